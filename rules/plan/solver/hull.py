"""The steps of a cost curve."""

import numpy as np

from rules.plan.solver.checks import checked_options
from rules.plan.solver.problem import in_slots, option_table, value_for_money
from rules.plan.solver.types import HullSteps, Options


def hull_steps(options: Options) -> HullSteps:
    """Return the steps along each building's upper convex hull, in falling value for money.

    A building's steps lead from doing nothing to its option of most value, and stay in their order.

    >>> steps = hull_steps(Options(np.zeros(3, int), np.array([1.0, 2, 3]), np.array([4.0, 5, 8])))
    >>> steps.option.tolist(), steps.cost.tolist(), steps.value.tolist()
    ([0, 2], [1.0, 2.0], [4.0, 4.0])
    """
    options = checked_options(options)
    table = option_table(options, options.value > 0, options.building.max(initial=-1) + 1)
    cost, value = in_slots(options.cost, table), in_slots(options.value, table)
    building = np.arange(table.shape[1])
    slot, last_rate = np.zeros_like(building), np.full(len(building), np.inf)
    steps = []
    for _ in range(len(table) - 1):
        more_cost = cost[:, building] - cost[slot, building]
        more_value = value[:, building] - value[slot, building]
        rates = np.where(
            (more_value > 0) & (more_cost >= 0), value_for_money(more_value, more_cost), 0
        )
        going = np.flatnonzero(rates.any(axis=0))
        building, slot = building[going], rates[:, going].argmax(axis=0)
        # Rounding must not put a step before the one that it builds on.
        last_rate = np.minimum(last_rate[going], rates[slot, going])
        steps.append(
            (last_rate, table[slot, building], more_cost[slot, going], more_value[slot, going])
        )
    rate, option, step_cost, step_value = map(np.concatenate, zip(*steps, strict=True))
    order = np.argsort(-rate, kind="stable")
    return HullSteps(
        options.building[option[order]], option[order], step_cost[order], step_value[order]
    )
