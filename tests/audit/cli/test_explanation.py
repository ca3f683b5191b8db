"""Each line of `check` is printed when there is something to say, and only then."""

import io
from collections import Counter
from types import SimpleNamespace

import pytest
from rich.console import Console

from audit.cli.explanation import Explanation
from audit.jobs.check import FileAccount
from audit.reading.buildings.tally import Tally
from audit.reading.problems import Problem
from audit.reading.understanding import Check, Understanding
from reports.language import language
from reports.terminal.check import CheckWording

HEAT = (("Q", "heat"),)
PLAIN = Understanding("a.csv", "CSV", read=HEAT)


def printed(method, subject, width=200):
    console = Console(file=io.StringIO(), width=width, color_system=None)
    getattr(Explanation(console, CheckWording(language("en"))), method)(subject)
    return [line.rstrip() for line in console.file.getvalue().splitlines() if line.strip()]


def inventory_of(count, file_problems=(), **counts):
    tally = Tally(ids=set(map(str, range(count))), **counts)
    return SimpleNamespace(tally=tally, understanding=PLAIN, file_problems=list(file_problems))


def test_a_sound_file_has_no_heading_without_content():
    assert printed("account", FileAccount(PLAIN, 24, 2, [])) == [
        "a.csv",
        "Format: CSV; headings in row 1",
        "Columns read",
        "  Q  → heat",
        "Rows",
        "  24 accepted; buildings covered: 2",
    ]


def test_all_that_is_known_of_a_file_is_told():
    checks = Check("The total", False, "9 against 8."), Check("The counter", None, "It has none.")
    ignored = "P", "P", "x" * 60, "y" * 61
    told = Understanding("a.csv", "CSV", "GIS", (2, 3), HEAT, ignored, ("Noted.",), "Read.", checks)
    assert printed("file", told)[1:] == [
        "Read.",
        "Format: CSV; headings in rows 2–3",
        "Layout: GIS",
        "Columns read",
        "  Q  → heat",
        "Columns ignored (4)",
        f"  P; {'x' * 60}; {'y' * 59}…",
        "Checks",
        "  The total: disagrees. 9 against 8.",
        "  The counter: not checked. It has none.",
        "Notes",
        "  Noted.",
    ]


def test_a_long_line_is_not_wrapped():
    assert printed("line", "many words " * 9, width=20) == [("many words " * 9).rstrip()]


def test_tables_with_the_same_columns_share_their_list():
    checks = Check("The total", True, "Equal."), Check("The counter", False, "Off.")
    parts = [Understanding(name, read=HEAT, outcome="Read.") for name in "abc"]
    parts.append(Understanding("d", read=(("E", "heat"),), outcome="Read.", checks=checks))
    assert printed("file", Understanding("folder", parts=tuple(parts)))[1:] == [
        "Tables (4)",
        *(f"  {name}: Read" for name in "abc"),
        "  d: Read. Disagrees: the counter. Agrees: the total.",
        "      The counter: disagrees. Off.",
        "Columns read in a and 2 more",
        "  Q  → heat",
        "Columns read in d",
        "  E  → heat",
    ]


def test_a_problem_names_its_file_only_if_that_is_another():
    problems = [
        Problem("a.csv", 1200, "", "heat", "x" * 61, "no number", "not_a_number"),
        Problem("b.csv", 4, "", "heat", "", "no number", "not_a_number"),
        Problem("", 0, "", "", "7", "unknown", "unknown_building"),
        Problem("a.csv", 9, "", "", "", "a total", "total_row"),
        Problem("a.csv", 0, "", "", "", "The sums differ.", "disagreement"),
    ]
    assert printed("account", FileAccount(PLAIN, 24, 2, problems))[5:] == [
        "  24 accepted; buildings covered: 2, 1 captions or totals skipped",
        "Check the input files",
        "  a.csv: The sums differ.",
        "Problems",
        "  2 × not a number in heat",
        f'      row 1200 "{"x" * 59}…": no number',
        "      b.csv, row 4: no number",
        "  1 × unknown building",
        '      ID "7": unknown',
    ]


def test_an_inventory_without_buildings_has_no_shares():
    assert printed("buildings", inventory_of(0)) == ["Rows", "  0 accepted, 0 rejected"]


def test_an_input_is_given_by_all_by_some_or_by_none():
    given = Counter(year_built=8, wall_material=7, flats=1)
    rows, accepted, heading, *some, never = printed("buildings", inventory_of(8, given=given))
    assert (rows, accepted) == ("Rows", "  8 accepted, 0 rejected")
    assert [line.split() for line in some] == [
        ["wall_material", "1", "of", "8", "(12.5%)"],
        ["flats", "7", "of", "8", "(87.5%)"],
    ]
    names = never.partition("For every building: ")[2].split(", ")
    assert "wall_u" in names
    assert given.keys().isdisjoint(names)
    share = (8 * len(names) + 1 + 7) / (8 * (len(names) + 3))
    assert heading == f"Estimated: {share:.0%} of the key inputs"


@pytest.mark.parametrize(("count", "end"), [(8, "c1 (1)"), (10, "c3 (3), 2 more")])
def test_the_eight_commonest_climates_are_named(count, end):
    climates = Counter({f"c{number}": number for number in range(1, count + 1)})
    line = printed("buildings", inventory_of(1, climates=climates))[2]
    assert line.startswith(f"  Climate: c{count} ({count}), ")
    assert line.endswith(end)


def test_materials_that_are_told_from_the_series_are_counted():
    last = printed("buildings", inventory_of(3, materials_from_series=2))[-1]
    assert last == "  The wall material of 2 buildings is told from their series."
