"""One building's way to the deep retrofit, in stages that go with the repairs that are due.

A stage is one run of the model with all the works so far, so the stages add up to the whole.
"""

import math
from dataclasses import dataclass

import numpy as np

from rules.findings.finding import Facts
from rules.rating import rate
from rules.retrofit import money
from rules.retrofit.packages import is_sound
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import (
    BIT,
    CONTROLS,
    LOWERS_NEED,
    REQUIRES,
    bits_of,
    names_in,
)

# By the repair that they go with.
_WITH_REPAIR = {
    "heating": bits_of(
        ["pipe_insulation", "trv", "residual_stop", "two_pipe", "allocators", "circulation"]
    ),
    "roof": BIT["roof"],
    "facade": bits_of(["air_sealing", "windows", "walls", "moving_layer"]),
}
# A renewal of the heating system pays for a part of these.
_ON_HEATING_PIPES = _WITH_REPAIR["heating"] & ~bits_of(["allocators", "circulation"])
# These are sized for the loads that all the other works leave.
_SIZED_LAST = bits_of(["recuperator", "four_stage", "exhaust_heat_pump", "balancing"])
_NEED_INLETS = bits_of(name for name in BIT if REQUIRES[name] & BIT["air_inlets"])
# They come sooner than planned, if that keeps a stage's rooms warm and its return cool.
_REMEDIES = ("balancing", "weather_control")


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
    # What the class goes by: its own end uses, at standard conditions.
    rated_kwh_m2: float
    energy_class: str
    t_room_min_c: float


@dataclass(frozen=True)
class Stage:
    """Savings are of a year, and over the stage before. Money is at today's prices."""

    year: int
    measures: tuple[str, ...]
    cost: float
    # Less what the repairs that are due in that year would cost anyway.
    extra_cost: float
    saving_kwh: float
    bill_saving: float
    co2_t: float
    # Of the owners' extra cost, by the saving net of upkeep; None if it never comes.
    payback_years: float | None
    after: YearlyUse
    # Codes: why it comes here, and what must be seen to so that no other stage suffers.
    reasons: tuple[str, ...]
    cautions: tuple[str, ...]


@dataclass(frozen=True)
class Roadmap:
    year: int
    today: YearlyUse
    stages: list[Stage]
    # All the works as one step. None where there are no works.
    whole: Stage | None
    # By repair: its year, if that is still to come; and the years that are past, and were not used.
    due: dict[str, int]
    past: dict[str, int]
    # Recommended today, but of too little use after the deep retrofit to be a part of it.
    not_staged: tuple[str, ...]


def roadmap_of(facts: Facts, this_year: int) -> Roadmap:
    """For a cohort of one building."""
    scenarios, stated = facts.scenarios, facts.cohort.inputs.stated
    columns = {name: stated.columns[f"{name}_repair_year"] for name in _WITH_REPAIR}
    given = {name: int(one.values[0]) for name, one in columns.items() if one.given[0]}
    due = {name: year for name, year in given.items() if year >= this_year}
    target = int(facts.packages.chosen["deep"][0] | scenarios.safety[0])
    recommended = int(facts.packages.chosen["best_npv"][0])
    planned = _planned_years(scenarios, target, recommended, due, this_year)
    works, moved = _sound_stages(scenarios, target, planned)

    stages, before, spared = [], 0, 0.0
    for year, bits in works.items():
        repairs = [name for name in due if due[name] == year and _due_cost(scenarios, name, bits)]
        due_cost = sum(_due_cost(scenarios, name, bits) for name in repairs)
        reasons = _reasons(scenarios, bits, repairs, year in moved)
        cautions = _cautions(bits, target & ~before & ~bits)
        stages.append(_stage(facts, year, before, before | bits, due_cost, reasons, cautions))
        before, spared = before | bits, spared + due_cost
    whole = _stage(facts, stages[-1].year, 0, target, spared, (), ()) if stages else None
    past = {name: year for name, year in given.items() if name not in due}
    return Roadmap(
        this_year, _yearly_use(facts, 0), stages, whole, due, past, names_in(recommended & ~target)
    )


def _planned_years(
    scenarios: Scenarios, target: int, recommended: int, due: dict[str, int], this_year: int
) -> dict[str, int]:
    """By measure. Safety fixes are made at once; other works take a year to design and agree."""
    gap_years, year, of_repair = scenarios.settings.works.stage_gap_years, this_year + 1, {}
    for repair, bits in _WITH_REPAIR.items():
        # The first stage has the controls, even where nothing else goes with the heating.
        if target & (bits | CONTROLS * (repair == "heating")):
            of_repair[repair] = due.get(repair, year)
            year += gap_years
    # Works without a date of their own do not come after those that they should precede.
    for repair, later in (("roof", ["facade"]), ("heating", ["roof", "facade"])):
        if repair in of_repair and repair not in due:
            of_repair[repair] = min(of_repair[one] for one in (repair, *later) if one in of_repair)
    insulated = [of_repair[one] for one in ("roof", "facade") if one in of_repair]
    first = min(of_repair.values(), default=this_year + 1)
    # What pays today waits for a repair of the heating only if that is near.
    is_distant = of_repair.get("heating", this_year) > this_year + gap_years
    if is_distant or of_repair.get("heating") != first:
        first = min(first, this_year + 1)

    years = dict.fromkeys(names_in(target), first)
    for repair, year in of_repair.items():
        years |= dict.fromkeys(names_in(target & _WITH_REPAIR[repair]), year)
    if is_distant:
        years |= dict.fromkeys(names_in(target & recommended & _WITH_REPAIR["heating"]), first)
    years |= dict.fromkeys(names_in(target & BIT["floor"]), min(insulated, default=first))
    years |= dict.fromkeys(names_in(target & _SIZED_LAST), max(years.values(), default=first))
    years |= dict.fromkeys(names_in(target & int(scenarios.safety[0])), this_year)
    if "air_inlets" in years:
        # Weather control ends the airing of overheated rooms, and so calls for inlets too.
        needing = names_in(target & (_NEED_INLETS | BIT["weather_control"]))
        years["air_inlets"] = min((years[name] for name in needing), default=first)
    return years


