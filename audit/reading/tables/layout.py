"""Which of a file's columns is read as what, when several have a claim."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from audit.errors import InputError
from audit.hints import did_you_mean
from audit.reading.buildings.use import USE_COLUMNS, may_head_use, tells_use
from audit.reading.cells.services import is_estimated, names_heat, service_of
from audit.reading.cells.text import fold
from audit.reading.cells.units import all_units, unit_key
from audit.reading.cells.words import is_missing
from audit.reading.formats.grid import Cell, as_text
from audit.reading.tables.columns import KINDS, Kind, Meaning, catalogue
from audit.reading.tables.header import FROM_SETTINGS, Header, Heading
from audit.reading.tables.symbols import is_rate_of_heat, unit_within
from reports.messages import Message, joined

AREA_COLUMNS = ("area_m2", "total_area_m2", "flats_area_m2", "premises_area_m2")
# Reading the wrong one of two such columns would spoil every result.
_DECISIVE = {"floors", "heat", "floor", "nominal_w", "month", *AREA_COLUMNS}
_WHOLE_DAYS_IN_HOURS = re.compile(r"(24|672|696|720|744)([.,:]0+)*")
_STATED_UNIT = re.compile(r"[(\[]([^()\[\]]+)[)\]]$|, ?([^,]+)$")
TIME_COLUMNS = ("month", "date", "read_date", "time", "start")
_WHOLE_DATE = re.compile(r"(\d\d[./-]\d\d[./-](20)?\d\d|20\d\d-\d\d-\d\d)([ T].*)?")
_MOST_KINDS, _LONGEST_SERVICE_WORDS = 20, 5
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
        return {
            text: name
            for text, name in names.items()
            if name and name not in taken and not (name == "heat" and is_rate_of_heat(text))
        }


def lay_out(kind: Kind, header: Header, sample: Sequence[Sequence[Cell]]) -> Layout:
    texts = {fold(heading.text) for heading in header.headings}
    register = next((name for name, marks in _REGISTERS.items() if marks <= texts), None)
    layout = Layout(kind, register=register)
    claims: dict[str, list[tuple[float, Heading]]] = defaultdict(list)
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
    elif kind == "meters":
        _reconsider_meter_columns(layout, header, sample)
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
        both = Message(
            'columns {first} ("{first_text}") and {second} ("{second_text}") both mean {name}, '
            "and differ",
            first=first.index + 1,
            first_text=first.text,
            second=twin.index + 1,
            second_text=twin.text,
            name=name,
        )
        if name in _DECISIVE and layout.register is None:
            advice = Message("rename one, or choose under [columns] in the settings")
            if name == "heat":
                advice = Message(
                    "if they are two meters, give each a table of its own; if not, rename one, or "
                    "choose under [columns] in the settings"
                )
            raise InputError(joined([both, advice], "; "))
        layout.notes.append(
            Message("Two headings have one meaning: {both}; the first is read.", both=both)
        )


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


def _reconsider_meter_columns(
    layout: Layout, header: Header, sample: Sequence[Sequence[Cell]]
) -> None:
    """Lets the cells decide where a heading is unknown, or has two meanings."""
    used = layout.used
    if "hot_water_heat" in used and not (used.keys() & {"heat", "reading"} or layout.months):
        _reassign(layout, used["hot_water_heat"], "heat")
    # "Тнар" is both the outdoor temperature and the hours of operation.
    if (heading := layout.used.get("t_outdoor_c")) and fold(heading.text) in ("тнар", "т нар"):
        texts = _texts(heading, sample)
        if _mostly(_WHOLE_DAYS_IN_HOURS, texts):
            _reassign(layout, replace(heading, meaning=None), "hours")
    for heading in header.headings:
        texts = [text[:200] for text in _texts(heading, sample) if not is_missing(text)]
        name = _told_by(texts) if heading.meaning is None else None
        if heading.meaning is None and unit_within(heading.text, "hours"):
            name = "hours" if _mostly(_WHOLE_DAYS_IN_HOURS, texts) else name
        # "Сутки" heads both a number of days and a date.
        is_free = heading.meaning is None or heading.meaning.column.name == "days"
        is_undated = not layout.months and layout.used.keys().isdisjoint(TIME_COLUMNS)
        if is_free and is_undated and _mostly(_WHOLE_DATE, texts):
            name = "date"
        if name and name not in layout.used:
            _reassign(layout, replace(heading, meaning=None), name)


def _mostly(pattern: re.Pattern[str], texts: list[str]) -> bool:
    return 2 * sum(bool(pattern.fullmatch(text)) for text in texts) > len(texts)


def _told_by(texts: list[str]) -> str | None:
    """The column of a meter file that these cells belong to, if they leave no doubt."""
    different = set(texts)
    if not 0 < len(different) <= _MOST_KINDS:
        return None
    services = {service_of(text) for text in different}
    if any(map(names_heat, different)) and services & {"other", "hot_water"}:
        is_short = all(len(text.split()) <= _LONGEST_SERVICE_WORDS for text in different)
        return "service" if is_short and "unknown" not in services else None
    # A column of remarks, in which some say "по нормативу".
    return "billing_method" if any(map(is_estimated, different)) else None


def _is_bare_building(heading: Heading) -> bool:
    is_chosen = heading.meaning is not None and heading.meaning.rank == FROM_SETTINGS
    return fold(heading.text) == "building" and not is_chosen


def _texts(heading: Heading, sample: Sequence[Sequence[Cell]]) -> list[str]:
    return [as_text(row[heading.index]) for row in sample if heading.index < len(row)]


def _reassign(layout: Layout, heading: Heading, name: str) -> None:
    layout.used = {other: h for other, h in layout.used.items() if h.index != heading.index}
    column = catalogue(layout.kind).columns[name]
    factor = heading.meaning.factor if heading.meaning else None
    layout.used[name] = replace(heading, meaning=Meaning(column, 1, factor))


def check_settings(settings: Mapping[str, str]) -> None:
    """Refuses a [columns] table that names a column we do not have."""
    known = {name for kind in KINDS for name in catalogue(kind).columns}
    for name in settings:
        if name not in known:
            close = difflib.get_close_matches(name, sorted(known), n=1)
            reason = Message('[columns] in the settings has no column "{name}"', name=name)
            hint = (
                Message("did you mean {name}?", name=close[0])
                if close
                else Message('write our_name = "their heading"')
            )
            raise InputError(joined([reason, hint], "; "))


def check_settings_apply(
    layout: Layout, settings: Mapping[str, str], found_elsewhere: Collection[str] = ()
) -> None:
    """Refuse or note a heading in [columns] that this file lacks.

    One table serves all the files, so a heading may be absent if it can be another file's.
    `found_elsewhere` are the columns that another file is known to have.
    """
    for name, text in settings.items():
        used = layout.used.get(name)
        if name not in catalogue(layout.kind).columns:
            continue
        if used and used.meaning and used.meaning.rank == FROM_SETTINGS:
            _check_unit(used, used.meaning)
            continue
        headings = [heading.text for heading in (*layout.used.values(), *layout.ignored)]
        close = difflib.get_close_matches(text, headings, n=1)
        hint = did_you_mean([f'"{text}"' for text in close])
        absent = Message(
            '[columns] in the settings reads {name} from "{text}", which is not here',
            name=name,
            text=text,
        )
        if sum(name in catalogue(kind).columns for kind in KINDS) == 1:
            raise InputError(joined([absent, hint], "; "))
        if used is None and name not in found_elsewhere:
            layout.notes.append(joined([absent, hint], "; ") if hint else joined([absent, "."]))


def _check_unit(heading: Heading, meaning: Meaning) -> None:
    """A column that the settings name must not state a unit that its meaning cannot have."""
    stated = _STATED_UNIT.search(heading.text)
    is_rate = meaning.column.type == "heat" and is_rate_of_heat(heading.text)
    if stated is None or meaning.column.unit is None or meaning.factor is not None:
        return
    unit = stated[1] or stated[2]
    if is_rate or unit_key(unit) in all_units() or unit_key(unit) in ("k", "к"):
        raise InputError(
            Message(
                '[columns] in the settings reads {name} from "{text}", '
                "but {unit} is no unit of that",
                name=meaning.column.name,
                text=heading.text,
                unit=unit,
            )
        )
