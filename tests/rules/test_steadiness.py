"""Small changes of the input make small changes of the advice, and in the right direction."""

import numpy as np
import pandas as pd
import pytest

import audit
from audit.detail.inputs import input_values
from audit.estimate.cohort import build_cohort
from audit.reading.tables.row_models import BuildingRow
from audit.sources import Request, Sources

CITIES = ("Москва", "Якутск", "Краснодар", "Екатеринбург", "Київ", "Одеса", "Rīga", "Омск")
CLIMATE = ("t_design_c", "heating_days", "t_season_mean_c")
U_VALUES = ("wall_u", "window_u", "roof_u", "floor_u")
CONTINUOUS = (
    *("area_m2", "ceiling_height_m", "wall_area_m2", "window_area_m2", "roof_area_m2", *U_VALUES),
    *("t_indoor_c", "air_changes_per_h", "internal_gains_w_m2", "solar_gains_kwh_m2"),
    *("t_supply_design_c", "t_return_design_c", "t_network_design_c", "t_network_kink_c"),
    *("connection_length_m", "flow_share", *CLIMATE),
)


def drawn_blocks(count, seed, heights=(2, 5, 9, 17)):
    random = np.random.default_rng(seed)
    floors = random.choice(heights, count)
    return pd.DataFrame(
        {
            "city": random.choice(CITIES, count),
            "floors": floors,
            "area_m2": (floors * random.lognormal(6.4, 0.5, count)).round(),
            "year_built": random.choice([1935, 1961, 1978, 1988, 1999, 2003, 2008, 2016], count),
            "system": random.choice(["", "", "one_pipe_no_bypass", "two_pipe"], count),
            "control": random.choice(["", "", "", "weather", "trv"], count),
        }
    )


def shown_inputs(blocks):
    """Each block's inputs as its report shows them: to three digits, unless they were given."""
    sources, rows = Sources(Request(blocks)), []
    for case in sources:
        settings = sources.settings.for_country(case.building.climate.country)
        cohort = build_cohort([case.building], [()], settings)
        rows.append(
            {
                entry.name: entry.value
                if entry.origin == "given"
                or entry.name == "year_built"
                or type(entry.value) is not float
                else float(f"{entry.value:.3g}")
                for entry in input_values(cohort, case.building.climate, ())
                if entry.name in BuildingRow.model_fields
            }
        )
    return pd.DataFrame(rows)


def assess_all(inventories):
    """Results, each measure's saving in per cent, and findings, by inventory and block."""
    stock = pd.concat(inventories)
    ids = [f"{name}|{at}" for name, at in stock.index]
    tables = audit.assess(stock.assign(building_id=ids), strict=True)
    assert tables.warnings.empty, tables.warnings["reason"].tolist()
    savings = tables.measures.pivot(index="building_id", columns="measure", values="saving_percent")
    results = tables.results.set_index("building_id")
    return (
        results.loc[ids].set_index(stock.index),
        savings.reindex(ids).set_index(stock.index),
        tables,
    )


BLOCKS = drawn_blocks(24, seed=18)


@pytest.fixture(scope="module")
def shown():
    return shown_inputs(BLOCKS)


def test_a_small_change_of_any_input_moves_heat_and_savings_little(shown):
    random, inventories = np.random.default_rng(1), {}
    for name in CONTINUOUS:
        # Away from the estimate too, so that no limit between "as built" and "better" is missed.
        far = random.uniform(0.3, 1.2, len(BLOCKS)) if name in U_VALUES else 1
        start = BLOCKS.assign(**shown[list(CLIMATE)]) if name in CLIMATE else BLOCKS
        inventories[name] = start.assign(**{name: shown[name] * far})
        inventories[f"{name}+"] = start.assign(**{name: shown[name] * far * 1.003})
    results, savings, _ = assess_all(inventories)
    for name in CONTINUOUS:
        heat_ratio = results.loc[f"{name}+", "heat_kwh"] / results.loc[name, "heat_kwh"]
        assert (heat_ratio - 1).abs().max() < 0.01, name
        moved = (savings.loc[f"{name}+"] - savings.loc[name]).abs()
        assert moved.max().max() <= 1, (name, moved.max().idxmax())


