"""The complaints of the row models, in plain words."""

from collections.abc import Iterator

from pydantic import ValidationError

from audit.reading.cells.words import BadCellError
from audit.reading.tables.columns import Kind, catalogue

_RANGE_ERRORS = ("greater_than", "greater_than_equal", "less_than", "less_than_equal")


def complaints(kind: Kind, error: ValidationError) -> Iterator[tuple[str, BadCellError]]:
    """The column at fault and the reason, for each of pydantic's errors."""
    for detail in error.errors():
        if detail["type"] == "contradiction":
            for column in detail["ctx"]["columns"]:
                yield column, BadCellError(detail["msg"], "contradiction")
            continue
        column = str(detail["loc"][0])
        if detail["type"] == "missing":
            yield column, BadCellError("is missing, and cannot be estimated", "missing")
        elif detail["type"] in _RANGE_ERRORS and (limits := catalogue(kind).limits(column)):
            reason = f"implausible: expected {limits}"
            yield column, BadCellError(reason, "out_of_range")
        else:
            yield (
                column,
                BadCellError(detail["msg"].replace("Input should", "must"), "out_of_range"),
            )
