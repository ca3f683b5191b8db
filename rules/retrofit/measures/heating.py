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
    """Tell whether a boiler is of a kind, or runs so hot, that glycol breaks down in it."""
    return system.verdict == "unsuitable" or (system.wall_glycol_c or 0) > BREAKDOWN_C


def glycol_removal(cohort: Cohort, settings: Settings) -> Scope:
    """Fill the boiler and the risers with water. Any glycol stays behind a heat exchanger."""
    at_risk = np.zeros(len(cohort), dtype=bool)
    at_risk[list(cohort.glycol)] = [cannot_take_glycol(system) for system in cohort.glycol.values()]

    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        return blocks.changed(where, capacity_ratio=1.0, output_ratio=1.0)

    # The boiler that was named may be one of several.
    boiler_kw = np.maximum(cohort.inputs.boiler_kw, cohort.today.design_load_w / 1000)
    return Scope(at_risk, boiler_kw, price(settings, "glycol_removal", boiler_kw), change)


def pipe_insulation(cohort: Cohort, settings: Settings) -> Scope:
    """Insulate the bare mains."""
    length_m = cohort.inputs.mains_m
    insulated_w_k = length_m * settings.works.insulated_mains_w_mk

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        return blocks.changed(
            where, mains_w_k=np.minimum(blocks.mains_w_k, insulated_w_k[building])
        )

    bare = ~cohort.inputs.mains_insulated
    return Scope(bare, length_m, price(settings, "pipe_insulation", length_m), change)


def weather_control(cohort: Cohort, settings: Settings) -> Scope:
    """Fit a substation, or a boiler controller, with a curve that serves most of the rooms."""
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
    """Fit a smaller nozzle in the elevator, sized for the building as the other works leave it.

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
    """Fit thermostatic radiator valves, and bypasses where the risers have none."""
    radiators = cohort.inputs.radiators
    cost = price(settings, "trv", radiators)
    lacks_bypasses = cohort.inputs.lacks_bypasses
    cost = cost + np.where(lacks_bypasses, price(settings, "bypasses", radiators), 0)
    specification = {"new_bypasses": np.where(lacks_bypasses, radiators, 0)}
    return Scope(
        ~cohort.inputs.has_valves, radiators, cost, _working_valves(cohort, settings), specification
    )


def bypasses(cohort: Cohort, settings: Settings) -> Scope:
    """Fit bypasses to existing valves, where closing one valve stops the whole riser."""
    radiators = cohort.inputs.radiators
    cost = price(settings, "bypasses", radiators)
    return Scope(
        cohort.inputs.has_valves & cohort.inputs.lacks_bypasses,
        radiators,
        cost,
        _working_valves(cohort, settings),
    )


def _working_valves(cohort: Cohort, settings: Settings) -> Change:
    """Return the change that gives radiators working valves.

    A valve's resistance would starve its radiator, so the bypass is throttled to match.
    """

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        flow_share = np.minimum(blocks.rooms.flow_share, settings.works.most_valved_flow_share)
        rooms = blocks.rooms.changed(where, flow_share=flow_share)
        return _with_valves(cohort, replace(blocks, rooms=rooms), building, where, settings)

    return change


def _with_valves(
    cohort: Cohort, blocks: Blocks, building: Index, where: Mask, settings: Settings
) -> Blocks:
    """Give the blocks valves. Where the flats already pay by use, residents now act on that."""
    billed = where & ~blocks.has_valves & (cohort.inputs.allocator != "none")[building]
    blocks = blocks.changed(where, has_valves=True)
    return billed_by_use(blocks, billed, settings) if billed.any() else blocks


def residual_stop(cohort: Cohort, settings: Settings) -> Scope:
    """Fit devices that stop a shut radiator's residual heat, on one-pipe risers."""

    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        return blocks.changed(where, residual_share=settings.works.residual_stop_leak_share)

    applies = ~cohort.blocks.two_pipe & ~cohort.inputs.residual_stop
    radiators = cohort.inputs.radiators
    return Scope(applies, radiators, price(settings, "residual_stop", radiators), change)


def allocators(cohort: Cohort, settings: Settings) -> Scope:
    """Fit heat cost allocators, so that each flat pays for its own use."""

    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        return billed_by_use(blocks, where, settings)

    inputs = cohort.inputs
    # The flats of a new block have meters, unless the inventory says that they have none.
    applies = (inputs.allocator == "none") & (inputs.stated.allocator.given | ~inputs.modern)
    return Scope(applies, inputs.radiators, price(settings, "allocators", inputs.radiators), change)


def billed_by_use(blocks: Blocks, where: Mask, settings: Settings) -> Blocks:
    """Return the blocks with residents who pay by use: they turn valves down, and air less.

    This changes only blocks that have valves. The supply stays as it was.
    """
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
    """Return a share of careless residents after billing by use begins.

    Its odds fall as those of the `usual` share fall to those of the `billed` one. So a block that
    is more careless than usual stays so.
    """
    if usual in (0, 1):
        return np.full_like(share, min(billed, usual))
    odds_ratio = billed / usual * (1 - usual) / max(1 - billed, 1e-9)
    return with_odds_times(share, min(odds_ratio, 1))


def with_odds_times(share: Array, factor: Values) -> Array:
    """Return the share whose odds are `factor` times those of `share`. It stays within 0 and 1.

    >>> with_odds_times(np.array([0.0, 0.5, 1.0]), 3.0)
    array([0.  , 0.75, 1.  ])
    """
    return share * factor / np.maximum(1 - share + share * factor, 1e-9)


def two_pipe(cohort: Cohort, settings: Settings) -> Scope:
    """Build two-pipe risers with valves. Each radiator stays, and can get the flow that it had."""

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        rooms = blocks.rooms.changed(where, branch_share=blocks.rooms.flow_share)
        blocks = replace(blocks.changed(where, two_pipe=True), rooms=rooms)
        return _with_valves(cohort, blocks, building, where, settings)

    radiators = cohort.inputs.radiators
    return Scope(~cohort.blocks.two_pipe, radiators, price(settings, "two_pipe", radiators), change)


def balancing(cohort: Cohort, settings: Settings) -> Scope:
    """Share the same water among the risers by the loads that the other works have left.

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
