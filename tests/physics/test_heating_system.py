"""The steps of the coupled solution, each against the same step worked out in plain numbers.

Two marches leave an error of up to 1 %, so the reference solution cannot see a small fault in them.
"""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from audit.estimate.cohort import build_cohort
from audit.sources import Request, Sources
from physics.heating_system import HeatingSystem
from physics.year import room_gains_w, room_loss_w_k, simulate
from tests.support import blocks

VARIANTS = {"wall_u": 1.1}, {"system": "two_pipe", "wall_u": 0.3}, {"t_indoor_c": 24}
PREHEATED = {"ventilation": "recuperator", "frost_protection": "preheat", "internal_gains_w_m2": 18}
# The design cold, the middle of the season and its mildest bin, of each building.
POINTS = list(product((0, 4, 7), range(len(VARIANTS) + 1)))


@pytest.fixture(scope="module")
def model():
    sources = Sources(Request(blocks(*VARIANTS, PREHEATED)))
    buildings = [case.building for case in sources]
    return build_cohort(buildings, [()] * len(buildings), sources.settings).blocks


@pytest.fixture(scope="module")
def system(model):
    return HeatingSystem(model, room_loss_w_k(model), room_gains_w(model))


class Building:
    """One building in one weather. Its rooms are floors × risers."""

    def __init__(self, model, weather, building):
        self.weather, self.building = weather, building
        self.count = model.riser_count[:, building]
        self.area_m2 = model.rooms.area_m2[..., building]
        self.t_outdoor_c = model.weather.t_outdoor_c[weather, building]
        self.t_wanted_c, self.t_airing_c = model.t_wanted_c[building], model.t_airing_c[building]
        self.lift_k = self.t_wanted_c - self.t_outdoor_c
        self.loss_w_k = self.total(self.rooms(room_loss_w_k(model)))
        self.gains_w = self.total(self.rooms(room_gains_w(model)))
        self.airing_w_m2k = 0.34 * 0.3 * self.lift_k
        self.airing_w_k = self.airing_w_m2k * self.total(self.area_m2)
        self.water_w_k = model.flow_kg_h[:, building] @ self.count * 4187 / 3600
        self.mains_w_k = model.mains_w_k[building]
        self.t_basement_c = model.t_basement_c[building]
        self.swing_w = 0.3 * self.gains_w + 0.04 * self.loss_w_k * self.lift_k

    def rooms(self, values):
        return values[:, self.weather, :, self.building]

    def total(self, per_room):
        return (per_room * self.count).sum()

    def fields_of(self, response):
        shape = response.t_supply_c.shape
        return {
            name: np.broadcast_to(values, shape)[self.weather, self.building]
            for name, values in vars(response).items()
        }


