"""A period that was billed by the norm, and the bill that follows it."""

import pytest

from tests.audit.reading.meters.readings import daily, field, monthly, reasons

HEADINGS = "heat_kwh;billing_method"


@pytest.mark.parametrize(("kwh", "is_pooled"), [(74, True), (80, False), (127, False), (133, True)])
def test_a_bill_corrects_the_estimate_if_it_is_three_tenths_off(meters, kwh, is_pooled):
    """The normal weather hardly changes in these days, and 100 / 1.3 is 77."""
    rows = ["100;по прибору", "90;по нормативу", f"{kwh};по прибору", "100;по прибору"]
    found = meters(daily(HEADINGS, rows, "2024-01-18"))
    assert field(found, "heat_kwh") == [100, kwh + 90 * is_pooled, 100]
    assert field(found, "days") == [1, 1 + is_pooled, 1]
    (reason,) = reasons(found)
    assert ("pooled" in reason) == is_pooled


def test_without_a_plain_bill_nearby_the_next_one_is_left_out_too(meters):
    far = monthly(HEADINGS, ["9000;по прибору"], "2023-10")
    found = meters(far + monthly("", ["8000;по нормативу", "7000;по прибору"]))
    assert field(found, "heat_kwh") == [9000]
    assert "so is the next metered bill" in reasons(found)[0]


@pytest.mark.parametrize(("method", "count"), [("по прибору", 2), ("по нормативу", 1)])
def test_only_an_estimate_gets_a_warning_even_as_the_last_bill(meters, method, count):
    found = meters(monthly(HEADINGS, ["9000;по прибору", f"8000;{method}"]))
    assert (len(field(found, "days")), len(found.problems)) == (count, 2 - count)
