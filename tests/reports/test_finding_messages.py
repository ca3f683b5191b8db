import datetime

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
