"""Real winters of bills, rewritten under headings that do not say what kind of file it is."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from audit.errors import InputError
from audit.reading.meters import read_meters
from audit.reading.options import ReadOptions

_WINTER_MONTHS = 7  # October to April
_ONE_MONTH = pd.offsets.MonthBegin()


def kinds_of_file(data: Path) -> dict[str, int]:
    """Count, for each way to write a winter, how the reader takes it."""
    outcomes: Counter[str] = Counter()
    for city in ("siauliai", "ufa"):
        for winter in _first_winters(data / city / "meters.csv"):
            outcomes[f"winters of {city}"] += 1
            for form, written in _forms(winter).items():
                outcomes[f"{form}: {_outcome(written, winter)}"] += 1
    return dict(sorted(outcomes.items()))


def _first_winters(path: Path) -> Iterator[pd.Series]:
    """Yield each building's first winter that has heat in every month, as heat by month."""
    bills = pd.read_csv(path, parse_dates=["month"]).query("heat > 0").set_index("month")
    months = pd.DatetimeIndex(bills.index)
    bills["winter"] = months.year - (months.month < 10)
    in_winter = bills[(months.month >= 10) | (months.month <= 4)].sort_index()
    for _, building in in_winter.groupby("building_id"):
        winters = (winter["heat"] for _, winter in building.groupby("winter"))
        yield from [winter for winter in winters if len(winter) == _WINTER_MONTHS][:1]


def _forms(winter: pd.Series) -> dict[str, pd.Series]:
    read_on_the_first = winter.shift(freq=_ONE_MONTH)
    opening = pd.Series([0.0], index=winter.index[:1])
    from_zero = pd.concat([opening, read_on_the_first.cumsum()])
    return {
        "months of use": winter,
        "read dates": read_on_the_first,
        # The meter has run for three such winters before.
        "running total": from_zero + 3 * winter.sum(),
        "running total from zero": from_zero,
    }


def _outcome(written: pd.Series, winter: pd.Series) -> str:
    dates = pd.DatetimeIndex(written.index).strftime("%Y-%m-%d")
    table = pd.DataFrame({"building_id": "1", "date": dates, "heat": written.to_numpy()})
    try:
        meters = read_meters(table, ReadOptions(meter_unit="kWh"))
    except InputError:
        return "refused"
    log = meters.by_building["1"]
    starts = [day.toordinal() for day in winter.index]
    is_right = list(log.start) == starts and np.allclose(log.heat_kwh, winter)
    is_warned = any(problem.is_fault for problem in meters.problems)
    return f"{'right' if is_right else 'wrong'}, {'with a warning' if is_warned else 'in silence'}"
