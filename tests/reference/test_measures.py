"""Each measure alone: what to order, what it saves, and what that is worth."""

import pytest
from pytest import approx

from tests.reference.buildings import (
    ROWS,
    assert_bill,
    assert_money,
    assert_other_savings,
    assess,
    assessed,
    heat_tolerance_kwh,
    rows_of,
    worked_out,
)
from tests.reference.oracle.works import ORDER


@pytest.mark.parametrize("name", ROWS)
def test_bills_savings_and_money(name):
    offered, retrofit = rows_of(assessed().measures, name, "measure"), worked_out(name)
    assert [measure for measure in offered if measure in ORDER] == list(retrofit.bills)
    for measure, bill in retrofit.bills.items():
        row, before = offered[measure], retrofit.needed_for(measure)
        assert_bill(row, bill)
        assert row["for_safety"] == (measure in retrofit.safety)
        within_kwh = heat_tolerance_kwh(retrofit, {measure, *before})
        within_kwh += heat_tolerance_kwh(retrofit, before) if before else 0
        saving_kwh = retrofit.saving_kwh({measure}, before)
        assert row["saving_kwh"] == approx(saving_kwh, abs=within_kwh), measure
        assert_other_savings(row, retrofit.year(before), retrofit.year({measure, *before}))
        earlier = {one: offered[one]["cost"] for one in before}
        assert_money(row, {measure: row["cost"]}, retrofit.block.heat_price, earlier)


def test_a_thicker_wall_loses_no_more():
    rows = {m: ROWS["reference"] | {"wall_layers": f"mineral_wool:{m}"} for m in ("0.077", "0.08")}
    assert assess(rows).results["heat_loss_w_k"].is_monotonic_decreasing
