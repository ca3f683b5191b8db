"""Sets of measures. A set is an integer with one bit for each entry of the catalogue.

So `|` is the union of two sets, `&` is what they share, and `a & ~b` is `a` without `b`. The bits
rise in the order of works.
"""

from collections.abc import Iterable
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from physics.arrays import Mask
from rules.retrofit.measures import MEASURES

Selection: TypeAlias = NDArray[np.int64]

BIT = {measure.name: 1 << position for position, measure in enumerate(MEASURES)}


def bits_of(names: Iterable[str]) -> int:
    """Return the set that holds the named measures."""
    return sum(BIT[name] for name in set(names))


@cache
def names_in(bits: int) -> tuple[str, ...]:
    """Return the names of the measures in a set, in the order of works.

    >>> names_in(bits_of(["walls", "trv"]))
    ('trv', 'walls')
    """
    return tuple(name for name, bit in BIT.items() if bits & bit)


SAFETY = bits_of(measure.name for measure in MEASURES if measure.for_safety)
DEEP_RETROFIT = bits_of(
    measure.name for measure in MEASURES if measure.in_deep_retrofit == "always"
)
CONTROLS = bits_of(measure.name for measure in MEASURES if measure.controls)
# Control of the supply can also raise it, in a block that was left too cold.
MAY_WARM = bits_of(measure.name for measure in MEASURES if measure.controls == "supply")
LOWERS_NEED = bits_of(measure.name for measure in MEASURES if measure.lowers_need)
ON_SHARED_PIPES = bits_of(measure.name for measure in MEASURES if measure.on_shared_pipes)
# By measure: its prerequisites.
REQUIRES = {measure.name: bits_of(measure.requires) for measure in MEASURES}
# By measure: those that can serve in place of all its prerequisites.
_ALTERNATIVES = {measure.name: bits_of(measure.or_requires) for measure in MEASURES}
# By measure: those that have it as a prerequisite, or as an alternative to theirs.
_NEEDED_BY = {
    name: bits_of(other.name for other in MEASURES if name in other.requires + other.or_requires)
    for name in BIT
}
_REPLACES = {measure.name: bits_of(measure.replaces) for measure in MEASURES if measure.replaces}
# Exclusion goes both ways, whichever measure states it.
_CLASHES = {
    measure.name: bits_of(measure.excludes)
    | bits_of(other.name for other in MEASURES if measure.name in other.excludes)
    for measure in MEASURES
}


def has_any(chosen: Selection, wanted: Selection | int) -> Mask:
    """Tell which sets hold at least one of the wanted measures."""
    return (chosen & wanted) != 0


def has_all(chosen: Selection, wanted: Selection | int) -> Mask:
    """Tell which sets hold every one of the wanted measures."""
    return (chosen & wanted) == wanted


def works_before(chosen: Selection, measure: Selection | int) -> Selection:
    """Return the part of each set that comes before one measure in the order of works.

    >>> chosen = np.array([bits_of(["trv", "roof", "walls", "balancing"])])
    >>> names_in(works_before(chosen, BIT["walls"]).item())
    ('trv', 'roof')
    """
    all_earlier_measures = measure - 1
    return chosen & all_earlier_measures


def union_of(sets: Selection) -> int:
    """Return the one set of all measures that occur anywhere in an array of sets."""
    return int(np.bitwise_or.reduce(sets, axis=None))


def with_measure(chosen: Selection, name: str, applicable: Selection) -> Selection:
    """Add a measure and its prerequisites to each set, and remove whatever clashes with them.

    A set stays as it is where the measure is not applicable, or would push out a safety fix.
    """
    clashes, dependants = _pushed_out_by(name)
    can_add, kept = has_any(applicable, BIT[name]), chosen
    if clashes:
        can_add = can_add & ~has_any(chosen, clashes & SAFETY)
        kept = np.where(has_any(chosen, clashes), chosen & ~(clashes | dependants), chosen)
    added = np.where(can_add, kept | BIT[name] | (REQUIRES[name] & applicable), chosen)
    if _ALTERNATIVES[name]:
        without_prerequisites = chosen | (BIT[name] & applicable)
        return np.where(has_any(chosen, _ALTERNATIVES[name]), without_prerequisites, added)
    for other, alternatives in _ALTERNATIVES.items():
        # A measure that has lost its alternative needs its own prerequisites again.
        if alternatives & clashes:
            needs_them = can_add & has_any(added, BIT[other])
            added = np.where(needs_them, added | (REQUIRES[other] & applicable), added)
    return without_replaced(added)


@cache
def _pushed_out_by(name: str) -> tuple[int, int]:
    """Return the two sets of measures that must go when this measure is added.

    The first set clashes with the measure, or with one of its prerequisites. The second set needs
    a measure of the first. A dependant that the new measure can serve as well is left out of it.
    """
    clashes = dependants = 0
    for added in names_in(BIT[name] | REQUIRES[name]):
        clashes |= _CLASHES[added]
    for removed in names_in(clashes):
        dependants |= _NEEDED_BY[removed]
    return clashes, dependants & ~_NEEDED_BY[name]


def without_replaced(chosen: Selection) -> Selection:
    """Remove from each set any measure whose job another measure in that set does."""
    for name, replaced in _REPLACES.items():
        chosen = np.where(chosen & BIT[name], chosen & ~replaced, chosen)
    return chosen


def with_clashes(chosen: Selection) -> Selection:
    """Return each set together with all the measures that it excludes or replaces."""
    ruled_out = [
        np.where(chosen & BIT[name], others, 0)
        for name, others in (*_CLASHES.items(), *_REPLACES.items())
    ]
    return chosen | np.bitwise_or.reduce(ruled_out)


def without_measure(chosen: Selection, name: str, applicable: Selection) -> Selection:
    """Remove a measure, and those that need it, from each set. Safety fixes stay.

    A measure that the removed one had replaced comes back, if any of the rest require it.
    """
    can_remove = has_any(chosen, BIT[name] & ~SAFETY)
    left = chosen & ~(BIT[name] | _NEEDED_BY[name])
    for replaced in names_in(_REPLACES.get(name, 0)):
        is_needed = has_any(left, _NEEDED_BY[replaced])
        left = np.where(is_needed, left | (BIT[replaced] & applicable), left)
    return np.where(can_remove, left, chosen)
