import openpyxl
import pytest

from audit.errors import InputError
from audit.reading.buildings.risers import read_risers
from audit.reading.options import ReadOptions

HEADER = "building_id,riser_id,floor,nominal_w,flow_kg_h,feed\n"
GOOD_RISER = "a,good,1,1000,,\na,good,2,1000,,\n"


def test_floors_are_sorted_and_share_the_risers_flow(write):
    surveys = read_risers(write(HEADER + "a,1,2,1200,0,\na,1,1,1100,,top"), ReadOptions())
    found = [
        (row.floor, row.nominal_w, row.flow_kg_h, row.feed) for row in surveys.by_building["a"]
    ]
    assert found == [(1, 1100, 0, "top"), (2, 1200, 0, "top")]
    assert (surveys.problems, surveys.spoiled) == ([], {})


def test_a_russian_survey(write):
    table = "Дом;Стояк;Этаж;Радиатор;Кол-во секций;Расход, т/ч\n007;Ст-1;1;МС-140;7;0,25"
    (row,) = read_risers(write(table, "cp1251"), ReadOptions()).by_building["007"]
    assert (row.riser_id, row.radiator, row.sections, row.flow_kg_h) == (
        "Ст-1",
        "cast_iron",
        7,
        250,
    )


@pytest.mark.parametrize(
    ("second_row", "column", "cause"),
    [
        ("a,1,1,1000,,", "floor", "duplicate_floor"),
        ("a,1,3,1000,,", "floor", "missing_floor"),
        ("a,1,2,,,", "nominal_w", "contradiction"),
        ("a,1,2,1.2,,", "nominal_w", "out_of_range"),
        ("a,1,2,much,,", "nominal_w", "not_a_number"),
        ("a,1,2,1000,300,", "flow_kg_h", "contradiction"),
        ("a,1,2,1000,,bottom", "feed", "contradiction"),
        (",1,2,1000,,", "building_id", "missing"),
        ("a,1,2,1000,5,,top", "", "broken_row"),
    ],
)
def test_a_bad_row_costs_its_whole_riser(write, second_row, column, cause):
    path = write(f"{HEADER}a,1,1,1000,250,top\n{second_row}\n{GOOD_RISER}")
    surveys = read_risers(path, ReadOptions())
    assert [(p.row, p.column, p.cause) for p in surveys.problems] == [(3, column, cause)]
    assert surveys.spoiled == {"a": surveys.problems[0]}
    assert {row.riser_id for row in surveys.by_building["a"]} == {"good"}


def test_ids_may_be_absent_for_a_single_riser(write):
    path = write("floor,nominal_w\n1,1000\n2,1100")
    assert len(read_risers(path, ReadOptions(), need_building_id=False).by_building[""]) == 2
    with pytest.raises(InputError, match="no column for building_id"):
        read_risers(path, ReadOptions())


def test_an_id_merged_over_rows_holds_for_each(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Дом", "Стояк", "Этаж", "Мощность, кВт"], [12, 1, 1, 1.25], [None, None, 2, 1.5]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("B2:B3")
    book.save(tmp_path / "a.xlsx")
    rows = read_risers(tmp_path / "a.xlsx", ReadOptions()).by_building["12"]
    assert [(row.riser_id, row.nominal_w) for row in rows] == [("1", 1250), ("1", 1500)]


@pytest.mark.parametrize(("floor", "names"), [(2, ["Ст 1", "Ст 1"]), (1, ["Ст 1", "ст. 1"])])
def test_a_respelt_name_is_the_same_riser_unless_a_floor_repeats(write, floor, names):
    path = write(f"id;riser;floor;sections\na;Ст 1;1;7\na;ст. 1;{floor};9")
    assert [row.riser_id for row in read_risers(path, ReadOptions()).by_building["a"]] == names


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Расход", "0,25", "unknown_unit"),
        ("Расход", "4,9", "unknown_unit"),
        ("Расход", "5", None),
        ("Расход", "0", None),
        ("Расход, кг/ч", "0,25", None),
        ("flow_kg_h", "0,25", None),
        ("Мощность", "279", "implausible"),
        ("Мощность", "280", None),
        ("nominal_w", "160", None),
    ],
)
def test_a_vague_heading_must_not_hide_another_unit(write, heading, cell, cause):
    path = write(f"id;riser;floor;sections;{heading}\na;1;1;7;{cell}")
    causes = [problem.cause for problem in read_risers(path, ReadOptions()).problems]
    assert causes == ([cause] if cause else [])


def test_the_loss_of_most_risers_is_told(write):
    path = write(f"{HEADER}a,1,1,much,,\na,2,1,much,,\n{GOOD_RISER}")
    *_, problem = read_risers(path, ReadOptions()).problems
    assert problem.is_about_file and problem.reason.endswith("2 of 3")


def test_the_missing_floor_is_named(write):
    (problem,) = read_risers(write(f"{HEADER}a,1,1,900,,\na,1,4,900,,"), ReadOptions()).problems
    assert problem.reason.endswith("no row for floor 2")
