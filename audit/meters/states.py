"""The states that a block may be in: as its inventory says, or changed since without record."""

from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Index, Mask
from rules.meter_fit import StateName
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import BIT, Selection

# The column that, once given, tells whether a measure has been carried out.
_TOLD_BY = {
    "weather_control": "control",
    "trv": "control",
    "walls": "wall_u",
    "floor": "floor_u",
    "roof": "roof_u",
    "windows": "window_u",
    "air_inlets": "air_changes_per_h",
    "pipe_insulation": "mains_insulated",
    "balancing": "balanced",
}


@dataclass(frozen=True)
class State:
    """One hypothesis on what has become of a block."""

    name: StateName
    # The works that were done. Where the first of them cannot have been, the state is impossible.
    works: tuple[str, ...] = ()

    def done(self, scenarios: Scenarios) -> Selection:
        """Return the works of this state that apply to each building and that no column denies."""
        columns, done = scenarios.cohort.inputs.stated.columns, np.zeros_like(scenarios.applicable)
        for name in self.works:
            is_told = columns[_TOLD_BY[name]].given
            if name == "weather_control":
                # A node that is given tells of weather control too.
                is_told = is_told | columns["heat_node"].given
            done[~is_told] |= BIT[name]
        return done & scenarios.applicable

    def is_possible(self, scenarios: Scenarios) -> Mask:
        """Tell for each building whether its inventory allows this state."""
        needed = BIT[self.works[0]] if self.works else 0
        return (self.done(scenarios) & needed) == needed


STATES = (
    State("as_built"),
    # The stated area is far out, or the meter serves more or less than this building.
    State("other_area"),
    State("controlled", ("weather_control",)),
    State("insulated", ("walls", *(name for name in _TOLD_BY if name != "walls"))),
)


def adopted_states(probability: Array, sure: Array) -> Index:
    """Return the state that each building's results are given for.

    It has works only if their probability is at least `sure`. The insulated state has weather
    control too, so its probability counts towards that of control.
    """
    names = [state.name for state in STATES]
    as_built, other_area, controlled, insulated = probability
    return np.select(
        [
            insulated >= sure,
            (controlled + insulated >= sure) & (controlled > as_built + other_area),
            other_area > as_built,
        ],
        [names.index(name) for name in ("insulated", "controlled", "other_area")],
    )


@dataclass(frozen=True)
class StatePosterior:
    """The distribution of a cohort's states and unknowns. The last axis runs over buildings.

    Before the meters are read, the same type holds the prior.
    """

    # By state: how probable it is, its works, and its unknowns at their most probable.
    probability: Array
    done: Selection
    shift: Array
    # Of the adopted state. Unknowns × independent directions: a root of their covariance.
    directions: Array
    # The state that the results are given for. It has works only if they are nearly certain.
    state: Index

    def adopted(self, by_state: np.ndarray) -> np.ndarray:
        """Return each building's entry for its adopted state, from an array by state."""
        return by_state[self.state, ..., np.arange(by_state.shape[-1])].T

    def reset(self, building: int, prior: "StatePosterior") -> None:
        """Put one building back to what the prior says of it."""
        for name, values in vars(self).items():
            values[..., building] = getattr(prior, name)[..., building]
