"""What the audit's model says of a metered building: its design curve, and what works save."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from audit.climate.site import Climate
from audit.estimate.cohort import build_cohort
from audit.pipeline import Case, audit_alike
from rules.metering.history import history_of
from rules.metering.log import MeterLog
from rules.metering.normal_year import NormalSeason
from rules.retrofit.selection import BIT, bits_of, names_in, with_measure
from rules.settings import Settings
from rules.verification.site import DesignCurve, Intervention, SiteConditions

# The temperature for which networks draw their curves.
_T_INDOOR_C = 20.0
# With hot water in fewer of its periods, a meter's saving is proved for the heating alone.
_MOSTLY = 0.9


def usual_site_conditions(climate: Climate | None, settings: Settings) -> SiteConditions:
    """For a building that no inventory describes."""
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
) -> tuple[list[Intervention], list[tuple[Intervention, str]]]:
    """The works with the model's saving where they state none; and those it failed for, and why.

    The model is calibrated on the readings before a building's first works, and later works are
    counted on top of the earlier ones. Hot water counts where the meter counts it.
    """
    by_building: dict[str, list[Intervention]] = defaultdict(list)
    for one in sorted((one for one in works if not one.fault), key=lambda one: str(one.start)):
        by_building[one.building_id].append(one)
    asked, questions, failed, with_hot_water = [], [], [], []
    for name, all_works in by_building.items():
        done: list[str] = []
        first = all_works[0].start
        for one in all_works:
            earlier, done = done, [*done, *one.measures]
            if not one.measures or one.predicted_saving_kwh is not None:
                continue
            if unknown := [measure for measure in done if measure not in BIT]:
                failed.append((one, f'"{unknown[0]}" is not a measure that the audit knows'))
            elif name not in cases:
                failed.append((one, "no accepted row of the buildings file has this ID"))
            else:
                log = meters[name]
                before = log.take(log.stop <= (first.toordinal() if first else 0))
                with_hot_water.append(history_of(log).with_hot_water.mean() > _MOSTLY)
                asked.append((one, bits_of(earlier), bits_of(done)))
                questions.append(replace(cases[name], meters=before))
    predicted = {}
    for places in _alike(questions):
        scenarios = audit_alike([questions[at] for at in places], settings).facts.scenarios
        old, new = np.array([asked[at][1:] for at in places]).T
        old, fitting = (_fitting(wanted, scenarios.applicable) for wanted in (old, new))
        saved = scenarios.saved(scenarios.everyone, old, fitting)
        saved_kwh = (
            saved.of("space_heating") + saved.of("hot_water") * np.array(with_hot_water)[places]
        )
        for at, kwh, unfit in zip(places, saved_kwh, new & ~fitting, strict=True):
            one = asked[at][0]
            if unfit:
                reason = f"{', '.join(names_in(int(unfit)))} does not apply to the building"
                failed.append(
                    (one, f"{reason}, as the buildings file describes it before the works")
                )
            elif kwh <= 0:
                failed.append(
                    (
                        one,
                        "the model saves none of the heat that this meter counts by these measures",
                    )
                )
            else:
                predicted[one.row] = replace(
                    one, predicted_saving_kwh=float(kwh), is_predicted_by_model=True
                )
    return [predicted.get(one.row, one) for one in works], failed


def _fitting(wanted: np.ndarray, applicable: np.ndarray) -> np.ndarray:
    """Those of the measures that apply, with what they require."""
    chosen = np.zeros_like(wanted)
    for name, bit in BIT.items():
        chosen = np.where(wanted & bit, with_measure(chosen, name, applicable), chosen)
    return chosen


def _season(climate: Climate) -> NormalSeason:
    return NormalSeason(climate.heating_days, climate.t_season_mean_c)


def _alike(cases: Sequence[Case]) -> list[list[int]]:
    places = defaultdict(list)
    for at, case in enumerate(cases):
        places[case.shape].append(at)
    return list(places.values())
