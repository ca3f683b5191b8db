from types import SimpleNamespace

import pandas as pd
import pytest

import audit
from audit.running import batches as batches
from audit.running import chunks
from benchmarks.stocks import made_up_stock
from tests.support import blocks

STOCK = made_up_stock(60).query("floors in (2, 5, 9)")


@pytest.fixture(scope="module")
def whole():
    return audit.assess(STOCK)


def assert_same(tables, others):
    for name, table in tables.items():
        pd.testing.assert_frame_equal(table, others[name], check_exact=True)


def test_a_building_does_not_depend_on_its_neighbours(whole):
    for position in (0, 7, 19):
        alone = audit.assess(STOCK.iloc[[position]])
        for name in ("results", "findings", "measures", "packages", "package_steps"):
            among = whole[name][whole[name]["building_id"] == STOCK["building_id"].iloc[position]]
            pd.testing.assert_frame_equal(
                among.reset_index(drop=True).drop(columns="row", errors="ignore"),
                alone[name].drop(columns="row", errors="ignore"),
                check_exact=True,
            )


def test_batches_chunks_and_processes_change_nothing(whole, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_ROWS", 17)
    monkeypatch.setattr(batches, "MOST_CHUNK_BUILDINGS", 5)
    monkeypatch.setattr(batches, "SMALL_STOCK_ROWS", 0)
    assert_same(whole, audit.assess(STOCK, jobs=2))
    assert whole.results["building_id"].tolist() == STOCK["building_id"].tolist()


def test_batches_of_nothing_but_rejected_rows_lose_none(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_ROWS", 2)
    bad = {"floors": 0}
    tables = audit.assess(blocks(bad, bad, {}, bad, bad, bad, {}, {}, bad))
    assert tables.results["building_id"].tolist() == ["2", "6", "7"]
    assert tables.rejected["building_id"].tolist() == ["0", "1", "3", "4", "5", "8"]


def test_a_building_on_which_the_model_fails_costs_only_itself(monkeypatch):
    audit_alike = chunks.audit_alike

    def failing(cases, settings):
        if any(case.building.building_id == "2" for case in cases):
            raise ZeroDivisionError("division by zero")
        return audit_alike(cases, settings)

    monkeypatch.setattr(chunks, "audit_alike", failing)
    tables = audit.assess(blocks({}, {}, {}, {}))
    assert tables.results["building_id"].tolist() == ["0", "1", "3"]
    assert tables.rejected[["row", "cause"]].to_numpy().tolist() == [[4, "model_failure"]]


def test_a_row_outside_a_methods_range_is_rejected_with_the_range():
    tables = audit.assess(blocks({"recuperator_area_m2": 90_000, "recuperator_flow_kg_h": 100}, {}))
    assert tables.results["building_id"].tolist() == ["1"]
    assert "range of 0.01 to 12" in tables.rejected["reason"][0]


@pytest.mark.parametrize(
    ("shapes", "sizes"),
    [
        # At most 100 rooms: 10 buildings of 5 floors and 2 risers, or 5 of 4 risers.
        ([(5, 0)] * 10, [10]),
        ([(5, 0)] * 11, [6, 5]),
        ([(5, 4)] * 6, [3, 3]),
        ([(1, 0)] * 21, [11, 10]),
        ([(60, 2)] * 2, [1, 1]),
        ([(2, 0)] * 4 + [(9, 0)], [1, 4]),
    ],
)
def test_chunks_are_even_and_within_their_limits_and_the_largest_is_first(
    monkeypatch, shapes, sizes
):
    monkeypatch.setattr(batches, "CHUNK_ROOMS", 100)
    monkeypatch.setattr(batches, "MOST_CHUNK_BUILDINGS", 20)
    cases = [SimpleNamespace(shape=(*shape, "ru")) for shape in shapes]
    assert list(map(len, batches.cohorts_of(cases))) == sizes
