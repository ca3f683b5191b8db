from audit.reading.buildings.tally import ProblemGroups, Tally
from audit.reading.problems import Problem

REGISTER = """id;floors;area_m2;Общая площадь;series;wall_material;condemned;city;year_built
a;5;3000;;1-464;;no;Омск;1968
b;5;;3000;1-464;brick;yes;Омск;2091
c;5;;3000;;;;;
d;пять;3000;;;;;;
Итого;;6000;6000;;;;;
"""


def test_the_counts_of_a_register(read):
    tally = Tally()
    for item in read(REGISTER):
        tally.add(item)
    assert (tally.ids, tally.total_rows, tally.materials_from_series) == ({*"abc"}, 1, 1)
    assert tally.rejections.counts == {("not_a_number", "floors"): 1}
    assert tally.warnings.counts == {("implausible", "year_built"): 1}
    assert (tally.flagged, tally.area_bases) == ({"condemned": 1}, {"heated": 1, "total": 2})
    assert sorted(tally.climates.values()) == [1, 2] and tally.climates["Fallback"] == 1
    given = {"floors": 3, "series": 2, "wall_material": 2, "year_built": 1, "flats": 0}
    assert {name: tally.given[name] for name in given} == given


def test_three_different_examples_are_kept_and_all_are_counted():
    cells = [("x", "bad"), ("x", "bad"), ("x", "worse"), ("y", "bad"), ("z", "bad")]
    groups = ProblemGroups()
    groups.add(Problem("f", row, "a", "flats", *cell, "odd") for row, cell in enumerate(cells, 2))
    assert groups.counts == {("odd", "flats"): 5}
    assert [problem.row for problem in groups.examples["odd", "flats"]] == [2, 4, 5]
