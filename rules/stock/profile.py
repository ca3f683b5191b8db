"""What a stock consists of, what is wrong in it, and how well it is known."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rules.findings.basis import HEADINGS
from rules.retrofit.packages import NO_PACKAGE
from rules.settings import Settings
from rules.stock.curve import CostCurve, cost_curve
from rules.stock.records import StockRecords
from rules.stock.totals import StockTotals, percent_of

# The first year, and the lowest floor count, of each band after the first.
ERA_STARTS = (1956, 1971, 1986, 2000, 2011)
FLOOR_STARTS = (3, 5, 6, 10, 17)
LARGEST_SAVERS = 15


@dataclass(frozen=True)
class Band:
    """A range of years or of floors, with both ends included.

    An open end is None. The band of unknown values has None at both ends.
    """

    low: int | None
    high: int | None


@dataclass(frozen=True)
class Group:
    """The totals of the buildings in one class, era or band of floors."""

    key: Band | str
    buildings: int
    area_m2: float
    heat_kwh_m2: float
    # The group's share of the whole stock's heat.
    heat_percent: float
    # The share of the group's heat that the recommended packages save.
    saving_percent: float


@dataclass(frozen=True)
class Count:
    """A number of buildings or rows that share a code, and their share of all."""

    code: str
    count: int
    percent: float


@dataclass(frozen=True)
class DataQuality:
    """How much of the inventory could be used, and what it lacked."""

    rows: int
    # These are shares of the rows.
    rejected: Count
    rejected_by_cause: list[Count]
    # By cause: the columns at fault with their numbers of rows, the commonest first.
    rejected_columns: dict[str, list[tuple[str, int]]]
    warnings_by_cause: list[tuple[str, int]]
    # These are shares of the buildings that were assessed.
    area_bases: list[Count]
    without_year: Count
    without_coordinates: Count
    calibrated: Count


@dataclass(frozen=True)
class StockProfile:
    """All the figures of the report on a stock."""

    totals: StockTotals
    # The run's own, which still know every country of the stock.
    settings: Settings
    # The commonest first, each as it is written and in Latin letters.
    climates: list[tuple[str, str]]
    by_class: list[Group]
    by_era: list[Group]
    by_floors: list[Group]
    # By severity, with things to check apart, the gravest first; within each, the commonest rule.
    findings: dict[str, list[Count]]
    largest_savers: pd.DataFrame
    curve: CostCurve
    quality: DataQuality


def stock_profile(records: StockRecords, settings: Settings) -> StockProfile:
    """Work out the stock's groups, findings, cost curve and quality of data."""
    buildings = records.buildings
    classes = {name: buildings["energy_class"] == name for name in records.totals.classes(settings)}
    worth_doing = (buildings["package"] != NO_PACKAGE) & ~buildings["non_residential"]
    climates = Counter(zip(buildings["climate"], buildings["climate_latin"], strict=True))
    return StockProfile(
        totals=records.totals,
        settings=settings,
        climates=[(name, latin) for (name, latin), _ in climates.most_common() if name],
        by_class=[
            _group(name, buildings[among], records.totals) for name, among in classes.items()
        ],
        by_era=_banded(records, "year_built", ERA_STARTS),
        by_floors=_banded(records, "floors", FLOOR_STARTS),
        findings=_findings(records),
        largest_savers=buildings[worth_doing].nlargest(LARGEST_SAVERS, "saving_kwh"),
        curve=cost_curve(records, records.totals.settings_for(settings).money),
        quality=_quality(records),
    )


def _group(key: Band | str, members: pd.DataFrame, totals: StockTotals) -> Group:
    area_m2, heat_kwh = float(members["area_m2"].sum()), float(members["heat_kwh"].sum())
    return Group(
        key=key,
        buildings=len(members),
        area_m2=area_m2,
        heat_kwh_m2=heat_kwh / area_m2 if area_m2 else 0.0,
        heat_percent=percent_of(heat_kwh, totals.heat_kwh),
        saving_percent=percent_of(float(members["saving_kwh"].sum()), heat_kwh),
    )


def _banded(records: StockRecords, column: str, starts: tuple[int, ...]) -> list[Group]:
    """Group the buildings by bands of a column. Empty bands are left out."""
    values = records.buildings[column].to_numpy(dtype=float)
    lows, highs = [None, *starts], [*(start - 1 for start in starts), None]
    bands = [*map(Band, lows, highs), Band(None, None)]
    position = np.where(np.isnan(values), len(bands) - 1, np.digitize(values, starts))
    return [
        _group(bands[at], records.buildings[position == at], records.totals)
        for at in np.unique(position).tolist()
    ]


def _tally(code: str, count: int, whole: int) -> Count:
    return Count(code, int(count), percent_of(int(count), whole))


def _findings(records: StockRecords) -> dict[str, list[Count]]:
    found: dict[str, list[Count]] = {heading: [] for heading in HEADINGS}
    for (heading, rule), count in records.findings.most_common():
        found[heading].append(_tally(rule, count, records.totals.buildings))
    return found


def _quality(records: StockRecords) -> DataQuality:
    buildings, assessed = records.buildings, records.totals.buildings
    rows = assessed + records.rejected.total()
    unplaced = buildings["latitude"].isna() | buildings["longitude"].isna()
    bases = Counter(buildings["area_basis"]).most_common()
    by_cause: Counter[str] = Counter()
    columns: dict[str, list[tuple[str, int]]] = {}
    for (cause, column), count in records.rejected.most_common():
        by_cause[cause] += count
        if column:
            columns.setdefault(cause, []).append((column, count))
    return DataQuality(
        rows=rows,
        rejected=_tally("rejected", records.rejected.total(), rows),
        rejected_by_cause=[_tally(*cause, rows) for cause in by_cause.most_common()],
        rejected_columns=columns,
        warnings_by_cause=records.warnings.most_common(),
        area_bases=[_tally(*basis, assessed) for basis in bases],
        without_year=_tally("without_year", buildings["year_built"].isna().sum(), assessed),
        without_coordinates=_tally("without_coordinates", unplaced.sum(), assessed),
        calibrated=_tally("calibrated", records.totals.calibrated, assessed),
    )
