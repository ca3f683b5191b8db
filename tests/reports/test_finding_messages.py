import datetime
import re

import pytest

from reports.findings import MESSAGES, finding_message
from reports.language import language, language_codes
from rules.findings.finding import Finding, Place

DETAILS = {
    "standard": "SP 50.13330",
    "season_share": 0.4,
    "aired_kwh": 11_630.0,
    "t_return_c": 58.0,
    "floor": 3,
    "unwanted_kwh": 1500.0,
    "unwanted_cost": 105.0,
    "hours": 900.0,
    "saving_kwh": 90_000.0,
    "saving_if_done_kwh": 8000.0,
    "freezing_onset_c": -6.0,
    "wall_water_c": 128.0,
    "flow_ratio": 1.08,
    "cold_start_ratio": 1.93,
    "expansion_glycol_l": 42.0,
    "expansion_water_l": 34.0,
    "start": datetime.date(2024, 10, 1),
    "measures": ("walls", "trv"),
    "starts": [datetime.date(2024, 2, 1)],
}
PLACE = Place((2, 3, 4, 5, 9), "corner", -23.0, "wall")
# Their value or limit is a flag or a zero, which would tell the reader nothing.
WITHOUT_VALUE = {("condemned", ""), ("non_residential", ""), ("undersized_radiators", "starved")}
WITHOUT_VALUE |= {("chosen_package", "left_out"), ("chosen_package", "lacks")}
WITHOUT_LIMIT = {"condemned", "non_residential", "meter_outliers", "glycol_pumping"}
WITHOUT_LIMIT |= {"meter_change", "chosen_package", "already_renovated"}


def message(rule, case="", code="en", value=17.0, limit=19.0, **details):
    finding = Finding(0, rule, "warning", value, limit, "", (), PLACE, case, DETAILS | details)
    return finding_message(finding, language(code), "EUR").replace("\u00a0", " ")


@pytest.mark.parametrize("code", language_codes())
def test_every_message_gives_its_figure_and_limit(code):
    for rule, case in MESSAGES:
        text = message(rule, case, code)
        assert text != message(rule, case, code, value=16.0) or (rule, case) in WITHOUT_VALUE
        assert text != message(rule, case, code, limit=21.0) or rule in WITHOUT_LIMIT
        assert "{" not in text


def test_a_message_names_the_place():
    assert "floors 2–5, 9; worst riser: corner, at −23 °C outdoors" in message("underheating")
    assert "поверхи 2–5, 9; найгірший стояк: кутовий" in message("underheating", code="uk")


def test_an_estimate_says_that_it_is_one():
    assert "probably" in message("envelope_below_norm", "estimated")
    assert "probably" not in message("envelope_below_norm", "given")


def test_residual_heat_is_priced_only_where_it_wastes_something():
    assert "1,500 kWh a year, worth €100" in message("residual_heat", "existing")
    assert "worth" not in message("residual_heat", "existing", unwanted_kwh=0.0)


WHERE = "floors 2–5, 9; worst riser: corner, at −23 °C outdoors"
UNROUND = {"aired_kwh": 11_930.0, "unwanted_kwh": 1540.0, "hours": 904.0, "saving_kwh": 90_400.0}
UNROUND |= {"expansion_glycol_l": 42.4, "expansion_water_l": 34.4, "season_share": 0.8}


