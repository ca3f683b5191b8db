"""One building's way to the deep retrofit, in stages that go with the repairs that are due.

A stage is one run of the model with all the works so far, so the stages add up to the whole.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from rules.findings.finding import Facts
from rules.rating import rate
from rules.retrofit import money
from rules.retrofit.packages import is_sound
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import Selection, bits_of, names_in
from rules.retrofit.staging import (
    WITH_REPAIR,
    MeasureSet,
    cautions_for,
    planned_years,
    reasons_for,
    sound_stages,
)

# A renewal of the heating system pays for a part of these.
_ON_HEATING_PIPES = WITH_REPAIR["heating"] - {"allocators", "circulation"}
_NO_WORKS: MeasureSet = frozenset()


@dataclass(frozen=True)
class YearlyUse:
    """A normal year of the building, today or after a stage."""

    heat_kwh: float
    heat_kwh_m2: float
    # Heat for the rooms and for hot water, and common electricity.
    final_kwh_m2: float
    primary_kwh_m2: float
    emitted_co2_t: float
    bill: float
    # The figure that decides the class: the scheme's own end uses, at standard conditions.
    rated_kwh_m2: float
    energy_class: str
    t_room_min_c: float


@dataclass(frozen=True)
class Stage:
    """The works of one year. Savings are yearly, over the stage before, at today's prices."""

    year: int
    measures: tuple[str, ...]
    cost: float
    # The cost less what the repairs that are due in that year would cost anyway.
    extra_cost: float
    saving_kwh: float
    bill_saving: float
    co2_t: float
    # The owners' extra cost over the saving net of upkeep. None if the stage never pays back.
    payback_years: float | None
    after: YearlyUse
    # Codes: why it comes here, and what must be seen to so that no other stage suffers.
    reasons: tuple[str, ...]
    cautions: tuple[str, ...]


@dataclass(frozen=True)
class Roadmap:
    """A building's stages in the order of time. `year` is the year of the report."""

    year: int
    today: YearlyUse
    stages: list[Stage]
    # All the works as one step. None where there are no works.
    whole: Stage | None
    # By repair: the years that are still to come, and those that are past and were not used.
    due: dict[str, int]
    past: dict[str, int]
    # Recommended today, but of too little use after the deep retrofit to be a part of it.
    not_staged: tuple[str, ...]


def roadmap_of(facts: Facts, this_year: int) -> Roadmap:
    """Draw up the roadmap of the one building that the cohort holds."""
    scenarios, stated = facts.scenarios, facts.cohort.inputs.stated
    columns = {name: stated.columns[f"{name}_repair_year"] for name in WITH_REPAIR}
    given = {name: int(column.values[0]) for name, column in columns.items() if column.given[0]}
    due = {name: year for name, year in given.items() if year >= this_year}
    safety = _measures_in(scenarios.safety)
    target = _measures_in(facts.packages.chosen["deep"]) | safety
    recommended = _measures_in(facts.packages.chosen["best_npv"])
    gap_years = facts.settings.works.stage_gap_years
    planned = planned_years(target, recommended, safety, due, this_year, gap_years)
    works_by_year, changed_years = sound_stages(
        planned, safety, partial(_is_sound, scenarios, target)
    )

    stages, done, all_due_cost = [], _NO_WORKS, 0.0
    for year, works in works_by_year.items():
        repairs = [name for name in due if due[name] == year and works & _shared_with(name, facts)]
        due_cost = sum(_due_cost(scenarios, name, works) for name in repairs)
        reasons = reasons_for(works, safety, repairs, year in changed_years)
        cautions = cautions_for(works, later=target - done - works)
        stages.append(_stage(facts, year, done, done | works, due_cost, reasons, cautions))
        done, all_due_cost = done | works, all_due_cost + due_cost
    whole = _stage(facts, stages[-1].year, _NO_WORKS, target, all_due_cost) if stages else None
    return Roadmap(
        year=this_year,
        today=_yearly_use(facts, _NO_WORKS),
        stages=stages,
        whole=whole,
        due=due,
        past={name: year for name, year in given.items() if name not in due},
        not_staged=_in_order(recommended - target),
    )


def _measures_in(selection: Selection) -> MeasureSet:
    return frozenset(names_in(selection.item()))


def _selection_of(*sets: MeasureSet) -> Selection:
    return np.array([bits_of(works) for works in sets])


