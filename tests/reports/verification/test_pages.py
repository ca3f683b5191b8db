"""What the two reports print, against the programme of conftest.py."""

import re
from dataclasses import replace

import numpy as np
import pytest

from reports.language import language
from reports.verification import pages
from reports.verification.pages import programme_html, saving_html
from reports.verification.words import dates, fault_message, group_climates
from rules.metering.normal_year import NormalSeason
from rules.verification.faults import Fault
from tests.audit.web.support import words
from tests.rules.metering.logs import SEASON_KWH, day, seasons
from tests.rules.verification.sites import review_of, site, works

EN = language("en")
MARGIN = np.hypot(0.038 * (578.5 / 365.25) ** 0.5, 0.055)
EXPECTED_KWH, MEASURED_KWH = 2 * SEASON_KWH + 300 * 668, 1.4 * SEASON_KWH + 150 * 668


def text_of(page):
    return words(re.sub(r"<svg.*?</svg>", "", page.partition("<body>")[2], flags=re.DOTALL))


def figures_after(label, text, count=1):
    found = re.findall(r"−?\d[\d,]*(?:\.\d+)?", text.split(label, 1)[1])[:count]
    return [float(figure.replace(",", "").replace("−", "-")) for figure in found]


def near(*figures):
    """As close as three significant digits allow."""
    return pytest.approx(figures, rel=0.005)


def building_text(content, style, logs, *rows, at=0, **sites):
    review = review_of(logs, rows, **sites)
    return text_of(saving_html(review.savings[at], replace(content, review=review), style))


def test_the_report_of_a_saving(content, style):
    text = text_of(saving_html(content.review.savings[0], content, style))
    low_kwh, high_kwh = EXPECTED_KWH * np.exp([-MARGIN, MARGIN])
    percents = [100 * (1 - MEASURED_KWH / kwh) for kwh in (EXPECTED_KWH, low_kwh, high_kwh)]
    saved = [kwh - MEASURED_KWH for kwh in (EXPECTED_KWH, low_kwh, high_kwh)]
    year_kwh = 0.3 * SEASON_KWH + 150 * 365
    assert "The meter confirms a saving. After the works the building took 34% less" in text
    assert figures_after("Saved since the works", text, 3) == near(*percents)
    assert figures_after("Heat saved", text, 2) == near(saved[0], saved[0] / 1163)
    assert figures_after("Value of the heat saved", text) == near(0.05 * saved[0])
    assert figures_after("1 Sep 2021 – 30 Jun 2023", text, 5) == near(
        EXPECTED_KWH, MEASURED_KWH, *saved
    )
    assert figures_after("Saved on heating", text, 2) == near(0.6 * SEASON_KWH, 150 * 668)
    assert figures_after("In a normal year", text, 2) == near(33.8, year_kwh)
    assert figures_after("Predicted for a year;", text, 2) == [79, 250_000]
    base, slope, balance = figures_after("Before the works a day took", text, 3)
    assert [base + slope * balance, slope] == near(2300, 100)
    assert "Outside the heating season a day took 300 kWh" in text
    assert figures_after("Readings fitted", text, 3) == [7, 0, 1]
    assert figures_after("Error of the fit", text, 4) == [0, 4.8, 5.5, 7.3]
    assert "Before the works 1 Jul 2020 – 30 Jun 2021 12 365 581,200" in text
    assert "After the works 1 Sep 2021 – 30 Jun 2023 22 668 760,580" in text
    assert "The time of the works 1 Jul 2021 – 31 Aug 2021 2 62 18,600" in text
    assert "at least 120 days of heating in 5 readings before the works, and 56 days" in text
    assert "is the mean of the years" in text and "valued at €50 per MWh" in text
    assert not re.search("provisional|another time|Later works|Findings|heating alone", text)


def test_the_reports_of_a_rise_and_of_no_change(content, style):
    rose, same = (text_of(saving_html(row, content, style)) for row in content.review.savings[1:])
    assert "The meter shows no saving. After the works the building took 20% more" in rose
    assert figures_after("Value of the heat saved", rose.replace("−€", "−")) == near(-18_868)
    assert "Lime Street rose ·" in rose and "More heat after the works" in rose
    assert "neither confirms" in same and "Building same Works:" in same