@pytest.mark.parametrize(("weather", "building"), POINTS)
def test_the_first_guess_is_one_room_with_one_radiator(model, system, weather, building):
    block = Building(model, weather, building)
    rated_w = block.total((model.rooms.nominal_w + 70 * model.rooms.pipe_w_k)[..., building])
    load_w = max(block.loss_w_k * block.lift_k - block.gains_w, 0.05 * rated_w)
    radiator_w_k = load_w / (70 * (load_w / rated_w) ** (1 / 1.3))
    spread_k = block.swing_w / (block.loss_w_k + 1.3 * radiator_w_k)
    # The tenth percentile of the rooms is 1 K below the set point.
    t_room_c = block.t_wanted_c - 1 + 1.28155 * spread_k
    heat_w = block.loss_w_k * (t_room_c - block.t_outdoor_c) - block.gains_w
    heat_w += block.airing_w_k * max(t_room_c - block.t_airing_c, 0)
    # In series from the supply: half of the water's drop, the radiator, and the envelope.
    resistances_k_w = [1 / (2 * block.water_w_k), 1 / radiator_w_k, 1 / block.loss_w_k]
    t_supply_c = t_room_c + heat_w * sum(resistances_k_w[:2])
    mains_w = block.mains_w_k * (t_supply_c - block.t_basement_c)
    expected = {
        "t_supply_c": t_supply_c,
        "drop_k": (heat_w + mains_w) / block.water_w_k,
        "drop_slope": (1 / sum(resistances_k_w) + block.mains_w_k) / block.water_w_k,
        "t_low_c": block.t_wanted_c - 1,
        "t_coldest_c": t_room_c - spread_k,
        "room_slope": resistances_k_w[2] / sum(resistances_k_w),
        "over_airing_k": t_room_c - block.t_airing_c,
        "airing_share": block.airing_w_k / (block.loss_w_k + radiator_w_k),
    }
    assert block.fields_of(system._first_guess()) == approx(expected, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize(("weather", "building"), POINTS)
def test_the_response_after_a_march_sums_up_the_rooms(model, system, weather, building):
    t_supply_c = system.node.supply_c(system._first_guess())
    state = system._march(t_supply_c, None, None, None)
    t_rooms_c, exchange, response = system._after_exchange(t_supply_c, state, None)
    block = Building(model, weather, building)
    t_marched_c, t_rooms_c = block.rooms(state.t_room_c), block.rooms(t_rooms_c)

    aired_share = np.interp(t_marched_c - block.t_airing_c, [-0.5, 0.5], [0, 1])
    stiffness_w_k = block.rooms(room_loss_w_k(model) + state.slope_w_k)
    stiffness_w_k = stiffness_w_k + aired_share * block.airing_w_m2k * block.area_m2
    gained_w = block.rooms(exchange.through_slabs_w + exchange.through_partitions_w)
    assert stiffness_w_k * (t_rooms_c - t_marched_c) == approx(gained_w, abs=1e-6)

    radiators_w_k = block.total(block.rooms(state.slope_w_k))
    rooms_w_k = block.total(stiffness_w_k) - radiators_w_k
    water_k_w = 0 if model.two_pipe[building] else 1 / (2 * block.water_w_k)
    heat_slope_w_k = 1 / (water_k_w + 1 / radiators_w_k + 1 / rooms_w_k)
    unaired_w_k = block.loss_w_k + radiators_w_k
    weights = block.area_m2 * block.count
    t_mean_c = np.average(t_rooms_c, weights=weights)
    variance = np.average((t_rooms_c - t_mean_c) ** 2, weights=weights)
    heat_w = block.total(block.rooms(state.output_w + state.pipe_w))
    t_mains_c = t_supply_c[weather, building] - heat_w / block.water_w_k / 2
    expected = {
        "t_supply_c": t_supply_c[weather, building],
        "drop_k": (heat_w + block.mains_w_k * (t_mains_c - block.t_basement_c)) / block.water_w_k,
        "drop_slope": (heat_slope_w_k + block.mains_w_k) / block.water_w_k,
        "t_low_c": t_mean_c - 1.28155 * np.hypot(variance**0.5, block.swing_w / unaired_w_k),
        "t_coldest_c": t_rooms_c.min(),
        "room_slope": radiators_w_k / unaired_w_k * (1 - heat_slope_w_k * water_k_w),
        "over_airing_k": t_mean_c - block.t_airing_c,
        "airing_share": block.airing_w_k / unaired_w_k,
    }
    assert block.fields_of(response) == approx(expected, rel=1e-5)


def test_three_bins_are_the_hour_weighted_means_of_the_seven(model):
    merged, hours = model.in_three_bins(), model.weather.hours
    for position, bins in enumerate(([1, 2, 3], [4, 5], [6, 7])):
        assert merged.weather.hours[position] == approx(hours[bins].sum(axis=0))
        for whole, part in (
            (model.weather.t_outdoor_c, merged.weather.t_outdoor_c),
            (model.weather.sun_share_per_h, merged.weather.sun_share_per_h),
            (model.recovery, merged.recovery),
            (model.preheat, merged.preheat),
            (model.draught_swing[0, :, 0], merged.draught_swing[0, :, 0]),
        ):
            assert part[position] == approx(np.average(whole[bins], 0, hours[bins]))


def test_a_years_summaries_are_those_of_its_rooms(model):
    year, block = simulate(model), Building(model, 3, 1)
    t_rooms_c = year.state.t_room_c[..., 1]
    assert (year.t_room_min_c[1], year.t_room_max_c[1]) == (t_rooms_c.min(), t_rooms_c.max())
    mean_c = np.average(t_rooms_c[:, 3], weights=block.area_m2 * block.count)
    assert year.t_room_mean_c[3, 1] == approx(mean_c)
    excess_k = (year.state.t_in_c - year.state.t_room_c)[2, 3, 0, 0]
    table_w = [0, *model.residual_w[2, :, 0, 0]]
    assert year.residual_w[2, 3, 0, 0] == approx(np.interp(excess_k, range(0, 101, 20), table_w))
    assert not year.residual_w[..., 1].any()
