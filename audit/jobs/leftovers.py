"""Reports and plans of earlier runs that do not agree with the tables just written."""

import re
from collections.abc import Collection, Iterator
from itertools import product, starmap

from audit.jobs.summary import Narrator
from audit.pipeline import Case
from audit.sources import Sources
from reports.files import ATTACHMENTS, FileStems, OutputFolder, document_name

PAGE_SUFFIXES = (".pdf", ".html")
FLOORS_FILE = "floors.csv"
ROADMAP_FILE = "roadmap.csv"
STOCK_FILES = ("stock.pdf", "stock.html")
PLAN_REPORTS = ("plan.pdf", "plan.html")
PLAN_FILES = (*PLAN_REPORTS, "plan.xlsx", "plan.csv", "plan.geojson", "plan_summary.json")
_ON_THE_TABLES = (FLOORS_FILE, ROADMAP_FILE, *STOCK_FILES, *PLAN_FILES)
_VERIFICATION_REPORT = re.compile(r"verification(-.+)?\.(pdf|html)")


class Leftovers:
    """The outdated files of an output folder.

    A file is removed if the folder's record proves that we wrote it and that it is unedited. Any
    other is only named.
    """

    def __init__(self, folder: OutputFolder) -> None:
        self._folder = folder
        self._outdated: list[str] = []
        self._orphans: list[str] = []

    def clear(self, sources: Sources, tables_basis: str, superseded: Collection[str]) -> None:
        """Remove the reports and plans that contradict the tables just written.

        `superseded` files are outdated even if the tables are the same, as a plan is when a new one
        is drawn up on other terms.
        """
        folder, names = self._folder, self._names()
        self._outdated += [
            name
            for name in names
            if name in _ON_THE_TABLES
            and (name in superseded or folder.record.origin(name).basis != tables_basis)
        ]
        pages = {name for name in names if name.endswith(PAGE_SUFFIXES)}
        self._sort_reports(sources, pages - {*_ON_THE_TABLES, *folder.written})
        # The years of repairs shape a roadmap, and show in no other table.
        is_redrawn = any(name.rpartition(".")[0].endswith("-roadmap") for name in self._outdated)
        if is_redrawn and ROADMAP_FILE in set(names).difference(self._outdated):
            self._outdated.append(ROADMAP_FILE)
        self._remove()

    def clear_verification(self, tables_basis: str) -> None:
        """Remove the verification reports that were made from other tables than these."""
        origin = self._folder.record.origin
        self._outdated += [
            name
            for name in self._names()
            if _VERIFICATION_REPORT.fullmatch(name)
            and origin(name).basis != tables_basis
            and not origin(name).fingerprint  # Only a building's audit has one.
        ]
        self._remove()

    def tell(self, narrator: Narrator) -> None:
        """Tell what was removed and what stays. Call it last: the run may write many files anew."""
        folder, words = self._folder, narrator.words
        left = [name for name in self._outdated if name not in folder.written]
        if removed := [name for name in left if not (folder.path / name).exists()]:
            narrator.note(words.removed(removed))
        if staying := [name for name in left if (folder.path / name).exists()]:
            narrator.note(words.outdated(staying))
        if self._orphans:
            narrator.note(words.orphans(self._orphans))
        if folder.set_aside:
            narrator.note(words.set_aside(folder.set_aside))

    def _names(self) -> list[str]:
        return sorted(path.name for path in self._folder.path.iterdir() if path.is_file())

    def _remove(self) -> None:
        for name in self._outdated:
            if name not in self._folder.written:
                self._folder.remove(name)

    def _sort_reports(self, sources: Sources, pages: set[str]) -> None:
        """Find the buildings' reports that are outdated, and those whose building is gone."""
        if not pages:
            return
        from audit.running.documents import report_basis

        origin = self._folder.record.origin
        for stem, case in named_cases(sources):
            documents = product([stem], ("", *ATTACHMENTS), ("pdf", "html"))
            own = sorted(pages.intersection(starmap(document_name, documents)))
            basis = report_basis(case, sources.settings) if own else ""
            self._outdated += [name for name in own if origin(name).basis != basis]
            pages.difference_update(own)
        # These stay even if they are ours: this inventory could not make them again.
        self._orphans = sorted(name for name in pages if origin(name).fingerprint)


def named_cases(sources: Sources) -> Iterator[tuple[str, Case]]:
    """Yield every accepted building with the stem of its files' names.

    All buildings take a name, so that a name does not depend on which ones are reported on.
    """
    stems = FileStems()
    for item in sources:
        if isinstance(item, Case):
            yield stems.of(item.building.building_id), item
