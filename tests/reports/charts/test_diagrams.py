"""The class scale, the riser, the room map and the time line, with places worked out by hand."""

from dataclasses import replace

import pytest
from pytest import approx

from reports.charts.drawing import AFTER, ALERT, INK, MUTED, TODAY, WHITE, Drawing, Label, Shape
from reports.charts.energy_class import class_scale
from reports.charts.riser import riser_floors
from reports.charts.room_map import Comfort, room_legend, room_map
from reports.charts.time_line import TimeSpan, time_line
from reports.language import language
from tests.reports.building.made_up import T_OUTDOOR_C, floor, riser, season
from tests.reports.charts.reading import boxes, points

ENGLISH = language("en")
COMFORT = Comfort(t_min_c=18.0, t_set_c=20.0, t_airing_c=25.0)
PALE = "#f0c08a"


def test_the_class_scale_marks_today_above_and_the_works_below():
    """Each of five classes has 98.6 pt."""
    scale = class_scale("ABCDE", ("D", "now"), ("B", "then"))
    *cells, above, below = scale.shapes
    assert (scale.width, scale.height) == (493, 58)
    assert [boxes(cell.path)[0] for cell in cells] == [
        (round(98.6 * at, 1), 18, 97.1, 22) for at in range(5)
    ]
    assert [cell.fill for cell in cells] == ["#e9edf0", AFTER, "#e9edf0", TODAY, "#e9edf0"]
    assert (points(above.path), above.fill) == ([(345.1, 17), (341.1, 12), (349.1, 12)], TODAY)
    assert (points(below.path), below.fill) == ([(147.9, 41), (143.9, 46), (151.9, 46)], AFTER)
    first, second, _, fourth, _, now, then = scale.labels
    assert first == Label(approx(49.3), approx(29 + 10 / 3), "A", "middle", MUTED, 10)
    assert second == Label(approx(147.9), approx(29 + 14 / 3), "B", "middle", WHITE, 14, True)
    assert (fourth.text, fourth.colour) == ("D", INK)
    assert now == Label(approx(345.1), 9, "now", "middle", INK, 9.5, True)
    assert then == Label(approx(147.9), 55, "then", "middle", INK, 9.5, True)


def test_a_class_that_stays_is_todays_and_long_captions_stay_inside():
    """Forty signs at 9.5 pt are taken as 205.2 pt."""
    same = class_scale("ABCDE", ("E", "x" * 40), ("E", "then"))
    assert (same.shapes[4].fill, same.labels[5].x) == (TODAY, approx(493 - 102.6))
    alone = class_scale("ABCDE", ("A", "x" * 40), None)
    assert (alone.height, len(alone.shapes), alone.labels[5].x) == (40, 6, approx(102.6))


def drawn_riser(feed="bottom", flow_share=0.4, **changes):
    """The hottest water is 90 °C and the coolest 50 °C; the upper radiator is twice the lower."""

    def cold(t_c):
        return [t_c, 0.0, 0.0]

    floors = [
        floor(1, t_in_c=cold(90), t_out_c=cold(70), t_mixed_c=cold(80), nominal_w=600.0),
        floor(2, t_in_c=cold(80), t_out_c=cold(50), t_mixed_c=cold(70), nominal_w=1300.0),
    ]
    floors = [replace(room, flow_share=flow_share) for room in floors]
    profile = replace(riser("a", [], feed=feed), floors=floors)
    (top, upper), (bottom, lower) = riser_floors(season(**changes), profile)
    assert (top.floor, bottom.floor, upper.width, upper.height) == (2, 1, 84, 14)
    return upper.shapes, lower.shapes


# A half and three quarters of the way from PALE (240, 192, 138) to ALERT (163, 50, 31).
AT_70, AT_80 = "#ca7954", "#b6563a"


