"""The schedule and the elevator, against values worked out from the textbook equations.

The building of these cases is one room and one radiator at its arithmetic mean, designed for
20 and −26 °C with 95/70 °C, with no gains and no airing.
"""

import numpy as np
import pytest
from scipy.optimize import brentq

from physics import network
from physics.heat_node import Response, mixed_water_c

DESIGN = 95.0, 70.0


def schedule_c(t_outdoor_c, t_network_design_c=150.0):
    share = network.load_share(t_outdoor_c, 20.0, -26.0)
    return network.schedule_c(share, 20.0, t_network_design_c, *DESIGN)


def load_share(t_supply_c, t_outdoor_c, radiator_share):
    def surplus(share):
        excess_k = t_supply_c - 12.5 * share - (t_outdoor_c + 46 * share)
        return radiator_share * (max(excess_k, 0) / 62.5) ** 1.3 - share

    return brentq(surplus, 0, 3)


def behind_elevator(t_network_c, t_outdoor_c, mixing_ratio, radiator_share=1.0):
    """The mixed water, the return, the room and the share of the design heat."""
    t_supply_c = 60.0
    for _ in range(8):
        share, hotter = (load_share(t_supply_c + k, t_outdoor_c, radiator_share) for k in (0, 0.01))
        response = Response(t_supply_c, 25 * share, 2500 * (hotter - share), *[np.nan] * 5)
        t_supply_c = mixed_water_c(t_network_c, mixing_ratio, response)
    return t_supply_c, t_supply_c - 25 * share, t_outdoor_c + 46 * share, share


def test_the_schedule_at_minus_ten():
    assert schedule_c(-10.0) == pytest.approx((109.01, 73.14, 56.83), abs=0.005)


@pytest.mark.parametrize(
    ("t_network_design_c", "mixing_ratio", "t_kink_c", "t_mixed_c", "t_room_c"),
    [
        (150, 2.2, 4.43, 51.39, 22.63),
        (130, 1.4, 1.55, 55.96, 24.52),
        (115, 0.8, -1.50, 60.65, 26.30),
    ],
)
def test_the_kink_overheats_a_block_in_mild_weather(
    t_network_design_c, mixing_ratio, t_kink_c, t_mixed_c, t_room_c
):
    t_outdoor_c = 20 - 46 * network.load_share_at(70.0, 20.0, t_network_design_c, *DESIGN)
    assert t_outdoor_c == pytest.approx(t_kink_c, abs=0.005)
    assert schedule_c(t_outdoor_c, t_network_design_c)[1] == pytest.approx(t_mixed_c, abs=0.005)
    assert behind_elevator(70.0, 8.0, mixing_ratio)[2] == pytest.approx(t_room_c, abs=0.005)


def test_a_cut_off_leaves_a_block_short_in_the_design_cold():
    share = network.load_share_at(130.0, 20.0, 150.0, *DESIGN)
    assert 20 - 46 * share == pytest.approx(-18.11, abs=0.005)
    assert behind_elevator(130.0, -26.0, 2.2)[3] == pytest.approx(0.88, abs=0.005)


def test_throttled_radiators_warm_the_mixed_water_and_the_return():
    t_network_c = schedule_c(-5.0)[0]
    open_, throttled = (behind_elevator(t_network_c, -5.0, 2.2, share) for share in (1, 0.7))
    assert open_[:2] == pytest.approx((65.89, 52.31), abs=0.005)
    assert throttled[:2] == pytest.approx((69.52, 57.58), abs=0.005)


def test_a_saving_behind_an_elevator_comes_back_in_the_return():
    """17 % at −5 °C raises it by 7.4 K, against 2.3 K with the mixed water held."""
    t_network_c, t_mixed_c, t_return_c = schedule_c(-5.0)
    drop_k = 0.83 * (t_mixed_c - t_return_c)
    response = Response(t_mixed_c, drop_k, 0.0, *[np.nan] * 5)
    assert mixed_water_c(t_network_c, 2.2, response) - drop_k - t_return_c == pytest.approx(
        7.4, abs=0.05
    )
    assert t_mixed_c - drop_k - t_return_c == pytest.approx(2.3, abs=0.05)
