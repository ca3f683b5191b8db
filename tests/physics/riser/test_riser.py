import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from physics import network, radiator
from physics.riser import Riser, solve_riser, water_capacity_w_k, water_temperatures_c
from physics.riser.valves import RESIDUAL_NODES_K, Valves, tabulated_residual_w

# The reference riser, from floor 14 down.
SECTIONS = np.array([10, 9, 9, 10, 10, 10, 11, 11, 11, 12, 12, 13, 13, 16])
LOSS_W_K = np.array([46.85, *[41.97] * 12, 46.85])
GAINS_W = np.full(14, 234.0)
# fmt: off
COLD_ROOMS_C = [21.54, 21.29, 20.55, 22.04, 21.25, 20.47, 21.64,
                20.83, 20.03, 20.93, 20.11, 20.79, 19.95, 20.41]
MILD_ROOMS_C = [22.16, 22.30, 22.02, 22.79, 22.47, 22.17, 22.80,
                22.47, 22.15, 22.66, 22.32, 22.73, 22.38, 22.52]
# fmt: on


def reference(flow_kg_h=770.8, flow_share=0.312, pipe_w_k=0.0, two_pipe=False):
    each = np.ones(14)
    passing_w_k = water_capacity_w_k(flow_kg_h) * each / (14 if two_pipe else 1)
    return Riser(
        SECTIONS * 185.0, 0.3 * each, passing_w_k, flow_share * each, pipe_w_k * each, two_pipe
    )


def valves(t_set_c=20.0, residual_w_k=0.0, gain_swing=0.0, floors=14):
    return Valves(True, t_set_c, np.tile(RESIDUAL_NODES_K, (floors, 1)) * residual_w_k, gain_swing)


@pytest.mark.parametrize("steps", [2, 3])
@pytest.mark.parametrize(
    ("t_outdoor_c", "t_supply_c", "rooms_c", "t_return_c"),
    [(-23.0, 95.0, COLD_ROOMS_C, 69.44), (0.0, 60.5, MILD_ROOMS_C, 49.21)],
)
def test_reference_riser(t_outdoor_c, t_supply_c, rooms_c, t_return_c, steps):
    state = solve_riser(reference(), LOSS_W_K, GAINS_W, t_outdoor_c, t_supply_c, newton_steps=steps)
    assert state.t_room_c == pytest.approx(rooms_c, abs=0.05)
    assert state.t_return_c == pytest.approx(t_return_c, abs=0.05)


@st.composite
def cases(draw):
    floors = draw(st.integers(1, 25))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    two_pipe = draw(st.booleans())
    flow_kg_h = draw(st.one_of(st.just(0.0), st.floats(0.01, 20), st.floats(20, 2000)))
    riser = Riser(
        nominal_w=random.uniform(200, 4000, floors),
        exponent_n=random.uniform(0.1, 0.45, floors),
        passing_w_k=np.full(floors, water_capacity_w_k(flow_kg_h)),
        flow_share=np.full(floors, 1.0 if two_pipe else draw(st.floats(0.02, 1))),
        pipe_w_k=np.full(floors, draw(st.floats(0, 6))),
        two_pipe=two_pipe,
    )
    controls = st.builds(
        valves, st.floats(18, 23), st.floats(0, 6), st.floats(0, 1), st.just(floors)
    )
    return {
        "riser": riser,
        "loss_w_k": random.uniform(8, 80, floors),
        "gains_w": random.uniform(0, 400, floors),
        "t_outdoor_c": draw(st.floats(-45, 10)),
        "t_supply_c": draw(st.floats(30, 130)),
        "valves": draw(st.none() | controls),
        "t_airing_c": draw(st.sampled_from([24.0, np.inf])),
    }


@given(cases())
def test_heat_given_up_by_the_water_is_heat_into_the_rooms(case):
    state, riser = solve_riser(**case), case["riser"]
    flow_w_k = riser.passing_w_k.sum() if riser.two_pipe else riser.passing_w_k[0]
    from_water_w = flow_w_k * (case["t_supply_c"] - state.t_return_c)
    assert from_water_w == pytest.approx((state.output_w + state.pipe_w).sum(), abs=1e-6)

    lost_w = case["loss_w_k"] * (state.t_room_c - case["t_outdoor_c"]) - case["gains_w"]
    aired_w = state.output_w + state.pipe_w - lost_w
    assert (aired_w > -1e-6).all()
    assert aired_w[state.t_room_c < case["t_airing_c"]] == pytest.approx(0, abs=1e-6)


@given(cases())
def test_no_outlet_is_colder_than_its_room(case):
    state, riser = solve_riser(**case), case["riser"]
    heated = state.output_w + state.pipe_w > 1e-3
    # From the energy alone, as if the valve let all the water of an open one through.
    if case["valves"] is None or not case["valves"].gain_swing:
        open_w_k = np.maximum(riser.passing_w_k * riser.flow_share, 1e-12)
        t_outlet_c = state.t_in_c - state.output_w / open_w_k
        assert (t_outlet_c >= state.t_room_c - 1e-3)[heated].all()
    t_outlet_c, _, _ = water_temperatures_c(riser, state)
    assert (t_outlet_c >= state.t_room_c).all()
    assert (t_outlet_c <= state.t_in_c + 1e-6)[heated].all()


