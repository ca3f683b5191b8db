import numpy as np
import pytest

from physics import hot_water


@pytest.mark.parametrize(
    ("litres", "loss_share", "kwh_m2"), [(70, 0.0, 71.2), (70, 0.3, 92.6), (45, 0.0, 45.8)]
)
def test_a_residents_year_by_the_norms_formula(litres, loss_share, kwh_m2):
    kwh = hot_water.tap_kwh(litres / 1000 * 350, 55, loss_share)
    assert kwh / 22 == pytest.approx(kwh_m2, abs=0.05)


def test_summer_draws_less_and_warmer_water_and_the_circulation_loses_all_year():
    heating_days = np.array([0.0, 200, 360])
    kelvin_days = np.array([350 * 0.9 * 45, 200 * 55 + 150 * 0.9 * 45, 360 * 55])
    assert hot_water.year_kwh(2, 0, heating_days) == pytest.approx(2.326 * kelvin_days, rel=1e-4)
    assert hot_water.year_kwh(0, 1000, heating_days) == pytest.approx([8400, 8400, 8640])


def test_a_summer_day_draws_nine_tenths_of_a_winter_days_water():
    assert hot_water.drawn_days(200, 150) == pytest.approx(335)
