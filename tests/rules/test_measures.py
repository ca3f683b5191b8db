import numpy as np
import pytest

from tests.support import ILLUSTRATIVE, assess, of, settings_file

VALVES = {"control": "weather_trv"}
AIRED = VALVES | {"air_changes_per_h": 0.8}
VARIANTS = {
    "aired": AIRED,
    "plain": {},
    "controlled": VALVES,
    "compliant": {"wall_u": 0.2, "roof_u": 0.15, "floor_u": 0.2, "window_u": 1.0},
    "no_bypass": {"system": "one_pipe_no_bypass"},
    "stuffy": {"air_changes_per_h": 0.4},
    "draughty": {"air_changes_per_h": 1.5},
    "short_wide": {"connection_diameter_mm": 25, "connection_length_m": 0.1},
    "long_thin": {"connection_diameter_mm": 15, "connection_length_m": 1.0},
    "warm_attic": {"attic": "warm", **VALVES, **AIRED},
    "condemned": {"condemned": True},
    "stoves": {"heat_source": "Печное", "control": "none", "system": "one_pipe"},
    "glycol": {"heat_source": "flow_through_boiler", "coolant": "propylene_glycol"},
}


@pytest.fixture(scope="module")
def tables():
    variants = ({"building_id": name} | changes for name, changes in VARIANTS.items())
    return assess(*variants, config=ILLUSTRATIVE)


@pytest.fixture(scope="module")
def measures(tables):
    return {name: of(tables.measures, name, "measure") for name in VARIANTS}


def test_an_unmodernised_panel_block_lands_where_field_results_do(tables, measures):
    deep = of(tables.package_steps.query("package == 'deep'"), "plain", "measure")["saving_kwh"]
    # For a substation, Lutsk declared 11.6 % and Kyiv claims 30 %. These flats pay by area.
    percent = measures["plain"]["saving_percent"]
    assert 0 < percent["trv"] < 11 < percent["weather_control"] < 30
    assert 45 < of(tables.packages, "plain", "package")["saving_percent"]["deep"] < 75
    assert measures["plain"]["saving_kwh"]["walls"] < 0.85 * deep["walls"]
    assert measures["plain"]["note"]["walls"] == "needs_controls"


def test_a_saving_is_the_difference_between_two_buildings_less_bridges_and_warmer_rooms(measures):
    ideal = {"works": {"bridges_w_m2k": 0, "warmer_rooms_k": 0}}
    # The second building has the first one's radiators.
    ideal["typology"] = {"envelope": {"later_insulation_m2k_w": 1e-9}}
    insulated = AIRED | {"wall_u": measures["aired"]["u_after"]["walls"]}
    tables = assess(AIRED, insulated, config=ideal)
    saving_kwh = of(tables.measures, 0, "measure")["saving_kwh"]["walls"]
    assert saving_kwh == pytest.approx(-tables.results["heat_kwh"].diff()[1], rel=0.002)
    assert measures["aired"]["saving_kwh"]["walls"] < 0.9 * saving_kwh


@pytest.mark.parametrize(
    ("measure", "element"), [("walls", "wall"), ("roof", "roof"), ("floor", "floor")]
)
def test_insulation_is_the_thinnest_trade_size_that_meets_the_norm(
    tables, measures, measure, element
):
    finding = of(tables.findings, "plain", "element").loc[element]
    sizes_mm = np.array([50, 80, 100, 120, 150, 180, 200, 250, 300])
    enough = finding["value"] + 0.85 * sizes_mm / 1000 / 0.047 >= finding["threshold"]
    assert measures["plain"]["thickness_mm"][measure] == sizes_mm[enough][0]


def test_an_element_that_complies_gets_no_measure(measures):
    envelope = {"walls", "roof", "floor", "windows", "moving_layer"}
    assert envelope <= set(measures["plain"].index)
    assert not envelope & set(measures["compliant"].index)


def test_what_is_there_already_is_not_offered_again(measures):
    assert not {"trv", "weather_control"} & set(measures["controlled"].index)


