"""The figures of a building that has several meters."""

import pytest

from tests.audit.reading.meters.readings import daily, field, monthly, places, reasons

PERIODS = "id;meter_id;start;end;heat_mwh\n"


def two(headings, first, second, month="2024-01"):
    """Meters 1 and 2, month by month."""
    own, other = ([f"{name};{row}" for row in rows] for name, rows in ((1, first), (2, second)))
    return monthly(f"meter_id;{headings}", own, month) + monthly("", other, month)


def test_the_pipes_are_weighted_by_heat_the_weather_by_days_and_the_flows_summed(meters):
    headings = "heat_gcal;t_supply_c;t_outdoor_c;flow_t;includes_hot_water"
    (period,) = meters(two(headings, ["30;80;-4;100;no"], ["10;60;-8;50;yes"])).by_building["a"]
    assert (period.t_supply_c, period.t_outdoor_c, period.flow_t) == (75, -6, 150)
    assert (period.days, period.includes_hot_water) == (31, True)


def test_a_sum_has_the_daily_heat_of_its_parts(meters):
    """60 MWh in 30 days and 30 MWh in 10 days are 5 MWh a day."""
    found = meters(two("heat_mwh;hours", ["60;720"], ["30;240"], "2023-11"))
    assert (field(found, "heat_kwh"), field(found, "days")) == ([90_000], [18])


def test_meters_that_counted_nothing_keep_their_month_and_temperature(meters):
    found = meters(two("heat_mwh;t_supply_c", ["0;30"], ["0;20"]))
    assert (field(found, "days"), field(found, "t_supply_c")) == ([31], [25])


def test_a_finer_meter_that_covers_four_fifths_is_scaled_up(meters):
    def with_days(count):
        bill = "a;1;2023-11-01;2023-11-30;100\n"
        rows = [f"a;2;2023-11-{day:02};2023-11-{day:02};2\n" for day in range(1, count + 1)]
        return meters(PERIODS + bill + "".join(rows))

    assert field(with_days(24), "heat_kwh") == [pytest.approx(160_000)]
    assert field(with_days(24), "days") == [30]
    assert reasons(with_days(23)) == ["meter 2 has no reading from 2023-11-01; none is used"]


def test_meters_with_other_dates_are_shared_out_by_days(read_back):
    """Ten days at 3 MWh and twenty at 1 MWh fall in November."""
    rows = (
        "a;1;2023-11-01;2023-11-30;100\na;2;2023-10-30;2023-11-10;36\na;2;2023-11-11;2023-12-02;22"
    )
    assert read_back(PERIODS + rows) == [("2023-11-01", 30, 150)]


@pytest.mark.parametrize(
    ("first", "is_off"),
    [("2024-03", False), ("2024-04", True), ("2024-08", True), ("2024-09", False)],
)
def test_a_meter_may_be_silent_from_may_to_september(meters, first, is_off):
    found = meters(two("heat_mwh", [50], [20, 18], first))
    assert field(found, "heat_kwh") == [70_000, *[18_000] * is_off]
    assert places(found) == [(4, "meter_id", "")] * (not is_off)


@pytest.mark.parametrize(("july", "heats_kwh"), [(0, [20_000, 18_000]), (5, [25_000])])
def test_a_meter_with_heat_in_july_is_not_off_in_august(meters, july, heats_kwh):
    assert field(meters(two("heat_mwh", [july], [20, 18], "2024-07")), "heat_kwh") == heats_kwh


def test_a_meter_and_its_successor_are_not_said_to_be_summed(meters):
    found = meters(daily("meter_id;heat_mwh", ["1;5", "1;4", "2;3", "2;2"]))
    assert (len(field(found, "days")), found.understanding.notes) == (4, ())


def test_the_hot_waters_pipes_are_not_the_heatings(meters):
    text = monthly(
        "service;heat_mwh;t_supply_c;flow_t", ["heating;90;80;3000", "heating;80;75;2900"]
    )
    found = meters(text + monthly("", ["hot water;10;60;200"]))
    assert (field(found, "t_supply_c"), field(found, "flow_t")) == ([80, 75], [3000, 2900])
    assert field(found, "heat_kwh") == [100_000, 80_000]
    assert field(found, "includes_hot_water") == [True, False]
