"""Which of a file's columns is read as what, when several have a claim."""

import difflib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from audit.errors import InputError
from audit.reading.buildings.use import USE_COLUMNS, may_head_use, tells_use
from audit.reading.cells.text import fold
from audit.reading.cells.words import is_missing
from audit.reading.formats.grid import Cell, as_text
from audit.reading.tables.columns import KINDS, Kind, Meaning, catalogue
from audit.reading.tables.header import FROM_SETTINGS, Header, Heading

AREA_COLUMNS = ("area_m2", "total_area_m2", "flats_area_m2", "premises_area_m2")
# Reading the wrong one of two such columns would spoil every result.
_DECISIVE = {"floors", "heat", "floor", "nominal_w", "month", *AREA_COLUMNS}
_REGISTERS = {
    "Reforma ZhKH, 2016": {"house id", "levels max", "area live", "avar"},
    "Reforma ZhKH, 2014": {"house id", "levels", "area live total", "wall mat"},
    "Reforma ZhKH, official export": {"floor count max", "area total", "is alarm"},
    "dom.mingkh.ru": {"url", "количество этажей", "материал несущих стен"},
}


@dataclass
class Layout:
    """The columns that are read, by our name, and the rest."""

    kind: Kind
    used: dict[str, Heading] = field(default_factory=dict)
    months: list[Heading] = field(default_factory=list)
    ignored: list[Heading] = field(default_factory=list)
    register: str | None = None
    notes: list[str] = field(default_factory=list)

    def suggestions(self) -> dict[str, str]:
        """For ignored headings, the absent column that each resembles."""
        unknown = (heading.text for heading in self.ignored[:200] if heading.meaning is None)
        names = {text: catalogue(self.kind).resembling(text) for text in unknown}
        taken = {*self.used, *(AREA_COLUMNS[1:] if "area_m2" in self.used else ())}
        return {text: name for text, name in names.items() if name and name not in taken}


def lay_out(kind: Kind, header: Header, sample: Sequence[Sequence[Cell]]) -> Layout:
    texts = {fold(heading.text) for heading in header.headings}
    register = next((name for name, marks in _REGISTERS.items() if marks <= texts), None)
    layout = Layout(kind, register=register)
    claims: dict[str, list[tuple[int, Heading]]] = defaultdict(list)
    for heading in header.headings:
        if heading.month:
            layout.months.append(heading)
        elif heading.meaning:
            claims[heading.meaning.column.name].append((heading.meaning.rank, heading))
    for name, rivals in claims.items():
        best = min(rank for rank, _ in rivals)
        layout.used[name], *twins = (heading for rank, heading in rivals if rank == best)
        for twin in twins:
            _compare_twins(layout, name, twin, sample)
    if kind == "buildings":
        _reconsider_floor_area(layout)
        _find_uses(layout, header, sample)
        _reconsider_building(layout, sample)
    read = {heading.index for heading in (*layout.used.values(), *layout.months)}
    layout.ignored = [h for h in header.headings if h.text and h.index not in read]
    return layout


def _compare_twins(
    layout: Layout, name: str, twin: Heading, sample: Sequence[Sequence[Cell]]
) -> None:
    first = layout.used[name]
    pairs = [
        (as_text(row[first.index]), as_text(row[twin.index]))
        for row in sample
        if len(row) > twin.index
    ]
    if all(is_missing(left) for left, _ in pairs):
        layout.used[name] = twin
    elif any(left != right and not is_missing(right) for left, right in pairs):
        both = (
            f'olumns {first.index + 1} ("{first.text}") and {twin.index + 1} ("{twin.text}") '
            f"both mean {name}, and differ"
        )
        if name in _DECISIVE and layout.register is None:
            raise InputError(f"c{both}; rename one, or choose under [columns] in the settings")
        layout.notes.append(f"C{both}; the first is read.")


def _reconsider_floor_area(layout: Layout) -> None:
    """In plain English "floor area" is the building's, not that of its lowest floor."""
    heading = layout.used.get("floor_area_m2")
    if heading is None or heading.meaning is None or any(n in layout.used for n in AREA_COLUMNS):
        return
    if fold(heading.text).startswith("floor area") and "_" not in heading.text:
        total = catalogue("buildings").columns["total_area_m2"]
        meaning = Meaning(total, 1, heading.meaning.factor)
        layout.used[total.name] = replace(layout.used.pop("floor_area_m2"), meaning=meaning)


def _find_uses(layout: Layout, header: Header, sample: Sequence[Sequence[Cell]]) -> None:
    """A column headed "Класс" or "building" may hold anything, so its cells decide."""
    taken = {h.index for h in layout.used.values() if not _is_bare_building(h)}
    seen = [_texts(layout.used[name], sample) for name in USE_COLUMNS if name in layout.used]
    for heading in header.headings:
        name = next((name for name in USE_COLUMNS if name not in layout.used), None)
        if name is None or heading.index in taken or not may_head_use(heading.text):
            continue
        texts = _texts(heading, sample)
        if texts not in seen and tells_use(heading.text, texts):
            seen.append(texts)
            _reassign(layout, heading, name)


def _reconsider_building(layout: Layout, sample: Sequence[Sequence[Cell]]) -> None:
    """Beside house numbers, a "building" that is blank or repeats is a part of the address."""
    heading = layout.used.get("building_id")
    if heading and _is_bare_building(heading) and "house_number" in layout.used:
        texts = _texts(heading, sample)
        if "house_structure" not in layout.used and len(set(texts) - {""}) < 0.9 * len(texts):
            _reassign(layout, heading, "house_structure")


def _is_bare_building(heading: Heading) -> bool:
    is_chosen = heading.meaning is not None and heading.meaning.rank == FROM_SETTINGS
    return fold(heading.text) == "building" and not is_chosen


def _texts(heading: Heading, sample: Sequence[Sequence[Cell]]) -> list[str]:
    return [as_text(row[heading.index]) for row in sample if heading.index < len(row)]


def _reassign(layout: Layout, heading: Heading, name: str) -> None:
    layout.used = {other: h for other, h in layout.used.items() if h.index != heading.index}
    layout.used[name] = replace(heading, meaning=Meaning(catalogue("buildings").columns[name], 1))


def check_settings(settings: Mapping[str, str]) -> None:
    """Refuses a [columns] table that names a column we do not have."""
    known = {name for kind in KINDS for name in catalogue(kind).columns}
    for name in settings:
        if name not in known:
            close = difflib.get_close_matches(name, sorted(known), n=1)
            hint = f"did you mean {close[0]}?" if close else 'write our_name = "their heading"'
            raise InputError(f'[columns] in the settings has no column "{name}"; {hint}')


def check_settings_apply(layout: Layout, settings: Mapping[str, str]) -> None:
    """One table serves all three files, so a heading may be absent if it can be another's."""
    for name, text in settings.items():
        used = layout.used.get(name)
        if name not in catalogue(layout.kind).columns or (
            used and used.meaning and used.meaning.rank == FROM_SETTINGS
        ):
            continue
        headings = [heading.text for heading in (*layout.used.values(), *layout.ignored)]
        close = difflib.get_close_matches(text, headings, n=1)
        hint = f'; did you mean "{close[0]}"?' if close else "."
        message = f'[columns] in the settings reads {name} from "{text}", which is not here{hint}'
        if sum(name in catalogue(kind).columns for kind in KINDS) == 1:
            raise InputError(message.removesuffix("."))
        if used is None:
            layout.notes.append(message)
