"""The network, the node and the valves of a whole block, and the advice that follows from them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from audit.config.settings_file import load_settings
from audit.detail.building import audit_building
from audit.sources import Request, Sources
from physics.year import room_air_m3_h_m2, simulate
from rules.retrofit.selection import bits_of
from tests.support import ILLUSTRATIVE, assess, blocks, of, stock_audit

M9 = {"city": "Москва", "floors": 9, "area_m2": 7800, "year_built": 1978}
# Its hot network overheats it, so that valves have much to hold back.
HOT = M9 | {"t_network_design_c": 115}


def year_with(audit, *measures):
    scenarios = audit.facts.scenarios
    chosen = np.full(len(scenarios.everyone), bits_of(measures))
    return simulate(scenarios.after_works(scenarios.everyone, chosen), rounds=6)


def saving_percent(tables, measure):
    rows = tables.measures[tables.measures["measure"] == measure]
    return rows["saving_percent"].tolist()


def test_the_elevator_mixes_the_network_with_the_return_that_it_gets():
    audit = stock_audit(M9 | {"balanced": "yes"})
    for year in (year_with(audit), year_with(audit, "trv"), year_with(audit, "walls")):
        assert year.mixing_ratio == pytest.approx((150 - 95) / (95 - 70))
        assert year.t_supply_c == pytest.approx(
            (year.t_network_c + 2.2 * year.t_return_c) / 3.2, abs=0.01
        )


def test_a_saving_behind_an_elevator_raises_the_return_by_its_share_of_the_networks_drop():
    audit = stock_audit(M9)
    before, after = year_with(audit), year_with(audit, "trv")
    saved = 1 - after.heat_w / before.heat_w
    rise_k = saved * (before.t_network_c - before.t_return_c)
    assert after.t_return_c - before.t_return_c == pytest.approx(rise_k, abs=0.01)


@pytest.mark.parametrize(("mixing_ratio", "most_change"), [(2.04, 0.005), (1.84, 0.01)])
def test_more_resistance_at_the_same_nozzle_hardly_changes_the_heat(mixing_ratio, most_change):
    """These are the u of a system with 1.2 and 1.5 times its resistance, so no solver is needed."""
    today = stock_audit(M9 | {"balanced": "yes"}).facts.today
    flow_kg_h = today.blocks.flow_kg_h * (1 + mixing_ratio) / 3.2
    slower = replace(today.blocks, flow_kg_h=flow_kg_h, mixing_ratio=np.array([mixing_ratio]))
    assert simulate(slower).heat_kwh == pytest.approx(today.heat_kwh, rel=most_change)


def test_the_kink_and_the_cut_off_act_at_their_own_ends_of_the_season():
    audit = stock_audit(M9, M9 | {"t_network_kink_c": 0}, M9 | {"t_network_cutoff_c": 130})
    today = audit.facts.today
    assert today.t_network_c[0].tolist() == pytest.approx([150, 150, 130])
    assert today.t_network_c[-1, 0] == 70 > today.t_network_c[-1, 1]
    usual, no_kink, cut = today.t_room_mean_c.T
    assert no_kink[0] == usual[0] > cut[0] + 3
    assert cut[-1] == usual[-1] > no_kink[-1] + 0.5


def test_the_node_follows_from_what_is_given():
    results = assess(
        {},
        {"heat_node": "substation"},
        {"control": "weather"},
        {"t_network_design_c": 95},
        {"heat_source": "steel_boiler"},
    ).results
    assert results["heat_node"].tolist() == [
        "elevator",
        "substation",
        "substation",
        "direct",
        "direct",
    ]
    assert results["heat_kwh"][1] == results["heat_kwh"][2] < results["heat_kwh"][0]
    assert results["t_return_excess_k"].isna().tolist() == [False] * 4 + [True]


def test_a_meters_temperatures_give_the_schedule():
    t_outdoor_c = np.array([6.0, 3, 0, -3, -6, -9, -12, -15, -18, 5, 7, 8] * 6)
    share = (20 - t_outdoor_c) / 46
    t_supply_c = np.maximum(20 + 62.5 * share ** (1 / 1.3) + (120 - 70 - 12.5) * share, 70)
    meters = pd.DataFrame(
        {
            "building_id": "0",
            "start": pd.date_range("2023-11-01", periods=72),
            "days": 1,
            "heat": 230 * (24 - t_outdoor_c),
            "unit": "kWh",
            "t_outdoor_c": t_outdoor_c,
            "t_supply_c": t_supply_c,
        }
    )
    sources = Sources(Request(blocks(M9), meters=meters))
    audit = audit_building(next(iter(sources)), sources.settings, for_report=False)
    found = {entry.name: entry for entry in audit.inputs}["t_network_design_c"]
    assert (found.value, found.origin) == (pytest.approx(120, abs=1), "calibrated")
    assert audit.today.t_network_c[-1] == pytest.approx(70, abs=1.5)


def test_a_curve_serves_its_percentile_and_not_the_one_coldest_room():
    """With no swing, the rooms' own spread is all there is."""
    config = {"assumptions": {"gain_swing": 0.0, "loss_swing": 0.0, "curve_margin_k": 0.0}}
    year = year_with(stock_audit(M9 | {"control": "weather", "balanced": "yes"}, config=config))
    t_room_c = year.state.t_room_c[:, 3, :, 0]
    weights = (year.blocks.rooms.area_m2 * year.blocks.riser_count)[..., 0]
    mean_c = np.average(t_room_c, weights=weights)
    deviation_k = np.sqrt(np.average((t_room_c - mean_c) ** 2, weights=weights))
    assert mean_c - 1.2816 * deviation_k == pytest.approx(19, abs=0.01)
    assert t_room_c.min() < 19


