"""The model against the meters of Moscow, Ufa and Šiauliai, beside trivial baselines."""

import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import audit
from audit.meters.calibrate import Calibration
from audit.meters.prior import prior_of
from audit.meters.unknowns import Unknowns
from audit.pipeline import Case, audit_alike
from audit.sources import Request, Sources
from rules.retrofit.scenarios import Scenarios
from rules.settings import KWH_PER_UNIT

Figures = dict[str, Any]

_FITTED_MONTHS, _PREDICTED_MONTHS = (10, 11, 12, 1), (2, 3, 4)
_SIAULIAI: dict[str, Any] = {"city": "Šiauliai", "control": "weather"}
# Its blocks' areas are not known; this is the usual floor of its series.
_SIAULIAI_FLOOR_M2 = 600


def _scored(data: Path, city: str, **options: Any) -> pd.DataFrame:
    """Results without meters, beside the readings scaled by degree days to the normal season."""
    ours = audit.assess(data / city / "buildings.csv", **options).results.set_index("building_id")
    meters = pd.read_csv(data / city / "meters.csv")
    meters["degree_days"] = (20 - meters["t_outdoor_c"]) * meters["days"]
    meters["kwh"] = meters["heat"] * meters["unit"].map(KWH_PER_UNIT)
    sums = meters.groupby("building_id")[["kwh", "degree_days"]].sum()
    return ours.assign(
        metered=sums["kwh"] / sums["degree_days"] * ours["degree_days"] / ours["area_m2"]
    )


def scores(table: pd.DataFrame, guess_kwh_m2: float) -> Figures:
    metered = table["metered"]
    error = table["heat_kwh_m2"] / metered - 1
    within = metered.between(table["heat_p10_kwh_m2"], table["heat_p90_kwh_m2"])
    return {
        "blocks": len(table),
        "median error %": 100 * error.abs().median(),
        "guessing the median, median error %": 100 * (guess_kwh_m2 / metered - 1).abs().median(),
        "median bias %": 100 * error.median(),
        "within P10-P90 %": 100 * within.mean(),
        "half-width of P10-P90 %": _half_width_percent(table),
    }


def named(prefix: str, figures: Figures) -> Figures:
    return {f"{prefix}: {name}": value for name, value in figures.items()}


def without_meters(data: Path) -> Figures:
    """The radiators' output in service was set on the odd-numbered blocks."""
    figures: Figures = {}
    for city in ("moscow", "ufa"):
        table = _scored(data, city)
        figures |= named(city, scores(table, table["metered"].median()))
        guess_kwh_m2 = table["metered"].iloc[::2].median()
        figures |= named(f"{city}, even-numbered", scores(table.iloc[1::2], guess_kwh_m2))
    return figures


def left_out(data: Path) -> Figures:
    """The radiators' output in service is set on one city alone, and the other one is scored."""

    def scored(city: str, share: float) -> Figures:
        heating = {"output_share_by_year": [[0, share], [2001, 1.0]]}
        table = _scored(data, city, config={"typology": {"heating": heating}})
        return scores(table, table["metered"].median())

    def bias_percent(share: float, city: str) -> float:
        return float(scored(city, share)["median bias %"])

    figures: Figures = {}
    for fitted, other in (("ufa", "moscow"), ("moscow", "ufa")):
        share = brentq(bias_percent, 0.5, 1.3, args=(fitted,), xtol=0.005)
        figures |= named(f"{other}, set on {fitted}", {"output": share} | scored(other, share))
    return figures


def learning(data: Path) -> Figures:
    """From a random half of Moscow to the other half, ten times."""
    meters, trials = pd.read_csv(data / "moscow" / "meters.csv"), []
    for seed in range(10):
        half = meters.sample(frac=0.5, random_state=seed)
        learning = audit.learn(data / "moscow" / "buildings.csv", meters=half)
        table = _scored(data, "moscow", local=learning.local)
        seen = table.index.isin(half["building_id"])
        trials.append(
            scores(table[~seen], table["metered"][seen].median())
            | {"its own cross-validated error %": learning.scores["error"]}
        )
    spans = pd.DataFrame(trials)
    ufa = audit.learn(data / "ufa" / "buildings.csv", meters=data / "ufa" / "meters.csv")
    return (
        named("mean", dict(spans.mean()))
        | named("least", dict(spans.min()))
        | named("most", dict(spans.max()))
        | named("ufa, cross-validated", ufa.scores)
    )


def with_meters(data: Path) -> Figures:
    buildings, meters = data / "ufa" / "buildings.csv", data / "ufa" / "meters.csv"
    sources = Sources(Request(buildings, meters=meters))
    ours = audit.assess(buildings, meters=meters, strict=True).results
    errors = np.array([_spring_errors(case, sources) for case in sources if isinstance(case, Case)])
    figures = {
        "blocks calibrated": int(ours["calibrated"].sum()),
        "median CV(RMSE) %": 100 * ours["cv_rmse"].median(),
        "worst CV(RMSE) %": 100 * ours["cv_rmse"].max(),
        "half-width of P10-P90 %": _half_width_percent(ours),
    }
    for name, error in zip(("the model", "degree days at 20", "at 18"), errors.T, strict=True):
        figures[f"February-April by {name}: median error %"] = 100 * np.median(abs(error))
        figures[f"February-April by {name}: mean error %"] = 100 * np.mean(abs(error))
        figures[f"February-April by {name}: median bias %"] = 100 * np.median(error)
    return figures


