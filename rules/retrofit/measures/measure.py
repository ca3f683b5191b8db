"""What a measure is: a change to the model, with a condition and a bill of quantities."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from physics.arrays import Array, Index, Mask
from physics.blocks import Blocks
from rules.cohort import Cohort
from rules.settings import Settings

# Applies a measure. It takes a batch of runs, each run's building, and which runs to change.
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
    """An entry of the catalogue: how to work out a measure, and how it goes with the others."""

    name: str
    scope: Callable[[Cohort, Settings], Scope]
    unit: str
    # Prerequisites. Each is needed only in a building that does not have it yet.
    requires: tuple[str, ...] = ()
    # Any one of these can serve in place of all the prerequisites.
    or_requires: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()
    # The measure does the job of these too, and so counts as them where they are a prerequisite.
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
    """Return the price of a quantity of a measure, with design and supervision, in whole units."""
    cost, money = settings.costs[name], settings.money
    each = cost.unit + cost.per_cm * thickness_cm + np.where(with_repairs, cost.repair, 0.0)
    return np.round((cost.fixed + quantity * each) * money.cost_factor * (1 + money.design_share))
