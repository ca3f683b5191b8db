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
from rules.local import GROUPS, Effect, Local, cities_of, levels_of, log_load_ratio
from rules.retrofit.scenarios import Scenarios
from rules.settings import Settings

LEAST_BLOCKS = 5
_FOLDS = 10
# Assumed: a greater miss, as a logarithm, says more of the meter than of the fit.
_WRONG_METER = 0.4
_P90 = NormalDist().inv_cdf(0.9)
# Assumed: before any meter is read, a block's own deviation is worth this many blocks.
_OWN_SPREAD, _PRIOR_BLOCKS = 0.18, 5
# Assumed: the median error of a city with few meters, how many blocks that is worth, and the share
# of a standard error that is added to it.
_USUAL_ERROR_PERCENT, _USUAL_BLOCKS, _CAUTION = 14.0, 30, 0.5


def errors_of(cases: Sequence[Case], settings: Settings) -> pd.DataFrame:
    """A row for each of a cohort's buildings whose meter can be used, with its levels."""
    settings = settings.for_country(cases[0].building.climate.country)
    meters = [case.meters for case in cases]
    cohort = build_cohort(
        [one.building for one in cases], [one.risers for one in cases], settings, meters
    )
    scenarios, unknowns = Scenarios(cohort, settings), Unknowns(cohort, settings)
    ratio = np.full(len(cases), np.nan)
    for at, metered in Calibration(
        scenarios, unknowns, prior_of(scenarios, unknowns), meters
    ).metered.items():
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
    """Also gives the cross-validated scores, in per cent. Neither depends on the order of rows."""
    errors = errors.sort_values("building_id", key=lambda ids: ids.map(_scrambled), kind="stable")
    factors = {group: pd.factorize(errors[group].replace("", None), sort=True) for group in GROUPS}
    usual_load = float(np.nan_to_num(errors["load"].mean()))
    sample = Sample(
        np.log(errors["ratio"].to_numpy()),
        {group: levels for group, (levels, _) in factors.items()},
        np.nan_to_num(errors["load"].to_numpy() - usual_load),
    )
    metered_kwh_m2 = (errors["ratio"] * errors["estimate_kwh_m2"]).to_numpy()
    guesses, trials = np.zeros(len(errors)), np.zeros((len(LOOSENINGS), 2, len(errors)))
    folds = np.arange(len(errors)) % _FOLDS
    for left_out in (folds == fold for fold in np.unique(folds)):
        predictions = np.array([one.predicted(sample) for one in pool(sample, ~left_out)])
        trials[..., left_out] = predictions[..., left_out]
        guesses[left_out] = np.median(metered_kwh_m2[~left_out])
    trials[:, 0] -= sample.log_error
    best = int(np.minimum(abs(trials[:, 0]), _WRONG_METER).mean(axis=1).argmin())
    misses, doubts = trials[best]
    own = _own_spread(misses, doubts)
    scores = {
        "error": _cautious_percent(misses),
        "bias": 100 * float(np.expm1(np.median(misses))),
        "within": 100 * float(np.mean(abs(misses) <= _P90 * np.sqrt(own**2 + doubts))),
        "guessing": _cautious_percent(np.log(guesses / metered_kwh_m2)),
        "defaults": _median_percent(-sample.log_error),
        "defaults_bias": 100 * float(np.expm1(-np.median(sample.log_error))),
    }

    pooled, effects = pool(sample, np.ones(len(errors), dtype=bool))[best], {}
    for group, (levels, names) in factors.items():
        offsets = (
            -pooled.load_exponent * usual_load * ((names == "given") & (group == "contract_load"))
        )
        effects[group] = {
            str(name): Effect(
                percent=_percent(pooled.effects[group][at] + offsets[at]),
                doubt_percent=_percent(np.sqrt(pooled.variances[group][at])),
                blocks=int((levels == at).sum()),
            )
            for at, name in enumerate(names)
        }
    return Local(
        format=2,
        city="",
        model_digest=model_digest,
        error_percent=round(scores["error"], 1),
        guessing_error_percent=round(scores["guessing"], 1),
        own_percent=_percent(own),
        load_exponent=round(pooled.load_exponent, 3),
        unseen_percent={
            group: _percent(np.sqrt(one[-1])) for group, one in pooled.variances.items()
        },
        effects=effects,
    ), scores


def _own_spread(misses: Array, doubts: Array) -> float:
    """The deviation with which P10–P90 would have held four in five of the blocks left out."""
    needed = max(float(np.quantile((misses / _P90) ** 2 - doubts, 0.8)), 0.0)
    blocks = len(misses)
    return float(
        np.sqrt((blocks * needed + _PRIOR_BLOCKS * _OWN_SPREAD**2) / (blocks + _PRIOR_BLOCKS))
    )


def _scrambled(building_id: str) -> int:
    """Neighbours in a register are alike, and must not share a fold."""
    return zlib.crc32(building_id.encode(errors="replace"))


def _median_percent(log_misses: Array) -> float:
    return 100 * float(np.median(abs(np.expm1(log_misses))))


def _cautious_percent(log_misses: Array) -> float:
    """The median error. A few blocks may agree by chance, so theirs is raised towards the usual.

    The standard error of a median miss is 1.17/√n of it, and a part of that is added.
    """
    found, blocks = _median_percent(log_misses), len(log_misses)
    drawn = (blocks * found + _USUAL_BLOCKS * _USUAL_ERROR_PERCENT) / (blocks + _USUAL_BLOCKS)
    return max(found, drawn) * (
        1 + _CAUTION * 1.17 / blocks**0.5 * _USUAL_BLOCKS / max(blocks, _USUAL_BLOCKS)
    )


def _percent(log_ratio: float) -> float:
    return round(100 * float(np.expm1(log_ratio)), 1) + 0.0
