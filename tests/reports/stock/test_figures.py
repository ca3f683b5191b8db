"""Every figure on the pages of the made-up stock and of its programme."""

import datetime
import html
import json
import re
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from reports.document import Style
from reports.language import language
from reports.stock import pages
from reports.stock.summary_json import summary_json
from rules.stock.map import places_of
from rules.stock.profile import stock_profile
from tests import made_up_stock

STYLE = Style("en", datetime.date(2030, 1, 1))


def subject_of(records):
    settings = made_up_stock.settings()
    return pages.Subject(
        records,
        stock_profile(records, settings),
        places_of(records.buildings),
        pages.Provenance(("b.csv",), "abc"),
        records.totals.settings_for(settings),
    )


@pytest.fixture(scope="module")
def subject():
    return subject_of(made_up_stock.usual_records())


@pytest.fixture(scope="module")
def stock_page(subject):
    return pages.stock_html(subject, STYLE)


@pytest.fixture(scope="module")
def plan_page(subject):
    return pages.plan_html(made_up_stock.programme(), subject, STYLE)


def section(page, name):
    """Return the part under one heading, or the front page."""
    body = page.partition("<body>")[2]
    return (body if name == "front" else body.split(f'<h2 id="{name}">')[1]).split("<h2 id=")[0]


