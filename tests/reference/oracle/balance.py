"""Every room's heat balance and the supply, as one system of equations for Newton's method.

See docs/methods/heating-system.md. The unknowns are temperatures. A room takes from the water what
it loses at its temperature, and its equation says that the radiator gives just that.

Arrays end in the axes: weather, half (bright, dull), use of the valve (held, warm, open), room.
"""

from types import SimpleNamespace

import numpy as np

from . import ASSUMED
from .room import (
    AIR_WH_M3_K,
    RESIDUAL_NODES_K,
    WATER_WH_KG_K,
    loss_w_k,
    pipe_w,
    radiator_w,
)

PARTITIONS_M2_PER_M2 = 1.4
NUDGE_K, SOLVED_K, LONGEST_STEP_K = 1e-6, 1e-4, 20
MOST_STEPS, MOST_HALVINGS = 60, 5


def newton(equations, guess):
    """A root for each weather. The Jacobian is by differences, and a step that fails is halved."""
    nudges = NUDGE_K * np.eye(guess.shape[-1])[:, None]
    errors, jacobian = equations(guess), None
    for _ in range(MOST_STEPS):
        if abs(errors).max() < SOLVED_K:
            return guess
        if jacobian is None:
            jacobian = (equations(guess + nudges) - errors).transpose(1, 2, 0) / NUDGE_K
        # Water that is colder than the rooms has no say, and would leave the matrix singular.
        step = np.linalg.solve(jacobian + nudges[:, 0], errors[..., None])[..., 0]
        step /= np.maximum(abs(step).max(axis=1, keepdims=True) / LONGEST_STEP_K, 1)
        before = (errors**2).sum(axis=1) + SOLVED_K**2
        for _ in range(MOST_HALVINGS):
            trial = guess - step
            errors = equations(trial)
            worse = (errors**2).sum(axis=1) > before
            if not worse.any():
                break
            step[worse] /= 2
        # The Jacobian is kept for as long as it serves well.
        serves = ((errors**2).sum(axis=1) < before / 50 + SOLVED_K**2).all()
        guess, jacobian = trial, jacobian if serves else None
    raise ArithmeticError(f"the balance is still {abs(errors).max()} K off")