def test_water_cools_on_its_way_up_a_riser():
    upper, (leaving, entering, bypass, radiator, arrow) = drawn_riser()
    assert entering == Shape("M6.0 14.0V10.5H30.0", stroke=ALERT, width=2)
    assert leaving == Shape("M6.0 0V4.0H30.0", stroke=AT_80, width=2)
    assert bypass == Shape("M6.0 4.0V10.5", stroke=ALERT, width=1.2)
    assert boxes(radiator.path) == [(30 + 4 * rib, 2, 3.2, 10.5) for rib in range(6)]
    assert radiator.fill == AT_80
    assert (points(arrow.path), arrow.fill) == ([(2.5, 14), (9.5, 14), (6, 10)], INK)
    assert [shape.stroke for shape in upper[:2]] == [AT_70, AT_80]
    assert len(boxes(upper[-1].path)) == 13


def test_a_riser_fed_from_the_top_with_valves_and_no_bypasses():
    (entering, leaving, _, valve, arrow), lower = drawn_riser("top", 1.0, has_valves=True)
    assert (entering.stroke, leaving.stroke) == (AT_80, AT_70)
    assert points(valve.path) == [(19, 2), (25, 6), (25, 2), (19, 6)]
    assert (valve.fill, valve.stroke, valve.width) == (WHITE, INK, 0.6)
    assert points(arrow.path) == [(2.5, 0), (9.5, 0), (6, 4)] and len(lower) == 4


def test_a_two_pipe_riser_has_a_return_pipe():
    (supply, back, _), _ = drawn_riser(system="two_pipe")
    assert (supply.path, supply.stroke) == ("M6.0 0V14.0M6.0 4.0H30.0", AT_80)
    assert (back.path, back.stroke) == ("M13.0 0V14.0M13.0 10.5H30.0", PALE)


def test_the_smallest_radiator_still_has_a_rib():
    floors = [floor(1, nominal_w=1.0), floor(2)]
    (_, (_, lower)) = riser_floors(season(), replace(riser("a", []), floors=floors))
    assert len(boxes(lower.shapes[3].path)) == 1


@pytest.mark.parametrize(
    ("t_room_c", "band"),
    [
        *[(17.9, "cold"), (18.0, "cool"), (19.4, "cool"), (19.6, "comfortable")],
        *[(22.4, "comfortable"), (22.6, "warm"), (24.4, "warm"), (24.6, "aired")],
    ],
)
def test_a_room_is_coloured_by_its_printed_temperature(t_room_c, band):
    assert COMFORT.band(t_room_c) == band


def test_each_cell_of_the_room_map_has_its_rooms_figure_and_colour():
    """Two panels of 114.5 pt start at 16 pt. Without the gap of 7 pt, a column has 35.83 pt."""
    first = riser("a", [(17.24, 19.0, 21.0), (0.0, 0.0, 0.0), (-3.4, 23.0, 26.0)])
    second = riser("b", [(20.0, 20.0, 22.0)])
    drawing = room_map([("A", first), ("B", second)], [1, 3], T_OUTDOOR_C, COMFORT, ENGLISH)
    assert (drawing.width, drawing.height) == (238, 47)
    assert [label for label in drawing.labels if label.anchor != "middle"] == [
        *(Label(13, 20, "3", "end"), Label(13, 31.5, "1", "end")),
        *(Label(16, 8.5, "A"), Label(130.5, 8.5, "B")),
    ]
    lefts, tops = [16, 51.8, 87.7, 130.5, 166.3, 202.2], {3: 12, 1: 23.5}
    cells = {
        (lefts.index(x), y): shape.fill
        for shape in drawing.shapes
        for x, y, *_ in boxes(shape.path)
    }
    fills = dict(
        zip(["cold", "cool", "comfortable", "warm", "aired"], _legend_fills(), strict=True)
    )
    expected = [
        *[(0, 3, "−3", "cold"), (1, 3, "23", "warm"), (2, 3, "26", "aired")],
        *[(0, 1, "17.2", "cold"), (1, 1, "19", "cool"), (2, 1, "21", "comfortable")],
        *[(3, 1, "20", "comfortable"), (4, 1, "20", "comfortable"), (5, 1, "22", "comfortable")],
    ]
    assert cells == {(at, tops[storey]): fills[band] for at, storey, _, band in expected}
    assert {box[2:] for shape in drawing.shapes for box in boxes(shape.path)} == {(35.13, 10.8)}

    def figure_at(column, baseline):
        (label,) = [
            label
            for label in drawing.labels
            if label.anchor == "middle" and label.y == baseline and 0 < label.x - lefts[column] < 35
        ]
        assert label.x == approx(lefts[column] + 17.92, abs=0.05)
        return label.text, label.colour

    for column, storey, figure, band in expected:
        assert figure_at(column, tops[storey] + 8) == (figure, WHITE if band == "cold" else INK)
    assert [figure_at(column, 44)[0] for column in range(6)] == ["−30", "−10", "5"] * 2


