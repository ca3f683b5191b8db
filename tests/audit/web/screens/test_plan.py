"""The plan's screen: its terms, its command, and its pins."""

from types import SimpleNamespace

import pytest

from audit.config.edits_file import Edits
from audit.errors import InputError
from audit.web.screens.plan import _faults, _options, plan_arguments
from audit.web.tasks import NotReadyError
from tests.audit.web.support import listed_ids, words

pytestmark = pytest.mark.usefixtures("excerpts")


@pytest.mark.parametrize(
    ("terms", "options"),
    [
        ({"budget": "5; 7"}, "--budget 5 --budget 7"),
        ({"target": "8%", "years": "2", "safety_first": "no"}, "--target 8% --years 2"),
        (
            {"budget": "5", "max_buildings": "1", "safety_first": "yes"},
            "--budget 5 --max-buildings 1 --safety-first",
        ),
    ],
)
def test_the_stored_terms_become_the_commands_options(terms, options):
    assert _options(Edits().with_page(plan=terms)) == options.split()


@pytest.mark.parametrize(
    ("terms", "causes"),
    [
        ({"years": "50", "max_buildings": "99999999"}, {}),
        ({"years": "51"}, {"years": "bad_years"}),
        ({"years": "0", "max_buildings": "-1"}, {"years": "whole", "max_buildings": "whole"}),
        ({"max_buildings": "100000000"}, {"max_buildings": "whole"}),
        ({"budget": "much", "target": "8%"}, {"budget": "bad_budget"}),
    ],
)
def test_only_the_field_at_fault_is_marked(terms, causes):
    assert {name: fault.cause for name, fault in _faults(terms).items()} == causes


def test_a_wrong_term_in_the_file_is_named():
    with pytest.raises(InputError, match=r"page\.plan\.years in the edits cannot be used"):
        plan_arguments(Edits().with_page(plan={"budget": "5", "years": "x"}))


def test_without_terms_there_are_the_buildings_and_no_programme(site):
    page = site.get("plan")
    absent = 'id="programme"', 'id="command"', "Report to the council", "Pinned,", "card task"
    assert [text for text in absent if text in page] == []
    assert sorted(listed_ids(page)) == ["0", "1"]


def test_a_target_alone_gives_a_programme_and_an_unticked_box_is_dropped(site):
    site.post("plan", {"target": "1%", "safety_first": "yes"})
    site.post("plan", {"safety_first": []})
    page = site.get("plan")
    assert site.edits.page.plan == {"target": "1%"}
    assert ('id="programme"' in page, "card task" in page) == (True, False)
    assert words(page, "command").endswith("--target 1% -o out/plan")
    assert sorted(listed_ids(page)) == ["0", "1"]


@pytest.mark.parametrize(
    ("fault", "is_cancelled", "is_of_this_stock", "is_kept"),
    [
        ("", False, True, True),
        ("too dear", False, True, False),
        ("", True, True, False),
        ("", False, False, False),
    ],
)
def test_the_last_programme_stays_only_while_the_next_is_drawn_for_the_same_stock(
    site, monkeypatch, fault, is_cancelled, is_of_this_stock, is_kept
):
    def wait(*_):
        task = SimpleNamespace(name="plan", fault=fault, is_cancelled=is_cancelled, total=0)
        raise NotReadyError(task)

    site.post("plan", {"target": "1%"})
    site.get("plan")
    monkeypatch.setattr(site.project, "plan", wait)
    if not is_of_this_stock:
        monkeypatch.setattr(site.project, "last_plan", (None, site.project.last_plan[1]))
    page = site.client.get("/en/plan").text
    assert ('id="programme"' in page, "Report to the council" in page) == (is_kept, False)


def test_a_building_is_pinned_or_barred_and_never_both(site):
    for pin in ({"include": "0"}, {"include": "1"}, {"include": "1"}, {"exclude": "0"}):
        answer = site.client.post("/en/pin", data=pin | {"back": "plan?year=1"})
    assert (site.edits.page.include, site.edits.page.exclude) == (["1"], ["0"])
    assert (answer.status_code, answer.location) == (303, "./plan?year=1")
