"""Finding the headings among the first rows, under titles and over several rows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from audit.reading.cells.dates import date_parts
from audit.reading.cells.text import fold, shortened
from audit.reading.cells.units import all_units, trailing_unit, unit_key
from audit.reading.cells.words import BadCellError
from audit.reading.formats.grid import Cell, as_text, is_blank, line_of
from audit.reading.tables.columns import OWN_NAME, Column, Kind, Meaning, catalogue
from audit.reading.tables.symbols import reconsidered, unit_within

FROM_SETTINGS = -1
# The columns that name a building.
LABELS = ("building_id", "address")
# Added to the rank of a one-word heading that stands under a group heading.
_OUT_OF_CONTEXT = 100
_MONTH_COLUMN = Column("month_reading", "One month's heat", type="heat", unit="energy")
_REMEMBERED_HEADINGS = 4096
_PERIOD_WORDS = ("start", "end", "month", "date")

Rows = Sequence[Sequence[Cell]]
# Says what a set of column names lacks, or None if it is enough.
Requirement = Callable[[set[str]], str | None]


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    meaning: Meaning | None
    # Year and month, where the heading is a month of readings.
    month: tuple[int | None, int] | None = None


@dataclass(frozen=True)
class Header:
    """`first` and `last` are its rows, counted from 0."""

    first: int
    last: int
    headings: tuple[Heading, ...]
    title: str

    @property
    def score(self) -> int:
        """The number of different columns that are understood."""
        return len(self._understood)

    @property
    def names(self) -> set[str]:
        return {name for name, _ in self._understood}

    @property
    def _understood(self) -> set[tuple[str, object]]:
        found = {(h.meaning.column.name, h.month) for h in self.headings if h.meaning}
        months = {column for column in found if column[1]}
        # "С | 01.02.2024" is a line of a title, and no table with a column for February.
        is_title = len(months) <= 2 and any(name in _PERIOD_WORDS for name, _ in found)
        return {*(found - months if is_title else found)}


class HeaderFinder:
    def __init__(self, kind: Kind, settings: Mapping[str, str], lacks: Requirement) -> None:
        self._kind = kind
        self._lacks = lacks
        self._meaning = lru_cache(_REMEMBERED_HEADINGS)(self._look_up)
        self._catalogue = catalogue(kind)
        columns = self._catalogue.columns
        self._settings = {fold(text): columns[n] for n, text in settings.items() if n in columns}

    def find(self, rows: Rows) -> Header | None:
        """The likeliest headings among these rows. None if every row is empty."""
        filled = [at for at, row in enumerate(rows) if not all(map(is_blank, row))]
        if not filled:
            return None
        header = self._around(rows, self._best_row(rows, filled).first)
        # Any row of readings has a date, and so would pass for the headings of a table of months.
        if self._is_enough(header) or self._kind == "meters":
            return header
        # The first houses of a scraped register may lack a column that the next ones have.
        later = (self._header(rows, at, at) for at in filled if at > header.last)
        enough = next(filter(self._is_enough, later), None)
        return self._around(rows, enough.first) if enough else header

    def _around(self, rows: Rows, at: int) -> Header:
        above = rows[at - 1] if at else []
        has_groups = _holds_groups(above) and not (at > 1 and self._is_data(above))
        return self._header(rows, at - has_groups, self._last_row(rows, at))

    def _is_data(self, row: Sequence[Cell]) -> bool:
        """Whether the row is data. In a meter file, numbers over the months may be years."""
        return self._kind != "meters" and not is_blank(row[0]) and self.holds_numbers(row)

    def further(self, rows: Rows, known: Header, known_top: Sequence[Cell]) -> Header | None:
        """The headings that begin in the first of these rows, amid a table headed by `known`."""
        is_repeated = list(rows[0]) == list(known_top)
        start = 0
        if not self._is_akin(rows, 0, known):
            is_groups = 1 < sum(not is_blank(cell) for cell in rows[0]) < len(rows[0]) / 2
            if len(rows) > 1 and (is_repeated or (is_groups and is_blank(rows[0][0]))):
                start = int(self._is_akin(rows, 1, known))
            if not (start or is_repeated):
                return None
        # Headings with no rows under them must not be joined to the next.
        if start + 1 < len(rows) and self._is_enough(self._header(rows, start + 1, start + 1)):
            return self._header(rows, 0, start)
        return self._header(rows, 0, self._last_row(rows, start))

    def holds_numbers(self, row: Sequence[Cell]) -> bool:
        return any(_is_number(cell) and not self._month(as_text(cell)) for cell in row)

    def _is_akin(self, rows: Rows, at: int, known: Header) -> bool:
        """Whether this row holds headings like the known ones.

        Words such as "дом" and "корпус" are data too. So the row must repeat the heading of IDs or
        addresses in its place, or name a column of figures.
        """
        meanings = [self._meaning(shortened(as_text(cell))) for cell in rows[at]]
        if not any(meanings) or self.holds_numbers(rows[at]):
            return False
        header = self._header(rows, at, at)
        if sum(bool(h.text) for h in header.headings) > 1 and any(
            new.meaning and new.text == old.text and new.meaning.column.name in LABELS
            for new, old in zip(header.headings, known.headings, strict=False)
        ):
            return True
        columns = {h.meaning.column.name: h.meaning.column for h in header.headings if h.meaning}
        shared = [columns[name] for name in header.names & known.names]
        is_akin = len(shared) > 1 and any(column.type not in ("text", "id") for column in shared)
        return is_akin or (self._kind != "meters" and self._is_enough(header))

    def _is_enough(self, header: Header) -> bool:
        return not self._lacks(header.names)

    def _last_row(self, rows: Rows, first: int) -> int:
        last = first
        most_rows = 4 if self._kind == "meters" else 3
        while last - first + 1 < most_rows and self._continues(rows, first, last):
            last += 1
        return last

    def _best_row(self, rows: Rows, filled: list[int]) -> Header:
        """The best row, but never one below data: that heads a second table, or a legend."""
        headers = (self._header(rows, at, at) for at in filled)
        best = next(headers)
        for header in headers:
            if header.score > best.score:
                best = header
            elif (best.score >= 3 or self._is_enough(best)) and any(
                map(_is_number, rows[header.first])
            ):
                break
        return best

    def _continues(self, rows: Rows, first: int, last: int) -> bool:
        """Whether the next row holds headings or units too, rather than data."""
        if last + 1 >= len(rows):
            return False
        below = rows[last + 1]
        if self.holds_numbers(below):
            return False
        before, after = self._header(rows, first, last), self._header(rows, first, last + 1)
        if after.score > before.score or _divides_a_group(rows[last], below):
            return True
        # Every row of readings has a date or a figure, and a caption begins in the first column.
        has_digit = any(as_text(cell)[:1].isdigit() for cell in below)
        if self._kind == "meters" and not has_digit and is_blank(below[0] if below else ""):
            return not all(map(is_blank, below))
        # A row of data has IDs and values, not headings or units, under the columns in use.
        texts = [as_text(cell) for cell in below if fold(as_text(cell))]
        telling = [t for t in texts if unit_key(t) in all_units() or self._meaning(t)]
        return not all(map(is_blank, below)) and 2 * len(telling) >= len(texts)

    def _header(self, rows: Rows, first: int, last: int) -> Header:
        stack = [[shortened(as_text(cell)) for cell in row] for row in rows[first : last + 1]]
        columns = [list(parts) for parts in zip_longest(*stack, fillvalue="")]
        headings = []
        for index, parts in enumerate(_with_groups_spread(columns)):
            following = columns[index + 1] if index + 1 < len(columns) else None
            is_group = following is not None and not following[0] and any(following)
            headings.append(self._heading(index, parts, "" if is_group else columns[index][0]))
        title = "\n".join(map(line_of, rows[:first]))
        return Header(first, last, tuple(headings), title)

    def _heading(self, index: int, parts: list[str], own_top: str) -> Heading:
        """`own_top` is the top cell, unless that heads several columns."""
        parts = [part for part in parts if part]
        text = " ".join(parts)
        if found := self._joint_meaning(parts):
            return Heading(index, text, found)
        if heading := self._month_heading(index, parts):
            return heading
        heading = self._by_a_part(index, parts, own_top)
        if self._kind != "meters" or (heading.meaning and heading.meaning.rank == FROM_SETTINGS):
            return heading
        meaning = reconsidered(heading.meaning, text)
        return heading if meaning is heading.meaning else Heading(index, text, meaning)

    def _by_a_part(self, index: int, parts: list[str], own_top: str) -> Heading:
        """The heading as read from its lower rows alone, or else from its top one."""
        text = " ".join(parts)
        for kept in (parts[dropped:] for dropped in range(1, len(parts))):
            if found := self._joint_meaning(kept):
                # "Площадь" under "Подвал" is not the building's; a longer heading is plain.
                vague = found.rank > 0 and " " not in fold(kept[0].partition(",")[0])
                rank = found.rank + _OUT_OF_CONTEXT * vague
                factor = found.factor or trailing_unit(parts[0], found.column.unit)
                return Heading(
                    index, text if vague else " ".join(kept), Meaning(found.column, rank, factor)
                )
        if own_top and len(parts) > 1 and (found := self._meaning(own_top)):
            factor = trailing_unit(parts[-1], found.column.unit)
            # Under a column with a unit, words that are not understood may be another unit.
            is_certain = found.rank <= (FROM_SETTINGS if found.column.type == "heat" else OWN_NAME)
            if factor or found.column.unit in (None, "count", "year") or is_certain:
                return Heading(
                    index, text, Meaning(found.column, found.rank, factor or found.factor)
                )
        return Heading(index, text, None)

    def _joint_meaning(self, parts: list[str]) -> Meaning | None:
        """The unit ends a heading, and may be in its top cell or in its bottom one."""
        return self._meaning(" ".join(parts)) or self._meaning(" ".join(reversed(parts)))

    def _look_up(self, text: str) -> Meaning | None:
        if column := self._settings.get(fold(text)):
            factor = trailing_unit(text, column.unit)
            if column.unit == "energy":
                factor = factor or unit_within(text, "energy")
            return Meaning(column, FROM_SETTINGS, factor)
        return self._catalogue.meaning(text)

    def _month_heading(self, index: int, parts: list[str]) -> Heading | None:
        if self._kind != "meters":
            return None
        text = " ".join(parts)
        factor = next(filter(None, (trailing_unit(part, "energy") for part in parts)), None)
        words = text.replace(",", " ").split()
        # The month may follow a group heading and precede a unit, but must not head anything else.
        for start, stop in _spans(len(words)):
            rest = " ".join(words[:start] + words[stop:])
            month = self._month(" ".join(words[start:stop]))
            if month and (not fold(rest) or _is_heat(rest, self._meaning)):
                return Heading(index, text, Meaning(_MONTH_COLUMN, 0, factor), month)
        return None

    def _month(self, text: str) -> tuple[int | None, int] | None:
        if self._kind != "meters" or (_is_number(text) and not _looks_like_date(text)):
            return None
        try:
            parts = date_parts(text)
        except BadCellError:
            parts = date_parts(text, day_first=text.startswith(("01", "1/")))
        if parts is None or not 1 <= parts[1] <= 12 or not 1970 <= (parts[0] or 2000) < 2100:
            return None
        return parts[:2]


def _spans(length: int) -> list[tuple[int, int]]:
    """Runs of up to four words, the longest first."""
    return [(at, at + size) for size in (4, 3, 2, 1) for at in range(min(length, 12) - size + 1)]


def _is_heat(text: str, meaning: Callable[[str], Meaning | None]) -> bool:
    found = meaning(text)
    return found is not None and found.column.name == "heat"


def _is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return "".join(cell.split()).lstrip("-").replace(".", "", 1).replace(",", "", 1).isdecimal()


def _looks_like_date(number: str) -> bool:
    """02.2023, or a spreadsheet's serial number of the first day of a month."""
    if number.isdecimal():
        parts = date_parts(number) if len(number) in (5, 6) else None
        return parts is not None and parts[2] in (1, None)
    return len(number) == 7 and "." in (number[2], number[4])


def _divides_a_group(above: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Whether `below` has words where `above` has a gap, and a gap under the first heading."""
    pairs = [(is_blank(upper), is_blank(lower)) for upper, lower in zip(above, below, strict=False)]
    return (True, False) in pairs and next(p for p in pairs if not all(p)) == (False, True)


def _holds_groups(row: Sequence[Cell]) -> bool:
    """Whether the row has group headings. A title has only its first cell, or a label there."""
    return not all(map(is_blank, row[1:])) and not as_text(row[0]).endswith(":")


def _with_groups_spread(columns: list[list[str]]) -> list[list[str]]:
    """A group heading is written once, over the first of its columns."""
    spread: list[list[str]] = []
    for parts in columns:
        parts = parts.copy()
        for level in range(len(parts) - 1):
            if parts[level]:
                break
            # A heading with nothing under it is no group, and a bare unit belongs to no group.
            if spread and any(parts[level + 1 :]) and any(spread[-1][level + 1 :]):
                parts[level] = spread[-1][level]
        spread.append(parts)
    return spread
