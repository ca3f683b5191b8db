"""Reading a user's TOML file, and saying in plain words what is wrong with it."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from audit.errors import InputError, in_file, os_reason
from audit.hints import alternatives
from reports.messages import Message, joined, text_of

MAX_TOML_BYTES = 1_000_000

# How tomllib ends its messages, and the words by which it tells a repeated key.
_LINE_IN_ERROR = re.compile(r"\(at line (\d+), column \d+\)$")
_REPEATED_KEY = re.compile("Cannot (overwrite|declare|redefine)|Duplicate")


def read_toml(path: Path) -> dict[str, Any]:
    """Return the tables of a file in UTF-8 or UTF-16. Raises InputError, which names the file."""
    data = read_bytes(path, MAX_TOML_BYTES)
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(data.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        reason = Message("line {line} is not UTF-8; save the file as UTF-8", line=line)
        raise InputError(in_file(path, reason)) from error
    except (ValueError, RecursionError) as error:
        raise InputError(in_file(path, _syntax_fault(str(error)))) from error


def _syntax_fault(complaint: str) -> str:
    place = _LINE_IN_ERROR.search(complaint)
    where = Message("in line {line}", line=int(place[1])) if place else Message("at its end")
    if _REPEATED_KEY.match(complaint):
        return Message("not valid TOML: a key or a table is repeated {where}", where=where)
    return Message(
        "not valid TOML {where}. Text needs straight quotes, and numbers a point", where=where
    )


def read_bytes(path: Path, most_bytes: int) -> bytes:
    """Return a file's content. Raises InputError if it cannot be read or is too large."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(in_file(path, os_reason(error))) from error
    except ValueError as error:
        raise InputError(Message("{name!r} cannot be a file's name", name=str(path))) from error
    if len(data) > most_bytes:
        reason = Message("larger than the limit of {limit} MB", limit=most_bytes // 1_000_000)
        raise InputError(in_file(path, reason))
    return data


def first_fault(error: ValidationError) -> str:
    """Name the first key that pydantic refused, with its value and the reason."""
    fault = error.errors()[0]
    key = ".".join(str(part) for part in fault["loc"])
    if not isinstance(fault["input"], dict):
        key += f" = {fault['input']!r}"
    context = fault.get("ctx", {})
    reason = _type_reason(fault["type"]) or _limit_reason(fault["type"], context)
    reason = reason or _rule_reason(fault["type"], context)
    return joined([key, reason or Message("is not valid: {detail}", detail=fault["msg"])], ": ")


def _type_reason(fault: str) -> str | None:
    match fault.partition("_")[0]:
        case "missing":
            return Message("is missing")
        case "extra":
            return Message("is not a known key")
        case "float" | "finite":
            return Message("should be a finite number, without quotes")
        case "int":
            return Message("should be a whole number, without quotes")
        case "bool":
            return Message("should be true or false")
        case "date":
            return Message("should be a date, such as 2025-03-31")
        case "list" | "tuple":
            return Message("should be a list, in square brackets")
        case "dict" | "model":
            return Message("should be a table")
    return Message("should be text, in quotes") if fault == "string_type" else None


def _limit_reason(fault: str, context: dict[str, Any]) -> str | None:
    match fault:
        case "greater_than":
            return Message("should be greater than {limit:g}", limit=context["gt"])
        case "greater_than_equal":
            return Message("should be greater than or equal to {limit:g}", limit=context["ge"])
        case "less_than_equal":
            return Message("should be less than or equal to {limit:g}", limit=context["le"])
        case "string_too_short":
            return Message("should not be empty")
        case "string_too_long":
            return Message("is longer than {limit} characters", limit=context["max_length"])
        case "literal_error":
            choices = re.split(", | or ", context["expected"])
            return Message("should be {choices}", choices=alternatives(choices))
    return None


def _rule_reason(fault: str, context: dict[str, Any]) -> str | None:
    """Word the faults that our own validators find. Those in `rules` are known by their codes."""
    match fault:
        case "value_error":
            return text_of(context["error"])
        case "not_rising":
            return Message("must be a list of rising numbers")
        case "resistances_by_climate":
            return Message("{element} needs one value for each of degree_days", **context)
        case "ragged_base_levels":
            return Message("base_kwh_m2 needs a row for each of degree_days, as long as floors")
        case "classes_and_bounds":
            return Message("classes needs one more entry than {bounds}", **context)
        case "efficiency_above_one":
            return Message("room_control holds efficiencies, of at most 1")
        case "unknown_gate_class":
            return Message("gate_class must be one of classes, or empty")
        case "unknown_standard":
            return Message("standard must be auto or one of {standards}", **context)
        case "no_city":
            return Message("city is missing")
    return None
