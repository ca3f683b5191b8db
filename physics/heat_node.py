"""The heat node: how the water of a network or a boiler becomes the supply of the risers.

An elevator (jet pump) mixes in a fixed share of the return, so its supply depends on the heat that
the building takes. A substation sets the supply by a curve. Arrays run over outdoor temperatures
and buildings.
"""

from dataclasses import dataclass

import numpy as np

from physics import network
from physics.arrays import Array, Values
from physics.blocks import Blocks

# A room gains at least this much for a kelvin of supply, so that dead risers divide by no zero.
_LEAST_ROOM_SLOPE = 0.02
# A controller keeps the water this much above the rooms, where it has no other lower limit.
_LEAST_EXCESS_K = 2.0
_LEAST_DROP_K = 1e-3
# How far the modelled rooms of one building usually lie from their mean.
_ROOMS_APART_K = 0.7


@dataclass(frozen=True)
class Response:
    """A linear model of how a building responds to its supply temperature."""

    t_supply_c: Array
    # The drop from supply to return, and its change for a kelvin of supply.
    drop_k: Array
    drop_slope: Array
    # The low percentile of the rooms, the coldest of them, and their change for a kelvin of supply
    # while the windows are shut.
    t_low_c: Array
    t_coldest_c: Array
    room_slope: Array
    # The mean room over the temperature at which airing begins. Above it, each kelvin takes
    # `airing_share` more supply.
    over_airing_k: Array
    airing_share: Array

    def drop_at(self, t_supply_c: Array) -> Array:
        """Return the water's temperature drop through the building at another supply."""
        return self.drop_k + self.drop_slope * (t_supply_c - self.t_supply_c)

    def supply_warming_by(self, warmer_k: Array) -> Array:
        """Return the supply temperature at which the rooms would be this much warmer."""
        aired_k = _aired_k(self.over_airing_k + warmer_k) - _aired_k(self.over_airing_k)
        unaired_k = warmer_k + self.airing_share * aired_k
        return self.t_supply_c + unaired_k / np.maximum(self.room_slope, _LEAST_ROOM_SLOPE)


def _aired_k(over_airing_k: Array) -> Array:
    """Return the mean excess over the airing temperature, for evenly spread rooms."""
    begun_k = np.clip(over_airing_k + _ROOMS_APART_K, 0, 2 * _ROOMS_APART_K)
    return begun_k**2 / (4 * _ROOMS_APART_K) + np.maximum(over_airing_k - _ROOMS_APART_K, 0)


def mixed_water_c(t_network_c: Values, mixing_ratio: Values, response: Response) -> Array:
    """Solve t3 = (t1 + u·t2)/(1 + u), which is t3 = t1 − u·(t3 − t2), for the mixed water t3."""
    missing_k = t_network_c - mixing_ratio * response.drop_k - response.t_supply_c
    return response.t_supply_c + missing_k / (1 + mixing_ratio * response.drop_slope)


