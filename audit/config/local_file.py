"""The file that `learn` writes and `--local` reads."""

import hashlib
import json
from pathlib import Path

from pydantic import ValidationError

from audit.config.settings_file import first_fault, read_toml
from audit.errors import InputError
from rules.local import Local
from rules.settings import Settings

_HEAD = """\
# What heat meters, or a known total, told of each city of this stock. Use it with --local.
#
# A building's estimated heat is changed by the percent of each of its groups, and by
# (contract load / estimated load) ^ load_exponent. A group with few meters is drawn towards 0.
# doubt_percent is one standard deviation. A line that is deleted counts as never metered.
"""


def model_digest(settings: Settings) -> str:
    """Of the defaults that bear on today's heat. The effects are errors of these."""
    bearing = settings.model_dump_json(include={"assumptions", "typology", "emitters"})
    return hashlib.sha256(bearing.encode()).hexdigest()[:12]


def local_text(local: Local) -> str:
    lines = [_HEAD]
    for at, city in enumerate(local.cities):
        values = city.model_dump(exclude={"other_cities"})
        tables = {"unseen_percent": values.pop("unseen_percent")}
        tables |= {f"effects.{group}": levels for group, levels in values.pop("effects").items()}
        prefix = "other_cities." if at else ""
        lines += ["", "[[other_cities]]"] if at else []
        lines += [f"{key} = {_toml(value)}" for key, value in values.items()]
        for name, table in tables.items():
            rows = (f"{_toml(key)} = {_toml(one)}" for key, one in table.items())
            lines += ["", f"[{prefix}{name}]", *rows]
    return "\n".join(lines) + "\n"


def read_local(path: Path) -> Local:
    values = read_toml(path)
    if "effects" not in values:
        raise InputError(f"{path}: this is no file of `heataudit learn`; settings go to --config")
    try:
        return Local(**values)
    except ValidationError as error:
        raise InputError(f"{path}: {first_fault(error)}") from error


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(one)}" for key, one in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)
