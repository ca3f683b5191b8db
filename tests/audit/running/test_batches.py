"""The batches of a stock: their order, their progress, and what comes with the last."""

from types import SimpleNamespace

import pandas as pd
import pytest

from audit.running import batches
from audit.running.workers import Workers
from audit.sources import Request, Sources
from tests.support import blocks


def assessed(sources, **options):
    with Workers(1) as workers:
        return list(batches.audit_batches(sources, workers, **options))


def test_buildings_of_mixed_heights_come_back_in_order_with_their_lines_and_messages():
    steps = []
    sources = Sources(Request(blocks({"floors": 2}, {"floors": None}, {}, {"floors": 2})))
    (batch,) = assessed(sources, wants_csv=True, language="en", advance=steps.append)
    assert sorted(steps) == [1, 1, 2]
    assert batch.tables.results["building_id"].to_dict() == {0: "0", 1: "2", 2: "3"}
    assert "index" not in batch.tables.results
    assert [line.split(",")[0] for line in batch.lines["results"]] == ["0", "2", "3"]
    assert (len(batch.lines["rejected"]), batch.file_problems) == (1, [])
    messages = [" ".join(text.split()) for text in batch.tables.findings["message"]]
    assert [" ".join(text.split()) for text in batch.local_messages] == messages != []


def test_warnings_about_other_files_and_the_run_come_with_the_last_batch(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_ROWS", 1)
    risers = pd.DataFrame({"building_id": ["x"], "riser_id": "r", "floor": 1, "sections": 9})
    sources = Sources(Request(blocks(*[{"floors": None}] * 2), risers=risers))
    sources.warn("stale_local", "Learn again.")
    found = assessed(sources)
    causes = [batch.tables.warnings["cause"].tolist() for batch in found]
    assert causes == [[], ["unknown_building", "stale_local"]]
    assert all(batch.tables.results.empty and not any(batch.lines.values()) for batch in found)


@pytest.mark.parametrize(
    ("shapes", "sizes"),
    [
        # A building without a survey counts as two risers, and one of 200 rooms fills a chunk.
        ([(5, 1)] * 11, [6, 5]),
        ([(5, 3)] * 7, [4, 3]),
        ([(50, 4)] * 2, [1, 1]),
        # 36 floors in all go before 30, and those before 20.
        ([(2, 0)] * 10 + [(15, 0)] * 2 + [(9, 0)] * 4, [4, 2, 10]),
    ],
)
def test_chunks_are_cut_by_rooms_and_sorted_by_floors(monkeypatch, shapes, sizes):
    monkeypatch.setattr(batches, "CHUNK_ROOMS", 100)
    cases = [SimpleNamespace(shape=(*shape, "ru")) for shape in shapes]
    chunks = batches.cohorts_of(cases)
    assert list(map(len, chunks)) == sizes
    assert sorted(id(case) for chunk in chunks for case in chunk) == sorted(map(id, cases))
