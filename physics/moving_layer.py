"""A wall with air blown through a layer within it.

`r_inner` and `r_outer` are the resistances in m²·K/W on either side of the layer, films included.
Flows and heat are per m² of wall.
"""

from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Mask, Values
from physics.constants import AIR_HEAT_CAPACITY_WH_M3_K
from physics.moist_air import dew_point_c, frost_limit_c
from physics.ranges import require_within
from physics.wall import TEMPERATURE_RANGE_C

RESISTANCE_RANGE_M2K_W = (0.01, 100.0)
AIR_RANGE_M3_H_M2 = (0.0, 1e4)
# Assumed: the film between the moving air and either face of the layer.
LAYER_FILM_W_M2K = 10.8

_NEWTON_STEPS = 6


@dataclass(frozen=True)
class Design:
    """What it takes for the room to lose no more than through a compliant wall."""

    t_layer_c: Array  # where the wall complies, that of the layer with no flow
    heat_w_m2: Array  # zero where the wall complies
    air_m3_h_m2: Array  # zero where the wall complies, infinite where no flow will do
    complies: Mask
    unreachable: Mask  # the air is no warmer than the layer has to be


@dataclass(frozen=True)
class Channel:
    """The wall's heat flows, averaged along the channel."""

    room_loss_w_m2: Array
    outer_loss_w_m2: Array
    t_exit_c: Array


def design(
    r_inner: Values,
    r_outer: Values,
    r_required: Values,
    t_indoor_c: Values,
    t_outdoor_c: Values,
    t_supply_c: Values,
) -> Design:
    """Size a well-mixed layer. An array of outdoor temperatures gives the schedule.

    With q* = (t_in − t_out)/R_required, the layer must be at t_in − q*·R_inner. That takes
    N = (t_layer − t_out)/R_outer − q* of heat, and L = N / (c_v·(t_supply − t_layer)) of air.

    Args:
        r_inner: Resistance from the room to the layer, films included, 0.01 to 100 m²·K/W.
        r_outer: That from the layer to outdoors, in the same range.
        r_required: The resistance that the norm asks of the wall, in the same range.
        t_indoor_c: −70 to 100 °C.
        t_outdoor_c: From −70 °C to `t_indoor_c`.
        t_supply_c: Air that enters the layer, −70 to 100 °C.

    Returns:
        A `Design`: the layer's temperature in °C, N in W/m² and L in m³/(h·m²), with masks of where
        the wall complies already and where no flow will do.

    Raises:
        OutOfRangeError: For an argument outside its range.

    Source: the study of walls with a moving air layer for DBN V.2.6-31:2006;
    see docs/methods/moving-layer.md.

    >>> layer = design(1.0, 0.35, 3.3, 20.0, -22.0, 18.0)
    >>> [round(float(x), 1) for x in (layer.t_layer_c, layer.heat_w_m2, layer.air_m3_h_m2)]
    [7.3, 70.9, 19.4]
    """
    _require_resistances(r_inner, r_outer, r_required)
    _require_temperatures(t_indoor_c, t_outdoor_c, t_supply_c)
    difference_k = np.subtract(t_indoor_c, t_outdoor_c)
    require_within("indoor minus outdoor temperature", difference_k, 0.0, 170.0, "K")
    r_wall = r_inner + r_outer
    r_reached = np.maximum(r_required, r_wall)
    room_loss_w_m2 = difference_k / r_reached
    t_layer_c = t_indoor_c - room_loss_w_m2 * r_inner
    # N, rearranged so that it is exactly zero for a wall that complies.
    heat_w_m2 = room_loss_w_m2 * (r_reached - r_wall) / r_outer
    cooling_k = t_supply_c - t_layer_c
    t_layer_c, heat_w_m2, cooling_k = np.broadcast_arrays(t_layer_c, heat_w_m2, cooling_k)
    complies = heat_w_m2 <= 0.0
    unreachable = ~complies & (cooling_k <= 0.0)
    air_m3_h_m2 = heat_w_m2 / (AIR_HEAT_CAPACITY_WH_M3_K * np.where(cooling_k > 0, cooling_k, 1))
    air_m3_h_m2 = np.where(unreachable, np.inf, air_m3_h_m2)
    return Design(t_layer_c, heat_w_m2, air_m3_h_m2, complies, unreachable)


