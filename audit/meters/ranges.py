"""P10–P90 of heat, savings and payback, the chance that works pay, and what to measure next.

The model is run once along each independent direction of the unknowns, today and with each
package. That gives the direction in which a saving changes fastest. The model is then run at the
tenth and the ninetieth percentile along it, so each end of a range is a possible building.
Seeded draws go through those points. Where a meter leaves several states of a building possible,
the draws are shared out among them.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from audit.meters.states import STATES, StatePosterior
from audit.meters.unknowns import STEPS, UNKNOWNS, Unknowns
from physics.arrays import Array, Index, Mask
from physics.blocks import add_up
from rules.local import locals_of
from rules.results import PackageRange, Ranges
from rules.retrofit import money
from rules.retrofit.measures import MEASURES
from rules.retrofit.packages import Packages
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import BIT, Selection

THINGS_TO_MEASURE = 3
# The ninetieth percentile of a standard normal distribution.
P90_DEVIATIONS = NormalDist().inv_cdf(0.9)

# Two neighbours in Fibonacci's series give the most even lattice in two dimensions.
_DRAWS, _LATTICE_STEPS = 233, (1, 144, 62)
# A state that is less probable than this cannot move a decile.
_LEAST_PROBABILITY = 0.02
_TINY = 1e-9
# Assumed: how far a city's unmetered blocks differ from the rest, and one year from the next.
_UNMETERED_DOUBT = 0.05
# Where a saving hardly varies, its ratio to the cost's variation says little.
_MOST_FOR_OUTLAY = 2.0


def ranges_of(
    estimated: Scenarios,
    scenarios: Scenarios,
    packages: Packages,
    unknowns: Unknowns,
    posterior: StatePosterior,
) -> Ranges:
    """Return the ranges of a cohort's heat, and of each package's saving and payback.

    `estimated` are the scenarios of the cohort before calibration, and `scenarios` those after it.
    """
    everyone, directions = scenarios.everyone, posterior.directions
    building_draw, cost_draw, state_draw = _draws(scenarios.settings.uncertainty.seed)
    sets = np.array([np.zeros_like(scenarios.applicable), *packages.chosen.values()])
    heat_kwh = scenarios.outcome(everyone, sets).heat_kwh
    runs = _Runs(estimated, unknowns, posterior, sets, heat_kwh)
    stepped_kwh, by_state_kwh = np.split(runs.stepped_kwh, [len(UNKNOWNS)])
    heat_slopes = np.log((stepped_kwh[:, 0] + 1) / (heat_kwh[0] + 1)) / STEPS[:, None]
    heat_spread = _length(heat_slopes)

    saving_kwh = heat_kwh[0] - heat_kwh[1:]
    saving_slopes = (stepped_kwh[:, :1] - stepped_kwh[:, 1:] - saving_kwh) / STEPS[:, None, None]
    low_kwh, high_kwh = runs.saving_deciles_kwh(saving_slopes)
    state = _drawn_states(posterior, state_draw)

    shared = np.array([[scenarios.settings.typology["shared"][name]] for name in UNKNOWNS])
    changes = unknowns.log_changes(directions, everyone)
    by_package = {}
    for position, (name, chosen) in enumerate(packages.chosen.items()):
        have = np.flatnonzero(chosen)
        at, slopes = (position, have), saving_slopes[:, position, have]
        # Each draw of a saving is that of its drawn state, and a deviation from it.
        by_state = by_state_kwh[:, 0] - by_state_kwh[:, position + 1]
        centre_kwh = by_state[state[have], have[:, None]]
        deviation_kwh = _deviations_kwh(saving_kwh[at], low_kwh[at], high_kwh[at], building_draw)
        # A state in which the works save less has less doubt about that saving too.
        deviation_kwh *= np.minimum(abs(centre_kwh) / (abs(saving_kwh[at][:, None]) + _TINY), 1)
        # More wall saves more and costs more, so money goes by the saving for the same outlay.
        cost_slopes = _cost_slopes(scenarios, have, chosen[have], changes)
        for_outlay = _length(slopes - cost_slopes * saving_kwh[at]) / (_length(slopes) + _TINY)
        for_outlay_kwh = (
            centre_kwh + deviation_kwh * np.minimum(for_outlay, _MOST_FOR_OUTLAY)[:, None]
        )
        payback_years, npv = _drawn_money(scenarios, have, chosen[have], for_outlay_kwh, cost_draw)
        shared_variance = _shared_variance(slopes, directions[..., have], shared)
        bounds = np.zeros((len(PackageRange.__dataclass_fields__), len(everyone)))
        bounds[:, have] = (
            *_deciles(centre_kwh + deviation_kwh),
            *_deciles(payback_years),
            np.minimum(shared_variance / (_length(slopes) ** 2 + _TINY), 1),
            (npv > 0).mean(axis=1),
        )
        by_package[name] = PackageRange(*bounds)

    shown = [list(packages.chosen).index(name) for name in packages.shown]
    worth = _variance_shares(heat_slopes, directions)
    worth += _variance_shares(saving_slopes[:, shown, everyone], directions)
    heat_shared = np.minimum(
        _shared_variance(heat_slopes, directions, shared), _level_doubt(scenarios) ** 2
    )
    return Ranges(
        *_deciles(heat_kwh[0, :, None] * np.exp(heat_spread[:, None] * building_draw)),
        by_package,
        _to_measure_next(worth, unknowns.can_be_measured),
        np.minimum(heat_shared / (heat_spread**2 + _TINY), 1),
        {
            state.name: by_state_kwh[at, 0] - by_state_kwh[at, np.add(shown, 1), everyone]
            for at, state in enumerate(STATES)
        },
    )


def _to_measure_next(worth: Array, can_be_measured: Mask) -> np.ndarray:
    """Return the names of each building's most telling unknowns, or "" where too few are left."""
    # Those that cannot be measured sort last. The rounding keeps noise from deciding a tie.
    order = np.argsort(np.where(can_be_measured, -worth.round(3), 1), axis=0, kind="stable")
    best = order[:THINGS_TO_MEASURE]
    names = np.array(list(UNKNOWNS))[best]
    return np.where(np.take_along_axis(can_be_measured, best, axis=0), names, "")


