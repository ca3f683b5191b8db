"""The one uncertain fact that would do most to change a building's recommendation."""

from dataclasses import replace

import numpy as np

from audit.estimate.cohort import build_cohort
from audit.meters.calibrate import with_hot_water
from audit.meters.ranges import P90_DEVIATIONS
from audit.meters.unknowns import UNKNOWNS, Unknowns
from audit.pipeline import Case, Fitted
from rules.evidence import DecisiveFact
from rules.retrofit.packages import Packages, best_package, is_sound
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import names_in

# Assumed: other advice matters if, over the horizon, it gains this share of one year's bill.
_TELLING_SHARE = 0.1
# More wall would cost more as well as save more, and a fit leaves the prices as they are.
_LEFT_OUT = ("geometry",)


def decisive_fact(case: Case, fitted: Fitted, packages: Packages) -> DecisiveFact | None:
    """Find the unknown that could most change the advice, or None if none matters.

    The best package is chosen again with each unknown at its P10 and at its P90. The decisive
    unknown is the one for which keeping to the advice would lose most money.
    """
    names, posterior = list(UNKNOWNS), fitted.posterior
    variants = [
        (unknown, side)
        for unknown in np.flatnonzero(fitted.unknowns.is_open[:, 0]).tolist()
        for side in (-1, 1)
        if names[unknown] not in _LEFT_OUT
    ]
    if not variants or not fitted.scenarios.applicable[0]:
        return None
    # Fixing one unknown moves the others to their conditional means, by the posterior covariance.
    covariance = posterior.directions[..., 0] @ posterior.directions[..., 0].T
    steps = [
        side * covariance[unknown] / np.sqrt(covariance[unknown, unknown])
        for unknown, side in variants
    ]
    shift = posterior.adopted(posterior.shift) + P90_DEVIATIONS * np.array(steps).T

    count, settings = len(variants), fitted.scenarios.settings
    copies = build_cohort(
        [case.building] * count, [case.risers] * count, settings, [case.meters] * count
    )
    cohort = Unknowns(copies, settings).calibrated(copies, shift)
    cohort = with_hot_water(
        cohort, dict.fromkeys(range(count), fitted.fits[0]) if fitted.fits else {}
    )
    offset_k = fitted.scenarios.cohort.blocks.return_offset_k.repeat(count)
    cohort = replace(cohort, blocks=replace(cohort.blocks, return_offset_k=offset_k))
    scenarios = Scenarios(copies, settings).of_fitted(cohort, fitted.scenarios.done.repeat(count))

    advised = (packages.chosen["best_npv"] | packages.chosen["safety"]).repeat(count)
    best, everyone = best_package(scenarios, advised), scenarios.everyone
    loss = scenarios.lifetime_cost(everyone, advised) - scenarios.lifetime_cost(everyone, best)
    # Advice that is no longer allowed must change, even if the allowed package costs more.
    loss = np.where(is_sound(scenarios, scenarios.safety, advised), loss, abs(loss))
    worst = int(loss.argmax())
    if loss[worst] <= _TELLING_SHARE * scenarios.bill(everyone, np.zeros_like(advised))[worst]:
        return None
    unknown, side = variants[worst]
    return DecisiveFact(
        unknown=names[unknown],
        is_higher=side > 0,
        added=names_in(int(best[worst] & ~advised[worst])),
        dropped=names_in(int(advised[worst] & ~best[worst])),
    )
