"""Measures on the heating system."""

from dataclasses import replace

import numpy as np

from physics.arrays import Array, Index, Mask, Values
from physics.blocks import Blocks, add_up
from physics.coolants.boiler import BREAKDOWN_C
from physics.glycol_system import GlycolAssessment
from physics.year import still_loss_w_k
from rules.cohort import Cohort
from rules.retrofit.measures.measure import Change, Scope, price
from rules.settings import Settings

# Assumed: how far below the set point the coldest room may fall in the rare design cold.
_DESIGN_COLD_K = 2.0


def cannot_take_glycol(system: GlycolAssessment) -> bool:
    return system.verdict == "unsuitable" or (system.wall_glycol_c or 0) > BREAKDOWN_C


def glycol_removal(cohort: Cohort, settings: Settings) -> Scope:
    """Water in the boiler and the risers; glycol stays only behind a heat exchanger, if at all."""
    at_risk = np.zeros(len(cohort), dtype=bool)
    at_risk[list(cohort.glycol)] = [cannot_take_glycol(system) for system in cohort.glycol.values()]

    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        return blocks.changed(where, capacity_ratio=1.0, output_ratio=1.0)

    # The boiler that was named may be one of several.
    boiler_kw = np.maximum(cohort.inputs.boiler_kw, cohort.today.design_load_w / 1000)
    return Scope(at_risk, boiler_kw, price(settings, "glycol_removal", boiler_kw), change)


def pipe_insulation(cohort: Cohort, settings: Settings) -> Scope:
    length_m = cohort.inputs.mains_m
    insulated_w_k = length_m * settings.works.insulated_mains_w_mk

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        return blocks.changed(
            where, mains_w_k=np.minimum(blocks.mains_w_k, insulated_w_k[building])
        )

    bare = ~cohort.inputs.mains_insulated
    return Scope(bare, length_m, price(settings, "pipe_insulation", length_m), change)


def weather_control(cohort: Cohort, settings: Settings) -> Scope:
    """A substation, or a boiler controller, with a curve that serves most of the rooms."""
    # A surveyed room that is too cold has a fault of its own. The curve only lets it get no colder.
    t_least_c = np.full(len(cohort), settings.limits.t_room_min_c)
    t_today_c = cohort.today.t_room_min_c if cohort.surveyed else cohort.inputs.t_indoor_c - 1
    t_least_c = np.minimum(t_least_c, t_today_c)

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        return blocks.changed(where, has_substation=True, t_room_least_c=t_least_c[building])

    load_kw = cohort.today.design_load_w / 1000
    cost = price(settings, "weather_control", load_kw)
    return Scope(~cohort.blocks.has_substation, load_kw, cost, change)


def node_adjustment(cohort: Cohort, settings: Settings) -> Scope:
    """A smaller nozzle in the elevator, sized for the building as the other works leave it.

    An orifice on a direct node, or a boiler's lower curve, is taken to act alike.
    """

    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        t_least_c = np.maximum(settings.limits.t_room_min_c, blocks.t_indoor_c - _DESIGN_COLD_K)
        return blocks.changed(
            where & ~blocks.has_substation, node_adjusted=True, t_room_least_c=t_least_c
        )

    load_kw = cohort.today.design_load_w / 1000
    cost = price(settings, "node_adjustment", load_kw)
    return Scope(~cohort.blocks.has_substation, load_kw, cost, change)


def trv(cohort: Cohort, settings: Settings) -> Scope:
    radiators = cohort.inputs.radiators
    cost = price(settings, "trv", radiators)
    cost = cost + cohort.inputs.lacks_bypasses * price(settings, "bypasses", radiators)
    specification = {"new_bypasses": cohort.inputs.lacks_bypasses * radiators}
    return Scope(
        ~cohort.inputs.has_valves, radiators, cost, _working_valves(cohort, settings), specification
    )


def bypasses(cohort: Cohort, settings: Settings) -> Scope:
    """For valves that were fitted where closing one stops the whole riser."""
    radiators = cohort.inputs.radiators
    cost = price(settings, "bypasses", radiators)
    return Scope(
        cohort.inputs.has_valves & cohort.inputs.lacks_bypasses,
        radiators,
        cost,
        _working_valves(cohort, settings),
    )


