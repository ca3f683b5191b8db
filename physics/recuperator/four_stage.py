"""Supply air warmed in turn by a glazed facade, the attic, a plate exchanger and shared ducts.

Each stage is a heat balance on the air stream. Its benefit is the fall in the building's heat loss
when it is added to the stages before it, so the four add up and no watt counts twice.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Values
from physics.moving_layer import excess_left
from physics.ranges import require_within
from physics.recuperator.plate import EXHAUST_RANGE_C, OUTDOOR_RANGE_C

_LARGEST = 1e12  # W or W/K: beyond any building, but finite
_TINY = 1e-100  # stands in for a zero divisor where the dividend is zero too


@dataclass(frozen=True)
class Scheme:
    """Assumed figures from which to build the arguments of `four_stages`."""

    # One pane between the supply channel and the outdoors, with both films; per m² of facade.
    glazing_u_w_m2k: float = 5.8
    # Of the sun on the facade: 0.8 passes the glass, 0.6 is absorbed, 0.85 is free of frames.
    facade_sun_share: float = 0.4
    # The lightly insulated roof and parapet walls of a warm attic; per m² of roof.
    attic_roof_u_w_m2k: float = 1.2
    # Of the sun on the roof: absorptance 0.8 times the roof's U over its outside film of 23.
    attic_sun_share: float = 0.04
    # 0.01 m² of shared sheet-metal wall for each m³/h of supply, at 5 W/(m²·K).
    duct_w_k_per_m3_h: float = 0.05


@dataclass(frozen=True)
class Stages:
    """The supply air after each stage, and what each stage saves the building."""

    t_facade_c: Array
    t_attic_c: Array
    t_exchanger_c: Array
    t_ducts_c: Array
    facade_w: Array
    attic_w: Array
    exchanger_w: Array
    ducts_w: Array
    preheater_w: Array  # bought heat: it is in the temperatures, and in none of the benefits

    @property
    def total_w(self) -> Array:
        """The fall in the building's heat loss."""
        return self.facade_w + self.attic_w + self.exchanger_w + self.ducts_w


def four_stages(
    t_outdoor_c: Values,
    t_indoor_c: Values,
    supply_w_k: Values,
    wall_w_k: Values,
    roof_w_k: Values,
    facade_sun_w: Values,
    attic_sun_w: Values,
    glazing_w_k: Values,
    attic_roof_w_k: Values,
    duct_w_k: Values,
    exchanger: Callable[[Array], Array],
    preheater: Callable[[Array], Array] | None = None,
) -> Stages:
    """Follow the supply air, and compare with bare walls, a still attic and unwarmed air.

    `wall_w_k` is the conductance of the walls behind the glazing and `roof_w_k` that of the top
    ceiling; the sun is what each space absorbs. Zeros leave a stage out. Given the temperature
    that reaches them, `exchanger` and `preheater` return the shares of the remaining heating need
    that they meet. Leaving out a preheater that runs credits the ducts with air colder than it is.

    >>> stages = four_stages(-10, 20, 1000, 1500, 600, 0, 0, 9000, 800, 150, lambda t: 0.6)
    >>> [round(float(t), 1) for t in (stages.t_facade_c, stages.t_attic_c, stages.t_ducts_c)]
    [-5.7, -0.7, 12.2]
    >>> round(float(stages.total_w))
    25857
    """
    require_within("outdoor temperature", t_outdoor_c, *OUTDOOR_RANGE_C, "°C")
    require_within("indoor temperature", t_indoor_c, *EXHAUST_RANGE_C, "°C")
    for conductance_w_k in (supply_w_k, wall_w_k, roof_w_k, glazing_w_k, attic_roof_w_k, duct_w_k):
        require_within("conductance", conductance_w_k, 0.0, _LARGEST, "W/K")
    for sun_w in (facade_sun_w, attic_sun_w):
        require_within("absorbed sun", sun_w, 0.0, _LARGEST, "W")

    facade = _Space(t_outdoor_c, t_indoor_c, wall_w_k, glazing_w_k, facade_sun_w)
    t_facade_c, facade_w = _facade(facade, supply_w_k)
    attic = _Space(t_outdoor_c, t_indoor_c, roof_w_k, attic_roof_w_k, attic_sun_w)
    t_attic_c, attic_w = _attic(attic, supply_w_k, t_facade_c)

    # Air that the sun has already warmed past the rooms goes round the exchanger.
    need_k = np.maximum(t_indoor_c - t_attic_c, 0.0)
    t_lookup_c = np.clip(t_attic_c, *OUTDOOR_RANGE_C)
    recovered_k = need_k * exchanger(t_lookup_c)
    preheat_k = need_k * (0.0 if preheater is None else preheater(t_lookup_c))
    t_alone_c = t_attic_c + preheat_k + recovered_k
    effectiveness = recovered_k / np.maximum(need_k - preheat_k, _TINY)
    duct_rise_k = _duct_rise_k(t_indoor_c - t_alone_c, effectiveness, supply_w_k, duct_w_k)
    t_exchanger_c = t_alone_c - effectiveness * duct_rise_k

    return Stages(
        *np.broadcast_arrays(
            t_facade_c,
            t_attic_c,
            t_exchanger_c,
            t_exchanger_c + duct_rise_k,
            facade_w,
            attic_w,
            supply_w_k * recovered_k,
            supply_w_k * (1.0 - effectiveness) * duct_rise_k,
            supply_w_k * preheat_k,
        )
    )


