"""A city's level of heat: from its meters, from its known heat, or honestly in doubt."""

import numpy as np
import pandas as pd
import pytest

import audit
from audit.config.local_file import read_local
from audit.known_heat import known_heat_in
from tests.audit.meters.made_up import AREA_M2, readings
from tests.audit.web.support import Visitor, table_of, words
from tests.support import blocks, run

# The estimate for these blocks is about 195 kWh/m². The last two have no meter.
CITY_KWH_M2 = 120
SCATTER = np.exp(np.random.default_rng(19).normal(0, 0.06, 12))
STOCK = blocks(*[{}] * 14)


def meters_at(kwh_m2, first_id=0):
    return pd.concat(
        readings(kwh_m2=one, t_balance_c=26).assign(building_id=str(first_id + at))
        for at, one in enumerate(kwh_m2)
    )


METERS = meters_at(CITY_KWH_M2 * SCATTER)


@pytest.fixture(scope="module")
def taught():
    return audit.assess(STOCK, meters=METERS).results


@pytest.fixture
def project(tmp_path):
    STOCK.to_csv(tmp_path / "buildings.csv", index=False)
    METERS.to_csv(tmp_path / "meters.csv", index=False)
    return tmp_path


def test_meters_teach_their_neighbours_unless_told_not_to(taught):
    assert taught["heat_kwh_m2"][12:].tolist() == pytest.approx([CITY_KWH_M2] * 2, rel=0.05)
    assert taught["level_basis"].tolist() == ["own_meter"] * 12 + ["neighbours"] * 2
    untaught = audit.assess(STOCK, meters=METERS, no_learn=True).results
    assert untaught["heat_kwh"][13] == audit.assess(STOCK[13:]).results["heat_kwh"][0]
    assert untaught["level_basis"][13] == "country"


def test_a_block_is_renovated_only_beside_its_neighbours(taught):
    assert not taught["works_found_done"].any()
    insulated = readings(kwh_m2=0.55 * CITY_KWH_M2, t_balance_c=17).assign(building_id="12")
    meters = pd.concat([METERS, insulated])
    done = audit.assess(STOCK, meters=meters).results["works_found_done"]
    assert done.str.contains("walls").tolist() == [False] * 12 + [True, False]


def test_the_written_file_repeats_the_run_and_the_summary_says_how_far_the_stock_lies(project):
    call = ("assess", project / "buildings.csv", "--meters", project / "meters.csv", "--jobs", 1)
    assert "lies far from the defaults" in run(*call, "-o", project / "a").output
    assert read_local(project / "a/local.toml").city == "Казань"
    run(*call, "--local", project / "a/local.toml", "-o", project / "b")
    assert (project / "a/results.csv").read_bytes() == (project / "b/results.csv").read_bytes()


def test_cities_in_one_file_are_learnt_apart():
    stock = blocks(*[{}] * 7, *[{"city": "Уфа"}] * 7, {"city": "Омск"})
    meters = pd.concat([meters_at(120 * SCATTER[:6]), meters_at(230 * SCATTER[:6], first_id=7)])
    results = audit.assess(stock, meters=meters).results
    heat_kwh_m2 = results["heat_kwh_m2"]
    for unmetered in (6, 13):
        neighbours_kwh_m2 = heat_kwh_m2[unmetered - 6 : unmetered].median()
        assert heat_kwh_m2[unmetered] == pytest.approx(neighbours_kwh_m2, rel=0.06)
    assert results["heat_kwh"][14] == results["default_heat_kwh"][14]


@pytest.mark.parametrize("text", ["140 kWh/m2", "6860MWh", "5898,5 Гкал", "0.504GJ/m²"])
def test_known_heat_sets_the_total_in_any_unit(text):
    assert known_heat_in(text).total_kwh(14 * AREA_M2) == pytest.approx(6_860_000, rel=1e-4)


def test_known_heat_keeps_the_buildings_apart_and_leaves_a_metered_one_to_its_meter():
    stock, meters = blocks({}, {}, {"year_built": 2012}), meters_at([170])
    before = audit.assess(stock, meters=meters).results
    after = audit.assess(stock, meters=meters, known_heat="130kWh/m2").results
    assert after["heat_kwh"].sum() == pytest.approx(130 * 3 * AREA_M2, rel=0.005)
    assert after["heat_kwh_m2"][0] == pytest.approx(170, rel=0.05)
    ratios = (after["heat_kwh"] / before["heat_kwh"])[1:]
    assert ratios[1] == pytest.approx(ratios[2], rel=0.02)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("140", "with its unit"),
        ("0kWh/m2", "above 0"),
        ("1,500 MWh", "ambiguous"),
        ("140 Gcal/m2", "Check its unit"),
        ("680 kWh", "Check its unit"),
        ("140 MJ/m2", "unit"),
    ],
)
def test_known_heat_in_a_wrong_unit_is_refused(text, named):
    with pytest.raises(audit.InputError, match=named):
        audit.assess(blocks({}), known_heat=text)


def test_an_unchecked_country_has_ranges_that_hold_rigas_error_and_says_why(tmp_path):
    blocks(*[{"city": "Минск"}] * 30).to_csv(path := tmp_path / "b.csv", index=False)
    said = run("assess", path, "--jobs", 1, "-o", tmp_path / "out").output
    assert "not been checked against meters" in said
    first = pd.read_csv(tmp_path / "out/results.csv").iloc[0]
    assert first["level_basis"] == "none"
    assert first["heat_p10_kwh_m2"] < first["heat_kwh_m2"] / 1.7
    # Thirty independent errors would add up to under a fifth of one.
    assert first["heat_shared_error_share"] > 0.7


def test_the_page_learns_and_takes_a_known_heat_as_its_command_does(project, taught):
    visitor = Visitor(project)
    shown = words(visitor.get("building?id=13"), "headline")
    assert f"{taught['heat_kwh_m2'][13]:.0f}" in shown
    visitor.post("start", {"known_heat": "125 kWh/m2"})
    results = table_of(words(visitor.get("stock"), "command"), project)
    assert results["heat_kwh"].sum() == pytest.approx(125 * 14 * AREA_M2, rel=0.005)
    assert f"{results['heat_kwh_m2'][13]:.0f}" in words(visitor.get("building?id=13"), "headline")


@pytest.mark.parametrize("no_learn", [False, True])
def test_a_remainder_that_the_meters_deny_is_refused(no_learn):
    # Twelve blocks use 120 kWh/m², so this would leave 260 for the other two.
    with pytest.raises(audit.InputError, match="the figure and the meters disagree"):
        audit.assess(STOCK, meters=METERS, known_heat="140kWh/m2", no_learn=no_learn)


def test_another_citys_file_does_not_stop_the_learning(taught):
    local = audit.learn(STOCK.assign(city="Уфа"), meters=METERS).local
    assert audit.assess(STOCK, meters=METERS, local=local).results.equals(taught)


def test_one_known_heat_for_several_cities_is_warned_of():
    tables = audit.assess(blocks({}, {"city": "Омск"}), known_heat="180kWh/m2")
    assert tables.warnings["reason"].str.contains("2 cities alike").any()
