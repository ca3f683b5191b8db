import re

import numpy as np
import pytest

from reports.charts.drawing import box, line
from reports.language import language
from reports.stock.map import MOST_MARKS, distance, stock_map
from rules.stock.map import Places


def drawn(east_km, north_km, levels):
    inside = np.ones(len(levels), dtype=bool)
    places = Places(np.array(east_km, float), np.array(north_km, float), inside, ~inside)
    ids = [f"house-{at}" for at in range(len(levels))]
    return stock_map(places, np.array(levels), ["low", "middle", "high"], ids, language("en"))


def marks(map_, name):
    sample = next(sample for sample, text in map_.drawing.legend if text == name)
    path = next(shape.path for shape in map_.drawing.shapes if shape.fill == sample.shapes[0].fill)
    return np.array(re.findall(r"M([\d.]+) ([\d.]+)", path), dtype=float)


def test_scale_bar_measures_the_map_and_north_is_up():
    map_ = drawn([0, 3, 0], [0, 0, 2], [0, 0, 0])
    origin, east, north = marks(map_, "low")
    bar = next(shape.path for shape in map_.drawing.shapes if shape.width == 0.8)
    ends = [float(x) for x in re.findall(r"[ML]([\d.]+) ", bar)]
    label = next(label.text for label in map_.drawing.labels if label.text.endswith("km"))
    pt_per_km = (max(ends) - min(ends)) / float(label.split()[0])
    assert east - origin == pytest.approx([3 * pt_per_km, 0], abs=0.5)
    assert north - origin == pytest.approx([0, -2 * pt_per_km], abs=0.5)


def test_a_huge_stock_is_light_true_to_its_shares_and_keeps_the_few():
    rng = np.random.default_rng(1)
    levels = (rng.random(100_000) < 0.2).astype(int)
    levels[:40] = 2
    map_ = drawn(*rng.normal(0, 5, (2, len(levels))), levels)
    low, middle, high = (len(marks(map_, name)) for name in ("low", "middle", "high"))
    assert low + middle <= MOST_MARKS
    assert middle / (low + middle) == pytest.approx(0.2, abs=0.03)
    assert high == 40


def test_buildings_on_one_spot_do_not_pile_up_labels():
    labels = drawn([0] * 5, [0] * 5, [0] * 5).drawing.labels
    assert [label.anchor for label in labels if label.text.startswith("house")] == ["start", "end"]


def test_colours_and_legend_run_from_good_to_bad():
    legend = drawn([0, 1, 2], [0, 1, 2], [2, 0, 1]).drawing.legend
    assert [name for _, name in legend] == ["low", "middle", "high"]
    red, green, blue = np.array(
        [list(bytes.fromhex(sample.shapes[0].fill[1:])) for sample, _ in legend]
    ).T
    assert (np.diff(0.3 * red + 0.59 * green + 0.11 * blue) < 0).all()
    assert (np.diff(red / (red + green + blue)) > 0).all()


def boxes(map_, name):
    """Return the middle and the width of each of a level's marks."""
    sample = next(sample for sample, text in map_.drawing.legend if text == name)
    path = next(shape.path for shape in map_.drawing.shapes if shape.fill == sample.shapes[0].fill)
    if name == "high":
        corners = np.array(re.findall(r"[ML]([\d.]+) ([\d.]+)", path), float).reshape(-1, 4, 2)
        return corners.mean(axis=1), np.ptp(corners[..., 0], axis=1)
    x, y, side = np.array(re.findall(r"M([\d.]+) ([\d.]+)h([\d.]+)", path), float).T
    return np.column_stack([x + side / 2, y + side / 2]), side


