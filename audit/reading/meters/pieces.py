"""The tables of readings in a file, or in a folder: on sheets, on pages, or one below another."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from audit.errors import InputError, in_file
from audit.reading.cells.services import names_heat
from audit.reading.formats.grid import Grid, line_of
from audit.reading.formats.opening import Source, open_grids, source_name
from audit.reading.limits import MAX_FOLDER_FILES, MAX_PRINTOUT_LINES
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.rows import lacks
from audit.reading.meters.splitting import PrintedTable, Row, heading_texts, sections_of
from audit.reading.options import ReadOptions
from audit.reading.problems import LEFT_OUT
from audit.reading.tables.header import Header, HeaderFinder
from audit.reading.tables.table import HEADER_ROWS, Opened, Table, choose_grid
from reports.messages import Message, joined
from reports.record import users_files_in

_DELIMITERS = (";", "\t")
# Fewer rows under headings that name no heat are a legend or a form's foot, and no readings.
_LEAST_ROWS_OF_A_TABLE = 3


@dataclass(frozen=True)
class Piece:
    """One table of readings, with what stands around it."""

    table: Table
    # The names that may tell its building and its meter: of its sheet, its file and its folder.
    # A file that was given by itself is its own folder.
    sheet: str
    stem: str
    folder: str
    # Its own title; and that of the first table on its sheet or in its file.
    title: str
    first_title: str
    foot: list[Row] = field(default_factory=list)
    # Its columns were found from the places of its words.
    is_aligned: bool = False

    @property
    def has_ids(self) -> bool:
        return "building_id" in self.table.headings


def find_pieces(source: Source, options: ReadOptions, remarks: Remarks) -> list[Piece]:
    """Every table that can be opened. Raises InputError if there is none.

    Where there are several, one that cannot be opened is left out, and named in `remarks`.
    """
    found: list[Piece | InputError] = []
    for name, file in _files(source):
        try:
            found += _pieces_in(name, file, file is not source, options, remarks)
        except InputError as error:
            found.append(error)
    pieces = [piece for piece in found if isinstance(piece, Piece)]
    errors = [error for error in found if isinstance(error, InputError)]
    if not pieces:
        raise errors[0]
    for failure in errors:
        leave_out(failure, remarks)
    return pieces


def leave_out(reason: str | InputError, remarks: Remarks) -> None:
    """Warn that a whole table is not used. `reason` begins with its name."""
    remarks.warn(LEFT_OUT, Message("Left out: {reason}", reason=reason))


def _files(source: Source) -> list[tuple[str, Source]]:
    if not (isinstance(source, Path) and source.is_dir()):
        return [(source_name(source), source)]
    files = sorted(islice(users_files_in(source), MAX_FOLDER_FILES + 1))
    if not files:
        raise InputError(joined([source.name, Message("the folder has no files")], ": "))
    if len(files) > MAX_FOLDER_FILES:
        reason = Message(
            "the folder has more files than the limit of {limit:,}", limit=MAX_FOLDER_FILES
        )
        raise InputError(in_file(source.name, reason))
    return [(path.relative_to(source).as_posix(), path) for path in files]


def _pieces_in(
    name: str, file: Source, is_in_folder: bool, options: ReadOptions, remarks: Remarks
) -> list[Piece | InputError]:
    finder = HeaderFinder("meters", options.columns, lacks)
    try:
        grids = open_grids(file, options.encoding, reads_printouts=True)
        usable = _usable(grids, finder)
    except InputError as error:
        raise InputError(in_file(name, error)) from error
    stem = Path(name).name.removesuffix(".gz").rpartition(".")[0] or Path(name).name
    folder = file.resolve().parent.name if is_in_folder and isinstance(file, Path) else stem
    found: list[Piece | InputError] = []
    for grid, header in usable:
        place = _place(name, grid) if len(usable) > 1 else name
        for opened in _tables_in(place, grid, header, finder, options):
            if isinstance(opened, Piece):
                sheet = grid.sheet or "" if len(usable) > 1 else ""
                opened = replace(opened, sheet=sheet, stem=stem, folder=folder)
            found.append(opened)
    for grid in grids:
        if grid.refusal:
            found.append(InputError(joined([_place(name, grid), grid.refusal], ": ")))
        elif grid.sheet and all(grid is not used for used, _ in usable):
            found += _unread_sheet(name, grid, finder, remarks)
    return found


def _place(name: str, grid: Grid) -> str:
    return f"{name} [{grid.sheet}]" if grid.sheet else name


def _usable(grids: list[Grid], finder: HeaderFinder) -> list[tuple[Grid, Header]]:
    """Every sheet with readings; or the one way to split a text that gives them."""
    headed = [(grid, finder.find(list(islice(grid.rows(), HEADER_ROWS)))) for grid in grids]
    enough = [(grid, header) for grid, header in headed if header and not lacks(header.names)]
    if enough and enough[0][0].sheet:
        for grid, _ in enough:
            choose_grid([grid], finder, lacks)  # It checks the limits.
        return enough
    aligned = next(((grid, header) for grid, header in headed if grid.is_aligned and header), None)
    delimited = [grid for grid, header in headed if header and _is_delimited(grid, header)]
    if aligned and not delimited and sections_of(list(aligned[0].rows()), finder):
        return [aligned]
    split = [grid for grid in grids if not grid.is_aligned]
    grid, header, _ = choose_grid(delimited or split or grids, finder, lacks)
    return [(grid, header)]


def _is_delimited(grid: Grid, header: Header) -> bool:
    """Whether separators part the columns. Bars may be rules, and commas decimal marks."""
    if grid.separator in _DELIMITERS:
        return header.score > 0 and len(header.headings) > 1
    if grid.is_aligned or lacks(header.names):
        return False
    lines = [line_of(row) for row in islice(grid.rows(), HEADER_ROWS)]
    return not any("-----" in line or "   " in line for line in lines)


def _unread_sheet(
    name: str, grid: Grid, finder: HeaderFinder, remarks: Remarks
) -> Iterator[InputError]:
    """A sheet without the columns needed is an error only if it seems to have readings of heat."""
    rows = list(islice(grid.rows(), HEADER_ROWS))
    sections = sections_of(rows, finder)
    head = rows[: sections[0].header.last + 1] if sections else []
    if head and names_heat(" ".join([grid.sheet or "", *map(line_of, head)])):
        yield InputError(joined([_place(name, grid), lacks(sections[0].header.names) or ""], ": "))
    else:
        remarks.note(
            Message('Sheet "{name}" has no readings of heat, and is not read', name=grid.sheet)
        )


def _tables_in(
    name: str, grid: Grid, header: Header, finder: HeaderFinder, options: ReadOptions
) -> Iterator[Piece | InputError]:
    is_plain = (
        header.names & {"building_id", "month_reading"} or grid.row_estimate > MAX_PRINTOUT_LINES
    )
    rows = [] if is_plain else list(grid.rows())
    sections = sections_of(rows, finder)
    above = _counters_above(sections, rows)
    if not sections or (len(sections) == 1 and not (above or _has_surroundings(sections[0], grid))):
        yield _opened(name, grid, options, header.title, header.title, [])
        return
    first = sections[0]
    for section in sections:
        if section is not first and not _names_heat(section, first):
            if section.dated_rows >= _LEAST_ROWS_OF_A_TABLE:
                yield InputError(
                    Message(
                        "{name}: the table from row {row} has other headings, and names no heat",
                        name=name,
                        row=section.header.first + 1,
                    )
                )
            continue
        place = name if section is first else f"{name} ({section.header.first + 1})"
        foot = [*section.foot, *(above if section is first else ())]
        own = section.grid_in(grid, rows)
        yield _opened(place, own, options, section.header.title, first.header.title, foot)


def _has_surroundings(section: PrintedTable, grid: Grid) -> bool:
    """Whether rows that are not dated are parts of a form, and not faulty readings."""
    return (
        grid.is_aligned or section.ends_in_total or section.has_counters or bool(section.page_rows)
    )


def _counters_above(sections: list[PrintedTable], rows: list[Row]) -> list[Row]:
    """Takes a small first table out of `sections`, if it is only the counters, and returns it."""
    if (
        len(sections) < 2
        or not sections[0].dated_rows < _LEAST_ROWS_OF_A_TABLE < sections[1].dated_rows
    ):
        return []
    if heading_texts(sections[0].header) == heading_texts(sections[1].header):
        return []
    counters, table = sections.pop(0), sections[0]
    table.header = replace(table.header, title=f"{counters.header.title}\n{table.header.title}")
    return rows[counters.header.first : counters.stop]


def _names_heat(section: PrintedTable, first: PrintedTable) -> bool:
    """Whether a later table is known to be of heat: by its headings, or by its title."""
    texts = heading_texts(section.header)
    words = " ".join([section.header.title, *texts])
    return texts == heading_texts(first.header) or names_heat(words) or "гкал" in words.lower()


def _opened(
    name: str, grid: Grid, options: ReadOptions, title: str, first_title: str, foot: list[Row]
) -> Piece | InputError:
    try:
        table = Table(Opened(name, [grid]), "meters", options, lacks)
    except InputError as error:
        return error
    return Piece(table, "", "", "", title, first_title, foot, grid.is_aligned)
