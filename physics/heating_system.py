"""The heat node, the risers and the rooms of whole buildings, solved together.

Three things depend on each other: the supply, the risers' output, and the heat between rooms. The
risers are marched with the other two held. Those are then corrected along the slopes of that march,
and the risers are marched again. The number of marches is fixed, so that a building's result does
not depend on the others in its batch.
"""

import numpy as np

from physics.arrays import Array, Mask, power
from physics.blocks import Blocks, add_up
from physics.constants import AIR_HEAT_CAPACITY_WH_M3_K, RATING_EXCESS_K
from physics.heat_node import HeatNode, Response
from physics.neighbours import Exchange, settle
from physics.network import CURVE_EXPONENT_N
from physics.riser import Riser, RiserState, solve_riser, water_capacity_w_k
from physics.riser.valves import Valves

_LEAST_W_K = 1e-4
# The first guess takes the radiators at no less than this share of their rating.
_LEAST_LOAD_SHARE = 0.05


class HeatingSystem:
    """The coupled node, risers and rooms of a batch of buildings.

    The axes of `loss_w_k` and `gains_w` are floor, outdoor temperature, riser and building.
    """

    def __init__(self, blocks: Blocks, loss_w_k: Array, gains_w: Array) -> None:
        self._blocks, self._loss_w_k, self._gains_w = blocks, loss_w_k, gains_w
        self.node, self.riser = HeatNode(blocks), installed_riser(blocks)
        flow_kg_h = add_up(blocks.flow_kg_h * blocks.riser_count)
        self.capacity_w_k = np.maximum(
            water_capacity_w_k(flow_kg_h) * blocks.capacity_ratio, _LEAST_W_K
        )
        area_m2 = blocks.rooms.area_m2[:, None]
        self._slab_w_k = blocks.slab_w_m2k * np.minimum(area_m2[1:], area_m2[:-1])
        self._partition_w_k = blocks.partition_w_m2k * area_m2
        # Nobody airs a room that is no warmer than they have set it.
        self._t_set_c = blocks.t_wanted_c + blocks.valve_excess_k
        self._t_airing_c = np.where(
            blocks.has_valves, np.maximum(blocks.t_airing_c, self._t_set_c), blocks.t_airing_c
        )
        self._lift_k = np.maximum(blocks.t_wanted_c - blocks.weather.t_outdoor_c, 1)
        airing_w_m2k = AIR_HEAT_CAPACITY_WH_M3_K * blocks.airing_m3_h_m2_k * self._lift_k
        self._airing_w_k = area_m2 * airing_w_m2k[:, None]
        self._all_airing_w_k = blocks.total(blocks.rooms.area_m2) * airing_w_m2k
        self._all_loss_w_k, self._all_gains_w = blocks.total(loss_w_k), blocks.total(gains_w)

    def solve(self, rounds: int = 0) -> tuple[Array, RiserState]:
        """Return the supply temperature and the risers' state.

        Each of `rounds` adds iterations. A substation's curve is set with the valves open.
        """
        blocks, node = self._blocks, self.node
        # Behind an elevator, valves that close warm the return, and with it the supply.
        fed_back = self._valves(blocks.has_valves & ~blocks.has_substation)
        t_supply_c, exchange, t_room_c = node.supply_c(self._first_guess()), None, None
        for _ in range(1 + rounds):
            state = self._march(t_supply_c, exchange, t_room_c, fed_back)
            t_room_c, exchange, response = self._after_exchange(t_supply_c, state, exchange)
            t_supply_c = node.supply_c(response)
        valves = self._valves(blocks.has_valves)
        state = self._march(t_supply_c, exchange, t_room_c, valves)
        for _ in range(rounds):
            t_room_c, exchange, _ = self._after_exchange(t_supply_c, state, exchange)
            state = self._march(t_supply_c, exchange, t_room_c, valves)
        return t_supply_c, state

    def delivered_and_mains_w(self, t_supply_c: Array, state: RiserState) -> tuple[Array, Array]:
        """Return the heat that all the risers give, and the loss of the mains in the basement."""
        blocks = self._blocks
        delivered_w = add_up(state.delivered_w * blocks.riser_count, axis=1)
        t_mains_c = t_supply_c - delivered_w / (2 * self.capacity_w_k)
        return delivered_w, blocks.mains_w_k * np.maximum(t_mains_c - blocks.t_basement_c, 0)

    def _drop_k(self, t_supply_c: Array, state: RiserState) -> Array:
        return np.add(*self.delivered_and_mains_w(t_supply_c, state)) / self.capacity_w_k

    def _march(
        self,
        t_supply_c: Array,
        exchange: Exchange | None,
        t_guess_c: Array | None,
        valves: Valves | None,
    ) -> RiserState:
        """Solve the risers floor by floor, with the supply and the neighbours' heat held fixed."""
        gains_w = self._gains_w
        if exchange:
            gains_w = gains_w + exchange.through_slabs_w + exchange.through_partitions_w
        return solve_riser(
            self.riser,
            self._loss_w_k,
            gains_w,
            self._blocks.weather.t_outdoor_c[:, None],
            t_supply_c[:, None],
            valves,
            self._t_airing_c,
            newton_steps=1,
            airing_w_k=self._airing_w_k,
            t_guess_c=t_guess_c,
        )

    def _first_guess(self) -> Response:
        """Return the response of the building, taken as one room with one radiator."""
        blocks, riser = self._blocks, self.riser
        rated_w = blocks.total(riser.nominal_w + riser.pipe_w_k * RATING_EXCESS_K) + _LEAST_W_K
        usual_need_w = self._all_loss_w_k * self._lift_k - self._all_gains_w
        load_share = np.maximum(usual_need_w / rated_w, _LEAST_LOAD_SHARE)
        exponent = CURVE_EXPONENT_N / (1 + CURVE_EXPONENT_N)
        emitters_w_k = rated_w / RATING_EXCESS_K * power(load_share, exponent)
        spread_k = self._unmodelled_spread_k((1 + CURVE_EXPONENT_N) * emitters_w_k)
        t_low_c = blocks.t_wanted_c - blocks.curve_shortfall_k
        t_room_c = t_low_c + blocks.curve_deviations * spread_k
        need_w = self._all_loss_w_k * (t_room_c - blocks.weather.t_outdoor_c) - self._all_gains_w
        emitter_k_w = 1 / emitters_w_k + 0.5 / self.capacity_w_k
        need_w = need_w + self._all_airing_w_k * np.maximum(t_room_c - self._t_airing_c, 0)
        t_supply_c = t_room_c + need_w * emitter_k_w
        heat_slope_w_k = 1 / (emitter_k_w + 1 / self._all_loss_w_k)
        return Response(
            t_supply_c=t_supply_c,
            drop_k=(need_w + blocks.mains_w_k * (t_supply_c - blocks.t_basement_c))
            / self.capacity_w_k,
            drop_slope=(heat_slope_w_k + blocks.mains_w_k) / self.capacity_w_k,
            t_low_c=t_low_c,
            t_coldest_c=t_room_c - spread_k,
            room_slope=heat_slope_w_k / self._all_loss_w_k,
            over_airing_k=t_room_c - self._t_airing_c,
            airing_share=self._all_airing_w_k / (self._all_loss_w_k + emitters_w_k),
        )

    def _after_exchange(
        self, t_supply_c: Array, state: RiserState, before: Exchange | None
    ) -> tuple[Array, Exchange, Response]:
        """Let the rooms exchange heat.

        Return their new temperatures, the exchange, and the building's response to its supply.
        """
        blocks, rooms = self._blocks, self._blocks.rooms
        # Airing sets in over one kelvin here, so that the correction makes no jump.
        airing = np.clip(state.t_room_c - (self._t_airing_c - 0.5), 0, 1)
        stiffness_w_k = self._loss_w_k + state.slope_w_k + airing * self._airing_w_k
        t_room_c, exchange = self._settled(state.t_room_c, stiffness_w_k, before)

        # No supply helps a room without a radiator, or on a blocked riser. They are left out.
        served = (rooms.nominal_w > 0) & (blocks.flow_kg_h > 0)
        served_m2 = np.where(served, rooms.area_m2, 0)
        area_m2 = np.maximum(blocks.total(served_m2), _LEAST_W_K)
        all_stiffness_w_k, emitters_w_k = blocks.total(stiffness_w_k), blocks.total(state.slope_w_k)
        heat_slope_w_k = emitters_w_k * (1 - emitters_w_k / all_stiffness_w_k)
        unaired_w_k = self._all_loss_w_k + emitters_w_k
        # In a one-pipe riser, only this share of a rise in the supply reaches the mean floor.
        upstream_slope_w_k = np.where(blocks.two_pipe, 0, heat_slope_w_k)
        reaching = 1 / (1 + upstream_slope_w_k / (2 * self.capacity_w_k))

        warmer_k = t_room_c - blocks.t_wanted_c
        weighted_k = warmer_k * served_m2[:, None]
        mean_k = blocks.total(weighted_k) / area_m2
        variance = blocks.total(weighted_k * warmer_k) / area_m2 - mean_k**2
        spread_k = np.sqrt(np.maximum(variance, 0) + self._unmodelled_spread_k(emitters_w_k) ** 2)
        if not served.all():
            none_is_served = ~served.any(axis=(0, 1))
            warmer_k = np.where(served[:, None] | none_is_served, warmer_k, np.inf)
        response = Response(
            t_supply_c=t_supply_c,
            drop_k=self._drop_k(t_supply_c, state),
            drop_slope=(heat_slope_w_k * reaching + blocks.mains_w_k) / self.capacity_w_k,
            t_low_c=blocks.t_wanted_c + mean_k - blocks.curve_deviations * spread_k,
            t_coldest_c=blocks.t_wanted_c + warmer_k.min(axis=0).min(axis=1),
            room_slope=emitters_w_k / unaired_w_k * reaching,
            over_airing_k=blocks.t_wanted_c + mean_k - self._t_airing_c,
            airing_share=self._all_airing_w_k / unaired_w_k,
        )
        return t_room_c, exchange, response

    def _unmodelled_spread_k(self, emitters_w_k: Array) -> Array:
        """Return the standard deviation of the rooms that the model's few risers do not show."""
        blocks = self._blocks
        loss_w = self._all_loss_w_k * self._lift_k
        swing_w = self._all_gains_w * blocks.gain_swing + loss_w * blocks.loss_swing
        return swing_w / (self._all_loss_w_k + emitters_w_k)

    def _settled(
        self, t_room_c: Array, stiffness_w_k: Array, before: Exchange | None
    ) -> tuple[Array, Exchange]:
        """Call `settle`, with risers that are fed from the other end turned so that floors meet."""
        rooms, count = self._blocks.rooms, self._blocks.riser_count
        reversed_ = rooms.top_fed != rooms.top_fed[:1]
        if not reversed_.any():
            return settle(
                t_room_c, stiffness_w_k, self._slab_w_k, self._partition_w_k, count, before
            )

        def turned(by_floor: Array) -> Array:
            return np.where(reversed_, by_floor[::-1], by_floor)

        t_room_c, exchange = settle(
            turned(t_room_c),
            turned(stiffness_w_k),
            turned(self._slab_w_k),
            turned(self._partition_w_k),
            count,
            before and Exchange(*map(turned, vars(before).values())),
        )
        return turned(t_room_c), Exchange(*map(turned, vars(exchange).values()))

    def _valves(self, at_work: Mask) -> Valves | None:
        """Describe the thermostatic valves of the marked buildings. None if there are none."""
        blocks = self._blocks
        if not at_work.any():
            return None
        slabs_w_k = np.zeros_like(self._partition_w_k)
        slabs_w_k[1:] += self._slab_w_k
        slabs_w_k[:-1] += self._slab_w_k
        return Valves(
            fitted=np.where(at_work, 1 - blocks.idle_valve_share, 0),
            t_set_c=self._t_set_c,
            residual_w=shut_residual_w(blocks),
            gain_swing=blocks.gain_swing,
            loss_swing=blocks.loss_swing,
            warm_share=blocks.warm_valve_share,
            warm_k=blocks.warm_valve_k,
            slabs_w_k=slabs_w_k,
        )


def installed_riser(blocks: Blocks) -> Riser:
    """Return the radiators, pipes and flows, with an axis added for outdoor temperatures."""
    rooms = blocks.rooms
    capacity_w_k = water_capacity_w_k(blocks.flow_kg_h) * blocks.capacity_ratio
    return Riser(
        nominal_w=(rooms.nominal_w * blocks.output_ratio)[:, None],
        exponent_n=rooms.exponent_n[:, None],
        passing_w_k=(capacity_w_k * np.where(blocks.two_pipe, rooms.branch_share, 1))[:, None],
        flow_share=np.where(blocks.two_pipe, 1, rooms.flow_share)[:, None],
        pipe_w_k=rooms.pipe_w_k[:, None],
        two_pipe=blocks.two_pipe,
    )


def shut_residual_w(blocks: Blocks) -> Array:
    """Return the table of residual heat behind a shut valve, laid out for `Valves`."""
    # The lower connection of a two-pipe radiator opens into the return, where no hot water passes.
    share = np.where(blocks.two_pipe, 0, blocks.residual_share)
    return (blocks.residual_w * share)[:, :, None]
