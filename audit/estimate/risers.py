"""Flows, flow shares and radiators, as the building's designer would have chosen them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from audit.estimate.emitters import Emitters
from audit.estimate.rooms import RoomPlan, design_room_c
from audit.estimate.staircase import step
from audit.estimate.survey import Survey
from physics import hydraulics, radiator
from physics.arrays import Array, Mask
from physics.blocks import Rooms, add_up
from physics.riser import design as riser_design
from physics.riser import water_capacity_w_k
from rules.inputs import Description
from rules.settings import Settings

# In a very short riser gravity can draw all the water in, but the bypass is still there.
_MOST_BYPASSED_SHARE = 0.95


@dataclass(frozen=True)
class Risers:
    """The designed risers of a cohort. Per-floor arrays are in the water's order."""

    rooms: Rooms
    draught_swing: Array
    flow_kg_h: Array
    section_w: Array
    height_m: Array
    # For each building: the largest α, and whether a closing valve would stop a riser.
    flow_share: Array
    lacks_bypasses: Mask
    # The drop from supply to return of the whole building, in the design cold
    design_drop_k: Array


def design_risers(
    inputs: Description,
    survey: Survey,
    emitters: Emitters,
    plan: RoomPlan,
    viscosity_m2_s: Array,
    settings: Settings,
) -> Risers:
    """Work out each riser's flow, flow shares and radiators, where the survey gives none."""
    top_fed: Mask = np.where(survey.feed != "", survey.feed, inputs.feed) == "top"

    def in_order(by_floor: NDArray[Any]) -> NDArray[Any]:
        return np.where(top_fed, by_floor[::-1], by_floor)

    two_pipe = inputs.system == "two_pipe"
    temperatures_c = inputs.t_supply_design_c, inputs.t_return_design_c
    # Rooms cannot be designed warmer than the water that returns from them.
    t_room_c = np.minimum(design_room_c(inputs, survey, settings), inputs.t_return_design_c - 1)
    load_w = in_order(plan.design_load_w)
    plain_kg_h = riser_design.design_flow_kg_h(load_w, *temperatures_c)
    # Water that cools in a top-fed riser's radiator sinks, and draws more in.
    sinking_w = np.where(top_fed, add_up(load_w) / survey.present.sum(axis=0), 0)
    known_kg_h = survey.filled("flow_kg_h", plain_kg_h)
    shares = _flow_shares(inputs, survey, known_kg_h, sinking_w, viscosity_m2_s, settings)
    designed, today = map(in_order, shares)
    todays_by_floor = np.where(survey.present, shares[1], 0)

    workable_kg_h = riser_design.workable_flow_kg_h(load_w, designed, *temperatures_c, t_room_c)
    flow_kg_h = survey.filled("flow_kg_h", np.where(two_pipe, plain_kg_h, workable_kg_h))
    capacity_w_k = water_capacity_w_k(add_up(flow_kg_h * plan.riser_count))
    design_drop_k = add_up(add_up(load_w) * plan.riser_count) / (capacity_w_k + 1e-9)
    branch_share = riser_design.branch_shares(load_w)
    passing_kg_h = flow_kg_h * np.where(two_pipe, branch_share, 1)
    exponent_n, pipe_w_k = in_order(emitters.exponent_n), in_order(emitters.pipe_w_k)
    at_flow = radiator.flow_factor(passing_kg_h * designed, in_order(emitters.exponent_p))
    section_w = in_order(emitters.section_w) * at_flow
    if survey.is_real:
        nominal_w = np.nan_to_num(in_order(emitters.surveyed_w)) * at_flow
    else:
        design = riser_design.size_radiators(
            load_w,
            exponent_n,
            water_capacity_w_k(passing_kg_h),
            designed,
            inputs.t_supply_design_c,
            t_room_c,
            pipe_w_k,
            two_pipe,
        )
        # A riser stands for rooms of many sizes, where rounding up adds half a section on average.
        nominal_w = np.maximum(design.required_nominal_w + section_w / 2, section_w)
        in_service = step(settings.typology["heating"]["output_share_by_year"], inputs.year_built)
        # A block with fans gets all its design air, so its radiators must give their full output.
        in_service = np.where(
            inputs.ventilation == "natural", in_service, np.maximum(in_service, 1)
        )
        nominal_w, section_w = nominal_w * in_service, section_w * in_service
        flow_kg_h = (
            flow_kg_h * in_service * _imbalance(inputs, plan.riser_count * flow_kg_h, settings)
        )

    floor = np.arange(1, len(load_w) + 1)[:, None, None]
    rooms = Rooms(
        floor=in_order(floor),
        present=in_order(survey.present),
        **{f"{element}_m2": in_order(area) for element, area in plan.surfaces_m2.items()},
        area_m2=in_order(plan.area_m2),
        loss_is_given=in_order(survey.given("room_loss_w_k")),
        gaining_m2=in_order(plan.gaining_m2),
        given_gains_w=in_order(plan.given_gains_w),
        nominal_w=nominal_w,
        exponent_n=exponent_n,
        pipe_w_k=pipe_w_k,
        flow_share=today,
        branch_share=branch_share,
    )
    flow_share = inputs.stated.flow_share.otherwise(todays_by_floor.max(axis=0)[0])
    # One radiator that takes the whole flow is enough for its valve to stop the riser.
    in_line = (todays_by_floor == 1).any(axis=(0, 1)) & ~two_pipe
    swing = inputs.draught_swing[:, :, None]
    if survey.is_real:
        swing = in_order(np.where(survey.given("room_loss_w_k")[:, None], 0, swing))
    else:  # Both risers have one feed, so they can share the array.
        swing = np.where(top_fed[:1], swing[::-1], swing)
    return Risers(
        rooms=rooms,
        draught_swing=swing,
        flow_kg_h=flow_kg_h,
        section_w=section_w,
        height_m=in_order(emitters.height_m),
        flow_share=flow_share,
        lacks_bypasses=in_line,
        design_drop_k=design_drop_k,
    )


