"""What the jobs have found for the folder, kept for as long as its inputs stay the same."""

import threading
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

import audit
from audit.config.edits_file import Cells, Edits
from audit.config.price_lists import priced_countries
from audit.config.toml_file import read_toml
from audit.detail.building import audit_building
from audit.errors import OptionError
from audit.jobs.check import FileAccount, InventoryAccount, meters_alone
from audit.jobs.level import set_level
from audit.jobs.plan.refusals import programme_or_refusal
from audit.jobs.plan.terms import terms_of, with_known_ids
from audit.jobs.verify import Verification
from audit.pipeline import Case
from audit.reading.buildings.edited import EditedInventory, held_back_problems
from audit.reading.problems import Problem
from audit.running.batches import audit_batches
from audit.running.workers import Workers
from audit.sources import Request, Sources
from audit.verification.inputs import MeterRequest
from audit.web.folder import EDITS_FILE, Folder
from audit.web.stock import Stock
from audit.web.tasks import NotReadyError, Task, Tasks
from reports.messages import text_of
from reports.record import files_of
from rules.evidence import BuildingAudit
from rules.plan.programme import Programme


class Reading:
    """The files as read. Each row is kept, so that an edit need not read them again."""

    def __init__(self, request: Request, task: Task) -> None:
        self.sources = sources = Sources(request)
        self.inventory = InventoryAccount(sources)
        assert isinstance(self.sources.inventory, EditedInventory)
        self._inventory = self.sources.inventory
        self.originals = self._inventory.keep_originals()
        self.countries: set[str | None] = set()
        self.has_own_tariffs = False
        with task.progress("", self._inventory.row_estimate) as advance:
            for item in self.sources:
                self.inventory.add(item)
                if isinstance(item, Case):
                    self.countries.add(item.building.climate.country)
                    self.has_own_tariffs |= item.building.values.heat_price is not None
                advance(1)
        self.rows = self._inventory.row_finder(
            (name, record) for name, records in self.originals.items() for record in records
        )
        # By role.
        self.accounts = {
            role: FileAccount.of(found, sources.problems_of(found))
            for role, found in (("meters", sources.meters), ("risers", sources.risers))
            if found
        }
        set_level(self.sources, task, "")
        self._audit = lru_cache(16)(self._audited)

    def file_problems(self, edits: Edits) -> list[Problem]:
        """Return the problems that must be told in full, of all the files and of the edits."""
        others = (account.file_problems for account in self.accounts.values())
        return list(chain(self.inventory.file_problems, *others, self.held_back(edits)))

    def held_back(self, edits: Edits) -> list[Problem]:
        """Return a problem for each edit whose building cannot be told any more."""
        return list(held_back_problems(EDITS_FILE, edits.held_back(self.rows)))

    def cells_of(self, name: str, edits: Edits) -> Cells:
        """Return the edited cells of the building that has this ID now."""
        return edits.cells_by_building(self.rows).get(name, {})

    def case(self, name: str, cells: Mapping[str, str]) -> Case | Problem:
        """Return the building with these cells changed. Of rows with one ID, the first usable."""
        records = self.originals[name]
        if "building_id" not in records[-1].values:
            # Earlier rows of this address were rejected, and are other buildings.
            records = records[-1:]
        items = [self._inventory.edited(record, name, cells) for record in records]
        item = next((item for item in items if not isinstance(item, Problem)), items[0])
        return item if isinstance(item, Problem) else self.sources.case_of(item)

    def audit(
        self, name: str, cells: Cells, for_report: bool = False, roadmap_year: int | None = None
    ) -> BuildingAudit | Problem:
        """Return the audit of one building with these cells changed. The latest few are kept."""
        return self._audit(name, tuple(cells.items()), for_report, roadmap_year)

    def _audited(
        self, name: str, cells: tuple[tuple[str, str], ...], for_report: bool, year: int | None
    ) -> BuildingAudit | Problem:
        case = self.case(name, dict(cells))
        if isinstance(case, Problem):
            return case
        try:
            with np.errstate(invalid="raise", divide="raise", over="raise"):
                return audit_building(case, self.sources.settings, for_report, year)
        except (ArithmeticError, ValueError) as error:
            return Problem(
                "", case.building.row, name, "", "", text_of(error), "outside_model_range"
            )


