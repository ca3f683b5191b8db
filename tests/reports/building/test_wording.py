"""The report's phrases, with a case on each side of every threshold."""

import pytest

from reports.building.wording import Wording
from reports.language import language
from rules.evidence import InputValue
from tests.reports.building.made_up import finding, made_up, measure, package, step


def said(phrase, *arguments, **changes):
    found = getattr(Wording(made_up(**changes), language("en")), phrase)(*arguments)
    return found.replace("\u00a0", " ") if isinstance(found, str) else found


@pytest.mark.parametrize(
    ("probability", "expected"),
    [(0.02, "< 5%"), (0.03, "5%"), (0.52, "50%"), (0.97, "95%"), (0.98, "> 95%")],
)
def test_a_chance(probability, expected):
    assert said("chance", probability) == expected


@pytest.mark.parametrize(
    ("years", "expected"), [(None, "never"), (100, "100 years"), (100.1, "> 100 years")]
)
def test_a_payback(years, expected):
    assert said("payback", years) == expected


@pytest.mark.parametrize(
    ("soonest", "latest", "expected"),
    [
        (None, None, ""),
        (100.1, None, ""),
        (100, 100.1, "100 years at best; may not pay back"),
        (12.34, 100, "likely 12–100 years"),
    ],
)
def test_a_range_of_payback(soonest, latest, expected):
    row = {"payback_p10_years": soonest, "payback_p90_years": latest}
    assert said("payback_range", row) == expected


@pytest.mark.parametrize(
    ("saving", "payment", "expected"),
    [
        (9.994, 1.236, ["€9.99", "€1.24", "€8.75"]),
        (10.0, 1.6, ["€10", "€2", "€8"]),
        (-10.4, 1.4, ["−€10", "€1", "€11"]),
        (14.4, 999.4, ["€14", "€999", "€985"]),
        (14.4, 1000.0, ["€10", "€1,000", "€990"]),
    ],
)
def test_a_flats_month_adds_up_as_printed(saving, payment, expected):
    row = {"monthly_saving_per_flat": saving, "monthly_payment_per_flat": payment}
    assert list(said("monthly", row).values()) == expected


@pytest.mark.parametrize(
    ("low_mwh", "high_mwh", "expected"),
    [
        (99.4, 234.4, "99–230 MWh"),
        (100, 234.4, "100–234 MWh"),
        (-1.24, 50, "−1.2…50 MWh"),
        (0, 50, "0–50 MWh"),
        (49.9, 50.1, "50 MWh"),
    ],
)
def test_a_range_of_saving(low_mwh, high_mwh, expected):
    row = {"saving_p10_kwh": 1000 * low_mwh, "saving_p90_kwh": 1000 * high_mwh}
    assert said("saving_range", row, "MWh") == expected


def test_a_span_has_two_digits_and_a_missing_tariff_is_a_dash():
    assert (said("span", 0.344, 0.456), said("tariff", None)) == ("0.34–0.46", "—")


@pytest.mark.parametrize(
    ("quantity", "unit", "expected"),
    [(1.2, "flat", "1 flat"), (35.6, "riser", "36 risers"), (1234, "radiator", "1,234 radiators")],
)
def test_things_are_counted_whole(quantity, unit, expected):
    assert said("quantity", {"quantity": quantity, "unit": unit}) == expected


def test_what_to_order():
    details = {"thickness_mm": 150.0, "u_after": 0.246, "air_changes_per_h": 0.564}
    row = measure("walls", 0, 90_000.0, energy_cost=66_600.0, new_bypasses=True, **details)
    assert said("order", row | {"quantity": 1536.0}) == (
        "1,540 m², 150 mm thick, U = 0.25 W/(m²·K), air change to 0.56 1/h, "
        "with repairs for €23,000, with new bypasses"
    )


def test_hot_water_and_electricity():
    row = measure("circulation", 0, 0, hot_water_saving_kwh=39_400.0, extra_electricity_kwh=0.5)
    assert said("other_energy", row) == [
        "saves 39,000\u00a0kWh of hot-water heat a year",
        "takes 0.5\u00a0kWh of electricity a year",
    ]


@pytest.mark.parametrize(
    ("name", "value", "origin", "expected"),
    [
        ("balanced", True, "given", "yes"),
        ("balanced", False, "given", "no"),
        ("heat_node", "substation", "given", "own substation"),
        ("hot_water", "substation", "given", "from its own substation"),
        ("series", "panel", "given", "panel"),
        ("area_m2", 12_345.678, "given", "12,345.7 m²"),
        ("area_m2", 12_345.678, "estimated", "12,300 m²"),
    ],
)
def test_an_input(name, value, origin, expected):
    assert said("input_value", InputValue(name, value, origin)) == expected


def test_names_within_a_sentence_come_once_and_keep_their_capitals():
    assert said("run_in", "measure", ["windows", "lighting", "windows"]) == (
        "new windows; LED lighting with sensors on the stairs"
    )
    assert said("run_in", "input", ["wall_u"]) == "U-value of the walls"


def test_only_estimated_inputs_need_verifying():
    origins = {"wall_u": "given", "air_changes_per_h": "estimated", "flats": "estimated"}
    inputs = [InputValue(name, 1.0, origin) for name, origin in origins.items()]
    assert said("estimates_behind", finding("overheating"), inputs=inputs) == ["air_changes_per_h"]


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([("walls", 150, "")], None),
        ([("walls", 151, "")], "walls"),
        ([("walls", 151, ""), ("roof", 200, "")], "roof"),
        ([("walls", 200, "needs_controls"), ("windows", 900, "")], None),
    ],
)
def test_the_step_that_gains_most_from_the_controls(steps, expected):
    alone = [measure(name, 100, 1, note="needs_controls") for name in ("walls", "roof")]
    detail = package(steps=[step(1, name, kwh, 1, note) for name, kwh, note in steps])
    found = said("needs_controls_most", detail, measures=[*alone, measure("windows", 100, 1)])
    assert (found and found["measure"]) == expected


@pytest.mark.parametrize(
    ("price", "expected"),
    [(None, "—"), (0.0, "pays at any tariff"), (0.7, "pays at any tariff"), (0.71, "€0.71/MWh")],
)
def test_works_that_pay_at_a_hundredth_of_todays_tariff_pay_at_any(price, expected):
    assert said("break_even", {"break_even_heat_price": price}) == expected
