"""The complaints of the row models, in plain words."""

from collections.abc import Iterator

from pydantic import ValidationError

from audit.reading.cells.words import BadCellError
from audit.reading.tables.columns import Kind, catalogue
from reports.messages import Message

_RANGE_ERRORS = ("greater_than", "greater_than_equal", "less_than", "less_than_equal")


def complaints(kind: Kind, error: ValidationError) -> Iterator[tuple[str, BadCellError]]:
    """The column at fault and the reason, for each of pydantic's errors."""
    for detail in error.errors():
        if detail["type"] == "contradiction":
            for column in detail["ctx"]["columns"]:
                yield column, BadCellError(detail["ctx"]["reason"], "contradiction")
            continue
        column = str(detail["loc"][0])
        if detail["type"] == "missing":
            yield column, BadCellError(Message("is missing, and cannot be estimated"), "missing")
        elif detail["type"] in _RANGE_ERRORS and (limits := catalogue(kind).limits(column)):
            reason = Message("implausible: expected {limits}", limits=limits)
            yield column, BadCellError(reason, "out_of_range")
        else:
            choices = ", ".join(map(str, catalogue(kind).columns[column].choices))
            reason = (
                Message("not one of {choices}", choices=choices)
                if choices
                else Message("not a possible value")
            )
            yield column, BadCellError(reason, "out_of_range")
