"""The little that a plan and a report on the stock need of each batch of results."""

import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rules.findings.basis import headings_of
from rules.retrofit.measures import MEASURES
from rules.stock.totals import StockTotals

_BUILDING_FIGURES = [
    *("building_id", "address", "latitude", "longitude", "year_built", "floors", "area_m2"),
    *("flats", "heat_kwh", "heat_kwh_m2", "calibrated", "condemned", "non_residential"),
    *("cost", "saving_kwh", "payback_years"),
]
_BUILDING_CODES = ("energy_class", "package", "area_basis", "climate", "climate_latin")
_PACKAGE_FIGURES = [
    *("cost", "saving_kwh", "saving_p10_kwh", "saving_p90_kwh", "npv", "co2_t"),
    *("yearly_saving", "payback_years", "cost_per_kwh", "recommended"),
    *("shared_error_share", "programme_npv"),
]
_PACKAGE_CODES = ("package", "measures", "energy_class")
_MEASURE_CODES = pd.CategoricalDtype([measure.name for measure in MEASURES])


@dataclass(frozen=True)
class StockRecords:
    """The columns and counts that are kept of a whole stock's results."""

    buildings: pd.DataFrame
    # `building` is a position in `buildings`.
    packages: pd.DataFrame
    # The cost of each measure; `option` is a position in `packages`.
    works: pd.DataFrame
    totals: StockTotals
    # Buildings, by heading and rule. A heading is a severity, or the things to check.
    findings: Counter[tuple[str, str]]
    # Rejected rows by cause and column, without captions and rows of totals.
    rejected: Counter[tuple[str, str]]
    # Warnings about the input, by cause.
    warnings: Counter[str]


class StockRecorder:
    """Gathers `StockRecords` from the result tables, one batch of buildings at a time."""

    def __init__(self) -> None:
        self._buildings: list[pd.DataFrame] = []
        self._packages: list[pd.DataFrame] = []
        self._works: list[pd.DataFrame] = []
        self._totals = StockTotals()
        self._findings: Counter[tuple[str, str]] = Counter()
        self._rejected: Counter[tuple[str, str]] = Counter()
        self._warnings: Counter[str] = Counter()

    def add(self, tables: Mapping[str, pd.DataFrame]) -> None:
        """Take in the tables of one batch, by their names."""
        results, packages = tables["results"], tables["packages"]
        # A client's package may lack the safety fixes, and then gets no public money.
        packages = packages[packages["has_safety_fixes"]]
        position = pd.Index(results["building_id"]).get_indexer(pd.Index(packages["building_id"]))
        self._works.append(
            _works(packages, tables["package_steps"], first_option=sum(map(len, self._packages)))
        )
        self._packages.append(
            _slim(packages, _PACKAGE_FIGURES, _PACKAGE_CODES).assign(
                building=position + self._totals.buildings
            )
        )
        self._buildings.append(_slim(results, _BUILDING_FIGURES, _BUILDING_CODES))
        self._totals.add(results)
        found = tables["findings"].assign(heading=headings_of)
        found = found.drop_duplicates(["building_id", "heading", "rule"])
        self._findings.update(zip(found["heading"], found["rule"], strict=True))
        rejected = faulty_rows(tables["rejected"])
        self._rejected.update(zip(rejected["cause"], rejected["column"], strict=True))
        self._warnings.update(tables["warnings"]["cause"])

    def records(self) -> StockRecords:
        """Return all the batches as one set of records."""
        buildings, packages, works = (
            pd.concat(parts, ignore_index=True)
            for parts in (self._buildings, self._packages, self._works)
        )
        return StockRecords(
            buildings, packages, works, self._totals, self._findings, self._rejected, self._warnings
        )


def faulty_rows(rejected: pd.DataFrame) -> pd.DataFrame:
    """Return the rejected rows without captions and rows of totals, which are only skipped."""
    return rejected[rejected["cause"] != "total_row"]


def _slim(table: pd.DataFrame, kept: list[str], codes: tuple[str, ...]) -> pd.DataFrame:
    """Copy some columns, so that the batch can be freed. Equal codes share one string."""
    shared = {
        name: np.array(list(map(sys.intern, map(str, table[name]))), object) for name in codes
    }
    return table[kept].copy().assign(**shared)


def _works(packages: pd.DataFrame, steps: pd.DataFrame, first_option: int) -> pd.DataFrame:
    """Return the cost of each measure in these packages, which are numbered from `first_option`."""
    key = ["building_id", "package"]
    option = pd.MultiIndex.from_frame(packages[key]).get_indexer(
        pd.MultiIndex.from_frame(steps[key])
    )
    steps, option = steps[option >= 0], option[option >= 0] + first_option
    return pd.DataFrame(
        {
            "option": option.astype(np.int32),
            "measure": pd.Categorical(steps["measure"], dtype=_MEASURE_CODES),
            "cost": steps["cost"].to_numpy(),
        }
    )
