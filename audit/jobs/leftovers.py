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
    """They are removed where they are provably ours and unedited, and else named."""

    def __init__(self, folder: OutputFolder) -> None:
        self._folder = folder
        self._outdated: list[str] = []
        self._orphans: list[str] = []

    def clear(self, sources: Sources, tables_basis: str, superseded: Collection[str]) -> None:
        """`superseded` are outdated whatever the tables say, as a plan is by one on new terms."""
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
        origin = self._folder.record.origin
        self._outdated += [
            name
            for name in self._names()
            if _VERIFICATION_REPORT.fullmatch(name)
            and origin(name).basis != tables_basis
            and not origin(name).fingerprint  # That is a building's audit, whatever its name.
        ]
        self._remove()

    def tell(self, narrator: Narrator) -> None:
        """At the end of the run, which may have written many of them anew."""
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
    """Every building takes a name, so that a file's name does not depend on who is reported on."""
    stems = FileStems()
    for item in sources:
        if isinstance(item, Case):
            yield stems.of(item.building.building_id), item