def test_a_condemned_house_gets_nothing_and_stoves_get_no_riser_works(measures):
    assert measures["condemned"].empty
    assert "walls" in measures["stoves"].index
    on_pipes = {
        "trv",
        "weather_control",
        "balancing",
        "pipe_insulation",
        "residual_stop",
        "two_pipe",
    }
    assert not on_pipes & set(measures["stoves"].index)


def test_sealing_never_goes_below_the_air_that_residents_need(measures):
    # 30 m³/h for each resident, who has about 23 m² under a ceiling of 2.5 m.
    norm_per_h = 30 / 23 / 2.5
    assert "air_inlets" in measures["stuffy"]["requires"]["air_sealing"]
    assert measures["stuffy"]["air_changes_per_h"]["air_sealing"] >= norm_per_h
    assert norm_per_h <= measures["draughty"]["air_changes_per_h"]["air_sealing"] < 1.5


def test_valves_bring_bypasses_where_there_are_none(measures):
    with_new, without = (measures[name].loc["trv"] for name in ("no_bypass", "plain"))
    assert (with_new["new_bypasses"], without["new_bypasses"]) == (with_new["quantity"], 0)
    assert with_new["cost"] == without["cost"] + 35 * with_new["quantity"]


def test_valves_save_less_where_residual_heat_is_high_and_the_stop_device_wins_it_back(measures):
    high, low = measures["short_wide"], measures["long_thin"]
    assert (
        high["saving_percent"]["residual_stop"] > 10 * low["saving_percent"]["residual_stop"] >= 0
    )
    assert high["saving_percent"]["trv"] < low["saving_percent"]["trv"]
    assert high["requires"]["residual_stop"] == "trv"


def test_a_measure_that_raises_consumption_says_why(measures):
    warmer = measures["draughty"].loc["weather_control"]
    assert warmer["saving_kwh"] < 0
    assert warmer["note"] == "warms_cold_rooms"


def test_the_four_stages_need_a_warm_attic_and_beat_the_exchanger_alone(measures):
    assert "four_stage" not in measures["controlled"].index
    saving_kwh = measures["warm_attic"]["saving_kwh"]
    assert saving_kwh["four_stage"] > saving_kwh["recuperator"] > 0


def test_heat_recovery_saves_less_than_the_air_loses_and_pays_for_its_fans(tables, measures):
    recuperator, degree_days = (
        measures["aired"].loc["recuperator"],
        tables.results["degree_days"][0],
    )
    air_kwh = 0.34 * recuperator["quantity"] * degree_days * 0.024
    assert 0.2 * air_kwh < recuperator["saving_kwh"] < 0.7 * air_kwh
    assert recuperator["extra_electricity_kwh"] == pytest.approx(
        0.5 * recuperator["quantity"] * 8760 / 1000, rel=1e-3
    )


def test_cost_is_quantity_times_the_users_price(tmp_path):
    config = settings_file(
        tmp_path,
        "[money]\nheat_price = 70\ncost_factor = 2\n[costs.windows]\nunit = 300\nfixed = 1000",
    )
    windows = of(assess({"window_area_m2": 500}, config=config).measures, 0, "measure").loc[
        "windows"
    ]
    assert (windows["quantity"], windows["cost"]) == (500, 2 * (1000 + 500 * 300))


def test_a_safety_fix_is_recommended_though_nothing_pays():
    prices = {"heat_price": 0.1, "electricity_price_kwh": 0.001}
    config = {"money": prices | {"grant_share": 0.7, "horizon_years": 10}}
    results = assess(VARIANTS["glycol"], {}, config=config).results
    assert results["package"].tolist() == ["safety", "none"]
    assert results["npv"][0] < 0
    assert results.loc[1, ["saving_kwh", "cost"]].tolist() == [0, 0]


@pytest.mark.parametrize(("measure", "control"), [("trv", "trv"), ("weather_control", "weather")])
def test_a_block_audited_again_after_new_controls_has_the_promised_saving(
    measures, measure, control
):
    before_kwh, after_kwh = assess({}, {"control": control}).results["heat_kwh"]
    assert before_kwh - after_kwh == pytest.approx(measures["plain"]["saving_kwh"][measure], abs=2)
