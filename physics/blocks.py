"""Apartment blocks of one height, as arrays. A single building is a stock of one.

The last axis of every array runs over buildings. Before it come, where a field has them, the floors
in the water's order, the outdoor temperatures, and the risers.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from physics.arrays import Array, Index, Mask

ELEMENTS = ("wall", "window", "roof", "floor")
# The first outdoor temperature is the design cold, which has no hours.
_COLD_MIDDLE_MILD = (slice(1, 4), slice(4, 6), slice(6, None))


@dataclass(frozen=True)
class Columns:
    """A set of arrays whose last axis runs over the same buildings."""

    def take(self, buildings: Index) -> Self:
        """Return the given buildings, in that order. A building may be taken many times."""
        return self._mapped(lambda array: array.take(buildings, axis=-1))

    def single_precision(self) -> Self:
        """Return a copy in float32, which the model runs faster on."""
        return self._mapped(
            lambda array: array.astype(np.float32) if array.dtype == np.float64 else array
        )

    def changed(self, where: Mask, **values: Any) -> Self:
        """Return a copy in which the buildings marked by `where` have new values."""
        new = {}
        for name, value in values.items():
            new[name] = getattr(self, name).copy()
            np.copyto(new[name], value, where=where)
        return self._with(new)

    def _with(self, fields: dict[str, Any]) -> Self:
        """Return a copy with other fields, faster than `dataclasses.replace` does."""
        other = object.__new__(type(self))
        vars(other).update(vars(self) | fields)
        return other

    def _mapped(self, function: Any) -> Self:
        return self._with(
            {
                name: value._mapped(function) if isinstance(value, Columns) else function(value)
                for name, value in vars(self).items()
            }
        )


@dataclass(frozen=True)
class Weather(Columns):
    """The temperature bins of the heating season, as outdoor temperatures × buildings."""

    t_outdoor_c: Array
    hours: Array
    # The share of the season's sun that falls in one hour at this temperature.
    sun_share_per_h: Array


@dataclass(frozen=True)
class Rooms(Columns):
    """One room for each radiator, as floors × risers × buildings."""

    floor: Index
    # False on the floors that a surveyed riser does not serve.
    present: Mask
    wall_m2: Array
    window_m2: Array
    roof_m2: Array
    floor_m2: Array
    area_m2: Array
    loss_is_given: Mask
    # The area that gets the building's gains; none where the room's gains were given.
    gaining_m2: Array
    given_gains_w: Array
    # At the flow of the open valve.
    nominal_w: Array
    exponent_n: Array
    pipe_w_k: Array
    flow_share: Array
    # The share of a two-pipe riser's flow that this floor's branch takes.
    branch_share: Array

    def surface_m2(self, element: str) -> Array:
        """Return each room's area of wall, window, roof or floor."""
        return getattr(self, f"{element}_m2")

    @property
    def top_fed(self) -> Mask:
        """Tell which risers get their water at the top, as risers × buildings."""
        return self.floor[0] > self.floor[-1]

    def by_floor(self, in_water_order: NDArray[Any]) -> NDArray[Any]:
        """Reorder a per-floor array from the water's order to ground floor first."""
        return np.where(self.top_fed, in_water_order[::-1], in_water_order)


