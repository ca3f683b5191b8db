"""What the council asks of a programme, and the same in the solver's terms."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from physics.arrays import Mask
from rules.plan.solver import Constraints, Options
from rules.settings import Money
from rules.stock.records import StockRecords

OBJECTIVE_COLUMNS = {"energy": "saving_kwh", "co2": "co2_t", "npv": "programme_npv"}


@dataclass(frozen=True)
class Target:
    """A yearly saving to reach: in kWh or tonnes of CO₂, as the objective is, or in percent."""

    amount: float
    is_percent: bool = False


@dataclass(frozen=True)
class Terms:
    """The budgets, the objective and the conditions of a programme."""

    # One for each year. With a target they may be infinite.
    budgets: tuple[float, ...]
    objective: str = "energy"
    target: Target | None = None
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    max_buildings_per_year: int | None = None
    safety_first: bool = False

    @property
    def total_budget(self) -> float | None:
        """The sum of all the years' budgets; None if one is unlimited."""
        return sum(self.budgets) if all(map(math.isfinite, self.budgets)) else None


@dataclass(frozen=True)
class Decision:
    """The choice that the solver is to make. Its options are the rows of the stock's packages."""

    options: Options
    limits: Constraints
    building_count: int
    # The buildings that may get money, and those of them that need safety fixes.
    eligible: Mask
    unsafe: Mask
    target: float | None


def decision_of(records: StockRecords, terms: Terms, money: Money) -> Decision:
    """Translate the terms into the solver's options and constraints."""
    buildings, packages = records.buildings, records.packages
    must, excluded = _named(buildings, terms.include), _named(buildings, terms.exclude)
    barred = (
        excluded
        | buildings["condemned"].to_numpy()
        | (buildings["non_residential"].to_numpy() & ~must)
    )
    owner = packages["building"].to_numpy()
    unsafe = np.isin(np.arange(len(buildings)), owner[packages["package"] == "safety"]) & ~barred
    value = packages[OBJECTIVE_COLUMNS[terms.objective]].to_numpy(dtype=float)
    first = unsafe if terms.safety_first else None
    return Decision(
        options=Options(owner, packages["cost"].to_numpy(dtype=float), value),
        limits=Constraints(terms.budgets, must, barred, first, terms.max_buildings_per_year),
        building_count=len(buildings),
        eligible=~barred,
        unsafe=unsafe,
        target=_target_value(terms, records.totals.heat_kwh, money),
    )


def _named(buildings: pd.DataFrame, ids: tuple[str, ...]) -> Mask:
    return buildings["building_id"].isin(ids).to_numpy()


def _target_value(terms: Terms, heat_kwh: float, money: Money) -> float | None:
    if terms.target is None:
        return None
    if not terms.target.is_percent:
        return terms.target.amount
    today = heat_kwh * money.heat_co2_kg_kwh / 1000 if terms.objective == "co2" else heat_kwh
    return today * terms.target.amount / 100
