"""How a file was read, and how it stood up to its own figures, for people to verify."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """One comparison of what was read with something else that the file knows."""

    # What it was compared with, such as "The total row".
    subject: str
    # None where the comparison could not be made. False is also told as a `Problem`.
    agrees: bool | None
    # The figures on both sides, or why there are none.
    detail: str


@dataclass(frozen=True)
class Understanding:
    file: str = ""
    # The format, with its encoding and separator, or its sheet.
    format: str = ""
    # The register whose export this is, if it is a known one.
    register: str | None = None
    header_rows: tuple[int, int] = (1, 1)
    # The file's heading and what it was read as, in the file's order.
    read: tuple[tuple[str, str], ...] = ()
    ignored: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    # What came of a meter file, in a sentence: its rows, its dates and its heat.
    outcome: str = ""
    checks: tuple[Check, ...] = ()
    # For a folder, or a file of several tables: one for each table. The whole then has no
    # headings, and its notes include those of its parts.
    parts: tuple["Understanding", ...] = ()