@dataclass(frozen=True)
class Blocks(Columns):
    """All the parameters that the model needs to simulate a batch of buildings."""

    weather: Weather
    rooms: Rooms
    # Floors × RESIDUAL_NODES_K × risers × buildings, with the valve shut.
    residual_w: Array
    # Floors × outdoor temperatures × risers × buildings: the draught's relative deviation from its
    # mean. It is zero where a room's whole loss was given.
    draught_swing: Array

    # Risers × buildings
    riser_count: Array
    flow_kg_h: Array

    # Envelope
    wall_u: Array
    window_u: Array
    roof_u: Array
    floor_u: Array
    # Thermal bridges (balconies, reveals and the plinth): what they add to the U-value of a
    # well-insulated wall, and the share of that which this wall has.
    bridges_w_m2k: Array
    bridged_share: Array

    # Air and gains, for a m² of heated floor
    # All the air, as a mean over floors and degree hours; and the part that stack and wind drive.
    exhaust_m3_h_m2: Array
    draught_m3_h_m2: Array
    supplied_m3_h_m2: Array
    # Outdoor temperatures × buildings: the share of the supplied air's need that is recovered.
    recovery: Array
    # Likewise, the share that a preheater meets with bought heat, to keep frost away.
    preheat: Array
    internal_gains_w_m2: Array
    solar_gains_kwh_m2: Array
    fan_w: Array
    # Conductance to the next floor, and to the rooms on the same floor, for a m² of room
    slab_w_m2k: Array
    partition_w_m2k: Array

    # Heating
    t_indoor_c: Array
    # What the controls are really set to; the set point, unless a meter tells otherwise.
    t_wanted_c: Array
    # Residents begin to open the windows here, and let in so much air for each further kelvin.
    t_airing_c: Array
    airing_m3_h_m2_k: Array
    t_design_c: Array
    t_supply_design_c: Array
    t_return_design_c: Array
    # False for a boiler, whose curve has no kink or cut-off, and whose return has no limit.
    on_network: Mask
    t_network_design_c: Array
    t_network_kink_c: Array
    t_network_cutoff_c: Array
    # The schedule's return at its kink.
    t_return_kink_c: Array
    # What a meter's return shows above the model's, as from a stray bypass or fouled radiators.
    return_offset_k: Array
    # The network's real excess over the room, as a share of its schedule's.
    supply_factor: Array
    # The return that an elevator mixes into each part of network water: u. A direct node has 0.
    mixing_ratio: Array
    # Whether the elevator's nozzle is fitted to the building, and the least flow that it may keep.
    node_adjusted: Mask
    least_nozzle_share: Array
    two_pipe: Mask
    has_substation: Mask
    # How far a substation can go above the schedule, and its largest network flow over today's.
    substation_boost_k: Array
    substation_flow_share: Array
    # A substation's curve goes no lower, however mild the day.
    t_curve_end_c: Array
    # A weather curve serves the room that is `curve_deviations` standard deviations below the mean,
    # and lets it fall `curve_shortfall_k` below the set point. Neither a curve nor an adjusted
    # nozzle lets any room fall below `t_room_least_c`.
    curve_deviations: Array
    curve_shortfall_k: Array
    t_room_least_c: Array
    # The safety margin by which a curve is set hotter than the rooms need.
    curve_margin_k: Array
    # The worst riser's flow, as a share of its design flow. The supply must heat that riser too.
    least_flow_share: Array
    has_valves: Mask
    # The share of the valves that are left wide open, or taken off.
    idle_valve_share: Array
    # Valves in use hold the rooms this far above the set point. A share of them is set warmer.
    valve_excess_k: Array
    warm_valve_share: Array
    warm_valve_k: Array
    # The shares by which like rooms differ from their mean gains, and from their mean loss.
    gain_swing: Array
    loss_swing: Array
    # The share of the residual heat that gets through; 1 without a stop device.
    residual_share: Array
    # The coolant against water: heat carried by the same pump, and radiator output.
    capacity_ratio: Array
    output_ratio: Array
    mains_w_k: Array
    t_basement_c: Array
    # The flow of exhaust air that a heat pump cools
    heat_pump_m3_h: Array

    # Hot water, as it would be if the block bought it; and common electricity in a year
    buys_hot_water: Mask
    tap_m3_day: Array
    circulation_w: Array
    lighting_kwh: Array
    lifts_and_other_kwh: Array
    substation_pump_w: Array

    def __len__(self) -> int:
        return len(self.t_indoor_c)

    def u_w_m2k(self, element: str) -> Array:
        """Return the design U-value of the walls, windows, roof or floor."""
        return getattr(self, f"{element}_u")

    def real_u_w_m2k(self, element: str) -> Array:
        """Return an element's U-value with the thermal bridges that the design value leaves out."""
        bridges_w_m2k = self.bridges_w_m2k * self.bridged_share if element == "wall" else 0
        return self.u_w_m2k(element) + bridges_w_m2k

    def in_three_bins(self) -> Self:
        """Return the buildings with their season merged into a cold, a middle and a mild bin."""
        weather, thirds = self.weather, _COLD_MIDDLE_MILD
        hours = np.array([add_up(weather.hours[part]) for part in thirds])

        def mean(values: Array) -> Array:
            """Average over each bin's hours. The bins move from the last axis but one to first."""
            weighted = np.moveaxis(values * weather.hours, -2, 0)
            return np.array(
                [add_up(weighted[part]) / own for part, own in zip(thirds, hours, strict=True)]
            )

        merged = Weather(mean(weather.t_outdoor_c), hours, mean(weather.sun_share_per_h))
        by_weather = np.moveaxis(self.draught_swing, 1, 2)
        draught_swing = np.moveaxis(mean(by_weather), 0, 1)
        return replace(
            self,
            weather=merged,
            draught_swing=draught_swing,
            recovery=mean(self.recovery),
            preheat=mean(self.preheat),
        )

    def total(self, per_room: Array) -> Array:
        """Sum over all the rooms of each building. An axis of outdoor temperatures is kept."""
        return add_up(add_up(per_room) * self.riser_count, axis=-2)


def add_up(array: Array, axis: int = 0) -> Array:
    """Sum along an axis, strictly in order.

    numpy picks its order by the array's shape, which would let the last digits of a building's
    result depend on how many others are computed with it.
    """
    axis %= array.ndim
    # Along any but the innermost axis of a contiguous array, numpy itself adds in order.
    if array.flags.c_contiguous and math.prod(array.shape[axis + 1 :]) > 1:
        return np.add.reduce(array, axis, dtype=array.dtype)
    first, *others = np.moveaxis(array, axis, 0) if axis else array
    total = first.copy()
    for part in others:
        total += part
    return total
