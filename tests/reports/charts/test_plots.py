"""The places in these tests are worked out by hand. A sign of a label is taken as 4.32 pt wide."""

import math
from xml.etree import ElementTree

import pytest
from pytest import approx

from reports.charts.drawing import (
    AFTER,
    GRID,
    MUTED,
    TODAY,
    WHITE,
    Drawing,
    Label,
    Shape,
    blend,
)
from reports.charts.plots import Bars, Series, column_chart, line_chart
from reports.document import render
from reports.language import language
from reports.style import Style
from tests.reports.building.made_up import DAY
from tests.reports.charts.reading import assert_curves, boxes, columns, numbers, points

ENGLISH = language("en")


def lines(*series, **options):
    return line_chart(series, ENGLISH, "across", "up", **options)


def places(labels):
    return [(label.text, round(label.x, 2), round(label.y, 2)) for label in labels]


def test_the_frame_of_a_line_chart():
    """The plot is 100 pt high, and runs from 2 × 4.32 + 6 pt to 10 pt short of the right edge."""
    chart = lines(Series("a", [0, 6], [10, 50]))
    grid, base, marks, curve = chart.shapes
    assert (chart.width, chart.height, chart.x_title, chart.y_title) == (238, 120, "across", "up")
    assert points(grid.path) == [(x, y) for y in range(106, 5, -20) for x in (14.6, 228)]
    assert (grid.stroke, grid.width) == (GRID, 0.5)
    assert base == Shape("M14.6 106.0L228.0 106.0", stroke=MUTED, width=0.6)
    across = [round(14.64 + 35.56 * tick, 2) for tick in range(7)]
    assert numbers(marks.path) == [number for x in across for number in (x, 106, 2.5)]
    assert marks.width == 0.5
    assert curve == Shape("M14.6 86.0L228.0 6.0", stroke=AFTER, width=1.5)
    assert places(chart.labels) == [
        *((str(10 * tick), 10.64, round(108.6 - 20 * tick, 2)) for tick in range(6)),
        *((str(tick), x, 117) for tick, x in enumerate(across)),
    ]


def test_values_are_read_back_from_the_axes():
    x, y = [-29, -3.5, 8], [-1250, 40, 3100]
    chart = lines(Series("", x, y), Series("", [0, math.nan, 1], [700, 1, math.inf], look="points"))
    assert_curves(chart, (x, y), ([0], [700]))
    assert chart.legend == []


@pytest.mark.parametrize(
    ("values", "from_zero", "lowest", "base_y"),
    [
        ([60, 100], True, "0", 106),
        ([60, 100], False, "60", 106),
        ([-20, 30], False, "−20", 66),
        ([-50, 0], False, "−50", 6),
        ([-60, -10], False, "−60", 106),
    ],
)
def test_the_base_line_is_at_zero_or_else_at_the_bottom(values, from_zero, lowest, base_y):
    chart = lines(Series("", [0, 1], values), from_zero=from_zero)
    assert (chart.labels[0].text, points(chart.shapes[1].path)[0][1]) == (lowest, base_y)


def test_a_long_last_label_gets_room_and_ticks_keep_their_digits():
    chart = lines(Series("", [100_001, 100_002], [0, 1]))
    assert places(chart.labels)[-1][1] == round(238 - 7 * 4.32 / 2, 2)
    assert chart.labels[-1].text == "100,002"
    million = lines(Series("", [0, 1e6], [0, 1])).labels[-1]
    assert (million.text, million.x) == ("1,000,000", approx(238 - 9 * 4.32 / 2))


def test_the_legend_has_a_sample_of_each_series_that_is_drawn():
    looks = ("dashed", "dotted", "points", "hollow")
    chart = lines(*(Series(look, [1], [1], TODAY, look) for look in looks), Series("none", [], []))
    stroke, diamond = "M0.0 4.0L16.0 4.0", "M5.2 4.0L8.0 1.2L10.8 4.0L8.0 6.8z"
    assert chart.legend == [
        (Drawing(16, 8, [Shape(stroke, "none", TODAY, 1.5, "5 2.5")]), "dashed"),
        (Drawing(16, 8, [Shape(stroke, "none", TODAY, 1.5, "1.2 2")]), "dotted"),
        (Drawing(16, 8, [Shape(diamond, TODAY, TODAY, 0.9)]), "points"),
        (Drawing(16, 8, [Shape(diamond, WHITE, TODAY, 0.9)]), "hollow"),
    ]