def todays_heat_kwh(blocks):
    """Without the measures, which these checks do not need."""
    sources = Sources(Request(blocks))
    cases, heat_kwh = list(sources), np.zeros(len(blocks))
    for shape in {case.shape for case in cases}:
        at = [at for at, case in enumerate(cases) if case.shape == shape]
        settings = sources.settings.for_country(shape[2])
        cohort = build_cohort([cases[row].building for row in at], [()] * len(at), settings)
        heat_kwh[at] = cohort.today.heat_kwh
    return heat_kwh


@pytest.mark.parametrize("name", U_VALUES)
def test_a_better_u_value_never_raises_the_heat(shown, name):
    shares = np.geomspace(1.5, 0.3, 40)
    ladder = pd.concat([BLOCKS.assign(**{name: shown[name] * share}) for share in shares])
    heat_kwh = todays_heat_kwh(ladder).reshape(len(shares), -1)
    assert (heat_kwh[1:] <= heat_kwh[:-1]).all()
    assert (heat_kwh[1:] > 0.95 * heat_kwh[:-1]).all()


@pytest.mark.parametrize(
    "for_each_kelvin",
    [
        {"t_season_mean_c": 1},
        # The design cold alone is no weather: it sizes radiators, and smaller ones run hotter.
        {"heating_days": -5},
        {"t_season_mean_c": 0.5, "t_design_c": 1, "heating_days": -3},
    ],
    ids=lambda changes: "+".join(changes),
)
def test_a_warmer_climate_never_raises_the_heat(shown, for_each_kelvin):
    climates = [
        shown[list(CLIMATE)] + pd.Series(for_each_kelvin).reindex(CLIMATE).fillna(0) * kelvin
        for kelvin in np.arange(-3, 3, 0.5)
    ]
    heat_kwh = todays_heat_kwh(pd.concat([BLOCKS.assign(**climate) for climate in climates]))
    heat_kwh = heat_kwh.reshape(len(climates), -1)
    assert (heat_kwh[1:] <= heat_kwh[:-1]).all()


@pytest.fixture(scope="module")
def typed():
    """Some blocks have no year, so that its estimate is typed in too."""
    blocks = BLOCKS.assign(year_built=BLOCKS["year_built"].where(BLOCKS.index % 3 > 0))
    estimates = shown_inputs(blocks).drop(columns=[*CLIMATE, "floors", "area_m2"])
    one_by_one = {name: blocks.assign(**{name: estimates[name]}) for name in estimates}
    return assess_all({"nothing": blocks, "all": blocks.assign(**estimates)} | one_by_one)


def test_typing_in_an_estimate_changes_neither_heat_nor_savings(typed):
    results, savings, _ = typed
    for name in results.index.unique(0):
        heat_ratio = results.loc[name, "heat_kwh"] / results.loc["nothing", "heat_kwh"]
        assert (heat_ratio - 1).abs().max() < 0.005, name
        before, after = savings.loc["nothing"], savings.loc[name]
        assert after.isna().equals(before.isna()), name
        # Two per cent of each saving; a fifth of a point where it is below ten points.
        assert not ((after - before).abs() > 0.02 * before.abs().clip(lower=10)).any().any(), name


def test_typing_in_an_estimate_only_narrows_the_range(typed):
    results = typed[0]
    width = results["heat_p90_kwh_m2"] - results["heat_p10_kwh_m2"]
    for name in results.index.unique(0):
        assert (width[name] <= 1.01 * width["nothing"]).all(), name
    assert (width["all"] < 0.9 * width["nothing"]).all()


def test_typing_in_an_estimate_turns_an_assumed_finding_into_a_stated_one(typed):
    findings = typed[2].findings
    findings = findings.join(findings["building_id"].str.split("|", expand=True))
    before, after = (findings[findings[0] == name] for name in ("nothing", "all"))
    rules = ["overheating", "low_ventilation", "envelope_below_norm"]
    before, after = (found[found["rule"].isin(rules)] for found in (before, after))
    assert set(before["rule"]) == set(rules)
    assert sorted(before[[1, "rule", "element"]].to_numpy().tolist()) == sorted(
        after[[1, "rule", "element"]].to_numpy().tolist()
    )
    assert set(before["basis"]) == {"assumed"} and set(before["severity"]) == {"info"}
    assert set(after["basis"]) == {"stated"} and "warning" in set(after["severity"])
