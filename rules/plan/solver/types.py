"""What goes into a plan and what comes out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from physics.arrays import Array, Index, Mask


@dataclass(frozen=True)
class Options:
    """A row for each candidate package. `value` is the objective, and may be negative."""

    building: Index
    cost: Array
    value: Array


@dataclass(frozen=True)
class Constraints:
    """A budget for each year, and masks of the buildings that must, or may not, be funded."""

    budgets: Sequence[float]
    must: Mask | None = None
    barred: Mask | None = None
    # Safety first: as many of these as possible are funded, as early as possible.
    first: Mask | None = None
    max_buildings_per_year: int | None = None


@dataclass(frozen=True)
class Plan:
    """A row for each funded building, by year and then by falling value for money."""

    option: Index
    year: Index
    value: float
    cost: float
    # No plan under the same limits has more value or, for the cheapest plan, less cost.
    bound: float
    # The distance to the bound, as a share of the larger of the two.
    gap: float


@dataclass(frozen=True)
class HullSteps:
    """What each move to a building's next dearer `option` adds, in falling value for money."""

    building: Index
    option: Index
    cost: Array
    value: Array


# Why no plan exists. All but the last are about the buildings that must be funded.
Obstacle = Literal[
    "barred",
    "no_package",
    "over_any_year",
    "over_all_years",
    "over_cap",
    "no_arrangement",
    "out_of_reach",
]


class PlanError(ValueError):
    """No plan meets the limits. The caller words it from the cause, buildings and figures."""

    def __init__(self, cause: Obstacle, buildings: Index | None = None, **figures: float) -> None:
        super().__init__(cause)
        self.cause, self.figures = cause, figures
        self.buildings: Index = np.empty(0, np.intp) if buildings is None else buildings


class UnfundableError(PlanError):
    """The budgets are too small for the buildings that must be funded."""
