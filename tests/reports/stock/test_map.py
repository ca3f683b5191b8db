import re

import numpy as np
import pytest

from reports.language import language
from reports.stock.map import MOST_MARKS, stock_map
from rules.stock.map import Places


def drawn(east_km, north_km, levels):
    inside = np.ones(len(levels), dtype=bool)
    places = Places(np.array(east_km, float), np.array(north_km, float), inside, ~inside)
    ids = [f"house-{at}" for at in range(len(levels))]
    return stock_map(places, np.array(levels), ["low", "middle", "high"], ids, language("en"))


def marks(map_, name):
    sample = next(sample for sample, text in map_.drawing.legend if text == name)
    path = next(one.path for one in map_.drawing.shapes if one.fill == sample.shapes[0].fill)
    return np.array(re.findall(r"M([\d.]+) ([\d.]+)", path), dtype=float)


def test_scale_bar_measures_the_map_and_north_is_up():
    map_ = drawn([0, 3, 0], [0, 0, 2], [0, 0, 0])
    origin, east, north = marks(map_, "low")
    bar = next(shape.path for shape in map_.drawing.shapes if shape.width == 0.8)
    ends = [float(x) for x in re.findall(r"[ML]([\d.]+) ", bar)]
    label = next(one.text for one in map_.drawing.labels if one.text.endswith("km"))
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
    assert [one.anchor for one in labels if one.text.startswith("house")] == ["start", "end"]


def test_colours_and_legend_run_from_good_to_bad():
    legend = drawn([0, 1, 2], [0, 1, 2], [2, 0, 1]).drawing.legend
    assert [name for _, name in legend] == ["low", "middle", "high"]
    red, green, blue = np.array(
        [list(bytes.fromhex(one.shapes[0].fill[1:])) for one, _ in legend]
    ).T
    assert (np.diff(0.3 * red + 0.59 * green + 0.11 * blue) < 0).all()
    assert (np.diff(red / (red + green + blue)) > 0).all()
