"""The findings of a calibration, from fits that are written out by hand."""

from datetime import date

import pytest

from rules.meter_fit import FittedHotWater, FittedPeriod, MeterFit
from rules.metering.changes import LastingChange

SAVING_KWH = {"as_built": 900, "other_area": 800, "controlled": 500, "insulated": 100}


def findings(controlled=0.0, insulated=0.0, periods=(), **more):
    fit = MeterFit(
        periods, False, states={"controlled": controlled, "insulated": insulated}, **more
    )
    return list(fit.findings(0, 1000, SAVING_KWH))


@pytest.mark.parametrize(
    ("adopted", "controlled", "insulated", "due"),
    [
        ("as_built", 0.24, 0.24, []),
        ("as_built", 0.25, 0.24, [("perhaps_controlled", 25, 900, 500)]),
        ("other_area", 0.3, 0.25, [("perhaps", 25, 800, 100)]),
        ("controlled", 0.7, 0.2, [("controlled", 90)]),
        ("controlled", 0.6, 0.3, [("controlled", 90), ("perhaps", 30, 500, 100)]),
        ("insulated", 0.25, 0.75, [("insulated", 75)]),
    ],
)
def test_works_are_taken_as_done_or_doubted_from_a_quarter_on(adopted, controlled, insulated, due):
    found = findings(controlled, insulated, adopted_state=adopted)
    assert [(row.case, round(row.value), *row.details.values()) for row in found] == due
    assert all(row.threshold == 25 for row in found)


@pytest.mark.parametrize(("area_m2", "count"), [(795, 1), (805, 0), (1245, 0), (1255, 1)])
def test_an_area_is_doubted_from_a_quarter_off(area_m2, count):
    found = findings(implied_area_m2=area_m2)
    assert [(row.value, row.threshold) for row in found] == [(area_m2, 1000)] * count


@pytest.mark.parametrize(
    ("case", "unit", "remedy"),
    [
        ("too_few_periods", "day", "more_readings"),
        ("poor_fit", "%", "check_meter"),
        ("wrong_scale", "", "check_meter"),
    ],
)
def test_a_refused_meter_tells_its_changes_and_its_reason_alone(case, unit, remedy):
    month = date(2022, 10, 1)
    changes = tuple(LastingChange("a", month, month, size, 7, 7, None, True) for size in (-30, 12))
    fall, rise, refusal = findings(insulated=1, refusal=(case, 31, 60), changes=changes)
    assert (fall.case, fall.value, fall.details) == ("fall", -30, {"start": month})
    assert (rise.case, rise.value, rise.threshold) == ("rise", 12, 0)
    assert (refusal.value, refusal.threshold, refusal.unit) == (31, 60, unit)
    assert refusal.remedies == (remedy,)


def test_zeros_and_outliers_are_counted_and_dated():
    uses = "heating", "zero", "outside_season", "outlier", "before_change"
    periods = [FittedPeriod(date(2022, at, 1), 30, 0, 1, 1, use) for at, use in enumerate(uses, 1)]
    (found,) = findings(periods=periods)
    assert (found.value, [start.month for start in found.details["starts"]]) == (2, [2, 4])


def test_a_winter_days_hot_water_is_its_draw_and_its_circulation():
    fit = MeterFit((), False, hot_water=FittedHotWater(2, 5000))
    assert fit.hot_water_kwh_per_day == pytest.approx(2 * 1.163 * 55 + 5 * 24, rel=1e-3)