def test_the_statistics_of_a_rough_fit_are_printed_in_per_cent(content, style):
    saving = content.review.savings[0]
    statistics = replace(saving.fit_statistics, cv_rmse=0.123, r_squared=0.876, autocorrelation=0.4)
    rough = replace(saving, fit_statistics=statistics, scatter=0.031)
    rough = replace(rough, signature=replace(saving.signature, lag=0.25))
    text = text_of(saving_html(rough, content, style))
    assert figures_after("CV(RMSE)", text, 4) == [12.3, 0.876, 0.4, 3.1]
    assert "the days before counts for 25%" in text


@pytest.mark.parametrize(("months", "is_provisional"), [(24, True), (25, False)])
def test_under_eleven_months_after_the_works_are_provisional(
    content, style, months, is_provisional
):
    log = seasons(1, 0.7, 0.7).take(np.arange(36) < months)
    assert ("provisional" in building_text(content, style, [log], works())) == is_provisional


def test_only_a_change_within_the_readings_used_disturbs_a_saving(content, style):
    late = works("2023-07-01", "2023-08-31")
    outside = building_text(content, style, [seasons(1.5, 1, 1, 0.7)], late)
    inside = building_text(content, style, [seasons(1, 1, 1, 0.7, 1)], late)
    assert "another time" in inside and "another time" not in outside
    stopped = seasons(np.where(np.arange(12) == 6, 0, 1), 1, 1, 0.7)
    assert "Findings" not in building_text(content, style, [stopped], late)


def test_later_works_and_the_climates_year_are_named(content, style):
    rows, normal = (works(), works("2022-07-01", "2022-08-31")), site(season=NormalSeason(212, -2))
    text = building_text(content, style, [seasons(1, 0.8, 0.4)], *rows, a=normal)
    assert figures_after("Counted by the meter", text, 3) == near(
        *SEASON_KWH * np.r_[1.2, 0.4, 0.4]
    )
    assert "Later works followed" in text and "that of the climate tables" in text


def test_the_report_of_the_programme(content, style):
    text = text_of(programme_html(content, style))
    saved_kwh, expected_kwh = 0.2 * SEASON_KWH + 150 * 668, EXPECTED_KWH + 4 * SEASON_KWH
    cost = 0.05 * (EXPECTED_KWH - MEASURED_KWH) - 0.1 * 0.4 * SEASON_KWH
    assert "Buildings with readings: 5 · 1 Jul 2020 – 30 Jun 2023" in text
    assert "a saving for 1 of the 4 works listed. Where a saving was predicted, 79% of" in text
    assert figures_after("Saved since the works", text) == [
        round(100 * saved_kwh / expected_kwh, 1)
    ]
    assert figures_after("Heat saved", text, 3) == pytest.approx(
        [saved_kwh, saved_kwh / 1163, cost], rel=0.03
    )
    year_kwh = (
        (SEASON_KWH + 300 * 365) * np.exp([0, -MARGIN, MARGIN]) - 0.7 * SEASON_KWH - 150 * 365
    )
    assert figures_after("Share of the predicted saving", text, 3) == pytest.approx(
        year_kwh / 2500, abs=0.7
    )
    assert "2 buildings need a visit" in text and "the workbook lists: 3." in text
    assert re.search(r"1\. Lime Street · rose .* 2\. Building risen A lasting rise", text)
    rows = re.findall(r"(\w+) 31 Aug 2021 ([A-Z][a-z ]+) (\S+) (\S+)", text)
    assert [(name, verdict, percent) for name, verdict, _, percent in rows] == [
        ("a", "Saving confirmed", "33.5"),
        ("same", "No clear change", "0.0"),
        ("Street", "Heat use rose", "−20.0"),
    ]
    assert (rows[0][2], rows[2][2]) == ("383,000", "−189,000")
    assert "28.5% to 38.2% 79% same" in text
    assert figures_after("All verified works", text, 2) == near(saved_kwh, 6.4)
    assert "Days of heating before the works: 61; needed: 120." in text
    changes = text.split("At the time of works")[1].split("Findings of earlier years")[0]
    assert re.findall(r"(\w+) Oct (\d+) (\S+) (\S+) (\d+)( yes)?", changes) == [
        ("fallen", "2021", "−40%", "−190,000", "14", ""),
        ("a", "2021", "−32%", "−170,000", "14", " yes"),
        ("Street", "2021", "+20%", "+94,000", "14", " yes"),
        ("risen", "2022", "+15%", "+71,000", "7", ""),
    ]
    assert re.search(
        r"earlier years .* Finding fallen 1 Jan 2021 – 31 Jan 2021 .* Days: 31\. Method", text
    )
    assert "its own tariff" in text and "over about 10%" in text
    assert not re.search("These are|comparison group|normal year stands in|only the meter", text)


