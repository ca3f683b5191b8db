"""Heated area from the areas that registers give.

"Total area" means different things from row to row. In the registers of Moscow, Yekaterinburg and
Furmanov it is often just the flats and shops, without stairs, and often includes the basement;
the flats' area is the steadier figure. But where the total is about half as large again as the
flats, the "flats" are only their living rooms. The thresholds below are assumed from those files.
"""

import math
from typing import Literal, NamedTuple

AreaBasis = Literal["heated", "total", "flats"]

# How far above the usual ratio a total may lie and still be all heated (lift halls, corridors).
_SPACIOUS_MARGIN = 0.10
# In Ekaterinburg's register, a total that counts the stairs is a median 1.09 times the premises at
# three to five floors, and 1.14 to 1.22 times with lifts. So a walk-up has this share of the usual
# common area.
_WALK_UP_FLOORS, _WALK_UP_SHARE = 5, 0.6
# An estimate passes from one reading of a total to another at this slope, so that it makes no jump.
_PASSING_SLOPE = 2.0
_LIVING_ROOMS_RATIO = 1.45
_LIVING_ROOMS_PER_FLAT_M2 = 36.0
# Outside these ratios of total to flats, one of the two is a mistake.
_LEAST_RATIO, _GREATEST_RATIO = 0.95, 3.0
_USUAL_FLAT_M2 = (20.0, 150.0)
_USUAL_FLOOR_M2 = (50.0, 3000.0)


class HeatedArea(NamedTuple):
    area_m2: float
    basis: AreaBasis
    # Our name of the column that the figure chiefly rests on.
    column: str
    # What was odd about the row's areas, if anything.
    doubt: str | None = None
    # Flats and non-residential rooms, unless the figure for them is in doubt.
    premises_m2: float | None = None


def heated_area(values: dict[str, float], flats_to_heated: float) -> HeatedArea | None:
    """None if the row gives no area.

    >>> heated_area({"total_area_m2": 2000.0, "flats_area_m2": 2000.0}, 1.15).area_m2
    2300.0
    """
    flats_m2, stated_m2 = values.get("flats_area_m2"), values.get("premises_area_m2")
    if stated_m2 is not None and stated_m2 >= _LEAST_RATIO * (flats_m2 or 0):
        area = _heated_area(values, flats_m2 or stated_m2, stated_m2, flats_to_heated)
        if area and area.basis == "flats":
            area = area._replace(column="premises_area_m2")
        is_credible = area and (area.doubt is None or area.basis == "flats")
        return area._replace(premises_m2=stated_m2) if area and is_credible else area
    premises_m2 = (flats_m2 or 0) + max(values.get("non_residential_area_m2", 0.0), 0.0)
    area = _heated_area(values, flats_m2, premises_m2, flats_to_heated)
    if area is None or flats_m2 is None:
        return area
    is_credible = area.basis == "flats" or (
        area.doubt is None
        and _LEAST_RATIO <= area.area_m2 / premises_m2 <= _LIVING_ROOMS_RATIO
        and not (area.area_m2 / premises_m2 > _usual_limit(flats_to_heated) and _small(values))
    )
    return area._replace(premises_m2=round(premises_m2, 2)) if is_credible else area


def _usual_limit(flats_to_heated: float) -> float:
    return flats_to_heated + _SPACIOUS_MARGIN


def _small(values: dict[str, float]) -> bool:
    """Whether the flats are too small to be more than their living rooms."""
    return values.get("flats_area_m2", math.inf) < _LIVING_ROOMS_PER_FLAT_M2 * values.get(
        "flats", 0
    )


def _heated_area(
    values: dict[str, float], flats_m2: float | None, premises_m2: float, flats_to_heated: float
) -> HeatedArea | None:
    total_m2 = values.get("total_area_m2")
    if (heated_m2 := values.get("area_m2")) is not None:
        doubtful = flats_m2 is not None and heated_m2 < _LEAST_RATIO * flats_m2
        doubt = f"the flats ({flats_m2:g} m²) are larger than the house" if doubtful else None
        return HeatedArea(heated_m2, "heated", "area_m2", doubt)
    if flats_m2 is None:
        return None if total_m2 is None else HeatedArea(total_m2, "total", "total_area_m2")
    if total_m2 is None:
        return _from_premises(premises_m2, flats_to_heated)
    if total_m2 < _LEAST_RATIO * flats_m2 or total_m2 > _GREATEST_RATIO * premises_m2:
        return _arbitrated(values, flats_m2, premises_m2, flats_to_heated)
    # Some registers count basement shops among the premises, but not in the total.
    premises_m2 = min(premises_m2, max(total_m2, flats_m2))
    ratio, floors = total_m2 / premises_m2, values.get("floors", math.inf)
    # A column of premises says what it holds, but "flats" may be their living rooms alone.
    may_be_rooms = "flats_area_m2" in values and (ratio > _LIVING_ROOMS_RATIO or _small(values))
    if may_be_rooms and ratio >= flats_to_heated:
        return HeatedArea(total_m2, "total", "total_area_m2")
    heated = _heated_ratio(ratio, floors, flats_to_heated)
    if heated == ratio:
        return HeatedArea(total_m2, "total", "total_area_m2")
    return _from_premises(premises_m2, heated)


