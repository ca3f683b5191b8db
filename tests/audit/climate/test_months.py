from dataclasses import replace

import numpy as np
import pytest

from audit.climate.months import monthly_sun_w_m2, monthly_t_outdoor_c
from audit.climate.site import Climate
from audit.climate.sun import TYPICAL_FACADE_W_M2, typical_facade_sun_kwh_m2

# Half a year below 8 °C, with a mean of 8 − 20 × 2/π: a cosine about 8 °C with a swing of 20 K.
HALF_YEAR = Climate("", "given", -30.0, 182.5, 8 - 40 / np.pi)
MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def test_months_without_a_table_follow_the_seasons_cosine():
    middles = np.cumsum(MONTH_DAYS) - MONTH_DAYS / 2
    expected_c = 8 - 20 * np.cos(2 * np.pi * (middles - 13) / 365)
    assert monthly_t_outdoor_c(HALF_YEAR) == pytest.approx(expected_c, abs=0.06)
    assert monthly_sun_w_m2(HALF_YEAR) == TYPICAL_FACADE_W_M2


def test_a_stations_own_months_win():
    months = tuple(map(float, range(12)))
    own = replace(HALF_YEAR, t_months_c=months, sun_months_w_m2=months[::-1])
    assert (monthly_t_outdoor_c(own), monthly_sun_w_m2(own)) == (months, months[::-1])


@pytest.mark.parametrize(
    ("days", "watt_days"),
    [
        (27, 27 * 25.4),
        # Thirty days on each side of 14 January.
        (61, 17 * 18.2 + 31 * 25.4 + 13 * 41.3),
        (365, MONTH_DAYS @ TYPICAL_FACADE_W_M2),
    ],
)
def test_a_season_takes_the_sun_of_the_days_about_midwinter(days, watt_days):
    assert typical_facade_sun_kwh_m2(days) == pytest.approx(watt_days * 24 / 1000)
