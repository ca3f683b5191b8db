"""What the metered buildings of a stock tell of the rest, and how well they tell it."""

import zlib
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
import pandas as pd

from audit.estimate.cohort import build_cohort
from audit.meters.calibrate import Calibration
from audit.meters.pooling import LOOSENINGS, Sample, pool
from audit.meters.prior import prior_of
from audit.meters.unknowns import Unknowns
from audit.pipeline import Case
from physics.arrays import Array
from rules.local import GROUPS, Effect, Group, Local, cities_of, levels_of, log_load_ratio
from rules.retrofit.scenarios import Scenarios
from rules.settings import Settings

LEAST_BLOCKS = 5
_FOLDS = 10
# Assumed: a greater miss, as a logarithm, says more of the meter than of the fit.
_WRONG_METER = 0.4
_P90 = NormalDist().inv_cdf(0.9)
# Assumed: a block's own deviation before any meter is read, and how many blocks that is worth.
_OWN_SPREAD, _PRIOR_BLOCKS = 0.18, 5
# Assumed: the median error of a city with few meters, how many blocks that is worth, and the share
# of a standard error that is added to it.
_USUAL_ERROR_PERCENT, _USUAL_BLOCKS, _CAUTION = 14.0, 30, 0.5


def errors_of(cases: Sequence[Case], settings: Settings) -> pd.DataFrame:
    """Return a row for each of a cohort's buildings whose meter can be used.

    `ratio` is the metered heat over the estimate. There is a column for each group's level.
    """
    settings = settings.for_country(cases[0].building.climate.country)
    meters = [case.meters for case in cases]
    cohort = build_cohort(
        [case.building for case in cases], [case.risers for case in cases], settings, meters
    )
    scenarios, unknowns = Scenarios(cohort, settings), Unknowns(cohort, settings)
    ratio = np.full(len(cases), np.nan)
    calibration = Calibration(scenarios, unknowns, prior_of(scenarios, unknowns), meters)
    for at, metered in calibration.metered.items():
        if not metered.refusal:
            ratio[at] = metered.heating_ratio
    inputs = cohort.inputs
    table = {
        "building_id": inputs.stated.building_id.values,
        "city": cities_of(inputs),
        "country": inputs.country,
        "ratio": ratio,
        "estimate_kwh_m2": cohort.today.heat_kwh / inputs.area_m2,
        "load": log_load_ratio(cohort),
    }
    usable = (ratio > 0) & ~inputs.non_residential & ~inputs.condemned
    return pd.DataFrame(table | dict(levels_of(cohort).items()))[usable]


def learn_from(errors: pd.DataFrame, model_digest: str) -> tuple[Local, dict[str, float]]:
    """Return one city's corrections, and their cross-validated scores in per cent.

    `errors` are rows of `errors_of`. Their order does not change the result.
    """
    errors = errors.sort_values("building_id", key=lambda ids: ids.map(_scrambled), kind="stable")
    factors = {group: pd.factorize(errors[group].replace("", None), sort=True) for group in GROUPS}
    usual_load = float(np.nan_to_num(errors["load"].mean()))
    sample = Sample(
        np.log(errors["ratio"].to_numpy()),
        {group: levels for group, (levels, _) in factors.items()},
        np.nan_to_num(errors["load"].to_numpy() - usual_load),
    )
    metered_kwh_m2 = (errors["ratio"] * errors["estimate_kwh_m2"]).to_numpy()
    best, misses, variances, guesses_kwh_m2 = _cross_validated(sample, metered_kwh_m2)
    own_spread = _own_spread(misses, variances)
    scores = {
        "error": _cautious_percent(misses),
        "bias": 100 * float(np.expm1(np.median(misses))),
        "within": 100 * float(np.mean(abs(misses) <= _P90 * np.sqrt(own_spread**2 + variances))),
        "guessing": _cautious_percent(np.log(guesses_kwh_m2 / metered_kwh_m2)),
        "defaults": _median_percent(-sample.log_error),
        "defaults_bias": 100 * float(np.expm1(-np.median(sample.log_error))),
    }

    pooled = pool(sample, np.ones(len(errors), dtype=bool))[best]
    effects: dict[Group, dict[str, Effect]] = {}
    for group, (levels, names) in factors.items():
        effects[group] = {}
        for at, name in enumerate(names):
            effect = pooled.effects[group][at]
            if (group, name) == ("contract_load", "given"):
                # The regression measures a load from the mean one, and the file from the estimate.
                effect -= pooled.load_exponent * usual_load
            effects[group][str(name)] = Effect(
                percent=_percent(effect),
                doubt_percent=_percent(np.sqrt(pooled.variances[group][at])),
                blocks=int((levels == at).sum()),
            )
    local = Local(
        format=2,
        city="",
        model_digest=model_digest,
        error_percent=round(scores["error"], 1),
        guessing_error_percent=round(scores["guessing"], 1),
        own_percent=_percent(own_spread),
        load_exponent=round(pooled.load_exponent, 3),
        unseen_percent={
            group: _percent(np.sqrt(by_level[-1])) for group, by_level in pooled.variances.items()
        },
        effects=effects,
    )
    return local, scores


