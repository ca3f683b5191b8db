"""The bookkeeping of the mutation benchmark, on which its published share depends."""

from concurrent.futures import Future

import pytest

from benchmarks.mutations.faults import Mutation
from benchmarks.mutations.reach import Source
from benchmarks.mutations.sample import Journal, draw
from benchmarks.mutations.suite import Coverage, selections_for
from benchmarks.mutations.trial import Outcome

MODULE = """
_RATE = 2.0
_TWICE = [_RATE]


def cost(area):
    if not area:
        return None
    return area * _TWICE[0]
"""


@pytest.fixture
def root(tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "cost.py").write_text(MODULE)
    return tmp_path


def test_each_mutation_changes_one_token(root):
    def cost_with_fault(number):
        names = {}
        exec(compile(Mutation("rules/cost.py", number).apply(root), "cost", "exec"), names)
        return names["cost"](10)

    assert len(Source(root).faults["rules/cost.py"]) == 4
    assert [cost_with_fault(number) for number in range(3)] == [30, None, 5]


def test_a_constant_acts_in_the_statement_that_reads_it(root):
    source = Source(root)
    rate, condition, product = (source.places_of(Mutation("rules/cost.py", n)) for n in range(3))
    assert rate == product != condition


def test_tests_are_selected_from_the_first_that_reaches_the_fault_and_the_nearest_go_first():
    def coverage(file, first_test):
        return Coverage(file, "", "", ["a", "b", "c"], [1, 1, 1], ["c"], first_test)

    coverages = [
        coverage("tests/test_far.py", {"here": 1}),
        coverage("tests/test_other.py", {"there": 0}),
        coverage("tests/rules/test_cost.py", {"here": 0}),
    ]
    selections = selections_for("rules/cost.py", {"here"}, coverages, ())
    assert [(selection.file, selection.left_out) for selection in selections] == [
        ("tests/rules/test_cost.py", {"c"}),
        ("tests/test_far.py", {"a", "c"}),
    ]


def test_each_group_gives_its_quota_and_the_workers_do_not_change_the_sample():
    def start(mutation):
        future = Future()
        future.set_result(Outcome(("caught", "crash", "out of time")[mutation.number % 3]))
        return future

    groups = {group: [Mutation(group, number) for number in range(60)] for group in "ab"}
    alone, together = (set(draw(groups, 5, 1, start, jobs)) for jobs in (1, 4))
    assert alone == together
    counted = sorted(group for group, _, outcome in alone if outcome.fate != "crash")
    assert counted == list("aaaaabbbbb")


def test_a_resumed_run_tries_again_only_what_ran_out_of_less_time(tmp_path):
    file, slow, missed = tmp_path / "outcomes", Mutation("a", 1), Mutation("a", 2)
    journal = Journal(file, 40)
    journal.add(slow, Outcome("out of time", cap_seconds=40))
    journal.add(missed, Outcome("survived", cap_seconds=40))
    assert Journal(file, 40).outcomes == journal.outcomes
    assert list(Journal(file, 90).outcomes) == [missed]