def _flow_shares(
    inputs: Description,
    survey: Survey,
    flow_kg_h: Array,
    sinking_w: Array,
    viscosity_m2_s: Array,
    settings: Settings,
) -> Array:
    """Return two flow shares α, stacked: as designed, and with today's valves and coolant."""
    as_designed = inputs.stated.valve_kv.given | inputs.modern
    old_kv = hydraulics.hand_valve_kv(inputs.connection_diameter_mm)
    valve_kv = np.array([np.where(as_designed, inputs.valve_kv, old_kv), inputs.valve_kv])
    water_m2_s = np.full_like(viscosity_m2_s, hydraulics.WATER_VISCOSITY_M2_S)
    computed = hydraulics.flow_share(
        inputs.riser_diameter_mm,
        inputs.bypass_diameter_mm,
        inputs.connection_diameter_mm,
        inputs.connection_length_m,
        valve_kv[:, None],
        flow_kg_h,
        inputs.radiator_height_m,
        np.array([water_m2_s, viscosity_m2_s])[:, None],
        sinking_w,
    )
    computed = np.minimum(computed, _MOST_BYPASSED_SHARE)
    # Where nothing is known of valves that came later, they were fitted as we would fit them.
    throttled = inputs.has_valves & ~as_designed & ~inputs.stated.bypass_diameter_mm.given
    computed[1] = np.where(
        throttled, np.minimum(computed[0], settings.works.most_valved_flow_share), computed[1]
    )
    given = survey.filled("flow_share", inputs.stated.flow_share.values)
    shares = np.where(inputs.system == "one_pipe", computed[:, None], 1.0)
    # A share that is given for the whole building cannot put in bypasses that it is said to lack.
    has_none = (inputs.system == "one_pipe_no_bypass") & ~survey.given("flow_share")
    return np.where(np.isnan(given) | (inputs.system == "two_pipe") | has_none, shares, given)


def _imbalance(inputs: Description, flows_kg_h: Array, settings: Settings) -> Array:
    """Return the factors on the flows of the middle and the corner risers.

    The middle risers gain the flow that the corner ones lose.
    """
    starved = np.where(inputs.balanced, 1.0, settings.typology["heating"]["starved_flow_share"])
    middle_kg_h, corner_kg_h = flows_kg_h
    return np.array([1 + (1 - starved) * corner_kg_h / middle_kg_h, starved])
