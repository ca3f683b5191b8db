"""A stock's tables as first assessed, with the rows of edited buildings put in as each is read."""

from collections.abc import Collection, Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from audit.pipeline import Case
from audit.reading.problems import Problem
from audit.running.chunks import Chunk, audit_chunk
from reports.tables import problems_table
from rules.settings import Settings

Tables = Mapping[str, pd.DataFrame]

# Nothing here needs the measures, which are most of a stock's rows, nor the findings' words.
_KEPT = {
    "results": None,
    "packages": None,
    "package_steps": ["building_id", "package", "measure", "cost"],
    "findings": ["building_id", "severity", "rule", "basis"],
    "rejected": None,
    "warnings": None,
}


class StockTables(Tables):
    """The tables by name. Each is joined with the edited buildings' rows when first read."""

    def __init__(
        self, first: Tables, anew: Mapping[str, Tables], own_files: Collection[str]
    ) -> None:
        """`anew` has the tables of the edited buildings, by ID.

        Their first warnings about `own_files` are replaced. Those about other files still hold.
        """
        self._first, self._anew, self._own_files = first, anew, own_files
        self._joined = {} if anew else dict(first)

    @classmethod
    def of(cls, batches: Iterable[Tables]) -> "StockTables":
        parts = [_slim(batch) for batch in batches]
        return cls({name: _joined(name, parts) for name in _KEPT}, {}, ())

    def with_cases(
        self, cases: Mapping[str, Case | Problem], settings: Settings, own_files: Collection[str]
    ) -> "StockTables":
        """Return the tables with these buildings assessed anew."""
        anew = {name: _assessed(case, settings) for name, case in cases.items()}
        return StockTables(self._first, {**self._anew, **anew}, own_files)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._joined:
            table = _joined(name, [{name: self._unedited(name)}, *self._anew.values()])
            # In the order of the file, as the commands have them, so that a plan breaks ties alike.
            order = np.argsort(table["row"].to_numpy(), kind="stable")
            self._joined[name] = table.take(order).reset_index(drop=True)
        return self._joined[name]

    def __iter__(self) -> Iterator[str]:
        return iter(_KEPT)

    def __len__(self) -> int:
        return len(_KEPT)

    def _unedited(self, name: str) -> pd.DataFrame:
        """Return the first table without the rows that the edits have made outdated."""
        table = self._first[name]
        holds = ~table["building_id"].isin(self._anew)
        if name == "warnings":
            holds |= ~table["file"].isin(self._own_files) & (table["cause"] != "unknown_building")
        elif name == "rejected":
            holds |= table["cause"] == "duplicate_id"
        return table[holds]


def _assessed(case: Case | Problem, settings: Settings) -> Tables:
    if isinstance(case, Problem):
        return {"rejected": problems_table([case])}
    (outcome,) = audit_chunk(Chunk([case], settings, False, None))
    found = (
        {"rejected": problems_table([outcome])} if isinstance(outcome, Problem) else outcome.tables
    )
    return _slim({**found, "warnings": problems_table(case.building.warnings)})


def _slim(tables: Tables) -> Tables:
    """Keep the columns that the page needs, add each building's row, and drop repeated findings."""
    kept = {
        name: tables[name][columns] if columns else tables[name]
        for name, columns in _KEPT.items()
        if name in tables
    }
    if "results" in kept:
        rows = kept["results"].set_index("building_id")["row"]
        kept["findings"] = kept["findings"].drop_duplicates()
        for name in ("packages", "package_steps", "findings"):
            kept[name] = kept[name].assign(row=kept[name]["building_id"].map(rows))
    return kept


def _joined(name: str, parts: list[Tables]) -> pd.DataFrame:
    filled = [part[name] for part in parts if len(part.get(name, ()))]
    return pd.concat(filled or [parts[0][name]], ignore_index=True)
