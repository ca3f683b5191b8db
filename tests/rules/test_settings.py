"""Tables of the settings that must agree with themselves."""

import pytest
from pydantic import ValidationError

from audit.config.settings_file import load_settings

NORMS = load_settings().norms
SCHEME = NORMS.class_scheme


@pytest.mark.parametrize(
    ("section", "changes", "words"),
    [
        (NORMS.energy_class, {"floors": (2, 4, 4, 8, 10, 12)}, "rising numbers"),
        (NORMS.energy_class, {"floors": ()}, "rising numbers"),
        (NORMS.energy_class, {"floors": (2, 4)}, "needs a row for each"),
        (NORMS.energy_class, {"classes": ("A", "B")}, "one more entry than upper_deviation"),
        (SCHEME, {"upper_kwh_m2": (50, 90)}, "one more entry than upper_kwh_m2"),
        (SCHEME, {"gate_class": "Z"}, "one of classes"),
        (NORMS.envelope_norm, {"roof": (3.0,)}, "roof needs one value for each"),
        (NORMS, {"standard": "mine"}, "auto or one of"),
        (
            SCHEME.monthly,
            {"room_control": {"none": 0.9, "weather": 0.9, "trv": 1, "weather_trv": 1.01}},
            "at most 1",
        ),
    ],
)
def test_a_table_that_contradicts_itself_is_refused(section, changes, words):
    type(section)(**section.model_dump())
    with pytest.raises(ValidationError, match=words):
        type(section)(**section.model_dump() | changes)


@pytest.mark.parametrize(
    ("degree_days", "is_by_zone"), [((3500,), False), ((3500, 3501), True), ((3500, 3502), False)]
)
def test_rows_one_degree_day_apart_are_zones(degree_days, is_by_zone):
    assert SCHEME.model_copy(update={"degree_days": degree_days}).is_by_zone == is_by_zone


@pytest.mark.parametrize(("sold_by", "shown_in"), [("Gcal", "Gcal"), ("GJ", "MWh")])
def test_savings_are_shown_in_gcal_only_where_heat_is_sold_by_it(sold_by, shown_in):
    money = load_settings().money.model_copy(update={"heat_price_unit": sold_by})
    assert money.saving_unit == shown_in
