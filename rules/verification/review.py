"""All the meters of a file together: the proofs, their sum, and whom to visit first."""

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
from rules.verification.saving import AvoidedEnergy, UnverifiedWorks, VerifiedSaving
from rules.verification.site import SiteConditions


@dataclass(frozen=True)
class Visit:
    """A building with its findings of the latest year, the gravest first."""

    building_id: str
    faults: tuple[Fault, ...]

    symptoms = former_name_of("faults")

    @property
    def excess_kwh(self) -> float:
        """The largest of them, since two findings may be about the same heat."""
        return max(one.excess_kwh or 0.0 for one in self.faults)


@dataclass(frozen=True)
class Review:
    buildings: Mapping[str, BuildingReview]
    # Each is read and judged anew when it is asked for.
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
        """Each with whether works explain it."""
        return [change for one in self.buildings.values() for change in one.changes]

    @cached_property
    def faults(self) -> list[Fault]:
        return [fault for one in self.buildings.values() for fault in one.faults]

    @cached_property
    def groups(self) -> dict[str, int]:
        """The untouched buildings in each comparison group that was used, by its climate."""
        return dict(sorted(one.group for one in self.buildings.values() if one.group))

    @property
    def peers(self) -> int:
        return sum(self.groups.values())

    @property
    def without_weather(self) -> int:
        """Buildings with neither outdoor temperatures nor a comparison group."""
        return sum(one.basis in (None, "normal_year") for one in self.buildings.values())

    @cached_property
    def savings(self) -> list[VerifiedSaving]:
        return [one for one in self.outcomes if isinstance(one, VerifiedSaving)]

    @cached_property
    def refusals(self) -> list[UnverifiedWorks]:
        return [one for one in self.outcomes if isinstance(one, UnverifiedWorks)]

    @property
    def verdicts(self) -> Counter[str]:
        return Counter(one.period.verdict for one in self.savings) + Counter(
            too_little_data=len(self.refusals)
        )

    @property
    def span(self) -> tuple[date, date]:
        spans = [one.span for one in self.buildings.values()]
        return min(first for first, _ in spans), max(last for _, last in spans)

    @property
    def total(self) -> AvoidedEnergy | None:
        return self._sum([(one, one.period) for one in self.savings])

    @property
    def normal_total(self) -> AvoidedEnergy | None:
        return self._sum([(one, one.normal_year) for one in self.savings if one.normal_year])

    def cost_of(self, building_id: str, heat_kwh: float) -> float:
        return heat_kwh * self.sites[building_id].settings.money.heat_price_kwh

    @property
    def saved_cost(self) -> float:
        return sum(self.cost_of(one.works.building_id, one.period.kwh) for one in self.savings)

    @property
    def normal_saved_cost(self) -> float:
        years = [(one.works.building_id, one.normal_year) for one in self.savings]
        return sum(self.cost_of(name, year.kwh) for name, year in years if year)

    @property
    def compared(self) -> list[VerifiedSaving]:
        return [one for one in self.savings if one.realised is not None]

    @property
    def predicted_kwh(self) -> float:
        return sum(one.works.predicted_saving_kwh or 0 for one in self.compared)

    @property
    def realised(self) -> tuple[float, float, float] | None:
        """Measured over predicted, for all works that have both; then its P10 and P90."""
        total = self._sum([(one, one.normal_year) for one in self.compared if one.normal_year])
        if total is None or self.predicted_kwh <= 0:
            return None
        ratio, low, high = (kwh / self.predicted_kwh for kwh in (total.kwh, *total.range_kwh))
        return ratio, low, high

    @cached_property
    def visits(self) -> list[Visit]:
        current: dict[str, list[Fault]] = defaultdict(list)
        for one in self.faults:
            year_ago = self.buildings[one.building_id].span[1] - timedelta(days=int(YEAR_DAYS))
            if one.severity != "info" and one.end >= year_ago:
                current[one.building_id].append(one)
        visits = [
            Visit(name, tuple(sorted(found, key=_gravity))) for name, found in current.items()
        ]
        return sorted(visits, key=lambda one: (_gravity(one.faults[0])[0], -one.excess_kwh))

    def _sum(self, parts: Sequence[tuple[VerifiedSaving, AvoidedEnergy]]) -> AvoidedEnergy | None:
        """Each building's own error averages out. The town's, and the group's, do not."""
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
        margin_kwh = np.linalg.norm(
            [*(expected_kwh * own), *(np.array([town, group]) @ expected_kwh)]
        )
        total_kwh = float(expected_kwh.sum())
        measured_kwh = total_kwh - saved_kwh
        return AvoidedEnergy(total_kwh, measured_kwh, min(float(margin_kwh) / total_kwh, 3.0))


def _first_baselines(
    parts: Sequence[tuple[VerifiedSaving, AvoidedEnergy]],
) -> Iterator[tuple[VerifiedSaving, AvoidedEnergy]]:
    """Without the works whose time is counted already, within the saving of earlier ones."""
    is_continued: dict[str, bool] = {}
    for saving, part in sorted(parts, key=lambda pair: str(pair[0].works.start)):
        if not is_continued.get(saving.works.building_id):
            yield saving, part
        is_continued[saving.works.building_id] = bool(saving.continued.any())


def _gravity(fault: Fault) -> tuple[int, float]:
    return SEVERITIES.index(fault.severity), -(fault.excess_kwh or 0)
