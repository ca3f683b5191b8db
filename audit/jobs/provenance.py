"""Which inputs a report rests on."""

import hashlib
from pathlib import Path

import pandas as pd

from audit.sources import Request
from audit.verification.inputs import MeterRequest
from reports.record import files_of, sha256_of
from reports.stock.pages import Provenance
from rules.settings import Settings

_IN_SETTINGS = ("config", "local", "prices")


def provenance_of(request: Request | MeterRequest, settings: Settings) -> Provenance:
    """Return the names of the input files, and a hash of all that the results depend on.

    The hash leaves out the names of the files and the date of the report.
    """
    given = (_content(value) for name, value in vars(request).items() if name not in _IN_SETTINGS)
    parts = [settings.model_dump_json(exclude={"report"}), *given]
    names = (path.name.encode(errors="replace").decode() for path in request.paths)
    return Provenance(tuple(names), hashlib.sha256(ascii(parts).encode()).hexdigest()[:16])


def _content(value: object) -> object:
    if isinstance(value, pd.DataFrame):
        return hashlib.sha256(value.to_csv().encode(errors="replace")).hexdigest()
    if isinstance(value, Path) and value.is_dir():
        # Within a folder the names count, because a printout's name can say whose it is.
        return [(file.relative_to(value).as_posix(), sha256_of(file)) for file in files_of(value)]
    return sha256_of(value) if isinstance(value, Path) else value
