"""The level of heat outside Russia, and what a few meters or one known figure do for it."""

from pathlib import Path

import numpy as np
import pandas as pd

import audit
from audit.meters.learning import errors_of, learn_from
from audit.pipeline import Case
from audit.running.batches import cohorts_of
from audit.sources import Request, Sources
from benchmarks.metered import Figures, named, scores
from rules.local import GROUPS, Local

_WINTER, _SUMMER = (1, 2, 3, 11, 12), (6, 7, 8)
# Published mean bills, in Wh for a m² of flats and a degree day.
_BILLS = {"Київ": 33.0, "Vilnius": 32.6}
_FLATS_TO_HEATED = 1.15
# A Russian town with nearly Riga's climate.
_STAND_IN = "Калининград"


def _riga(data: Path, results: pd.DataFrame) -> pd.DataFrame:
    """Unrenovated blocks, with their winter's heat less hot water, scaled to the normal season."""
    meters = pd.read_csv(data / "riga" / "meters.csv")
    months = pd.to_datetime(meters["month"])
    meters = meters.assign(days=months.dt.days_in_month, kwh=1000 * meters["heat"])
    meters["degree_days"] = (20 - meters["t_outdoor_c"]) * meters["days"]
    summer, winter = (
        meters[months.dt.month.isin(part)]
        .groupby("building_id")[["kwh", "days", "degree_days"]]
        .sum()
        for part in (_SUMMER, _WINTER)
    )
    heating_kwh = winter["kwh"] - summer["kwh"] / summer["days"] * winter["days"]
    table = results.set_index("building_id")
    table["metered"] = heating_kwh / winter["degree_days"] * table["degree_days"] / table["area_m2"]
    register = pd.read_csv(data / "riga" / "buildings.csv", index_col="building_id")
    return table[register["ref_renovated"].isna()[table.index]]


def riga(data: Path) -> Figures:
    buildings = data / "riga" / "buildings.csv"
    table = _riga(data, audit.assess(buildings).results)
    bias = 100 * (table["heat_kwh_m2"] / table["metered"] - 1)
    by_height = bias.groupby(pd.cut(table["floors"], [0, 2, 4, 6, 100]), observed=True).median()
    figures = scores(table, table["metered"].median())
    figures |= {f"bias at {floors} floors %": value for floors, value in by_height.items()}
    # With no country, they get Russia's defaults and the doubt of an unchecked country.
    rows = pd.read_csv(buildings).drop(columns="city")
    unknown = rows.assign(t_design_c=-19, heating_days=208, t_season_mean_c=1.1)
    unknown = _riga(data, audit.assess(unknown).results)
    figures |= named("as an unchecked country", scores(unknown, table["metered"].median()))
    for city in ("Rīga", _STAND_IN):
        for file in ("meters.csv", "meters_2021_2026.csv"):
            results = audit.assess(rows, city=city, meters=data / "riga" / file).results
            insulated = set(
                results["building_id"][results["works_found_done"].str.contains("walls")]
            )
            figures[f"as {city}, {file}: taken for insulated"] = len(insulated)
            figures[f"as {city}, {file}: riga-33 among them"] = int("riga-33" in insulated)
    return figures


def riga_as_russian(data: Path) -> Figures:
    """Half its meters, four times over."""
    buildings = pd.read_csv(data / "riga" / "buildings.csv").assign(city=_STAND_IN)
    meters, trials = pd.read_csv(data / "riga" / "meters.csv"), []
    for seed in range(4):
        half = set(buildings["building_id"].sample(frac=0.5, random_state=seed))
        results = audit.assess(buildings, meters=meters[meters["building_id"].isin(half)]).results
        table = _riga(data, results)
        seen = table.index.isin(half)
        insulated = results["building_id"][results["works_found_done"].str.contains("walls")]
        trials.append(
            scores(table[~seen], table["metered"][seen].median())
            | {"taken for insulated %": 100 * len(insulated) / len(half)}
        )
    spans = pd.DataFrame(trials)
    return (
        named("mean", dict(spans.mean()))
        | named("least", dict(spans.min()))
        | named("most", dict(spans.max()))
    )


def published_bills(_: Path) -> Figures:
    """Panel blocks of five and of nine floors, over the city's mean bill."""
    blocks = pd.DataFrame({"floors": [5, 9], "area_m2": [3500, 7800], "year_built": [1968, 1978]})
    figures: Figures = {}
    for city, bill in _BILLS.items():
        for row in audit.assess(blocks, city=city).results.to_dict("records"):
            ours = 1000 * row["heat_kwh_m2"] * _FLATS_TO_HEATED / row["degree_days"]
            figures[f"{city}, {row['floors']} floors, %"] = 100 * (ours / bill - 1)
    return figures


def few_meters(data: Path) -> Figures:
    """Learning from so many blocks, scored on all the others. Means of twenty draws."""
    figures: Figures = {}
    for city in ("moscow", "ufa", "riga"):
        sources = Sources(Request(data / city / "buildings.csv", meters=data / city / "meters.csv"))
        cases = [case for case in sources if isinstance(case, Case) and case.meters]
        errors = pd.concat(
            [errors_of(part, sources.settings) for part in cohorts_of(cases)], ignore_index=True
        )
        for count in (5, 10, 20):
            trials = [_trial(errors, errors.sample(count, random_state=seed)) for seed in range(20)]
            figures |= named(f"{city}, {count} meters", dict(pd.DataFrame(trials).mean()))
    return figures


def _trial(errors: pd.DataFrame, seen: pd.DataFrame) -> Figures:
    local, printed = learn_from(seen, "")
    others = errors.drop(seen.index)
    metered_kwh_m2 = others["ratio"] * others["estimate_kwh_m2"]
    guess_kwh_m2 = (seen["ratio"] * seen["estimate_kwh_m2"]).median()
    made = 100 * (_factors(local, others) / others["ratio"] - 1).abs().median()
    return {
        "error %": made,
        "guessing %": 100 * (guess_kwh_m2 / metered_kwh_m2 - 1).abs().median(),
        "printed %": printed["error"],
        "printed less than made, % of draws": 100 * (printed["error"] < made),
    }


def _factors(local: Local, errors: pd.DataFrame) -> "pd.Series[float]":
    factor = np.exp(local.load_exponent * errors["load"].fillna(0))
    for group in GROUPS:
        effects = {name: effect.percent for name, effect in local.effects[group].items()}
        factor = factor * (1 + errors[group].map(effects).astype(float).fillna(0) / 100)
    return factor


CHECKS = (riga, riga_as_russian, published_bills, few_meters)
