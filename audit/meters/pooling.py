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

# All assumed. The standard deviations before any meter is read: of the whole stock, of a group's
# levels, of a block about its groups, and of the contract load's exponent.
_STOCK_SPREAD, _GROUP_SPREAD, _OWN_SPREAD, _EXPONENT_SPREAD = 0.4, 0.04, 0.15, 0.3
# The number of cases that such a prior deviation is worth.
_PRIOR_COUNT = 3.0
# The degrees of freedom of Student's t.
_FREEDOM = 4.0
_ROUNDS, _PROBES = 8, 48
# Substations have a few meters each, so their spread is the least certain. It is also tried at
# these multiples, for cross-validation to choose from.
LOOSENINGS = (1.0, 2.0, 3.0)


@dataclass(frozen=True)
class Sample:
    """The metered buildings, each an entry of every array. Levels count from 0; −1 is none."""

    log_error: Array
    levels: Mapping[Group, Index]
    # The logarithm of the contract load over the estimated one, less its mean; 0 where unknown.
    load: Array


@dataclass(frozen=True)
class Pooled:
    """A fitted regression. Its effects are on the logarithm of the heat."""

    # Both are by group and level. A variance is that of one effect, with the others known.
    # The last level of a group is that of a building with no level, or with a new one.
    effects: dict[Group, Array]
    variances: dict[Group, Array]
    load_exponent: float

    def predicted(self, sample: Sample) -> tuple[Array, Array]:
        """Return each building's log error, and the variance that its groups add to that."""
        mean, variance = (
            np.sum([by_group[group][level] for group, level in sample.levels.items()], axis=0)
            for by_group in (self.effects, self.variances)
        )
        return mean + self.load_exponent * sample.load, variance


def pool(sample: Sample, used: Mask) -> list[Pooled]:
    """Fit the regression to the `used` buildings, once for each of LOOSENINGS.

    The effects and the variances are estimated in turn. A group's variance follows MacKay's rule:
    the sum of its squared effects, over the number of effects that the data settle.
    """
    regression = _Regression(sample, used)
    # Each array of variances has an entry for each group, and a last one for the load's exponent.
    is_estimated = np.array([*(group != "stock" for group in sample.levels), False])
    fixed_variances = [*(_STOCK_SPREAD**2 for _ in sample.levels), _EXPONENT_SPREAD**2]
    variances = np.where(is_estimated, _GROUP_SPREAD**2, fixed_variances)
    own_variance = _OWN_SPREAD**2
    residuals: Array = regression.log_error - np.median(regression.log_error)

    for _ in range(_ROUNDS):
        solution = regression.solve(variances, own_variance, residuals)
        residuals = solution.residuals
        found = _shrunk_variance(solution.squared_effects, solution.settled, _GROUP_SPREAD)
        variances = np.where(is_estimated, found, fixed_variances)
        # Under Student's t, a large residual adds little to the variance.
        squares = (_FREEDOM + 1) * residuals**2 / (_FREEDOM + residuals**2 / own_variance)
        degrees_of_freedom = max(len(residuals) - solution.settled.sum(), 0)
        own_variance = _shrunk_variance(squares.sum(), degrees_of_freedom, _OWN_SPREAD)

    is_substation = np.array([*(group == "substation" for group in sample.levels), False])
    fits = []
    for factor in LOOSENINGS:
        loosened = np.where(is_substation, variances * factor**2, variances)
        # The first solution only renews the residuals, from which the weights come.
        first = regression.solve(loosened, own_variance, residuals)
        fits.append(regression.solve(loosened, own_variance, first.residuals).fit)
    return fits


@dataclass(frozen=True)
class _Solution:
    fit: Pooled
    residuals: Array
    # By group: the sum of its squared effects, and the effective number of its parameters.
    squared_effects: Array
    settled: Array


class _Regression:
    """A sparse ridge regression, with a column for each level and a last one for the load."""

    def __init__(self, sample: Sample, used: Mask) -> None:
        # Imported here, since scipy is slow to load and most runs learn nothing.
        from scipy import sparse

        self.log_error, self._groups = sample.log_error[used], list(sample.levels)
        indicators, sizes = [], []
        for all_levels in sample.levels.values():
            levels, last_level = all_levels[used], all_levels.max()
            # A building with no level still has one that is unknown, and so gets one of its own.
            has_none = levels < 0
            levels = np.where(has_none, last_level + np.cumsum(has_none), levels)
            # One further column stays empty. It stands for a level that was never seen.
            sizes.append(int(last_level + 1 + has_none.sum()) + 1)
            indicators.append(sparse.eye_array(sizes[-1], format="csr")[levels])
        load = sparse.csr_array(sample.load[used, None])
        self._design = sparse.hstack([*indicators, load], format="csr")
        self._group_of_column = np.repeat(np.arange(len(sizes) + 1), [*sizes, 1])
        self._group_ends = np.cumsum(sizes)
        shape = len(self._group_of_column), _PROBES
        self._probes = np.random.default_rng(0).choice([-1.0, 1.0], shape)

    def solve(self, variances: Array, own_variance: float, residuals: Array) -> _Solution:
        """Take one step of reweighted least squares, with the weights that `residuals` give."""
        from scipy import sparse
        from scipy.sparse.linalg import splu

        weights = (_FREEDOM + 1) / (_FREEDOM * own_variance + residuals**2)
        # With each column scaled by its prior deviation, the prior's precision is the identity.
        deviations = np.sqrt(variances[self._group_of_column])
        scaled = sparse.csr_array(self._design * deviations)
        weighted = (scaled * weights[:, None]).T
        precision = sparse.csc_array(weighted @ scaled + sparse.eye_array(len(deviations)))
        factors = splu(precision, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
        effects = deviations * factors.solve(weighted @ self.log_error)
        # The share of each prior variance that the data leave is the diagonal of the inverse.
        # Hutchinson's random probes estimate it.
        left_open = (self._probes * factors.solve(self._probes)).mean(axis=1)
        effect_variances = deviations**2 / precision.diagonal()
        return _Solution(
            Pooled(self._by_group(effects), self._by_group(effect_variances), float(effects[-1])),
            residuals=self.log_error - self._design @ effects,
            squared_effects=np.bincount(self._group_of_column, effects**2).astype(float),
            settled=np.bincount(self._group_of_column, 1 - left_open).clip(0),
        )

    def _by_group(self, values: Array) -> dict[Group, Array]:
        *of_groups, _of_load = np.split(values, self._group_ends)
        return dict(zip(self._groups, of_groups, strict=True))


def _shrunk_variance(sum_of_squares: Any, count: Any, prior_spread: float) -> Any:
    """Return a variance, drawn towards the prior one as if that had _PRIOR_COUNT cases."""
    return (sum_of_squares + _PRIOR_COUNT * prior_spread**2) / (count + _PRIOR_COUNT)
