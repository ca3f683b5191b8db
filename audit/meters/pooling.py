"""A regression of the model's error on groups of buildings, with partial pooling.

Each level of a group has an effect, drawn about zero with that group's own variance. So a level
with few meters stays near zero, and a group that tells nothing shrinks away. Errors follow
Student's t, so that the odd wrong meter counts for little.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from physics.arrays import Array, Index, Mask
from rules.local import Group

# All assumed: the deviations before any meter is read, and how many cases they are worth.
_STOCK_SPREAD, _GROUP_SPREAD, _OWN_SPREAD, _EXPONENT_SPREAD = 0.4, 0.04, 0.15, 0.3
_PRIOR_COUNT = 3.0
_FREEDOM = 4.0
_ROUNDS, _PROBES = 8, 48
# Substations have a few meters each, so their spread is the least certain. It is also tried at
# these multiples, for cross-validation to choose from.
LOOSENINGS = (1.0, 2.0, 3.0)


@dataclass(frozen=True)
class Sample:
    """A building is an entry of each array. A level is a number from 0; −1 is none."""

    log_error: Array
    levels: Mapping[Group, Index]
    # The logarithm of the contract load over the estimated one, less its mean; 0 where unknown.
    load: Array


@dataclass(frozen=True)
class Pooled:
    # By group and level; a variance is that with the other effects known.
    # The last level is that of a building with none, or with a new one.
    effects: dict[Group, Array]
    variances: dict[Group, Array]
    load_exponent: float

    def predicted(self, sample: Sample) -> tuple[Array, Array]:
        """Each building's log error, and the variance of its groups' part in that."""
        mean, variance = (
            np.sum([by_group[group][level] for group, level in sample.levels.items()], axis=0)
            for by_group in (self.effects, self.variances)
        )
        return mean + self.load_exponent * sample.load, variance


def pool(sample: Sample, used: Mask) -> list[Pooled]:
    """A fit for each of LOOSENINGS. The variances are set by MacKay's rule."""
    # Imported here, since scipy is slow to load and most runs learn nothing.
    from scipy import sparse
    from scipy.sparse.linalg import splu

    # A building with no level still has one that is unknown, and so gets a level of its own.
    levels = [
        np.where(level[used] < 0, level.max() + np.cumsum(level[used] < 0), level[used])
        for level in sample.levels.values()
    ]
    sizes = [int(level.max() + (level[used] < 0).sum()) + 2 for level in sample.levels.values()]
    # A column for each level, and a last one for the load. `owner` is each column's group.
    owner, ends = np.repeat(np.arange(len(sizes) + 1), [*sizes, 1]), np.cumsum(sizes)
    columns = [
        sparse.eye_array(n, format="csr")[level] for n, level in zip(sizes, levels, strict=True)
    ]
    design = sparse.hstack([*columns, sparse.csr_array(sample.load[used, None])], format="csr")
    is_free = np.array([*(group != "stock" for group in sample.levels), False])
    fixed = [*(_STOCK_SPREAD**2 for _ in sizes), _EXPONENT_SPREAD**2]
    spreads, own = np.where(is_free, _GROUP_SPREAD**2, fixed), _OWN_SPREAD**2
    log_error = sample.log_error[used]
    left: Array = log_error - np.median(log_error)
    probes = np.random.default_rng(0).choice([-1.0, 1.0], (len(owner), _PROBES))

    def solved(spreads: Array, left: Array) -> tuple[Pooled, Array, Array, Array]:
        """The fit, its effects in a row, what it leaves, and how many effects the data settled."""
        weight = (_FREEDOM + 1) / (_FREEDOM * own + left**2)
        scale = np.sqrt(spreads[owner])
        scaled = sparse.csr_array(design * scale)
        pull = (scaled * weight[:, None]).T
        precision = sparse.csc_array(pull @ scaled + sparse.eye_array(len(owner)))
        solve = splu(precision, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0).solve
        effects = scale * solve(pull @ log_error)
        by_group = (
            dict(zip(sample.levels, np.split(values, ends), strict=False))
            for values in (effects, scale**2 / precision.diagonal())
        )
        # A trace, from random probes.
        settled = np.bincount(owner, 1 - (probes * solve(probes)).mean(axis=1)).clip(0)
        fit = Pooled(next(by_group), next(by_group), float(effects[-1]))
        return fit, effects, log_error - design @ effects, settled

    for _ in range(_ROUNDS):
        _, effects, left, settled = solved(spreads, left)
        found = _shrunk(np.bincount(owner, effects**2), settled, _GROUP_SPREAD)
        spreads = np.where(is_free, found, fixed)
        trusted = (_FREEDOM + 1) * left**2 / (_FREEDOM + left**2 / own)
        own = _shrunk(trusted.sum(), max(len(left) - settled.sum(), 0), _OWN_SPREAD)

    is_substation = np.array([*(group == "substation" for group in sample.levels), False])
    loosened = [np.where(is_substation, spreads * factor**2, spreads) for factor in LOOSENINGS]
    return [solved(one, solved(one, left)[2])[0] for one in loosened]


def _shrunk(sum_of_squares: Any, count: Any, prior_spread: float) -> Any:
    return (sum_of_squares + _PRIOR_COUNT * prior_spread**2) / (count + _PRIOR_COUNT)
