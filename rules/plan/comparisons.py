"""What a programme is compared with: the usual ways of choosing, and other budgets."""

import math
from dataclasses import dataclass, replace

import numpy as np

from physics.arrays import Array, Index, Mask
from rules.plan.solver import Options, Plan, budget_curve, payback_first_plan, worst_first_plan
from rules.plan.terms import Decision
from rules.retrofit.money import simple_payback_years
from rules.stock.records import StockRecords

BUDGET_FACTORS = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)


@dataclass(frozen=True)
class RuleOfThumb:
    """What a simple way of choosing achieves. `value` is in the unit of the objective."""

    buildings: int
    cost: float
    value: float
    # How much more value the programme has or, for a target, how much less it costs. None where
    # the rule of thumb has no value to compare with, or misses the target.
    gain_percent: float | None


@dataclass(frozen=True)
class BudgetPoint:
    """What the best programme achieves with `factor` times each year's budget."""

    factor: float
    # Over all the years.
    budget: float
    value: float
    change_percent: float | None


def worst_first(
    records: StockRecords, decision: Decision, plan: Plan, *, recommended_only: bool = False
) -> RuleOfThumb:
    """Fund buildings in falling kWh/m², under the same limits, until any target is met."""
    options, obliged = decision.options, _obliged(decision)
    if recommended_only:
        kept = records.packages["recommended"].to_numpy() | obliged[options.building]
        options = Options(options.building[kept], options.cost[kept], options.value[kept])
    heat_kwh_m2 = records.buildings["heat_kwh_m2"].to_numpy()
    taken = worst_first_plan(options, decision.limits, heat_kwh_m2).option
    if decision.target is not None:
        owner = options.building[taken]
        # The buildings that must be funded come first, and then the others from the worst down.
        taken = taken[np.lexsort((owner, -heat_kwh_m2[owner], ~obliged[owner]))]
        needed = _count_reaching(options.value[taken], decision.target, int(obliged[owner].sum()))
        taken = taken[:needed]
    return _compared(options, taken, decision, plan)


def payback_first(records: StockRecords, decision: Decision, plan: Plan) -> RuleOfThumb:
    """Fund packages in rising payback of their full price, under the same limits."""
    options, saving = decision.options, records.packages["yearly_saving"].to_numpy(dtype=float)
    payback_years = simple_payback_years(options.cost, saving)
    terms = decision.limits, decision.building_count, payback_years, decision.target
    return _compared(options, payback_first_plan(options, *terms).option, decision, plan)


def _compared(options: Options, taken: Index, decision: Decision, plan: Plan) -> RuleOfThumb:
    cost, value = math.fsum(options.cost[taken]), math.fsum(options.value[taken])
    if decision.target is None:
        gain_percent = _change_percent(plan.value, value)
    else:
        gain_percent = 100 * (1 - plan.cost / cost) if value >= decision.target and cost else None
    return RuleOfThumb(len(taken), cost, value, gain_percent)


def other_budgets(decision: Decision, plan: Plan) -> list[BudgetPoint]:
    """Plan again with multiples of each year's budget or, for a target, of each year's spending.

    A budget that cannot pay for the buildings that must be funded is left out.
    """
    if not len(plan.option):
        return []
    limits = decision.limits
    if decision.target is not None:
        spent = np.bincount(plan.year, decision.options.cost[plan.option], len(limits.budgets))
        limits = replace(limits, budgets=spent.tolist())
    factors = [factor for factor in BUDGET_FACTORS if factor != 1]
    found = budget_curve(decision.options, limits, decision.building_count, factors).tolist()
    values = dict(zip(factors, found, strict=True)) | {1.0: plan.value}
    return [
        BudgetPoint(factor, factor * sum(limits.budgets), value, _change_percent(value, plan.value))
        for factor, value in sorted(values.items())
        if not math.isnan(value)
    ]


def _obliged(decision: Decision) -> Mask:
    """Tell which buildings must be funded, or come first for their safety."""
    masks = [mask for mask in (decision.limits.must, decision.limits.first) if mask is not None]
    return np.any([np.zeros(decision.building_count, dtype=bool), *masks], axis=0)


def _count_reaching(values: Array, target: float, at_least: int) -> int:
    """Return how many of the first values reach the target, but no fewer than `at_least`."""
    counts = np.flatnonzero(np.cumsum(values) >= target) + 1
    return int(counts[counts >= at_least].min(initial=len(values)))


def _change_percent(value: float, base: float) -> float | None:
    return 100 * (value / base - 1) if base > 0 else None