def _spring_errors(case: Case, sources: Sources) -> list[float]:
    """Of the model and of degree days. Neither sees the readings that it predicts."""
    assert case.meters
    month = case.meters.month % 12 + 1
    autumn, spring = (
        case.meters.take(np.isin(month, months)) for months in (_FITTED_MONTHS, _PREDICTED_MONTHS)
    )
    assert autumn and spring
    facts = audit_alike([Case(case.building, meters=autumn)], sources.settings).facts
    scenarios, unknowns = (
        Scenarios(facts.cohort, facts.settings),
        Unknowns(facts.cohort, facts.settings),
    )
    calibration = Calibration(scenarios, unknowns, prior_of(scenarios, unknowns), [spring])

    def by_degree_days_kwh(base_c: float) -> float:
        seen, unseen = (log.days @ (base_c - log.t_outdoor_c) for log in (autumn, spring))
        return float(autumn.heat_kwh.sum() * unseen / seen)

    predicted_kwh = calibration.metered[0].estimate_kwh.sum(), *map(by_degree_days_kwh, (20, 18))
    return [kwh / spring.heat_kwh.sum() - 1 for kwh in predicted_kwh]


def renovated(data: Path) -> Figures:
    """Šiauliai's blocks whose heating fell by over 20 % against the median block's, for good."""
    bills = pd.read_csv(data / "siauliai" / "meters.csv")
    month, year = bills["month"].str[5:].astype(int), bills["month"].str[:4]
    tap_kwh = (
        bills["heat"]
        .where(month.between(6, 8))
        .groupby([bills["building_id"], year])
        .transform("mean")
    )
    winter = bills.assign(heating=bills["heat"] - tap_kwh)[~month.between(4, 10)]
    heating = winter.pivot_table("heating", "building_id", "month")
    relative = heating.div(heating.iloc[:, :3].mean(axis=1), axis=0)
    relative /= relative.median()
    drop = 100 * (1 - relative.iloc[:, -5:].median(axis=1) / relative.iloc[:, :3].median(axis=1))
    drop = drop[drop > 20]
    blocks = pd.read_csv(data / "siauliai" / "buildings.csv").query("building_id in @drop.index")
    blocks = blocks.assign(area_m2=blocks["floors"] * _SIAULIAI_FLOOR_M2, **_SIAULIAI)
    estimated = audit.assess(blocks)
    # A range in kWh holds the doubt about today's heat too, which a drop in per cent does not.
    # So the ranges are also taken with a meter that confirms the estimate.
    season: dict[str, Any] = {"start": "2018-10-01", "days": 212, "unit": "kWh", "t_outdoor_c": 0.5}
    meters = estimated.results[["building_id"]].assign(heat=estimated.results["heat_kwh"], **season)
    figures: Figures = {}
    for name, tables in (
        ("estimated", estimated),
        ("metered", audit.assess(blocks, meters=meters, no_learn=True)),
    ):
        deep = tables.packages.query("package == 'deep'").set_index("building_id")
        percent = 100 / tables.results.set_index("building_id")["heat_kwh"]
        low, high = (deep[f"saving_p{end}_kwh"] * percent for end in (10, 90))
        figures |= {
            f"{name}: deep retrofit, median saving %": deep["saving_percent"].median(),
            f"{name}: its median P10 %": low.median(),
            f"{name}: its median P90 %": high.median(),
            f"{name}: drops within P10-P90": int(drop.between(low, high).sum()),
            f"{name}: median miss, points": (deep["saving_percent"] - drop).abs().median(),
        }
    return figures | {
        "blocks": len(drop),
        "median drop %": drop.median(),
        "least drop %": drop.min(),
        "greatest drop %": drop.max(),
        "guessing their median, points": (drop.median() - drop).abs().median(),
    }


def cost_of_meters(_: Path) -> Figures:
    """CPU time of 2,000 made-up buildings with 14 readings each, against the same without."""
    generator, count = np.random.default_rng(0), 2000
    floors = generator.choice([2, 5, 9, 12], count)
    area_m2 = floors * generator.uniform(400, 1200, count)
    stock = pd.DataFrame(
        {"building_id": range(count), "floors": floors, "area_m2": area_m2.round()}
    )
    stock["year_built"] = generator.integers(1955, 1995, count)
    months = [
        f"{year + (month < 7)}-{month:02}"
        for year in (2022, 2023)
        for month in (10, 11, 12, 1, 2, 3, 4)
    ]
    t_outdoor_c = np.tile([5.0, -2, -9, -13, -10, -3, 5], 2)
    kwh = (area_m2 * generator.lognormal(0, 0.2, count))[:, None] * (22 - t_outdoor_c) * 1.05
    meters = pd.DataFrame(
        {
            "building_id": np.repeat(range(count), len(months)),
            "month": months * count,
            "heat": (kwh * generator.lognormal(0, 0.05, kwh.shape)).ravel().round(),
            "t_outdoor_c": np.tile(t_outdoor_c, count),
            "unit": "kWh",
        }
    )

    def seconds(meters: pd.DataFrame | None) -> float:
        start = time.process_time()
        audit.assess(stock, city="Kazan", meters=meters, no_learn=True)
        return time.process_time() - start

    without_s, with_s = np.min([(seconds(None), seconds(meters)) for _ in range(3)], axis=0)
    return {"without, s": without_s, "with, s": with_s, "ratio": with_s / without_s}


def _half_width_percent(results: pd.DataFrame) -> float:
    width = results["heat_p90_kwh_m2"] - results["heat_p10_kwh_m2"]
    return float(50 * (width / results["heat_kwh_m2"]).median())


CHECKS = (without_meters, left_out, learning, with_meters, renovated, cost_of_meters)
