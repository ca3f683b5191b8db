"""The search, on toy models whose answer is known."""

import numpy as np
import pytest
from scipy import optimize, stats

from audit.meters.fit import Gaussian, fit, log_slopes
from audit.meters.observations import BIAS, PARAMETERS, Observations, bias_slopes

BIASED = bias_slopes(np.ones(1))[0]
OUTPUTS = len(BIASED)
SLOPES = np.random.default_rng(1).normal(0, 0.03, (OUTPUTS, PARAMETERS))
SLOPES[:, BIAS] = 0
TRUTH = np.random.default_rng(2).normal(0, 0.8, PARAMETERS)


def straight(_, trials):
    return trials @ SLOPES.T


def outputs(at, slopes=SLOPES, bias=0.03):
    return np.exp(slopes @ at + bias * BIASED * at[BIAS])


def prior(mean=0.0):
    root = np.eye(PARAMETERS) + np.random.default_rng(3).normal(0, 0.1, (PARAMETERS, PARAMETERS))
    return Gaussian(np.full((1, PARAMETERS), mean), (root @ root.T)[None])


def seen(count, noise, *, scatter=0.0, credit=1.0, seed=4):
    """Sums of the true outputs, each over its noise."""
    random = np.random.default_rng(seed)
    weights = random.dirichlet(np.full(OUTPUTS, 0.1), count) / noise
    values = weights @ outputs(TRUTH) + scatter * random.uniform(-1, 1, count)
    return Observations(weights, values, np.full(count, credit), 0.03)


def fitted(observed, assumed, model=straight, rounds=3):
    count = len(observed)
    assumed = Gaussian(assumed.mean.repeat(count, 0), assumed.covariance.repeat(count, 0))
    return fit(model, observed, assumed, log_slopes(model, assumed.mean), assumed.mean, rounds)


def least(observed, assumed, loss=np.square):
    precision = np.linalg.inv(assumed.covariance[0])

    def objective(at):
        away, misfit = at - assumed.mean[0], observed.values - observed.weights @ outputs(at)
        return observed.credit @ loss(misfit) + away @ precision @ away

    return optimize.minimize(objective, assumed.mean[0], method="BFGS", tol=1e-8)


def huber(misfit):
    return np.where(abs(misfit) > 2, 4 * abs(misfit) - 4, misfit**2)


def test_the_slopes_of_a_straight_model_are_its_own():
    assert log_slopes(straight, np.array([TRUTH, -TRUTH])) == pytest.approx(np.array([SLOPES] * 2))


def test_sharp_observations_give_the_truth_back():
    assert fitted([seen(90, 1e-5)], prior()).mean[0] == pytest.approx(TRUTH, abs=1e-3)


def test_vague_observations_leave_the_prior():
    assumed = prior(0.7)
    found = fitted([seen(5, 1e4)], assumed)
    assert found.mean == pytest.approx(assumed.mean, abs=1e-6)
    assert found.covariance == pytest.approx(assumed.covariance, abs=1e-6)


@pytest.mark.parametrize("credit", [1.0, 0.3])
def test_another_optimiser_finds_the_same_compromise_with_the_prior(credit):
    observed, assumed = seen(12, 0.04, scatter=1, credit=credit), prior(0.3)
    assert fitted([observed], assumed).mean[0] == pytest.approx(
        least(observed, assumed).x, abs=1e-3
    )


def test_a_far_observation_pulls_as_hubers_loss_says_and_no_harder_from_further():
    found = []
    for slip in (8, 25):
        observed = seen(60, 0.04, scatter=0.5)
        observed.values[0] += slip
        found.append(fitted([observed], prior()).mean[0])
        assert found[-1] == pytest.approx(least(observed, prior(), huber).x, abs=2e-3)
    assert found[0] == pytest.approx(found[1], abs=2e-3)
    assert abs(least(observed, prior()).x - found[1]).max() > 0.5


def test_a_bent_model_is_run_again_until_it_meets_the_observations():
    def bent(_, trials):
        return straight(_, trials) + 0.8 * straight(_, trials) ** 2

    weights = seen(8, 1e-4).weights
    observed = Observations(weights, weights @ np.exp(bent(None, TRUTH)), np.ones(8), 0.0)
    first, last = (
        abs(observed.values - weights @ np.exp(bent(None, one.mean[0]))).max()
        for one in (fitted([observed], prior(), bent, rounds) for rounds in (1, 8))
    )
    assert last < 1 < first


def linear_case(misses, credit=1.0):
    """So slight a model is linear: the values are `design` times the parameters, and noise."""
    slopes, weights = SLOPES * 1e-4, seen(len(misses), 5e-6).weights
    design, assumed = weights @ slopes, prior(0.3)
    centre = weights @ outputs(assumed.mean[0], slopes, 0)
    observed = Observations(weights, centre + misses, np.full(len(misses), credit), 0.0)
    return fitted([observed], assumed, lambda _, trials: trials @ slopes.T), design, assumed


def test_mean_covariance_and_evidence_are_those_of_the_linear_gaussian_model():
    misses = np.random.default_rng(5).uniform(-1, 1, 10)
    found, design, assumed = linear_case(misses)
    before = assumed.covariance[0]
    marginal = design @ before @ design.T + np.eye(10)
    gain = before @ design.T @ np.linalg.inv(marginal)
    assert found.mean[0] == pytest.approx(0.3 + gain @ misses, abs=1e-3)
    assert found.covariance[0] == pytest.approx(before - gain @ design @ before, abs=1e-3)
    density = stats.multivariate_normal(cov=marginal).logpdf(misses) + 5 * np.log(2 * np.pi)
    assert found.evidence[0] == pytest.approx(density, abs=1e-3)


def test_observations_that_scatter_more_than_assumed_tell_that_much_less():
    misses = 1.5 * (-1.0) ** np.arange(200)
    found, design, assumed = linear_case(misses, credit=0.01)
    left = misses - design @ (found.mean[0] - 0.3)
    assert abs(left).max() < 2
    precision = 0.01 * design.T @ design / np.mean(left**2) + np.linalg.inv(assumed.covariance[0])
    assert found.covariance[0] == pytest.approx(np.linalg.inv(precision), abs=1e-3)


def test_a_far_observation_costs_evidence_in_proportion_and_not_by_its_square():
    weights = seen(60, 0.04).weights
    sure = Gaussian(np.zeros((1, PARAMETERS)), 1e-10 * np.eye(PARAMETERS)[None])
    misses = np.r_[20, -3, 1.5, np.zeros(57)]
    found = fitted([Observations(weights, weights.sum(axis=1) + misses, np.ones(60), 0.0)], sure)
    assert found.evidence[0] == pytest.approx(-huber(misses).sum() / 2, abs=1e-4)


def test_no_fit_depends_on_the_others_in_its_batch():
    observed = [seen(count, 0.03, scatter=1, seed=count) for count in (3, 40, 16, 17, 4)]
    together = fitted(observed, prior())
    for at, one in enumerate(observed):
        single = fitted([one], prior())
        for part in ("mean", "covariance", "evidence"):
            assert getattr(together, part)[at] == pytest.approx(getattr(single, part)[0], abs=1e-10)
