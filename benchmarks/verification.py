"""`python -m benchmarks.verification DATA [NAME ...]`: `verify` against real meters.

DATA is a folder of third-party files, with siauliai/meters.csv, nis/L4.csv and nis/L12.csv.
"""

import logging
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

import audit
from audit.verification.inputs import MeterRequest, MeterSources
from physics.arrays import Array, Mask
from rules.metering.group import comparison_group
from rules.metering.history import History, history_of
from rules.metering.log import MeterLog, in_months
from rules.metering.record import analyse_meter
from rules.metering.signature import fit_signature
from rules.verification.saving import VerifiedSaving, verify_saving
from rules.verification.site import Intervention

Figures = dict[str, Any]

_NIS_COLUMNS = """[columns]
time = "datetime"
reading = "e"
t_outdoor_c = "t_amb"
t_supply_c = "t_sup_sec"
t_return_c = "t_ret_sec"
"""
_DRAWS, _TREATED_SHARE = 8, 0.5


def _false_works(data: Path, seed: int, parity: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Readings with a known saving put into half of the odd or the even blocks."""
    random = np.random.default_rng([seed, parity])
    meters = pd.read_csv(data / "siauliai" / "meters.csv")
    names = [name for name in meters["building_id"].unique() if int(name[-3:]) % 2 == parity]
    names = list(random.choice(names, int(_TREATED_SHARE * len(names)), replace=False))
    starts = pd.PeriodIndex(
        [pd.Period("2020-01") + int(at) for at in random.integers(0, 34, len(names))]
    )
    ends = starts + random.integers(1, 6, len(names))
    works = pd.DataFrame(
        {"building_id": names, "start": starts.astype(str), "end": ends.astype(str)}
    )
    works["true"] = random.choice([0, 10, 20, 30, 40], len(names))
    joined = meters.merge(works, how="left", on="building_id")
    meters["heat"] *= 1 - (joined["true"] / 100).where(joined["month"] > joined["end"], 0)
    return meters, works


def _scored_savings(data: Path, parity: int) -> Figures:
    rows, totals = [], []
    for seed in range(_DRAWS):
        meters, works = _false_works(data, seed, parity)
        with TemporaryDirectory() as folder:
            result = audit.verify(meters, folder, works=works.drop(columns="true"), reports=False)
        assert not result.review.refusals
        true_kwh = 0.0
        for saving, true in zip(result.review.savings, works["true"], strict=True):
            low, high = saving.period.range_percent
            raw = _by_calendar_percent(saving)
            ashrae = abs(np.log((1 - saving.period.percent / 100) / (1 - true / 100))) <= _ashrae(
                saving
            )
            rows.append(
                (
                    true,
                    saving.period.percent - true,
                    low <= true <= high,
                    raw - true,
                    ashrae,
                    low > 0,
                )
            )
            true_kwh += saving.period.measured_kwh * true / (100 - true)
        total = result.review.total
        assert total
        totals.append(
            (
                100 * (total.kwh - true_kwh) / total.expected_kwh,
                total.range_kwh[0] <= true_kwh <= total.range_kwh[1],
            )
        )
    true, error, held, raw_error, ashrae_held, confirmed = np.array(rows).T
    return {
        "works": len(rows),
        "median error, points": np.median(abs(error)),
        "  the same months of the year before": np.median(abs(raw_error)),
        "mean error, points": error.mean(),
        "P10-P90 holds, %": 100 * held.mean(),
        "  ASHRAE's 80 % interval": 100 * ashrae_held.mean(),
        "confirmed with no saving, %": 100 * confirmed[true == 0].mean(),
        "confirmed with 10 %, %": 100 * confirmed[true == 10].mean(),
        "confirmed with 20 % or more, %": 100 * confirmed[true >= 20].mean(),
        "programme, mean error, points": np.mean([error for error, _ in totals]),
        "programme, range holds": f"{sum(held for _, held in totals)} of {_DRAWS}",
    }


def _by_calendar_percent(saving: VerifiedSaving) -> float:
    log = saving.history.log
    before_kwh = dict(zip(log.month[saving.before] % 12, log.heat_kwh[saving.before], strict=True))
    months = [at for at in np.flatnonzero(saving.after) if log.month[at] % 12 in before_kwh]
    return 100 * (
        1 - log.heat_kwh[months].sum() / sum(before_kwh[m % 12] for m in log.month[months])
    )


def _ashrae(saving: VerifiedSaving) -> float:
    """Guideline 14's uncertainty for monthly bills at 80 %, as a share of the baseline."""
    fit, after = saving.fit_statistics, saving.after.sum()
    independent = fit.periods * (1 - fit.autocorrelation) / (1 + fit.autocorrelation)
    spread = np.sqrt(fit.periods / independent * (1 + 2 / independent) / after)
    factor = -0.00022 * after**2 + 0.03306 * after + 0.94054
    return float(stdtrit(fit.freedom, 0.9) * factor * fit.cv_rmse * spread)


def savings(data: Path) -> Figures:
    """On the even blocks, which had no part in estimating the drift."""
    return _scored_savings(data, 0)


def drift(data: Path) -> Figures:
    """The drift at which P10-P90 holds 80 % of the odd blocks, with no saving put in."""
    logs = MeterSources(MeterRequest(data / "siauliai" / "meters.csv")).logs
    odd = [log for log in logs.values() if int(log.building_id[-3:]) % 2]
    group, needed = comparison_group(odd), []
    for log in odd:
        history = analyse_meter(replace(log, group=group)).history
        for month in pd.period_range("2020-01", "2022-10", freq="M")[::3]:
            works = Intervention("", month.start_time.date(), (month + 3).end_time.date())
            if isinstance(saving := verify_saving(history, works), VerifiedSaving):
                miss = np.log(saving.period.expected_kwh / saving.period.measured_kwh)
                needed.append(np.sqrt(max(miss**2 - saving.scatter**2, 0) / saving.years_apart))
    return {"false works": len(needed), "drift, %": 100 * np.quantile(needed, 0.8)}


def changes(data: Path) -> Figures:
    """A real drop is one of space heat against the median block, from 2019 to 2023."""
    path = data / "siauliai" / "meters.csv"
    heat = pd.read_csv(path).pivot(index="month", columns="building_id", values="heat")
    year, month = heat.index.str[:4], heat.index.str[5:].astype(int)
    in_summer, in_winter = month.isin([6, 7, 8]), month.isin([1, 2, 3, 11, 12])
    winter = heat[in_winter].groupby(year[in_winter]).mean()
    space = winter - heat[in_summer].groupby(year[in_summer]).mean()
    relative = space / space.iloc[0]
    relative = relative.div(relative.median(axis=1), axis=0)
    dropped = set(heat.columns[relative.iloc[-1] < 0.7])
    steady = set(heat.columns[abs(relative.iloc[-1] - 1) < 0.1])
    with TemporaryDirectory() as folder:
        found = audit.verify(path, folder, reports=False).changes
    ours = set(found["building_id"][found["change_percent"] < -15])
    same_month = (heat / heat.shift(12))[in_winter].min()
    by_month = set(heat.columns[same_month < 0.85])
    by_winter = set(heat.columns[(winter / winter.shift()).min() < 0.85])
    figures: Figures = {"real drops of over 30 %": len(dropped), "steady blocks": len(steady)}
    for name, flagged in (
        ("", ours),
        ("a winter's bill 15 % down: ", by_winter),
        ("a month's bill 15 % down: ", by_month),
    ):
        figures[f"{name}drops found"] = len(flagged & dropped)
        figures[f"{name}steady flagged, %"] = 100 * len(flagged & steady) / len(steady)
    return figures


@cache
def _nis(data: Path, name: str) -> History:
    with TemporaryDirectory() as folder:
        config = Path(folder) / "columns.toml"
        config.write_text(_NIS_COLUMNS)
        path = data / "nis" / f"{name}.csv"
        result = audit.verify(path, folder, config=config, meter_unit="MWh", reports=False)
    return next(iter(result.review.histories.values()))


def _year(log: MeterLog, first: int) -> Mask:
    """From July to June."""
    return (log.month - 6) // 12 == first - 1970


def winters(data: Path) -> Figures:
    raw = pd.read_csv(data / "nis" / "L4.csv", parse_dates=["datetime"]).sort_values("datetime")
    counter = raw[raw["e"] > 1000].set_index("datetime")["e"]
    log, figures = _nis(data, "L4").log, {}
    for year in range(2019, 2024):
        span = slice(f"{year}-07-01", f"{year + 1}-06-30")
        own_kwh = 1000 * (counter[span].iloc[-1] - counter[span].iloc[0])
        rises = raw.set_index("datetime")["e"][span].diff().clip(lower=0).sum()
        error = 100 * (log.heat_kwh[_year(log, year)].sum() / own_kwh - 1)
        figures[f"{year}/{year - 1999}: error %; sum of all rises"] = (
            f"{error:.3f}; {100 * (1000 * rises / own_kwh - 1):,.0f}"
        )
    return figures


def _pairs(data: Path) -> Iterator[tuple[str, History, Mask, Mask]]:
    """Each year, and the next."""
    for name, years in (("L4", range(2019, 2024)), ("L12", range(2021, 2024))):
        history = _nis(data, name)
        for first, second in pairwise(years):
            before, after = (_year(history.log, year) for year in (first, second))
            yield (
                f"{name} {first}",
                history,
                before & history.usable,
                after & _with_heat(history.log),
            )


def _with_heat(log: MeterLog) -> Mask:
    return (log.heat_kwh > 0) & np.isfinite(log.t_outdoor_c)


def _cv_percent(predicted: Array, measured: Array) -> float:
    return float(100 * np.sqrt(np.mean((predicted - measured) ** 2)) / measured.mean())


def days(data: Path) -> Figures:
    """CV(RMSE) in % on the next winter's days with heat: ours; a straight line; the mean."""
    figures = {}
    for label, months in (("whole season", (1, 12)), ("November to March", (11, 3))):
        for name, history, before, after in _pairs(data):
            log = history.log
            before, after = (days & in_months(log.month, *months) for days in (before, after))
            heated = before & _with_heat(log)
            line = np.polyfit(log.t_outdoor_c[heated], log.daily_kwh[heated], 1)
            predictions = (
                fit_signature(history, before).daily_kwh(history)[after],
                np.polyval(line, log.t_outdoor_c[after]),
                log.daily_kwh[heated].mean(),
            )
            errors = (
                f"{_cv_percent(predicted, log.daily_kwh[after]):.1f}" for predicted in predictions
            )
            figures[f"{name}, {label}"] = "; ".join(errors)
    return figures


def town(data: Path) -> Figures:
    """False works each July on Niš, by the weather. The town's drift is estimated on L4."""
    figures: Figures = {}
    beyond = []
    for name, history, _, _ in _pairs(data):
        july, next_july = (date(int(name[-4:]) + years, 7, 1) for years in (1, 2))
        saving = verify_saving(
            history, Intervention("", july, july), [Intervention("", next_july, next_july)]
        )
        assert isinstance(saving, VerifiedSaving)
        low, high = saving.period.range_percent
        figures[f"{name}: false saving, %"] = (
            f"{saving.period.percent:.1f} ({low:.1f} to {high:.1f})"
        )
        if name.startswith("L4 "):
            miss = np.log(saving.period.expected_kwh / saving.period.measured_kwh)
            beyond.append((ndtri(0.9) * miss) ** 2 - saving.scatter**2 - saving.drift**2)
    return figures | {"town's drift, %": 100 * np.sqrt(np.mean(beyond))}


def opendsm(data: Path) -> Figures:
    """Needs the package `opendsm`. Both fit a year of days, and predict the next one's with heat.

    It refuses every year of Niš for its gaps, so both get them filled by straight lines.
    """
    eemeter = import_module("opendsm.eemeter")
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    figures: Figures = {}
    for name, history, _, after in _pairs(data):
        log, first = history.log, date(int(name[-4:]), 7, 1)
        day = first.toordinal() + np.arange(731)
        heat_kwh, t_outdoor_c = (
            np.interp(day + 0.5, log.middle[np.isfinite(column)], column[np.isfinite(column)])
            for column in (log.daily_kwh, log.t_outdoor_c)
        )
        filled = MeterLog.of(
            name, day, days=np.ones(731), heat_kwh=heat_kwh, t_outdoor_c=t_outdoor_c
        )
        before, after = np.arange(731) < 365, np.isin(day, log.start[after & (log.days == 1)])
        frame = pd.DataFrame(
            {"observed": heat_kwh, "temperature": 1.8 * t_outdoor_c + 32},
            pd.date_range(first, periods=731, tz="UTC"),
        )
        baseline = eemeter.DailyBaselineData(frame[before], is_electricity_data=False)
        if baseline.disqualification:
            figures[name] = f"refused: {baseline.disqualification[0].qualified_name}"
            continue
        if not figures:
            figures["its first fit, which compiles, s"] = _cpu_s(eemeter.DailyModel().fit, baseline)
        model = eemeter.DailyModel()
        theirs_s = _cpu_s(model.fit, baseline)
        later = eemeter.DailyReportingData(frame[~before], is_electricity_data=False)
        theirs = model.predict(later, ignore_disqualification=True)["predicted"]
        ours_s = np.median([_cpu_s(_predict, filled, before) for _ in range(20)])
        errors = [
            _cv_percent(predicted[after], heat_kwh[after])
            for predicted in (_predict(filled, before), theirs.reindex(frame.index).to_numpy())
        ]
        figures[name] = (
            f"CV(RMSE) {errors[0]:.1f} % against {errors[1]:.1f} %; "
            f"{1000 * ours_s:.1f} ms against {theirs_s:.1f} s: {theirs_s / ours_s:,.0f} times"
        )
    return figures


def _predict(log: MeterLog, chosen: Mask) -> Array:
    """With the screening of the readings, and nothing remembered from an earlier fit."""
    history = history_of(replace(log), None)
    return fit_signature(history, chosen).daily_kwh(history)


def _cpu_s(function: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


CHECKS = {
    check.__name__: check for check in (savings, drift, changes, winters, days, town, opendsm)
}


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("names", nargs=-1, type=click.Choice(list(CHECKS)))
def main(data: Path, names: Sequence[str]) -> None:
    """Run the named checks, or all that need no other package."""
    for name in names or [name for name in CHECKS if name != "opendsm"]:
        click.echo(name)
        for figure, value in CHECKS[name](data).items():
            click.echo(f"  {figure:52}{value if isinstance(value, str) else format(value, '.4g')}")


if __name__ == "__main__":
    main()
