"""What is wrong with a cell or a row, in a form that can be listed and grouped."""

from dataclasses import dataclass

from reports.messages import Message, joined

TOTAL_ROW = "total_row"
# What was read differs from the file's own total, counters or period.
DISAGREEMENT = "disagreement"
# The file can be read in two ways that give different results, and one had to be taken.
DOUBTFUL_READING = "doubtful_reading"
# A table, a service, or most of the rows could not be used.
LEFT_OUT = "left_out"
# These concern a file more than a row. Every summary tells each in full, and does not just count.
FILE_CAUSES = (DISAGREEMENT, DOUBTFUL_READING, LEFT_OUT)


@dataclass(frozen=True)
class Problem:
    """`row` is the number a spreadsheet shows; `cause` is a stable code for grouping."""

    file: str
    row: int
    building_id: str
    column: str
    value: str
    reason: str
    cause: str

    @property
    def is_fault(self) -> bool:
        """A row of totals is reported, but nothing is wrong with it."""
        return self.cause != TOTAL_ROW

    @property
    def is_about_file(self) -> bool:
        """Whether its cause is one of FILE_CAUSES, so that every summary must tell it in full."""
        return self.cause in FILE_CAUSES

    @property
    def message(self) -> Message:
        """The place and the reason in one line.

        >>> Problem("a.csv", 7, "17", "heat", "x", "not a number", "not_a_number").message
        'a.csv, row 7, building 17, heat "x": not a number'
        >>> Problem("a.pdf", 0, "17", "", "", "Only hot water (17).", LEFT_OUT).message
        'a.pdf: Only hot water (17).'
        """
        row = Message("row {row}", row=self.row) if self.row else ""
        # Some reasons end with their building already.
        is_named = not self.building_id or f"({self.building_id})" in self.reason
        building = "" if is_named else Message("building {id}", id=self.building_id)
        cell = joined([self.column, self.value and f'"{self.value}"'], " ")
        return joined([joined([self.file, row, building, cell], ", "), self.reason], ": ")
