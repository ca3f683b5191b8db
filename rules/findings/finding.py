"""A finding is data. Words are added at the end, in the reader's language."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, Literal

import numpy as np

from physics.arrays import Array, Mask
from physics.year import Year
from rules.cohort import Cohort
from rules.retrofit.packages import Packages
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import BIT, bits_of, has_any
from rules.settings import Settings

# A saving below this share of the heat is too small for the model to tell.
SMALL_SAVING_SHARE = 0.003

Severity = Literal["info", "warning", "critical"]
Basis = Literal["measured", "stated", "assumed"]
SEVERITIES: tuple[Severity, ...] = ("critical", "warning", "info")


@dataclass(slots=True)
class Place:
    """Where in a building a finding holds."""

    floors: tuple[int, ...] = ()
    # The riser and the outdoor temperature at which the finding is worst.
    riser_id: str = ""
    t_outdoor_c: float | None = None
    element: str = ""


@dataclass(slots=True)
class Finding:
    """A fault of one building: the figure that was found, its limit, and the remedies."""

    # The building's position in its cohort.
    building: int
    rule: str
    severity: Severity
    value: float
    threshold: float
    unit: str
    remedies: tuple[str, ...]
    place: Place = field(default_factory=Place)
    # It picks the message, where a rule has several.
    case: str = ""
    details: Mapping[str, Any] = field(default_factory=dict)
    basis: Basis = "stated"


@dataclass(frozen=True)
class Facts:
    """All that a rule may look at: the cohort, the runs of its measures, and its packages."""

    cohort: Cohort
    settings: Settings
    scenarios: Scenarios
    packages: Packages
    # The buildings whose meters were used
    calibrated: Mask
    # The season's heat by the defaults alone, before any meter or known heat has moved it.
    default_heat_kwh: Array

    @property
    def today(self) -> Year:
        """The run of the model for the buildings as they are."""
        return self.cohort.today

    def proposes(self, *measures: str) -> Mask:
        """Tell which buildings are recommended one of these measures, or have chosen one."""
        return has_any(self.packages.proposed, bits_of(measures))

    def applicable(self, building: int, *measures: str) -> tuple[str, ...]:
        """Return those of the measures that can be built in this building."""
        applicable = int(self.scenarios.applicable[building])
        return tuple(name for name in measures if applicable & BIT[name])

    def helpful(self, building: int, *measures: str) -> tuple[str, ...]:
        """Return the applicable measures, but no smaller nozzle where cold rooms allow none."""
        left_out = "" if self._can_be_turned_down[building] else "node_adjustment"
        return tuple(name for name in self.applicable(building, *measures) if name != left_out)

    @cached_property
    def _can_be_turned_down(self) -> Mask:
        scenarios = self.scenarios
        adjusted = scenarios.outcome(
            scenarios.everyone, scenarios.applicable & BIT["node_adjustment"]
        )
        return adjusted.heat_kwh < (1 - SMALL_SAVING_SHARE) * scenarios.today.heat_kwh


@dataclass(frozen=True)
class WorstRoom:
    """The room and the outdoor temperature at which a figure is highest, in each building."""

    index: tuple[Any, ...]

    @classmethod
    def of(cls, figure: Any) -> "WorstRoom":
        """Find the highest values of an array of floors × temperatures × risers × buildings."""
        buildings = figure.shape[-1]
        flat = np.argmax(figure.reshape(-1, buildings), axis=0)
        return cls((*np.unravel_index(flat, figure.shape[:-1]), np.arange(buildings)))

    def pick(self, per_room: Any) -> Any:
        """Return each building's value in its worst room. The axis of temperatures is optional."""
        floor, column, riser, building = self.index
        if per_room.ndim == 3:
            return per_room[floor, riser, building]
        return per_room[floor, column, riser, building]

    def places(self, facts: Facts, affected: Any) -> Iterator[tuple[int, Place]]:
        """Yield each building that has an affected room, with the floors that are affected.

        `affected` is a mask of floors × risers × buildings, with the floors in the water's order.
        """
        blocks = facts.cohort.blocks
        by_floor = np.asarray(blocks.rooms.by_floor(affected).any(axis=1)).T.tolist()
        _, column, riser, everyone = self.index
        t_outdoor_c = blocks.weather.t_outdoor_c[column, everyone].tolist()
        numbers = range(1, len(affected) + 1)
        for building in np.flatnonzero(affected.any(axis=(0, 1))).tolist():
            floors = tuple(compress(numbers, by_floor[building]))
            riser_id = facts.cohort.riser_ids[building][riser[building]]
            yield building, Place(floors, riser_id, t_outdoor_c[building])
