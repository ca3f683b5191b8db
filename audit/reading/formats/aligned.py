"""Tables that are laid out by position, as in a PDF or in text that is aligned with spaces.

The columns are found from the figures of the dated rows. The words above those rows are then
given to the columns under them, so that each table gets one row of headings.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from audit.reading.cells.dates import WEEKDAYS, month_numbers
from audit.reading.cells.text import fold
from audit.reading.formats.grid import Cell
from audit.reading.tables.captions import says_total

# A character, and its left and right edge. A vertical rule is the character "|".
Glyph = tuple[str, float, float]

_BARS = frozenset("|¦│║┃")
# Blanks in a form are underlined, and the lines may run through the words that fill them.
_FILLERS = frozenset("_")
_RULER = re.compile(r"[-=+|:*~\s─-╿]*")
_NUMBER = re.compile(r"[-−+]?\d[\d ]*(?:[.,:]\d+)*")
# Calculators mark a figure of a day that had an error.
_MARKS = "*#!<>"
_DATE = re.compile(
    r"(?:\d\d?|\d{4})[./-]\d\d(?:[./-]\d{2,4})?|\d\d?[./-]\d\d?[./-]\d{2,4}|\d\d[./-]\d{4}"
)
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?|\d\d?ч")
_THOUSANDS, _AFTER_THOUSANDS = re.compile(r"-?\d{1,3}(?: \d{3})*"), re.compile(r"\d{3}([.,]\d+)?")
_TITLE_LINE = re.compile(
    r":(?!\s*мин|\s*мм|\s*mm)|\d\d[./]\d\d|\b20\d\d\b|№ ?\d"
    r"|ведомост|отч[её]т|протокол|відоміст|звіт|report|адрес|address",
    re.IGNORECASE,
)
_TIME_HEADINGS = (
    "дата",
    "день",
    "сутки",
    "время",
    "месяц",
    "місяць",
    "date",
    "day",
    "time",
    "month",
)
_PAGE_NUMBER = re.compile(r"-? ?\d{1,3}( ?(/|из|з|of) ?\d{1,3})? ?-?")
_MOST_HEADING_LINES = 6
# In widths of a character: the least gap between words, and the greatest within "1 234,5".
_WORD_GAP, _THOUSANDS_GAP = 0.3, 0.7


@dataclass(frozen=True)
class _Word:
    text: str
    left: float
    right: float

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def overlap(self, other: "_Word") -> float:
        """The width that the two share; negative if there is a gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)

    def joined_to(self, following: "_Word") -> "_Word":
        return _Word(f"{self.text} {following.text}", self.left, following.right)


@dataclass(frozen=True)
class _Line:
    words: list[_Word]
    # The places of its vertical rules, from left to right.
    bars: list[float]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def cells(self) -> list[_Word]:
        """The text between each two rules, with the whole width of that cell."""
        return [
            _Word(" ".join(w.text for w in self.words if left < w.middle < right), left, right)
            for left, right in pairwise([-1e9, *self.bars, 1e9])
        ]


def glyphs_of(text: str) -> list[Glyph]:
    """The characters of a line of plain text, in which each is one unit wide."""
    return [(char, at, at + 1) for at, char in enumerate(text.rstrip().expandtabs())]


def aligned_rows(glyph_lines: Iterable[Sequence[Glyph]]) -> list[list[Cell]]:
    """A row of cells for each line. A line outside any table becomes one cell."""
    lines = [_line_of(glyphs) for glyphs in glyph_lines]
    rows: list[list[Cell]] = [[line.text] if line.words else [] for line in lines]
    columns: list[_Word] = []
    previous_end = 0
    for body in _bodies(lines):
        if not _is_table([lines[at] for at in body]):
            continue
        heading_lines = _heading_lines(lines, body[0], previous_end)
        # A table may go on overleaf without its headings.
        if heading_lines or not columns:
            columns = _columns([lines[at] for at in body])
        if heading_lines:
            is_ruled = all(_is_ruled(lines[at]) for at in body)
            for at in heading_lines:
                rows[at] = []
            headings = [lines[at] for at in heading_lines]
            rows[heading_lines[-1]] = _headings(headings, columns, is_ruled)
        for at in body:
            rows[at] = _cells(lines[at], columns)
        previous_end = body[-1] + 1
    return rows


