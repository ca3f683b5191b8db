"""The stages of a roadmap, against single runs of the same works."""

from itertools import pairwise

import pytest
from pytest import approx

from rules.retrofit.roadmap import roadmap_of
from tests.support import ILLUSTRATIVE, assess, stock_audit

NOW = 2030
DUE = {"heating_repair_year": 2032, "roof_repair_year": 2035, "facade_repair_year": 2039}
BLOCKS = {
    "plain": {},
    "repairs in order": DUE,
    "repairs in reverse": DUE | {"heating_repair_year": 2044, "facade_repair_year": 2030},
    "all in one year": dict.fromkeys(DUE, 2031),
    "unsafe": {"city": "Kyiv", "system": "one_pipe_no_bypass", "control": "trv"},
    "Baltic": {"city": "Riga", "roof_repair_year": 2040},
    "left cold": {"city": "Riga", "t_network_cutoff_c": 100},
    "stoves": {"heat_source": "individual", "floors": 2, "area_m2": 500},
    "dear heat": {"heat_price": 400.0, "floors": 9, "area_m2": 7800},
}


def drawn(block):
    return roadmap_of(stock_audit(block).facts, NOW)


def years_of(roadmap):
    return {name: stage.year for stage in roadmap.stages for name in stage.measures}


@pytest.mark.parametrize("block", BLOCKS.values(), ids=BLOCKS)
def test_stages_add_up_to_one_run_of_all_their_works_and_none_spoils_another(block):
    roadmap = drawn(block)
    stages, years = roadmap.stages, years_of(roadmap)
    tables = assess(block | {"chosen_measures": ";".join(years)})
    today, packages = tables.results.iloc[0], tables.packages.set_index("package")
    whole = packages.loc["chosen"]
    assert sum(len(stage.measures) for stage in stages) == len(years)
    assert set(years) == set(packages["measures"]["deep"].split(";"))
    for name in ("saving_kwh", "cost", "co2_t"):
        assert sum(getattr(stage, name) for stage in stages) == approx(whole[name], abs=0.01)
    assert sum(stage.bill_saving for stage in stages) == approx(
        today["bill"] - whole["bill"], abs=1
    )
    assert stages[-1].after.heat_kwh == today["heat_kwh"] - whole["saving_kwh"]
    assert stages[-1].after.energy_class == whole["energy_class"]

    assert stages[0].year >= NOW and all(a.year < b.year for a, b in pairwise(stages))
    # 18 °C is the limit; a block that is colder today, or in the end, may stay as cold.
    least_c = min(18, today["t_room_min_c"] - 0.1, whole["t_room_min_c"])
    assert min(stage.after.t_room_min_c for stage in stages) >= least_c - 0.01
    for name in years.keys() & {"air_sealing", "windows", "walls"}:
        assert years.get("air_inlets", NOW) <= years[name]
    for stage in stages:
        if {"roof", "floor", "walls", "windows"} & set(stage.measures):
            assert years.get("weather_control", NOW) <= stage.year
            assert "reset_controls" in stage.cautions
    assert years["windows"] == years["walls"]


def test_works_go_with_the_repairs_and_are_judged_on_their_extra_cost():
    roadmap = drawn(DUE)
    assert [years_of(roadmap)[name] for name in ("trv", "roof", "walls")] == list(DUE.values())
    alone = assess({}).measures.set_index("measure")
    repairs = alone["cost"] - alone["energy_cost"]
    spared = [stage.cost - stage.extra_cost for stage in roadmap.stages]
    on_pipes = alone["cost"]["trv"] + alone["cost"]["pipe_insulation"]
    assert spared == approx([0.3 * on_pipes, repairs["roof"], repairs["walls"]], abs=1)
    assert min(spared) > 0
    undated = drawn({}).stages
    assert all(stage.extra_cost == stage.cost for stage in undated)
    facade, same_works = roadmap.stages[-1], undated[-1]
    assert facade.payback_years / same_works.payback_years == approx(
        facade.extra_cost / facade.cost
    )