def _cross_validated(sample: Sample, metered_kwh_m2: Array) -> tuple[int, Array, Array, Array]:
    """Predict each block from the others, and choose the loosening that does so best.

    Returns its place in LOOSENINGS; then for each block the logarithm of the prediction over the
    meter, the variance of that prediction, and the median kWh/m² of the other blocks.
    """
    count = len(metered_kwh_m2)
    predicted, variances = np.zeros((2, len(LOOSENINGS), count))
    guesses_kwh_m2, folds = np.zeros(count), np.arange(count) % _FOLDS
    for fold in np.unique(folds):
        left_out = folds == fold
        for at, fit in enumerate(pool(sample, ~left_out)):
            mean, variance = fit.predicted(sample)
            predicted[at, left_out], variances[at, left_out] = mean[left_out], variance[left_out]
        guesses_kwh_m2[left_out] = np.median(metered_kwh_m2[~left_out])
    misses = predicted - sample.log_error
    best = int(np.minimum(abs(misses), _WRONG_METER).mean(axis=1).argmin())
    return best, misses[best], variances[best], guesses_kwh_m2


def _own_spread(misses: Array, variances: Array) -> float:
    """Return a block's deviation with which P10–P90 holds four in five of those left out."""
    needed = max(float(np.quantile((misses / _P90) ** 2 - variances, 0.8)), 0.0)
    blocks = len(misses)
    return float(
        np.sqrt((blocks * needed + _PRIOR_BLOCKS * _OWN_SPREAD**2) / (blocks + _PRIOR_BLOCKS))
    )


def _scrambled(building_id: str) -> int:
    """Return a sort key that parts a register's neighbours, which are alike, among the folds."""
    return zlib.crc32(building_id.encode(errors="replace"))


def _median_percent(log_misses: Array) -> float:
    return 100 * float(np.median(abs(np.expm1(log_misses))))


def _cautious_percent(log_misses: Array) -> float:
    """Return the median error, raised towards the usual one where the blocks are few.

    A few blocks may agree by chance. The standard error of a median miss is 1.17/√n of it, and a
    part of that is added.
    """
    found, blocks = _median_percent(log_misses), len(log_misses)
    drawn = (blocks * found + _USUAL_BLOCKS * _USUAL_ERROR_PERCENT) / (blocks + _USUAL_BLOCKS)
    caution = _CAUTION * 1.17 / blocks**0.5 * _USUAL_BLOCKS / max(blocks, _USUAL_BLOCKS)
    return max(found, drawn) * (1 + caution)


def _percent(log_ratio: float) -> float:
    # Adding zero turns −0.0 into 0.0.
    return round(100 * float(np.expm1(log_ratio)), 1) + 0.0
