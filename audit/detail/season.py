"""A run of the model for one building, laid out for a reader."""

from typing import Literal

import numpy as np

from physics.arrays import Array
from physics.blocks import ELEMENTS
from physics.riser import design as riser_design
from physics.riser import water_temperatures_c
from physics.year import Year, room_air_loss_w_k, room_air_m3_h_m2, sun_w_m2
from rules.cohort import Cohort
from rules.evidence import HeatBalance, RiserFloor, RiserProfile, Season
from rules.sizing import required_nominal_w


def season_of(cohort: Cohort, year: Year) -> Season:
    """Turn the simulation of one building into the plain lists that its report shows."""
    blocks = year.blocks
    bypassed = (blocks.rooms.flow_share[blocks.rooms.present] < 1).all()
    one_pipe: Literal["one_pipe", "one_pipe_no_bypass"] = (
        "one_pipe" if bypassed else "one_pipe_no_bypass"
    )
    return Season(
        t_outdoor_c=blocks.weather.t_outdoor_c[:, 0].tolist(),
        hours=blocks.weather.hours[:, 0].tolist(),
        t_supply_c=year.t_supply_c[:, 0].tolist(),
        t_network_c=year.t_network_c[:, 0].tolist(),
        t_return_c=year.t_return_c[:, 0].tolist(),
        t_scheduled_return_c=year.t_scheduled_return_c[:, 0].tolist(),
        # The network's flow goes with the nozzle's area, and with 1/(1 + u).
        nozzle_share=float(
            np.sqrt((1 + cohort.today.mixing_ratio[0]) / (1 + year.mixing_ratio[0]))
        ),
        heat_kw=(year.heat_w[:, 0] / 1000).tolist(),
        system="two_pipe" if blocks.two_pipe[0] else one_pipe,
        has_valves=bool(blocks.has_valves[0] or cohort.inputs.has_valves[0]),
        risers=_risers(cohort, year),
        balance=heat_balance(year),
        resistances={element: float(1 / blocks.u_w_m2k(element)[0]) for element in ELEMENTS},
    )


def heat_balance(year: Year) -> HeatBalance:
    """Sum one building's heat losses and heat sources over the season."""
    blocks, rooms = year.blocks, year.blocks.rooms
    lift_k = year.state.t_room_c - blocks.weather.t_outdoor_c[:, None]

    def kwh(power_w: Array) -> float:
        return float(year.season_kwh(power_w)[0])

    losses_kwh = {
        element: kwh(
            blocks.total(
                (rooms.surface_m2(element) * blocks.real_u_w_m2k(element))[:, None] * lift_k
            )
        )
        for element in ELEMENTS
    }
    losses_kwh["air"] = kwh(blocks.total(room_air_loss_w_k(blocks) * lift_k) + year.preheater_w)
    losses_kwh["airing"] = max(kwh(year.aired_w), 0.0)
    losses_kwh["mains"] = kwh(year.mains_w)
    sun_kwh = kwh(blocks.total(rooms.gaining_m2) * sun_w_m2(blocks))
    sources_kwh = {"heating": kwh(year.heat_w), "heat_pump": kwh(year.pumped_w)}
    gains_kwh = kwh(blocks.total(year.gains_w))
    if rooms.given_gains_w.any():
        sources_kwh["gains"] = gains_kwh
    else:
        sources_kwh |= {"household": gains_kwh - sun_kwh, "sun": sun_kwh}
    return HeatBalance(
        losses_kwh=losses_kwh,
        sources_kwh=sources_kwh,
        need_kwh=kwh(year.need_w),
        t_room_mean_c=float(year.season_mean(year.t_room_mean_c)[0]),
    )


def _risers(cohort: Cohort, year: Year) -> list[RiserProfile]:
    blocks, rooms, state = year.blocks, year.blocks.rooms, year.state
    t_out_c, t_mixed_c, t_return_c = water_temperatures_c(year.riser, state)
    section_w = np.maximum(cohort.section_w, 1e-9)
    required = riser_design.whole_sections(required_nominal_w(year), section_w)
    draught_m3_h = rooms.area_m2 * blocks.draught_m3_h_m2 * (1 + blocks.draught_swing[:, 0])
    by_temperature = {
        "t_in_c": state.t_in_c,
        "t_out_c": t_out_c,
        "t_mixed_c": t_mixed_c,
        "output_w": state.output_w,
        "pipe_w": state.pipe_w,
        "t_room_c": state.t_room_c,
        "residual_w": year.residual_w,
    }
    single = {
        "floor": rooms.floor,
        "nominal_w": rooms.nominal_w,
        "flow_share": year.riser.flow_share[:, 0],
        "sections": rooms.nominal_w / section_w,
        "required_sections": np.where(np.isfinite(required), required, np.array(None)),
        "infiltration_m3_h": np.where(rooms.loss_is_given, 0.0, draught_m3_h),
        "exhaust_m3_h": rooms.area_m2 * room_air_m3_h_m2(blocks)[:, 0],
    }

    def floor_of(position: int, riser: int) -> RiserFloor:
        return RiserFloor(
            **{
                name: values[position, :, riser, 0].tolist()
                for name, values in by_temperature.items()
            },
            **{name: values.item(position, riser, 0) for name, values in single.items()},
        )

    return [
        RiserProfile(
            riser_id=riser_id,
            count=float(blocks.riser_count[riser, 0]),
            feed="top" if rooms.top_fed[riser, 0] else "bottom",
            flow_kg_h=float(blocks.flow_kg_h[riser, 0]),
            t_return_c=t_return_c[:, riser, 0].tolist(),
            floors=[
                floor_of(position, riser)
                for position in np.argsort(rooms.floor[:, riser, 0])
                if rooms.present[position, riser, 0]
            ],
        )
        for riser, riser_id in enumerate(cohort.riser_ids[0])
    ]