class Project:
    """The results for a folder. A method that takes long raises NotReadyError until it is done."""

    def __init__(self, folder: Folder, jobs: int | None) -> None:
        self.folder, self.jobs, self.tasks = folder, jobs, Tasks()
        # By building: its cells before each change since the server started, the latest last.
        self.history: dict[str, list[Cells]] = defaultdict(list)
        self.last_plan: tuple[Stock | None, Programme | None] = None, None
        # WeasyPrint's fonts may not be shared between threads.
        self.pdf_lock = threading.Lock()
        self._stock_lock = threading.Lock()

    def has_buildings(self, edits: Edits) -> bool:
        return bool(edits.added) or "buildings" in self.folder.files(edits)

    def reading(self, edits: Edits) -> Reading:
        """Return the inventory and the files that go with it, as read."""
        return self.tasks.result(
            "reading",
            self._files_key(edits),
            lambda task: Reading(self._request(edits.but(changed={})), task),
        )

    def meters_alone(self, edits: Edits) -> FileAccount:
        """Return how the meters of a project without buildings were read."""
        request = MeterRequest(**self.folder.arguments("verify", edits))
        return self.tasks.result("reading", self._files_key(edits), lambda _: meters_alone(request))

    def refusal_of_options(self, edits: Edits) -> str:
        """Read the files under edits that are not saved yet, and wait for the end.

        Returns why their options do not fit the files, or nothing if they do.
        """
        try:
            self.reading(edits)
        except NotReadyError as waiting:
            waiting.task.ended.wait()
            if waiting.task.error_type is OptionError:
                return waiting.task.fault
        return ""

    def follow_country(self) -> None:
        """Give a new project of one country that country's price list, and so its currency.

        Amounts of the user's own are never given another currency than they were read in.
        """
        edits = self.folder.edits
        if not (edits.page.prices_follow_country and self.has_buildings(edits)):
            return
        config, name = self.folder.paths(edits).get("config"), ""
        tables = read_toml(config) if config else {}
        if not any(tables.get(table) for table in ("money", "costs", "countries")):
            reading = self.reading(edits)
            is_typed = any(cells.get("heat_price") for cells in edits.changed.values())
            if reading.has_own_tariffs or is_typed or edits.page.plan:
                return
            lists = {priced_countries().get(code or "", "") for code in reading.countries}
            name = lists.pop() if len(lists) == 1 else ""
        if name != edits.prices:
            self.folder.change(lambda now: now.but(prices=name) if now == edits else now)

    def stock(self, edits: Edits) -> Stock:
        """Return the assessed stock. After an edit, only that building is assessed again."""
        reading = self.reading(edits)
        cells, key = edits.cells_by_building(reading.rows), (reading, edits.held_back(reading.rows))

        def assess(task: Task) -> list[Stock]:
            sources = Sources(self._request(edits))
            sources.settings = reading.sources.settings
            sources.level_warnings = reading.sources.level_warnings
            progress = task.progress("", sources.inventory.row_estimate)
            with Workers(self.jobs) as workers, progress as advance:
                batches = audit_batches(sources, workers, advance=advance)
                return [Stock.of((batch.tables for batch in batches), sources.settings, cells)]

        latest = self.tasks.result("stock", key, assess)
        with self._stock_lock:
            known = latest[0].cells
            names = [name for name in known | cells if known.get(name) != cells.get(name)]
            if any(len(reading.originals.get(name, ())) != 1 for name in names):
                # Which of two rows keeps an ID may have changed.
                self.tasks.forget("stock")
                return self.tasks.result("stock", key, assess)[0]
            if names:
                own_files = EDITS_FILE, reading.sources.inventory.understanding.file
                cases = {name: reading.case(name, cells.get(name, {})) for name in names}
                latest[0] = latest[0].with_cases(cases, cells, own_files)
            return latest[0]

    def plan(self, edits: Edits, arguments: dict[str, Any]) -> Programme:
        """Return the programme for these keywords of `audit.plan`."""
        stock, reading = self.stock(edits), self.reading(edits)

        def draw(_: Task) -> Programme:
            terms = terms_of(**arguments)
            named = reading.originals.keys() & {*terms.include, *terms.exclude}
            cases: Any = [reading.case(name, reading.cells_of(name, edits)) for name in named]
            terms = with_known_ids(terms, cases)
            return programme_or_refusal(stock.records, terms, stock.settings.money)

        programme = self.tasks.result("plan", (stock, arguments), draw)
        self.last_plan = stock, programme
        return programme

    def verification(self, edits: Edits) -> Verification:
        """Return what `verify` finds in the meters. Its files go to the scratch folder."""
        arguments = self.folder.arguments("verify", edits)
        output = self.folder.scratch / "meters"
        return self.tasks.result(
            "meters",
            self.key(edits),
            lambda task: audit.verify(output=output, reports=False, observer=task, **arguments),
        )

    def key(self, edits: Edits) -> object:
        """Return a value that changes whenever a file or an edit changes the results."""
        return self._files_key(edits), edits.cells_by_name(), edits.rows

    def _files_key(self, edits: Edits) -> object:
        """All that the reading depends on."""
        files = {
            role: (path, [_version_of(file) for file in files_of(path)])
            for role, path in self.folder.paths(edits).items()
        }
        choices = edits.model_dump(exclude={"changed", "rows", "added", "page"})
        return files, list(edits.added), choices

    def _request(self, edits: Edits) -> Request:
        return replace(Request(**self.folder.arguments("assess", edits)), edits=edits)


def _version_of(file: Path) -> tuple[Path, int, int]:
    status = file.stat()
    return file, status.st_mtime_ns, status.st_size
