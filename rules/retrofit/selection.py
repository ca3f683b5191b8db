"""Sets of measures. A set is an integer with one bit for each entry of the catalogue."""

from collections.abc import Iterable
from functools import cache, reduce
from operator import or_
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from rules.retrofit.measures import MEASURES

Selection: TypeAlias = NDArray[np.int64]

BIT = {measure.name: 1 << position for position, measure in enumerate(MEASURES)}


def bits_of(names: Iterable[str]) -> int:
    return sum(BIT[name] for name in set(names))


@cache
def names_in(bits: int) -> tuple[str, ...]:
    """In the order of works.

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
REQUIRES = {measure.name: bits_of(measure.requires) for measure in MEASURES}
# Those that bring with them what a measure needs.
_STAND_INS = {one.name: bits_of(one.or_requires) for one in MEASURES}
_NEEDED_BY = {
    name: bits_of(other.name for other in MEASURES if name in other.requires + other.or_requires)
    for name in BIT
}
_REPLACES = {BIT[one.name]: bits_of(one.replaces) for one in MEASURES if one.replaces}
# Exclusion goes both ways, whichever measure states it.
_CLASHES = {
    measure.name: bits_of(measure.excludes)
    | bits_of(other.name for other in MEASURES if measure.name in other.excludes)
    for measure in MEASURES
}


def with_measure(chosen: Selection, name: str, applicable: Selection) -> Selection:
    """Add a measure and its prerequisites, in place of whatever they clash with.

    The set stays as it is where the measure is not applicable, or would push out a safety fix.
    """
    clashes, orphans = _pushed_out_by(name)
    possible, kept = applicable & BIT[name] != 0, chosen
    if clashes:
        possible = possible & (chosen & clashes & SAFETY == 0)
        kept = np.where(chosen & clashes, chosen & ~(clashes | orphans), chosen)
    added = np.where(possible, kept | BIT[name] | REQUIRES[name] & applicable, chosen)
    if _STAND_INS[name]:
        return np.where(chosen & _STAND_INS[name], chosen | BIT[name] & applicable, added)
    for other, stand_ins in _STAND_INS.items():
        if stand_ins & clashes:  # With its stand-in gone, it needs its own prerequisites again.
            added = np.where(
                possible & (added & BIT[other] != 0), added | REQUIRES[other] & applicable, added
            )
    return without_replaced(added)


def without_replaced(chosen: Selection) -> Selection:
    """Leave out each measure whose job another one in the set does."""
    for bit, replaced in _REPLACES.items():
        chosen = np.where(chosen & bit, chosen & ~replaced, chosen)
    return chosen


@cache
def _pushed_out_by(name: str) -> tuple[int, int]:
    """What it clashes with, its prerequisites included; and what needed those, and not this."""
    clashes = reduce(or_, (_CLASHES[one] for one in names_in(BIT[name] | REQUIRES[name])))
    return clashes, reduce(or_, (_NEEDED_BY[one] for one in names_in(clashes)), 0) & ~_NEEDED_BY[
        name
    ]


def with_clashes(chosen: Selection) -> Selection:
    """A set, and all that it rules out."""
    clashes = [np.where(chosen & bit, _CLASHES[name], 0) for name, bit in BIT.items()]
    replaced = [np.where(chosen & bit, bits, 0) for bit, bits in _REPLACES.items()]
    return chosen | np.bitwise_or.reduce(clashes + replaced)


def without_measure(chosen: Selection, name: str, applicable: Selection) -> Selection:
    """Take out a measure and those that need it. Safety fixes stay.

    What the measure had replaced comes back, if any of the rest require it.
    """
    removable = (chosen & BIT[name] & ~SAFETY) != 0
    left = chosen & ~(BIT[name] | _NEEDED_BY[name])
    for replaced in names_in(_REPLACES.get(BIT[name], 0)):
        left = np.where(left & _NEEDED_BY[replaced], left | BIT[replaced] & applicable, left)
    return np.where(removable, left, chosen)
