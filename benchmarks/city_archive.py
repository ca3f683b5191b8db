"""`verify` on a city's years of days, against pandas reading and grouping the same file."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

_DAYS = pd.date_range("2019-07-01", "2024-06-30")
_WITH_WORKS = 10  # one building in so many
# Each child prints its own peak memory, in the units of `getrusage`.
_PEAK = "; import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
_PANDAS = "import pandas; pandas.read_csv('meters.csv').groupby('building_id')['heat'].sum()"
_VERIFY = (
    "from audit.cli import heataudit; heataudit('verify meters.csv --works works.csv "
    "--no-reports --jobs 1 -o out'.split(), standalone_mode=False)"
)


def measure(buildings: int = 1000) -> dict[str, float]:
    """Both are timed as whole processes, with their imports."""
    with tempfile.TemporaryDirectory() as folder:
        write_archive(Path(folder), buildings)
        (pandas_s, _), (verify_s, peak_mb) = (_run(code, folder) for code in (_PANDAS, _VERIFY))
        savings = pd.read_csv(Path(folder) / "out" / "verification.csv")["saving_percent"]
    np.testing.assert_allclose(savings, 25, atol=2)
    return {
        f"city_{buildings}_pandas_cpu_s": pandas_s,
        f"city_{buildings}_verify_cpu_s": verify_s,
        f"city_{buildings}_cpu_ratio": verify_s / pandas_s,
        f"city_{buildings}_peak_mb": peak_mb,
    }


def write_archive(folder: Path, buildings: int) -> None:
    """Heating and hot water, with works that save a quarter in some of the buildings."""
    random, dates = np.random.default_rng(0), _DAYS.strftime("%Y-%m-%d").tolist()
    t_outdoor_c = 6 + 13 * np.cos(np.arange(len(dates)) / 58.13) + random.normal(0, 3, len(dates))
    usual_kwh = 300 + 90 * np.maximum(16 - t_outdoor_c, 0)
    works = ["building_id,start,end\n"]
    with (folder / "meters.csv").open("w", encoding="utf-8") as file:
        file.write("building_id,date,heat,unit,t_outdoor_c\n")
        for number in range(buildings):
            heat_kwh = usual_kwh * random.uniform(0.5, 3) * random.normal(1, 0.05, len(dates))
            if not number % _WITH_WORKS:
                heat_kwh[pd.Timestamp("2021-09-01") <= _DAYS] *= 0.75
                works.append(f"b{number},2021-07-01,2021-08-31\n")
            file.writelines(
                f"b{number},{day},{kwh:.1f},kWh,{t_c:.1f}\n"
                for day, kwh, t_c in zip(
                    dates, heat_kwh.tolist(), t_outdoor_c.tolist(), strict=True
                )
            )
    (folder / "works.csv").write_text("".join(works), encoding="utf-8")


def _run(code: str, folder: str) -> tuple[float, float]:
    """CPU seconds and peak MB."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        [sys.executable, "-c", code + _PEAK], cwd=folder, check=True, capture_output=True, text=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return cpu_s, int(done.stdout.split()[-1]) * (1 if sys.platform == "darwin" else 1024) / 1e6
