"""The building's charts, read back into the values of a made-up audit."""

from dataclasses import replace

import pytest
from pytest import approx

from reports.building import rooms
from reports.building.figures import building_charts
from reports.charts.drawing import AFTER, MUTED, TODAY, WHITE
from reports.language import language
from rules.evidence import InputValue
from rules.meter_fit import MeterFit
from tests.reports.building.made_up import (
    T_OUTDOOR_C,
    finding,
    made_up,
    package,
    period,
    riser,
    rows,
    season,
    section,
    text,
)
from tests.reports.charts.reading import assert_curves, boxes, columns, legend

ENGLISH = language("en")
DASHED = "5 2.5"


def charts_of(audit):
    return building_charts(audit, audit.packages.get(audit.shown_package), ENGLISH)


def test_load_and_supply_before_and_after():
    load, water = (charts_of(made_up())[name] for name in ("load", "water"))
    assert_curves(load, (T_OUTDOOR_C, [240, 150, 90]), (T_OUTDOOR_C, [200, 120, 50]))
    assert_curves(water, (T_OUTDOOR_C, [95, 70, 48]), (T_OUTDOOR_C, [85, 60, 38]))
    expected = [("Today", TODAY, ""), ("After the works", AFTER, DASHED)]
    assert legend(load) == legend(water) == expected
    assert [(chart.y_title, chart.labels[0].text, chart.height) for chart in (load, water)] == [
        *(("kW", "0", 95), ("°C", "20", 95))
    ]


def test_without_works_or_a_class_only_today_is_drawn():
    charts = charts_of(made_up({"energy_class": ""}, []))
    assert {name: len(chart.legend) for name, chart in charts.items()} == {"load": 1, "water": 1}


@pytest.mark.parametrize(
    ("name", "caption"), [("best_npv", "After the works"), ("deep", "With a deep retrofit")]
)
def test_the_captions_point_at_the_classes(name, caption):
    *classes, today, after = charts_of(made_up(packages=[package(name)]))["energy_class"].labels
    at = {label.text: label.x for label in classes}
    assert [(today.text, today.x), (after.text, after.x)] == [
        ("Today", at["F"]),
        (caption, at["D"]),
    ]


def test_the_cash_flow_is_a_running_total():
    chart, years = charts_of(made_up())["cash_flow"], [0, 1, 2, 3]
    assert_curves(chart, (years, [-40, -20, 10, 60]), (years, [-40, -30, -10, 20]))
    assert legend(chart) == [("In today's money", AFTER, ""), ("Discounted", MUTED, DASHED)]
    assert chart.height == 125


@pytest.mark.parametrize(
    ("cost", "unit", "drawn"),
    [
        *[(19_999, "€", 19_999), (20_000, "€, thousands", 20)],
        *[(1_999_999, "€, thousands", 2000), (2_000_000, "€, millions", 2)],
    ],
)
def test_the_cash_flow_is_in_a_unit_that_keeps_its_figures_short(cost, unit, drawn):
    flow = [-cost, cost]
    detail = replace(package(), cash_flow=flow, discounted_cash_flow=flow)
    chart = charts_of(made_up(packages=[detail]))["cash_flow"]
    assert chart.y_title == unit
    assert_curves(chart, *[([0, 1], [-drawn, 0])] * 2)


def test_the_meter_against_the_model():
    """A period of 25 days has 600 hours."""
    periods = (
        period(2, 69_780.0, 81_410.0, -4.0),
        period(1, 116_300.0, 104_670.0, -12.0),
        period(3, 11_630.0, 58_150.0, 1.0, "outlier"),
        period(4, 0.0, 34_890.0, 6.0, "zero"),
        period(6, 23_260.0, 23_260.0, 17.0, "hot_water"),
        period(7, 5815.0, None, 19.0, "outside_season"),
    )
    charts = charts_of(made_up(meter_fit=MeterFit(periods, normal_weather=False)))
    by_period, by_weather = charts["meter_periods"], charts["meter_weather"]
    used, model, left_out = columns(by_period)
    assert used == approx([100, 60, 20], abs=0.1) and left_out == approx([10, 0, 5], abs=0.1)
    assert model == approx([90, 70, 50, 30, 20], abs=0.1)
    starts = [label for label in by_period.labels if label.anchor == "middle"]
    assert [label.text for label in starts] == [
        "01.24",
        "02.24",
        "03.24",
        "04.24",
        "06.24",
        "07.24",
    ]
    # The meter's column ends at the label, used or not, and the model's begins there.
    firsts = [boxes(shape.path)[0] for shape in by_period.shapes[2:]]
    edges = [firsts[0][0] + firsts[0][2], firsts[1][0], firsts[2][0] + firsts[2][2]]
    assert edges == approx([starts[0].x, starts[0].x, starts[2].x], abs=0.1)
    assert [shape.fill for shape in by_period.shapes[2:]] == [TODAY, AFTER, WHITE]
    outdoors = [-4, -12, 1, 6]
    assert_curves(
        by_weather,
        (outdoors, [116.3, 193.83, 19.38, 0]),
        (outdoors, [135.68, 174.45, 96.92, 58.15]),
    )
    assert [(chart.y_title, chart.height) for chart in (by_period, by_weather)] == [
        *(("Gcal", 110), ("kW", 110))
    ]


