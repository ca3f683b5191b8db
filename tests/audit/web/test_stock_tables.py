"""Which rows of a stock's first tables outlast an edit."""

import pandas as pd

from audit.reading.problems import Problem
from audit.web.stock_tables import StockTables
from reports.tables import problems_table


def problems(*rows):
    return problems_table(
        [Problem(file, row, name, "", "", "", cause) for file, row, name, cause in rows]
    )


def rows_after_editing_a(name, first, anew):
    tables = StockTables({name: first}, {"a": {name: anew}}, ["stock.csv"])
    assert tables[name].index.equals(pd.RangeIndex(len(tables[name])))
    return tables[name]["row"].tolist()


def test_an_edit_renews_its_buildings_own_warnings_and_keeps_those_of_other_files():
    first = problems(
        ("stock.csv", 2, "a", "not_a_number"),
        ("stock.csv", 3, "b", "not_a_number"),
        ("meters.csv", 4, "a", "not_a_number"),
        ("meters.csv", 5, "a", "unknown_building"),
        ("meters.csv", 6, "c", "unknown_building"),
    )
    anew = problems(("stock.csv", 1, "a", "out_of_range"))
    assert rows_after_editing_a("warnings", first, anew) == [1, 3, 4, 6]


def test_a_mended_row_is_no_longer_rejected_and_a_second_row_of_its_id_still_is():
    first = problems(
        ("stock.csv", 2, "a", "missing"),
        ("stock.csv", 3, "b", "missing"),
        ("stock.csv", 4, "a", "duplicate_id"),
    )
    assert rows_after_editing_a("rejected", first, problems()) == [3, 4]
