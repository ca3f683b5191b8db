import fluids
import numpy as np
import pytest
from scipy.optimize import brentq

from physics.hydraulics import (
    flow_share,
    hand_valve_kv,
    side_tee_loss,
    thermostatic_valve_kv,
    through_tee_loss,
)
from physics.ranges import OutOfRangeError

BORES_M = {15: 0.0157, 20: 0.0212, 25: 0.0271, 32: 0.0359}


def crane_side(riser_m, branch_m, share):
    flows = (riser_m, branch_m, 1 - share, share)
    return fluids.K_branch_diverging_Crane(*flows) + fluids.K_branch_converging_Crane(*flows)


def crane_through(riser_m, branch_m, share):
    flows = (riser_m, branch_m, 1 - share, share)
    return fluids.K_run_diverging_Crane(*flows) + fluids.K_run_converging_Crane(*flows)


def share_in_pascals(riser, bypass, connection, length_m, kv, flow_kg_h, output_w):
    """The same node in dimensional form, from the fittings of `fluids` and a root finder."""
    riser_m, bypass_m, connection_m = BORES_M[riser], BORES_M[bypass], BORES_M[connection]

    def speed(share, bore_m):
        return share * flow_kg_h / 3600 / 972 / (np.pi * bore_m**2 / 4)

    def pipe_pa(share, bore_m, run_m, local):
        v = speed(share, bore_m)
        friction = fluids.Churchill_1977(v * bore_m / 0.366e-6, 0.2e-3 / bore_m)
        return (friction * run_m / bore_m + local) * 972 * v**2 / 2

    def imbalance_pa(share):
        head_pa = 972 * speed(1, riser_m) ** 2 / 2
        valve_pa = 1e5 * 0.972 * (share * flow_kg_h / 972 / kv) ** 2
        cooling_k = output_w / (4187 * share * flow_kg_h / 3600)
        gravity_pa = 9.81 * 0.25 * 972 * 6.4e-4 * cooling_k
        step = 1 - (bypass_m / riser_m) ** 2
        side = pipe_pa(share, connection_m, 2 * length_m, 2) + valve_pa - gravity_pa
        through = pipe_pa(1 - share, bypass_m, 0.5, step / 2 + step**2)
        tees = crane_side(riser_m, connection_m, share) - crane_through(
            riser_m, connection_m, share
        )
        return side - through + tees * head_pa

    return brentq(imbalance_pa, 1e-5, 1 - 1e-5)


@pytest.mark.parametrize("riser", BORES_M)
@pytest.mark.parametrize("branch", [15, 20])
@pytest.mark.parametrize("share", [0.05, 0.3, 0.7])
def test_tees_agree_with_fluids(riser, branch, share):
    bores = BORES_M[riser], BORES_M[branch]
    arguments = np.array(share), np.array((bores[1] / bores[0]) ** 2)
    assert side_tee_loss(*arguments) == pytest.approx(crane_side(*bores, share))
    assert through_tee_loss(*arguments) == pytest.approx(crane_through(*bores, share))


@pytest.mark.parametrize(
    "node",
    [
        (25, 20, 20, 0.35, 12.7, 770, 0),
        (25, 20, 20, 0.35, 12.7, 770, 1571),
        (20, 15, 20, 0.35, 2.1, 300, 0),
        (20, 20, 15, 1.0, np.inf, 40, 0),
        (32, 25, 15, 0.2, 0.05, 2000, 0),
    ],
)
def test_share_agrees_with_an_independent_solution(node):
    share = flow_share(*node[:-1], radiator_output_w=node[-1])
    assert share == pytest.approx(share_in_pascals(*node), rel=1e-3)


def test_reference_node_is_within_a_fifth_of_the_published_share():
    # The published 0.312 comes without its loss coefficients, and ours are not fitted to it.
    assert flow_share(25, 20, 20, 0.35, hand_valve_kv(20), 770) == pytest.approx(0.312, rel=0.2)


def test_hand_valve_has_the_customary_loss_coefficient():
    for diameter_mm, loss in [(15, 4), (20, 2)]:
        expected = fluids.K_to_Kv(loss, BORES_M[diameter_mm])
        assert hand_valve_kv(diameter_mm) == pytest.approx(expected, rel=0.01)


def test_share_grows_as_the_valve_opens():
    thermostatic = [thermostatic_valve_kv(20), thermostatic_valve_kv(20, wide_open=True)]
    shares = flow_share(25, 20, 20, 0.35, np.array([0, *thermostatic, 12.7, np.inf]), 770)
    assert shares[0] == 0
    assert (np.diff(shares) > 0).all()


def test_a_narrower_bypass_or_a_shorter_connection_feeds_the_radiator_better():
    assert (np.diff(flow_share(25, np.array([25, 20, 15]), 20, 0.35, 12.7, 770)) > 0).all()
    assert (np.diff(flow_share(25, 20, 20, np.array([2, 1, 0.2]), 12.7, 770)) > 0).all()


def test_zero_flow_divides_by_poiseuilles_law():
    radiator, bypass = 0.0212**4 / 0.7, 0.0157**4 / 0.5
    expected = radiator / (radiator + bypass)
    assert flow_share(20, 15, 20, 0.35, 12.7, 0.0) == pytest.approx(expected, rel=1e-3)


def test_gravity_takes_all_of_a_trickle_through_the_radiator():
    assert flow_share(20, 15, 20, 0.35, 12.7, 0.0, radiator_output_w=500) == pytest.approx(1, 0.01)


def test_each_node_is_solved_as_if_alone():
    flows = np.array([0.0, 50, 770, 3000])
    together = flow_share(25, 20, 20, 0.35, 2.1, flows)
    alone = [float(flow_share(25, 20, 20, 0.35, 2.1, flow)) for flow in flows]
    assert together == pytest.approx(alone, rel=1e-12)


@pytest.mark.parametrize(("kv", "flow_kg_h"), [(-1, 770), (np.nan, 770), (2, -1), (2, np.inf)])
def test_impossible_input_is_refused(kv, flow_kg_h):
    with pytest.raises(OutOfRangeError):
        flow_share(25, 20, 20, 0.35, kv, flow_kg_h)


def test_the_valves_are_those_of_the_methods_page():
    sizes_mm = np.array([15, 20, 25, 32])
    assert hand_valve_kv(sizes_mm) == pytest.approx([4.9, 12.7, 20.8, 36.4], abs=0.05)
    assert thermostatic_valve_kv(sizes_mm).tolist() == [1.6, 2.1, 2.3, 2.3]
    assert thermostatic_valve_kv(sizes_mm, wide_open=True).tolist() == [2.3, 3.8, 4.6, 4.6]


@pytest.mark.parametrize("area_ratio", [0.34, 0.36, 0.39, 0.41, 0.44, 0.45, 0.66, 0.67])
@pytest.mark.parametrize("share", [0.38, 0.45, 0.55])
def test_tees_agree_with_fluids_on_each_side_of_cranes_limits(area_ratio, share):
    arguments, bores = (np.array(share), np.array(area_ratio)), (1.0, area_ratio**0.5)
    assert through_tee_loss(*arguments) == pytest.approx(crane_through(*bores, share))
    assert side_tee_loss(*arguments) == pytest.approx(crane_side(*bores, share), abs=0.003)
