"""The charts' coordinates, read back by their axes into values."""

import re

import numpy as np
import pytest

from reports.language import language
from reports.verification import charts
from rules.metering.history import History
from rules.verification.saving import verify_saving
from tests.rules.metering.logs import HEATING_KWH_DAY, SEASON_KWH, YEAR_C, seasons
from tests.rules.verification.sites import reviewed, works

EN = language("en")
DAYS = np.array([31, 31, 30, 31, 30, 31, 31, 28, 31, 30, 31, 30])
HEATED = YEAR_C < 10


def axis(drawing, anchor, place):
    labels = [label for label in drawing.labels if label.anchor == anchor]
    values = [float(label.text.replace(",", "").replace("−", "-")) for label in labels]
    return np.poly1d(np.polyfit([place(label) for label in labels], values, 1))


def value_axis(drawing):
    return axis(drawing, "end", lambda label: label.y - 2.6)


def traces(drawing):
    """The x and y of each line or set of points, in the order of drawing."""
    across, up = axis(drawing, "middle", lambda label: label.x), value_axis(drawing)
    found = []
    for shape in drawing.shapes[3:]:
        points = np.array(re.findall(r"[ML](\S+?) ([-\d.]+)", shape.path), float)
        if shape.path.endswith("z"):
            points = points.reshape(-1, 4, 2).mean(axis=1)
        found.append((across(points[:, 0]), up(points[:, 1])))
    return found


def columns(drawing, count):
    """By the name in the legend, each column's value by its place."""
    up, left = value_axis(drawing), float(re.match(r"M(\S+) ", drawing.shapes[0].path)[1])
    pitch = (drawing.width - 10 - left) / count
    return {
        name: {
            int((float(x) - left) / pitch): up(float(y) + float(height))
            for x, y, height in re.findall(r"M(\S+) (\S+?)h\S+?v(\S+?)h", shape.path)
        }
        for shape, (_, name) in zip(drawing.shapes[2:], drawing.legend, strict=True)
    }


def test_the_signature_has_the_heated_months_and_the_baseline(review):
    before, after, baseline = traces(charts.signature_chart(review.savings[0], EN))
    assert before[0] == pytest.approx(YEAR_C[HEATED], abs=0.05)
    assert before[1] == pytest.approx(300 + HEATING_KWH_DAY[HEATED], abs=5)
    assert after[1] == pytest.approx(np.tile(150 + 0.7 * HEATING_KWH_DAY[HEATED], 2), abs=5)
    assert baseline[0][[0, -1]] == pytest.approx([-10, 6], abs=0.05)
    assert baseline[1] == pytest.approx(300 + 100 * (20 - baseline[0]), abs=8)


def test_against_a_comparison_group_the_load_is_in_per_cent():
    history = History(seasons(1, 0.7), "comparison", np.tile(HEATING_KWH_DAY, 2) / 3000)
    drawing = charts.signature_chart(verify_saving(history, works()), EN)
    before, _, baseline = traces(drawing)
    assert before[0] == pytest.approx(HEATING_KWH_DAY[HEATED] / 30, abs=0.1)
    assert baseline[1] == pytest.approx(30 * baseline[0], abs=8)
    assert "comparison group" in drawing.x_title


def test_the_saving_builds_up_month_by_month_within_its_range(review):
    saving = review.savings[0]
    saved, low, high = traces(charts.cumulative_chart(saving, EN))
    days, heating = np.tile(DAYS, 2)[2:], np.tile(HEATING_KWH_DAY, 2)[2:]
    assert saved[0] == pytest.approx(np.r_[0, days.cumsum() / 30.4375], abs=0.03)
    expected_mwh, measured_mwh = (
        np.cumsum(days * kwh_day) / 1000 for kwh_day in (300 + heating, 150 + 0.7 * heating)
    )
    for (_, mwh), side in ((saved, 0), (low, -1), (high, 1)):
        due_mwh = expected_mwh * np.exp(side * saving.period.margin) - measured_mwh
        # Under a hundredth of the chart's height is drawn as zero.
        due_mwh[due_mwh < 4.7] = 0
        assert mwh == pytest.approx(np.r_[0, due_mwh], abs=0.6)


def test_each_month_is_drawn_against_what_was_expected():
    # December 2021 takes a tenth more than the baseline, and February less than a hundredth more.
    after = np.array([0, 0, 0, 0.7, 0.7, 1.1, 0.7, 1.005, 0.7, 0.7, 0, 0])
    saving = reviewed(seasons(1, after, tap_kwh_day=300), works()).outcomes[0]
    drawn = columns(charts.monthly_chart(saving, EN), 24)
    old, new = (DAYS * (300 + factor * HEATING_KWH_DAY) / 1000 for factor in (1, after))

    def near(values, months, first=0):
        return pytest.approx({first + month: values[month] for month in months}, abs=0.15)

    assert drawn["Before the works"] == near(old, range(12))
    assert drawn["Left out"] == near(old, [0, 1], 12)
    assert drawn["Expected without the works"] == near(old, [3, 4, 6, 8, 9], 12)
    assert drawn["More than expected"] == near(new, [5], 12)
    assert drawn["After the works"] == near(np.where(after > 1.01, old, new), range(2, 12), 12)


def test_the_savings_are_ranked_named_and_coloured_by_their_verdict(review):
    drawing = charts.savings_chart(review.savings, EN)
    percent = 100 * (0.6 * SEASON_KWH + 150 * 668) / (2 * SEASON_KWH + 300 * 668)
    assert columns(drawing, 3) == {
        "Saving confirmed": {0: pytest.approx(percent, abs=0.1)},
        "No clear change": {1: pytest.approx(0, abs=0.1)},
        "Heat use rose": {2: pytest.approx(-20, abs=0.1)},
    }
    assert [label.text for label in drawing.labels[-3:]] == ["a", "same", "rose"]
    named, ranked = (charts.savings_chart(review.savings[:1] * count, EN) for count in (12, 13))
    assert (named.labels[-1].text, ranked.labels[-1].text) == ("a", "13")
