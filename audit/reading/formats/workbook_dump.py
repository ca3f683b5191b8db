"""A script that prints a workbook as JSON lines: for each sheet a summary, then its rows.

It imports next to nothing of the product, so that it starts quickly.
"""

import sys
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from audit.reading.formats.grid import duration_text
from audit.reading.formats.isolated import print_lines
from audit.reading.formats.workbook_markup import Markup, markup_reader

_PLAIN = frozenset({str, float})


def _sheet_lines(
    sheet: CalamineSheet, markup: Markup, max_columns: int, max_cells: int
) -> Iterator[object]:
    ends = [*markup.texts, *([sheet.end] if sheet.end else [])]
    rows, columns = (max((end[axis] + 1 for end in ends), default=0) for axis in (0, 1))
    if columns > max_columns or rows * columns > max_cells:
        yield {"too_large": [rows, columns]}
        return
    merges = [
        (top, bottom, left)
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
        if bottom > top
    ]
    cells = sheet.to_python(skip_empty_area=False) if sheet.end else []
    cells += [[] for _ in range(rows - len(cells))]
    for row in cells:
        row += [""] * (columns - len(row))
    for (at, column), text in markup.texts.items():
        cells[at][column] = text
    yield {"rows": rows, "merges": merges + markup.merges}
    for row in cells:
        is_plain = _PLAIN.issuperset(map(type, row))
        yield (
            row if is_plain else [value if type(value) in _PLAIN else _text(value) for value in row]
        )


def _lines(path: Path, first_sheet: int, max_columns: int, max_cells: int) -> Iterator[object]:
    try:
        # From a stream, calamine goes by the content and not by the extension.
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
            file.seek(0)
            reader = markup_reader(zipfile.ZipFile(path)) if file.read(2) == b"PK" else None
        for at, sheet in list(enumerate(workbook.sheets_metadata))[first_sheet:]:
            if sheet.typ != SheetTypeEnum.WorkSheet or sheet.visible != SheetVisibleEnum.Visible:
                continue
            yield {"sheet": at, "name": sheet.name}
            # Should this sheet take all the memory, the parent must know which it was.
            sys.stdout.buffer.flush()
            try:
                loaded = workbook.get_sheet_by_index(at)
            except CalamineError as error:
                if "limit exceeded" not in str(error):
                    raise
                yield {"too_large": None}
            else:
                markup = reader.markup(at) if reader else Markup()
                yield from _sheet_lines(loaded, markup, max_columns, max_cells)
    except PasswordError:
        yield {"error": "password"}
    except CalamineError as error:
        yield {"error": " ".join(str(error).split())[:100]}


def _text(value: object) -> str:
    return duration_text(value) if isinstance(value, timedelta) else str(value)


if __name__ == "__main__":
    memory_bytes, path, *numbers = sys.argv[1:]
    print_lines(_lines(Path(path), *map(int, numbers)), int(memory_bytes))