class Balance:
    """A block in several weathers, with its valves at work or all open."""

    def __init__(self, block, outdoor_c, gains_w_m2, valves):
        placed = [(riser, room) for riser in block.risers for room in riser.rooms]

        def each(name):
            return np.array([getattr(room, name) for _, room in placed])

        self.block, self.valves = block, valves
        self.outdoor_c = outdoor_c[:, None]
        self.count, self.area_m2 = np.array([one.count for one, _ in placed]), each("area_m2")
        # A room without a radiator has no say in a curve or a nozzle.
        self.served = each("nominal_w") > 0
        self.loss_w_k = np.array(
            [[loss_w_k(block, room, t_c) for _, room in placed] for t_c in outdoor_c.tolist()]
        )
        self.gains_w = gains_w_m2[:, None] * each("gaining_m2")
        lift_k = block.wanted_c - self.outdoor_c
        # Nobody airs a room that is no warmer than its valve is set, even while a curve is set.
        self.airing_c = max(block.airing_c, block.valves_c) if block.valves else block.airing_c
        self.window_w_k = AIR_WH_M3_K * block.airing_m3_h_m2_k * self.area_m2 * lift_k
        self.swing_w = block.gain_swing * self.gains_w + block.loss_swing * self.loss_w_k * lift_k

        self.emitters = SimpleNamespace(
            **{name: each(name) for name in ("pipe_w_k", "nominal_w", "exponent_n", "share")}
        )
        self.residual_table_w = each("residual_table_w") * block.residual_share
        self.residual_table_w *= not block.two_pipe
        self.water_w_k = WATER_WH_KG_K * np.array([one.flow_kg_h for one, _ in placed])
        self.water_w_k *= each("branch") if block.two_pipe else 1
        self.all_water_w_k = WATER_WH_KG_K * sum(one.count * one.flow_kg_h for one in block.risers)

        # Matrices of rooms: what the row's room does to the column's.
        same_riser = np.array([[one is other for one, _ in placed] for other, _ in placed])
        floors_apart = abs(each("floor") - each("floor")[:, None])
        self.cooling_k_w = np.triu(same_riser, 1) * (not block.two_pipe) / self.water_w_k
        u = ASSUMED["neighbour_u_w_m2k"]
        slabs_w_k = u * same_riser * (floors_apart == 1) * np.minimum.outer(*[self.area_m2] * 2)
        partitions_w_k = u * PARTITIONS_M2_PER_M2 * self.area_m2
        on_floor = (floors_apart == 0) * (self.count * partitions_w_k)[:, None]
        links_w_k = slabs_w_k + partitions_w_k * on_floor / on_floor.sum(axis=0)
        self.neighbours_w_k = links_w_k - np.diag(links_w_k.sum(axis=0))
        self.slabs_w_k = slabs_w_k.sum(axis=0)
        # It only brings a room's equation to the size of kelvin.
        self.scale_w_k = (self.loss_w_k + self.slabs_w_k)[:, None, None]

        in_use = 1 - block.idle
        uses = [in_use * (1 - block.warm), in_use * block.warm, block.idle] if valves else [1]
        self.uses = np.array(uses)[:, None]
        self.halves = np.array([1, -1] if valves else [0])[:, None, None]
        warm_c = block.valves_c + ASSUMED["warm_valve_k"]
        self.settings_c = np.array([block.valves_c, warm_c, np.inf])[:, None]
        self.shape = len(self.halves), len(self.uses), len(placed)
        self.last = np.full((len(outdoor_c), np.prod(self.shape) + 1), float(block.valves_c))
        load_share = lift_k[:, 0] / (block.wanted_c - block.t_design_c)
        self.last[:, -1] += (block.t_supply_design_c - block.valves_c) * load_share

    def where(self, condition):
        """The state in which `condition(state)` is zero. It stands for the supply's equation."""

        def equations(unknowns):
            state = self._state(unknowns)
            rooms_k = self._room_errors_k(state).reshape(*unknowns.shape[:-1], -1)
            return np.concatenate([rooms_k, condition(state)[..., None]], axis=-1)

        self.last = newton(equations, self.last)
        return self._state(self.last)

    def at(self, supply_c):
        return self.where(lambda state: state.supply_c - supply_c)

    def open_w(self, excess_k):
        emitters, water_w_k = self.emitters, self.water_w_k
        return pipe_w(emitters, water_w_k, excess_k) + radiator_w(emitters, water_w_k, excess_k)

    def _state(self, unknowns):
        block, supply_c = self.block, unknowns[..., -1]
        each_c = unknowns[..., :-1].reshape(*supply_c.shape, *self.shape)
        half_c = (each_c * self.uses).sum(axis=-2, keepdims=True)
        rooms_c = half_c.mean(axis=(-3, -2))
        aired_w = self.window_w_k * np.maximum(rooms_c - self.airing_c, 0)
        taken_w = self.loss_w_k * (rooms_c - self.outdoor_c) + aired_w - self.gains_w
        taken_w -= rooms_c @ self.neighbours_w_k
        risers_w = taken_w @ self.count
        mains_c = supply_c - risers_w / self.all_water_w_k / 2
        heat_w = risers_w + block.mains_w_k * (mains_c - ASSUMED["t_basement_c"])
        return SimpleNamespace(
            supply_c=supply_c,
            each_c=each_c,
            half_c=half_c,
            rooms_c=rooms_c,
            taken_w=taken_w,
            water_c=supply_c[..., None] - taken_w @ self.cooling_k_w,
            heat_w=heat_w,
            drop_k=heat_w / self.all_water_w_k,
        )

    def _room_errors_k(self, state):
        def spread(by_room):
            return by_room[..., None, None, :]

        wanted_w = spread(state.taken_w) - self.halves * spread(self.swing_w)
        wanted_w = wanted_w + spread(self.loss_w_k) * (state.each_c - spread(state.rooms_c))
        wanted_w += self.slabs_w_k * (state.each_c - state.half_c)
        excess_k = spread(state.water_c) - state.each_c
        open_w = self.open_w(excess_k)
        if not self.valves:
            return (wanted_w - open_w) / self.scale_w_k
        shut_w = pipe_w(self.emitters, self.water_w_k, excess_k)
        for at, table_w in enumerate(self.residual_table_w):
            shut_w[..., at] += np.interp(excess_k[..., at], (0, *RESIDUAL_NODES_K), (0, *table_w))
        # A valve holds its setting, or is open in a cooler room, or is shut in a warmer one.
        return np.clip(
            state.each_c - self.settings_c,
            (wanted_w - open_w) / self.scale_w_k,
            (wanted_w - np.minimum(shut_w, open_w)) / self.scale_w_k,
        )
