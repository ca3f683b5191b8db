"""What every screen needs: the project, the reader's language, and the templates."""

import datetime
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode

from flask import current_app, g, redirect, request
from markupsafe import Markup
from werkzeug import Response

from audit.config.edits_file import Edits
from audit.jobs.summary import file_warnings
from audit.web import words
from audit.web.project import Project
from reports.document import Style, render
from reports.language import Language, language
from reports.locale import language_codes
from reports.messages import translated
from rules.settings import KWH_PER_UNIT


def project() -> Project:
    """Return the project that is being served."""
    return current_app.config["PROJECT"]


def reader() -> Language:
    """Return the language of this request."""
    return language(g.get("lang", "en"))


def link(screen: str, /, **query: Any) -> str:
    """Return the relative address of a screen. Empty parts of the query are left out."""
    given = urlencode({name: value for name, value in query.items() if value})
    return f"{screen}?{given}" if given else screen


def here(**changes: Any) -> str:
    """Return the address of this screen, with some parts of its query changed."""
    return link(request.path.rpartition("/")[2], **request.args.to_dict() | changes)


def go_to(address: str) -> Response:
    """Send the browser on to an address, which it then gets."""
    return redirect(address, 303)


def command(job: str, edits: Edits, output: str, *options: str) -> str:
    """Return the command line that gives this screen's figures."""
    in_language = ("--lang", g.lang) if g.lang != "en" else ()
    return project().folder.command(job, edits, [*options, *in_language, "-o", f"out/{output}"])


def screen(name: str, /, **context: Any) -> str:
    """Fill a template of templates/web, with the names that all screens share."""
    lang = reader()
    shared = {
        "screen": name,
        "folder": project().folder.path,
        "query": request.args,
        "link": link,
        "here": here,
        "languages": language_codes(),
        "kwh_per": KWH_PER_UNIT,
        "column_name": partial(words.column_name, language=lang),
        "cause_name": lambda cause: words.fault_words(cause, "", lang)[0].removesuffix("."),
        "translated": partial(translated, language=lang),
        "file_warnings": file_warnings,
        "fault_words": partial(words.fault_words, language=lang),
        "command": None,
    }
    return render(f"web/{name}", Style(lang.code, datetime.date.today()), **shared | context)


def excerpt(report: Callable[[Style], str], template: str, part: str) -> Markup:
    """Return a part of a report, by filling it with web/excerpts/`part` in place of `template`."""
    source = f'{{% extends "web/excerpts/{part}" %}}'
    return Markup(report(Style(g.lang, datetime.date.today(), ((template, source),))))