def _working_valves(cohort: Cohort, settings: Settings) -> Change:
    """A valve's resistance would starve its radiator, so the bypass is throttled to match."""

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        flow_share = np.minimum(blocks.rooms.flow_share, settings.works.most_valved_flow_share)
        rooms = blocks.rooms.changed(where, flow_share=flow_share)
        return _with_valves(cohort, replace(blocks, rooms=rooms), building, where, settings)

    return change


def _with_valves(
    cohort: Cohort, blocks: Blocks, building: Index, where: Mask, settings: Settings
) -> Blocks:
    """Where the flats pay by use already, residents can now act on it."""
    billed = where & ~blocks.has_valves & (cohort.inputs.allocator != "none")[building]
    blocks = blocks.changed(where, has_valves=True)
    return billed_by_use(blocks, billed, settings) if billed.any() else blocks


def residual_stop(cohort: Cohort, settings: Settings) -> Scope:
    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        return blocks.changed(where, residual_share=settings.works.residual_stop_leak_share)

    applies = ~cohort.blocks.two_pipe & ~cohort.inputs.residual_stop
    radiators = cohort.inputs.radiators
    return Scope(applies, radiators, price(settings, "residual_stop", radiators), change)


def allocators(cohort: Cohort, settings: Settings) -> Scope:
    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        return billed_by_use(blocks, where, settings)

    inputs = cohort.inputs
    # The flats of a new block have meters, unless the inventory says that they have none.
    applies = (inputs.allocator == "none") & (inputs.stated.allocator.given | ~inputs.modern)
    return Scope(applies, inputs.radiators, price(settings, "allocators", inputs.radiators), change)


def billed_by_use(blocks: Blocks, where: Mask, settings: Settings) -> Blocks:
    """Residents who can turn their radiators down do so, and air less. The supply is as it was."""
    works, assumed = settings.works, settings.assumptions
    return blocks.changed(
        where & blocks.has_valves,
        valve_excess_k=blocks.valve_excess_k - works.billed_cooler_k,
        airing_m3_h_m2_k=blocks.airing_m3_h_m2_k * works.billed_waste_share,
        idle_valve_share=_moved_odds(
            blocks.idle_valve_share, assumed.idle_valve_share, works.billed_idle_valve_share
        ),
        warm_valve_share=_moved_odds(
            blocks.warm_valve_share, assumed.warm_valve_share, works.billed_warm_valve_share
        ),
    )


def _moved_odds(share: Array, usual: float, billed: float) -> Array:
    """Residents who are more careless than usual by area stay so when they pay by use."""
    if usual in (0, 1):
        return np.full_like(share, min(billed, usual))
    return with_odds_times(share, min(billed / usual * (1 - usual) / max(1 - billed, 1e-9), 1))


def with_odds_times(share: Array, factor: Values) -> Array:
    """The share whose odds are `factor` times those of `share`. It stays between 0 and 1.

    >>> with_odds_times(np.array([0.0, 0.5, 1.0]), 3.0)
    array([0.  , 0.75, 1.  ])
    """
    return share * factor / np.maximum(1 - share + share * factor, 1e-9)


def two_pipe(cohort: Cohort, settings: Settings) -> Scope:
    """New risers with valves. The radiators stay, and can each still get the flow they had."""

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        rooms = blocks.rooms.changed(where, branch_share=blocks.rooms.flow_share)
        blocks = replace(blocks.changed(where, two_pipe=True), rooms=rooms)
        return _with_valves(cohort, blocks, building, where, settings)

    radiators = cohort.inputs.radiators
    return Scope(~cohort.blocks.two_pipe, radiators, price(settings, "two_pipe", radiators), change)


def balancing(cohort: Cohort, settings: Settings) -> Scope:
    """The same water, shared out again among the risers by the loads that the works have left.

    With no riser starved, the supply is turned down again.
    """

    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        loss_w_k = add_up(still_loss_w_k(blocks))
        total_kg_h = add_up(blocks.flow_kg_h * blocks.riser_count)
        flow_kg_h = loss_w_k * total_kg_h / add_up(loss_w_k * blocks.riser_count)
        return blocks.changed(where, flow_kg_h=flow_kg_h, least_flow_share=1.0)

    counts = cohort.blocks.riser_count
    # One surveyed riser stands for all, and so shows no difference between them.
    applies = ~cohort.inputs.balanced & (len(counts) > 1)
    risers = cohort.inputs.risers
    return Scope(applies, risers, price(settings, "balancing", risers), change)