def _line_of(glyphs: Sequence[Glyph]) -> _Line:
    if _RULER.fullmatch("".join(char for char, _, _ in glyphs)):
        return _Line([], [])
    # Old printers rule their tables with colons or exclamation marks.
    text = "".join(char for char, _, _ in glyphs).strip()
    bar_signs = _BARS | ({text[0]} if text[0] == text[-1] and text[0] in "!:" else set())
    words: list[_Word] = []
    bars, char_width, is_parted = [], 0.0, True
    for char, left, right in _without_hidden_rules(glyphs):
        if char in bar_signs:
            bars.append((left + right) / 2)
            is_parted = True
        elif char.isspace():
            is_parted = True
        elif char not in _FILLERS:
            char_width = right - left if char.isdigit() or not char_width else char_width
            if is_parted or left - words[-1].right > _WORD_GAP * char_width:
                words.append(_Word(char, left, right))
            else:
                words[-1] = _Word(words[-1].text + char, words[-1].left, right)
            is_parted = False
    words = [word for word in words if word.text.strip(_MARKS)]
    if len(words) > 1 and fold(words[0].text) in WEEKDAYS and _is_date(words[1]):
        del words[0]
    line = _Line(_with_figures_whole(words, bars), bars)
    is_no_content = _numbers_the_columns(line) or _PAGE_NUMBER.fullmatch(line.text)
    return _Line([], []) if is_no_content else line


def _without_hidden_rules(glyphs: Sequence[Glyph]) -> Iterator[Glyph]:
    """A PDF may draw a rule through a group's heading, and then paint it over."""
    for at, (char, left, right) in enumerate(glyphs):
        if char == "|" and left == right and 0 < at < len(glyphs) - 1:
            before, after = glyphs[at - 1], glyphs[at + 1]
            is_touching = after[1] - before[2] < _WORD_GAP * (after[2] - after[1])
            if is_touching and before[0].isalpha() and re.fullmatch("[а-яіїє,]", after[0]):
                continue
        yield char, left, right


def _with_figures_whole(words: list[_Word], bars: list[float]) -> list[_Word]:
    """Joins a date to its time, a month to its year, and thousands to the rest of a number."""
    joined: list[_Word] = []
    for word in words:
        if joined and _continues(joined[-1], word, bars):
            joined[-1] = joined[-1].joined_to(word)
        else:
            joined.append(word)
    return joined


def _continues(first: _Word, second: _Word, bars: list[float]) -> bool:
    if any(first.middle < bar < second.middle for bar in bars):
        return False
    gap = (second.left - first.right) / ((second.right - second.left) / len(second.text))
    is_in_one_cell = gap < _THOUSANDS_GAP or (gap < 1.5 and len(bars) > 2)
    if _THOUSANDS.fullmatch(first.text) and _AFTER_THOUSANDS.fullmatch(second.text):
        return is_in_one_cell
    if _DATE.fullmatch(first.text) and len(first.text) > 5 and re.fullmatch(r"\d\d?", second.text):
        return is_in_one_cell  # A date and its hour.
    if says_total(f"{first.text} {second.text}") and second.text.isalpha():
        return gap < 1.5
    if fold(first.text) in month_numbers():
        return re.fullmatch(r"20\d\d", second.text) is not None
    # Further away, "24:00" is the hours of operation.
    return gap < 1.5 and bool(_DATE.fullmatch(first.text) and _CLOCK.fullmatch(second.text))


def _numbers_the_columns(line: _Line) -> bool:
    texts = [word.text for word in line.words]
    return len(texts) > 2 and texts == [str(number) for number in range(1, len(texts) + 1)]


def _is_figure(word: _Word) -> bool:
    return _NUMBER.fullmatch(word.text.strip(_MARKS)) is not None


