"""Reading the input files without assessing anything, for `heataudit check` and the page."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from audit.config.edits_file import Edits, read_edits
from audit.config.settings_file import load_settings
from audit.pipeline import Case
from audit.reading.buildings.tally import ProblemGroups, Tally
from audit.reading.meters import Meters, read_meters
from audit.reading.problems import Problem
from audit.reading.understanding import Check, Understanding
from audit.sources import Companion, Sources
from audit.verification.inputs import MeterRequest, meter_read_options


@dataclass(frozen=True)
class FileAccount:
    """How a file of meters, risers or edits was read, and what is wrong with it."""

    understanding: Understanding
    # Accepted periods, risers' floors or edited cells; and the buildings that have any.
    records: int
    buildings: int
    problems: list[Problem]

    @classmethod
    def of(cls, found: Companion, problems: list[Problem]) -> "FileAccount":
        if isinstance(found, Meters):
            # The readings themselves are on disk, and need not be loaded to be counted.
            records = sum(found.by_building.lengths.values())
        else:
            records = sum(map(len, found.by_building.values()))
        return cls(found.understanding, records, len(found.by_building), problems)

    @property
    def file_problems(self) -> list[Problem]:
        """The problems that must be told in full."""
        return [problem for problem in self.problems if problem.is_about_file]

    @property
    def row_problems(self) -> ProblemGroups:
        """The faults of single rows, grouped by cause and column."""
        return row_faults(self.problems)

    @property
    def total_rows(self) -> int:
        """The number of captions and rows of totals, which were skipped."""
        return sum(not problem.is_fault for problem in self.problems)


class InventoryAccount:
    """The counts over an inventory's rows, and the problems that concern the whole file."""

    def __init__(self, sources: Sources) -> None:
        self._inventory = sources.inventory
        self.tally = Tally()
        self.file_problems: list[Problem] = []

    @property
    def understanding(self) -> Understanding:
        """How the file was read. Its checks are there once all items have been counted."""
        return self._inventory.understanding

    def add(self, item: Case | Problem) -> None:
        """Count one item of the sources."""
        if isinstance(item, Case):
            self.tally.add(item.building)
        elif item.is_about_file:
            self.file_problems.append(item)
        else:
            self.tally.add(item)


def meters_alone(request: MeterRequest) -> FileAccount:
    """Read meters that have no inventory. Unlike `verify`, it returns if no row is usable."""
    edits = read_edits(request.edits) if request.edits else Edits()
    request = replace(request, **edits.options_under(request))
    settings = edits.over(load_settings(request.config, request.prices))
    meters = read_meters(request.meters, meter_read_options(request, settings))
    return FileAccount.of(meters, meters.problems)


def row_faults(problems: Iterable[Problem]) -> ProblemGroups:
    """Group the faults of single rows. Totals and problems of whole files are not among them."""
    groups = ProblemGroups()
    groups.add(problem for problem in problems if problem.is_fault and not problem.is_about_file)
    return groups


def doubts_of(part: Understanding) -> list[Check]:
    """Return the checks whose details are shown in a list of many tables.

    These are the checks that disagree. Where none agrees, they are all, to show why.
    """
    if any(check.agrees for check in part.checks):
        return [check for check in part.checks if check.agrees is False]
    return list(part.checks)


def by_columns(parts: Iterable[Understanding]) -> list[list[Understanding]]:
    """Group the tables that have the same columns. Tables that could not be read are left out."""
    groups: dict[object, list[Understanding]] = {}
    for part in parts:
        if part.read:
            groups.setdefault((part.read, part.ignored), []).append(part)
    return list(groups.values())
