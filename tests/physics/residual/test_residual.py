import numpy as np
import pytest

from physics import residual
from physics.radiator import rated_output_w
from physics.ranges import OutOfRangeError
from physics.residual import loop_radiator_w, loop_w, regression_w, residual_w
from physics.residual.regression import is_sound, nearest_sound_case

# Seven sections, 0.5 m, 70 K. Length: regression and loop in W, for DN15, DN20 and DN25.
REFERENCE = {
    0.1: ([221.2, 434.7, 644.1], [256, 501, 723]),
    0.2: ([115.5, 259.4, 435.2], [111, 270, 476]),
    0.3: ([79.1, 191.5, 344.1], [62, 168, 332]),
    0.6: ([42, 119, 242], [19, 66, 150]),
}
DIAMETERS_MM = np.array([15, 20, 25])


@pytest.fixture(scope="module")
def cases():
    """Cases from all over the ranges, more of them than one chunk holds."""
    random, count = np.random.default_rng(1), 10_000
    return {
        "diameter_mm": random.choice(DIAMETERS_MM, count),
        "nominal_w": 100 * 100 ** random.random(count),
        "height_m": random.uniform(0.1, 1, count),
        "length_m": 0.05 * 60 ** random.random(count),
        "excess_k": random.uniform(0, 130, count),
        "exponent_n": random.uniform(0, 0.6, count),
    }


@pytest.mark.parametrize("length_m", REFERENCE)
def test_reference_table(length_m):
    regression, loop = REFERENCE[length_m]
    case = (DIAMETERS_MM, 1295, 0.5, length_m, 70)
    assert regression_w(*case) == pytest.approx(regression, rel=0.01)
    assert loop_w(*case) == pytest.approx(loop, rel=0.15)


def test_the_bare_regression_overstates_a_long_connection():
    assert regression_w(20, 1295, 0.5, 1.0, 70) == pytest.approx(89, rel=0.01)
    assert residual_w(20, 1295, 0.5, 1.0, 70) < 89 / 2


@pytest.mark.parametrize(("diameter_mm", "length_m"), [(15, 0.6), (20, 1.0)])
def test_the_radiator_gives_under_two_percent_beyond_the_published_length(diameter_mm, length_m):
    lengths_m = np.linspace(length_m, 3, 20)
    assert (loop_radiator_w(diameter_mm, 1295, 0.5, lengths_m, 70) < 0.02 * 1295).all()


def test_a_negative_regression_means_no_heat():
    assert regression_w(25, 5000, 0.15, 0.3, 20) == 0


def test_the_regression_is_used_unchanged_in_its_range():
    case = (DIAMETERS_MM[:, None, None], 1295, 0.5, np.array([[0.1], [0.3]]), np.array([20, 80]))
    assert (residual_w(*case) == regression_w(*case)).all()


@pytest.mark.parametrize(
    ("case", "edge"),
    [
        ((1295, 0.5, 0.6, 70), (1295, 0.5, 0.3, 70)),
        ((1295, 0.5, 0.05, 110), (1295, 0.5, 0.1, 80)),
        ((9000, 0.1, 0.2, 60), (3000, 0.3, 0.2, 60)),
        ((700, 0.8, 0.2, 10), (1295, 0.5, 0.2, 20)),
    ],
)
def test_beyond_its_range_the_edge_value_is_scaled_by_the_loop(case, edge):
    expected = regression_w(20, *edge) * loop_w(20, *case) / loop_w(20, *edge)
    assert residual_w(20, *case) == pytest.approx(expected, rel=1e-4)


def test_heat_lies_between_nothing_and_the_open_radiators(cases):
    heat_w = residual_w(**cases)
    assert (heat_w > 0).all()
    open_w = rated_output_w(cases["nominal_w"], cases["exponent_n"], cases["excess_k"])
    assert (heat_w <= open_w * (1 + 1e-12)).all()
    assert residual_w(20, 1295, 0.5, 0.35, 0) == 0


