"""What `plan` does where no option says otherwise."""

import pytest

import audit
from audit.errors import OptionError
from audit.jobs.plan.terms import terms_of, with_known_ids
from rules.plan.terms import Terms
from tests.audit.test_plan_terms import SOURCES


def test_a_budget_alone_is_for_one_year_of_heat_savings_without_safety_first(tmp_path, monkeypatch):
    seen = []

    def note_terms(*options):
        seen.append(terms_of(*options))
        raise OptionError("far enough")

    monkeypatch.setitem(audit.plan.__globals__, "terms_of", note_terms)
    with pytest.raises(OptionError, match="far enough"):
        audit.plan("stock.csv", tmp_path, budget=5)
    assert seen == [Terms((5.0,), "energy", safety_first=False)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "give --budget, or a saving"),
        ({"budget": [5, 7], "years": 3}, "gives 2 amounts, but --years is 3"),
        ({"target": "8%", "objective": "npv"}, "drop --objective npv"),
        ({"target": "8t", "objective": "energy"}, "does not fit --objective energy"),
        ({"budget": 5, "include": "north,south", "exclude": "south"}, "and excluded: south$"),
        ({"budget": 5, "exclude": "north, 999"}, 'no building has the ID "999"$'),
        ({"budget": 5, "exclude": "998, 999"}, 'no building has the ID "998, 999"$'),
    ],
)
def test_terms_that_do_not_fit_each_other_are_refused(options, words):
    with pytest.raises(OptionError, match=words):
        with_known_ids(terms_of(**options), SOURCES)


def test_a_target_goes_with_the_objective_of_its_own_unit():
    assert terms_of(target="8t", objective="co2").objective == "co2"


def test_a_building_that_cannot_be_funded_may_be_excluded():
    terms = with_known_ids(terms_of(5, exclude="ruin, broken,"), SOURCES)
    assert (terms.include, terms.exclude) == ((), ("ruin", "broken"))