def maps_of(audit):
    return rooms.room_maps(audit, audit.packages.get(audit.shown_package), ENGLISH)


def captions(drawing):
    return [label.text for label in drawing.labels if label.text.startswith("Riser")]


def floors_of(drawing):
    return sorted(int(label.text) for label in drawing.labels if label.anchor == "end")


def test_the_room_maps_show_the_same_risers_before_and_after():
    maps = maps_of(made_up())
    assert captions(maps.today) == captions(maps.after) == ["Riser: corner", "Riser: middle"]
    # The first column: the design cold, then floors 1 to 3.
    assert [
        [label.text for label in drawing.labels if label.anchor == "middle"][:4]
        for drawing in (maps.today, maps.after)
    ] == [["−30", "19", "18", "17.2"], ["−30", "19", "20", "21"]]
    assert not maps.omits_floors and not maps.omits_risers


def surveyed(count):
    """Riser n has its coldest room at 10 + n °C. Riser 5 has the warmest, and then 6, 7, …"""
    warmest = [21, 22, 23, 24, 25, 39, 38, 37, 36, 30]
    risers = [riser(str(n), [(10.0 + n, 20, 20), (20, 20, warmest[n])]) for n in range(count)]
    return made_up(packages=[], today=season(risers=risers[::-1]))


@pytest.mark.parametrize(("count", "listed"), [(8, "01234567"), (9, "01238765"), (10, "01238765")])
def test_of_many_risers_the_coldest_and_the_warmest_are_listed(count, listed):
    part = section(surveyed(count), "riser")
    assert "".join(row[0] for row in rows(part)[4:]) == listed
    assert (f"Risers surveyed: {count}." in text(part)) == (count > 8)


def test_of_many_risers_the_coldest_and_the_warmest_are_mapped():
    maps = maps_of(surveyed(10))
    assert captions(maps.today) == ["Riser: 0", "Riser: 5"]
    assert maps.omits_risers and maps.after is None


@pytest.mark.parametrize(
    ("floors", "shown"),
    [(14, list(range(1, 15))), (23, [1, 2, 3, 5, 7, 9, 11, 13, 15, 17, 19, 20, 21, 23])],
)
def test_of_many_floors_an_even_spread_is_mapped_with_the_coldest_and_the_warmest(floors, shown):
    odd = {2: (15.0, 20.0, 21.0), 20: (20.0, 20.0, 29.0)}
    temperatures = [odd.get(number, (19.0, 20.0, 22.0)) for number in range(1, floors + 1)]
    maps = maps_of(made_up(packages=[], today=season(risers=[riser("a", temperatures)])))
    assert (floors_of(maps.today), maps.omits_floors) == (shown, floors > 14)


@pytest.mark.parametrize(
    ("name", "caption"), [("abcdefghijkl", "abcdefghijkl"), ("abcdefghijklm", "…cdefghijklm")]
)
def test_a_long_name_of_a_riser_keeps_its_end(name, caption):
    audit = made_up(packages=[], today=season(risers=[riser(name, [(20.0,) * 3])]))
    assert captions(maps_of(audit).today) == [f"Riser: {caption}"]


def test_the_maps_limits_follow_the_set_point_and_the_findings():
    def limits(**changes):
        names = [name for _, name in maps_of(made_up(**changes)).legend]
        return [float(name.split()[-2]) for name in (names[0], names[-1])]

    assert limits() == [18, 25]
    assert limits(inputs=[InputValue("t_indoor_c", 16.0, "given")]) == [16, 25]
    findings = [finding("underheating", threshold=15.0), finding("overheating", threshold=27.0)]
    assert limits(findings=findings) == [15, 27]