@pytest.mark.parametrize(
    ("name", "span", "direction"),
    [
        ("nominal_w", residual.NOMINAL_RANGE_W, 1),
        ("height_m", residual.HEIGHT_RANGE_M, 1),
        ("length_m", residual.LENGTH_RANGE_M, -1),
        ("excess_k", residual.EXCESS_RANGE_K, 1),
    ],
)
def test_heat_moves_the_right_way_and_never_jumps(cases, name, span, direction):
    def moved_w(factor):
        return residual_w(**{**cases, name: np.clip(cases[name] * factor, *span)})

    heat_w = residual_w(**cases)
    assert (direction * (moved_w(1.05) - heat_w) > -2).all()
    assert moved_w(1.001) == pytest.approx(heat_w, rel=0.01, abs=0.1)


def test_each_case_is_solved_as_if_alone(cases):
    together = residual_w(**cases)
    for index in (0, 4095, 4096, 9999):
        assert residual_w(**{name: row[index] for name, row in cases.items()}) == together[index]


def test_no_cases_give_no_results():
    assert residual_w(20, np.empty((0, 1)), 0.5, 0.35, np.ones(5)).shape == (0, 5)


def test_counting_threshold():
    assert residual.counting_threshold_w(1295, 0.3, 5) == pytest.approx(41.9, rel=0.01)
    assert residual.counting_threshold_w(1295, 0.3, 0) == 0


def test_sufficient_length_just_meets_the_threshold():
    length_m = residual.sufficient_length_m(DIAMETERS_MM, 1295, 0.5, 70, 41.9)
    assert (residual_w(DIAMETERS_MM, 1295, 0.5, length_m, 70) <= 41.9).all()
    assert (residual_w(DIAMETERS_MM, 1295, 0.5, length_m * 0.995, 70) > 41.9).all()


def test_sufficient_height_just_meets_the_threshold():
    height_m = residual.sufficient_height_m(15, 1295, 0.35, 70, 41.9)
    assert residual_w(15, 1295, height_m, 0.35, 70) <= 41.9
    assert residual_w(15, 1295, height_m * 1.005, 0.35, 70) > 41.9


def test_remedies_where_nothing_or_anything_will_do():
    thresholds_w = np.array([0.0, 2000.0])
    lengths_m = residual.sufficient_length_m(20, 1295, 0.5, 70, thresholds_w)
    heights_m = residual.sufficient_height_m(20, 1295, 0.35, 70, thresholds_w)
    np.testing.assert_equal(lengths_m, [np.nan, 0.05])
    np.testing.assert_equal(heights_m, [np.nan, 1.0])


@pytest.mark.parametrize("model", [regression_w, loop_w, residual_w])
@pytest.mark.parametrize(
    ("case", "named"),
    [
        ((32, 1295, 0.5, 0.3, 70), "15, 20, 25 mm"),
        ((20, 50, 0.5, 0.3, 70), "100 to 10000 W"),
        ((20, 1295, 2.0, 0.3, 70), "0.1 to 1 m"),
        ((20, 1295, 0.5, 0.0, 70), "0.05 to 3 m"),
        ((20, 1295, 0.5, 0.3, np.nan), "0 to 130 K"),
        ((20, 1295, 0.5, 0.3, 70, 1.3), "0 to 0.6"),
    ],
)
def test_input_out_of_range_is_refused_with_the_range(model, case, named):
    with pytest.raises(OutOfRangeError, match=named):
        model(*case)


@pytest.mark.parametrize(
    ("case", "edge"),
    [
        ((100, 0.1, 0.05, 130), (600, 0.3, 0.1, 80)),
        ((9000, 1.0, 3.0, 50), (3000, 0.9, 0.3, 50)),
        # At 35 K the spans are half as wide about 1,295 W and 0.5 m, the first on a log scale.
        ((100, 0.1, 0.2, 35), ((600 * 1295) ** 0.5, 0.4, 0.2, 35)),
        ((9000, 1.0, 0.2, 35), ((3000 * 1295) ** 0.5, 0.7, 0.2, 35)),
    ],
)
def test_the_sound_region_is_that_of_the_methods_page(case, edge):
    assert nearest_sound_case(*case) == pytest.approx(edge)
    assert not is_sound(*case)
    assert is_sound(*nearest_sound_case(*case))
