"""The tables for a whole stock: in memory, or into a folder."""

from typing import Any

import pandas as pd

from audit.config.settings_file import Config
from audit.errors import InputError
from audit.jobs.level import set_level
from audit.jobs.run import Location, TableSource, started
from audit.jobs.summary import Observer, Summary
from audit.reading.problems import Problem
from audit.running.batches import audit_batches
from audit.running.workers import Workers
from audit.sources import Request, Sources
from reports.tables import TABLE_NAMES, Tables, with_plain_reasons
from rules.local import Local
from rules.stock.records import faulty_rows


def assess(
    buildings: TableSource,
    *,
    city: str | None = None,
    weather: Location | None = None,
    risers: TableSource | None = None,
    meters: TableSource | None = None,
    config: Config = None,
    encoding: str | None = None,
    temperatures: TableSource | None = None,
    meter_unit: str | None = None,
    local: Location | Local | None = None,
    prices: str | None = None,
    edits: Location | None = None,
    known_heat: str | None = None,
    no_learn: bool = False,
    strict: bool = False,
    jobs: int | None = 1,
    scheduler: str | None = None,
) -> Tables:
    """Audit a stock, and return the tables that `heataudit assess` writes, as DataFrames.

    The arguments are the command's options. With `jobs` other than 1 (None for all cores), call it
    under `if __name__ == "__main__":`. Raises InputError for a file that cannot be used, and with
    `strict` for a row of any file that cannot be used, or a file that fails its checks.

    >>> block = {"floors": [5], "area_m2": [3500], "year_built": [1968], "city": ["Kazan"]}
    >>> tables = assess(pd.DataFrame(block))
    >>> tables.packages["package"].tolist()
    ['quick_wins', 'best_npv', 'deep']
    """
    # Paths may be text here. `Request` converts them.
    files: dict[str, Any] = {
        "buildings": buildings,
        "weather": weather,
        "risers": risers,
        "meters": meters,
        "temperatures": temperatures,
        "local": local,
        "edits": edits,
    }
    request = Request(
        **files,
        city=city,
        config=config,
        encoding=encoding,
        meter_unit=meter_unit,
        prices=prices,
        known_heat=known_heat,
        no_learn=no_learn,
    )
    sources = Sources(request)
    set_level(sources, Observer())
    with Workers(jobs, scheduler) as workers:
        batches = list(audit_batches(sources, workers))
    tables = {
        name: pd.concat([batch.tables[name] for batch in batches], ignore_index=True)
        for name in TABLE_NAMES
    }
    for name in ("rejected", "warnings"):
        tables[name] = with_plain_reasons(tables[name])
    if strict:
        file_problems = [problem for batch in batches for problem in batch.file_problems]
        _require_no_faults(tables["rejected"], [*file_problems, *sources.faults()])
    return Tables(**tables)


def _require_no_faults(rejected: pd.DataFrame, others: list[Problem]) -> None:
    faults = faulty_rows(rejected)
    if len(faults):
        first = faults.iloc[0]
        raise InputError(
            f"{len(faults)} rejected; the first is row {first['row']}: {first['reason']}"
        )
    if others:
        raise InputError(
            f"{len(set(others))} set aside or in doubt; the first is {others[0].message}"
        )


def assess_to(
    buildings: TableSource, output: Location, *, stock_report: bool = False, **options: Any
) -> Summary:
    """Do what `heataudit assess` does: write the tables, and if asked a report on the stock."""
    if not stock_report:
        with started(buildings, output, options) as run:
            run.write_tables()
        return run.summary
    from audit.jobs.stock_report import STOCK_FILES, report_on_stock

    with started(buildings, output, options, STOCK_FILES) as run:
        report_on_stock(run)
    return run.summary
