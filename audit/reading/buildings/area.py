"""The heated area of a building, from the areas that registers give.

"Total area" means different things from row to row. In the registers of Moscow, Yekaterinburg and
Furmanov it is often just the flats and shops, without stairs, and often includes the basement;
the flats' area is the steadier figure. But where the total is about half as large again as the
flats, the "flats" are only their living rooms. The thresholds below are assumed from those files.

*Premises* are the flats and the non-residential rooms together.
"""

import math
from typing import Literal, NamedTuple

from reports.messages import Message, joined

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
    """A building's heated area, and what it rests on."""

    area_m2: float
    basis: AreaBasis
    # Our name of the column that the figure chiefly rests on.
    column: str
    # What was odd about the row's areas, if anything.
    doubt: str | None = None
    # None where the row does not tell the premises, or the figure for them is in doubt.
    premises_m2: float | None = None


def heated_area(values: dict[str, float], flats_to_heated: float) -> HeatedArea | None:
    """Work out the heated area from a row's values. Returns None if the row gives no area.

    >>> heated_area({"total_area_m2": 2000.0, "flats_area_m2": 2000.0}, 1.15).area_m2
    2300.0
    """
    flats_m2, stated_m2 = values.get("flats_area_m2"), values.get("premises_area_m2")
    if stated_m2 is not None and stated_m2 >= _LEAST_RATIO * (flats_m2 or 0):
        return _with_stated_premises(values, stated_m2, flats_to_heated)
    if flats_m2 is not None:
        return _with_summed_premises(values, flats_m2, flats_to_heated)
    if "area_m2" in values:
        return HeatedArea(values["area_m2"], "heated", "area_m2")
    return _from_total(values["total_area_m2"]) if "total_area_m2" in values else None


def _with_stated_premises(
    values: dict[str, float], premises_m2: float, flats_to_heated: float
) -> HeatedArea:
    flats_m2 = values.get("flats_area_m2") or premises_m2
    area = _heated_area(values, flats_m2, premises_m2, flats_to_heated)
    if area.basis == "flats":
        return area._replace(column="premises_area_m2", premises_m2=premises_m2)
    return area if area.doubt else area._replace(premises_m2=premises_m2)


def _with_summed_premises(
    values: dict[str, float], flats_m2: float, flats_to_heated: float
) -> HeatedArea:
    premises_m2 = flats_m2 + max(values.get("non_residential_area_m2", 0.0), 0.0)
    area = _heated_area(values, flats_m2, premises_m2, flats_to_heated)
    ratio = area.area_m2 / premises_m2
    are_living_rooms = ratio > _LIVING_ROOMS_RATIO or (
        ratio > _greatest_ratio(flats_to_heated) and _has_small_flats(values)
    )
    is_in_doubt = area.doubt or ratio < _LEAST_RATIO or are_living_rooms
    if is_in_doubt and area.basis != "flats":
        return area
    return area._replace(premises_m2=round(premises_m2, 2))


def _least_ratio(flats_to_heated: float, floors: float) -> float:
    """Return the smallest credible ratio of the heated area to the premises."""
    common_share = flats_to_heated - 1
    return 1 + common_share * (_WALK_UP_SHARE if floors <= _WALK_UP_FLOORS else 1)


def _greatest_ratio(flats_to_heated: float) -> float:
    return flats_to_heated + _SPACIOUS_MARGIN


def _has_small_flats(values: dict[str, float]) -> bool:
    """Tell whether the flats' area is so small that it may be that of their living rooms alone."""
    return values["flats_area_m2"] < _LIVING_ROOMS_PER_FLAT_M2 * values.get("flats", 0)


def _heated_area(
    values: dict[str, float], flats_m2: float, premises_m2: float, flats_to_heated: float
) -> HeatedArea:
    if "area_m2" in values:
        doubt = None
        if values["area_m2"] < _LEAST_RATIO * flats_m2:
            doubt = Message("the flats ({flats:g} m²) are larger than the house", flats=flats_m2)
        return HeatedArea(values["area_m2"], "heated", "area_m2", doubt)
    if "total_area_m2" not in values:
        return _from_premises(premises_m2, flats_to_heated)
    total_m2 = values["total_area_m2"]
    if total_m2 < _LEAST_RATIO * flats_m2 or total_m2 > _GREATEST_RATIO * premises_m2:
        return _likelier_area(values, flats_m2, premises_m2, flats_to_heated)
    # Some registers count basement shops among the premises, but not in the total.
    premises_m2 = min(premises_m2, max(total_m2, flats_m2))
    total_ratio = total_m2 / premises_m2
    # A column of premises says what it holds, but "flats" may be their living rooms alone.
    may_be_living_rooms = "flats_area_m2" in values and (
        total_ratio > _LIVING_ROOMS_RATIO or _has_small_flats(values)
    )
    if may_be_living_rooms and total_ratio >= flats_to_heated:
        return _from_total(total_m2)
    heated_ratio = _heated_ratio(total_ratio, values.get("floors", math.inf), flats_to_heated)
    if heated_ratio == total_ratio:
        return _from_total(total_m2)
    return _from_premises(premises_m2, heated_ratio)