def _shared_variance(slopes: Array, directions: Array, shared: Array) -> Array:
    """Return the part of a figure's variance that a city's blocks have in common.

    A common error reaches a calibrated block only as far as its own meter leaves it open.
    """
    by_unknown = add_up(directions * slopes, axis=1)
    return add_up(shared * by_unknown**2)


def _level_doubt(scenarios: Scenarios) -> Array:
    """Return the standard deviation of each building's city level, once that has been set."""
    doubts = []
    for city in locals_of(scenarios.settings.local, scenarios.cohort.inputs):
        if city is None:
            doubts.append(np.inf)
        elif city.known_heat:
            doubts.append(city.level.doubt_percent / 100)
        else:
            sampling = city.own_percent / 100 / np.sqrt(max(city.blocks, 1))
            doubts.append(np.hypot(sampling, _UNMETERED_DOUBT))
    return np.array(doubts)


class _Runs:
    """Rough runs of a cohort with its unknowns moved, scaled to the full runs at their centre.

    `sets` and `heat_kwh` are sets of measures × buildings, and the first set is empty.
    """

    def __init__(
        self,
        estimated: Scenarios,
        unknowns: Unknowns,
        posterior: StatePosterior,
        sets: Selection,
        heat_kwh: Array,
    ) -> None:
        self._estimated, self._unknowns = estimated, unknowns
        self._posterior, self._sets = posterior, sets
        self._shift = posterior.adopted(posterior.shift)
        self._done = posterior.adopted(posterior.done)
        # Equal sets of one building share their runs.
        self._first_equal = (sets[:, None] == sets).argmax(axis=0)
        self._is_first = self._first_equal == np.arange(len(sets))[:, None]
        rough_kwh = self._stepped_rough_kwh()
        self._scale = heat_kwh / (rough_kwh[-1] + _TINY)
        # Variants × sets × buildings: a standard deviation along each direction, then each state.
        self.stepped_kwh = self._scale * rough_kwh[:-1]

    def _stepped_rough_kwh(self) -> Array:
        """Return variants × sets × buildings. The last variant is the adopted building itself."""
        posterior, unknowns, count = self._posterior, self._unknowns, len(UNKNOWNS)
        shift, done = self._shift, self._done
        stepped = shift + STEPS[:, None, None] * posterior.directions.transpose(1, 0, 2)
        shifts = np.concatenate([stepped, posterior.shift, shift[None]])
        works = np.vstack([np.tile(done, (count, 1)), posterior.done, done])
        is_adopted = np.arange(len(STATES))[:, None] == posterior.state
        other_states = (posterior.probability >= _LEAST_PROBABILITY) & ~is_adopted
        wanted = np.vstack([unknowns.is_open, other_states, np.ones_like(done, dtype=bool)])
        runs = wanted[:, None] & self._is_first
        # Before any fit, a direction is one unknown, and that may have no say in a set.
        alone = np.count_nonzero(posterior.directions, axis=0) == 1
        runs[:count] &= ~(alone[:, None] & unknowns.has_no_say(self._estimated, done | self._sets))
        variant, position, building = np.nonzero(runs)
        chosen = works[variant, building] | self._sets[position, building]
        heat_kwh = np.zeros(runs.shape)
        heat_kwh[runs] = self._rough_kwh(building, chosen, shifts[variant, :, building].T)
        # A variant that was not run equals the adopted one.
        heat_kwh = np.where(runs, heat_kwh, heat_kwh[-1])
        return heat_kwh[:, self._first_equal, self._estimated.everyone]

    def saving_deciles_kwh(self, slopes: Array) -> Array:
        """Return each package's saving at P10 and P90 of its slopes: 2 × packages × buildings."""
        package, building = np.nonzero(self._is_first[1:])
        own = slopes[:, package, building]
        along = add_up(self._posterior.directions[..., building] * own, axis=1) / (
            _length(own) + _TINY
        )
        ends = [self._shift[:, building] + side * P90_DEVIATIONS * along for side in (-1, 1)]
        done, chosen = self._done[building], self._sets[package + 1, building]
        today_kwh, after_kwh = self._rough_kwh(
            np.tile(building, 4),
            np.r_[done, done, done | chosen, done | chosen],
            np.hstack(ends * 2),
        ).reshape(2, 2, -1)
        saving_kwh = np.zeros((2, *self._sets.shape))
        saving_kwh[:, package + 1, building] = (
            self._scale[0, building] * today_kwh - self._scale[package + 1, building] * after_kwh
        )
        return saving_kwh[:, self._first_equal[1:], self._estimated.everyone]

    def _rough_kwh(self, building: Index, chosen: Selection, shift: Array) -> Array:
        return self._unknowns.heat_kwh(self._estimated, building, chosen, shift, rough=True)