def test_marks_are_centred_on_their_buildings_within_the_margins():
    """The map is 493 × 220 pt with margins of 26 pt, so 2 km from south to north get 168 pt."""
    map_ = drawn([0, 1, 2], [0, 1, 2], [0, 1, 2])
    assert (map_.drawing.width, map_.drawing.height, map_.cell_km) == (493, 220, None)
    expected = {"low": (162.5, 194, 5.4), "middle": (246.5, 110, 7.2), "high": (330.5, 26, 11.4)}
    for name, figures in expected.items():
        middle, side = boxes(map_, name)
        assert (*middle[0], side[0]) == pytest.approx(figures, abs=0.11)
    label = next(label for label in map_.drawing.labels if label.text == "house-1")
    assert (label.x, label.y) == pytest.approx((246.5 + 7, 110 + 2.6))


def test_the_frame_the_scale_bar_and_the_north_arrow_stay_in_their_corners():
    drawing = drawn([0, 0], [0, 2], [0, 0]).drawing
    frame, *_, bar, arrow = drawing.shapes
    assert frame.path == box(0.5, 0.5, 492, 219)
    assert bar.path == line([(10, 208), (10, 212), (10 + 84, 212), (10 + 84, 208)])
    assert arrow.path == line([(480, 18), (484, 32), (480, 29), (476, 32)]) + "z"
    places = [(label.x, label.y) for label in drawing.labels[-2:]]
    assert places == [(98, 212), (480, 14)]


@pytest.mark.parametrize(
    ("span_km", "bar"), [(0, "200 m"), (0.9, "500 m"), (3.3, "1 km"), (3.5, "2 km"), (90, "50 km")]
)
def test_the_scale_bar_is_the_longest_round_length_within_a_fifth_of_the_width(span_km, bar):
    """A fifth of the width is 0.587 of the span. The span is at least 400 m."""
    labels = drawn([0, 0], [0, span_km], [0, 0]).drawing.labels
    assert labels[-2].text.replace("\u00a0", " ") == bar


def test_distances_have_two_digits():
    texts = [distance(km, language("en")).replace("\u00a0", " ") for km in (0.456, 1.26, 123)]
    assert texts == ["460 m", "1.3 km", "120 km"]


@pytest.mark.parametrize(
    ("count", "height", "side"), [(40, 220, 6), (41, 360, 6), (400, 360, 3), (4000, 360, 1.7)]
)
def test_more_buildings_get_a_taller_map_without_labels_and_smaller_marks(count, height, side):
    map_ = drawn(np.arange(count), np.arange(count), [0] * count)
    assert (map_.drawing.height, map_.cell_km) == (height, None)
    assert boxes(map_, "low")[1].tolist() == pytest.approx([0.9 * side] * count)
    assert (len(map_.drawing.labels) > 2) == (count <= 40)


def test_a_crowded_map_shows_one_building_in_each_square_of_the_side_that_it_names():
    east_km, north_km = np.random.default_rng(2).uniform(0, 10, (2, 60_000))
    map_ = drawn(east_km, north_km, [0] * 60_000)
    marks_shown = len(boxes(map_, "low")[0])
    assert MOST_MARKS / 1.5 < marks_shown <= MOST_MARKS
    assert marks_shown == pytest.approx((10 / map_.cell_km) ** 2, rel=0.06)


def test_a_label_goes_left_at_the_edge_or_of_a_neighbour_and_a_long_one_is_cut():
    inside = np.array([False, True, True, True, True])
    east_km = np.array([0, 0, 44.1, 20, 22.0])
    places = Places(east_km, np.zeros(5), inside, ~inside)
    ids = ["outside", "abcdefghijklmnopqrstuvwxy", "edge", "crowded", "free"]
    labels = stock_map(places, np.zeros(5, int), ["low"], ids, language("en")).drawing.labels
    # A kilometre is 10 pt, from 26 pt.
    assert [(label.text, label.anchor, round(label.x)) for label in labels[:-2]] == [
        ("…cdefghijklmnopqrstuvwxy", "start", 33),
        ("edge", "end", 460),
        ("crowded", "end", 219),
        ("free", "start", 253),
    ]
