"""A row of totals checks the reading of the rows' areas."""

import pytest

import audit
from audit.reading.buildings.inventory import Building, Inventory, ReadOptions
from audit.reading.problems import DISAGREEMENT
from tests.support import run

HEADINGS = "address;floors;area_m2\n"
NORTH, SOUTH = "a 1;5;3000\na 2;9;7000\n", "b 1;5;2500\nb 2;5;3300\n"


@pytest.fixture
def checked(write, fallback):
    """The verdicts of a file's checks, and the problems of the file as a whole."""

    def checked(rows, headings=HEADINGS):
        inventory = Inventory(write(headings + rows), ReadOptions(fallback))
        problems = [item for item in inventory if not isinstance(item, Building)]
        verdicts = [check.agrees for check in inventory.understanding.checks]
        return verdicts, [problem for problem in problems if problem.is_about_file]

    return checked


@pytest.mark.parametrize(
    "rows",
    [
        f"{NORTH}Итого;;10000",
        f"Итого;;10000\n{NORTH}",
        f"{NORTH}Итого;;10010",
        f"{NORTH}Итого;;9991",
        "a 1;1;100\na 2;1;200\nИтого;;301",
        f"{NORTH}Итого по северу;;10000\n{SOUTH}Итого по югу;;5800\nВсего;;15800",
        f"Всего;;15800\nИтого по северу;;10000\n{NORTH}Итого по югу;;5800\n{SOUTH}",
        f"{NORTH}Южный район\n{SOUTH}Итого;;5800",
        f"{NORTH}Южный район;;1\n{SOUTH}Всего;;15800",
        f"{NORTH}Всего;;10000\nВсего кирпичных;;3000",
        f"{NORTH}Итого;;10000\nСреднее;7;5000",
        f"{NORTH}a 3;many;500\nИтого;;10500",
    ],
)
def test_totals_that_agree(checked, rows):
    assert checked(rows) == ([True], [])


@pytest.mark.parametrize(
    ("rows", "row", "figures"),
    [
        (f"{NORTH}Итого;;10011", 4, "10,011.0 m², and the rows add up to 10,000.0 m²; rows"),
        (f"{NORTH}Итого;;9989", 4, "9,989.0 m², and the rows add up to 10,000.0"),
        ("a 1;1;100\na 2;1;200\nИтого;;301.5", 4, "301.5 m², and the rows add up to 300.0"),
        (f"{NORTH}a 3;5;much\nИтого;;12000", 5, "12,000.0 m², and the rows add up to 10,000.0"),
        (f"{NORTH}Итого;;10000\nВсего;;12000", 5, "12,000.0 m², and the rows add up to 10,000.0"),
        (f"{NORTH}Итого;;10000\n{SOUTH}Итого;;5000", 7, "5,000.0 m², and the rows add up to 5,800"),
        (f"{NORTH}Итого;;900\n{SOUTH}Итого;;500", 4, "that disagree: 1;"),
    ],
)
def test_a_total_that_disagrees_is_told_with_both_figures(checked, rows, row, figures):
    verdicts, (problem,) = checked(rows)
    assert (verdicts, problem.cause, problem.row) == ([False], DISAGREEMENT, row)
    assert figures in problem.reason


def test_every_area_column_is_checked(checked):
    rows = "a 1;5;3000;2500\na 2;5;3000;2500\nИтого;;6000;4000"
    _, (problem,) = checked(rows, "Адрес;Этажность;Общая площадь;Площадь квартир\n")
    assert '"Площадь квартир" is 4,000.0' in problem.reason


def test_without_a_figure_nothing_is_compared(checked):
    assert checked(NORTH) == ([], [])
    assert checked(f"{NORTH}Среднее;7;5000") == ([], [])
    assert checked(f"{NORTH}Итого;14;") == ([None], [])


@pytest.mark.parametrize(
    ("rows", "is_building"),
    [(f"{NORTH};5;10001", False), (f"{NORTH};5;10002", True), ("a 1;5;3000\n;5;3000", True)],
)
def test_a_row_without_a_name_is_a_total_only_if_it_sums_several(read, rows, is_building):
    assert isinstance(read(HEADINGS + rows)[-1], Building) == is_building


def test_a_disagreement_is_a_warning_and_fails_strict(write):
    path = write(f"{HEADINGS}a 1;5;3000\nИтого;;4000")
    outcome = run("check", path, "--city", "Омск", "--strict")
    assert outcome.exit_code == 1
    assert "The total row" in outcome.output and "add up to 3,000.0" in outcome.output
    assert DISAGREEMENT in audit.assess(path, city="Омск").warnings["cause"].tolist()
    with pytest.raises(audit.InputError, match="add up to"):
        audit.assess(path, city="Омск", strict=True)
