"""Refusing options and limits that make no sense. These are a caller's faults, not a user's."""

import numpy as np

from physics.arrays import Mask
from rules.plan.solver.types import Constraints, Options


def checked_options(options: Options, building_count: int | None = None) -> Options:
    """Return the options as plain arrays. Raise ValueError if they make no sense."""
    building = np.asarray(options.building, dtype=np.intp)
    cost, value = np.asarray(options.cost, dtype=float), np.asarray(options.value, dtype=float)
    if building.ndim != 1 or not building.shape == cost.shape == value.shape:
        raise ValueError("each option needs one building, one cost and one value")
    if (building < 0).any() or (building_count is not None and (building >= building_count).any()):
        raise ValueError("an option belongs to a building that is not in the stock")
    if not (np.isfinite(cost) & np.isfinite(value) & (cost >= 0)).all():
        raise ValueError("an option needs a finite value, and a finite cost of 0 or more")
    return Options(building, cost, value)


def check_limits(limits: Constraints) -> None:
    """Raise ValueError if the budgets or the cap make no sense."""
    if len(limits.budgets) == 0:
        raise ValueError("a plan needs a budget for at least one year")
    for year, budget in enumerate(limits.budgets, start=1):
        if not budget >= 0:
            raise ValueError(f"the budget of year {year} is {budget:g}; it must be 0 or more")
    cap = limits.max_buildings_per_year
    if cap is not None and cap < 0:
        raise ValueError(f"the cap on buildings a year is {cap}; it must be 0 or more")


def checked_mask(name: str, mask: Mask | None, building_count: int) -> Mask:
    """Return a mask over all the buildings. None gives one that marks no building."""
    if mask is None:
        return np.zeros(building_count, dtype=bool)
    mask = np.asarray(mask)
    if mask.shape != (building_count,) or (mask.size and mask.dtype != bool):
        raise ValueError(f"`{name}` must be true or false for each of {building_count} buildings")
    return mask.astype(bool)
