"""How a one-pipe riser's flow divides between a radiator and the bypass beside it.

The bypass lies on the riser's axis and the radiator hangs on two side branches. Every loss here
is in velocity heads of the riser, ρ·v²/2, so that density drops out of the balance.
"""

from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Values
from physics.constants import GRAVITY_M_S2, SECONDS_PER_HOUR, WATER_HEAT_CAPACITY_J_KG_K
from physics.pipes import DIAMETERS_MM, ROUGHNESS_M, bore_m, friction_factor, size_index
from physics.ranges import require_within

# Water at 80 °C.
WATER_DENSITY_KG_M3 = 972.0
WATER_VISCOSITY_M2_S = 0.366e-6
WATER_EXPANSION_1_K = 6.4e-4

# Assumed: the customary figures of heating design, in velocity heads of the connection.
RADIATOR_LOSS = 2.0
_REGULATING_COCK_LOSS = (4.0, 2.0, 2.0, 2.0)

# Assumed: a high-capacity body for one-pipe systems, of the class of Danfoss RA-G, in m³/h.
# None is made above DN25, so DN32 takes that one.
_THERMOSTATIC_KV_AT_2_K = np.array([1.6, 2.1, 2.3, 2.3])
_THERMOSTATIC_KV_WIDE_OPEN = np.array([2.3, 3.8, 4.6, 4.6])

# Kv is the flow that loses 1 bar of water, that is 100 J/kg: v²/2·ζ = 100.
_KV_SPEED_M_S = np.sqrt(200.0)
# Stands in for zero flow, where the share tends to its laminar limit.
_CREEPING_FLOW_KG_H = 1e-3
_BISECTIONS = 12


def _open_kv(diameter_mm: Values) -> Array:
    """Kv of a fitting in this pipe that loses one velocity head."""
    return SECONDS_PER_HOUR * _KV_SPEED_M_S * np.pi / 4 * bore_m(diameter_mm) ** 2


HAND_VALVE_KV = {
    diameter_mm: float(_open_kv(diameter_mm) / np.sqrt(loss))
    for diameter_mm, loss in zip(DIAMETERS_MM, _REGULATING_COCK_LOSS, strict=True)
}


def hand_valve_kv(diameter_mm: Values) -> Array:
    """Kv in m³/h of the old double-regulation cock, fully open.

    Kv = 3600·A·√(200/ζ), with A the pipe's section in m².

    Args:
        diameter_mm: Nominal size of the connection, mm: 15, 20, 25 or 32.

    Returns:
        The flow in m³/h at which the cock loses 1 bar.

    Raises:
        OutOfRangeError: For any other size.

    Source: assumed, from the customary ζ of 4 for DN15 and 2 above; see docs/methods/flow-share.md.

    >>> round(float(hand_valve_kv(20)), 1)
    12.7
    """
    return np.array(list(HAND_VALVE_KV.values()))[size_index(diameter_mm)]


def thermostatic_valve_kv(diameter_mm: Values, wide_open: bool = False) -> Array:
    """Kv in m³/h of a low-resistance thermostatic valve, at the design lift of 2 K or wide open.

    Args:
        diameter_mm: Nominal size of the connection, mm: 15, 20, 25 or 32.
        wide_open: Take the valve at full lift.

    Returns:
        The flow in m³/h at which the valve loses 1 bar. DN32 takes the DN25 body.

    Raises:
        OutOfRangeError: For any other size.

    Source: assumed, for a valve of the class of Danfoss RA-G, and not checked against its data
    sheet; see docs/methods/flow-share.md.

    >>> float(thermostatic_valve_kv(20))
    2.1
    """
    table = _THERMOSTATIC_KV_WIDE_OPEN if wide_open else _THERMOSTATIC_KV_AT_2_K
    return table[size_index(diameter_mm)]


def flow_share(
    riser_diameter_mm: Values,
    bypass_diameter_mm: Values,
    connection_diameter_mm: Values,
    connection_length_m: Values,
    valve_kv: Values,
    riser_flow_kg_h: Values,
    radiator_height_m: Values = 0.5,
    viscosity_m2_s: Values = WATER_VISCOSITY_M2_S,
    radiator_output_w: Values = 0.0,
) -> Array:
    """Share α of the riser's flow that enters the radiator.

        Δp_radiator(α) − Δp_gravity(α) = Δp_bypass(1 − α)

    In a top-fed riser the water that cools in the radiator sinks and draws more in; give
    `radiator_output_w` to count that.

    Args:
        riser_diameter_mm: Nominal size of the riser, mm: 15, 20, 25 or 32.
        bypass_diameter_mm: That of the bypass, from the same sizes.
        connection_diameter_mm: That of the connections, from the same sizes.
        connection_length_m: Length of each of the two connections, 0 to 10 m.
        valve_kv: Kv of the radiator's valve, m³/h, from 0 (shut) to infinity (no valve).
        riser_flow_kg_h: 0 to 100,000 kg/h. Below about 100 the share is rough.
        radiator_height_m: Distance between the connections, 0.05 to 3 m.
        viscosity_m2_s: Kinematic, 1e-7 to 1e-3 m²/s; by default that of water at 80 °C.
        radiator_output_w: 0 to 100,000 W. Leave it at 0 for a rising riser.

    Returns:
        α, from 0 to 1.

    Raises:
        OutOfRangeError: For an argument outside its range.

    Source: a pressure balance with the tees of Crane's Technical Paper 410 and Churchill's (1977)
    friction factor; see docs/methods/flow-share.md.

    >>> round(float(flow_share(25, 20, 20, 0.35, hand_valve_kv(20), 770.0)), 2)
    0.26
    """
    require_within("connection length", connection_length_m, 0.0, 10.0, "m")
    require_within("valve Kv", valve_kv, 0.0, np.inf, "m³/h")
    require_within("riser flow", riser_flow_kg_h, 0.0, 1e5, "kg/h")
    require_within("radiator height", radiator_height_m, 0.05, 3.0, "m")
    require_within("viscosity", viscosity_m2_s, 1e-7, 1e-3, "m²/s")
    require_within("radiator output", radiator_output_w, 0.0, 1e5, "W")

    riser_m = bore_m(riser_diameter_mm)
    flow_kg_s = np.maximum(riser_flow_kg_h, _CREEPING_FLOW_KG_H) / SECONDS_PER_HOUR
    speed_m_s = flow_kg_s / (WATER_DENSITY_KG_M3 * np.pi / 4 * riser_m**2)
    reynolds = speed_m_s * riser_m / viscosity_m2_s
    valve_loss = (_open_kv(connection_diameter_mm) / np.maximum(valve_kv, 1e-9)) ** 2
    bypass_m = bore_m(bypass_diameter_mm)
    node = _Node(
        radiator=_Branch(
            riser_m,
            reynolds,
            bore_m(connection_diameter_mm),
            length_m=2 * connection_length_m,
            local_loss=RADIATOR_LOSS + valve_loss,
        ),
        bypass=_Branch(
            riser_m,
            reynolds,
            bypass_m,
            length_m=radiator_height_m,
            local_loss=_step_loss(riser_m, bypass_m),
        ),
        gravity_head=_gravity_head(radiator_output_w, radiator_height_m, flow_kg_s, speed_m_s),
    )
    return np.where(np.equal(valve_kv, 0), 0.0, node.balanced_share())


