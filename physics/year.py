"""From floors to a year: the risers of whole buildings, summed over outdoor temperatures."""

from dataclasses import dataclass

import numpy as np

from physics import hot_water
from physics.arrays import Array
from physics.blocks import Blocks, add_up
from physics.constants import AIR_HEAT_CAPACITY_WH_M3_K, HOURS_PER_DAY
from physics.heat_pump import exhaust_heat_pump_w
from physics.heating_system import HeatingSystem, shut_residual_w
from physics.riser import Riser, RiserState
from physics.riser.valves import tabulated_residual_w

# Keeps the balance of a room that is not there, or has no outer surface and no air, defined.
_LEAST_LOSS_W_K = 1e-4


@dataclass(frozen=True)
class Year:
    """The result of one simulation. Axes: floors, outdoor temperatures, risers, buildings."""

    blocks: Blocks
    riser: Riser
    state: RiserState
    loss_w_k: Array
    gains_w: Array
    # The supply before the heat node, and after it
    t_network_c: Array
    t_supply_c: Array
    # The return that the network gets, and the one that its schedule asks for
    t_return_c: Array
    t_scheduled_return_c: Array
    # The elevator's mixing ratio, with the nozzle as it is set
    mixing_ratio: Array
    mains_w: Array
    preheater_w: Array
    # What a heat pump gives, and the electricity that it takes.
    pumped_w: Array
    compressor_w: Array
    # The space heat that the meter sees.
    heat_w: Array

    @property
    def heat_kwh(self) -> Array:
        """The season's space heat, as the meter sees it."""
        return self.season_kwh(self.heat_w)

    @property
    def hot_water_kwh(self) -> Array:
        """A year's heat for hot water. It is zero where the flats heat their own."""
        blocks, days = self.blocks, add_up(self.blocks.weather.hours) / HOURS_PER_DAY
        heat_kwh = hot_water.year_kwh(blocks.tap_m3_day, blocks.circulation_w, days)
        return np.where(blocks.buys_hot_water, heat_kwh, 0)

    @property
    def need_w(self) -> Array:
        """The heat that would hold every room exactly at the set point."""
        blocks = self.blocks
        lift_k = blocks.t_indoor_c - blocks.weather.t_outdoor_c[:, None]
        return blocks.total(np.maximum(self.loss_w_k * lift_k - self.gains_w, 0)) + self.preheater_w

    @property
    def heat_loss_w_k(self) -> Array:
        """The heat loss coefficient, with the air term averaged over the degree hours."""
        lift_k = np.maximum(self.blocks.t_indoor_c - self.blocks.weather.t_outdoor_c, 0)
        loss_w = self.blocks.total(self.loss_w_k) * lift_k + self.preheater_w
        return self.season_kwh(loss_w) / self.season_kwh(lift_k)

    @property
    def t_room_c(self) -> Array:
        """Room temperatures, NaN where a riser serves no room."""
        present = self.blocks.rooms.present[:, None]
        return (
            self.state.t_room_c if present.all() else np.where(present, self.state.t_room_c, np.nan)
        )

    @property
    def t_room_min_c(self) -> Array:
        """The temperature of each building's coldest room, in any weather."""
        return np.fmin.reduce(self.t_room_c.reshape(-1, len(self.blocks)))

    @property
    def t_room_max_c(self) -> Array:
        """The temperature of each building's warmest room, in any weather."""
        return np.fmax.reduce(self.t_room_c.reshape(-1, len(self.blocks)))

    @property
    def t_room_mean_c(self) -> Array:
        """The area-weighted mean room temperature, at each outdoor temperature."""
        blocks, area_m2 = self.blocks, self.blocks.rooms.area_m2
        return blocks.total(area_m2[:, None] * self.state.t_room_c) / blocks.total(area_m2)

    @property
    def t_return_excess_k(self) -> Array:
        """The return above the network's schedule, as a mean of the season; NaN with no network."""
        excess_k = self.season_mean(self.t_return_c - self.t_scheduled_return_c)
        return np.where(self.blocks.on_network, excess_k, np.nan)

    @property
    def design_load_w(self) -> Array:
        """The need in the design cold, which is the first outdoor temperature and has no sun."""
        return self.need_w[0]

    @property
    def aired_w(self) -> Array:
        """The heat that is lost through the windows that residents open."""
        state, t_outdoor_c = self.state, self.blocks.weather.t_outdoor_c[:, None]
        lost_w = self.loss_w_k * (state.t_room_c - t_outdoor_c)
        return self.blocks.total(state.output_w + state.pipe_w + self.gains_w - lost_w)

    @property
    def residual_w(self) -> Array:
        """The heat that each radiator would still give if its valve alone were shut."""
        excess_k = self.state.t_in_c - self.state.t_room_c
        return tabulated_residual_w(shut_residual_w(self.blocks), excess_k)

    def season_kwh(self, power_w: Array) -> Array:
        """Sum over the season a power that is given by outdoor temperature and building."""
        return add_up(power_w.astype(float) * self.blocks.weather.hours) / 1000

    def season_mean(self, values: Array) -> Array:
        """Average over the season's hours a value given by outdoor temperature and building."""
        return 1000 * self.season_kwh(values) / add_up(self.blocks.weather.hours)