@dataclass(frozen=True)
class _Space:
    """An unheated space between the rooms and the outdoors."""

    t_outdoor_c: Values
    t_indoor_c: Values
    inner_w_k: Values
    outer_w_k: Values
    sun_w: Values

    @property
    def total_w_k(self) -> Array:
        return np.maximum(self.inner_w_k + self.outer_w_k, _TINY)

    @property
    def still_excess_k(self) -> Array:
        """Its excess over the outdoors when no air passes through."""
        from_rooms_w = self.inner_w_k * (self.t_indoor_c - self.t_outdoor_c)
        sun_w = np.where(self.total_w_k > _TINY, self.sun_w, 0.0)  # no surfaces, no space
        return (from_rooms_w + sun_w) / self.total_w_k


def _facade(space: _Space, supply_w_k: Values) -> tuple[Array, Array]:
    """Return the temperature of the air that leaves the glazed facade, and the heat saved.

    The facade is a channel. It saves the air's gain, and part of the wall's loss.
    """
    at_exit, on_average = excess_left(supply_w_k, space.total_w_k)
    still_k = space.still_excess_k
    rise_k, mean_k = still_k * (1.0 - at_exit), still_k * (1.0 - on_average)
    return space.t_outdoor_c + rise_k, supply_w_k * rise_k + space.inner_w_k * mean_k


def _attic(space: _Space, supply_w_k: Values, t_entering_c: Array) -> tuple[Array, Array]:
    """Return the temperature of the air that leaves the attic, and the heat saved.

    The attic is a mixed volume. The air cools it, so the ceiling's share of the air's gain is no
    saving.
    """
    gap_k = space.t_outdoor_c + space.still_excess_k - t_entering_c
    rise_k = gap_k * space.total_w_k / (space.total_w_k + supply_w_k)
    return t_entering_c + rise_k, supply_w_k * rise_k * space.outer_w_k / space.total_w_k


def _duct_rise_k(gap_k: Array, effectiveness: Array, supply_w_k: Values, duct_w_k: Values) -> Array:
    """Return the supply air's rise in the shared ducts, which are a balanced counterflow.

    The exhaust then reaches the exchanger colder by the same rise.

    rise = ε_duct · (gap + ε·rise), with ε_duct = UA / (UA + C).
    """
    return gap_k * duct_w_k / np.maximum(supply_w_k + duct_w_k * (1.0 - effectiveness), _TINY)
