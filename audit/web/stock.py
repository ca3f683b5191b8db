"""An assessed stock in memory, laid out so that a search need not walk through it in Python."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from audit.config.edits_file import Cells
from audit.pipeline import Case
from audit.reading.cells.text import fold
from audit.reading.problems import Problem
from audit.web.stock_tables import StockTables, Tables
from physics.arrays import Index, Mask
from reports.stock.pages import Provenance, Subject
from reports.stock.words import common_start
from rules.findings.basis import HEADINGS, headings_of
from rules.settings import Settings
from rules.stock.map import Places, places_of
from rules.stock.profile import stock_profile
from rules.stock.records import StockRecorder, StockRecords
from rules.stock.totals import StockTotals

# They are slow to make, and outlast any edit that leaves the IDs and addresses alone.
_OF_NAMES = ("ids", "shared_start", "_words", "_address_ranks")


class Stock:
    """The tables of an assessed stock. Each part is worked out when a screen first needs it."""

    def __init__(self, tables: StockTables, settings: Settings, cells: dict[str, Cells]) -> None:
        self.tables, self.results, self._settings = tables, tables["results"], settings
        # The edits that it was assessed with.
        self.cells = cells
        self._orders: dict[tuple[str, bool], Index] = {}

    @classmethod
    def of(cls, batches: Iterable[Tables], settings: Settings, cells: dict[str, Cells]) -> "Stock":
        """Gather the batches, and prepare the search while the progress bar is still shown."""
        stock = cls(StockTables.of(batches), settings, cells)
        if len(stock.results):
            for name in (*_OF_NAMES, "_found"):
                getattr(stock, name)
        return stock

    def with_cases(
        self, cases: dict[str, Case | Problem], cells: dict[str, Cells], own_files: Collection[str]
    ) -> "Stock":
        """Return the stock with these buildings assessed anew."""
        tables = self.tables.with_cases(cases, self._settings, own_files)
        stock, names = Stock(tables, self._settings, cells), ["building_id", "address"]
        if stock.results[names].equals(self.results[names]):
            vars(stock).update({name: getattr(self, name) for name in _OF_NAMES})
        return stock

    @cached_property
    def totals(self) -> StockTotals:
        totals = StockTotals()
        totals.add(self.results)
        return totals

    @cached_property
    def settings(self) -> Settings:
        return self.totals.settings_for(self._settings)

    @cached_property
    def places(self) -> Places | None:
        return places_of(self.results)

    @cached_property
    def records(self) -> StockRecords:
        recorder = StockRecorder()
        recorder.add(self.tables)
        return recorder.records()

    @cached_property
    def subject(self) -> Subject:
        profile = stock_profile(self.records, self._settings)
        return Subject(self.records, profile, self.places, Provenance((), ""), self.settings)

    @property
    def classes(self) -> list[str]:
        """The energy classes that some building has, the best first."""
        return [name for name in self.totals.classes(self._settings) if self.totals.by_class[name]]

    @property
    def findings(self) -> list[tuple[str, str, int]]:
        """Each rule and severity with its count of buildings: the gravest first, then commonest."""
        counts = {key: len(positions) for key, positions in self._found.items()}
        in_order = sorted(counts, key=lambda key: (HEADINGS.index(key[1]), -counts[key]))
        return [(rule, severity, counts[rule, severity]) for rule, severity in in_order]

    @cached_property
    def ids(self) -> pd.Index:
        return pd.Index(self.results["building_id"])

    @cached_property
    def shared_start(self) -> str:
        """The region and town that every address begins with."""
        return common_start(self.results["address"].tolist())

    def values_of(self, column: str) -> list[str]:
        """Return the different values of the class or of the package."""
        return self._codes[column][1]

    def having(self, column: str, value: str) -> Mask:
        """Mark the buildings that have this class or package."""
        codes, values = self._codes[column]
        return codes == values.index(value) if value in values else np.zeros(len(codes), bool)

    def with_finding(self, rule: str, severity: str | None) -> Mask:
        """Mark the buildings that have a rule's finding, of this severity or of any."""
        found = np.zeros(len(self.results), bool)
        for heading in [severity] if severity else HEADINGS:
            found[self._found.get((rule, heading), [])] = True
        return found

    def matching(self, text: str) -> Mask:
        """Mark the buildings in whose ID or address each word of the text begins a word."""
        words, rows = self._words
        found = np.ones(len(self.results), bool)
        for word in fold(text).split():
            # The words are sorted, so those with this beginning stand together.
            first, last = words.searchsorted(word), words.searchsorted(word + "\U0010ffff")
            has_it = np.zeros_like(found)
            has_it[rows[first:last]] = True
            found &= has_it
        return found

    def order(self, column: str, descending: bool) -> Index:
        """Return the buildings' positions, sorted by a column. Blanks come last either way."""
        if (column, descending) not in self._orders:
            values = self.results[column]
            if column == "address":
                values = self._address_ranks
            elif column == "energy_class":
                values = values.map({name: at for at, name in enumerate(self.classes)})
            in_order = values.sort_values(ascending=not descending, kind="stable")
            self._orders[column, descending] = in_order.index.to_numpy()
        return self._orders[column, descending]

    @cached_property
    def _address_ranks(self) -> pd.Series:
        """Each building's rank by address, or by ID without one. House 9 comes before house 10."""
        addresses = self.results["address"]
        names = addresses.where(addresses != "", self.results["building_id"]).str.casefold()
        return names.str.replace(r"\d+", lambda number: number[0].zfill(9), regex=True).rank()

    @cached_property
    def _codes(self) -> dict[str, tuple[Index, list[str]]]:
        coded = {name: pd.factorize(self.results[name]) for name in ("energy_class", "package")}
        return {name: (codes, list(values)) for name, (codes, values) in coded.items()}

    @cached_property
    def _found(self) -> dict[Any, Index]:
        """By rule and severity: the buildings' positions."""
        found = self.tables["findings"]
        positions = self.ids.get_indexer(pd.Index(found["building_id"]))
        groups = found.groupby(["rule", headings_of(found)]).indices
        return {key: positions[rows] for key, rows in groups.items()}

    @cached_property
    def _words(self) -> tuple[np.ndarray, Index]:
        """All the words of the IDs and addresses, sorted, and the building of each."""
        names = self.results["building_id"] + " " + self.results["address"]
        words = names.map(lambda name: fold(name).split()).explode().dropna().sort_values()
        return words.to_numpy(dtype=object), words.index.to_numpy()
