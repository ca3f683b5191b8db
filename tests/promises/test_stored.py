"""Inputs, settings and an output folder of the release open whole."""

import json
import math
import shutil
import tomllib

import pandas as pd
import pytest
from pytest import approx

import audit
from tests.promises import STORED
from tests.support import blocks, run

INPUTS = {name: STORED / f"{name}.csv" for name in ("risers", "meters")}


def test_the_example_and_its_settings():
    tables = audit.assess(STORED / "buildings.csv", **INPUTS, config=STORED / "settings.toml")
    assert tables.rejected.empty and tables.warnings.empty
    then = pd.read_csv(STORED / "out" / "results.csv", dtype={"building_id": str})
    for column in ("building_id", "address", "floors", "area_m2", "climate", "calibrated"):
        assert tables.results[column].tolist() == then[column].tolist()
    # The survey counts 24 risers on three floors.
    valves = tables.measures.query("building_id == '3' and measure == 'trv'")
    assert valves["quantity"].tolist() == [72]


def test_own_prices_norm_emitter_and_headings():
    tables = audit.assess(STORED / "own_buildings.csv", config=STORED / "own_settings.toml")
    assert tables.rejected.empty and tables.warnings.empty
    (result,) = tables.results.to_dict("records")
    assert (result["building_id"], result["floors"], result["area_m2"]) == ("007", 3, 1250.5)
    assert result["heat_cost"] == approx(result["heat_kwh"] * 2900 / 1163, abs=1)
    measures = tables.measures.set_index("measure")
    walls = measures.loc["walls"]
    assert walls["cost"] == approx(45 * 800 * (48 + 2 * walls["thickness_mm"] / 10), abs=1)
    assert walls["own_cost"] == approx(0.6 * walls["cost"], abs=1)
    # Both are beyond what any packaged norm asks.
    assert walls["u_after"] <= 1 / 5
    assert measures.loc["windows", "u_after"] == 1


def stored_settings():
    return tomllib.loads((STORED / "settings.toml").read_text(encoding="utf-8"))


def in_three_countries(config):
    stock = blocks(*({"city": city, "window_area_m2": 500} for city in ("Казань", "Київ", "Riga")))
    return audit.assess(stock, config=config, strict=True)


def window_costs(tables):
    return tables.measures.query("measure == 'windows'")["cost"].tolist()


@pytest.mark.parametrize(
    ("config", "heat_price_kwh", "window_price"),
    [
        (STORED / "settings.toml", 0.07, 200),
        ({"money": {"heat_price": 34.0}}, 0.034, 200),
        ({"money": {"heat_price_unit": "Gcal"}}, 70 / 1163, 200),
        ({"money": {"electricity_price_kwh": 0.1}}, 0.07, 200),
        ({"money": {"cost_factor": 0.5}}, 0.07, 100),
        ({"costs": {"windows": {"unit": 150.0}}}, 0.07, 150),
    ],
)
def test_a_file_with_any_price_falls_back_on_the_prices_of_then(
    config, heat_price_kwh, window_price
):
    tables = in_three_countries(config)
    results = tables.results
    assert list(results["heat_cost"]) == approx(list(results["heat_kwh"] * heat_price_kwh), abs=1)
    assert window_costs(tables) == [500 * window_price] * 3


@pytest.mark.parametrize(
    "left_out",
    [None, "glycol_removal"],
)
def test_later_measures_are_in_the_currency_of_a_file_that_converts_each_cost(left_out):
    costs = {
        name: {key: 90 * cost[key] for key in cost.keys() & {"unit", "per_cm", "fixed"}}
        for name, cost in stored_settings()["costs"].items()
        if name != left_out
    }
    roubles = in_three_countries({"money": {"currency": "RUB"}, "costs": costs}).measures
    euros = in_three_countries({"money": {"currency": "EUR"}}).measures
    assert list(roubles["cost"]) == approx(list(90 * euros["cost"]), abs=90)


@pytest.mark.parametrize("degree_days", [[2000, 8000], [4000]])
def test_a_changed_class_table_rates_heating_alone_by_the_heated_area(degree_days):
    config = stored_settings()
    config["norms"]["energy_class"] = {
        "degree_days": degree_days,
        "floors": [4, 6],
        "base_kwh_m2": [[days / 40, days / 20] for days in degree_days],
        "classes": [f"up to {percent}" for percent in range(-50, 101, 5)] + ["beyond"],
        "upper_deviation_percent": list(range(-50, 101, 5)),
    }
    tables = in_three_countries(config)
    bases = tables.results.set_index("building_id")["degree_days"] * 3 / 80
    warm = [table.query("t_room_min_c > 18") for table in (tables.results, tables.packages)]
    assert [set(table["building_id"]) for table in warm] == [{"0", "1", "2"}] * 2
    for row in pd.concat(warm).itertuples():
        deviation = 100 * (row.heat_kwh_m2 / bases[row.building_id] - 1)
        assert row.energy_class == f"up to {max(-50, 5 * math.ceil(deviation / 5))}"


@pytest.mark.parametrize(
    ("call", "written"),
    [
        (["report", "--only", "1"], "1.html"),
        (["plan", "--budget", 200_000, "--years", 2], "plan.html"),
    ],
)
def test_a_run_into_the_stored_folder_loses_nothing(call, written, tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "stored")
    out = folder / "out"
    (out / "visit.txt").write_text("The basement key is at flat 3.")
    before = {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}
    inputs = [part for name in INPUTS for part in (f"--{name}", folder / f"{name}.csv")]
    options = ["--config", folder / "settings.toml", "--format", "html", "--jobs", 1, "-o", out]

    outcome = run(*call, folder / "buildings.csv", *inputs, *options)

    assert outcome.exit_code == 0, outcome.output
    assert (out / written).stat().st_size
    # A new plan takes away the old one's files, as the manual says.
    gone = {file.name for file in before if not file.exists()}
    assert gone <= ({"plan.pdf"} if call[0] == "plan" else set())
    for file, content in before.items():
        if file.parent != out or file.name in ("visit.txt", "3.pdf"):
            assert file.read_bytes() == content, file.name
    journal = (out / ".reports.jsonl").read_text().splitlines()
    assert "3.pdf" in {json.loads(line)["file"] for line in journal}
    assert len(pd.read_csv(out / "results.csv")) == 3
