"""Each country's own class."""

import numpy as np
import pytest
from pytest import approx

from audit.climate.months import monthly_t_outdoor_c
from audit.climate.site import Climate
from audit.climate.stations import find_station
from audit.errors import InputError
from rules.rating.monthly import delivered_kwh, gain_utilisation, monthly_balance
from tests.support import assess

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
    tables = assess(*({"city": city} | one for one in variants))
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
