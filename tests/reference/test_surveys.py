"""Surveyed risers, written down from the oracle's own rooms."""

from copy import deepcopy
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from physics.year import simulate
from tests.reference.buildings import (
    CONVERGED,
    REFERENCE,
    ROUNDS,
    TWO_MARCHES,
    after_works,
    assert_years,
    assess,
    heat_tolerance_kwh,
    rows_of,
)
from tests.reference.oracle import ELEMENTS
from tests.reference.oracle.design import design_drop_k, design_load_w, designed
from tests.reference.oracle.packages import Retrofit
from tests.reference.oracle.room import residual_table_w, still_loss_w_k
from tests.reference.oracle.works import after
from tests.reference.oracle.year import year

ROW = REFERENCE | {"air_changes_per_h": 0.7, "control": "trv"}
AREAS = ["room_area_m2", *(f"{element}_area_m2" for element in ELEMENTS)]


def in_typical_proportions(block):
    """A room whose loss is given is a typical one, of the size that has that loss."""
    block, usual = deepcopy(block), designed(ROW)
    for room in (room for riser in block.risers for room in riser.rooms):
        loss_w_k, room.area_m2 = still_loss_w_k(block, room), usual.area_m2 / usual.floors
        shares = {"roof": room.floor == usual.floors, "floor": room.floor == 1}
        for part in ELEMENTS:
            room.m2[part] = getattr(usual, f"{part}_area_m2") * shares.get(part, 1 / usual.floors)
        fit = loss_w_k / still_loss_w_k(block, room)
        room.m2 = {part: m2 * fit for part, m2 in room.m2.items()}
        room.area_m2, room.loss_is_given = room.area_m2 * fit, True
    return with_nozzle_sized(block)


def with_nozzle_sized(block):
    for riser in block.risers:
        riser.design_load_w = sum(
            design_load_w(block, one, block.t_indoor_c) for one in riser.rooms
        )
    block.design_drop_k = design_drop_k(block)
    return block


def with_whole_risers(block):
    for riser in block.risers:
        riser.count = round(riser.count)
    return block


@cache
def found():
    """More rooms, larger walls and other radiators than one would guess."""
    block = with_whole_risers(designed(ROW))
    block.risers[0].count += 2
    # A survey's flows and radiators are taken as they are written down.
    block.surveyed, block.worst_flow = True, 1
    for riser in block.risers:
        riser.flow_kg_h *= 1.2
        for room in riser.rooms:
            room.m2["wall"] *= 1.1
            room.share, room.pipe_w_k, room.exponent_n = 0.4, 2.0, 0.25
            room.nominal_w /= block.in_service
            room.residual_table_w = residual_table_w(room.nominal_w, 0.5, block.connection_length_m)
    for element in ELEMENTS:
        m2 = sum(one.count * room.m2[element] for one in block.risers for room in one.rooms)
        setattr(block, f"{element}_area_m2", m2)
    return with_nozzle_sized(block)


def survey(block):
    return pd.DataFrame(
        {"riser_id": str(at), "count": riser.count, "flow_kg_h": riser.flow_kg_h}
        | {"floor": room.floor, "sections": room.sections, "exponent_n": room.exponent_n}
        | {"flow_share": room.share, "pipe_w_k": room.pipe_w_k}
        | {"room_area_m2": room.area_m2, "room_loss_w_k": still_loss_w_k(block, room)}
        | {f"{element}_area_m2": m2 for element, m2 in room.m2.items()}
        for at, riser in enumerate(block.risers)
        for room in riser.rooms
    )


@cache
def surveys():
    whole = survey(found())
    return {
        "by areas": whole.drop(columns="room_loss_w_k"),
        "by losses": whole.drop(columns=AREAS[1:]),
        "by radiators": whole.drop(columns=["room_loss_w_k", *AREAS]),
        "sample": whole.drop(columns=["room_loss_w_k", "count"]),
        "lower floors": whole.drop(columns="room_loss_w_k").query("floor < 3"),
    }


@cache
def surveyed():
    risers = pd.concat(rows.assign(building_id=name) for name, rows in surveys().items())
    # A given loss is final, even where the building's windows would leak.
    leaky = {"by losses": REFERENCE | {"control": "trv"}}
    return assess(dict.fromkeys(surveys(), ROW) | leaky, risers=risers, warnings=1)


def assert_need_falls_as_in_a_typical_block(name, measure, within):
    """The heat saved would differ, since it depends on the radiators too."""
    both = simulate(after_works(ROW, [(), [measure]], surveys()[name]))
    typical = Retrofit(designed(ROW))
    today_kwh, after_kwh = both.season_kwh(both.need_w)
    expected_kwh = typical.year().need_kwh - typical.year({measure}).need_kwh
    assert today_kwh - after_kwh == approx(expected_kwh, rel=within)


@pytest.mark.parametrize("name", ["by areas", "by losses"])
def test_a_whole_survey_is_the_building(name):
    block = in_typical_proportions(found()) if name == "by losses" else found()
    result, today = rows_of(surveyed().results, name)[name], year(block)
    assert result["heat_loss_w_k"] == approx(today.heat_loss_w_k, abs=0.06)
    assert result["design_load_kw"] == approx(today.design_load_kw, abs=0.006)
    within = TWO_MARCHES["valves"]
    assert result["heat_kwh"] == approx(today.heat_kwh, rel=within.heat_share)
    assert result["t_room_min_c"] == approx(today.t_room_min_c, abs=within.room_k)


