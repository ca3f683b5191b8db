"""The cost curve of saved heat: the cheapest kilowatt-hours first."""

from dataclasses import dataclass

import numpy as np

from physics.arrays import Array
from rules.plan.solver import Options, hull_steps
from rules.retrofit.money import discount_factors, price_index
from rules.settings import Money
from rules.stock.records import StockRecords
from rules.stock.totals import percent_of

MOST_STEPS = 200


@dataclass(frozen=True)
class CostCurve:
    """For each step: the yearly saving reached, and the levelised cost of a kWh in that step."""

    saved_kwh: Array
    cost_per_kwh: Array
    # The constant price that is worth as much as the growing tariff. Cheaper heat pays.
    level_tariff_kwh: float
    paying_kwh: float
    paying_percent: float
    possible_kwh: float
    possible_percent: float


def cost_curve(records: StockRecords, money: Money) -> CostCurve:
    """Line up the packages of the residential buildings by the cost of their saved heat.

    A building counts once: a dearer package adds only what it saves beyond a cheaper one.
    """
    packages = records.packages
    residential = ~records.buildings["non_residential"].to_numpy()[packages["building"].to_numpy()]
    saving = packages[residential & (packages["saving_kwh"] > 0) & packages["cost_per_kwh"].notna()]
    saving_kwh = saving["saving_kwh"].to_numpy()
    yearly_cost = np.maximum(saving["cost_per_kwh"].to_numpy(), 0) * saving_kwh
    steps = hull_steps(Options(saving["building"].to_numpy(), yearly_cost, saving_kwh))
    level_tariff_kwh = _level_tariff_kwh(money)
    paying_kwh = float(steps.value[steps.cost <= level_tariff_kwh * steps.value].sum())
    possible_kwh = float(steps.value.sum())
    return CostCurve(
        *_thinned(np.cumsum(steps.value), steps.cost / steps.value),
        level_tariff_kwh=level_tariff_kwh,
        paying_kwh=paying_kwh,
        paying_percent=percent_of(paying_kwh, records.totals.heat_kwh),
        possible_kwh=possible_kwh,
        possible_percent=percent_of(possible_kwh, records.totals.heat_kwh),
    )


def _level_tariff_kwh(money: Money) -> float:
    """Return the levelised tariff: the mean of the growing tariff, weighted by discounting."""
    weights = discount_factors(money)[1:]
    return money.heat_price_kwh * float(np.average(price_index(money)[1:], weights=weights))


def _thinned(saved_kwh: Array, cost_per_kwh: Array) -> tuple[Array, Array]:
    """Keep at most MOST_STEPS steps, evenly spread over the saving."""
    if len(saved_kwh) <= MOST_STEPS:
        return saved_kwh, cost_per_kwh
    marks_kwh = np.linspace(0, saved_kwh[-1], MOST_STEPS + 1)[1:]
    kept = np.unique(np.searchsorted(saved_kwh, marks_kwh))
    return saved_kwh[kept], cost_per_kwh[kept]
