"""The server, on 127.0.0.1, and what keeps other sites and programs out of it."""

import logging
import secrets
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import waitress

from audit.errors import InputError
from audit.failures import failure_message
from audit.web.app import create_app
from audit.web.folder import MAX_UPLOAD_BYTES, Folder
from audit.web.project import Project
from audit.web.scratch import claimed
from reports.messages import Message

HOST = "127.0.0.1"
_HEADERS = [
    # The reports' templates set widths in `style` attributes.
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; font-src 'self'; "
        "img-src data:; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'",
    ),
    ("Cross-Origin-Opener-Policy", "same-origin"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("Referrer-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
]
_REFUSAL = b"Open the address that `heataudit serve` printed. It changes at every start.\n"

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


@contextmanager
def serving(
    path: Path, port: int, lang: str | None, jobs: int | None
) -> Iterator[tuple[str, Callable[[], None]]]:
    """Yields the address, and the function that answers requests until Ctrl+C."""
    path.mkdir(parents=True, exist_ok=True)
    folder, token = Folder(path), secrets.token_urlsafe(24)
    project = Project(folder, jobs)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with claimed(folder.scratch):
        server = _listening(_guarded(create_app(project, lang), token), port)
        try:
            yield f"http://{HOST}:{server.effective_port}/{token}/", server.run
        finally:
            project.tasks.cancel_all()
            server.close()


def _listening(app: Application, port: int) -> Any:
    try:
        return waitress.create_server(
            app,
            host=HOST,
            port=port,
            threads=8,
            ident=None,
            # Above the page's own limit, which has a kinder message.
            max_request_body_size=2 * MAX_UPLOAD_BYTES,
        )
    except OSError as error:
        reason = failure_message(error)
        raise InputError(
            Message("port {port}: {reason}; choose another --port", port=port, reason=reason)
        ) from error


def _guarded(app: Application, token: str) -> Application:
    """Wrap the app so that it answers only our own page, with the token at the start of the path.

    The token is not in a cookie, because a cookie is sent to this computer's other ports too.
    """

    def answer(request: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], *fault: Any) -> Any:
            return start_response(status, [*headers, *_HEADERS], *fault)

        given, _, rest = request["PATH_INFO"].removeprefix("/").partition("/")
        if not (_is_our_own(request) and secrets.compare_digest(given.encode(), token.encode())):
            start("403 Forbidden", [("Content-Type", "text/plain")])
            return [_REFUSAL]
        return app(request | {"SCRIPT_NAME": f"/{token}", "PATH_INFO": f"/{rest}"}, start)

    return answer


def _is_our_own(request: dict[str, Any]) -> bool:
    host, port = request.get("HTTP_HOST"), request["SERVER_PORT"]
    ending = "" if str(port) == "80" else f":{port}"
    # A link to the page may be followed from anywhere, by whoever has it.
    is_link = (
        request["REQUEST_METHOD"] == "GET" and request.get("HTTP_SEC_FETCH_DEST") == "document"
    )
    return (
        host in (HOST + ending, f"localhost{ending}")
        and request.get("HTTP_ORIGIN") in (None, f"http://{host}")
        and (is_link or request.get("HTTP_SEC_FETCH_SITE") in (None, "none", "same-origin"))
    )
