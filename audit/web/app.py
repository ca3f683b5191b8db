"""The screens under their addresses, the page's own files, and what is shown of any failure."""

import datetime
from importlib.resources import files
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, Response, abort, g, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from audit.errors import InputError
from audit.failures import EXPECTED_ERRORS, failure_message
from audit.web.folder import MAX_UPLOAD_BYTES
from audit.web.project import Project
from audit.web.rendering import go_to, project, screen
from audit.web.screens import building, downloads, meters, plan, start, stock
from audit.web.tasks import NotReadyError
from reports.document import render
from reports.locale import language_codes
from reports.style import FONT_FILES, Style, font_faces

_MOST_UPLOADED_FILES = 10_000


def create_app(served: Project, first_language: str | None) -> Flask:
    """Return the app of one project. Without `first_language`, it opens in the browser's."""
    app = Flask(__name__, static_folder=None)
    app.config.update(
        PROJECT=served, MAX_CONTENT_LENGTH=MAX_UPLOAD_BYTES, MAX_FORM_PARTS=_MOST_UPLOADED_FILES
    )
    # Every screen lies beside the others, so that their links are relative.
    screens = Blueprint("screens", __name__, url_prefix=f"/<any{language_codes()}:lang>")
    for module in (start, stock, building, plan, meters, downloads):
        screens.register_blueprint(module.routes)
    screens.add_url_rule("/task", view_func=_steer_task, methods=["POST"])
    screens.add_url_rule("/page.css", view_func=_style)
    screens.add_url_rule("/page.js", view_func=_script)
    screens.add_url_rule("/<name>.ttf", view_func=_font)
    screens.before_request(_follow_country)
    app.register_blueprint(screens)

    @app.get("/")
    def home() -> ResponseReturnValue:
        code = first_language or request.accept_languages.best_match(language_codes(), "en")
        return go_to(f"{request.script_root}/{code}/start")

    @app.url_value_preprocessor
    def take_language(_: str | None, values: dict[str, Any] | None) -> None:
        g.lang = (values or {}).pop("lang", "en")

    app.after_request(_uncached)
    app.register_error_handler(NotReadyError, _waiting)
    for error_type in EXPECTED_ERRORS:
        app.register_error_handler(error_type, _failure)
    app.register_error_handler(HTTPException, _refusal)
    return app


def _follow_country() -> None:
    """Set the price list before any screen shows money.

    That needs the files to be read. Meanwhile, only Start and a new building can be shown.
    """
    if request.method != "GET" or request.blueprint == "screens":
        return
    try:
        project().follow_country()
    except NotReadyError:
        if request.endpoint not in ("screens.start.show", "screens.building.add"):
            raise
    except (InputError, OSError):
        pass  # A screen that needs the faulty file says so; a read-only folder stays in euros.


def _steer_task() -> ResponseReturnValue:
    tasks = project().tasks
    if "cancel" in request.form:
        tasks.cancel(request.form["cancel"])
    else:
        tasks.forget(request.form["again"])
    return go_to(f"./{request.form['back']}")


def _style() -> Response:
    css = render("web/page.css", Style("en", datetime.date.today()))
    return _lasting(Response(font_faces(lambda path: path.name) + css, mimetype="text/css"))


def _script() -> Response:
    script = (files("templates") / "web" / "page.js").read_bytes()
    return _lasting(Response(script, mimetype="text/javascript"))


def _font(name: str) -> Response:
    if f"{name}.ttf" not in FONT_FILES.values():
        abort(404)
    path = Path(str(files("font_source_sans_pro"))) / "files" / f"{name}.ttf"
    return _lasting(send_file(path, "font/ttf"))


def _lasting(response: Response) -> Response:
    """Let the browser cache a file. Its address holds the token, and changes at every start."""
    response.headers["Cache-Control"] = "private, max-age=86400"
    return response


def _uncached(response: Response) -> Response:
    response.headers.setdefault("Cache-Control", "no-store")
    return response


def _waiting(error: NotReadyError) -> ResponseReturnValue:
    # A change that was posted is not stored yet, so its form must stay on the screen.
    return screen("waiting.html", task=error.task), 202 if request.method == "GET" else 503


def _failure(error: Exception) -> ResponseReturnValue:
    return screen("failure.html", reason=failure_message(error), status=400), 400


def _refusal(error: HTTPException) -> ResponseReturnValue:
    status, most_mb = error.code or 500, MAX_UPLOAD_BYTES // 1_000_000
    return screen("failure.html", reason=error.name, status=status, most_mb=most_mb), status
