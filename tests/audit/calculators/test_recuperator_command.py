from functools import partial

import numpy as np
import pytest

from audit.climate.curves import season_curve_c
from audit.climate.stations import find_station
from physics.heat_recovery import Unit, performance
from physics.recuperator.film import channel_film_w_m2k
from physics.recuperator.four_stage import four_stages
from physics.recuperator.frost import frost_free_core_share
from physics.recuperator.operation import operating_point
from tests import support

REFERENCE = "--area-m2 196 --flow-kg-h 13662"
SUPPLY_W_K = 13662 / 3600 * 1005
UNIT = Unit(16.85 / 2 * 196 / SUPPLY_W_K, 1.0, 20.0, 50.0)


invoke = partial(support.calc, "recuperator")


def calc(options):
    return support.calc_json("recuperator", f"{REFERENCE} {options}")


def test_reference_case():
    result = calc("--film-w-m2k 16.85 --t-outdoor-c -20 --t-exhaust-c 20 --rh-percent 50")
    assert result["t_supply_c"] == pytest.approx(-6.33, abs=0.15)
    assert result["t_plate_min_c"] == pytest.approx(-3.0, abs=0.5)
    assert result["frost_onset_c"] == pytest.approx(-14.6, abs=0.5)
    assert result["frost"] is True
    assert result["lasting_recovery_w"] == 0


@pytest.mark.parametrize("protection", ["preheat", "bypass"])
def test_protection_stops_the_frost_and_the_heat_adds_up(protection):
    result = calc(f"--t-outdoor-c -25 --exhaust-kg-h 12000 --protection {protection}")
    assert (result["frost"], result["t_plate_min_c"]) == (False, 0)
    assert (result["preheater_w"] > 0) == (protection == "preheat")
    assert (result["bypass_share"] > 0) == (protection == "bypass")
    warming_w = SUPPLY_W_K * (result["t_supply_c"] + 25)
    assert result["lasting_recovery_w"] + result["preheater_w"] == pytest.approx(warming_w)
    sensible_w = 12000 / 3600 * 1005 * (20 - result["t_exhaust_out_c"])
    latent_w = result["condensate_kg_h"] / 3600 * 2.501e6
    assert result["lasting_recovery_w"] == pytest.approx(sensible_w + latent_w, rel=1e-3)


def test_film_from_geometry():
    result = calc("--section-m2 0.985 --diameter-mm 20")
    assert result["exhaust_reynolds"] == pytest.approx(4249, rel=0.01)
    assert result["supply_reynolds"] == pytest.approx(4510, rel=0.01)
    assert result["film_w_m2k"] == pytest.approx(16.85, rel=0.1)
    assert calc("--section-m2 0.985 --diameter-mm 20 --film-w-m2k 30")["k_w_m2k"] == 15


def test_a_season():
    result, ufa = calc("--city Ufa --protection preheat"), find_station("Ufa")
    hours = ufa.heating_days * 24
    need_kwh = SUPPLY_W_K * (20 - ufa.t_season_mean_c) * hours / 1000
    rows = {row["protection"]: row for row in result["season"]}
    assert result["season_need_kwh"] == pytest.approx(need_kwh)
    assert 0 < result["frost_hours"] < hours / 2
    assert rows["none"]["net_kwh"] < rows["bypass"]["net_kwh"] < 0.4 * need_kwh
    fan_kwh = result["fan_w"] * hours / 1000
    assert result["season_net_kwh"] == pytest.approx(rows["preheat"]["recovered_kwh"] - fan_kwh)


def test_four_stages():
    result = calc("--facade-m2 1500 --attic-m2 800 --facade-sun-w-m2 40")
    temperatures_c = [row["t_supply_c"] for row in result["stages"]]
    assert [row["stage"] for row in result["stages"]] == ["facade", "attic", "exchanger", "ducts"]
    assert temperatures_c == sorted(temperatures_c)
    assert result["stages_total_w"] > result["lasting_recovery_w"]


def test_stages_of_nothing_leave_the_exchanger_alone():
    result = calc("--duct-w-k 0 --t-outdoor-c -25 --protection preheat")
    assert result["stages_total_w"] == pytest.approx(result["lasting_recovery_w"], rel=1e-3)
    assert result["stages"][-1]["t_supply_c"] == pytest.approx(result["t_supply_c"], abs=0.01)


def test_no_difference_means_no_recovery():
    result = calc("--t-outdoor-c 20")
    assert (result["t_supply_c"], result["lasting_recovery_share"]) == (20, None)


def test_the_examples_in_the_help_run():
    examples = [line.split("recuperator ")[1] for line in help_lines() if "--area-m2" in line]
    assert len(examples) == 3
    for options in examples:
        assert "t_supply_c" in invoke(options).stdout


def help_lines():
    return [line for line in invoke("--help").stdout.splitlines() if "heataudit calc" in line]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--t-outdoor-c nan", "finite"),
        ("--wall-u inf", "finite"),
        ("--t-outdoor-c -80", "-65 to 20"),
        ("--rh-percent 120", "1 to 100"),
        ("--flow-kg-h 0", "supply flow"),
        ("--exhaust-kg-h 100", "0.5 to 2"),
        ("--section-m2 1", "go together"),
        ("--facade-m2 -5", "facade area"),
        ("--attic-m2 500 --exhaust-kg-h 12000", "equal flows"),
    ],
)
def test_a_wrong_call_is_explained(options, message):
    result = invoke(f"{REFERENCE} {options}")
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_defaults_are_the_documented_ones():
    stages = "--facade-m2 1500 --attic-m2 800"
    assert calc(stages) == calc(
        f"{stages} --film-w-m2k 16.85 --t-outdoor-c -5 --t-exhaust-c 20 --rh-percent 50 --wall-u 1 "
        "--ceiling-u 1 --facade-sun-w-m2 0 --roof-sun-w-m2 0 --fan-w-per-m3-h 0.5"
    )
    assert "stages" not in calc("")