def _heated_ratio(total_ratio: float, floors: float, flats_to_heated: float) -> float:
    """The heated area over the premises, from the total over the premises.

    A total that is just the premises leaves out the stairs. A far larger one has a basement.

    >>> [round(_heated_ratio(ratio, 5, 1.15), 2) for ratio in (1.0, 1.05, 1.2, 1.3, 1.4)]
    [1.15, 1.09, 1.2, 1.15, 1.17]
    """
    least = 1 + (flats_to_heated - 1) * (_WALK_UP_SHARE if floors <= _WALK_UP_FLOORS else 1)
    greatest = _usual_limit(flats_to_heated)
    if total_ratio <= greatest:
        with_stairs = flats_to_heated - _PASSING_SLOPE * max(total_ratio - 1, 0)
        return max(total_ratio, least, with_stairs)
    above_ground = min(max(total_ratio / (1 + 1 / floors), least), greatest)
    return max(above_ground, greatest - _PASSING_SLOPE * (total_ratio - greatest))


def _from_premises(premises_m2: float, factor: float, doubt: str | None = None) -> HeatedArea:
    return HeatedArea(round(premises_m2 * factor, 2), "flats", "flats_area_m2", doubt)


def _arbitrated(
    values: dict[str, float], flats_m2: float, premises_m2: float, factor: float
) -> HeatedArea:
    """The number of flats, or else of floors, tells which of two areas is the mistake."""
    total_m2 = values["total_area_m2"]
    relation = "larger than" if flats_m2 > total_m2 else "under a third of"
    doubt = f"the flats ({flats_m2:g} m²) are {relation} the house ({total_m2:g} m²)"
    count = values.get("flats") or values.get("floors", 0)
    low_m2, high_m2 = (
        count * m2 for m2 in (_USUAL_FLAT_M2 if "flats" in values else _USUAL_FLOOR_M2)
    )
    if low_m2 <= flats_m2 <= high_m2 and not low_m2 <= total_m2 <= high_m2:
        return _from_premises(premises_m2, factor, f"{doubt}; the flats' area is used")
    return HeatedArea(total_m2, "total", "total_area_m2", f"{doubt}; the total is used")


def area_notes(headings: dict[str, str], flats_to_heated: float) -> list[str]:
    """In sentences, what `heated_area` does with these columns (our name: the file's heading)."""
    heated, total, flats, shops = (
        headings.get(name)
        for name in ("area_m2", "total_area_m2", "flats_area_m2", "non_residential_area_m2")
    )
    premises = f'"{flats}" plus "{shops}"' if shops else f'"{flats}"'
    if stated := headings.get("premises_area_m2"):
        premises = f'"{stated}", or else {premises}' if flats else f'"{stated}"'
        flats = stated
    notes = [f'The heated area is column "{heated}", as it stands.'] if heated else []
    least = round(1 + (flats_to_heated - 1) * _WALK_UP_SHARE, 2)
    lead = "Where that is blank, the" if heated else "The"
    if total and flats:
        notes.append(
            f'{lead} heated area is the total area "{total}", kept between {least:g} '
            f"and {flats_to_heated + _SPACIOUS_MARGIN:g} times the premises ({premises}), because "
            "a total may leave out the stairs or count the basement. The total stands where the "
            "flats' area is blank, or seems to be that of the living rooms alone."
        )
    elif total:
        notes.append(f'{lead} heated area is taken to equal the total area, column "{total}".')
    elif flats:
        notes.append(
            f"{lead} heated area is {flats_to_heated:g} times {premises}, which adds stairs and "
            "halls. That column must hold whole flats, not their living rooms alone."
        )
    return notes
