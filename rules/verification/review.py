"""All the meters of a file together: the savings, their sum, and whom to visit first."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from rules.findings.finding import SEVERITIES
from rules.former_names import former_name_of
from rules.metering.changes import LastingChange
from rules.metering.history import History
from rules.metering.log import YEAR_DAYS
from rules.verification.building import BuildingReview
from rules.verification.faults import Fault
from rules.verification.saving import MOST_MARGIN, AvoidedEnergy, UnverifiedWorks, VerifiedSaving
from rules.verification.site import SiteConditions


@dataclass(frozen=True)
class Visit:
    """A building with its findings of the latest year, the gravest first."""

    building_id: str
    faults: tuple[Fault, ...]

    symptoms = former_name_of("faults")

    @property
    def excess_kwh(self) -> float:
        """The largest excess of its faults. Two faults may be about the same heat."""
        return max(fault.excess_kwh or 0.0 for fault in self.faults)


@dataclass(frozen=True)
class Review:
    """The results of a verification. The mappings are by building ID."""

    buildings: Mapping[str, BuildingReview]
    # Each is read and analysed anew when it is asked for.
    histories: Mapping[str, History]
    sites: Mapping[str, SiteConditions]
    # One for each row of the works, in their order.
    outcomes: Sequence[VerifiedSaving | UnverifiedWorks]

    proofs = former_name_of("savings")
    symptoms = former_name_of("faults")
    premises = former_name_of("sites")
    blind = former_name_of("without_weather")

    @cached_property
    def changes(self) -> list[tuple[LastingChange, bool]]:
        """Every lasting change, and whether works explain it."""
        return [change for building in self.buildings.values() for change in building.changes]

    @cached_property
    def faults(self) -> list[Fault]:
        """Every building's faults, in the order of the file."""
        return [fault for building in self.buildings.values() for fault in building.faults]

    @cached_property
    def groups(self) -> dict[str, int]:
        """The number of buildings in each comparison group that was used, by its climate."""
        return dict(
            sorted(building.group for building in self.buildings.values() if building.group)
        )

    @property
    def peers(self) -> int:
        """The number of buildings in all comparison groups together."""
        return sum(self.groups.values())

    @property
    def without_weather(self) -> int:
        """The number of buildings with neither outdoor temperatures nor a comparison group."""
        return sum(building.basis in (None, "normal_year") for building in self.buildings.values())

    @cached_property
    def savings(self) -> list[VerifiedSaving]:
        """The works that could be verified, whatever their verdict."""
        return [outcome for outcome in self.outcomes if isinstance(outcome, VerifiedSaving)]

    @cached_property
    def refusals(self) -> list[UnverifiedWorks]:
        """The works that could not be verified."""
        return [outcome for outcome in self.outcomes if isinstance(outcome, UnverifiedWorks)]

    @property
    def verdicts(self) -> Counter[str]:
        """The number of works with each verdict."""
        return Counter(saving.period.verdict for saving in self.savings) + Counter(
            too_little_data=len(self.refusals)
        )

    @property
    def span(self) -> tuple[date, date]:
        """The first and the last day of all the readings."""
        spans = [building.span for building in self.buildings.values()]
        return min(first for first, _ in spans), max(last for _, last in spans)

    @property
    def total(self) -> AvoidedEnergy | None:
        """The sum of the savings since the works. None if there are none."""
        return self._sum([(saving, saving.period) for saving in self.savings])

    @property
    def normal_total(self) -> AvoidedEnergy | None:
        """The sum of the savings in a normal year, over the works that have one."""
        return self._sum(
            [(saving, saving.normal_year) for saving in self.savings if saving.normal_year]
        )

    def cost_of(self, building_id: str, heat_kwh: float) -> float:
        """Return the value of this heat at the building's own tariff."""
        return heat_kwh * self.sites[building_id].settings.money.heat_price_kwh

    @property
    def saved_cost(self) -> float:
        """The value of the heat in `total`."""
        return sum(
            self.cost_of(saving.works.building_id, saving.period.kwh) for saving in self.savings
        )

    @property
    def normal_saved_cost(self) -> float:
        """The value of the heat in `normal_total`."""
        years = [(saving.works.building_id, saving.normal_year) for saving in self.savings]
        return sum(self.cost_of(name, year.kwh) for name, year in years if year)

    @property
    def compared(self) -> list[VerifiedSaving]:
        """The works that have both a predicted saving and a saving in a normal year."""
        return [saving for saving in self.savings if saving.realised is not None]

    @property
    def predicted_kwh(self) -> float:
        """The predicted saving of the `compared` works."""
        return sum(saving.works.predicted_saving_kwh or 0 for saving in self.compared)

    @property
    def realised(self) -> tuple[float, float, float] | None:
        """The realisation rate of the `compared` works together, with its P10 and P90."""
        total = self._sum(
            [(saving, saving.normal_year) for saving in self.compared if saving.normal_year]
        )
        if total is None or self.predicted_kwh <= 0:
            return None
        ratio, low, high = (kwh / self.predicted_kwh for kwh in (total.kwh, *total.range_kwh))
        return ratio, low, high

    @cached_property
    def visits(self) -> list[Visit]:
        """The buildings with a warning or a critical fault in their last year, worst first."""
        current: dict[str, list[Fault]] = defaultdict(list)
        for fault in self.faults:
            year_ago = self.buildings[fault.building_id].span[1] - timedelta(days=int(YEAR_DAYS))
            if fault.severity != "info" and fault.end >= year_ago:
                current[fault.building_id].append(fault)
        visits = [
            Visit(name, tuple(sorted(found, key=_gravest_first))) for name, found in current.items()
        ]
        return sorted(
            visits,
            key=lambda visit: (SEVERITIES.index(visit.faults[0].severity), -visit.excess_kwh),
        )

    def _sum(self, parts: Sequence[tuple[VerifiedSaving, AvoidedEnergy]]) -> AvoidedEnergy | None:
        """Add savings up, with the margin of their sum.

        The buildings' own errors are independent, and add as squares. The drift of the town and
        that of the comparison group are common to all, and add in full.
        """
        if not parts:
            return None
        saved_kwh = sum(part.kwh for _, part in parts)
        parts = list(_first_baselines(parts))
        expected_kwh = np.array([part.expected_kwh for _, part in parts])
        own = [np.hypot(saving.scatter, saving.drift) for saving, _ in parts]
        town = [saving.town_drift for saving, _ in parts]
        group = [
            saving.drift / np.sqrt(peers.buildings) if (peers := saving.history.log.group) else 0.0
            for saving, _ in parts
        ]
        town_kwh, group_kwh = np.array([town, group]) @ expected_kwh
        margin_kwh = np.linalg.norm([*(expected_kwh * own), town_kwh, group_kwh])
        total_kwh = float(expected_kwh.sum())
        measured_kwh = total_kwh - saved_kwh
        return AvoidedEnergy(
            total_kwh, measured_kwh, min(float(margin_kwh) / total_kwh, MOST_MARGIN)
        )


def _first_baselines(
    parts: Sequence[tuple[VerifiedSaving, AvoidedEnergy]],
) -> Iterator[tuple[VerifiedSaving, AvoidedEnergy]]:
    """Skip the works whose reporting period lies within that of the building's earlier works."""
    is_continued: dict[str, bool] = {}
    for saving, part in sorted(parts, key=lambda pair: str(pair[0].works.start)):
        if not is_continued.get(saving.works.building_id):
            yield saving, part
        is_continued[saving.works.building_id] = bool(saving.continued.any())


def _gravest_first(fault: Fault) -> tuple[int, float]:
    """Return a sort key: by severity, and then by the heat wasted."""
    return SEVERITIES.index(fault.severity), -(fault.excess_kwh or 0)
