"""Reading meter files: a city's year of hours, and a stock's monthly bills."""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from audit.reading.meters import read_meters
from audit.reading.options import ReadOptions

_BUILDINGS = 1000
_BILLED_BUILDINGS = 4000


def measure(buildings: int = _BUILDINGS) -> dict[str, float]:
    """`archive_scale_ratio` is the time for all the buildings over that for a tenth of them."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "meters.csv"
        bills_s, _ = _read_apart(path, _write_bills(path))
        tenth_s, _ = _read_apart(path, _write_hours(path, buildings // 10))
        whole_s, peak_mb = _read_apart(path, _write_hours(path, buildings))
    return {
        "bills_28000_cpu_s": bills_s,
        f"archive_{buildings}_cpu_s": whole_s,
        f"archive_{buildings}_peak_mb": peak_mb,
        "archive_scale_ratio": whole_s / tenth_s,
    }


def _write_hours(path: Path, buildings: int) -> float:
    """Running totals with three temperatures, hour after hour. Returns the heat in kWh."""
    random = np.random.default_rng(0)
    sizes_kw_k = random.uniform(2, 12, buildings)
    first_kwh = random.uniform(1e5, 5e6, buildings).round()
    readings_kwh = first_kwh
    with path.open("w", encoding="utf-8") as file:
        file.write("building_id,time,reading_mwh,t_outdoor_c,t_supply_c,t_return_c\n")
        for hour, at in enumerate(pd.date_range("2023-01-01", "2024-01-01", freq="h")):
            t_c = 5 - 15 * np.cos(2 * np.pi * (hour / 24 - 20) / 365) + random.normal(0, 3)
            lack_k, stamp = max(18 - t_c, 1), f"{at:%Y-%m-%d %H:%M}"
            if hour:
                used_kwh = sizes_kw_k * lack_k * random.uniform(0.9, 1.1, buildings)
                readings_kwh = readings_kwh + used_kwh.round()
            supply_c = 30 + 1.5 * lack_k + random.normal(0, 1, buildings)
            file.writelines(
                f"b{number},{stamp},{kwh / 1000:.3f},{t_c:.1f},{hot_c:.1f},{0.75 * hot_c:.1f}\n"
                for number, (kwh, hot_c) in enumerate(
                    zip(readings_kwh.tolist(), supply_c.tolist(), strict=True)
                )
            )
    return float((readings_kwh - first_kwh).sum())


def _write_bills(path: Path) -> float:
    """Seven months for each building. Returns the heat in kWh."""
    random = np.random.default_rng(0)
    months = pd.period_range("2023-10", periods=7, freq="M").astype(str)
    season = np.array([0.5, 0.75, 0.95, 1, 0.9, 0.75, 0.45])
    sizes_gcal = random.uniform(50, 400, (_BILLED_BUILDINGS, 1))
    heat_gcal = (sizes_gcal * season * random.normal(1, 0.05, (_BILLED_BUILDINGS, 7))).round(2)
    names = np.repeat([f"b{number}" for number in range(_BILLED_BUILDINGS)], 7)
    bills = {"building_id": names, "month": np.tile(months, _BILLED_BUILDINGS)}
    pd.DataFrame(bills | {"heat": heat_gcal.ravel(), "unit": "Gcal"}).to_csv(path, index=False)
    return 1163 * float(heat_gcal.sum())


def _read_apart(path: Path, written_kwh: float) -> tuple[float, float]:
    """CPU seconds and peak MB, in a new process so that the peak is the reader's own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        cpu_s, peak_mb, read_kwh = pool.submit(_read, path).result()
    np.testing.assert_allclose(read_kwh, written_kwh, rtol=1e-9)
    return cpu_s, peak_mb


def _read(path: Path) -> tuple[float, float, float]:
    started = time.process_time()
    found = read_meters(path, ReadOptions())
    cpu_s = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    heat_kwh = sum(log.heat_kwh.sum() for log in found.by_building.values())
    return cpu_s, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, heat_kwh
