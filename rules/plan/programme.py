"""The retrofit programme: who is funded and when, and the evidence that defends the decision."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from rules.plan.comparisons import (
    BudgetPoint,
    RuleOfThumb,
    other_budgets,
    payback_first,
    worst_first,
)
from rules.plan.solver import Plan, best_plan, cheapest_plan
from rules.plan.sums import Sums, Work, funded_buildings, sums_of, works_of
from rules.plan.terms import Decision, Terms, decision_of
from rules.settings import Money
from rules.stock.records import StockRecords
from rules.stock.totals import percent_of

# The reason why no more is funded. The first three are the causes of an empty programme.
Stop = Literal["no_packages", "no_gain", "too_dear", "target", "all_done", "cap", "budget"]


@dataclass(frozen=True)
class BudgetYear:
    """One year of a programme. `number` counts from 1, and `budget` is None if it is unlimited."""

    number: int
    budget: float | None
    sums: Sums


@dataclass(frozen=True)
class Programme:
    """The buildings that are funded, their sums, and the comparisons that justify the choice."""

    terms: Terms
    funded: pd.DataFrame
    total: Sums
    years: list[BudgetYear]
    by_package: dict[str, Sums]
    works: list[Work]
    # The saving as a share of the whole stock's heat.
    saving_percent: float
    # Funded buildings whose package has a negative net present value.
    unprofitable: int
    # Buildings that need safety fixes, and those of them that get no money.
    unsafe: int
    unsafe_unfunded: int
    # In the objective's unit.
    value: float
    target: float | None
    # No programme under the same terms has more value or, for a target, costs less.
    bound: float
    gap_percent: float
    payback_first: RuleOfThumb
    # Worst first, with each building's package of most value; and with its recommended one.
    usual: RuleOfThumb
    usual_recommended: RuleOfThumb
    other_budgets: list[BudgetPoint]
    stop: Stop
    # The least cost of any package that would add to the objective.
    cheapest_cost: float | None

    @property
    def unspent(self) -> float | None:
        """The money that is left over all the years; None if a budget is unlimited."""
        budget = self.terms.total_budget
        return None if budget is None else budget - self.total.cost


def draw_up(records: StockRecords, terms: Terms, money: Money) -> Programme:
    """Choose the best programme on these terms. Raise PlanError where they cannot be met."""
    decision = decision_of(records, terms, money)
    plan = _solve(decision)
    funded = funded_buildings(records, plan)
    total = sums_of(funded)
    useful = decision.eligible[decision.options.building] & (decision.options.value > 0)
    return Programme(
        terms=terms,
        funded=funded,
        total=total,
        years=[
            BudgetYear(
                year,
                budget if math.isfinite(budget) else None,
                sums_of(funded[funded["year"] == year]),
            )
            for year, budget in enumerate(terms.budgets, start=1)
        ],
        by_package={
            name: sums_of(funded[funded["package"] == name])
            for name in funded["package"].value_counts().index
        },
        works=works_of(records, plan),
        saving_percent=percent_of(total.saving_kwh, records.totals.heat_kwh),
        unprofitable=int((funded["npv"] < 0).sum()),
        unsafe=int(decision.unsafe.sum()),
        unsafe_unfunded=int(np.delete(decision.unsafe, funded["building"].to_numpy()).sum()),
        value=plan.value,
        target=decision.target,
        bound=plan.bound,
        gap_percent=100 * plan.gap,
        payback_first=payback_first(records, decision, plan),
        usual=worst_first(records, decision, plan),
        usual_recommended=worst_first(records, decision, plan, recommended_only=True),
        other_budgets=other_budgets(decision, plan),
        stop=_stop(decision, plan) if len(funded) else _why_empty(decision),
        cheapest_cost=float(decision.options.cost[useful].min()) if useful.any() else None,
    )


def _solve(decision: Decision) -> Plan:
    if decision.target is None:
        return best_plan(decision.options, decision.limits, decision.building_count)
    return cheapest_plan(
        decision.options, decision.target, decision.limits, decision.building_count
    )


def _why_empty(decision: Decision) -> Stop:
    offered = decision.eligible[decision.options.building]
    if not offered.any():
        return "no_packages"
    return "too_dear" if (decision.options.value[offered] > 0).any() else "no_gain"


def _stop(decision: Decision, plan: Plan) -> Stop:
    """Return the reason why a programme that is not empty funds no more."""
    if decision.target is not None:
        return "target"
    options, limits = decision.options, decision.limits
    best, got = np.zeros((2, decision.building_count))
    np.maximum.at(best, options.building, options.value)
    got[options.building[plan.option]] = np.maximum(options.value[plan.option], 0)
    if (got >= best)[decision.eligible].all():
        return "all_done"
    paid_years = np.count_nonzero(limits.budgets)
    cap = limits.max_buildings_per_year
    return "cap" if cap is not None and len(plan.option) >= cap * paid_years else "budget"