def _sound_stages(
    scenarios: Scenarios, target: int, planned: dict[str, int]
) -> tuple[dict[int, int], set[int]]:
    """The works by year; and the years whose works were changed to keep every stage sound.

    Works that would leave rooms cold, or the return hot, get a remedy or else wait for the next.
    """
    safety = int(scenarios.safety[0])
    works: dict[int, int] = {}
    moved: set[int] = set()
    done = waiting = 0
    for year in sorted(set(planned.values())):
        bits = (bits_of(name for name in planned if planned[name] == year) | waiting) & ~done
        if not bits:
            continue
        tries = [bits, *(bits | BIT[name] & target & ~done for name in _REMEDIES)]
        if not bits & _NEED_INLETS:
            # A bare block's radiators may not warm more air, so inlets can wait for insulation.
            tries += [one & ~BIT["air_inlets"] for one in tries]
        sound = next((one for one in tries if _is_sound(scenarios, done | one, target)), 0)
        # Safety fixes never wait.
        taken = sound or bits & safety
        if taken:
            works[year] = taken
        if sound and (waiting & ~BIT["air_inlets"] or sound & ~bits):
            moved.add(year)
        done, waiting = done | taken, bits & ~taken
    return works, moved


def _is_sound(scenarios: Scenarios, chosen: int, target: int) -> bool:
    """As a package must be; or else no worse than the deep retrofit itself."""
    if is_sound(scenarios, scenarios.safety, np.array([chosen])).item():
        return True
    if is_sound(scenarios, scenarios.safety, np.array([target])).item():
        return False
    both = scenarios.outcome(scenarios.everyone, np.array([chosen, target]))
    (cold_c, final_c), (excess_k, final_k) = both.t_room_min_c, both.t_return_excess_k
    return bool(cold_c >= final_c and not excess_k > final_k)


def _due_cost(scenarios: Scenarios, repair: str, bits: int) -> float:
    """What this repair would cost of these works, even if they saved no energy."""
    everyone, costs = scenarios.everyone, scenarios.costs
    if repair == "heating":
        on_pipes = costs.first(everyone, np.array([bits & _ON_HEATING_PIPES])).item()
        return round(scenarios.settings.works.heating_repair_share * on_pipes)
    return costs.repairs(everyone, np.array([bits & _WITH_REPAIR[repair]])).item()


def _reasons(
    scenarios: Scenarios, bits: int, repairs: list[str], is_moved: bool
) -> tuple[str, ...]:
    safety = int(scenarios.safety[0])
    holds = {
        "safety": bits & safety,
        **{f"{name}_repair": True for name in repairs},
        "controls": bits & CONTROLS & ~safety and "heating" not in repairs,
        "roof": bits & BIT["roof"] and "roof" not in repairs,
        "facade": bits & _WITH_REPAIR["facade"] and "facade" not in repairs,
        "inlets": bits & BIT["air_inlets"],
        "air_takes_heat": bits & BIT["air_inlets"],
        "sized_last": bits & _SIZED_LAST and not is_moved,
        "kept_sound": is_moved,
    }
    return tuple(code for code, is_so in holds.items() if is_so) or ("independent",)


def _cautions(bits: int, later: int) -> tuple[str, ...]:
    holds = {
        "reset_controls": bits & LOWERS_NEED,
        "sized_for_less": bits & BIT["weather_control"] and later & LOWERS_NEED,
        "keep_airing": later & BIT["air_inlets"],
        "inlets_before_walls": bits & BIT["air_inlets"] and later & _WITH_REPAIR["facade"],
        "roof_before_walls": bits & BIT["roof"] and later & BIT["walls"],
        "walls_before_roof": bits & BIT["walls"] and later & BIT["roof"],
        "windows_with_walls": bits & BIT["windows"] and bits & BIT["walls"],
    }
    return tuple(code for code, is_so in holds.items() if is_so)


def _stage(
    facts: Facts,
    year: int,
    before: int,
    after: int,
    due_cost: float,
    reasons: tuple[str, ...],
    cautions: tuple[str, ...],
) -> Stage:
    scenarios, everyone, costs = facts.scenarios, facts.scenarios.everyone, facts.scenarios.costs
    old, new = np.array([before]), np.array([after])
    appraisal, cost = scenarios.appraise(everyone, old, new), costs.first(everyone, new & ~old)
    own_cost = np.maximum(costs.own(everyone, new) - costs.own(everyone, old) - due_cost, 0)
    payback_years = money.simple_payback_years(own_cost, appraisal.yearly_saving).item()
    return Stage(
        year=year,
        measures=names_in(after & ~before),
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


def _yearly_use(facts: Facts, bits: int) -> YearlyUse:
    scenarios, settings, chosen = facts.scenarios, facts.settings, np.array([bits])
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
