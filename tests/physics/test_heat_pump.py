import numpy as np
import pytest

from physics.constants import AIR_HEAT_CAPACITY_WH_M3_K
from physics.heat_pump import exhaust_heat_pump_w


def pumped(t_return_c=30.0, t_supply_c=40.0, load_w=1e6, t_exhaust_c=21.0):
    return exhaust_heat_pump_w(
        *map(np.array, (5000.0, t_exhaust_c, t_return_c, t_supply_c, load_w))
    )


def test_its_heat_is_what_the_exhaust_gives_up_and_the_compressor_adds():
    heat_w, electricity_w = pumped()
    assert heat_w - electricity_w == pytest.approx(AIR_HEAT_CAPACITY_WH_M3_K * 5000 * (21 - 5))


def test_it_stays_below_carnot_and_does_worse_with_hotter_water():
    t_supply_c = np.arange(25.0, 56, 5)
    cop = np.divide(*pumped(20.0, t_supply_c))
    assert (np.diff(cop) < 0).all()
    assert (cop > 1).all() and (cop < (t_supply_c + 273.15) / (t_supply_c - 5)).all()


def test_it_gives_no_more_than_the_load_takes_or_its_hottest_water_allows():
    assert pumped(load_w=10e3)[0] == pytest.approx(10e3)
    assert pumped(50.0, 70.0, 40e3)[0] == pytest.approx(40e3 * (55 - 50) / (70 - 50))


@pytest.mark.parametrize(
    "changes", [{"t_return_c": 60.0, "t_supply_c": 80.0}, {"load_w": 0.0}, {"t_exhaust_c": 4.0}]
)
def test_it_stands_still_when_it_has_nothing_to_give(changes):
    assert pumped(**changes) == (0, 0)


@pytest.mark.parametrize(
    ("t_supply_c", "cop"),
    [(40.0, 317.15 / 43 / 2), (70.0, 332.15 / 58 / 2), (21.0, 6.0)],
    ids=["warm", "its hottest water", "its best"],
)
def test_the_cop_is_half_of_carnots_with_four_kelvin_across_each_exchanger(t_supply_c, cop):
    assert np.divide(*pumped(15.0, t_supply_c)) == pytest.approx(cop)