@given(cases())
def test_first_floor_matches_a_scalar_root_finder(case):
    case |= {"valves": None, "t_airing_c": np.inf}
    riser, loss_w_k, gains_w = case["riser"], case["loss_w_k"][0], case["gains_w"][0]
    riser.pipe_w_k[:] = 0

    def surplus_w(t_room_c):
        output_w = radiator.output_w(
            riser.nominal_w[0],
            riser.exponent_n[0],
            case["t_supply_c"] - t_room_c,
            riser.passing_w_k[0] * riser.flow_share[0],
        )
        return output_w + gains_w - loss_w_k * (t_room_c - case["t_outdoor_c"])

    assert solve_riser(**case).t_room_c[0] == pytest.approx(brentq(surplus_w, -60, 200), abs=0.02)


@pytest.mark.parametrize("two_pipe", [False, True])
def test_zero_flow_leaves_the_rooms_to_their_gains(two_pipe):
    state = solve_riser(reference(0, pipe_w_k=3, two_pipe=two_pipe), LOSS_W_K, GAINS_W, -23.0, 95.0)
    assert state.t_room_c == pytest.approx(-23 + GAINS_W / LOSS_W_K)
    assert np.isfinite(state.t_return_c)


def test_every_radiator_of_a_two_pipe_riser_gets_supply_water():
    riser = reference(flow_share=1.0, two_pipe=True)
    state = solve_riser(riser, LOSS_W_K, GAINS_W, -23.0, 95.0)
    assert state.t_in_c == pytest.approx(95)
    assert water_temperatures_c(riser, state)[2] == pytest.approx(state.t_return_c, abs=1e-3)


def test_without_a_bypass_each_outlet_is_the_next_inlet():
    riser = reference(flow_share=1.0)
    state = solve_riser(riser, LOSS_W_K, GAINS_W, -23.0, 95.0)
    assert water_temperatures_c(riser, state)[0][:-1] == pytest.approx(state.t_in_c[1:], abs=1e-4)


def test_valves_hold_the_set_point_and_raise_the_return():
    state = solve_riser(reference(), LOSS_W_K, GAINS_W, 0.0, 60.5, valves(20.0))
    assert state.t_room_c == pytest.approx(20)
    need_w = (LOSS_W_K * 20 - GAINS_W).sum()
    assert state.t_return_c == pytest.approx(60.5 - need_w / (770.8 * 4187 / 3600))
    assert state.t_return_c > 49.21


def test_a_shut_valve_leaves_the_residual_heat_and_the_bare_pipe():
    riser, loss_w_k = reference(1e9, pipe_w_k=3.0), np.full(14, 15.0)
    state = solve_riser(riser, loss_w_k, GAINS_W, 5.0, 55.0, valves(20.0, residual_w_k=4.0))
    assert state.t_room_c == pytest.approx((15 * 5 + 234 + (3 + 4) * 55) / (15 + 3 + 4), abs=0.01)


def test_uneven_gains_change_nothing_while_valves_are_open_or_regulating():
    for t_set_c in (40.0, 15.0):
        even, uneven = (
            solve_riser(reference(), LOSS_W_K, GAINS_W, -23.0, 95.0, valves(t_set_c, 0, swing))
            for swing in (0.0, 0.5)
        )
        assert uneven.output_w == pytest.approx(even.output_w)


def test_the_residual_table_is_linear_between_its_nodes():
    table_w = np.array([[20.0, 70, 140, 230, 330]])
    excess_k = np.array([[5.0, 20, 33, 60, 95]])
    expected_w = np.interp(excess_k[0], [0, *RESIDUAL_NODES_K], [0, *table_w[0]])
    assert tabulated_residual_w(table_w[..., None], excess_k)[0] == pytest.approx(expected_w)


def test_central_curve_meets_its_design_point_and_the_reference():
    assert network.central_curve_c(1.0, 20, 95, 70) == pytest.approx((95, 70))
    assert network.central_curve_c(20 / 43, 20, 95, 70)[0] == pytest.approx(60.5, abs=0.05)


@pytest.mark.parametrize("controls", [None, valves(residual_w_k=6.0)])
def test_gradual_airing_closes_each_rooms_balance_between_none_and_the_whole_surplus(controls):
    def solved(airing_w_k, t_airing_c=22.0):
        at = 0.4 * LOSS_W_K, GAINS_W, 0.0, 70.0, controls, t_airing_c, 6
        return solve_riser(reference(pipe_w_k=3.0), *at, airing_w_k)

    state = solved(np.full(14, 15.0))
    lost_w = 0.4 * LOSS_W_K * state.t_room_c + 15 * np.maximum(state.t_room_c - 22, 0)
    assert state.output_w + state.pipe_w + GAINS_W == pytest.approx(lost_w)
    cooling_k = state.delivered_w / water_capacity_w_k(770.8)
    assert state.t_return_c == pytest.approx(70 - cooling_k)
    shut, wide = solved(None, np.inf), solved(None)
    assert wide.t_room_c[0] == pytest.approx(22)
    assert 22 < state.t_room_c[0] < shut.t_room_c[0]
    assert shut.delivered_w < state.delivered_w < wide.delivered_w
    assert solved(np.zeros(14)).t_room_c == pytest.approx(shut.t_room_c)
    assert solved(np.full(14, 1e9)).t_room_c == pytest.approx(wide.t_room_c)