def channel(
    r_inner: Values,
    r_outer: Values,
    air_m3_h_m2: Values,
    t_indoor_c: Values,
    t_outdoor_c: Values,
    t_supply_c: Values,
) -> Channel:
    """Air that enters at `t_supply_c` and cools exponentially towards the still layer's state.

    Of its entering excess over that state it keeps e^−N at the exit and (1 − e^−N)/N on average,
    with N = (1/R_inner + 1/R_outer) / (c_v·L).

    Args:
        r_inner: Resistance from the room to the layer, films included, 0.01 to 100 m²·K/W.
        r_outer: That from the layer to outdoors, in the same range.
        air_m3_h_m2: L, the air flow for each m² of wall, 0 to 10,000 m³/(h·m²).
        t_indoor_c: −70 to 100 °C.
        t_outdoor_c: −70 to 100 °C.
        t_supply_c: Air that enters the layer, −70 to 100 °C.

    Returns:
        A `Channel`: the mean heat flows from the room and to outdoors in W/m², and the temperature
        of the leaving air in °C.

    Raises:
        OutOfRangeError: For an argument outside its range.

    Source: a heat balance on the air stream, which extends the well-mixed layer of `design`;
    see docs/methods/moving-layer.md.

    >>> wall = channel(1.0, 0.35, 3.0, 20.0, -22.0, 20.0)
    >>> [round(float(x), 1) for x in (wall.room_loss_w_m2, wall.outer_loss_w_m2, wall.t_exit_c)]
    [23.1, 54.1, -10.4]
    """
    _require_temperatures(t_indoor_c, t_outdoor_c, t_supply_c)
    at_exit, on_average = _layer_excess_left(r_inner, r_outer, air_m3_h_m2)
    t_still_c = (t_indoor_c * r_outer + t_outdoor_c * r_inner) / (r_inner + r_outer)
    t_mean_c = t_still_c + (t_supply_c - t_still_c) * on_average
    return Channel(
        room_loss_w_m2=(t_indoor_c - t_mean_c) / r_inner,
        outer_loss_w_m2=(t_mean_c - t_outdoor_c) / r_outer,
        t_exit_c=t_still_c + (t_supply_c - t_still_c) * at_exit,
    )


def channel_air_m3_h_m2(
    r_inner: Values,
    r_outer: Values,
    r_required: Values,
    t_indoor_c: Values,
    t_outdoor_c: Values,
    t_supply_c: Values,
) -> Array:
    """The flow at which `channel` meets the requirement; zero or infinite where `design`'s is.

    It is less than the well-mixed flow, since the air leaves colder than the layer's mean.

    >>> round(float(channel_air_m3_h_m2(1.0, 0.35, 3.3, 20.0, -22.0, 18.0)), 1)
    11.3
    """
    mixed_m3_h_m2 = design(
        r_inner, r_outer, r_required, t_indoor_c, t_outdoor_c, t_supply_c
    ).air_m3_h_m2
    solvable = (mixed_m3_h_m2 > 0.0) & np.isfinite(mixed_m3_h_m2)
    unit_ntu_m3_h_m2 = (1.0 / r_inner + 1.0 / r_outer) / AIR_HEAT_CAPACITY_WH_M3_K
    mixed_ntu = unit_ntu_m3_h_m2 / np.where(solvable, mixed_m3_h_m2, 1.0)
    # The same mean temperature in both: N / (1 − e^−N) = 1 + N_mixed. Its slope is ½ to 1.
    ntu = mixed_ntu
    for _ in range(_NEWTON_STEPS):
        spent = -np.expm1(-ntu)
        slope = np.clip((spent - ntu * (1.0 - spent)) / spent**2, 0.5, 1.0)
        ntu = np.maximum(ntu - (ntu / spent - 1.0 - mixed_ntu) / slope, mixed_ntu)
    return np.where(solvable, unit_ntu_m3_h_m2 / ntu, mixed_m3_h_m2)


def effective_resistance_m2k_w(r_inner: Values, r_outer: Values, air_m3_h_m2: Values) -> Array:
    """Resistance that the room sees with its own exhaust in the layer, whatever the weather.

    R = (R_inner + R_outer) / (1 − (1 − e^−N)/N), with N = (1/R_inner + 1/R_outer) / (c_v·L).

    Args:
        r_inner: Resistance from the room to the layer, films included, 0.01 to 100 m²·K/W.
        r_outer: That from the layer to outdoors, in the same range.
        air_m3_h_m2: L, the air flow for each m² of wall, 0 to 10,000 m³/(h·m²).

    Returns:
        R in m²·K/W: R_inner + R_outer with no flow, and more with any.

    Raises:
        OutOfRangeError: For an argument outside its range.

    Source: `channel`, with the air entering at room temperature; see docs/methods/moving-layer.md.

    >>> effective_resistance_m2k_w(1.0, 0.35, np.array([0.0, 3.0])).round(2)
    array([1.35, 1.82])
    """
    _, on_average = _layer_excess_left(r_inner, r_outer, air_m3_h_m2)
    return (r_inner + r_outer) / (1.0 - on_average)