def text(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def rows(page, name):
    """Return each row of the section's tables, with its cells that are not empty."""
    found = re.findall(r"<tr\b.*?</tr>", section(page, name), re.DOTALL)
    cells = [map(text, re.findall(r"<td\b.*?</td>", row, re.DOTALL)) for row in found]
    return [line for row in cells if (line := " | ".join(filter(None, row)))]


def bar_widths(page, name):
    return [float(width) for width in re.findall(r"width:([\d.]+)%", section(page, name))]


def test_the_stocks_front_page(stock_page):
    front = text(section(stock_page, "front"))
    low_kwh, high_kwh = made_up_stock.range_of_sum([5e3, 200e3, 240e3, 20e3, 250e3])
    for words in (
        "6 buildings assessed · 25,500 m² · Climate: Kazan, Ufa",
        "uses about 4,000,000 kWh (3,440 Gcal) of heat a year",
        "recommended for 5 buildings would cost €160,000 and save 18% of that",
        "Heat a year 4,000,000 kWh 3,440 Gcal",
        "square metre 157 kWh/m² 0.135 Gcal/m²",
        "Heat bill a year €200,000",
        f"between {round(low_kwh, -4):,.0f} kWh and {round(high_kwh, -4):,.0f} kWh",
        "against a heat meter: 2 of 6. The others are calculated",
        ": 1. Condemned houses get no money.",
        "left out of every figure here: 4 of 10.",
    ):
        assert words in front


def test_the_groups(stock_page):
    assert rows(stock_page, "groups") == [
        "By indicative energy class",
        "C | 1 | 10,000 | 25.0 | 100 | 2",
        "E | 1 | 8,000 | 30.0 | 150 | 20",
        "F | 1 | 4,000 | 20.0 | 200 | 25",
        "G | 3 | 3,500 | 25.0 | 286 | 26",
        "By year built",
        "up to 1955 | 2 | 1,500 | 12.5 | 333 | 1",
        "1956–1970 | 1 | 4,000 | 20.0 | 200 | 25",
        "1971–1985 | 1 | 8,000 | 30.0 | 150 | 20",
        "2011 and up | 1 | 10,000 | 25.0 | 100 | 2",
        "not known | 1 | 2,000 | 12.5 | 250 | 50",
        "By number of floors",
        "up to 2 | 2 | 1,500 | 12.5 | 333 | 1",
        "3–4 | 1 | 2,000 | 12.5 | 250 | 50",
        "5 | 1 | 4,000 | 20.0 | 200 | 25",
        "6–9 | 1 | 8,000 | 30.0 | 150 | 20",
        "17 and up | 1 | 10,000 | 25.0 | 100 | 2",
    ]
    assert bar_widths(stock_page, "groups")[:5] == approx([30, 45, 60, 85.71, 100])
    assert "That is 157 kWh/m², and costs €200,000." in text(section(stock_page, "groups"))


def test_the_words_of_the_cost_curve(stock_page):
    words = text(section(stock_page, "curve"))
    assert "That is so for 660,000 kWh (567 Gcal) a year, 16% of the stock's heat." in words
    assert "22% could be saved" in words and "over 2 years" in words and "off the chart" in words


def test_the_largest_savers(stock_page):
    assert [re.sub(r"\| \D+ \|", "|", row) for row in rows(stock_page, "savers")] == [
        "Street, c · c | 150 | 60,000 | 240 | 4.5",
        "Street, b · b | 200 | 40,000 | 200 | 3.6",
        "Street, d · d | 100 | 30,000 | 20 | 1.8",
        "Street, a · a | 300 | 10,000 | 5 | 36.0",
    ]


def test_the_findings(stock_page):
    figures = [row.partition(" | ")[2] for row in rows(stock_page, "findings")]
    assert figures == ["", "1 | 16.7", "", "2 | 33.3", "1 | 16.7", "", "1 | 16.7", "", "1 | 16.7"]
    assert bar_widths(stock_page, "findings") == [16.67, 33.33, 16.67, 16.67, 16.67]


def test_the_quality_of_the_data(stock_page):
    assert rows(stock_page, "quality") == [
        "Buildings assessed",
        "Calibrated to a meter | 2 | 33.3",
        "Without a year of construction | 1 | 16.7",
        "Without coordinates | 1 | 16.7",
        "Heated area as given | 3 | 50.0",
        "Heated area derived from the total area | 2 | 33.3",
        "Heated area derived from the area of the flats | 1 | 16.7",
        "Rejected rows (rejected.csv)",
        "A required value is missing (Heated area: 2; Number of floors: 1) | 3 | 30.0",
        "A damaged row | 1 | 10.0",
        "Warnings about the input (warnings.csv)",
        "An implausible value | 7",
    ]
    words = text(section(stock_page, "quality"))
    assert "inventory: 10; assessed: 6." in words and "likely 3,600–4,800 MWh" in words


def test_the_prices_in_the_methods(stock_page):
    words = text(section(stock_page, "methods"))
    assert "Heat costs €50/MWh and emits 0.2 kg" in words and "within 7 years" in words
    assert "change by 42.0% a year, and the discount rate is 10.0%" in words


def test_the_maps_legends(subject, stock_page, plan_page):
    # The median is 225 kWh/m². Nine tenths of the way lies between 300 and 400.
    levels, names = pages.heat_legend(subject.records.buildings, language("en"))
    assert names == ["up to 225 kWh/m²", "225–350 kWh/m²", "over 350 kWh/m²"]
    assert levels.tolist() == [1, 0, 0, 0, 1, 2]
    assert names[1] in section(stock_page, "map")
    assert "Funded in a later year" in section(plan_page, "map")


def test_the_programmes_front_page(plan_page):
    front = text(section(plan_page, "front"))
    for words in (
        "Cost of works €300,000 Budget: €310,000",
        "Heat saved a year 665,000 kWh CO₂ avoided: 133 t",
        "Pays back in 6.3 years Saves €47,200 a year",
        "achieves 9.0% more",
        "€10,000 is left over",
        "against a heat meter: 2 of 4.",
        "In 1 building the works cost more than they save.",
    ):
        assert words in front
    main_works = front.partition("The main works.")[2].partition("Why these")[0]
    assert re.findall(r"€[\d,]+", main_works) == ["€160,000", "€100,000", "€30,000"]
    assert sorted(row.partition(" | ")[2] for row in rows(plan_page, "front") if "|" in row) == [
        "1 | 10,000 | 5 | 40.0",
        "1 | 200,000 | 400 | 10.0",
        "2 | 90,000 | 260 | 3.3",
    ]


def test_the_programme_by_year_and_by_work(plan_page):
    first, second, total, *works = rows(plan_page, "years")
    assert made_up_stock.range_of_sum([240, 20, 5]) == approx([215.5, 339.2], abs=0.1)
    assert made_up_stock.range_of_sum([240, 20, 5, 400]) == approx([560.3, 822.0], abs=0.1)
    assert first == "1 | 3 | 360 | 105,000 | 100,000 | 265 | 220 … 340 | 228"
    assert second == "2 | 1 | 80 | 205,000 | 200,000 | 400 | 320 … 520 | 344"
    assert total == "Total | 4 | 440 | 310,000 | 300,000 | 665 | 560 … 820 | 572"
    figures = [row.partition(" | ")[2] for row in works]
    assert figures == ["1 | 10,000", "2 | 100,000", "1 | 160,000", "1 | 30,000"]
    assert bar_widths(plan_page, "years") == [6.25, 62.5, 100, 18.75]


def test_the_ways_of_choosing(plan_page):
    assert rows(plan_page, "choice") == [
        "This programme | 4 | 300,000 | 665",
        "Best payback first | 4 | 230,000 | 610 | +9.0%",
        "Worst first, fullest package | 2 | 300,000 | 550 | +21%",
        "Worst first, recommended package | 4 | 140,000 | 465 | +43%",
    ]


def test_other_budgets(plan_page):
    lines = rows(plan_page, "budgets")
    # A quarter buys b's valves and a's bypasses. Twice as much buys every building's best.
    assert lines[0] == "€77,500 ×0.25 | 205 | −69%"
    assert (lines[3], lines[6]) == ("€310,000 ×1 | 665", "€620,000 ×2 | 890 | +34%")


def test_the_funded_buildings(plan_page):
    assert [re.sub(r"\| \D+ \|", "|", row) for row in rows(plan_page, "funded")] == [
        "Year 1",
        "Street, c · c | 150 | 60,000 | 240 | 4.5",
        "Street, d · d | 100 | 30,000 | 20 | 1.8",
        "Street, a · a | 300 | 10,000 | 5 | 36.0",
        "Year 2",
        "Street, b · b | 200 | 200,000 | 400 | 9.0",
    ]


@pytest.mark.parametrize(("count", "listed"), [(120, [60, 60]), (121, [25, 25])])
def test_over_120_buildings_each_year_lists_its_share_of_the_50_largest(subject, count, listed):
    programme = made_up_stock.programme()
    funded = pd.concat([programme.funded[:1]] * count, ignore_index=True)
    funded = funded.assign(year=1 + funded.index % 2, saving_kwh=1000.0 * funded.index)
    years = [replace(year, sums=replace(year.sums, buildings=60)) for year in programme.years]
    page = pages.plan_html(replace(programme, funded=funded, years=years), subject, STYLE)
    by_year = " ".join(rows(page, "funded")).split("Year ")[1:]
    assert [year.count("Street") for year in by_year] == listed
    assert f"| {count - 1} |" in "".join(by_year)
    assert ("only 25 of 60 are shown" in page) == (count > 120)


def test_the_summary_for_scripts():
    programme = replace(made_up_stock.programme(), gap_percent=1 / 3)
    summary = json.loads(summary_json(programme, made_up_stock.settings(), "abc"))
    expected = {"budget": 310e3, "target": None, "cost": 300e3, "saving_percent": 16.625}
    expected |= {"bound_on": "value", "gap_percent": 0.333333, "gain_percent": 9.016393}
    expected |= {"limited_by": "budget", "safety_buildings": 1, "safety_buildings_unfunded": 0}
    # The tariff is the user's, but the costs of works are not.
    expected |= {"illustrative_prices": True}
    assert {key: summary[key] for key in expected} == expected
    rules = ("payback_first", "worst_first", "worst_first_recommended")
    assert [summary[rule]["value"] for rule in rules] == [610e3, 550e3, 465e3]
    assert summary["years"][1] == {
        "year": 2,
        "budget": 205e3,
        "buildings": 1,
        "cost": 200e3,
        "saving_kwh": 400e3,
    }
    for_target = summary_json(replace(programme, target=5.0), made_up_stock.settings(), "")
    assert json.loads(for_target)["bound_on"] == "cost"
