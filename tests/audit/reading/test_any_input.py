"""No bytes end in a traceback, and no row goes unaccounted for."""

import io
import random
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from audit.errors import InputError
from audit.reading.buildings.inventory import Building, Inventory, ReadOptions
from audit.reading.buildings.risers import read_risers
from audit.reading.meters import read_meters
from audit.reading.tables.columns import catalogue

READERS = {
    "buildings": lambda source, options: list(Inventory(source, options)),
    "risers": read_risers,
    "meters": read_meters,
}
GOOD = {
    "buildings": {"building_id": "a", "floors": "5", "area_m2": "3000"},
    "risers": {"building_id": "a", "riser_id": "1", "floor": "1", "nominal_w": "1000"},
    "meters": {"building_id": "a", "month": "2023-01", "heat": "5", "unit": "Gcal"},
}
CELLS = st.one_of(
    st.sampled_from(
        ["0", "-1", "1e308", "1,234", "31.12.9999", "13/13/13", "Итого", "²", '"', "да"]
    ),
    st.text("0123456789.,-/ eг", max_size=12),
    st.text(max_size=12),
    st.floats(),
)
# Each example writes its file afresh, so the fixtures can be shared.
sharing_fixtures = settings(
    max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


def outcome(kind, source, fallback):
    try:
        return READERS[kind](source, ReadOptions(fallback))
    except InputError as error:
        assert len(str(error).splitlines()) == 1
        return error


@pytest.mark.parametrize("kind", READERS)
@sharing_fixtures
@given(noise=st.binary(max_size=40), at=st.integers(0, 80))
def test_any_bytes(write, fallback, kind, noise, at):
    good = f"{','.join(GOOD[kind])}\n{','.join(GOOD[kind].values())}\n".encode()
    assert outcome(kind, write(good[:at] + noise + good[at:]), fallback) is not None


@pytest.mark.parametrize("kind", READERS)
@sharing_fixtures
@given(data=st.data())
def test_any_cells(fallback, kind, data):
    changes = st.dictionaries(st.sampled_from(list(catalogue(kind).columns)), CELLS, max_size=4)
    rows = [GOOD[kind] | change for change in data.draw(st.lists(changes, max_size=4))]
    assert outcome(kind, pd.DataFrame([GOOD[kind], *rows]), fallback) is not None


@sharing_fixtures
@given(st.lists(st.tuples(CELLS, CELLS, CELLS), max_size=6))
def test_every_row_is_accounted_for(read, rows):
    table = [("a", 5, 3000, "x"), *((*row, "x") for row in rows)]
    items = read(pd.DataFrame(table, columns=["id", "floors", "area_m2", "remark"]))
    assert [item.row for item in items] == list(range(2, len(table) + 2))
    ids = [item.building_id for item in items if isinstance(item, Building)]
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_damaged_workbooks(write, read, engine):
    buffer, chance = io.BytesIO(), random.Random(1)
    pd.DataFrame([GOOD["buildings"]]).to_excel(buffer, engine=engine, index=False)
    for _ in range(4):
        damaged = bytearray(buffer.getvalue())
        damaged[chance.randrange(len(damaged))] ^= 0xFF
        with suppress(InputError):
            assert [item.values.area_m2 for item in read(write(bytes(damaged)))] == [3000]