def _legend_fills():
    return [sample.shapes[0].fill for sample, _ in room_legend(COMFORT, ENGLISH)]


@pytest.mark.parametrize(("panels", "shown"), [(1, 10), (2, 5)])
def test_a_room_map_has_at_most_ten_columns(panels, shown):
    risers = [("A", riser("a", [[20.0] * 13]))] * panels
    drawing = room_map(risers, [1], list(range(13)), COMFORT, ENGLISH)
    outdoors = [label.text for label in drawing.labels if label.y == drawing.height - 3]
    assert (len(outdoors), outdoors[0], outdoors[shown - 1]) == (10, "0", "12")


def test_the_legend_of_the_room_map():
    entries = room_legend(COMFORT, ENGLISH)
    assert entries[0][0] == Drawing(10, 8, [Shape("M0.0 0.0h10.00v8.00h-10.00z", AFTER)])
    assert len(set(_legend_fills())) == 5
    assert [name.replace("\u00a0", " ") for _, name in entries] == [
        *("too cold: below 18 °C", "cool", "comfortable", "on the warm side"),
        "overheated: from 25 °C",
    ]


def test_the_time_line():
    """Each step has 58 pt, and the other 319 pt go to 1 + 9 + 1 years. The highest is 76 pt."""
    spans = [
        TimeSpan(2030, 200.0, "200", "F", "Today"),
        TimeSpan(2031, 150.0, "150", "D", "First"),
        TimeSpan(2040, 50.0, "50", "B", "Second"),
    ]
    drawing = time_line(spans)
    *steps, axis = drawing.shapes
    assert (drawing.width, drawing.height) == (493, 132)
    assert [boxes(step.path)[0] for step in steps[::2]] == [
        *((0, 28, 85.5, 76), (87, 47, 317.5, 57), (406, 85, 85.5, 19))
    ]
    # Half way from (157, 191, 212) to (29, 92, 130).
    assert [step.fill for step in steps[::2]] == [TODAY, "#5d8eab", AFTER]
    assert steps[3] == Shape("M87.5 104.0L87.5 129.0", stroke=INK, width=0.8)
    assert axis == Shape("M0.0 104.0L493.0 104.0", stroke=INK, width=1)
    assert drawing.labels[4:8] == [
        Label(91, 32, "D", colour=INK, size=13, bold=True),
        Label(91, 43, "150", colour=INK, size=9),
        Label(91, 116, "2031", colour=INK, size=10, bold=True),
        Label(91, 127, "First", size=9),
    ]


def test_a_time_line_of_almost_no_heat_is_drawn_against_one():
    (step, *_) = time_line([TimeSpan(2030, 0.5, "1", "", "Today")]).shapes
    assert boxes(step.path) == [(0, 66, 491.5, 38)]


def test_a_cold_room_is_never_printed_at_the_limit_and_the_limit_is_not_rounded():
    comfort, rooms = replace(COMFORT, t_min_c=17.5), riser("a", [(17.48, 17.5, 0.6, 0.0)])
    drawing = room_map([("A", rooms)], [1], [0, 1, 2, 3], comfort, ENGLISH)
    figures = [label.text for label in drawing.labels if label.anchor == "middle"][1::2]
    assert figures == ["17.4", "18", "0.6", "0"]
    assert room_legend(comfort, ENGLISH)[0][1] == "too cold: below 17.5\u00a0°C"
