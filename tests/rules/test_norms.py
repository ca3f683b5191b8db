import numpy as np
import pytest

from audit.climate.stations import find_station
from audit.config.settings_file import load_settings
from rules import norms
from rules.rating.seasonal import seasonal_balance
from tests.support import assess, of, stock_audit

NORMS = load_settings().norms


def test_required_resistances_follow_each_standards_table():
    under_attic = np.array([False, True])
    russian = norms.required_resistances(
        NORMS.envelope["sp50"], np.array([4000, 5000]), under_attic
    )
    ukrainian = norms.required_resistances(
        NORMS.envelope["dbn"], np.array([3540, 2840]), under_attic
    )
    required = {element: [*russian[element], *ukrainian[element]] for element in russian}
    assert required["wall"] == pytest.approx([2.8, 3.15, 4.0, 3.5])
    assert required["roof"] == pytest.approx([4.2, 4.15, 7.0, 5.5])
    assert required["floor"] == pytest.approx([3.7, 4.15, 5.0, 4.0])
    assert required["window"] == pytest.approx([0.63, 0.68, 0.9, 0.7])


@pytest.mark.parametrize(
    ("degree_days", "floors", "expected"),
    [(5000, 6, 111), (5500, 5, (139 + 111 + 167 + 133) / 4), (10_000, 25, 185), (1000, 1, 67 / 2)],
)
def test_base_level(degree_days, floors, expected):
    level = norms.base_level_kwh_m2(NORMS.energy_class, np.array(float(degree_days)), floors)
    assert level == pytest.approx(expected)


def test_classes_by_deviation_from_the_base_level():
    heat_kwh_m2 = np.array([39.0, 49, 59, 69, 84, 100, 101, 125, 150, 151])
    classes = norms.energy_class(NORMS.energy_class, heat_kwh_m2, np.array(100.0))
    assert " ".join(classes) == "A++ A+ A B C D E E F G"


def test_the_class_of_a_real_design_of_24_floors():
    rated_kwh_m2 = 0.024 * 4268.4 * 70_048 * 0.142 / (17_468 + 751) + 57 + 10
    base_kwh_m2 = norms.base_level_kwh_m2(NORMS.class_scheme, np.array(4268.4), 24)
    assert base_kwh_m2 == pytest.approx(228.1, abs=0.05)
    assert 100 * (rated_kwh_m2 / base_kwh_m2 - 1) == pytest.approx(-46.1, abs=0.05)
    assert norms.energy_class(NORMS.class_scheme, rated_kwh_m2, base_kwh_m2) == "A"


def test_the_heating_of_that_design_from_its_specific_loss():
    nothing = dict.fromkeys(("air_m3_h", "household_w", "sun_kwh", "gain_use"), 0.0)
    season = {"t_mean_c": 20 - 4268.4 / 200, "heating_days": 200}
    kwh = seasonal_balance(envelope_w_k=0.142 * 70_048, volume_m3=70_048, **season, **nothing)[
        "need_kwh"
    ]
    assert kwh / (17_468 + 751) == pytest.approx(55.9, abs=0.05)


@pytest.mark.parametrize(("gain_use", "expected_kwh"), [(0.6, 649_389), (0.9, 604_552)])
def test_the_arithmetic_of_sp_50(gain_use, expected_kwh):
    kwh = seasonal_balance(
        envelope_w_k=1771 * 1.32 + 525 * 2.10 + 840 * 0.93 + 840 * 0.56,
        air_m3_h=1925 * 3,
        volume_m3=9800,
        household_w=1925 * 17,
        sun_kwh=147_420 * 11.6 * 0.024,  # MJ, by the standard's own rounding of 1 / 3.6
        t_mean_c=-2.2,
        heating_days=4528.8 / 22.2,
        gain_use=gain_use,
    )["need_kwh"]
    assert kwh == pytest.approx(expected_kwh, abs=1)


@pytest.mark.parametrize(
    ("city", "wall_m2k_w"),
    [
        ("Київ", 4.0),
        ("Запоріжжя", 3.5),
        ("Гуляйполе", 3.5),
        ("Кирилівка", 3.5),
        ("Любашівка", 3.5),
        ("Москва", None),
    ],
)
def test_norms_go_by_the_place_and_not_by_the_set_point(city, wall_m2k_w):
    if wall_m2k_w is None:
        station = find_station(city)
        wall_m2k_w = 1.4 + 0.00035 * (20 - station.t_season_mean_c) * station.heating_days
    audit = stock_audit(*({"city": city, "t_indoor_c": t_c} for t_c in (18, 20, 24)))
    assert audit.facts.cohort.inputs.required_m2k_w["wall"] == pytest.approx([wall_m2k_w] * 3)
    for column in ("base_level_kwh_m2", "rated_kwh_m2"):
        assert audit.buildings[column] == pytest.approx([audit.buildings[column][0]] * 3, rel=1e-3)


def test_the_russian_class_counts_hot_water_and_electricity_over_the_premises():
    season = {"heating_days": 200, "t_season_mean_c": -5, "t_design_c": -28}
    block = season | {"floors": 6, "premises_area_m2": 3000, "flats": 60}
    audit = stock_audit(block, config={"norms": {"class_scheme": {"metered": "always"}}})
    found = {name: column[0] for name, column in audit.buildings.items()}
    # 70 litres for each 20 m², 350 days, and 170 W a flat.
    taps_kwh = 1.163 * 0.07 * 3000 / 20 * (200 * 55 + 150 * 0.9 * 45)
    total_kwh = found["heat_kwh"] + taps_kwh + 60 * 0.17 * 24 * 350 + 10 * 3000
    assert found["rated_kwh_m2"] == pytest.approx(total_kwh / 3000, rel=1e-3)
    assert (found["class_scheme"], found["base_level_kwh_m2"]) == ("ru_399pr", 256)


def test_b_and_better_need_a_substation_and_led_lighting():
    block = {"year_built": 2020, "floors": 17, "area_m2": 12_000, "ventilation": "recuperator"}
    block |= {"wall_u": 0.15, "window_u": 0.8, "control": "weather_trv"}
    results = assess(block, block | {"control": "trv"}, block | {"led_lighting": "no"}).results
    assert (results["rated_kwh_m2"] < 0.7 * results["base_level_kwh_m2"]).all()
    assert results["class_is_capped"].tolist() == [False, True, True]
    assert results["energy_class"][0] in ("A++", "A+", "A", "B")
    assert results["energy_class"][1:].tolist() == ["C", "C"]


def test_ukraine_has_its_own_scale_and_a_stand_in_is_named():
    results = assess({"city": "Київ"}, {}, {"city": "Минск"}).results
    assert results["class_scheme"].tolist() == ["ua_261", "ru_399pr", "none"]
    assert results["norms_stand_in"].tolist() == [False, False, True]
    scheme = load_settings().for_country("ua").norms.class_scheme
    assert not scheme.is_verified
    assert "".join(scheme.classes) == "ABCDEFG"


def test_insulation_in_kyiv_is_sized_with_its_conductivity_in_service():
    # 180 mm would do at a declared 0.040 W/(m·K), and falls short at DSTU 9191's 0.047.
    assert 0.7 + 0.85 * 0.18 / 0.047 < 4.0 < 0.7 + 0.85 * 0.18 / 0.040
    tables = assess({"city": "Київ", "wall_u": 1 / 0.7, "t_indoor_c": 18})
    assert of(tables.measures, 0, "measure")["thickness_mm"]["walls"] == 200
