"""A building's linear response to its supply, against plain arithmetic."""

import numpy as np
import pytest

from physics.heat_node import Response, mixed_water_c


def response(over_airing_k=-5.0, room_slope=0.25):
    return Response(
        t_supply_c=60.0,
        drop_k=12.0,
        drop_slope=0.2,
        t_low_c=19.0,
        t_coldest_c=18.0,
        room_slope=room_slope,
        over_airing_k=over_airing_k,
        airing_share=1.5,
    )


def test_the_drop_is_linear_in_the_supply():
    assert response().drop_at(70.0) == pytest.approx(14)


def test_the_mixed_water_satisfies_the_elevators_balance():
    t_mixed_c = mixed_water_c(100.0, 2.2, response())
    t_return_c = t_mixed_c - (12 + 0.2 * (t_mixed_c - 60))
    assert t_mixed_c == pytest.approx((100 + 2.2 * t_return_c) / 3.2)


@pytest.mark.parametrize("over_airing_k", [-5, -1, -0.5, 0, 0.6, 3])
@pytest.mark.parametrize("warmer_k", [-1, 0.3, 2])
def test_warming_takes_more_supply_for_the_rooms_that_are_aired(over_airing_k, warmer_k):
    rooms_k = over_airing_k + np.linspace(-0.7, 0.7, 20_001)
    aired_k = np.maximum(rooms_k + warmer_k, 0).mean() - np.maximum(rooms_k, 0).mean()
    expected_c = 60 + (warmer_k + 1.5 * aired_k) / 0.25
    assert response(over_airing_k).supply_warming_by(warmer_k) == pytest.approx(expected_c, 1e-5)


def test_dead_risers_ask_for_a_finite_supply():
    assert response(room_slope=0.0).supply_warming_by(1.0) == pytest.approx(60 + 1 / 0.02)
