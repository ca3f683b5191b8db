"""Filling templates, the packaged ones or the user's, to make one self-contained page."""

import traceback
from functools import lru_cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
from jinja2.meta import find_referenced_templates
from markupsafe import Markup, escape

from reports.charts.drawing import FONT_FAMILY
from reports.compiling import new_environment, packaged_templates
from reports.language import Language, language
from reports.messages import Message
from reports.names import name_of
from reports.style import Overrides, Style, TemplateFault, embedded_fonts

MAX_TEMPLATE_BYTES = 5_000_000
# Under this prefix an override finds the packaged template that it replaces.
PACKAGED_PREFIX = "default"

_SUFFIXES = (".html", ".css", ".svg")
# What an expression in a template can raise.
_TEMPLATE_ERRORS = (
    jinja2.TemplateError,
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)


def render(template_name: str, style: Style, **context: Any) -> str:
    """Fill a template and return the page. A fault in a user's template raises `TemplateFault`."""
    environment = _environment(style.language, style.templates)
    try:
        return environment.get_template(template_name).render(date=style.date, **context)
    except _TEMPLATE_ERRORS as error:
        if not style.templates:
            raise
        raise _fault(error, style.templates) from error


def read_overrides(folder: Path) -> Overrides:
    """Read the user's templates from a folder, and check all that needs no figures."""
    if not folder.is_dir():
        raise TemplateFault(Message("{folder}: no such folder of templates", folder=str(folder)))
    overrides = tuple(
        (path.relative_to(folder).as_posix(), _read_template(path))
        for path in sorted(folder.rglob("*"))
        if path.suffix in _SUFFIXES and path.is_file() and not path.name.startswith(".")
    )
    if not overrides:
        raise TemplateFault(
            Message(
                "{folder}: holds no template ({endings})",
                folder=str(folder),
                endings=", ".join(_SUFFIXES),
            )
        )
    _check(overrides)
    return overrides


def _read_template(path: Path) -> str:
    try:
        if path.stat().st_size > MAX_TEMPLATE_BYTES:
            raise TemplateFault(
                Message(
                    "{path}: a template may have at most {limit} MB",
                    path=str(path),
                    limit=MAX_TEMPLATE_BYTES // 1_000_000,
                )
            )
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise TemplateFault(f"{path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise TemplateFault(
            Message(
                "{path}, line {line}: not UTF-8; save it as UTF-8", path=str(path), line=str(line)
            )
        ) from error


def _check(overrides: Overrides) -> None:
    """Refuse a template that does not compile, or that nothing would ever use."""
    environment = _environment("en", overrides)
    used: set[str | None] = set(packaged_templates().list_templates())
    for name, source in overrides:
        try:
            environment.get_template(name)
        except _TEMPLATE_ERRORS as error:
            raise _fault(error, overrides) from error
        used.update(find_referenced_templates(environment.parse(source)))
    # None stands for a name that is worked out while filling, and so may be any.
    for name, _ in overrides:
        if name not in used and None not in used and not name.endswith(".svg"):
            raise TemplateFault(
                Message("template {name}: replaces no template, and none includes it", name=name)
            )


def _fault(error: Exception, overrides: Overrides) -> TemplateFault:
    """Word an error of Jinja's or Python's as one line, with the template and line at fault."""
    reason = " ".join(str(getattr(error, "message", None) or error).split())
    if isinstance(error, jinja2.TemplateNotFound):
        reason = Message("there is no template {name}", name=error.name)
    if isinstance(error, jinja2.TemplateSyntaxError):
        return TemplateFault(_at_line(error.name, error.lineno, reason))
    own_names = dict(overrides)
    frames = traceback.extract_tb(error.__traceback__)
    if own_frames := [frame for frame in frames if frame.filename in own_names]:
        return TemplateFault(_at_line(own_frames[-1].filename, own_frames[-1].lineno, reason))
    # A packaged template missed something, such as a macro, in a template that was replaced.
    if packaged := [frame for frame in frames if frame.filename.endswith(_SUFFIXES)]:
        name, line = Path(packaged[-1].filename).name, str(packaged[-1].lineno)
        reason = Message("{reason} ({name}, line {line})", reason=reason, name=name, line=line)
    return TemplateFault(
        Message("templates {names}: {reason}", names=", ".join(own_names), reason=reason)
    )


def _at_line(name: str | None, line: int | None, reason: str) -> Message:
    return Message(
        "template {name}, line {line}: {reason}", name=name, line=str(line), reason=reason
    )


@lru_cache(maxsize=8)
def _environment(code: str, overrides: Overrides) -> jinja2.Environment:
    sources = dict(overrides)

    def override(name: str) -> tuple[str, str, None] | None:
        return (sources[name], name, None) if name in sources else None

    loaders = [
        jinja2.FunctionLoader(override),
        packaged_templates(),
        jinja2.PrefixLoader({PACKAGED_PREFIX: packaged_templates()}),
    ]
    environment = new_environment(jinja2.ChoiceLoader(loaders), is_sandboxed=bool(overrides))
    environment.globals.update(_globals(language(code)), has_own_templates=bool(overrides))
    return environment


def _globals(reader: Language) -> dict[str, Any]:
    """Return the names that every template can use. Messages and figures are both escaped."""

    def gettext(message: str, **figures: Any) -> Markup:
        return escape(reader.gettext(message)).format(**figures)

    def pgettext(context: str, message: str, **figures: Any) -> Markup:
        return escape(reader.pgettext(context, message)).format(**figures)

    def ngettext(singular: str, plural: str, number: int, **figures: Any) -> Markup:
        message = escape(reader.ngettext(singular, plural, number))
        return message.format(**{"count": reader.fixed(number)} | figures)

    return {
        "_": gettext,
        "gettext": gettext,
        "pgettext": pgettext,
        "ngettext": ngettext,
        "lang": reader,
        "name_of": partial(name_of, language=reader),
        "version": version("heataudit"),
        "font_family": FONT_FAMILY,
        "embedded_fonts": Markup(embedded_fonts()),
    }