def test_the_columns_of_a_category_stand_around_its_label():
    """Four categories share 200 pt from 14.64 pt on, and two columns fill 0.76 of 50 pt."""
    series = [
        Bars("first", [10, 20, None, 50], TODAY),
        Bars("", [30, None, None, None]),
        Bars("hollow", [None, None, 40, None], MUTED, hollow=True, slot=0),
        Bars("empty", [None] * 4, slot=1),
    ]
    chart = column_chart("abcd", series, ENGLISH, "", "", width=224.64)
    first, second, hollow = chart.shapes[2:]
    assert boxes(first.path) == [(20.6, 106, 19, -20), (70.6, 106, 19, -40), (170.6, 106, 19, -100)]
    assert boxes(second.path) == [(39.6, 106, 19, -60)]
    assert hollow == Shape("M120.6 106.0h19.00v-80.00h-19.00z", WHITE, MUTED, 0.7)
    assert places(chart.labels[6:]) == [
        (name, round(39.64 + 50 * at, 2), 117) for at, name in enumerate("abcd")
    ]
    sample = "M1.0 0.5h7.00v7.00h-7.00z"
    assert chart.legend == [
        (Drawing(10, 8, [Shape(sample, TODAY)]), "first"),
        (Drawing(10, 8, [Shape(sample, WHITE, MUTED, 0.7)]), "hollow"),
    ]


def test_columns_rise_and_fall_from_zero_and_are_never_very_thick():
    chart = column_chart("ab", [Bars("", [-12.0, 31.0])], ENGLISH, "", "")
    assert columns(chart) == [approx([-12, 31], abs=0.05)]
    assert [width for _, _, width, _ in boxes(chart.shapes[2].path)] == [28, 28]
    single = column_chart("a", [Bars("", [50.0])], ENGLISH, "", "", width=224.64)
    assert places(single.labels)[-1] == ("a", 114.64, 117)


@pytest.mark.parametrize(
    ("count", "signs", "labelled"),
    [
        # A label of five signs needs 24.6 pt of the 200.
        (8, 5, [0, 1, 2, 3, 4, 5, 6, 7]),
        (9, 5, [0, 2, 4, 6, 8]),
        # The outer centres are 34.64 pt and 30 pt from the edges. Half a label is 2.16 pt a sign.
        (5, 13, [0, 2, 4]),
        (5, 16, [0, 2]),
        (5, 17, [2]),
    ],
)
def test_labels_that_would_overlap_or_be_clipped_are_left_out(count, signs, labelled):
    names = [str(at) * signs for at in range(count)]
    chart = column_chart(names, [Bars("", [50] * count)], ENGLISH, "", "", width=224.64)
    assert [int(label.text[0]) for label in chart.labels[6:]] == labelled


def test_a_blend_stays_between_its_colours():
    shares = (-1, 0, 0.25, 1, 2)
    assert [blend("#102030", "#50a030", share) for share in shares] == [
        *("#102030", "#102030", "#204030", "#50a030", "#50a030")
    ]


def test_the_svg_has_every_shape_label_and_sign_in_its_place():
    """At 8 pt a digit is 3.976 pt wide and a point 1.992 pt, so "−1.5" is 13.92 pt."""
    labels = [
        Label(20.04, 5.04, "−1.5", "middle", TODAY),
        Label(1.26, 2.34, "a<b", "end", AFTER, 9, bold=True),
        Label(40, 7, "8,", "end", TODAY),
        Label(48, 7, "9"),
    ]
    drawing = Drawing(
        60, 10, [Shape("M0 0h1", WHITE, MUTED, 2, "5 1"), Shape("M1 1", GRID)], labels
    )
    source = '{% import "charts.html" as chart %}{{ chart.svg(drawing, "Name") }}'
    svg = ElementTree.fromstring(
        render("x.html", Style("en", DAY, (("x.html", source),)), drawing=drawing)
    )
    assert [svg.get(name) for name in ("width", "height", "viewBox", "aria-label")] == [
        *("60pt", "10pt", "0 0 60 10", "Name")
    ]
    stroke = {"stroke": MUTED, "stroke-width": "2", "stroke-dasharray": "5 1"}
    figures = {"x": "13.04 17.02 20.99 22.98 34.03 38.01", "y": "5.0 5.0 5.0 5.0 7 7"}
    bold = {"text-anchor": "end", "font-weight": "600"}
    assert [(child.text, child.attrib) for child in svg] == [
        (None, {"d": "M0 0h1", "fill": WHITE} | stroke),
        (None, {"d": "M1 1", "fill": GRID}),
        ("−1.58,", figures | {"font-size": "8.0", "fill": TODAY}),
        ("9", {"x": "48.0", "y": "7", "font-size": "8.0", "fill": MUTED}),
        ("a<b", {"x": "1.3", "y": "2.3", "font-size": "9", "fill": AFTER} | bold),
    ]


def test_only_a_number_in_plain_type_is_a_figure():
    labels = [
        Label(0, 0, "1"),
        Label(0, 0, "1 m"),
        Label(0, 0, "1", size=9),
        Label(0, 0, "1", bold=True),
    ]
    assert [label.is_figure for label in labels] == [True, False, False, False]