def _heated_ratio(total_ratio: float, floors: float, flats_to_heated: float) -> float:
    """Return the heated area over the premises, given the total area over the premises.

    A total that is just the premises leaves out the stairs. A far larger one has a basement.

    >>> [round(_heated_ratio(ratio, 5, 1.15), 2) for ratio in (1.0, 1.05, 1.2, 1.3, 1.4)]
    [1.15, 1.09, 1.2, 1.15, 1.17]
    """
    least, greatest = _least_ratio(flats_to_heated, floors), _greatest_ratio(flats_to_heated)
    if total_ratio <= greatest:
        with_stairs = flats_to_heated - _PASSING_SLOPE * max(total_ratio - 1, 0)
        return max(total_ratio, least, with_stairs)
    without_basement = min(max(total_ratio / (1 + 1 / floors), least), greatest)
    return max(without_basement, greatest - _PASSING_SLOPE * (total_ratio - greatest))


def _from_total(total_m2: float, doubt: str | None = None) -> HeatedArea:
    return HeatedArea(total_m2, "total", "total_area_m2", doubt)


def _from_premises(premises_m2: float, ratio: float, doubt: str | None = None) -> HeatedArea:
    return HeatedArea(round(premises_m2 * ratio, 2), "flats", "flats_area_m2", doubt)


def _likelier_area(
    values: dict[str, float], flats_m2: float, premises_m2: float, flats_to_heated: float
) -> HeatedArea:
    """Of two areas that contradict each other, take the one that fits the flats or the floors."""
    total_m2 = values["total_area_m2"]
    areas = {"flats": flats_m2, "total": total_m2}
    if flats_m2 > total_m2:
        clash = Message(
            "the flats ({flats:g} m²) are larger than the house ({total:g} m²)", **areas
        )
    else:
        clash = Message(
            "the flats ({flats:g} m²) are under a third of the house ({total:g} m²)", **areas
        )
    if "flats" in values:
        low_m2, high_m2 = (values["flats"] * flat_m2 for flat_m2 in _USUAL_FLAT_M2)
    else:
        low_m2, high_m2 = (values.get("floors", 0) * floor_m2 for floor_m2 in _USUAL_FLOOR_M2)
    if low_m2 <= flats_m2 <= high_m2 and not low_m2 <= total_m2 <= high_m2:
        doubt = joined([clash, Message("the flats' area is used")], "; ")
        return _from_premises(premises_m2, flats_to_heated, doubt)
    return _from_total(total_m2, joined([clash, Message("the total is used")], "; "))


def area_notes(headings: dict[str, str], flats_to_heated: float) -> list[str]:
    """Say in sentences what `heated_area` does with a file's columns.

    `headings` maps our name of each column to the file's heading.
    """
    notes: list[str] = []
    if heated := headings.get("area_m2"):
        notes.append(Message('The heated area is column "{column}", as it stands.', column=heated))
    total, premises = headings.get("total_area_m2"), _premises_columns(headings)
    if total and premises:
        rule = Message(
            'the total area "{column}", kept between {least:g} and {most:g} times the premises '
            "({premises}), because a total may leave out the stairs or count the basement. The "
            "total stands where the flats' area is blank, or seems to be that of the living rooms "
            "alone.",
            column=total,
            least=round(_least_ratio(flats_to_heated, _WALK_UP_FLOORS), 2),
            most=_greatest_ratio(flats_to_heated),
            premises=premises,
        )
    elif total:
        rule = Message('taken to equal the total area, column "{column}".', column=total)
    elif premises:
        rule = Message(
            "{factor:g} times {premises}, which adds stairs and halls. That column must hold "
            "whole flats, not their living rooms alone.",
            factor=flats_to_heated,
            premises=premises,
        )
    else:
        return notes
    if heated:
        return [*notes, Message("Where that is blank, the heated area is {rule}", rule=rule)]
    return [Message("The heated area is {rule}", rule=rule)]


def _premises_columns(headings: dict[str, str]) -> str | None:
    """Name the file's columns that give the premises, or return None if it has none."""
    flats, shops = headings.get("flats_area_m2"), headings.get("non_residential_area_m2")
    summed = Message('"{column}"', column=flats) if flats else None
    if flats and shops:
        summed = Message('"{flats}" plus "{shops}"', flats=flats, shops=shops)
    stated = headings.get("premises_area_m2")
    if stated and summed:
        return Message('"{column}", or else {others}', column=stated, others=summed)
    return Message('"{column}"', column=stated) if stated else summed
