"""The prior of a cohort's buildings: the estimates, with any local corrections."""

import numpy as np

from audit.meters.states import STATES, StatePosterior
from audit.meters.unknowns import STEPS, UNKNOWNS, Unknowns
from physics.arrays import Array
from physics.blocks import add_up
from rules.local import Group, learnt_effects, locals_of
from rules.retrofit.scenarios import Scenarios

# The unknowns that each group's effect is put down to. The rest take a little of it, for a building
# in which those are given, or make no difference.
_CAUSES: dict[Group, tuple[str, ...]] = {
    "stock": tuple(UNKNOWNS),
    "series": ("geometry", "wall", "roof_and_floor"),
    "wall_material": ("wall",),
    "era": ("wall", "window", "roof_and_floor", "air"),
    "floors": ("geometry", "air", "radiators"),
    "layout": ("geometry",),
    "section_size": ("geometry",),
    "flat_size": ("gains", "air", "geometry"),
    "shops": ("heated_area",),
    "network": ("supply", "mild_supply", "commissioning"),
    "substation": ("supply", "mild_supply", "commissioning"),
    "contract_load": ("geometry", "wall", "radiators"),
}
_OTHER_CAUSES = 0.1
# Assumed: what a whole city has in common lies more in its blocks' losses than in cold radiators.
_LEVEL_SHARE = 8.0
# In standard deviations.
_MOST_SHIFT = 6.0


def prior_of(scenarios: Scenarios, unknowns: Unknowns) -> StatePosterior:
    """Return the distribution of the unknowns before the buildings' own meters are read."""
    count, buildings = len(UNKNOWNS), len(scenarios.everyone)
    shift: Array = np.zeros((count, buildings))
    directions: Array = np.repeat(np.eye(count)[:, :, None], buildings, axis=2)
    if any(locals_of(scenarios.settings.local, scenarios.cohort.inputs)):
        shift, directions = _as_learnt(scenarios, unknowns)
    return StatePosterior(
        probability=np.repeat(np.eye(len(STATES))[:, :1], buildings, axis=1),
        done=np.array([state.done(scenarios) for state in STATES]),
        shift=np.repeat(shift[None], len(STATES), axis=0),
        directions=directions,
        state=np.zeros(buildings, dtype=np.intp),
    )


def _as_learnt(scenarios: Scenarios, unknowns: Unknowns) -> tuple[Array, Array]:
    """Return the least shift that changes the heat as was learnt, and a root of its covariance."""
    assert scenarios.settings.local
    effects, spread = learnt_effects(scenarios.settings.local, scenarios.cohort)
    count, everyone = len(UNKNOWNS), scenarios.everyone

    def log_heat(shifts: Array) -> Array:
        """Return trials × buildings, for shifts of unknowns × trials × buildings."""
        building = np.tile(everyone, shifts.shape[1])
        heat_kwh = unknowns.heat_kwh(
            scenarios, building, np.zeros_like(building), shifts.reshape(count, -1)
        )
        return np.log(heat_kwh + 1).reshape(-1, len(everyone))

    # A trial for each unknown, moved by one deviation, and a last one at the estimate.
    probes = (STEPS[:, None] * np.eye(count + 1)[:count])[..., None] * np.ones(len(everyone))
    *stepped, estimate = log_heat(probes)
    slopes = (np.array(stepped) - estimate) / STEPS[:, None] + 1e-9

    def along(group: Group) -> Array:
        """Return the shift of this group's causes that raises the log heat by one."""
        shares = np.array([[1.0 if name in _CAUSES[group] else _OTHER_CAUSES] for name in UNKNOWNS])
        shares[list(UNKNOWNS).index("level")] = _LEVEL_SHARE if group == "stock" else 0
        return shares * slopes / add_up(shares * slopes**2)

    shift = add_up(np.array([effect * along(group) for group, effect in effects.items()]))
    for _ in range(2):  # The heat is not quite linear in them.
        shift = np.clip(shift, -_MOST_SHIFT, _MOST_SHIFT)
        missing = sum(effects.values()) - (log_heat(shift[:, None])[0] - estimate)
        shift = shift + missing * along("stock")
    # The prior is narrowed in the direction of the heat, until the heat has the learnt deviation.
    default_spread = np.sqrt(add_up(slopes**2))
    spread = np.where(np.isnan(spread), default_spread, spread)
    narrowing = (
        (1 - np.minimum(spread / default_spread, _MOST_SHIFT))
        * slopes[:, None]
        * slopes
        / default_spread**2
    )
    return np.clip(shift, -_MOST_SHIFT, _MOST_SHIFT), np.eye(count)[:, :, None] - narrowing
