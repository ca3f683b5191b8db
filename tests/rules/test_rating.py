"""Each country's own class."""

from copy import copy

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from audit.climate.months import monthly_t_outdoor_c
from audit.climate.site import Climate
from audit.climate.stations import find_station
from audit.errors import InputError
from rules.rating import rate
from rules.rating.monthly import delivered_kwh, gain_utilisation, monthly_balance
from rules.retrofit.selection import bits_of
from tests.rules.facts import AT, usual_facts, with_cohort, with_settings
from tests.support import assess, stock_audit

KYIV = {"city": "Kyiv"}


def test_the_january_case_of_the_monthly_method():
    """Kyiv, with 262.5 m² of windows to the east at 21 W/m², and as much to the west at 22."""
    january = monthly_balance(
        loss_w_k=4500.0 + 1700.0,
        capacity_wh_k=80.0 * 3500,
        household_w=112 / 168 * 5.8 * 3500,
        window_m2=525.0,
        glass_g=0.75,
        t_room_c=19.0,
        t_outdoor_c=-4.7,
        sun_w_m2=21.5,
        hours=744.0,
    )
    found = [january[f"month_{name}_kwh"] for name in ("loss", "household", "sun", "need")]
    assert found == approx([109_323, 10_069, 3968, 95_290], abs=1)
    assert january["month_used_share"] == approx(0.99977, abs=5e-6)
    used_kwh = delivered_kwh(found[-1], 1.09, 1 / 1.225, 0.0, np.array([0.70, 0.96]))
    assert used_kwh == approx([181_765, 132_537], abs=1)


@pytest.mark.parametrize("ratio", [0.3, 0.999, 1.001, 7.0])
def test_the_use_of_gains_is_the_standards_formula_on_both_sides_of_one(ratio):
    assert gain_utilisation(ratio, 4.0) == approx((1 - ratio**4) / (1 - ratio**5))


@pytest.mark.parametrize(
    ("network", "generation"),
    [
        ({}, 0.86),
        ({"t_network_design_c": 150, "t_network_cutoff_c": 115}, 0.62),
        ({"t_network_design_c": 105, "t_network_cutoff_c": 95}, 0.70),
    ],
)
def test_a_substation_earns_ukraines_credit_for_generation(network, generation):
    block = KYIV | network
    bare, controlled = assess(block, block | {"control": "weather"}).results["rated_kwh_m2"]
    assert controlled / bare == approx(generation / 0.96, rel=1e-3)


def test_months_estimated_from_the_season_come_near_the_stations_own():
    station = find_station("Kyiv")
    own = Climate("", "given", -22, station.heating_days, station.t_season_mean_c)
    winter = [0, 1, 2, 10, 11]
    estimated_c = np.array(monthly_t_outdoor_c(own))[winter]
    assert estimated_c == approx(np.array(station.t_months_c)[winter], abs=1.5)


@pytest.mark.parametrize(
    ("city", "code", "bounds", "last", "wall_u"),
    [
        ("Riga", "lv", {"A+": 30, "A": 40, "B": 60, "C": 80, "D": 100, "E": 125}, "F", 0.23),
        (
            "Tallinn",
            "ee",
            {"A": 105, "B": 125, "C": 150, "D": 180, "E": 220, "F": 280, "G": 340},
            "H",
            0.20,
        ),
    ],
)
def test_latvia_and_estonia_have_their_own_bounds(city, code, bounds, last, wall_u):
    good = {"window_u": 0.9, "roof_u": 0.15, "floor_u": 0.2}
    variants = [{}, *(good | {"wall_u": u} for u in (0.15, 0.5, 0.9))]
    tables = assess(*({"city": city} | variant for variant in variants))
    for row in tables.results.itertuples():
        letter = next((name for name, most in bounds.items() if row.rated_kwh_m2 <= most), last)
        assert (row.energy_class, row.class_scheme[:2], row.norms_stand_in) == (letter, code, False)
    assert tables.results["energy_class"].nunique() >= 3
    walls = tables.measures.query("building_id == '0' and measure == 'walls'")
    assert walls["u_after"].item() == approx(wall_u, abs=0.005)


def test_primary_energy_is_a_sum_over_carriers():
    tallinn = {"city": "Tallinn"}
    results = assess(tallinn, tallinn | {"heat_source": "steel_boiler"}).results
    heat_kwh = (results["heat_kwh"] + results["hot_water_kwh"]) * [0.9, 1.0 / 0.9]
    expected = (heat_kwh + 2.0 * results["common_electricity_kwh"]) / results["area_m2"]
    assert list(results["primary_kwh_m2"]) == approx(list(expected), abs=0.01)


