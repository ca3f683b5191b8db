"""The file that `learn` writes and `--local` reads."""

import hashlib
import json
from pathlib import Path

from pydantic import ValidationError

from audit.config.toml_file import first_fault, read_toml
from audit.errors import InputError, in_file
from reports.messages import Message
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
    """Return a hash of the defaults that set today's heat. Learnt effects hold only for these."""
    bearing = settings.model_dump_json(include={"assumptions", "typology", "emitters"})
    return hashlib.sha256(bearing.encode()).hexdigest()[:12]


def local_text(local: Local) -> str:
    """Return the TOML text of what was learnt. `read_local` reads it back."""
    first, *others = local.cities
    lines = [_HEAD, *_city_lines(first, "")]
    for city in others:
        lines += ["", "[[other_cities]]", *_city_lines(city, "other_cities.")]
    return "\n".join(lines) + "\n"


def _city_lines(city: Local, table_prefix: str) -> list[str]:
    values = city.model_dump(exclude={"other_cities"}, exclude_none=True)
    tables = {"unseen_percent": values.pop("unseen_percent")}
    tables |= {f"effects.{group}": levels for group, levels in values.pop("effects").items()}
    lines = [f"{key} = {_toml(value)}" for key, value in values.items()]
    for name, table in tables.items():
        lines += ["", f"[{table_prefix}{name}]"]
        lines += [f"{_toml(key)} = {_toml(value)}" for key, value in table.items()]
    return lines


def read_local(path: Path) -> Local:
    """Read a file that `learn` wrote. Raises InputError, which names the file and the key."""
    values = read_toml(path)
    if "effects" not in values:
        reason = Message("this is no file of `heataudit learn`; settings go to --config")
        raise InputError(in_file(path, reason))
    try:
        return Local(**values)
    except ValidationError as error:
        raise InputError(in_file(path, first_fault(error))) from error


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)