def test_a_year_that_is_past_fixes_nothing_and_spares_nothing():
    roadmap = drawn({"roof_repair_year": 2012})
    assert (roadmap.past, roadmap.stages) == ({"roof": 2012}, drawn({}).stages)


def test_valves_wait_for_insulation_where_alone_they_would_chill_a_cold_block():
    block = BLOCKS["left cold"]
    alone = assess(block | {"chosen_measures": "trv;circulation;lighting"})
    chilled_c = alone.packages.query("package == 'chosen'")["t_room_min_c"].item()
    assert chilled_c < alone.results["t_room_min_c"].item() - 0.1 < 18
    first = drawn(block).stages[0]
    assert {"trv", "roof"} <= set(first.measures) and "kept_sound" in first.reasons


def test_safety_fixes_come_at_once():
    first = drawn(BLOCKS["unsafe"] | DUE).stages[0]
    assert (first.year, first.measures) == (NOW, ("bypasses",))


def test_a_condemned_building_has_no_stages():
    assert drawn({"condemned": "yes"}).stages == []


def test_what_pays_today_does_not_wait_for_a_distant_repair():
    years = years_of(drawn(dict.fromkeys(DUE, NOW + 18)))
    assert years["weather_control"] == years["pipe_insulation"] == years["lighting"] == NOW + 1
    assert years["walls"] == NOW + 18


def test_the_figures_of_today_and_of_the_whole_are_those_of_the_tables():
    block = DUE | {"heat_price": 70.0}
    config = {"money": {"heat_price": 70.0, "grant_share": 0.25}}
    audit = stock_audit(block, config=config)
    roadmap = roadmap_of(audit.facts, NOW)
    today = {name: column[0] for name, column in audit.buildings.items()}
    for name in ("heat_kwh", "heat_kwh_m2", "primary_kwh_m2", "bill", "rated_kwh_m2"):
        assert getattr(roadmap.today, name) == approx(today[name])
    heat_kwh = today["heat_kwh"] + today["hot_water_kwh"]
    electricity_kwh = today["common_electricity_kwh"]
    assert roadmap.today.final_kwh_m2 == approx((heat_kwh + electricity_kwh) / 3500)
    assert roadmap.today.emitted_co2_t == approx((0.25 * heat_kwh + 0.4 * electricity_kwh) / 1000)

    at = audit.packages["package"].tolist().index("deep")
    deep, whole = {name: column[at] for name, column in audit.packages.items()}, roadmap.whole
    assert (whole.year, whole.cost, whole.saving_kwh) == (2039, deep["cost"], deep["saving_kwh"])
    assert whole.extra_cost == sum(stage.extra_cost for stage in roadmap.stages)
    own_extra_cost = whole.extra_cost - 0.25 * whole.cost
    assert whole.payback_years == approx(own_extra_cost / deep["yearly_saving"])
    assert "roof_before_walls" in roadmap.stages[1].cautions
    assert "keep_airing" not in roadmap.stages[2].cautions
    recommended = audit.packages["measures"][audit.packages["recommended"]].item().split(";")
    assert set(roadmap.not_staged) == set(recommended) - set(whole.measures)
    # A repair that is due in the year of the report still counts.
    assert (roadmap_of(audit.facts, 2035).past, roadmap_of(audit.facts, 2035).due) == (
        {"heating": 2032},
        {"roof": 2035, "facade": 2039},
    )


@pytest.mark.parametrize(("attic", "reason"), [("warm", "roof_repair"), ("cold", "roof")])
def test_a_repair_is_a_stages_reason_even_if_the_prices_have_no_part_for_it(attic, reason):
    facts = stock_audit(DUE | {"attic": attic}, config=ILLUSTRATIVE).facts
    stages = roadmap_of(facts, NOW).stages
    assert [stage.reasons[0] for stage in stages] == ["heating_repair", reason, "facade_repair"]
    assert stages[-1].extra_cost == stages[-1].cost