def test_low_floors_cold_days_and_cold_cities_draw_more_air():
    audit = stock_audit(M9 | {"city": "Краснодар"}, M9, M9 | {"city": "Якутск"})
    air_m3_h_m2 = room_air_m3_h_m2(audit.estimated.blocks)[:, :, 0]
    assert (np.diff(air_m3_h_m2, axis=0) > 0).all()  # The water comes from the top.
    assert (np.diff(air_m3_h_m2[:, 1:], axis=1) < 0).all()
    assert (np.diff(audit.estimated.inputs.air_changes_per_h) > 0).all()


def test_a_given_air_change_is_the_mean_over_floors_and_degree_hours():
    blocks = stock_audit(M9 | {"air_changes_per_h": 0.3, "ceiling_height_m": 2.5}).estimated.blocks
    degree_hours = (blocks.weather.hours * (20 - blocks.weather.t_outdoor_c))[:, 0]
    by_weather = room_air_m3_h_m2(blocks).mean(axis=0)[:, 0, 0]
    assert np.average(by_weather, weights=degree_hours) == pytest.approx(0.3 * 2.5)


def test_valves_save_by_their_use_and_by_the_overheating_that_there_is():
    by_idle = [
        saving_percent(assess(M9, config={"assumptions": {"idle_valve_share": share}}), "trv")[0]
        for share in (0.2, 0.5, 1.0)
    ]
    assert by_idle[0] > by_idle[1] > by_idle[2] == 0
    tables = assess(
        M9 | {"t_room_measured_c": 18.5},
        M9,
        M9 | {"t_room_measured_c": 25},
        M9 | {"allocator": "electronic"},
    )
    cold, usual, hot, billed = saving_percent(tables, "trv")
    assert cold < usual / 3 and usual < hot and billed > 1.5 * usual


def test_valves_and_the_substation_have_settings_of_their_own():
    def savings(**assumptions):
        tables = assess(M9, config={"assumptions": assumptions})
        return saving_percent(tables, "trv")[0], saving_percent(tables, "weather_control")[0]

    usual, valves, curve = savings(), savings(valve_excess_k=2.0), savings(curve_shortfall_k=2.0)
    assert valves[0] < usual[0] == curve[0] and curve[1] > usual[1] == valves[1]
    assert savings(control_band_k=2.0) == (valves[0], curve[1])


def test_former_keys_keep_their_meaning():
    settings = load_settings(
        {"assumptions": {"idle_valve_share": 0.2}, "works": {"billed_waste_share": 0.5}}
    )
    assert settings.works.billed_idle_valve_share == pytest.approx(0.1)
    # On a 150/70 network, the mixed water at a kink of 70 °C is 51.39 °C.
    audit = stock_audit(M9, config={"assumptions": {"t_supply_min_c": 51.39}})
    assert audit.estimated.inputs.t_network_kink_c == pytest.approx(70, abs=0.02)


def test_a_smaller_nozzle_stops_at_the_coldest_room():
    audit = stock_audit(M9 | {"balanced": "yes"}, config={"assumptions": {"curve_margin_k": 0.0}})
    year = year_with(audit, "node_adjustment", "walls", "air_inlets")
    assert year.mixing_ratio > 2.2
    assert year.t_room_c[:, 0].min() == pytest.approx(18, abs=0.02)
    # Without the walls the inlets leave it colder than that, and a nozzle is never made larger.
    assert year_with(audit, "node_adjustment", "air_inlets").mixing_ratio == pytest.approx(2.2)


def test_insulation_is_shown_with_the_node_turned_down():
    tables = assess(M9, M9 | {"control": "weather"}, M9 | {"chosen_measures": "air_inlets;walls"})
    elevator, substation = (of(tables.measures, at, "measure") for at in (0, 1))
    assert elevator.loc["walls", "requires"] == "node_adjustment;air_inlets"
    assert "node_adjustment" not in substation.index
    untouched = of(tables.packages, 2, "package").loc["chosen", "saving_percent"]
    assert (
        untouched + 4
        < elevator.loc["walls", "saving_percent"]
        < substation.loc["walls", "saving_percent"]
    )
    assert not tables.packages["measures"].str.contains("weather_control;node_adj").any()