def _is_date(word: _Word) -> bool:
    first, *rest = word.text.split()
    return bool(_DATE.fullmatch(first)) or (bool(rest) and fold(first) in month_numbers())


def _is_data(line: _Line, above: _Line | None) -> bool:
    """Whether the line begins with a date or a day's number, and goes on with figures.

    `above` is the line of data before it, if there is one.
    """
    words = line.words
    if not words:
        return False
    figures = sum(map(_is_figure, words[1:]))
    mostly_figures = figures > 0 and 3 * figures >= len(words) - 1
    if says_total(words[0].text):
        return above is not None and mostly_figures
    if _is_date(words[0]):
        # A day without power has only its date and an error's code.
        is_below_total = above is not None and says_total(above.words[0].text)
        return mostly_figures or (len(words) <= 4 and not is_below_total)
    is_counted = words[0].text.rstrip(".").isdecimal() and len(words[0].text) <= 3
    is_in_place = above is None or words[0].overlap(above.words[0]) > 0
    return mostly_figures and is_counted and is_in_place


def _bodies(lines: Sequence[_Line]) -> Iterator[list[int]]:
    """The places of the lines of each table's figures. Blank lines and rules do not end one."""
    body: list[int] = []
    for at, line in enumerate(lines):
        if _is_data(line, lines[body[-1]] if body else None):
            body.append(at)
        elif line.words and body:
            yield body
            body = []
    if body:
        yield body


def _is_table(body: Sequence[_Line]) -> bool:
    """False for stray figures, and for the date beside a signature."""
    has_figures = any(_is_figure(word) for line in body for word in line.words[1:])
    return has_figures and (len(body) > 2 or any(_is_date(line.words[0]) for line in body))


def _heading_lines(lines: Sequence[_Line], first_data: int, previous_end: int) -> list[int]:
    """The lines above a table's figures, up to its title."""
    found: list[int] = []
    is_boxed = len(lines[first_data].bars) > 2
    for at in range(first_data - 1, previous_end - 1, -1):
        line = lines[at]
        if not line.words:
            continue
        # Only headings of groups stand above that of the date, and never over its column.
        if found and _begins_with_time(lines[found[0]]) and not line.bars:
            is_apart = not is_boxed and found[0] - at > 1
            if is_apart or line.words[0].left < lines[first_data].words[0].right:
                break
        if is_boxed and lines[found[0] if found else at].bars:
            is_title = len(line.bars) <= 2
        else:
            is_title = _TITLE_LINE.search(line.text) is not None or _is_sentence(line)
        if is_title or len(found) == _MOST_HEADING_LINES:
            break
        found.insert(0, at)
    # A page's number, or a last line of the title, is not enough for headings.
    return (
        found
        if any(len(lines[at].words) > 1 and not _is_sentence(lines[at]) for at in found)
        else []
    )


def _begins_with_time(line: _Line) -> bool:
    return fold(line.words[0].text).partition(" ")[0] in _TIME_HEADINGS


def _is_sentence(line: _Line) -> bool:
    """Words with single spaces between them, most of them too long for the symbol of a column."""
    words = line.words
    char_width = sum(w.right - w.left for w in words) / sum(len(w.text) for w in words)
    is_unbroken = all(b.left - a.right < 1.5 * char_width for a, b in pairwise(words))
    is_service = len(words) == 1 and fold(words[0].text) in ("гвс", "гвп", "отопление", "опалення")
    is_wordy = len(words) > 1 and 2 * sum(len(word.text) > 4 for word in words) >= len(words)
    return is_service or (
        is_unbroken and is_wordy and len(line.bars) <= 2 and not _begins_with_time(line)
    )


def _is_ruled(line: _Line) -> bool:
    """Whether rules part all the figures of the line."""
    figures = [word for word in line.words if _is_figure(word) or _is_date(word)]
    return bool(line.bars) and all(
        any(left.middle < bar < right.middle for bar in line.bars)
        for left, right in pairwise(figures)
    )


