"""A city's level of heat: from its meters, from its known heat, or honestly in doubt."""

import numpy as np
import pandas as pd
import pytest

import audit
from audit.config.local_file import read_local
from audit.jobs.summary import Observer
from audit.known_heat import known_heat_in
from reports.language import language
from reports.messages import translated
from tests.audit.meters.made_up import AREA_M2, readings
from tests.audit.web.support import Visitor, table_of, words
from tests.support import blocks, run

# The estimate for these blocks is about 195 kWh/m². The last two have no meter.
CITY_KWH_M2 = 120
SCATTER = np.exp(np.random.default_rng(19).normal(0, 0.06, 12))
STOCK = blocks(*[{}] * 14)


def meters_at(kwh_m2, first_id=0):
    return pd.concat(
        readings(kwh_m2=level, t_balance_c=26).assign(building_id=str(first_id + at))
        for at, level in enumerate(kwh_m2)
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


class Listener(Observer):
    def __init__(self):
        self.notes = []

    def note(self, line):
        self.notes.append(line)


def test_learn_warns_of_a_known_heat_as_assess_does():
    stock, heard = blocks({}, {"city": "Омск"}, {"floors": "many"}), Listener()
    audit.learn(stock, known_heat="1300MWh", observer=heard)
    warned = audit.assess(stock, known_heat="1300MWh").warnings.query("cause == 'known_heat'")
    assert heard.notes[-2:] == warned["reason"].tolist()
    assert "all 2 cities" in heard.notes[-2]
    assert "the 2 buildings that were assessed. If it counts the 1 rejected" in heard.notes[-1]
    assert heard.notes[-3].startswith("1 buildings are rejected, and 0 other rows")
    with pytest.raises(audit.InputError, match="strict"):
        audit.learn(stock, known_heat="1300MWh", strict=True)


def test_learn_accounts_for_every_meter_that_it_did_not_use():
    cities = ["Казань"] * 6 + ["Уфа"] * 5 + ["Омск"] * 2
    stock, heard = blocks(*({"city": city} for city in cities)), Listener()
    # In Kazan one meter is in a wrong unit, and in Ufa all show a third of the estimate.
    meters = meters_at([160] * 5 + [1600] + [65] * 5 + [160] * 2)
    local = audit.learn(stock, meters=meters, observer=heard).local
    assert [(city.city, city.blocks) for city in local.cities] == [("Казань", 5)]
    refused, unusable, few = heard.notes[-3:]
    assert refused.startswith("in Уфа, the median block's meter shows 0.3")
    assert unusable.startswith("1 metered buildings are left out")
    assert few == "2 metered buildings are in cities with fewer than 5"


def test_a_refused_known_heat_is_compared_with_the_estimate_in_the_readers_language():
    stock = blocks({}, {})
    estimate_kwh = audit.assess(stock).results["heat_kwh"].sum()
    with pytest.raises(audit.InputError) as refusal:
        audit.assess(stock, known_heat="7GWh")
    assert (
        f"is 1,000 kWh for a heated m², where the 2 buildings are estimated at "
        f"{estimate_kwh / 7000:.0f}, or {estimate_kwh / 1000:,.0f} MWh in all"
    ) in str(refusal.value)
    assert "Проверьте единицу" in translated(refusal.value, language("ru"))


@pytest.mark.parametrize("times", [1 / 2.3, 2.3])
def test_a_known_heat_may_be_up_to_2_4_times_off_the_estimate(times):
    stock = blocks({}, {"area_m2": 3 * AREA_M2})
    default_kwh = audit.assess(stock).results["heat_kwh"]
    result = audit.learn(stock, known_heat=f"{times * default_kwh.sum():.0f} kWh")
    level = result.local.level
    assert level.percent == pytest.approx(100 * (times - 1), rel=0.02)
    assert str(result) == f"The known heat puts Казань {level.percent:+.0f}% off the defaults."
    # With a total known, a block of share w keeps √(1 − Σw²) of its usual 18 %.
    shares = default_kwh / default_kwh.sum()
    assert result.local.own_percent == pytest.approx(18 * (2 * shares.prod()) ** 0.5, abs=0.06)
    assert (level.doubt_percent, level.blocks, result.scores) == (3, 0, {})
    further = times**1.1 * default_kwh.sum()
    with pytest.raises(audit.InputError, match="Check its unit"):
        audit.learn(stock, known_heat=f"{further:.0f} kWh")


def test_a_known_heat_needs_a_building_without_a_meter():
    with pytest.raises(audit.InputError, match="nothing to set"):
        audit.assess(blocks({}), meters=meters_at([170]), known_heat="170kWh/m2")