def test_long_lists_are_cut_and_say_so(content, style, monkeypatch):
    monkeypatch.setattr(pages, "MOST_ROWS", 3)
    monkeypatch.setattr(pages, "MOST_VISITS", 1)
    text = text_of(programme_html(content, style))
    assert re.findall(r"These are (\d) of (\d)", text) == [("1", "2"), ("3", "4")]
    assert "Building risen" not in text and "+15%" not in text


def test_meters_alone_without_weather(content, style):
    log = seasons(1, 1.5, 1, t_outdoor_c=np.nan)
    review = review_of([log], a=site(season=NormalSeason(212, -2)))
    text = text_of(programme_html(replace(content, review=review, warnings=0), style))
    assert (
        "no reason to visit any building. Buildings to visit 0 Lasting changes 2 Findings 2" in text
    )
    assert "the meter itself was checked: 1." in text and "must be over 25%" in text
    assert "Warnings" not in text


CURVE = {"t_supply_design_c": 95, "t_return_design_c": 70, "curve_is_given": False, "days": 30}


@pytest.mark.parametrize(
    ("rule", "value", "excess_kwh", "evidence", "due"),
    [
        (
            "lasting_rise",
            20.4,
            12_400,
            {"months_after": 6},
            "March 2021|20%|6|12,000 kWh a year|€620",
        ),
        ("lasting_fall", -20.4, None, {"months_after": 6}, "taken 20% less"),
        ("meter_impossible", 7.26, None, {}, "7.3 times"),
        ("saving_shortfall", -12, None, {}, "give −12% of"),
        (
            "warm_weather_heating",
            9,
            1000,
            {"winter_percent": 31.2, "days": 9},
            "31%|9. That cost|€50",
        ),
        (
            "no_weather_control",
            0.12,
            None,
            {"t_warmest_c": 8, "t_coldest_c": -9},
            "8 °C and −9 °C|0.1 K|0.3 K",
        ),
        (
            "hot_return",
            6.26,
            None,
            CURVE | {"t_return_c": 55.2},
            "55 °C|6.3 K|95/70|30. That curve is assumed.",
        ),
        (
            "small_drop",
            4,
            None,
            CURVE | {"due_k": 13.88, "curve_is_given": True},
            "4 K|13.9 K at that supply.",
        ),
    ],
)
def test_a_fault_is_told_with_its_figures(rule, value, excess_kwh, evidence, due):
    first = day("2021-03-01")
    fault = Fault("a", rule, "warning", first, first, value, 0.3, "", excess_kwh, evidence)
    text = words(fault_message(fault, EN, site().settings))
    assert re.search(".*".join(map(re.escape, due.split("|"))), text), text
    assert ("assumed" in text, "€" in text) == (rule == "hot_return", bool(excess_kwh))


def test_dates_and_climates_are_worded():
    first = day("2021-03-01")
    assert dates(first, first, language("ru")) == dates(None, first, language("ru")) == "01.03.2021"
    assert group_climates(["Омск", "", "Уфа"], EN).endswith(": Омск, Уфа.")
    assert "share one weather" in group_climates([""], EN)