@cache
def _draws(seed: int) -> Array:
    """Return standard normal draws for the building, its cost and its state.

    They form a lattice with a seeded shift, which is more even than random draws.
    """
    shift = np.random.default_rng(seed).integers(_DRAWS, size=(len(_LATTICE_STEPS), 1))
    ranks = (np.outer(_LATTICE_STEPS, np.arange(_DRAWS)) + shift) % _DRAWS
    return np.array([NormalDist().inv_cdf((rank + 0.5) / _DRAWS) for rank in range(_DRAWS)])[ranks]


def _drawn_states(posterior: StatePosterior, draw: Array) -> Index:
    """Return the state in each draw: buildings × draws, or × 1 if no building is in doubt."""
    if (posterior.probability[0] == 1).all():
        return np.zeros((posterior.probability.shape[1], 1), dtype=np.intp)
    share = (draw.argsort().argsort() + 0.5) / _DRAWS
    return (np.cumsum(posterior.probability, axis=0)[:-1, :, None] < share).sum(axis=0)


def _length(slopes: Array) -> Array:
    """Return the standard deviation that independent slopes add up to."""
    return np.sqrt(add_up(slopes**2))


def _deviations_kwh(centre_kwh: Array, low_kwh: Array, high_kwh: Array, draw: Array) -> Array:
    """Return buildings × draws, on straight lines from the centre through the two deciles."""
    down_kwh = np.maximum(centre_kwh - np.minimum(low_kwh, high_kwh), 0)
    up_kwh = np.maximum(np.maximum(low_kwh, high_kwh) - centre_kwh, 0)
    return np.where(draw > 0, up_kwh[:, None], down_kwh[:, None]) * draw / P90_DEVIATIONS


def _cost_slopes(
    scenarios: Scenarios, building: Index, chosen: Selection, changes: dict[str, Array]
) -> Array:
    """Return the relative change of the package's cost along each direction."""
    moved = np.zeros((len(STEPS), len(building)))
    for measure in MEASURES:
        is_chosen = (chosen & BIT[measure.name]) != 0
        cost = np.where(is_chosen, scenarios.scopes[measure.name].cost[building], 0.0)
        growth = np.expm1(STEPS[:, None] * changes[measure.grows_with][:, building])
        moved += cost * growth / STEPS[:, None]
    return moved / np.maximum(scenarios.costs.first(building, chosen), 1)


def _drawn_money(
    scenarios: Scenarios, building: Index, chosen: Selection, saving_kwh: Array, draw: Array
) -> tuple[Array, Array]:
    """Return the payback in years and the NPV, each for buildings × draws."""
    prices, price_kwh = scenarios.settings.money, scenarios.heat_price_kwh[building]
    saved = scenarios.saved(building, np.zeros_like(chosen), chosen)
    heat_aside = (saved.bill(prices, price_kwh) - saved.of("space_heating") * price_kwh)[:, None]
    lower_bill = saving_kwh * price_kwh[:, None] + heat_aside
    cost_factor = np.exp(scenarios.settings.typology["spread"]["cost"] * draw)
    own_cost, upkeep, present_cost = (
        cost(building, chosen)[:, None] * cost_factor
        for cost in (scenarios.costs.own, scenarios.costs.upkeep, scenarios.costs.present)
    )
    npv = lower_bill * money.present_value_factor(prices) - present_cost
    return money.simple_payback_years(own_cost, lower_bill - upkeep), npv


def _deciles(values: Array) -> tuple[Array, Array]:
    """Return P10 and P90 along the last axis. NaN, a payback that never comes, sorts last."""
    ordered, tail = np.sort(values, axis=-1), _DRAWS // 10
    return ordered[:, tail], ordered[:, -tail - 1]


def _variance_shares(slopes: Array, directions: Array) -> Array:
    """Return the share of a figure's variance that knowing each unknown would remove."""
    covariance = add_up(directions * slopes, axis=1)
    return covariance**2 / add_up(directions**2, axis=1) / np.maximum(add_up(slopes**2), 1e-30)
