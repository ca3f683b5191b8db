"""A file's columns as they are read, for the user to correct. It may be one that cannot be used."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from audit.config.edits_file import Edits
from audit.errors import InputError
from audit.reading.cells.text import shortened
from audit.reading.formats.grid import as_text
from audit.reading.formats.opening import open_grids
from audit.reading.tables.header import HeaderFinder
from audit.reading.understanding import Understanding

_ROWS = 60
_EXAMPLES = 2


@dataclass(frozen=True)
class FileColumn:
    """A column of the user's file, with its first few different cells."""

    heading: str
    # Our name for it; empty if it is not read.
    name: str
    examples: list[str]


def columns_of(path: Path, kind: str, edits: Edits, told: Understanding | None) -> list[FileColumn]:
    """Return the columns that the user can correct. `told` is the reader's account, if it has one.

    Printouts, and folders of them, have none: their headings differ from table to table.
    """
    if path.is_dir() or path.suffix.lower() == ".pdf" or (told and told.parts):
        return []
    finder, found = HeaderFinder(kind, edits.columns, lambda _: None), []
    try:
        for grid in open_grids(path, edits.encoding or None):
            rows = list(islice(grid.rows(), _ROWS))
            if header := finder.find(rows):
                found.append((grid.description, header, rows[header.last + 1 :]))
    except InputError:
        return []
    if not found:
        return []
    # The sheet that the reader took, or else the one with the best headings.
    taken = [table for table in found if told and table[0] == told.format]
    _, header, rows = max(taken or found, key=lambda table: table[1].score)
    read = {text: read_as.partition(" (×")[0] for text, read_as in told.read} if told else None
    columns: dict[str, FileColumn] = {}
    for heading in header.headings:
        if heading.text and not heading.month:
            cells = (as_text(row[heading.index]) for row in rows if heading.index < len(row))
            examples = [shortened(text, 40) for text in dict.fromkeys(cells) if text.strip()]
            guess = heading.meaning.column.name if heading.meaning else ""
            name = guess if read is None else read.get(heading.text, "")
            name = "" if heading.text in edits.ignored else name
            columns.setdefault(heading.text, FileColumn(heading.text, name, examples[:_EXAMPLES]))
    return list(columns.values())