class HeatNode:
    """The heat nodes of a batch of buildings. `supply_c` gives what each sends to its risers."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        t_indoor_c = blocks.t_indoor_c
        t_planned_c, t_mixed_c, t_return_c = network.schedule_c(
            network.load_share(blocks.weather.t_outdoor_c, t_indoor_c, blocks.t_design_c),
            t_indoor_c,
            blocks.t_network_design_c,
            blocks.t_supply_design_c,
            blocks.t_return_design_c,
        )
        t_held_c = np.maximum(t_planned_c, blocks.t_network_kink_c)
        t_cut_c = np.minimum(t_held_c, blocks.t_network_cutoff_c)
        self.t_network_c = t_indoor_c + (t_cut_c - t_indoor_c) * blocks.supply_factor
        # The schedule's return is constant in weather milder than the kink's, and it falls in
        # proportion where the supply is cut off.
        cut_share = (t_cut_c - t_indoor_c) / np.maximum(t_held_c - t_indoor_c, _LEAST_DROP_K)
        t_return_c = np.maximum(t_return_c, blocks.t_return_kink_c)
        self.t_scheduled_return_c = t_indoor_c + (t_return_c - t_indoor_c) * cut_share
        self._t_central_c = t_indoor_c + (t_mixed_c - t_indoor_c) * blocks.supply_factor
        # A starved riser's mean water is colder by this share of the drop, and the supply makes
        # up for that: the nozzle has been bored out, or the boiler or the curve turned up.
        self._starved_share = (1 / blocks.least_flow_share - 1) / 2
        # Only a boiler can be turned up past its curve. No node makes the network's water hotter.
        turned_up = blocks.mixing_ratio - self._starved_share
        self._todays_ratio = np.where(blocks.on_network, np.maximum(turned_up, 0), turned_up)
        self.mixing_ratio: Array = self._todays_ratio

    def supply_c(self, response: Response) -> Array:
        """Set the control curves and the nozzles by the response, and return the supply."""
        blocks = self._blocks
        if blocks.node_adjusted.any():
            self.mixing_ratio = self._adjusted_mixing_ratio(response)
        t_mixed_c = mixed_water_c(self.t_network_c, self.mixing_ratio, response)
        t_mixed_c = np.minimum(t_mixed_c, np.maximum(self.t_network_c, blocks.t_supply_design_c))
        if not blocks.has_substation.any():
            return t_mixed_c
        return np.where(blocks.has_substation, self._curve_c(response, t_mixed_c), t_mixed_c)

    def return_c(self, t_supply_c: Array, drop_k: Array) -> Array:
        """Return the temperature of the water that goes back to the network or the boiler.

        Behind an elevator it is worked out from the heat, which is known better than the supply.
        """
        is_mixed = self._blocks.on_network & ~self._blocks.has_substation
        t_mixed_c = self.t_network_c - self.mixing_ratio * drop_k
        return np.where(is_mixed, t_mixed_c, t_supply_c) - drop_k

    def _serving_c(self, response: Response, warmer_k: Array) -> Array:
        """Return the supply that makes the rooms this much warmer, on the starved riser too."""
        t_supply_c = response.supply_warming_by(warmer_k)
        return t_supply_c + self._starved_share * response.drop_at(t_supply_c)

    def _curve_c(self, response: Response, t_uncontrolled_c: Array) -> Array:
        """Return a substation's supply, as its weather curve sets it.

        The curve keeps a low percentile of the rooms near the set point, and lets no room fall
        below its limit.
        """
        blocks = self._blocks
        low_k = blocks.t_wanted_c - blocks.curve_shortfall_k - response.t_low_c
        t_enough_c = np.maximum(
            self._serving_c(response, low_k),
            response.supply_warming_by(blocks.t_room_least_c - response.t_coldest_c),
        )
        t_end_c = np.maximum(blocks.t_curve_end_c, blocks.t_wanted_c + _LEAST_EXCESS_K)
        t_curve_c = np.maximum(t_enough_c, t_end_c) + blocks.curve_margin_k
        # The margin goes no higher than the supply that the block would get with no control.
        t_curve_c = np.minimum(t_curve_c, np.maximum(t_enough_c, t_uncontrolled_c))
        t_most_c = np.maximum(self._t_central_c + blocks.substation_boost_k, t_uncontrolled_c)
        # The network gives only so much more water than the nozzle took.
        least_ratio = np.maximum((1 + self._todays_ratio) / blocks.substation_flow_share - 1, 0)
        t_fed_c = mixed_water_c(self.t_network_c, least_ratio, response)
        t_most_c = np.minimum(t_most_c, np.where(blocks.on_network, t_fed_c, np.inf))
        return np.minimum(t_curve_c, np.minimum(t_most_c, blocks.t_supply_design_c))

    def _adjusted_mixing_ratio(self, response: Response) -> Array:
        """Return the mixing ratio of the smallest nozzle that keeps the coldest room warm.

        No nozzle is made larger than it is today.
        """
        blocks = self._blocks
        t_enough_c = self._serving_c(response, blocks.t_room_least_c - response.t_coldest_c)
        t_enough_c = t_enough_c + blocks.curve_margin_k
        drop_k = np.maximum(response.drop_at(t_enough_c), _LEAST_DROP_K)
        enough_ratio = ((self.t_network_c - t_enough_c) / drop_k).min(axis=0)
        todays_ratio = self._todays_ratio
        # The network's flow goes with the nozzle's area, and so with 1/(1 + u).
        largest_ratio = (1 + todays_ratio) / blocks.least_nozzle_share - 1
        return np.where(
            blocks.node_adjusted, np.clip(enough_ratio, todays_ratio, largest_ratio), todays_ratio
        )
