"""A long file is read in blocks, and must give what its rows give one by one."""

import numpy as np
import pandas as pd
import pytest

from audit.reading.formats import delimited
from audit.reading.meters import bulk, read_meters, rows, shelf
from audit.reading.options import ReadOptions
from audit.reading.tables import table

NAMES = ("7", "007", "Мира, 4", "b")
SPOILT = ("", "-5", "n/a", "12 MWh", "1e3", "inf", "1 200", "98.500", "#REF!", "1,5", "1.5")


def archive(seed):
    """The lines of a file in one of many layouts, with a few faults of each kind."""
    random = np.random.default_rng(seed)
    separator, mark = [(",", "."), (";", ","), ("\t", ".")][seed % 3]
    times = pd.date_range("2023-01-01", periods=330, freq="Dh"[seed % 4 == 3])
    frame = pd.DataFrame({"building_id": np.repeat(NAMES, len(times)), "time": np.tile(times, 4)})
    frame = frame.assign(heat=random.uniform(1, 3000, len(frame)).round(2), unit="kWh")
    extras = {
        "t_outdoor_c": random.normal(0, 8, len(frame)).round(1),
        "hours": random.choice(["24", "23:30", "6", "", "?"], len(frame)),
        "service": random.choice(["отопление"] * 30 + ["ХВС"], len(frame)),
        "includes_hot_water": random.choice(["yes", "", "ИТП", "maybe"], len(frame)),
        "hot_water_heat": random.uniform(0, 60, len(frame)).round(1),
    }
    frame = frame.assign(**{name: one for name, one in extras.items() if random.random() < 0.6})
    if seed % 2:
        frame = frame.sort_values("time", ascending=seed % 4 == 3, kind="stable")
    lines = frame.to_csv(sep=separator, decimal=mark, index=False).splitlines()
    for at in random.choice(range(1100, len(lines)), 30, replace=False):
        *start, _ = lines[at].split(separator)
        lines[at] = separator.join([*start, random.choice(SPOILT)])
    odd = ["", lines[0], lines[1200], f"Итого{separator}{separator}5", "b" + separator * 9 + "1"]
    for line in [*odd, lines[1250].replace("2023-", "2023-4")]:
        lines.insert(random.integers(1100, len(lines)), line)
    return lines


def read_both_ways(path, monkeypatch):
    slow, added = read_meters(path, ReadOptions()), []
    monkeypatch.setattr(table, "_BULK_ROWS", 0)
    monkeypatch.setattr(delimited, "_BLOCK_CHARS", 5000)
    monkeypatch.setattr(shelf, "_IN_MEMORY_BYTES", 1000)
    monkeypatch.setattr(rows, "_SHELVED_ROWS", 300)
    add = bulk.BulkRows.add
    monkeypatch.setattr(bulk.BulkRows, "add", lambda *both: added.append(add(*both)) or added[-1])
    fast = read_meters(path, ReadOptions())
    assert (fast.problems, fast.understanding) == (slow.problems, slow.understanding)
    assert list(fast.by_building) == list(slow.by_building)
    for one, other in zip(fast.by_building.values(), slow.by_building.values(), strict=True):
        assert one.start.tolist() == other.start.tolist()
        for name, figures in one.figures.items():
            np.testing.assert_allclose(figures, other.figures[name], rtol=1e-12, err_msg=name)
    return sum(map(np.sum, added))


@pytest.mark.parametrize("seed", range(12))
def test_blocks_give_the_same_periods_and_the_same_warnings(seed, write, monkeypatch):
    path = write("\r\n".join(archive(seed)) + "\n" * (seed % 2))
    assert read_both_ways(path, monkeypatch) > 100


@pytest.mark.parametrize(
    "lines",
    [
        ["heat,unit,building_id,time", "5,MWh,late,2023-01-01", "6,MWh,late,2023-01-02"],
        ['"two', 'lines",2023-01-01,5,kWh'],
        ['"open,2023-01-01,5,kWh'],
    ],
)
def test_where_the_form_changes_the_rest_is_read_row_by_row(lines, write, monkeypatch):
    days = pd.date_range("2019-01-01", periods=1500).strftime("%Y-%m-%d")
    plain = [f"a,{day},{1000 + at % 7},kWh" for at, day in enumerate(days)]
    text = "\n".join(["building_id,time,heat,unit", *plain[:1400], *lines, *plain[1400:]])
    assert 100 < read_both_ways(write(text), monkeypatch) < 400
