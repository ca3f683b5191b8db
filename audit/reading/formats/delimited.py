"""CSV and TSV as a stream of rows. A stray quotation mark costs its own row and no other."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from audit.errors import InputError
from audit.reading.formats.grid import BrokenRow, Cell, Grid
from audit.reading.formats.text_encoding import inspect_text
from audit.reading.limits import MAX_LINE_CHARS, MAX_PRINTOUT_LINES, MAX_ROWS, MAX_TEXT_BYTES
from reports.messages import Message, joined

_SEPARATORS = {
    ",": Message("commas"),
    ";": Message("semicolons"),
    "\t": Message("tabs"),
    "|": Message("bars"),
}
_SPLIT_IT = Message("split it by district, with each building's rows in one file")
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*[\r\n]*', re.IGNORECASE)
_BLOCK_CHARS = 6 * 2**20
_MOST_ALIGNED_BYTES = 4 * 2**20
_BARE_CYRILLIC_PAGES = ("cp1251", "koi8-r", "koi8-u", "cp866")


def text_grids(path: Path, encoding: str | None) -> list[Grid]:
    """A grid for each separator that the file may use; its headings will choose among them."""
    if path.stat().st_size > MAX_TEXT_BYTES:
        reason = Message(
            "the file is larger than the limit of {limit} GB", limit=MAX_TEXT_BYTES // 2**30
        )
        raise InputError(joined([reason, _SPLIT_IT], "; "))
    text = inspect_text(path, encoding)
    if text.lines > MAX_ROWS:
        reason = Message(
            "{count:,} rows are more than the limit of {limit:,}", count=text.lines, limit=MAX_ROWS
        )
        raise InputError(joined([reason, _SPLIT_IT], "; "))
    head = list(islice(_lines(path, text.encoding), 30))
    declared = _DECLARATION.fullmatch(head[0]) if head else None
    encoding_name = Message("utf-8 with a BOM") if text.encoding == "utf-8-sig" else text.encoding
    notes: tuple[str, ...] = ()
    if text.guessed and text.encoding not in _BARE_CYRILLIC_PAGES:
        notes = (
            Message(
                "The encoding {encoding} is a guess; if names look wrong, give --encoding.",
                encoding=text.encoding,
            ),
        )
    return [
        Grid(
            Message(
                "text in {encoding}, separated by {separator}",
                encoding=encoding_name,
                separator=_SEPARATORS.get(separator, repr(separator)),
            ),
            partial(_rows, path, text.encoding, separator, skip=1 if declared else 0),
            text.lines - bool(declared),
            separator=separator,
            notes=notes,
            texts=None if declared else partial(_texts, path, text.encoding),
        )
        for separator in ([declared[1]] if declared else _separators_in("".join(head)))
    ]


def aligned_grid(path: Path, encoding: str | None) -> Grid | None:
    """A text file as a printout whose columns are aligned. None if it is too long for one."""
    from audit.reading.formats.aligned import aligned_rows, glyphs_of

    if path.stat().st_size > _MOST_ALIGNED_BYTES:
        return None
    text = inspect_text(path, encoding)
    if text.lines > MAX_PRINTOUT_LINES:
        return None
    head = "".join(islice(_lines(path, text.encoding), 200))
    if "  " not in head and "|" not in head and "│" not in head:
        return None
    description = Message("text in {encoding}, aligned in columns", encoding=text.encoding)
    lines = (line.lstrip("\f") for line in _lines(path, text.encoding))
    return Grid.aligned(description, aligned_rows(map(glyphs_of, lines)))


def _separators_in(text: str) -> list[str]:
    present = [separator for separator in _SEPARATORS if separator in text]
    return sorted(present, key=text.count, reverse=True) or [","]


def _lines(path: Path, encoding: str) -> Iterator[str]:
    with path.open(encoding=encoding, newline="") as file:
        while line := file.readline(MAX_LINE_CHARS + 1):
            if len(line) > MAX_LINE_CHARS:
                raise InputError(
                    Message(
                        "a line is longer than the limit of {limit:,} characters",
                        limit=MAX_LINE_CHARS,
                    )
                )
            # DOS ends a file with Ctrl-Z; files joined end to end keep their BOMs.
            yield line.strip("\x1a\ufeff")


def _texts(path: Path, encoding: str, skipped_lines: int) -> Iterator[str]:
    with path.open(encoding=encoding) as file:
        deque(islice(file, skipped_lines), maxlen=0)
        while text := file.read(_BLOCK_CHARS):
            # DOS ends a file with Ctrl-Z; files joined end to end keep their BOMs.
            yield (text + file.readline()).rstrip("\x1a").replace("\n\ufeff", "\n").lstrip("\ufeff")


class _Tape:
    """Lines for csv.reader, which can be wound back to just after the record's first line."""

    def __init__(self, lines: Iterator[str]) -> None:
        self._lines = lines
        self._again: deque[str] = deque()
        self.record: list[str] = []

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        line = self._again.popleft() if self._again else next(self._lines)
        self.record.append(line)
        return line

    def rewind(self) -> str:
        self._again.extendleft(reversed(self.record[1:]))
        return self.record[0]


def _rows(path: Path, encoding: str, separator: str, skip: int) -> Iterator[list[Cell]]:
    tape = _Tape(islice(_lines(path, encoding), skip, None))
    reader = csv.reader(tape, delimiter=separator, skipinitialspace=separator != " ", strict=True)
    while True:
        tape.record.clear()
        try:
            cells: list = next(reader)
        except StopIteration:
            return
        except csv.Error:
            yield _line_alone(tape.rewind(), separator)
            continue
        if len(tape.record) > 1 and _swallowed_rows(tape.record, len(cells), separator):
            yield _line_alone(tape.rewind(), separator)
        else:
            yield cells


def _swallowed_rows(lines: list[str], width: int, separator: str) -> bool:
    """Two stray quotation marks make one cell of the rows between them."""
    return width > 2 and all(line.count(separator) >= width - 1 for line in lines if line.strip())


def _line_alone(line: str, separator: str) -> list[Cell]:
    """Forgives quotation marks within a cell, as in "ТСЖ "Заря"", but not a cell left open."""
    line = line.rstrip("\r\n")
    try:
        cells: list = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        reason = Message(
            "a cell is longer than the limit of {limit:,} characters", limit=csv.field_size_limit()
        )
        return BrokenRow(line.split(separator), reason)
    if cells and cells[-1].endswith("\n"):
        return BrokenRow(
            line.split(separator), Message("a quotation mark is opened and never closed")
        )
    return cells
