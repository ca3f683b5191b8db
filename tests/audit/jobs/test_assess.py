"""The tables in memory, and what `strict` refuses."""

import pandas as pd
import pytest

import audit
from tests.support import PANEL_BLOCK, blocks

SETTINGS = audit.load_settings()
TOTAL = dict.fromkeys(PANEL_BLOCK) | {"building_id": "Total"}


def test_the_rows_of_several_batches_are_numbered_through(monkeypatch):
    monkeypatch.setattr("audit.running.batches.BATCH_ROWS", 1)
    tables = audit.assess(blocks({"floors": None}, {"floors": None}), config=SETTINGS)
    assert tables.rejected["row"].to_dict() == {0: 2, 1: 3}


def test_strict_names_the_first_rejected_row_and_counts_no_totals():
    stock = blocks({"floors": None}, {"area_m2": None}, TOTAL)
    with pytest.raises(audit.InputError, match=r"^2 rejected; the first is row 2: "):
        audit.assess(stock, strict=True, config=SETTINGS)


def test_strict_names_the_first_fault_of_another_file():
    risers = pd.DataFrame(
        {"building_id": ["north", "south"], "riser_id": "r", "floor": 1, "sections": 9}
    )
    with pytest.raises(audit.InputError, match=r"^2 set aside or in doubt; the first is .*north"):
        audit.assess(blocks({}), risers=risers, strict=True, config=SETTINGS)