def _in_order(works: MeasureSet) -> tuple[str, ...]:
    return names_in(bits_of(works))


def _is_sound(scenarios: Scenarios, target: MeasureSet, works: MeasureSet) -> bool:
    """Tell whether works are sound or, where the target itself is not, no worse than the target."""
    if is_sound(scenarios, scenarios.safety, _selection_of(works)).item():
        return True
    if is_sound(scenarios, scenarios.safety, _selection_of(target)).item():
        return False
    both = scenarios.outcome(scenarios.everyone, _selection_of(works, target))
    (coldest_c, final_c), (excess_k, final_k) = both.t_room_min_c, both.t_return_excess_k
    # The excess is NaN off the network, and the return is then never hotter.
    return bool(coldest_c >= final_c and not excess_k > final_k)


def _shared_with(repair: str, facts: Facts) -> MeasureSet:
    """Return the measures that share scaffolding, a covering or opened pipes with a repair."""
    if repair == "roof" and facts.cohort.inputs.attic[0] == "cold":
        # The floor of a cold attic is insulated without touching the roof over it.
        return _NO_WORKS
    return _ON_HEATING_PIPES if repair == "heating" else WITH_REPAIR[repair]


def _due_cost(scenarios: Scenarios, repair: str, works: MeasureSet) -> float:
    """Return the part of the works' cost that this repair would pay even without a retrofit."""
    everyone, costs = scenarios.everyone, scenarios.costs
    if repair == "heating":
        on_pipes = costs.first(everyone, _selection_of(works & _ON_HEATING_PIPES)).item()
        return round(scenarios.settings.works.heating_repair_share * on_pipes)
    return costs.repairs(everyone, _selection_of(works & WITH_REPAIR[repair])).item()


def _stage(
    facts: Facts,
    year: int,
    before: MeasureSet,
    after: MeasureSet,
    due_cost: float,
    reasons: tuple[str, ...] = (),
    cautions: tuple[str, ...] = (),
) -> Stage:
    """Work out the cost and the savings of the step from one set of works to a larger one."""
    scenarios, everyone, costs = facts.scenarios, facts.scenarios.everyone, facts.scenarios.costs
    old, new = _selection_of(before), _selection_of(after)
    appraisal, cost = scenarios.appraise(everyone, old, new), costs.first(everyone, new & ~old)
    own_cost = np.maximum(costs.own(everyone, new) - costs.own(everyone, old) - due_cost, 0)
    payback_years = money.simple_payback_years(own_cost, appraisal.yearly_saving).item()
    return Stage(
        year=year,
        measures=_in_order(after - before),
        cost=cost.item(),
        extra_cost=cost.item() - due_cost,
        saving_kwh=scenarios.saved(everyone, old, new).of("space_heating").item(),
        bill_saving=(scenarios.bill(everyone, old) - scenarios.bill(everyone, new)).item(),
        co2_t=appraisal.co2_t.item(),
        payback_years=None if math.isnan(payback_years) else payback_years,
        after=_yearly_use(facts, after),
        reasons=reasons,
        cautions=cautions,
    )


def _yearly_use(facts: Facts, works: MeasureSet) -> YearlyUse:
    scenarios, settings, chosen = facts.scenarios, facts.settings, _selection_of(works)
    outcome, area_m2 = scenarios.outcome(scenarios.everyone, chosen), facts.cohort.inputs.area_m2
    energy = outcome.energy
    primary_kwh = energy.primary_kwh(settings.norms.primary_factors, facts.cohort.blocks.on_network)
    rating = rate(scenarios, scenarios.everyone, chosen, facts.calibrated)
    return YearlyUse(
        heat_kwh=outcome.heat_kwh.item(),
        heat_kwh_m2=(outcome.heat_kwh / area_m2).item(),
        final_kwh_m2=((energy.of("heat") + energy.of("electricity")) / area_m2).item(),
        primary_kwh_m2=(primary_kwh / area_m2).item(),
        emitted_co2_t=energy.co2_kg(settings.money).item() / 1000,
        bill=scenarios.bill(scenarios.everyone, chosen).item(),
        rated_kwh_m2=rating.rated_kwh_m2.item(),
        energy_class=rating.energy_class.item(),
        t_room_min_c=outcome.t_room_min_c.item(),
    )