def _columns(body: Sequence[_Line]) -> list[_Word]:
    """The stretches of the width that hold figures. Totals are left aside: they are wider."""
    dated = [line for line in body if not says_total(line.words[0].text)]
    figures = [word for line in dated for word in line.words if _is_figure(word) or _is_date(word)]
    columns: list[_Word] = []
    for word in sorted(figures, key=lambda word: word.left):
        if columns and word.left < columns[-1].right:
            columns[-1] = _Word("", columns[-1].left, max(columns[-1].right, word.right))
        else:
            columns.append(_Word("", word.left, word.right))
    return columns


def _nearest(word: _Word, columns: Sequence[_Word]) -> int:
    return max(range(len(columns)), key=lambda at: word.overlap(columns[at]))


def _cells(line: _Line, columns: Sequence[_Word]) -> list[Cell]:
    """Words that stand in no column of figures are the codes of errors, and are dropped."""
    cells = [""] * len(columns)
    for place, word in enumerate(line.words):
        at = _nearest(word, columns)
        if place == 0 or _is_figure(word) or word.overlap(columns[at]) > 0:
            # Of two figures in a total, the one that fits the column better is its own.
            if cells[at] and word.overlap(columns[at]) <= 0:
                continue
            text = word.text.strip(_MARKS) if _is_figure(word) else word.text
            cells[at] = f"{cells[at]} {text}".strip()
    return list(cells)


def _headings(lines: Sequence[_Line], columns: Sequence[_Word], is_ruled: bool) -> list[Cell]:
    parts: list[list[str]] = [[] for _ in columns]
    columns = columns if is_ruled else _widened(columns, lines)
    for line in lines:
        for word in line.cells if is_ruled and line.bars else _phrases(line, columns):
            if is_ruled and line.bars:
                under = [at for at, c in enumerate(columns) if word.left < c.middle < word.right]
            else:
                under = _columns_under(word, columns)
            for at in under if word.text else ():
                parts[at].append(word.text)
    return [" ".join(words) for words in parts]


def _widened(columns: Sequence[_Word], lines: Sequence[_Line]) -> Sequence[_Word]:
    """The columns, each with the width of its heading, if a line has just one for each.

    A heading may be set to the left of a wide column whose figures are set to the right.
    """
    for line in reversed(lines):
        phrases = _phrases(line, columns)
        # The date's heading may stand on a line of its own.
        if len(phrases) == len(columns) - 1 and phrases[0].left > columns[0].right:
            phrases = [columns[0], *phrases]
        if len(phrases) != len(columns):
            continue
        wide = [
            _Word("", min(column.left, phrase.left), max(column.right, phrase.right))
            for column, phrase in zip(columns, phrases, strict=True)
        ]
        if all(left.right <= right.left for left, right in pairwise(wide)):
            return wide
    return columns


def _phrases(line: _Line, columns: Sequence[_Word]) -> list[_Word]:
    """The line's words, with those joined that stand close together over one column."""
    phrases: list[_Word] = []
    for word in line.words:
        char_width = (word.right - word.left) / len(word.text)
        if phrases and word.left - phrases[-1].right < 1.5 * char_width:
            longer = phrases[-1].joined_to(word)
            is_parted = any(longer.left < bar < longer.right for bar in line.bars)
            if not is_parted and sum(longer.overlap(column) > 0 for column in columns) <= 1:
                phrases[-1] = longer
                continue
        phrases.append(word)
    return phrases


def _columns_under(word: _Word, columns: Sequence[_Word]) -> list[int]:
    """Those whose middle the word covers; or else the nearest, unless that is far away."""
    if covered := [at for at, c in enumerate(columns) if word.left <= c.middle <= word.right]:
        return covered
    if word.right < columns[0].left and fold(word.text) in _TIME_HEADINGS:
        return [0]
    at = _nearest(word, columns)
    char_width = (word.right - word.left) / len(word.text)
    return [at] if word.overlap(columns[at]) > -6 * char_width else []
