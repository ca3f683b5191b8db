"""Finding a good schedule: fill the years in turn, then rebuild pairs of them, then branch."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from physics.arrays import Array, Mask
from rules.plan.solver.exact import branched, is_small
from rules.plan.solver.knapsack import Knapsack
from rules.plan.solver.prices import ShadowPrices, distinct_years
from rules.plan.solver.problem import COST, VALUE, Allocation, Schedule, charged, weights_on

# Plans within this share of each other are equals, and one this close to its bound is final.
TOLERANCE = 1e-4
# A building's surplus counts this much less if it waits, which puts the best ones first.
_IMPATIENCE = 0.02
# Passing over a safety building costs this many times the greatest gain of any building.
_URGENCY = 100
_REBUILDS_PER_YEAR = 3
_MAX_REBUILDS = 30
_MAX_UPGRADES = 50
# Filled years fall a little short of the bound, so a target may need a higher price to be met.
_TARGET_MARKUPS = (1.0, 1.01, 1.05, 1.25)


def search(
    problem: Allocation, prices: ShadowPrices, start: Schedule, tolerance: float = TOLERANCE
) -> tuple[Schedule, float]:
    """Return the best schedule that is found, and a bound on the objective.

    `start` must meet every limit but the target. The result misses the target only if `start` does,
    and no way to it was found.
    """
    margin = tolerance * abs(prices.bound)
    best, score = start, problem.score(start)
    for years, impatience, keep_safety_years in _attempts(problem):
        nothing_to_improve_on = score == -np.inf and len(years) < problem.year_count
        if prices.bound - score <= margin or nothing_to_improve_on:
            break
        rebuilt = _rebuilt(problem, prices, best, years, impatience, keep_safety_years)
        rebuilt_score = problem.score(rebuilt)
        if rebuilt is not None and rebuilt_score > score:
            best, score = rebuilt, rebuilt_score
    if prices.bound - score <= margin:
        return best, prices.bound
    found, bound = branched(problem, prices, best, tolerance)
    return _better(problem, best, found, tolerance * abs(bound)), bound


def trimmed(problem: Allocation, schedule: Schedule, years: list[int]) -> Schedule:
    """Plan each of these years anew, in turn, to meet the target at the least cost."""
    if problem.target is None:
        return schedule
    for year in years:
        here = schedule.funded_in(year)
        pool = np.flatnonzero(here | (schedule.slot == 0))
        gain = problem.worth(weights_on(COST, -np.ones(problem.year_count)), year)
        gain[0, here & problem.first] = -np.inf
        surplus = problem.taken(VALUE, schedule)[~here].sum() - problem.target
        slots = Knapsack(
            gain[:, pool], -problem.amounts[VALUE][:, pool], surplus, problem.cap
        ).solve()
        if slots is not None:
            schedule = _better(problem, schedule, schedule.changed(pool, slots, year))
    return schedule


def upgraded(problem: Allocation, schedule: Schedule) -> Schedule:
    """Spend the money that any year has left on the changes of option that add most value.

    Putting the best buildings first can leave one with a lesser option than a later year affords.
    """
    cost, richer = problem.amounts[COST], schedule
    for year in range(problem.year_count):
        worth = problem.worth(problem.objective, year)
        for _ in range(_MAX_UPGRADES):
            here = richer.funded_in(year)
            paid = np.where(here, problem.taken(COST, richer), 0.0)
            may_come = ~problem.first & (np.count_nonzero(here) < problem.cap)
            possible = (cost - paid <= problem.budgets[year] - paid.sum()) & (here | may_come)
            more = np.where(possible, worth - problem.taken(VALUE, richer), 0.0)[1:]
            slot, building = np.unravel_index(more.argmax(), more.shape)
            if more[slot, building] <= 0:
                break
            richer = richer.changed(np.array([building]), int(slot) + 1, year)
    return _better(problem, schedule, richer)


def _better(
    problem: Allocation, held: Schedule, other: Schedule | None, by: float = 0.0
) -> Schedule:
    """Return the other schedule if its score is higher by more than `by`, or else the held one."""
    if other is not None and problem.score(other) > problem.score(held) + by:
        return other
    return held


def _attempts(problem: Allocation) -> Iterator[tuple[list[int], float, bool]]:
    """Yield the years to rebuild, the impatience, and whether safety buildings keep their years."""
    every_year = list(range(problem.year_count))
    ways = (False, True) if problem.safety_minimums else (False,)
    for keep_safety_years in ways:
        yield every_year, _IMPATIENCE, keep_safety_years
    if problem.year_count == 1 or is_small(problem):
        return
    yield every_year, _IMPATIENCE / 10, False
    random = np.random.default_rng(0)
    for turn in range(min(_REBUILDS_PER_YEAR * problem.year_count, _MAX_REBUILDS)):
        pair = sorted(random.choice(every_year, size=2, replace=False).tolist())
        yield pair, _IMPATIENCE * 10 ** random.uniform(-1, 1), ways[turn % len(ways)]


def _rebuilt(
    problem: Allocation,
    prices: ShadowPrices,
    schedule: Schedule,
    years: list[int],
    impatience: float,
    keep_safety_years: bool,
) -> Schedule | None:
    """Plan these years anew. Return None if no schedule within every limit is found."""
    kept = (schedule.slot > 0) & problem.first & keep_safety_years
    must = ~problem.offered[0]
    # Buildings that must be funded are free to move, unless that leaves one without a year.
    pinnings = (kept, kept | must) if must.any() else (kept,)
    with_markups = problem.target is not None and not problem.allows(schedule)
    for markup, pinned in product(_TARGET_MARKUPS if with_markups else (1.0,), pinnings):
        marked_up = _with_dearer_value(prices, markup)
        built = _refilled(problem, marked_up, schedule, years, pinned, impatience)
        if built is None:
            continue
        built = trimmed(problem, built, years[::-1])
        if problem.allows(built):
            return built
    return None


def _with_dearer_value(prices: ShadowPrices, markup: float) -> ShadowPrices:
    extra = weights_on(VALUE, (markup - 1) * prices.gross[VALUE])
    return replace(prices, gross=prices.gross + extra, net=prices.net + extra)


def _refilled(
    problem: Allocation,
    prices: ShadowPrices,
    schedule: Schedule,
    years: list[int],
    pinned: Mask,
    impatience: float,
) -> Schedule | None:
    """Empty these years, but for the pinned buildings, and fill them in turn.

    A building that is passed over is credited with the surplus that the prices promise it in a
    later year. So no year takes what another needs.
    """
    schedule = schedule.changed(np.isin(schedule.year, years) & ~pinned, 0, 0)
    for at, year in enumerate(years):
        gain = problem.worth(prices.gross, year)
        later = _surplus(problem, prices, years[at + 1 :])
        gain[0] = later * np.where(later > 0, 1 - impatience, 1 + impatience)
        if problem.safety_minimums:
            gain[0, problem.first] -= _URGENCY * (abs(gain[np.isfinite(gain)]).max(initial=0) or 1)
        gain[0, pinned] = -np.inf
        wanted = (schedule.slot == 0) & (gain[1:].max(axis=0) > gain[0])
        pool = np.flatnonzero(wanted | schedule.funded_in(year))
        cost = charged(problem.amounts[COST][:, pool], problem.budgets[year])
        slots = Knapsack(gain[:, pool], cost, problem.budgets[year], problem.cap).solve()
        if slots is None:
            return None
        schedule = schedule.changed(pool, slots, year)
    return schedule


def _surplus(problem: Allocation, prices: ShadowPrices, years: list[int]) -> Array:
    """Return the most that each building gains in one of these years, or by doing nothing."""
    surplus = np.where(problem.offered[0], 0.0, -np.inf)
    for year in distinct_years(problem, prices.net, years):
        surplus = np.maximum(surplus, problem.worth(prices.net, year).max(axis=0))
    return surplus
