import numpy as np
import pytest
from pytest import approx

from audit.estimate.emitters import emitters_of
from audit.estimate.risers import design_risers
from audit.estimate.rooms import room_plan
from audit.estimate.survey import survey_of
from physics.hydraulics import WATER_VISCOSITY_M2_S, flow_share, hand_valve_kv
from physics.radiator import required_nominal_w
from tests.estimated import described, riser, settings_with

# Rooms with a design load of 900 W each.
ROOMS = {"room_loss_w_k": 20, "gains_w": 0}
W_K_PER_KG_H = 4187 / 3600


def designed(rows=(), viscosity_m2_s=WATER_VISCOSITY_M2_S, **cells):
    inputs, survey, settings = described(**cells), survey_of(5, [rows]), settings_with()
    emitters = emitters_of(inputs, survey, settings)
    plan = room_plan(inputs, survey, emitters, settings)
    return design_risers(inputs, survey, emitters, plan, np.array([viscosity_m2_s]), settings), plan


def share_of(rows=(), **cells):
    return designed(rows, **cells)[0].flow_share.item()


def test_a_surveyed_riser_gets_its_design_flow_or_else_has_the_drop_of_its_own():
    usual, _ = designed(riser(**ROOMS))
    assert usual.flow_kg_h == approx(4500 / 25 / W_K_PER_KG_H)
    assert usual.design_drop_k == approx(25)
    both, _ = designed(
        riser(**ROOMS, flow_kg_h=300, count=3) + riser(name="b", **ROOMS, flow_kg_h=100)
    )
    assert both.design_drop_k == approx(4 * 4500 / (1000 * W_K_PER_KG_H))


@pytest.mark.parametrize(
    ("cells", "output_share"),
    [({}, 0.83), ({"ventilation": "exhaust"}, 1), ({"year_built": 2001}, 1)],
)
def test_an_old_system_without_fans_gives_less_output_at_less_flow(cells, output_share):
    risers, plan = designed(system="two_pipe", balanced=True, radiator="cast_iron", **cells)
    design_kg_h = plan.design_load_w.sum(axis=0) / 25 / W_K_PER_KG_H
    assert risers.flow_kg_h == approx(output_share * design_kg_h)
    assert risers.section_w == approx(output_share * 185)
    load_w, pipe_w_k = plan.design_load_w[2, 0, 0], risers.rooms.pipe_w_k[2, 0, 0]
    assert risers.rooms.branch_share[2, 0, 0] == approx(load_w / plan.design_load_w[:, 0].sum())
    # The branch's water first cools along the bare pipe.
    water_w_k = load_w / 25
    excess_k = 75 * np.exp(-pipe_w_k / water_w_k)
    needed_w = required_nominal_w(load_w - (75 - excess_k) * water_w_k, 0.3, excess_k, water_w_k)
    # Rounding up to whole sections adds half a section on average.
    assert risers.rooms.nominal_w[2, 0, 0] == approx(output_share * (needed_w + 185 / 2))


def test_without_balancing_the_middle_risers_take_what_the_corners_lose():
    (balanced, plan), (unbalanced, _) = designed(balanced=True), designed()
    assert unbalanced.flow_kg_h[1] == approx(0.85 * balanced.flow_kg_h[1])
    assert (unbalanced.flow_kg_h - balanced.flow_kg_h).T @ plan.riser_count == approx(0, abs=1e-6)


@pytest.mark.parametrize(("feed", "sinking_w"), [("top", 900), ("bottom", 0)])
def test_the_flow_share_is_that_of_the_pipes_and_gravity_helps_from_the_top(feed, sinking_w):
    rows = riser([2, 3, 4], **ROOMS, flow_kg_h=300, feed=feed)
    expected = flow_share(20, 15, 20, 0.35, hand_valve_kv(20), 300, radiator_output_w=sinking_w)
    assert share_of(rows) == approx(expected)


def test_later_valves_keep_the_share_up_to_a_half_unless_their_node_is_known():
    wide = {"connection_diameter_mm": 25, "connection_length_m": 0.1, "feed": "top"}
    assert share_of(**wide) > 0.5 == share_of(control="trv", **wide)
    thin = {"connection_diameter_mm": 15}
    assert share_of(control="trv", **thin) == share_of(**thin) < 0.5
    assert share_of(control="trv", bypass_diameter_mm=15, **thin) < share_of(**thin)
    new = thin | {"year_built": 2015}
    assert share_of(**new) == share_of(bypass_diameter_mm=15, **new)


def test_radiators_were_sized_for_water_and_for_a_given_valve_but_not_for_a_later_valve():
    def nominal_w(**cells):
        return designed(**cells)[0].rooms.nominal_w.sum()

    assert nominal_w(control="trv") == nominal_w(viscosity_m2_s=5e-6) == nominal_w()
    assert nominal_w(valve_kv=1.0) > nominal_w()
    assert share_of(viscosity_m2_s=5e-6) != share_of()


@pytest.mark.parametrize(
    ("cells", "surveyed_share", "share", "lacks_bypasses"),
    [
        ({"flow_share": 0.3}, None, 0.3, False),
        ({"flow_share": 0.3}, 0.4, 0.4, False),
        ({}, 1.0, 1, True),
        ({"system": "one_pipe_no_bypass", "flow_share": 0.3}, None, 1, True),
        ({"system": "one_pipe_no_bypass"}, 0.4, 0.4, False),
        ({"system": "two_pipe"}, 0.4, 1, False),
    ],
)
def test_a_given_share_counts_only_where_there_can_be_a_bypass(
    cells, surveyed_share, share, lacks_bypasses
):
    risers, _ = designed(riser(**ROOMS, flow_share=surveyed_share), **cells)
    assert risers.rooms.flow_share == approx(share)
    assert risers.lacks_bypasses == lacks_bypasses


def test_a_single_radiator_without_a_bypass_stops_its_riser():
    rows = riser([1], **ROOMS, flow_share=0.3) + riser([2], **ROOMS, flow_share=1)
    assert designed(rows)[0].lacks_bypasses


@pytest.mark.parametrize(("system", "own_kg_h"), [("one_pipe", 0.4 * 200), ("two_pipe", 200 / 5)])
def test_a_convector_is_rated_at_the_flow_that_it_gets(system, own_kg_h):
    rows = riser(**ROOMS, radiator="convector", flow_kg_h=200, flow_share=0.4)
    risers, _ = designed(rows, system=system)
    assert risers.section_w == approx(130 * (own_kg_h / 360) ** 0.07)
    assert risers.rooms.nominal_w == approx(10 * risers.section_w)


@pytest.mark.parametrize("rows", [(), riser()], ids=["generated", "surveyed"])
@pytest.mark.parametrize(
    ("feed", "floors"), [("top", [5, 4, 3, 2, 1]), ("bottom", [1, 2, 3, 4, 5])]
)
def test_rooms_and_their_draught_stand_in_the_waters_order(rows, feed, floors):
    risers, _ = designed(rows, feed=feed)
    assert risers.rooms.floor[:, 0, 0].tolist() == floors
    assert (np.argsort(-risers.draught_swing[:, 1, 0, 0]) + 1).tolist() == floors
    assert risers.rooms.roof_m2[:, 0, 0].argmax() == floors.index(5)


def test_a_given_loss_does_not_swing_with_the_draught():
    assert not designed(riser(**ROOMS))[0].draught_swing.any()
