import datetime
from collections import Counter

import pytest

from reports.document import Style
from reports.language import language
from reports.stock.level import level_lines
from reports.stock.pages import stock_html
from rules.local import Effect, Local
from rules.stock.totals import StockTotals
from tests import made_up_stock
from tests.reports.stock.test_figures import subject_of


def lines(local=None, **totals):
    """Return all but the first line, which gives the range."""
    settings = made_up_stock.settings().model_copy(update={"local": local})
    return level_lines(StockTotals(**totals), settings, language("en"))[1:]


def city(name, percent=0.0, blocks=0, **fields):
    effects = {"stock": {"all": Effect(percent=percent, doubt_percent=1.0, blocks=blocks)}}
    return Local(format=2, city=name, model_digest="", own_percent=9.0, effects=effects, **fields)


@pytest.mark.parametrize(
    ("metered", "below", "above", "words"),
    [
        (5, 3, 2, "3 of 5 metered buildings use under 80%"),
        (9, 0, 5, "5 of 9 metered buildings use over 125%"),
        (6, 3, 1, None),
        (4, 4, 0, None),
    ],
)
def test_a_stock_is_far_from_the_defaults_if_most_of_five_meters_are(metered, below, above, words):
    said = lines(calibrated=metered, far_below=below, far_above=above)
    assert [words in line for line in said] == ([True] if words else [])


def test_unchecked_defaults_and_works_found_done_are_counted():
    unchecked, done = lines(by_level_basis=Counter(none=7, country=2), found_renovated=3)
    assert "against meters: 7." in unchecked and "not proposed: 3." in done


def test_each_city_of_the_stock_tells_its_correction():
    errors = {"error_percent": 8.0, "guessing_error_percent": 13.0}
    cities = [city("Ufa", 5.0, 40, **errors), city("Kazan", -12.0, known_heat=True)]
    local = Local.of_cities([*cities, city("Omsk", 1.0, 9)])
    bases = Counter(neighbours=50, country=4, none=2)
    _, ufa, kazan, others = lines(local, by_climate=Counter(Ufa=1, Kazan=1), by_level_basis=bases)
    assert "meters (40)" in ufa and "error is 8%, and that of guessing their median 13%" in ufa
    assert kazan == "Kazan: the known heat sets the level at 88% of the defaults."
    assert others.endswith("do not reach: 6.")
    assert lines(local, by_climate=Counter(Tver=1), by_level_basis=Counter(own_meter=1)) == []
    # A climate that is given by its figures may be any of the cities.
    assert len(lines(local, by_climate=Counter({"": 1}))) == 3


def test_a_country_is_not_named_for_its_bills_if_every_building_has_a_meter():
    assert lines(by_country=Counter(ua=1), by_level_basis=Counter(own_meter=1)) == []


@pytest.mark.parametrize("countries", [["ru"] * 5 + ["ua"], ["ua"] * 5 + ["ru"]])
def test_the_report_of_a_mixed_stock_names_each_country_by_its_own_evidence(countries):
    subject = subject_of(made_up_stock.records(country=countries))
    assert "wider ranges: UA." in stock_html(subject, Style("en", datetime.date(2030, 1, 1)))
