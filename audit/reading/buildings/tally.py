"""Counts over a whole file, in memory that does not grow with its problems."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from audit.reading.buildings.building import Building
from audit.reading.problems import Problem
from reports.messages import Message

_EXAMPLES = 3
_OWN_CLIMATE = Message("the row's own figures")


@dataclass
class ProblemGroups:
    """Problems by cause and column, with a few different examples of each."""

    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    examples: dict[tuple[str, str], list[Problem]] = field(default_factory=dict)

    def add(self, problems: Iterable[Problem]) -> None:
        """Count the problems, and keep those that differ from the examples so far."""
        for problem in problems:
            key = problem.cause, problem.column
            self.counts[key] += 1
            shown = self.examples.setdefault(key, [])
            if len(shown) < _EXAMPLES and all(
                (other.value, other.reason) != (problem.value, problem.reason) for other in shown
            ):
                shown.append(problem)


@dataclass
class Tally:
    """What `check` and the page tell about an inventory's rows."""

    ids: set[str] = field(default_factory=set)
    # Rows of totals and captions, which are neither accepted nor rejected.
    total_rows: int = 0
    rejections: ProblemGroups = field(default_factory=ProblemGroups)
    warnings: ProblemGroups = field(default_factory=ProblemGroups)
    # How many buildings give each column.
    given: Counter[str] = field(default_factory=Counter)
    flagged: Counter[str] = field(default_factory=Counter)
    area_bases: Counter[str] = field(default_factory=Counter)
    climates: Counter[str] = field(default_factory=Counter)
    materials_from_series: int = 0

    def add(self, item: Building | Problem) -> None:
        """Count one row of the inventory."""
        if isinstance(item, Building):
            self._add_building(item)
        elif item.is_fault:
            self.rejections.add([item])
        else:
            self.total_rows += 1

    def _add_building(self, building: Building) -> None:
        values = building.values
        self.ids.add(building.building_id)
        self.warnings.add(building.warnings)
        self.given.update(
            name for name in values.model_fields_set if getattr(values, name) is not None
        )
        self.flagged.update(
            name for name in ("condemned", "non_residential") if getattr(values, name)
        )
        self.area_bases[building.area_basis] += 1
        is_own = building.climate.source == "given"
        self.climates[_OWN_CLIMATE if is_own else building.climate.name] += 1
        self.materials_from_series += building.material_from_series