def test_a_country_without_a_scale_gets_its_heat_and_no_letter():
    tables = assess({"city": "Vilnius"}, {"city": "Минск"}, {"city": "Астана"})
    results = tables.results
    assert set(results["class_scheme"]) == {"none"}
    letters = {*results["energy_class"], *results["energy_class_after"]}
    assert letters | {*tables.packages["energy_class"]} == {""}
    assert list(results["rated_kwh_m2"]) == approx(list(results["heat_kwh_m2"]), abs=0.01)


def test_the_user_can_give_such_a_country_a_scale():
    scheme = {"classes": ["good", "bad"], "upper_kwh_m2": [10]}
    config = {"countries": {"by": {"norms": {"class_scheme": scheme}}}}
    results = assess({"city": "Минск"}, {"city": "Vilnius"}, config=config).results
    assert results["energy_class"].tolist() == ["bad", ""]
    assert results["class_scheme"][0] == "own"
    scheme["upper_kwh_m2"] = [10, 20]
    with pytest.raises(InputError, match="one more entry than upper_kwh_m2"):
        assess({}, config=config)


def test_settings_of_the_seasonal_method_still_act_in_ukraine():
    def rated_kwh_m2(loss):
        config = {"norms": {"class_scheme": {"imbalance_loss": loss}}}
        return assess(KYIV, config=config).results["rated_kwh_m2"].item()

    assert rated_kwh_m2(1.5) / rated_kwh_m2(1.0) == approx(1.5, rel=1e-3)


def rated(facts, *works, calibrated=False, **scheme):
    """Rate every building after these works, with some keys of the scheme changed."""
    scenarios, norms = copy(facts.scenarios), facts.settings.norms
    norms = norms.model_copy(update={"class_scheme": norms.class_scheme.model_copy(update=scheme)})
    scenarios.settings = facts.settings.model_copy(update={"norms": norms})
    scenarios.cohort = facts.cohort
    count = len(scenarios.everyone)
    chosen = np.full(count, bits_of(works))
    return rate(scenarios, scenarios.everyone, chosen, np.full(count, calibrated))


def test_a_freezing_block_earns_no_good_class():
    """No water flows in its risers, so its meter would show hardly any heat."""
    survey = pd.DataFrame({"floor": range(1, 6), "sections": 8, "flow_kg_h": 0})
    facts = stock_audit({}, risers=survey.assign(building_id="0", riser_id="a")).facts
    metered, calculated = rated(facts, calibrated=True), rated(facts)
    assert metered.terms["is_modelled"] and metered.terms["model_kwh"] < 30 * 3500
    assert metered.rated_kwh_m2 == calculated.rated_kwh_m2
    assert metered.energy_class.item() in ("F", "G")


@pytest.mark.parametrize(("below_limit_k", "is_freezing"), [(3.95, False), (4.05, True)])
def test_a_block_is_freezing_4_k_below_the_limit(below_limit_k, is_freezing):
    facts = usual_facts()
    limit_c = facts.scenarios.today.t_room_min_c[0] + below_limit_k
    limited = with_settings(facts, "limits", t_room_min_c=limit_c)
    # Without gains, the formula gives more than the model.
    terms = rated(limited, calibrated=True, gains_w_m2=0.0, imbalance_loss=2.0).terms
    assert terms["calculated_kwh"][0] > terms["model_kwh"][0]
    assert terms["heating_kwh"][0] == terms["calculated_kwh" if is_freezing else "model_kwh"][0]


@pytest.mark.parametrize(
    ("metered", "calibrated", "source"),
    [
        ("never", True, "calculated_kwh"),
        ("if_calibrated", False, "calculated_kwh"),
        ("if_calibrated", True, "model_kwh"),
        ("always", False, "model_kwh"),
    ],
)
def test_the_scheme_says_when_the_model_gives_the_heating(metered, calibrated, source):
    terms = rated(usual_facts(), calibrated=calibrated, metered=metered).terms
    assert terms["heating_kwh"][0] == terms[source][0]


def test_primary_energy_weights_heat_and_all_electricity():
    bounds = {"classes": ("good", "bad"), "upper_kwh_m2": (1e4,), "renovated_kwh_m2": 150.0}
    scheme = {"counts": "primary", "area": "heated", "flats_electricity_kwh_m2": 30.0}
    rating = rated(usual_facts(), **scheme, **bounds, gate_class="")
    terms = rating.terms
    heat_kwh = terms["heating_kwh"] + terms["tap_kwh"] + terms["circulation_kwh"]
    for block, factor in (("plain", 1.3), ("glycol", 1.1 / 0.9)):
        at = AT[block]
        expected = (factor * heat_kwh[at] + 2.3 * terms["electricity_kwh"][at]) / 3500 + 2.3 * 30
        assert rating.rated_kwh_m2[at] == approx(expected)
    assert (rating.energy_class[0], rating.base_kwh_m2[0]) == ("good", 150)


