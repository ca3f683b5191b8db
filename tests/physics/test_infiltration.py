import numpy as np
import pytest

from physics import infiltration
from physics.constants import AIR_DENSITY_KG_M3


def test_stack_pressure_is_a_share_of_the_weight_of_two_air_columns():
    cold, warm = (101_325 / (287.05 * (273.15 + t_c)) for t_c in (-23, 20))
    expected_pa = 0.55 * 40 * 9.81 * (cold - warm)
    assert infiltration.pressure_pa(40.0, 20.0, -23.0, 0.0) == pytest.approx(expected_pa, rel=0.002)


def test_wind_pressure_grows_as_its_square():
    slow_pa, fast_pa = infiltration.pressure_pa(0.0, 20.0, -10.0, np.array([2.0, 6.0]))
    assert fast_pa == pytest.approx(9 * slow_pa)
    assert slow_pa > 0


def test_leakage_is_as_rated_at_ten_pascals_and_four_times_that_at_eighty():
    flow_m3_h = infiltration.infiltration_m3_h(2.0, 6.0, np.array([10.0, 80.0]))
    assert flow_m3_h * 1.218 == pytest.approx([12, 48], rel=0.001)


def test_the_air_term_is_the_larger_of_exhaust_and_infiltration():
    assert infiltration.air_loss_w_k(70.0, np.array([0.0, 69, 100])) / 0.34 == pytest.approx(
        [70, 70, 100]
    )


@pytest.mark.parametrize(
    ("t_outdoor_c", "expected_m3_h"),
    [(5, [49.6, 34.7, 14.5]), (-5, [70.6, 49.4, 20.8]), (-26, [109.8, 77.2, 32.6])],
)
def test_a_flats_natural_exhaust_on_floors_one_five_and_nine(t_outdoor_c, expected_m3_h):
    """The worked values take air of 1.2 kg/m³, and we take 1.22."""
    height_m = (9 - np.array([1, 5, 9])) * 2.8 + 4
    flow_m3_h = infiltration.natural_exhaust_m3_h(height_m, 20, t_outdoor_c, 0, 7.5, 6, 8 / 110**2)
    assert flow_m3_h == pytest.approx(expected_m3_h, rel=0.016)


def test_windows_and_duct_together_take_the_whole_pressure():
    """From tight windows to a narrow duct."""
    leakage, duct = np.array([0.5, 6, 60, 600]), 8 / 110**2
    flow_m3_h = infiltration.natural_exhaust_m3_h(30.0, 20, -20, 0, 7.5, leakage, duct)
    windows_pa = 10 * (AIR_DENSITY_KG_M3 * flow_m3_h / (leakage * 7.5)) ** 1.5
    stack_pa = 30 * (3463 / 253.15 - 3463 / 293.15)
    assert windows_pa + duct * flow_m3_h**2 == pytest.approx(stack_pa, rel=1e-6)
