import fluids
import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq
from scp.water import Water

from physics.residual.loop import density_slope_kg_m3k, fluidity_s_m2, solve_loop

SIZES_M = {15: (0.0157, 0.0213), 20: (0.0212, 0.0268), 25: (0.0271, 0.0335)}
WATER = Water()


def loop_by_root_finding(diameter_mm, nominal_w, height_m, length_m, excess_k, n, fits=False):
    """The same equations by a matrix exponential and nested root finders.

    The water is the library's, or with `fits` the product's, which has a test of its own.
    """
    bore, outer = SIZES_M[diameter_mm]

    def density_gap(hot_k, cold_k):
        if fits:
            return (hot_k - cold_k) * density_slope_kg_m3k((hot_k + cold_k) / 2)
        return WATER.density(20 + cold_k) - WATER.density(20 + hot_k)

    def state(speed):
        capacity = 4187 * 980 * speed * np.pi * bore**2 / 8
        between = 4187 * 980 * speed / 4 * bore / capacity
        room = 13 * np.pi * outer / 2 / capacity
        slopes = np.array([[-between - 0.6105 * room, between], [-between, between + 1.375 * room]])
        to_mouth = expm(-length_m * slopes)

        def far_end(inlet):
            load = n * nominal_w / 70 ** (1 + n) * inlet**n / capacity
            return inlet, inlet * (1 + load) ** (-1 / n)

        far = far_end(brentq(lambda inlet: to_mouth[0] @ far_end(inlet) - excess_k, 0, excess_k))
        mouth = to_mouth @ far
        streams_gap = (density_gap(*far) + density_gap(*mouth)) / 2
        head = 9.81 / 2 * (height_m * density_gap(*far) + bore * streams_gap)
        mean_c = 20 + np.mean([*far, *mouth])
        fluidity = WATER.density(mean_c) / WATER.viscosity(mean_c)
        reynolds = speed * bore * (fluidity_s_m2(mean_c - 20) if fits else fluidity)
        friction = max(64 / reynolds, fluids.Alshul_1952(reynolds, 0.2e-3 / bore))
        loss = (friction * 2 * length_m / bore + 5) * 980 * speed**2 / 2
        return head - loss, capacity * (mouth[0] - mouth[1]), capacity * (far[0] - far[1])

    return state(brentq(lambda speed: state(speed)[0], 5e-4, 0.5))[1:]


@pytest.mark.parametrize(
    "case",
    [
        (15, 1295, 0.5, 0.1, 70, 0.3),
        (15, 1295, 0.5, 0.6, 70, 0.3),
        (20, 1295, 0.5, 0.35, 40, 0.3),
        (20, 1295, 0.5, 1.0, 70, 0.3),
        (20, 100, 1.0, 0.05, 15, 0.1),
        (25, 10_000, 0.1, 0.35, 79, 0.45),
        (25, 1295, 0.5, 2.0, 70, 0.3),
    ],
)
def test_loop_agrees_with_an_independent_solution(case):
    heat_w = solve_loop(*np.array(case, dtype=float))
    # The fits for water account for the tolerance.
    assert tuple(heat_w) == pytest.approx(loop_by_root_finding(*case), rel=0.03, abs=0.5)
    assert tuple(heat_w) == pytest.approx(loop_by_root_finding(*case, True), rel=5e-4, abs=0.02)


def test_the_fixed_steps_converge_over_the_whole_range():
    random, count = np.random.default_rng(2), 5000
    case = (
        random.choice([15, 20, 25], count),
        100 * 100 ** random.random(count),
        random.uniform(0.1, 1, count),
        0.05 * 60 ** random.random(count),
        random.uniform(0, 130, count),
        random.uniform(0.01, 0.6, count),
    )
    converged_w = solve_loop(*case, steps=40).total_w
    assert solve_loop(*case).total_w == pytest.approx(converged_w, rel=0.01, abs=0.2)


@pytest.mark.parametrize("t_c", [20, 30, 45, 60, 80, 99])
def test_fits_for_water_follow_the_library(t_c):
    slope = WATER.density(t_c - 0.5) - WATER.density(t_c + 0.5)
    fluidity = WATER.density(t_c) / WATER.viscosity(t_c)
    assert density_slope_kg_m3k(t_c - 20) == pytest.approx(slope, rel=0.04)
    assert fluidity_s_m2(t_c - 20) == pytest.approx(fluidity, rel=0.02)
