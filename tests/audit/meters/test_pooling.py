"""The sparse regression, against dense algebra and against effects that were planted."""

import numpy as np
import pytest

from audit.meters import pooling
from audit.meters.pooling import Sample, pool

SERIES = np.array([-0.2, -0.1, 0.0, 0.1, 0.2])


def planted(count=400, noise=0.05):
    random = np.random.default_rng(0)
    series, era = random.integers(5, size=(2, count))
    load = random.normal(0, 0.2, count)
    log_error = -0.15 + SERIES[series] + 0.5 * load + random.normal(0, noise, count)
    return Sample(log_error, {"stock": np.zeros(count, int), "series": series, "era": era}, load)


def pooled(sample):
    return pool(sample, np.ones(len(sample.load), bool))[0]


def test_with_normal_errors_and_known_spreads_it_is_the_dense_gaussian_solution(monkeypatch):
    monkeypatch.setattr(pooling, "_FREEDOM", 1e12)
    monkeypatch.setattr(pooling, "_PRIOR_COUNT", 1e12)
    sample = planted(40)
    levels = sample.levels | {"substation": np.r_[np.arange(36) % 9, [-1] * 4]}
    sample, used = Sample(sample.log_error, levels, sample.load), np.arange(40) % 8 != 3
    for fit, substation_spread in zip(pool(sample, used), (0.04, 0.08, 0.12), strict=True):
        spreads = {"stock": 0.4, "series": 0.04, "era": 0.04, "substation": substation_spread}
        shared = 0.3**2 * np.outer(sample.load, sample.load) + sum(
            spreads[group] ** 2 * ((level[:, None] == level) & (level >= 0))
            for group, level in levels.items()
        )
        own = np.diag(0.15**2 + substation_spread**2 * (levels["substation"] < 0))
        weights = np.linalg.solve((shared + own)[used][:, used], sample.log_error[used])
        assert fit.predicted(sample)[0] == pytest.approx(shared[:, used] @ weights, abs=1e-8)
        blocks = np.bincount(levels["era"][used])
        assert fit.variances["era"] == pytest.approx(1 / (np.r_[blocks, 0] / 0.15**2 + 1 / 0.04**2))


def test_planted_effects_are_found_and_an_idle_group_shrinks_away():
    fit = pooled(planted())
    assert fit.effects["stock"][0] + fit.effects["series"][:5] == pytest.approx(
        SERIES - 0.15, abs=0.02
    )
    assert fit.load_exponent == pytest.approx(0.5, abs=0.04)
    assert abs(fit.effects["era"]).max() < 0.015
    assert fit.effects["series"][-1] == 0
    assert fit.variances["era"][-1] < 0.04**2 < 0.1**2 < fit.variances["series"][-1]


def test_the_spreads_are_those_of_the_data():
    random, level = np.random.default_rng(1), np.arange(4000) % 400
    effects = random.normal(0, 0.1, 400)
    log_error = effects[level] + 0.08 * random.standard_t(4, 4000)
    fit = pooled(Sample(log_error, {"stock": 0 * level, "series": level}, np.zeros(4000)))
    assert np.sqrt(fit.variances["series"][-1]) == pytest.approx(0.1, rel=0.15)
    assert fit.variances["stock"][0] == pytest.approx(0.08**2 / 4000, rel=0.15)


def test_the_odd_wrong_meter_counts_for_little():
    sample = planted()
    wrong = np.flatnonzero(sample.levels["series"] == 0)[:8]
    spoilt = Sample(sample.log_error + np.isin(range(400), wrong), sample.levels, sample.load)
    # Least squares would move that series by 0.1.
    assert pooled(spoilt).predicted(sample)[0] == pytest.approx(
        pooled(sample).predicted(sample)[0], abs=0.015
    )


def test_a_variance_is_drawn_towards_its_prior_as_if_that_had_three_cases():
    assert pooling._shrunk_variance(9 * 0.1**2, 9, 0.2) == pytest.approx((0.09 + 0.12) / 12)


def test_a_residual_is_weighted_as_students_t_with_four_degrees_of_freedom_says():
    log_error = np.array([0.0, 0.1, 0.6])
    sample = Sample(log_error, {"stock": np.zeros(3, int)}, np.zeros(3))
    found = pooling._Regression(sample, np.ones(3, bool)).solve(np.ones(2), 0.1**2, log_error)
    weights = 5 / (4 + np.array([0, 1, 36])) / 0.1**2
    level = weights @ log_error / (weights.sum() + 1)
    assert found.residuals == pytest.approx(log_error - level)
    assert found.squared_effects == pytest.approx([level**2, 0])
    assert found.settled == pytest.approx([weights.sum() / (weights.sum() + 1), 0])