def test_the_gate_may_stand_at_the_last_class():
    scheme = {"classes": ("good", "bad"), "upper_kwh_m2": (1e4,), "gate_class": "bad"}
    rating = rated(usual_facts(), **scheme)
    assert (rating.energy_class[0], rating.is_capped[0]) == ("bad", True)


def test_works_can_open_the_gate():
    scheme = {"classes": ("good", "bad"), "upper_kwh_m2": (1e4,), "gate_class": "good"}
    works = {"weather_control", "lighting", "allocators"}
    for left_out in (None, *works):
        rating = rated(usual_facts(), *(works - {left_out}), **scheme)
        assert rating.energy_class[0] == ("bad" if left_out else "good")


@pytest.mark.parametrize(("counts", "with_electricity"), [("heating", 0), ("everything", 1)])
def test_a_heat_pump_lowers_the_heating_and_its_electricity_counts_once(counts, with_electricity):
    facts, works = usual_facts(), ("weather_control", "exhaust_heat_pump")
    energy = facts.scenarios.outcome(np.array([0]), np.array([bits_of(works)])).energy
    compressor_kwh = energy.of("heat_pump") - energy.of("exhaust_air")
    assert compressor_kwh > 1000
    for method in ("seasonal", "monthly"):
        without, with_pump = (
            rated(facts, *works[:count], counts=counts, method=method).terms for count in (1, 2)
        )
        saved_kwh = (without["calculated_kwh"] - with_pump["calculated_kwh"])[0]
        pumped_kwh = energy.of("exhaust_air") + with_electricity * compressor_kwh
        assert saved_kwh == approx(pumped_kwh.item() / (0.96 if method == "monthly" else 1))


def test_recovery_counts_by_degree_hours_and_by_its_share_of_the_air():
    facts, at = usual_facts(), AT["recuperator"]
    blocks = facts.cohort.blocks
    degree_hours = blocks.weather.hours[:, at] * (20 - blocks.weather.t_outdoor_c[:, at])
    recovery = np.average(blocks.recovery[:, at], weights=degree_hours)
    for supplied_share, counted in ((0.5, 0.5), (2.0, 1.0)):
        supplied = supplied_share * facts.cohort.inputs.air_norm_m3_h_m2
        terms = rated(
            with_cohort(facts, "blocks", supplied_m3_h_m2=supplied), method="monthly"
        ).terms
        assert terms["recovered_share"][at] == approx(counted * recovery)
        assert terms["air_w_k"][at] == approx(
            0.336 * terms["air_m3_h"][at] * (1 - counted * recovery)
        )


def test_the_monthly_method_picks_its_factors_by_the_building():
    facts = usual_facts()
    today = rated(facts, method="monthly").terms
    after = rated(facts, "balancing", "windows", "weather_control", method="monthly").terms
    pipes = [AT["plain"], AT["two pipes"]]
    assert [*today["hydraulic"][pipes], *after["hydraulic"][pipes]] == [1.09, 1.03, 1.05, 1.0]
    assert (today["glass_g"][0], after["glass_g"][0]) == (0.75, 0.70)
    assert 1 / today["emission"][pipes] == approx([1.225, 1.155])
    assert [*today["source"][[0, AT["glycol"]]], after["source"][0]] == [
        "uncut_schedule",
        "boiler",
        "substation",
    ]
    hours = 24 * facts.cohort.inputs.heating_days[0]
    assert today["mains_kwh"][0] == approx(facts.cohort.blocks.mains_w_k[0] * 40 * hours / 1000)
    assert today["month_hours"].sum() == 8760


@pytest.mark.parametrize(
    ("design_c", "cutoff_c", "kink_c", "generation"),
    [(110, 109, 70, 0.62), (109, 108, 70, 0.70), (110, 110, 70, 0.86), (110, 70, 70, 0.50)],
)
def test_the_borders_between_kinds_of_network(design_c, cutoff_c, kink_c, generation):
    network = {"t_network_design_c": design_c, "t_network_cutoff_c": cutoff_c}
    facts = with_cohort(usual_facts(), "inputs", t_network_kink_c=kink_c, **network)
    terms = rated(facts, method="monthly").terms
    assert terms["generation"][0] == generation


def test_a_month_without_a_loss_has_no_need_and_no_ratio():
    july = monthly_balance(
        **dict.fromkeys(
            ("loss_w_k", "capacity_wh_k", "household_w", "window_m2", "sun_w_m2"), 100.0
        ),
        glass_g=0.75,
        t_room_c=19.0,
        t_outdoor_c=np.array([21.0]),
        hours=744.0,
    )
    assert (july["month_loss_kwh"], july["month_need_kwh"]) == (0, 0)
    assert np.isnan([july["month_gain_ratio"], july["month_used_share"]]).all()
