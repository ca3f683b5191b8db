"""The funded buildings, and their sums by year, by package and by kind of work."""

import math
from dataclasses import dataclass

import pandas as pd

from rules.plan.solver import Plan
from rules.stock.records import StockRecords
from rules.stock.saving_range import SavingRange

PLAN_COLUMNS = (
    *("building_id", "year", "package", "cost", "saving_kwh", "npv", "co2_t"),
    *("saving_p10_kwh", "saving_p90_kwh", "payback_years", "measures", "address"),
    *("area_m2", "heat_kwh_m2", "energy_class", "energy_class_after", "calibrated"),
    "owners_npv",
)
_OF_THE_BUILDING = [
    *("building_id", "address", "latitude", "longitude", "area_m2", "flats"),
    *("heat_kwh", "heat_kwh_m2", "energy_class", "calibrated"),
]


@dataclass(frozen=True)
class Sums:
    """The totals of some funded buildings. Savings are those of one year."""

    buildings: int
    calibrated: int
    flats: int
    area_m2: float
    heat_kwh: float
    cost: float
    saving_kwh: float
    saving_p10_kwh: float
    saving_p90_kwh: float
    # The programme pays the full price. A grant only moves money, to the owners' gain.
    npv: float
    owners_npv: float
    co2_t: float
    yearly_saving: float

    @property
    def payback_years(self) -> float | None:
        """The simple payback of the full cost, which the budget pays; None with no saving."""
        return self.cost / self.yearly_saving if self.yearly_saving > 0 else None


@dataclass(frozen=True)
class Work:
    """One measure: the number of funded buildings that get it, and its cost in all of them."""

    measure: str
    buildings: int
    cost: float


def funded_buildings(records: StockRecords, plan: Plan) -> pd.DataFrame:
    """Return a row for each funded building, in the plan's order.

    `year` counts from 1, and `building` is the position in the stock.
    """
    chosen = records.packages.take(plan.option).reset_index(drop=True)
    owners = records.buildings[_OF_THE_BUILDING].take(chosen["building"].to_numpy())
    chosen = chosen.rename(
        columns={"energy_class": "energy_class_after", "npv": "owners_npv", "programme_npv": "npv"}
    )
    return chosen.join(owners.reset_index(drop=True)).assign(year=plan.year + 1)


def sums_of(funded: pd.DataFrame) -> Sums:
    """Add up some rows of the funded buildings."""
    counts = {"buildings": len(funded)} | {
        name: round(float(funded[name].sum())) for name in ("calibrated", "flats")
    }
    low_kwh, high_kwh = SavingRange().add(funded).deciles_kwh
    amounts = {
        name: math.fsum(funded[name]) for name in Sums.__dataclass_fields__ if name not in counts
    } | {"saving_p10_kwh": low_kwh, "saving_p90_kwh": high_kwh}
    return Sums(counts["buildings"], counts["calibrated"], counts["flats"], **amounts)


def works_of(records: StockRecords, plan: Plan) -> list[Work]:
    """Return the programme's measures with their totals, in the order of works."""
    taken = records.works[records.works["option"].isin(plan.option)]
    return [
        Work(str(measure), len(rows), float(rows["cost"].sum()))
        for measure, rows in taken.groupby("measure", observed=True)
    ]
