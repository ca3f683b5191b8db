"""The most probable parameters of many buildings at once, given observations and priors.

The logarithms of the model's outputs are nearly linear in the parameters. So the search runs on
that linear model, and the full model is run only once a round, to correct it. The first axis of
every array runs over the fits.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from audit.meters.observations import BIAS, Observations, bias_slopes
from physics.arrays import Array, Index

# Takes the fit that each run belongs to, and runs × parameters. Gives runs × log outputs.
Model = Callable[[Index, Array], Array]

# The step of the finite differences.
_PROBE_DEVIATIONS = 0.5
# The Gauss–Newton steps in a round, and the most that one may move a parameter, in deviations.
_STEPS = 4
_LONGEST_STEP = 2.0
# Huber's constant: an observation further out than this many deviations pulls no harder.
_HUBER = 2.0
# Observations are padded to a multiple of this, so that no fit's digits depend on the others.
_PADDING = 16


@dataclass(frozen=True)
class Gaussian:
    """A multivariate normal distribution for each fit."""

    mean: Array
    covariance: Array


@dataclass(frozen=True)
class Posterior(Gaussian):
    """The Laplace approximation of each fit's posterior."""

    # The logarithm of how probable the observations are under this prior, but for a constant.
    evidence: Array


def log_slopes(model: Model, at: Array) -> Array:
    """Return the derivatives of the log outputs at these points: fits × outputs × parameters.

    The derivative by the last parameter, the meter's bias, is left at zero.
    """
    fits, count = at.shape
    # The model ignores the bias, so the probe of that is a run at the point itself.
    trials = at[:, None] + _PROBE_DEVIATIONS * np.eye(count)
    outputs = model(np.repeat(np.arange(fits), count), trials.reshape(-1, count))
    outputs = outputs.reshape(fits, count, -1)
    return (outputs - outputs[:, BIAS:]).mT / _PROBE_DEVIATIONS


def fit(
    model: Model,
    observed: Sequence[Observations],
    prior: Gaussian,
    slopes: Array,
    start: Array,
    rounds: int,
) -> Posterior:
    """Return the posterior of each fit, searched from `start`.

    Each round runs the model once, and takes Gauss–Newton steps from there along `slopes`.
    """
    bias = bias_slopes(np.array([seen.meter_bias for seen in observed]))
    slopes = np.concatenate([slopes[..., :BIAS], bias[..., None]], axis=2)
    sizes = np.array([ceil(len(seen.values) / _PADDING) * _PADDING for seen in observed])
    groups = [np.flatnonzero(sizes == size) for size in np.unique(sizes)]
    searches = [
        _Search([observed[at] for at in group.tolist()], sizes[group[0]], prior, slopes, group)
        for group in groups
    ]
    mean, covariance, evidence = start.copy(), prior.covariance.copy(), np.zeros(len(start))
    for turn in range(rounds):
        log_outputs = model(np.arange(len(mean)), mean) + bias * mean[:, BIAS:]
        for group, search in zip(groups, searches, strict=True):
            mean[group] = search.steps_from(mean[group], log_outputs[group])
            if turn == rounds - 1:
                covariance[group], evidence[group] = search.spread_and_evidence(mean[group])
    return Posterior(mean, covariance, evidence)


class _Search:
    """The Gauss–Newton search of the fits whose observations are padded to one size."""

    def __init__(
        self, observed: list[Observations], size: int, prior: Gaussian, slopes: Array, fits: Index
    ) -> None:
        self._weights = np.zeros((len(fits), size, slopes.shape[1]))
        self._values, self._credit = np.zeros((2, len(fits), size, 1))
        for at, seen in enumerate(observed):
            count = len(seen.values)
            self._weights[at, :count] = seen.weights
            self._values[at, :count, 0], self._credit[at, :count, 0] = seen.values, seen.credit
        self._slopes, self._prior_mean = slopes[fits], prior.mean[fits, :, None]
        self._precision = np.linalg.inv(prior.covariance[fits])

    def steps_from(self, anchor: Array, log_outputs: Array) -> Array:
        """Step from `anchor`, where the model has `log_outputs`, and return the parameters."""
        at = anchor[..., None]
        for _ in range(_STEPS):
            outputs = np.exp(log_outputs[..., None] + self._slopes @ (at - anchor[..., None]))
            self._misfit = misfit = self._values - self._weights @ outputs
            jacobian = self._weights @ (outputs * self._slopes)
            # Far from the answer every observation is off, and none is to blame for that.
            total_credit = self._credit.sum(1, keepdims=True)
            mean_misfit = (self._credit * abs(misfit)).sum(1, keepdims=True) / total_credit
            limit = _HUBER * np.maximum(mean_misfit, 1)
            huber_weights = self._credit * limit / np.maximum(abs(misfit), limit)
            weighted = (jacobian * huber_weights).mT
            self._information = weighted @ jacobian
            downhill = weighted @ misfit - self._precision @ (at - self._prior_mean)
            step = np.linalg.solve(self._information + self._precision, downhill)
            at = at + step / np.maximum(abs(step).max(1, keepdims=True) / _LONGEST_STEP, 1)
        return at[..., 0]

    def spread_and_evidence(self, at: Array) -> tuple[Array, Array]:
        """Return the posterior covariance and the log evidence, after `steps_from` has run."""
        size, away = abs(self._misfit), at[..., None] - self._prior_mean
        loss = np.where(size > _HUBER, _HUBER * (2 * size - _HUBER), size**2)
        total = (self._credit * loss).sum(axis=1, keepdims=True)
        # Observations that scatter more than was assumed tell that much less.
        scatter = np.maximum(total / self._credit.sum(axis=1, keepdims=True), 1)
        precision = self._information / scatter + self._precision
        narrowing = np.linalg.slogdet(precision)[1] - np.linalg.slogdet(self._precision)[1]
        distance = (total + away.mT @ self._precision @ away)[:, 0, 0]
        return np.linalg.inv(precision), -(distance + narrowing) / 2