def test_shares_and_fans_follow_from_the_flows():
    result = calc("--exhaust-kg-h 12000")
    assert result["lasting_recovery_share"] == pytest.approx((result["t_supply_c"] + 5) / 25)
    assert result["fan_w"] == pytest.approx(0.5 * (13662 + 12000) / 2 * 1005 / 3600 / 0.34)
    assert result["bypass_share"] == 0
    bypassed = calc("--t-outdoor-c -25 --protection bypass")
    assert bypassed["bypass_share"] == pytest.approx(1 - frost_free_core_share(UNIT, -25.0))


def test_two_unequal_films_become_the_equal_pair_with_their_resistance():
    result = calc("--section-m2 0.985 --diameter-mm 20 --exhaust-kg-h 9000")
    # Air at 0 °C has a viscosity of 17.16 µPa·s (US Standard Atmosphere).
    assert result["supply_reynolds"] == pytest.approx(13662 / 3600 / 0.985 * 0.02 / 17.16e-6, 5e-4)
    supply = channel_film_w_m2k(result["supply_reynolds"], 0.02, 0.0)
    exhaust = channel_film_w_m2k(result["exhaust_reynolds"], 0.02, 20.0)
    assert result["k_w_m2k"] == pytest.approx(1 / (1 / supply + 1 / exhaust))


def test_a_seasons_preheater_lifts_the_air_to_the_frost_onset():
    result, ufa = calc("--city Ufa"), find_station("Ufa")
    hours = ufa.heating_days * 24
    lift_k = np.maximum(result["frost_onset_c"] - season_curve_c(ufa), 0).mean()
    expected_kwh = [0, SUPPLY_W_K * lift_k * hours / 1000, 0]
    assert [row["preheater_kwh"] for row in result["season"]] == pytest.approx(expected_kwh)
    for row in result["season"]:
        assert row["net_kwh"] == pytest.approx(row["recovered_kwh"] - result["season_fan_kwh"])


@pytest.mark.parametrize(("t_outdoor_c", "is_below_onset"), [(-10, False), (-30, True)])
def test_the_stages_get_the_conductances_of_the_methods_page(t_outdoor_c, is_below_onset):
    result = calc(
        f"--t-outdoor-c {t_outdoor_c} --facade-m2 1500 --wall-u 1.3 --facade-sun-w-m2 40 "
        "--attic-m2 800 --ceiling-u 0.7 --roof-sun-w-m2 90"
    )
    expected = four_stages(
        t_outdoor_c,
        20,
        SUPPLY_W_K,
        wall_w_k=1950,
        roof_w_k=560,
        facade_sun_w=0.4 * 60_000,
        attic_sun_w=0.04 * 72_000,
        glazing_w_k=5.8 * 1500,
        attic_roof_w_k=1.2 * 800,
        duct_w_k=0.05 * SUPPLY_W_K / 0.34,
        exchanger=lambda t_c: performance(UNIT).recovery(t_c, "none"),
    )
    benefits_w = [float(getattr(expected, f"{row['stage']}_w")) for row in result["stages"]]
    assert [row["benefit_w"] for row in result["stages"]] == pytest.approx(benefits_w)
    assert result["stages_net_of_fans_w"] == pytest.approx(sum(benefits_w) - result["fan_w"])
    assert result["stages_below_onset"] is is_below_onset


def test_a_seasons_fans_run_all_its_hours_at_the_given_power():
    result, hours = calc("--city Ufa --fan-w-per-m3-h 0.8"), find_station("Ufa").heating_days * 24
    assert result["season_hours"] == hours
    assert result["season_fan_kwh"] == pytest.approx(0.8 * SUPPLY_W_K / 0.34 * hours / 1000)
    assert result["ntu"] == pytest.approx(UNIT.ntu)
    assert result["t_dew_c"] == pytest.approx(9.3, abs=0.05)  # Tables, at 20 °C and 50%.


def test_a_unit_that_never_frosts_has_no_frost_hours_and_no_stage_below_the_onset():
    result = calc("--area-m2 10 --rh-percent 1 --city Ufa --attic-m2 100")
    assert (result["frost_onset_c"], result["frost_hours"]) == (None, 0)
    assert result["stages_below_onset"] is False


@pytest.mark.parametrize("option", ["--facade-m2 1500", "--attic-m2 800"])
def test_one_area_brings_in_the_stages_and_the_other_gives_nothing(option):
    benefits_w = {row["stage"]: row["benefit_w"] for row in calc(option)["stages"]}
    given, other = ("facade", "attic") if "facade" in option else ("attic", "facade")
    assert benefits_w[given] > 0
    assert benefits_w[other] == pytest.approx(0, abs=1e-6)


def test_the_coldest_plate_is_given_to_a_thousandth_of_a_degree():
    exact_c = operating_point(UNIT, -5.0, "none").t_plate_min_c
    assert calc("")["t_plate_min_c"] == float(f"{exact_c:.3f}")
