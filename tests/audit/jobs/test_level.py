"""When a run sets its level, from which buildings, and what it warns of."""

from contextlib import contextmanager

import pandas as pd
import pytest

from audit.jobs import level
from audit.jobs.level import TeachingStock, find_level, set_level
from audit.jobs.summary import Observer
from audit.known_heat import known_heat_in
from audit.levels import Learning
from audit.reading.problems import LEFT_OUT, TOTAL_ROW, Problem
from audit.sources import Request, Sources
from tests.audit.meters.made_up import corrections, readings
from tests.support import blocks


def problem(cause):
    return Problem("b.csv", 2, "x", "", "", "why", cause)


def sources_of(metered, cities=("Казань",) * 6, **request):
    meters = [readings().assign(building_id=str(at)) for at in range(metered)]
    stock = blocks(*({"city": city} for city in cities))
    return Sources(Request(stock, meters=pd.concat(meters) if meters else None, **request))


@pytest.fixture(scope="module")
def two_cities():
    return sources_of(2, ("Казань", "Омск", "Омск"))


@pytest.fixture
def asked(monkeypatch):
    """The IDs that each step was given, and the corrections that it started from."""
    calls = {}

    def step(name, answer):
        def run(cases, settings, _):
            calls[name] = [case.building.building_id for case in cases], settings.local
            return answer

        monkeypatch.setattr(level, name, run)

    step("learn_cities", Learning(corrections("Омск", count=5)))
    step("with_known_heat", corrections(known_heat=True))
    return calls


@pytest.mark.parametrize(
    ("metered", "options", "counts"),
    [
        (0, {}, {}),
        (4, {}, {}),
        (5, {}, {"learn_cities": 5}),
        (5, {"no_learn": True}, {}),
        (4, {"known_heat": "150kWh/m2"}, {"with_known_heat": 6}),
        (5, {"known_heat": "150kWh/m2"}, {"learn_cities": 5, "with_known_heat": 6}),
    ],
)
def test_five_meters_or_a_known_heat_set_the_level(asked, metered, options, counts):
    sources = sources_of(metered, **options)
    assert set_level(sources, Observer()) is bool(counts)
    assert {name: len(ids) for name, (ids, _) in asked.items()} == counts
    assert (sources.settings.local is not None) is bool(counts)
    assert not sources.level_warnings


def test_a_refused_city_sets_nothing_and_is_warned_of(monkeypatch):
    monkeypatch.setattr(level, "learn_cities", lambda *_: Learning(refused={"Казань": 0.314}))
    sources = sources_of(5)
    assert set_level(sources, Observer()) is False
    (warning,) = sources.level_warnings
    assert warning.cause == "not_learnt"
    assert "in Казань, the median block's meter shows 0.31 times" in warning.reason


def test_a_covered_city_is_kept_and_the_others_are_learnt_against_the_defaults(asked, two_cities):
    class Watcher(Observer):
        @contextmanager
        def progress(self, label, total):
            self.stage = label, total
            yield None

    settings = two_cities.settings.model_copy(update={"local": corrections()})
    stock, watcher = TeachingStock(list(two_cities), []), Watcher()
    find_level(stock, settings, known_heat_in("2GWh"), True, watcher, "Learning")
    assert asked["learn_cities"] == (["1"], None)
    assert watcher.stage == ("Learning", 1)
    ids, start = asked["with_known_heat"]
    assert ids == ["0", "1", "2"]
    assert {city.city for city in start.cities} == {"Казань", "Омск"}


def test_a_known_heat_with_no_building_sets_nothing(asked, two_cities):
    empty, known = TeachingStock([], []), known_heat_in("2GWh")
    assert find_level(empty, two_cities.settings, known, False, Observer(), "").local is None
    assert not asked


@pytest.mark.parametrize(("metered_only", "count"), [(True, 2), (False, 3)])
def test_the_stock_keeps_its_faults_and_counts_the_rejected_rows(two_cities, metered_only, count):
    problems = [problem(cause) for cause in (TOTAL_ROW, LEFT_OUT, "missing", "missing")]
    stock = TeachingStock.read([*two_cities, *problems], metered_only)
    assert (len(stock.cases), stock.faults, stock.rejected) == (count, problems[1:], 2)


@pytest.mark.parametrize(
    ("first", "causes", "text", "doubt"),
    [
        (1, [], "2GWh", None),
        (0, [], "2GWh", "all 2 cities"),
        (1, ["missing"], "2GWh", "the 1 rejected rows"),
        (1, ["missing"], "150kWh/m2", None),
        (1, [LEFT_OUT], "2GWh", None),
    ],
)
def test_a_known_heat_is_doubted_for_several_cities_and_a_total_for_rejected_rows(
    asked, two_cities, first, causes, text, doubt
):
    stock = TeachingStock(list(two_cities)[first:], list(map(problem, causes)))
    found = find_level(stock, two_cities.settings, known_heat_in(text), False, Observer(), "")
    assert [doubt in message for _, message in found.warnings] == ([True] if doubt else [])
