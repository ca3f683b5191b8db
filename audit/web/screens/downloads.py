"""Reports and workbooks, which the jobs write under out/ just as the commands would."""

from functools import partial
from io import BytesIO
from typing import Any

from flask import Blueprint, Response, abort, g, request, send_file

import audit
from audit.jobs.assess import assess_to
from audit.web.rendering import project, screen
from audit.web.screens.plan import plan_arguments
from audit.web.tasks import Task

routes = Blueprint("downloads", __name__)

# By screen: the command, its job, and the files to offer, the chief one first.
_JOBS: dict[str, tuple[str, Any, tuple[str, ...]]] = {
    "stock": (
        "assess",
        partial(assess_to, stock_report=True),
        ("stock.pdf", "stock.html", "results.xlsx", "results.csv", "rejected.csv"),
    ),
    "plan": (
        "plan",
        audit.plan,
        ("plan.pdf", "plan.html", "plan.xlsx", "plan.csv", "plan.geojson"),
    ),
    "meters": (
        "verify",
        audit.verify,
        ("verification.pdf", "verification.html", "verification.xlsx"),
    ),
}


@routes.get("/download")
def download() -> str | Response:
    """Run a screen's job, and list its files. With `file` in the query, send that file."""
    served, name = project(), request.args["of"]
    edits = served.folder.edits
    has_input = served.has_buildings(edits)
    if name == "meters":
        has_input = "meters" in served.folder.files(edits)
    if name not in _JOBS or not has_input:
        abort(404)
    command, job, offered = _JOBS[name]
    output, arguments = served.folder.output(name), served.folder.arguments(command, edits)
    arguments |= {"lang": g.lang} | (plan_arguments(edits) if name == "plan" else {})

    def write(task: Task) -> list[str]:
        with served.pdf_lock:
            outcome = job(output=output, observer=task, jobs=served.jobs, **arguments)
        return list(dict.fromkeys([*offered, *getattr(outcome, "reports", ())]))

    names = served.tasks.result(f"{name} files", (served.key(edits), arguments), write)
    names = [file for file in names if (output / file).is_file()]
    if not names:  # Someone has cleared the folder since.
        served.tasks.forget(f"{name} files")
    if wanted := request.args.get("file"):
        if wanted not in names:
            abort(404)
        return attachment(wanted, (output / wanted).read_bytes())
    return screen("download.html", of=name, names=names, output=output)


def attachment(name: str, content: bytes) -> Response:
    """Return a response that the browser saves as a file."""
    response = send_file(BytesIO(content), as_attachment=True, download_name=name)
    response.headers["Cache-Control"] = "no-store"
    return response
