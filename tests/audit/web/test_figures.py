"""The figures on the screens, against the tables of `audit.assess` and against made-up readings."""

import re
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

import audit
from audit.web.screens.meters import _monthly_chart
from reports.charts.drawing import AFTER, TODAY
from reports.language import language
from rules.metering.log import MeterLog
from tests.audit.web.support import Visitor, listed_ids, words
from tests.support import PANEL_BLOCK, blocks

TOTAL = dict.fromkeys(PANEL_BLOCK) | {"building_id": "Total"}
STOCK = blocks({}, {"area_m2": 5200, "year_built": 1975}, {"floors": None}, TOTAL)
KWH_PER_GCAL = 1163


@pytest.fixture(scope="module")
def visitor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    STOCK.to_csv(folder / "buildings.csv", index=False)
    (folder / "edits.toml").write_text("")  # It keeps the prices in euros, and savings in MWh.
    return Visitor(folder)


@pytest.fixture(scope="module")
def tables():
    return audit.assess(STOCK)


def numbers(html):
    text = words(html).replace("−", "-")
    return [float(found.replace(",", "")) for found in re.findall(r"-?\d[\d,]*(?:\.\d+)?", text)]


def between(page, start, end):
    return page.partition(start)[2].partition(">")[2].partition(end)[0]


def to_three_digits(*values):
    return pytest.approx(values, rel=0.005)


def test_the_stocks_tiles_and_sums(visitor, tables):
    page, total = visitor.get("stock"), tables.results.sum(numeric_only=True)
    heat_kwh, saving_mwh = total["heat_kwh"], total["saving_kwh"] / 1000
    *figures, low, high = numbers(between(page, 'id="totals"', '<p class="hint"'))
    heat = heat_kwh, heat_kwh / KWH_PER_GCAL, heat_kwh / 8700
    assert figures == to_three_digits(*heat, total["heat_cost"], total["cost"], 2, saving_mwh)
    # Two buildings' errors are partly independent, so their range is narrower than the sum.
    assert 0.95 * total["saving_p10_kwh"] / 1000 < low < saving_mwh
    assert saving_mwh < high < 1.05 * total["saving_p90_kwh"] / 1000
    sums = numbers(between(page, 'id="sums"', "</p>"))
    assert sums == to_three_digits(2, 8700, heat_kwh, total["cost"], saving_mwh)
    assert "2 buildings assessed · Rejected rows: 1 · Warnings: 0" in words(page)
    assert "heat meter: 0 of 2." in words(page)


def test_a_row_of_the_table(visitor, tables):
    page, result = visitor.get("stock?q=1"), tables.results.iloc[1]
    year, floors, area, heat, letter, *works = re.findall(r'<td class="n">([^<]*)</td>', page)[:8]
    assert (year, floors, area, letter) == ("1975", "5", "5,200", result["energy_class"])
    cost, saving, payback = numbers(" ".join(works))
    assert float(heat) == pytest.approx(result["heat_kwh_m2"], abs=0.51)
    assert (cost, saving) == to_three_digits(result["cost"], result["saving_kwh"] / 1000)
    assert payback == pytest.approx(result["payback_years"], abs=0.051)


def test_a_buildings_headline_and_measures(visitor, tables):
    page, result = visitor.get("building?id=1"), tables.results.iloc[1]
    figures = numbers(between(page, 'id="headline"', "<button"))
    heat = result[["heat_kwh_m2", "heat_p10_kwh_m2", "heat_p90_kwh_m2"]].tolist()
    assert figures[:3] == pytest.approx(heat, abs=0.51)
    assert figures[3:5] == to_three_digits(result["cost"], result["saving_kwh"] / 1000)
    assert figures[5] == pytest.approx(100 * result["saving_kwh"] / result["heat_kwh"], abs=0.51)
    ends_mwh = (result[["saving_p10_kwh", "saving_p90_kwh"]] / 1000).tolist()
    years = result[["payback_years", "payback_p10_years", "payback_p90_years"]].tolist()
    assert figures[6:] == pytest.approx([*ends_mwh, *years], rel=0.05)
    walls = tables.measures.set_index(["building_id", "measure"]).loc["1", "walls"]
    cost, percent = numbers(between(page, 'name="chosen_measures" value="walls"', "</label>"))
    assert cost == pytest.approx(walls["cost"], rel=0.005)
    assert percent == pytest.approx(walls["saving_percent"], abs=0.051)


def test_the_plan_is_filtered_by_year(visitor):
    visitor.post("plan", {"budget": "1e7"})
    visitor.client.post("/en/pin", data={"exclude": "1", "back": "plan"})
    by_year = {year: listed_ids(visitor.get(f"plan?year={year}")) for year in ("any", "none", 1, 2)}
    assert by_year == {"any": ["0"], "none": ["1"], 1: ["0"], 2: []}
    assert "--budget 1e7 --exclude 1 -o out/plan" in words(visitor.get("plan"), "command")
    visitor.client.post("/en/pin", data={"free": "1", "back": "plan"})
    assert visitor.edits.page.exclude == []


def test_the_chart_of_a_meter_reads_back_into_each_months_heat():
    starts = [date(2023, 11, 1), date(2023, 11, 16), date(2024, 1, 1), date(2024, 2, 1)]
    log = MeterLog.of(
        "a",
        np.array([start.toordinal() for start in starts]),
        days=np.array([15.0, 15.0, 31.0, 29.0]),
        heat_kwh=np.array([10_000.0, 30_000.0, 80_000.0, 20_000.0]),
    )
    chart = _monthly_chart(log, [SimpleNamespace(month=date(2024, 2, 1))], language("en"))
    ticks = [label for label in chart.labels if label.anchor == "end"]
    mwh_per_pt = float(ticks[-1].text) / (ticks[0].y - ticks[-1].y)
    read_mwh = {
        shape.fill: [-float(height) * mwh_per_pt for height in re.findall("v([^h]+)", shape.path)]
        for shape in chart.shapes
        if shape.fill != "none"
    }
    assert read_mwh[TODAY] == pytest.approx([40, 0, 80], abs=0.05)
    assert read_mwh[AFTER] == pytest.approx([20], abs=0.05)
    months = [label.text for label in chart.labels if label.anchor == "middle"]
    assert months == ["Nov 2023", "Dec 2023", "Jan 2024", "Feb 2024"]
    assert [name for _, name in chart.legend] == ["Meter", "From Feb 2024"]