@pytest.mark.parametrize("control", ["none", "trv"])
@pytest.mark.parametrize("losses_are_given", [False, True])
def test_risers_that_are_fed_from_opposite_ends(control, losses_are_given):
    block = deepcopy(found())
    block.valves = control == "trv"
    block.risers[1].rooms.reverse()
    # Rooms of unlike sizes share the smaller one's slab.
    for room in block.risers[1].rooms:
        room.area_m2 = room.gaining_m2 = room.area_m2 * (0.7 + 0.2 * room.floor)
    rooms = survey(block).drop(columns=AREAS[1:] if losses_are_given else "room_loss_w_k")
    rooms["feed"] = rooms["riser_id"].map({"0": "top", "1": "bottom"})
    converged = simulate(after_works(ROW | {"control": control}, [()], rooms), ROUNDS)
    within = CONVERGED["valves" if block.valves else "open"]
    block = in_typical_proportions(block) if losses_are_given else with_nozzle_sized(block)
    assert_years(converged, year(block), within)


@pytest.mark.parametrize("measure", ["weather_control", "node_adjustment"])
def test_a_room_without_a_radiator_has_no_say_in_the_supply(measure):
    block = deepcopy(found())
    block.valves, block.margin_k, unheated = False, 0, block.risers[1].rooms[-1]
    retrofit, rooms = Retrofit(block), survey(block).drop(columns="room_loss_w_k")
    blocks = after_works(ROW | {"control": "none"}, [[measure]], rooms)
    # A risers file has no way to say so, and the radiator is taken out of the model itself.
    unheated.nominal_w = blocks.rooms.nominal_w[-1, 1] = 0
    converged = simulate(replace(blocks, curve_margin_k=np.zeros(1)), ROUNDS)
    assert_years(converged, year(after(block, retrofit.ordered([measure]))), CONVERGED["curve"])


def test_a_whole_survey_settles_quantities_and_savings():
    offered, retrofit = rows_of(surveyed().measures, "by areas", "measure"), Retrofit(found())
    for measure in ("walls", "roof", "floor", "windows", "residual_stop", "balancing"):
        assert offered[measure]["quantity"] == approx(retrofit.bills[measure]["quantity"], abs=0.06)
        before = retrofit.needed_for(measure)
        assert offered[measure]["saving_kwh"] == approx(
            retrofit.saving_kwh({measure}, before), abs=heat_tolerance_kwh(retrofit, before)
        )


def test_a_sample_is_multiplied_until_it_loses_what_the_building_loses():
    typical, sample = Retrofit(designed(ROW)), deepcopy(found())
    one_each_w_k = sum(still_loss_w_k(sample, room) for one in sample.risers for room in one.rooms)
    for riser in sample.risers:
        riser.count = typical.year().heat_loss_w_k / one_each_w_k
    result = rows_of(surveyed().results, "sample")["sample"]
    assert result["heat_loss_w_k"] == approx(typical.year().heat_loss_w_k, abs=0.06)
    assert result["heat_kwh"] == approx(
        year(with_nozzle_sized(sample)).heat_kwh, rel=TWO_MARCHES["valves"].heat_share
    )
    offered = rows_of(surveyed().measures, "sample", "measure")
    for measure in ("walls", "roof", "windows", "residual_stop"):
        assert offered[measure]["cost"] == approx(typical.bills[measure]["cost"], abs=1)
    # The same square metres as in the typical block, so about the same saving.
    assert_need_falls_as_in_a_typical_block("sample", "walls", 0.02)


def test_a_survey_that_misses_a_floor_is_a_sample():
    typical = Retrofit(designed(ROW))
    result = rows_of(surveyed().results, "lower floors")["lower floors"]
    assert result["heat_loss_w_k"] == approx(typical.year().heat_loss_w_k, abs=0.06)
    offered = rows_of(surveyed().measures, "lower floors", "measure")
    for measure in ("walls", "roof", "floor", "windows"):
        assert offered[measure]["quantity"] == approx(typical.bills[measure]["quantity"], abs=0.06)
        assert_need_falls_as_in_a_typical_block("lower floors", measure, 0.1)


def test_rooms_known_by_their_radiators_lose_what_those_give_in_the_design_cold():
    block = found()
    excess_k = (block.t_supply_design_c + block.t_return_design_c) / 2 - block.t_indoor_c
    installed_w = sum(
        riser.count * room.nominal_w * (excess_k / 70) ** (1 + room.exponent_n)
        + riser.count * room.pipe_w_k * excess_k
        for riser in block.risers
        for room in riser.rooms
    )
    # The designer's windows were worse than today's, which lowers the loss in that proportion.
    today_w_k = year(designed(ROW)).heat_loss_w_k
    built_w_k = today_w_k + designed(ROW).window_area_m2 * (
        block.design_u["window"] - block.window_u
    )
    loss_w_k = installed_w / (block.t_indoor_c - block.t_design_c) * today_w_k / built_w_k
    result = rows_of(surveyed().results, "by radiators")["by radiators"]
    assert result["heat_loss_w_k"] == approx(loss_w_k, rel=1e-3)


def test_a_given_loss_is_final_behind_an_insulated_wall():
    row = ROW | {"wall_material": "insulated"}
    rooms = (
        survey(with_whole_risers(designed(row)))
        .drop(columns=AREAS[1:])
        .assign(building_id="insulated")
    )
    tables = assess({"insulated": row}, risers=rooms)
    given_w_k = (rooms["room_loss_w_k"] * rooms["count"]).sum()
    assert tables.results["heat_loss_w_k"].item() == approx(given_w_k, abs=0.06)