def condensation_onset_c(
    r_inner: Values, r_outer: Values, air_m3_h_m2: Values, t_indoor_c: Values, rh_percent: Values
) -> Array:
    """Outdoor temperature below which room exhaust wets the layer's outer face at the exit.

    >>> round(float(condensation_onset_c(1.0, 0.35, 3.0, 20.0, 50.0)), 1)
    6.5
    """
    t_dew_c = dew_point_c(t_indoor_c, rh_percent)
    return _outdoor_for_surface_c(r_inner, r_outer, air_m3_h_m2, t_indoor_c, t_dew_c)


def freezing_onset_c(
    r_inner: Values, r_outer: Values, air_m3_h_m2: Values, t_indoor_c: Values, rh_percent: Values
) -> Array:
    """Outdoor temperature below which that face is both wet and under 0 °C.

    The heat of condensation is left out, so the true onset is somewhat lower.

    >>> round(float(freezing_onset_c(1.0, 0.35, 3.0, 20.0, 50.0)), 1)
    -5.1
    """
    t_frost_c = frost_limit_c(t_indoor_c, rh_percent)
    return _outdoor_for_surface_c(r_inner, r_outer, air_m3_h_m2, t_indoor_c, t_frost_c)


def coldest_surface_c(r_outer: Values, t_exit_c: Values, t_outdoor_c: Values) -> Array:
    """The layer's outer face where the air leaves: one film away from the air.

    >>> round(float(coldest_surface_c(0.35, -10.4, -22.0)), 1)
    -13.5
    """
    _require_resistances(r_outer)
    film_share = np.minimum(1.0 / (LAYER_FILM_W_M2K * r_outer), 1.0)
    return t_exit_c - (t_exit_c - t_outdoor_c) * film_share


def excess_left(capacity_w_k: Values, conductance_w_k: Values) -> tuple[Array, Array]:
    """Share of its entering excess that a stream keeps at a channel's exit, and on average.

    They are e^−N and (1 − e^−N)/N, with N = conductance / capacity; both are zero with no flow.

    >>> [round(float(share), 3) for share in excess_left(2.0, 2.0)]
    [0.368, 0.632]
    """
    flowing = np.greater(capacity_w_k, 0.0)
    ntu = np.maximum(conductance_w_k / np.maximum(capacity_w_k, 1e-100), 1e-100)
    return np.where(flowing, np.exp(-ntu), 0.0), np.where(flowing, -np.expm1(-ntu) / ntu, 0.0)


def _layer_excess_left(
    r_inner: Values, r_outer: Values, air_m3_h_m2: Values
) -> tuple[Array, Array]:
    _require_resistances(r_inner, r_outer)
    require_within("air flow in the layer", air_m3_h_m2, *AIR_RANGE_M3_H_M2, "m³/(h·m²)")
    return excess_left(AIR_HEAT_CAPACITY_WH_M3_K * air_m3_h_m2, 1.0 / r_inner + 1.0 / r_outer)


def _outdoor_for_surface_c(
    r_inner: Values, r_outer: Values, air_m3_h_m2: Values, t_indoor_c: Values, t_surface_c: Values
) -> Array:
    # The wall is linear: solved for 1 K across it, the surface sits at a fixed share of any gap.
    t_exit_c = channel(r_inner, r_outer, air_m3_h_m2, 1.0, 0.0, 1.0).t_exit_c
    share = coldest_surface_c(r_outer, t_exit_c, 0.0)
    return t_indoor_c - (t_indoor_c - t_surface_c) / (1.0 - share)


def _require_resistances(*resistances_m2k_w: Values) -> None:
    for resistance in resistances_m2k_w:
        require_within("thermal resistance", resistance, *RESISTANCE_RANGE_M2K_W, "m²·K/W")


def _require_temperatures(t_indoor_c: Values, t_outdoor_c: Values, t_supply_c: Values) -> None:
    require_within("indoor temperature", t_indoor_c, *TEMPERATURE_RANGE_C, "°C")
    require_within("outdoor temperature", t_outdoor_c, *TEMPERATURE_RANGE_C, "°C")
    require_within("supply air temperature", t_supply_c, *TEMPERATURE_RANGE_C, "°C")