@pytest.mark.parametrize(
    ("rule", "case", "value", "limit", "unit", "figures"),
    [
        ("envelope_below_norm", "given", 0.834, 3.2, "m²·K/W", "Walls | 0.83 m²·K/W | 3.20 m²·K/W"),
        (
            "overheating",
            "",
            27.46,
            24,
            "°C",
            f"27.5 °C ({WHERE}) | 24.0 °C for 80% | 12,000 kWh (10 Gcal)",
        ),
        ("underheating", "", 16.44, 18, "°C", f"to 16.4 °C | of 18.0 °C ({WHERE})"),
        ("low_ventilation", "", 0.264, 0.556, "1/h", "changed 0.26 times | for 0.56."),
        ("high_return", "schedule", 4.46, 2.54, "K", "returns 4.5 K hotter | and 2.5 K is"),
        ("high_return", "", 4.46, 2.54, "K", "At −23 °C outdoors | by 4.5 K, to 58 °C | is 2.5 K."),
        ("valves_without_bypass", "", 1, 0.6, "", "bypass, 100% of | at most 60% should"),
        (
            "undersized_radiators",
            "small",
            71.6,
            90,
            "%",
            "floor 3 has 72% | 90% (floors 2–5, 9; worst riser: corner)",
        ),
        (
            "residual_heat",
            "existing",
            212.4,
            41.9,
            "W",
            "212 W | 42 W | ). Across | 1,500 kWh a year, worth €100.",
        ),
        ("recuperator_frost", "existing", -8.4, -29, "°C", "below −8 °C | 900 h | to −29 °C"),
        ("layer_condensation", "", 2.2, -29, "°C", "below 2 °C | 900 h | below −6 °C | is −29 °C"),
        (
            "glycol_boiler",
            "unsuitable",
            181.2,
            170,
            "°C",
            "181 °C (128 °C with water); near 170 °C",
        ),
        ("glycol_freezing", "", -15.2, -29, "°C", "at −15 °C | of −29 °C"),
        (
            "glycol_pumping",
            "",
            1.456,
            1,
            "",
            "1.08 times | 1.46 times | (1.93 at | 42 L, against 34 L",
        ),
        ("meter_not_used", "wrong_scale", 4.567, 3, "", "is 4.57, | limit of 3."),
        ("meter_change", "fall", -23.4, 10, "%", "From 01.10.2024 the meter shows 23% less"),
        ("meter_outliers", "", 1, 0, "", "1 in all | begin on 01.02.2024."),
        ("already_renovated", "perhaps", 41, 25, "%", "41%) | save 90,000 kWh; if so, 8,000 kWh."),
        ("meter_implies_area", "", 5432.1, 3456.7, "m2", "about 5,400 m² | stated 3,457 m²"),
        ("odd_heat_price", "", 2325.467, 70, "EUR/Gcal", "is €2,325.47/Gcal | have €70/Gcal"),
        ("chosen_package", "chills", 16.44, 18, "°C", "to 16.4 °C | of 18 °C"),
        (
            "chosen_package",
            "lacks",
            0,
            0,
            "",
            "Insulation of the walls; Thermostatic radiator valves.",
        ),
    ],
)
def test_each_figure_stands_in_its_place(rule, case, value, limit, unit, figures):
    """`figures` are pieces of the message in their order, with bars between."""
    finding = Finding(0, rule, "warning", value, limit, unit, (), PLACE, case, DETAILS | UNROUND)
    text = finding_message(finding, language("en"), "EUR").replace("\u00a0", " ")
    assert re.search(".*".join(map(re.escape, figures.split(" | "))), text), text


@pytest.mark.parametrize(
    ("place", "words"),
    [(Place((4,)), "(floor 4)."), (Place((4, 5), "7"), "(floors 4–5; worst riser: 7).")],
)
def test_a_place_may_lack_its_riser_or_its_weather(place, words):
    finding = Finding(0, "underheating", "warning", 1, 2, "°C", (), place)
    assert finding_message(finding, language("en"), "EUR").endswith(words)


@pytest.mark.parametrize(("count", "ending"), [(6, "01.06.2024."), (7, "01.06.2024, ….")])
def test_at_most_six_odd_readings_are_dated(count, ending):
    starts = [datetime.date(2024, month + 1, 1) for month in range(count)]
    assert message("meter_outliers", starts=starts).endswith(ending)


def test_a_saving_is_never_said_to_be_negative():
    assert "if so, 0 kWh." in message("already_renovated", "perhaps", saving_if_done_kwh=-50.0)


@pytest.mark.parametrize(("basis", "says_so"), [("assumed", True), ("stated", False)])
def test_an_assumed_finding_says_so_unless_its_heading_does(basis, says_so):
    finding = Finding(0, "condemned", "info", 1, 0, "", (), basis=basis)
    assert finding_message(finding, language("en"), "EUR").startswith("To check") == says_so
    assert finding_message(finding, language("en"), "EUR", with_basis=False).startswith("The reg")