def side_tee_loss(share: Array, area_ratio: Array) -> Array:
    """Loss of turning out of the riser through one tee and back in through another.

    These are the right-angle tees of Crane's Technical Paper 410. `area_ratio` is the side
    branch's section over the riser's.

    >>> round(float(side_tee_loss(np.array(0.5), np.array(1.0))), 3)
    1.568
    """
    speed_squared = (share / area_ratio) ** 2
    dividing = (1 + np.where(area_ratio <= 4 / 9, 1.0, 0.3) * speed_squared) * (
        1 + np.where(area_ratio <= 2 / 3, 0.0, 0.3) * share**2
    )
    factor = np.where(area_ratio <= 0.35, 1.0, np.maximum(0.9 * (1 - share), 0.55))
    return dividing + factor * (1 + speed_squared - 2 * (1 - share) ** 2)


def through_tee_loss(share: Array, area_ratio: Array) -> Array:
    """Loss of running straight through the same two tees, while `share` takes the side branch.

    >>> round(float(through_tee_loss(np.array(0.5), np.array(1.0))), 3)
    0.525
    """
    factor = np.where(area_ratio <= 0.4, 0.4, np.where(share <= 0.5, 2.0, 0.3) * (2 * share - 1))
    return factor * share**2 + 1.55 * share - share**2


def _step_loss(riser_m: Array, bypass_m: Array) -> Array:
    """A sudden contraction and a sudden expansion, in velocity heads of the bypass."""
    narrow_m = np.minimum(riser_m, bypass_m)
    step = 1 - (narrow_m / np.maximum(riser_m, bypass_m)) ** 2
    return (0.5 * step + step**2) * (bypass_m / narrow_m) ** 4


def _gravity_head(output_w: Values, height_m: Values, flow_kg_s: Array, speed_m_s: Array) -> Array:
    """g·h/2·Δρ, in velocity heads of the riser, were the radiator to take the whole flow."""
    cooling_k = output_w / (WATER_HEAT_CAPACITY_J_KG_K * flow_kg_s)
    return GRAVITY_M_S2 * height_m * WATER_EXPANSION_1_K * cooling_k / speed_m_s**2


@dataclass(frozen=True)
class _Branch:
    """One of the two parallel paths of a radiator node: the radiator, or its bypass."""

    riser_m: Array
    riser_reynolds: Array
    bore_m: Array
    length_m: Values
    local_loss: Array

    @property
    def area_ratio(self) -> Array:
        return (self.bore_m / self.riser_m) ** 2

    def loss(self, share: Array) -> Array:
        reynolds = np.maximum(self.riser_reynolds * share * self.riser_m / self.bore_m, 1e-9)
        friction = friction_factor(reynolds, ROUGHNESS_M / self.bore_m)
        own_heads = friction * self.length_m / self.bore_m + self.local_loss
        return own_heads * (share / self.area_ratio) ** 2


@dataclass(frozen=True)
class _Node:
    """A radiator and its bypass, which must lose the same pressure."""

    radiator: _Branch
    bypass: _Branch
    gravity_head: Array

    def imbalance(self, share: Array) -> Array:
        """Radiator branch's loss less the bypass's: positive where `share` is too large."""
        area_ratio = self.radiator.area_ratio
        side = self.radiator.loss(share) + side_tee_loss(share, area_ratio)
        through = self.bypass.loss(1 - share) + through_tee_loss(share, area_ratio)
        return side - self.gravity_head / share - through

    def balanced_share(self) -> Array:
        """Bisect on ln α, which keeps a nearly shut valve accurate, then interpolate."""
        low, high = np.array(1e-6), np.array(1.0)
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low * high)
            too_large = self.imbalance(middle) > 0
            low, high = np.where(too_large, low, middle), np.where(too_large, middle, high)
        below, above = np.minimum(self.imbalance(low), 0), np.maximum(self.imbalance(high), 1e-300)
        return low + (high - low) * below / (below - above)