def test_works_that_overheat_the_return_are_recommended_only_with_a_remedy():
    """Free valves would always be worth having, and a substation at this price never."""
    dear = {"trv": {"unit": 0.0}, "weather_control": {"fixed": 1e9}}
    variants = (
        HOT | {"allocator": "electronic"},
        HOT | {"allocator": "electronic", "chosen_measures": "trv"},
    )
    tables = assess(*variants, config=ILLUSTRATIVE | {"costs": dear})
    alone = of(tables.packages, 1, "package").loc["chosen"]
    best = of(tables.packages, 0, "package").loc["best_npv"]
    assert alone["t_return_excess_k"] > 2.6 > best["t_return_excess_k"]
    assert alone["npv"] > 0 and "node_adjustment" not in alone["measures"]
    assert "trv" not in best["measures"] or "node_adjustment" in best["measures"]
    assert of(tables.measures, 0, "measure").loc["trv", "note"] == "hot_return"
    finding = of(tables.findings, 1, "case").loc["chosen"]
    assert finding["value"] == pytest.approx(alone["t_return_excess_k"], abs=0.01)
    assert finding["remedies"] == "node_adjustment;weather_control"

    remedied = of(
        assess(variants[0], config=ILLUSTRATIVE | {"costs": {"trv": {"unit": 0.0}}}).packages,
        0,
        "package",
    )
    assert "weather_control;trv" in remedied.loc["best_npv", "measures"]
    assert remedied.loc["best_npv", "t_return_excess_k"] < 0


def test_a_block_without_bypasses_still_gets_its_substation():
    tables = assess(M9 | {"system": "one_pipe_no_bypass"})
    assert "weather_control" in of(tables.packages, 0, "package").loc["best_npv", "measures"]


def test_a_findings_basis_follows_the_evidence():
    findings = assess(M9, M9 | {"wall_u": 1.1}, M9 | {"t_room_measured_c": 24.5}).findings
    overheating = findings[findings["rule"] == "overheating"]
    assert overheating["basis"].tolist() == ["assumed", "stated", "measured"]
    assert overheating["severity"].tolist() == ["info", "warning", "warning"]
    assert overheating["message"].str.startswith("To check").tolist() == [True, False, False]


def decisive_fact(block, **request):
    sources = Sources(Request(blocks(block), **request))
    audit = audit_building(next(iter(sources)), sources.settings)
    return audit.decisive_fact, audit.result["probability_pays"]


def test_the_decisive_fact_is_the_one_in_doubt_and_there_is_none_without_doubt():
    certain = dict.fromkeys(
        load_settings().typology["spread"].keys() - {"unknown_year_factor"}, 1e-6
    )
    assert decisive_fact(M9, config={"typology": {"spread": certain}}) == (None, 1)
    fact, probability = decisive_fact(
        M9, config={"typology": {"spread": certain | {"radiators": 0.3}}}
    )
    assert (fact.unknown, fact.is_higher) == ("radiators", False)
    assert "weather_control" in fact.dropped or "balancing" in fact.dropped
    assert 0.6 < probability < 0.95


def test_no_node_makes_the_networks_water_hotter_or_draws_any_amount_of_it():
    direct = year_with(
        stock_audit(M9 | {"t_network_design_c": 95}, M9 | {"t_network_design_c": 70})
    )
    assert direct.t_supply_c == pytest.approx(direct.t_network_c)
    assert direct.t_network_c[-1].tolist() == [70, 45]
    audit = stock_audit(M9 | {"t_network_cutoff_c": 110})
    flows_w_k = [
        year.heat_w[0] / (year.t_network_c - year.t_return_c)[0]
        for year in (year_with(audit), year_with(audit, "weather_control"))
    ]
    assert flows_w_k[1] == pytest.approx(1.3 * flows_w_k[0], rel=0.005)


def test_a_metered_return_is_the_one_that_is_judged():
    t_outdoor_c = np.array([3.0, -2, -7, -10, -8, -3, 2])
    share = (20 - t_outdoor_c) / 46
    meters = pd.DataFrame(
        {
            "building_id": "0",
            "month": pd.period_range("2023-10", periods=7, freq="M").astype(str),
            "heat": 7200 * (24 - t_outdoor_c),
            "unit": "kWh",
            "t_outdoor_c": t_outdoor_c,
            "t_return_c": 20 + 62.5 * share ** (1 / 1.3) - 12.5 * share + 12,
        }
    )
    tables = assess(M9, meters=meters)
    assert tables.results["t_return_excess_k"][0] == pytest.approx(12, abs=1)
    assert of(tables.findings, 0, "rule").loc["high_return", "basis"] == "measured"


def test_rooms_that_were_measured_cool_get_works_that_warm_the_coldest():
    tables = assess(M9 | {"t_room_measured_c": 20})
    after = tables.packages[tables.packages["recommended"]].iloc[0]
    assert "weather_control" in after["measures"]
    assert after["t_room_min_c"] > tables.results["t_room_min_c"][0] + 2
    assert of(tables.findings, 0, "rule").loc["underheating", "basis"] == "measured"
