"""The options of a plan, and the words in which a plan is refused."""

import math
from types import SimpleNamespace

import pytest

from audit.errors import InputError, OptionError
from audit.jobs.plan.refusals import programme_or_refusal
from audit.jobs.plan.terms import some_of, terms_of, with_known_ids
from audit.reading.problems import Problem
from reports.language import language
from reports.messages import Message, translated
from rules.plan.terms import Target, Terms
from tests import made_up_stock


def case(name, condemned=False):
    values = SimpleNamespace(condemned=condemned)
    return SimpleNamespace(building=SimpleNamespace(building_id=name, values=values))


SOURCES = [
    *map(case, ("north", "south", "Mira, 1")),
    case("ruin", condemned=True),
    Problem("b.csv", 7, "broken", "floors", "x", "no floors", "missing"),
]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"budget": 1.125}, Terms((1.125,))),
        ({"budget": "5", "years": 50}, Terms((5.0,) * 50)),
        ({"budget": "5", "years": 1, "objective": "npv"}, Terms((5.0,), "npv")),
        ({"budget": [5] * 50, "max_buildings": 1}, Terms((5.0,) * 50, max_buildings_per_year=1)),
        ({"budget": [5, 7], "years": 2}, Terms((5.0, 7.0))),
        ({"target": "8t"}, Terms((math.inf,), "co2", Target(8))),
        ({"target": "8", "objective": "co2"}, Terms((math.inf,), "co2", Target(8))),
        ({"target": "8%", "years": 2}, Terms((math.inf,) * 2, "energy", Target(8, True))),
    ],
)
def test_options_become_terms(options, expected):
    assert terms_of(**options) == expected


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"years": 0}, "from 1 to 50"),
        ({"years": 51}, "from 1 to 50"),
        ({"budget": [5] * 51}, "gives 51 years; the most is 50"),
        ({"max_buildings": 0}, "at least 1"),
        ({"objective": "joy"}, "one of energy, co2, npv"),
        ({"include": "ruin"}, "ruin (a condemned house)"),
        ({"include": "broken"}, "broken (row 7 is rejected: no floors)"),
        ({"exclude": "NOR\nTH"}, '"NOR TH" (did you mean "north"?)'),
        ({"include": list("1234567")}, '"4"; "5"; and 2 more'),
        (
            {"include": ["north,south", "Mira, 1"], "max_buildings": 1, "years": 2},
            "names 3 buildings, and --max-buildings allows 2",
        ),
    ],
)
def test_a_wrong_option_is_refused_in_the_readers_language(options, words):
    with pytest.raises(OptionError) as refusal:
        with_known_ids(terms_of(**{"budget": 5} | options), SOURCES)
    assert words in str(refusal.value)
    assert words not in translated(refusal.value, language("ru"))


def test_ids_may_fill_every_place_under_the_cap():
    terms = terms_of(5, years=2, include="north, south", exclude="Mira, 1", max_buildings=1)
    known = with_known_ids(terms, SOURCES)
    assert (known.include, known.exclude) == (("north", "south"), ("Mira, 1",))


def test_five_names_are_listed_and_the_rest_counted():
    assert some_of(list("abcde")) == "a; b; c; d; e"
    assert some_of(list("abcdef")) == "a; b; c; d; e; and 1 more"


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        (Terms((1e6,), include=("gone",)), "not assessed (see rejected.csv): gone"),
        (Terms((1e6,), include=("ruin",)), "is also barred (ruin)"),
        (Terms((35e3, 20e3), include=("a", "b")), "largest yearly budget of 35,000 (b)"),
        (Terms((60e3, 9e3), include=("b", "c")), "100,000, and the budgets come to 69,000 (b; c)"),
        (Terms((1e6,), include=("b", "c"), max_buildings_per_year=1), "2 buildings must be funded"),
        (Terms((65e3, 35e3), include=("b", "c")), "no way was found"),
        (
            Terms((1e6,), target=Target(25, is_percent=True)),
            "target of 1,000,000 is out of reach: the best plan found under these limits reaches "
            "890,000, and none can exceed 890,000 kWh a year",
        ),
        (Terms((1e6,), "co2", Target(200)), "none can exceed 178 tonnes of CO₂ a year"),
    ],
)
def test_a_plan_that_cannot_be_made_says_why(terms, words):
    with pytest.raises(InputError, match=r"^no plan: ") as refusal:
        programme_or_refusal(made_up_stock.usual_records(), terms, made_up_stock.settings().money)
    assert words in str(refusal.value)
    assert isinstance(refusal.value.args[0].figures["reason"], Message)