def simulate(blocks: Blocks, rounds: int = 0) -> Year:
    """Run every riser at every outdoor temperature, with the controls that each building has.

    Further `rounds` bring the node and the rooms closer to their exact balance.
    """
    loss_w_k, gains_w = room_loss_w_k(blocks), room_gains_w(blocks)
    system = HeatingSystem(blocks, loss_w_k, gains_w)
    t_supply_c, state = system.solve(rounds)
    delivered_w, mains_w = system.delivered_and_mains_w(t_supply_c, state)
    preheater_w = _preheater_w(blocks)
    t_return_c = system.node.return_c(t_supply_c, (delivered_w + mains_w) / system.capacity_w_k)
    pumped_w = compressor_w = np.zeros_like(mains_w)
    if blocks.heat_pump_m3_h.any():
        pumped_w, compressor_w = exhaust_heat_pump_w(
            blocks.heat_pump_m3_h, blocks.t_wanted_c, t_return_c, t_supply_c, delivered_w + mains_w
        )
    return Year(
        blocks=blocks,
        riser=system.riser,
        state=state,
        loss_w_k=loss_w_k,
        gains_w=gains_w,
        t_network_c=system.node.t_network_c,
        t_supply_c=t_supply_c,
        t_return_c=t_return_c + blocks.return_offset_k,
        t_scheduled_return_c=system.node.t_scheduled_return_c,
        mixing_ratio=system.node.mixing_ratio,
        mains_w=mains_w,
        preheater_w=preheater_w,
        pumped_w=pumped_w,
        compressor_w=compressor_w,
        heat_w=delivered_w + mains_w + preheater_w - pumped_w,
    )


def transmission_w_k(blocks: Blocks) -> Array:
    """Return each room's transmission loss coefficient, Σ U·A."""
    rooms = blocks.rooms
    return (
        rooms.wall_m2 * blocks.real_u_w_m2k("wall")
        + rooms.window_m2 * blocks.window_u
        + rooms.roof_m2 * blocks.roof_u
        + rooms.floor_m2 * blocks.floor_u
    )


def still_loss_w_k(blocks: Blocks) -> Array:
    """Return each room's loss coefficient without its variation with the weather.

    The air flow is the season's mean, and heat recovery is as in the design cold.
    """
    warmed_m3_h_m2 = blocks.supplied_m3_h_m2 * (blocks.recovery[0] + blocks.preheat[0])
    air_m3_h_m2 = blocks.exhaust_m3_h_m2 - warmed_m3_h_m2
    return transmission_w_k(blocks) + AIR_HEAT_CAPACITY_WH_M3_K * blocks.rooms.area_m2 * air_m3_h_m2


def room_air_m3_h_m2(blocks: Blocks) -> Array:
    """Return each room's outdoor air at each outdoor temperature, for a m² of its floor."""
    return blocks.exhaust_m3_h_m2 + blocks.draught_m3_h_m2 * blocks.draught_swing


def room_air_loss_w_k(blocks: Blocks) -> Array:
    """Return each room's ventilation loss coefficient, net of recovery and preheating."""
    warmed_m3_h_m2 = blocks.supplied_m3_h_m2 * (blocks.recovery + blocks.preheat)
    cold_m3_h_m2 = room_air_m3_h_m2(blocks) - warmed_m3_h_m2[:, None]
    return (AIR_HEAT_CAPACITY_WH_M3_K * blocks.rooms.area_m2)[:, None] * cold_m3_h_m2


def room_loss_w_k(blocks: Blocks) -> Array:
    """Return each room's heat loss coefficient at each outdoor temperature."""
    envelope_w_k = np.maximum(transmission_w_k(blocks), _LEAST_LOSS_W_K)
    return envelope_w_k[:, None] + room_air_loss_w_k(blocks)


def sun_w_m2(blocks: Blocks) -> Array:
    """Return the solar gains for a m² of heated floor, at each outdoor temperature."""
    return blocks.solar_gains_kwh_m2 * 1000 * blocks.weather.sun_share_per_h


def room_gains_w(blocks: Blocks) -> Array:
    """Return each room's internal and solar gains at each outdoor temperature."""
    gains_w_m2 = (blocks.internal_gains_w_m2 + sun_w_m2(blocks))[:, None]
    return blocks.rooms.given_gains_w[:, None] + blocks.rooms.gaining_m2[:, None] * gains_w_m2


def _preheater_w(blocks: Blocks) -> Array:
    supplied_m3_h = blocks.total(blocks.rooms.area_m2) * blocks.supplied_m3_h_m2
    supply_w_k = AIR_HEAT_CAPACITY_WH_M3_K * supplied_m3_h
    return (
        supply_w_k * blocks.preheat * np.maximum(blocks.t_indoor_c - blocks.weather.t_outdoor_c, 0)
    )
