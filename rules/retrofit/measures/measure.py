"""What a measure is: a change to the model, with a condition and a bill of quantities."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from physics.arrays import Array, Index, Mask
from physics.blocks import Blocks
from rules.cohort import Cohort
from rules.settings import Settings

# Takes a batch of model runs, the building of the cohort that each run is, and the runs to change.
Change = Callable[[Blocks, Index, Mask], Blocks]


@dataclass(frozen=True)
class Scope:
    """One measure, worked out for each building of a cohort."""

    applies: Mask
    quantity: Array
    cost: Array
    change: Change
    # What to order, such as `thickness_mm`.
    specification: dict[str, Array] = field(default_factory=dict)
    # The part of the cost that is for repairs, and saves no energy.
    repairs: Array | float = 0.0


@dataclass(frozen=True)
class Measure:
    name: str
    scope: Callable[[Cohort, Settings], Scope]
    unit: str
    # Each is needed only in a building that does not have it yet.
    requires: tuple[str, ...] = ()
    # Any of these does in place of those.
    or_requires: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()
    # It does the job of these as well, for whatever requires them.
    replaces: tuple[str, ...] = ()
    # Recommended whether or not it pays.
    for_safety: bool = False
    in_deep_retrofit: Literal["always", "if_it_helps", "if_it_pays", "never"] = "always"
    # What it brings under control, so that the heat can follow the need.
    controls: Literal["supply", "radiators"] | None = None
    # The search also starts from bundles: controls, with all measures up to each of these ranks.
    bundle_rank: int | None = None
    # It lowers the need, which saves heat only as far as controls let the supply follow.
    lowers_need: bool = False
    # It works on risers or mains, which a house with heaters in each flat does not have.
    on_shared_pipes: bool = False
    # The uncertain figure that its quantity grows with: an element's area, or the building's size.
    grows_with: str = "aired_m2"


def price(
    settings: Settings,
    name: str,
    quantity: Array,
    thickness_cm: Array | float = 0.0,
    with_repairs: Mask | bool = True,
) -> Array:
    """With design and supervision."""
    cost, money = settings.costs[name], settings.money
    each = cost.unit + cost.per_cm * thickness_cm + cost.repair * with_repairs
    return np.round((cost.fixed + quantity * each) * money.cost_factor * (1 + money.design_share))
