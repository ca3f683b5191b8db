"""What the audit's model says of a metered building: its design curve, and what works save."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from audit.climate.site import Climate
from audit.estimate.cohort import build_cohort
from audit.pipeline import Case, audit_alike
from reports.messages import Message
from rules.metering.history import history_of
from rules.metering.log import MeterLog
from rules.metering.normal_year import NormalSeason
from rules.retrofit.selection import BIT, bits_of, names_in, with_measure
from rules.settings import Settings
from rules.verification.site import DesignCurve, Intervention, SiteConditions

# The temperature for which networks draw their curves.
_T_INDOOR_C = 20.0
# With hot water in fewer of its periods, a meter's saving is verified for the heating alone.
_MOSTLY = 0.9


def usual_site_conditions(climate: Climate | None, settings: Settings) -> SiteConditions:
    """Return the conditions that are assumed for a building that no inventory describes."""
    local = settings.for_country(climate.country if climate else None)
    usual = local.typology["heating"]
    t_design_c = climate.t_design_c if climate else None
    curve = DesignCurve(
        usual["t_supply_design_c"], usual["t_return_design_c"], _T_INDOOR_C, t_design_c
    )
    return SiteConditions(curve, local, _season(climate) if climate else None)


def site_conditions_of(
    cases: Sequence[Case], settings: Settings
) -> Iterator[tuple[str, SiteConditions]]:
    """Yield each building's ID with its design curve, tariff, climate and address."""
    for places in _alike(cases):
        buildings = [cases[at].building for at in places]
        local = settings.for_country(buildings[0].climate.country)
        inputs = build_cohort(buildings, [()] * len(buildings), local).inputs
        for at, building in enumerate(buildings):
            curve = DesignCurve(
                float(inputs.t_supply_design_c[at]),
                float(inputs.t_return_design_c[at]),
                float(inputs.t_indoor_c[at]),
                building.climate.t_design_c,
                building.values.t_supply_design_c is not None,
            )
            own, address = _at_tariff(local, building.values.heat_price), building.values.address
            season = _season(building.climate)
            yield building.building_id, SiteConditions(curve, own, season, address or "")


def _at_tariff(settings: Settings, heat_price: float | None) -> Settings:
    """Return the settings with a building's own heat price, if it has one."""
    if heat_price is None:
        return settings
    money = settings.money.model_copy(update={"heat_price": heat_price})
    return settings.model_copy(
        update={"money": money, "illustrative_tariff": False, "listed_tariff": False}
    )


def with_predictions(
    works: Sequence[Intervention],
    cases: Mapping[str, Case],
    meters: Mapping[str, MeterLog],
    settings: Settings,
) -> tuple[list[Intervention], list[tuple[Intervention, Message]]]:
    """Fill in the model's saving for the works that state none.

    Returns all the works, and those for which no saving could be predicted, with the reason. The
    model is calibrated on the readings before a building's first works, and later works are counted
    on top of the earlier ones. Hot water counts where the meter counts it.
    """
    questions, failed = _questions(works, cases, meters)
    predicted = {}
    for places in _alike([question.case for question in questions]):
        cohort = [questions[at] for at in places]
        for question, answer in zip(cohort, _answers(cohort, settings), strict=True):
            if isinstance(answer, Message):
                failed.append((question.works, answer))
            else:
                predicted[question.works.row] = replace(
                    question.works, predicted_saving_kwh=answer, is_predicted_by_model=True
                )
    return [predicted.get(row.row, row) for row in works], failed


@dataclass(frozen=True)
class _Question:
    """A row of works whose saving the model is to predict."""

    works: Intervention
    # The building, with the readings from before its first works.
    case: Case
    # The sets of measures that were done before these works, and once they are done.
    before: int
    after: int
    counts_hot_water: bool


def _questions(
    works: Sequence[Intervention], cases: Mapping[str, Case], meters: Mapping[str, MeterLog]
) -> tuple[list[_Question], list[tuple[Intervention, Message]]]:
    """Return the works that the model can be asked about, and the others with the reason."""
    by_building: dict[str, list[Intervention]] = defaultdict(list)
    for row in sorted((row for row in works if not row.fault), key=lambda row: str(row.start)):
        by_building[row.building_id].append(row)
    questions, failed = [], []
    for name, rows in by_building.items():
        done: list[str] = []
        first_day = rows[0].start
        for row in rows:
            earlier, done = done, [*done, *row.measures]
            if not row.measures or row.predicted_saving_kwh is not None:
                continue
            unknown = [measure for measure in done if measure not in BIT]
            if unknown:
                reason = Message('"{name}" is not a measure that the audit knows', name=unknown[0])
                failed.append((row, reason))
            elif name not in cases:
                failed.append((row, Message("no accepted row of the buildings file has this ID")))
            else:
                log = meters[name]
                readings = log.take(log.stop <= (first_day.toordinal() if first_day else 0))
                case = replace(cases[name], meters=readings)
                with_water = bool(history_of(log).with_hot_water.mean() > _MOSTLY)
                questions.append(_Question(row, case, bits_of(earlier), bits_of(done), with_water))
    return questions, failed


def _answers(questions: Sequence[_Question], settings: Settings) -> Iterator[float | Message]:
    """Yield the yearly saving in kWh for each question of one cohort, or why there is none."""
    scenarios = audit_alike([question.case for question in questions], settings).facts.scenarios
    wanted = np.array([question.after for question in questions])
    before = np.array([question.before for question in questions])
    before, after = (_applicable_part(sets, scenarios.applicable) for sets in (before, wanted))
    saved = scenarios.saved(scenarios.everyone, before, after)
    with_water = [question.counts_hot_water for question in questions]
    saved_kwh = saved.of("space_heating") + np.where(with_water, saved.of("hot_water"), 0.0)
    for kwh, not_applicable in zip(saved_kwh, wanted & ~after, strict=True):
        if not_applicable:
            yield Message(
                "{measures} does not apply to the building, as the buildings file describes it "
                "before the works",
                measures=", ".join(names_in(int(not_applicable))),
            )
        elif kwh <= 0:
            yield Message(
                "the model saves none of the heat that this meter counts by these measures"
            )
        else:
            yield float(kwh)


def _applicable_part(wanted: np.ndarray, applicable: np.ndarray) -> np.ndarray:
    """Return those of the wanted measures that apply, with the measures that they require."""
    chosen = np.zeros_like(wanted)
    for name, bit in BIT.items():
        chosen = np.where(wanted & bit, with_measure(chosen, name, applicable), chosen)
    return chosen


def _season(climate: Climate) -> NormalSeason:
    return NormalSeason(climate.heating_days, climate.t_season_mean_c)


def _alike(cases: Sequence[Case]) -> list[list[int]]:
    """Group the positions of the cases into cohorts, which can be audited together."""
    places = defaultdict(list)
    for at, case in enumerate(cases):
        places[case.shape].append(at)
    return list(places.values())
