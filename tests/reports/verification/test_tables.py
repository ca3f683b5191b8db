"""The tables and the workbook, against the programme of conftest.py."""

import io
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

from audit.reading.problems import Problem
from reports.language import language
from reports.verification.tables import periods_table, verification_tables
from reports.verification.words import refusal_message
from reports.verification.workbook import write_verification_workbook
from tests.rules.metering.logs import HEATING_KWH_DAY, SEASON_KWH, seasons
from tests.rules.verification.sites import retrofitted, review_of, works

MARGIN = np.hypot(0.038 * (578.5 / 365.25) ** 0.5, 0.055)
EXPECTED_KWH, MEASURED_KWH = 2 * SEASON_KWH + 300 * 668, 1.4 * SEASON_KWH + 150 * 668
YEAR_KWH = 0.3 * SEASON_KWH + 150 * 365


def tables_of(review):
    return verification_tables(review, [], language("en"))


def periods_of(review):
    return periods_table(
        [(review.histories[name], found.outcomes) for name, found in review.buildings.items()]
    )


def test_the_row_of_a_saving(review):
    table = tables_of(review)["verification"]
    low_kwh, high_kwh = EXPECTED_KWH * np.exp([-MARGIN, MARGIN])
    old_year_kwh = SEASON_KWH + 300 * 365
    due = {
        "saving_kwh": EXPECTED_KWH - MEASURED_KWH,
        "saving_percent": 100 * (1 - MEASURED_KWH / EXPECTED_KWH),
        "saving_p10_percent": 100 * (1 - MEASURED_KWH / low_kwh),
        "saving_p90_percent": 100 * (1 - MEASURED_KWH / high_kwh),
        "saving_p10_kwh": low_kwh - MEASURED_KWH,
        "saving_p90_kwh": high_kwh - MEASURED_KWH,
        "expected_kwh": EXPECTED_KWH,
        "measured_kwh": MEASURED_KWH,
        "heating_saving_kwh": 0.6 * SEASON_KWH,
        "hot_water_saving_kwh": 150 * 668,
        "saved_cost": 0.05 * (EXPECTED_KWH - MEASURED_KWH),
        "normal_saving_kwh": YEAR_KWH,
        "normal_saving_percent": 100 * YEAR_KWH / old_year_kwh,
        "normal_saving_p10_kwh": YEAR_KWH + old_year_kwh * np.expm1(-MARGIN),
        "normal_saving_p90_kwh": YEAR_KWH + old_year_kwh * np.expm1(MARGIN),
        "realised_ratio": round(YEAR_KWH / 250_000, 2),
        "later_works_saving_kwh": 0,
    }
    assert table.loc[0, list(due)].to_dict() == pytest.approx(due, rel=0.003)
    assert table.loc[0, ["days_before", "days_after", "days_left_out"]].tolist() == [365, 668, 62]
    assert table["predicted_by"].tolist() == ["given", "", "", ""]
    assert table["verdict"].tolist() == ["saved", "rose", "unclear", "too_little_data"]
    assert table["cause"].tolist() == ["", "", "", "short_baseline"]


def test_the_rows_of_changes_and_findings(review):
    tables = tables_of(review)
    assert tables["changes"].iloc[2].tolist() == [
        *("risen", "2022-10", 15, "2022-04", 14, 7),
        *(pytest.approx(0.15 * SEASON_KWH, rel=0.003), "weather", False),
    ]
    findings = tables["findings"].fillna(0)
    assert findings[["building_id", "rule", "visit_rank"]].values.tolist() == [
        ["rose", "rose_after_works", 1],
        ["risen", "lasting_rise", 2],
        ["fallen", "meter_stopped", 0],
        ["fallen", "lasting_fall", 0],
    ]
    costs = SEASON_KWH * np.array([0.2 * 0.1, 0.15 * 0.05, 0, 0])
    assert findings["cost"].tolist() == pytest.approx(costs, rel=0.003)


def test_each_period_has_the_first_baseline_or_the_cause_of_having_none():
    stopped = np.where(np.arange(12) == 6, 0, 1)
    rows = works("2022-07-01", "2022-08-31"), works()
    table = periods_of(review_of([seasons(stopped, 0.8, 0.4)], rows))
    due_kwh = np.tile(HEATING_KWH_DAY, 3) * table["days"]
    due_kwh[[6, 12, 13]] = np.nan
    assert table["expected_kwh"].tolist() == pytest.approx(due_kwh.tolist(), rel=1e-3, nan_ok=True)
    assert table["left_out"][table["left_out"] != ""].to_dict() == {6: "stuck"} | dict.fromkeys(
        [12, 13, 24, 25], "works"
    )
    assert table["start"][[0, 35]].tolist() == ["2020-07-01", "2023-06-01"]


def test_hot_water_that_a_saving_leaves_aside_is_expected_as_it_was_counted():
    is_metered = np.arange(36) >= 14
    log = seasons(1, 0.7, 0.7, tap_kwh_day=300 * is_metered, with_hot_water=is_metered)
    log = replace(log, hot_water_kwh=np.where(is_metered, 300 * log.days, np.nan))
    expected_kwh = periods_of(review_of([log], [works()]))["expected_kwh"]
    assert expected_kwh[14:].sum() == pytest.approx(EXPECTED_KWH, rel=1e-3)


def workbook(content, style, periods, problems=()):
    file = io.BytesIO()
    write_verification_workbook(file, content, problems, periods, style)
    return {sheet.title: list(sheet.values) for sheet in load_workbook(file)}


def test_the_workbook_sums_up_and_lists(content, style):
    sheets = workbook(content, style, periods_of(content.review))
    figures = [row[1] for row in sheets["Summary"] if isinstance(row[1], int | float)]
    assert figures[:7] == [5, 2, 4, 1, 1, 1, 1]
    saved_kwh, year_kwh = 0.2 * SEASON_KWH + 150 * 668, 0.1 * SEASON_KWH + 150 * 365
    assert figures[7:10] + figures[13:16] + figures[19:] == pytest.approx(
        [
            *(saved_kwh, saved_kwh / 1163, 100 * saved_kwh / (EXPECTED_KWH + 4 * SEASON_KWH)),
            *(year_kwh, year_kwh / 1163, 100 * year_kwh / (3 * SEASON_KWH + 300 * 365)),
            YEAR_KWH / 2500,
        ],
        rel=0.003,
    )
    total = content.review.total
    assert figures[10:13] == pytest.approx([content.review.saved_cost, *total.range_kwh], abs=0.01)
    saving = dict(zip(*sheets["Savings"][:2], strict=True))
    assert saving["Share of the predicted saving, %"] == round(YEAR_KWH / 2500)
    assert saving["Counted by the meter, kWh"] == MEASURED_KWH
    assert [row[5] or "" for row in sheets["Lasting changes"][1:]] == ["yes", "yes", "", ""]
    assert len(sheets["Readings"]) == 1 + 5 * 36 and "Warnings" not in sheets


def test_a_workbook_says_when_readings_are_cut_and_translates_its_warnings(content, style):
    review = review_of([retrofitted()], [works("2020-12-01", "2020-12-31")])
    problem = Problem("works.csv", 2, "a", "start", "", refusal_message(review.refusals[0]), "")
    content, periods = replace(content, review=review), periods_of(review)[:35]
    assert "cut short" in workbook(content, style, periods)["Readings"][-1][0]
    *_, warnings = workbook(content, replace(style, language="ru"), periods, [problem]).values()
    assert "61" in warnings[1][-1] and "baseline" not in warnings[1][-1]
