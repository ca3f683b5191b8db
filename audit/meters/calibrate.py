"""Calibration of a cohort's buildings against their meters and measured temperatures."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from audit.meters.fit import Gaussian, Model, fit, log_slopes
from audit.meters.fit_periods import FitPeriods, fit_periods
from audit.meters.observations import (
    BIAS,
    CIRCULATING,
    DRAWN,
    HEAT,
    PARAMETERS,
    TAP,
    Observable,
    Observations,
    bias_slopes,
)
from audit.meters.screening import LEAST_DAYS, refusal_of
from audit.meters.states import STATES, StatePosterior, adopted_states
from audit.meters.unknowns import UNKNOWNS, Unknowns
from physics.arrays import Array, Index, Mask
from physics.blocks import add_up
from rules.cohort import Cohort
from rules.local import locals_of
from rules.meter_fit import FitRefusal, FittedHotWater, FittedPeriod, MeterFit
from rules.metering.changes import LastingChange
from rules.metering.log import MeterLog
from rules.metering.normal_year import NormalSeason
from rules.metering.record import analyse_meter
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import Selection

MOST_CV_RMSE = 0.3  # assumed
# Assumed. The model's shape over the weather is too rough to tell states apart as sharply as the
# readings' noise alone would allow.
_CREDIT_FOR_STATES = 0.2
# Assumed: rooms this far below their set point are cold.
_COLD_K = 1.0
# Assumed: in a period with at most this mean temperature, the heating ran on every day.
_SURELY_HEATED_C = 5.0

_AREA = list(UNKNOWNS).index("heated_area")
_NAMES = [state.name for state in STATES]
_OTHER_AREA = _NAMES.index("other_area")
_OBSERVED_COLUMNS = ("t_room_measured_c", "t_supply_cold_c", "t_supply_mild_c")


@dataclass(frozen=True)
class Metered:
    """One building's readings, the uncalibrated model's heat for them, and any refusal."""

    readings: FitPeriods
    # Periods × outputs: they turn the model's outputs into each period's kWh.
    weights: Array
    estimate_kwh: Array
    # The part of the estimate that is hot water.
    hot_water_kwh: Array
    refusal: FitRefusal | None
    changes: tuple[LastingChange, ...]

    @property
    def log_fall(self) -> float:
        """The logarithm of the highest lasting level over today's. Works may come in stages."""
        levels = np.cumsum([0, *(np.log1p(change.change_percent / 100) for change in self.changes)])
        return float(levels.max() - levels[-1])

    @property
    def heating_ratio(self) -> float:
        """The metered heat over the estimate, with hot water taken out of both."""
        readings, heating = self.readings, self.readings.used_as("heating")
        # In a milder month the heating may have run for only some of the days.
        surely_heated = heating & (readings.t_outdoor_c <= _SURELY_HEATED_C)
        if readings.heated_days[surely_heated].sum() >= LEAST_DAYS:
            heating = surely_heated
        summer = readings.used_as("hot_water")
        tap_kwh = found_kwh = self.hot_water_kwh[heating].sum()
        if summer.any():
            found_kwh *= readings.measured_kwh[summer].sum() / self.estimate_kwh[summer].sum()
        measured_kwh = readings.measured_kwh[heating].sum() - found_kwh
        return float(measured_kwh / (self.estimate_kwh[heating].sum() - tap_kwh))

    def hot_water_of(self, outputs: Array) -> FittedHotWater | None:
        """Return the hot water in these outputs, or None if the readings tell nothing of it."""
        readings = self.readings
        if not readings.with_hot_water.any() and not (readings.hot_water_m3 > 0).any():
            return None
        return FittedHotWater(outputs[DRAWN], 1000 * outputs[CIRCULATING])

    def fit_of(self, model_kwh: Array) -> MeterFit:
        """Return the readings beside the model's heat, with the statistics of the fit."""
        readings = self.readings
        columns = readings.days, readings.t_outdoor_c, readings.measured_kwh, model_kwh
        periods = tuple(
            FittedPeriod(start, days, t_c, kwh, None if use == "outside_season" else model, use)
            for start, (days, t_c, kwh, model), use in zip(
                readings.starts, np.array(columns).T.tolist(), readings.use, strict=True
            )
        )
        fitted = MeterFit(periods, readings.normal_weather, self.refusal, self.changes)
        used = readings.used_as("heating", "hot_water")
        if self.refusal or used.sum() < 2:
            return fitted
        cv_rmse, nmbe = fit_statistics(readings.measured_kwh[used], model_kwh[used])
        return replace(fitted, cv_rmse=cv_rmse, nmbe=nmbe)


def fit_statistics(measured_kwh: Array, model_kwh: Array) -> tuple[float, float]:
    """Return CV(RMSE) and NMBE as shares, over n − 1. NMBE is positive if the model is low.

    >>> fit_statistics(np.array([90.0, 100.0, 110.0]), np.array([100.0, 100.0, 100.0]))
    (0.1, 0.0)
    """
    error_kwh, freedom = measured_kwh - model_kwh, len(measured_kwh) - 1
    mean_kwh = measured_kwh.mean()
    return (
        float(np.sqrt((error_kwh**2).sum() / freedom) / mean_kwh),
        float(error_kwh.sum() / freedom / mean_kwh),
    )


def with_hot_water(cohort: Cohort, fits: dict[int, MeterFit]) -> Cohort:
    """Return the cohort with the hot water that its meters show.

    A block whose meter counts hot water buys it, whatever was estimated.
    """
    found = [fits[at].hot_water if at in fits else None for at in range(len(cohort))]
    blocks = cohort.blocks.changed(
        np.array([water is not None for water in found]),
        buys_hot_water=True,
        tap_m3_day=[water.tap_m3_day if water else 0.0 for water in found],
        circulation_w=[water.circulation_w if water else 0.0 for water in found],
    )
    return replace(cohort, blocks=blocks)


class Calibration:
    """The Bayesian calibration of one cohort.

    `scenarios` are those of the cohort as estimated. `prior` is the distribution of its states and
    unknowns before its own meters are read. `metered` holds the readings, by building.
    """

    def __init__(
        self,
        scenarios: Scenarios,
        unknowns: Unknowns,
        prior: StatePosterior,
        meters: Sequence[MeterLog | None],
    ) -> None:
        self._scenarios, self._unknowns, self._prior = scenarios, unknowns, prior
        self._chances = scenarios.settings.typology["states"]
        inputs = scenarios.cohort.inputs
        logged = np.any([inputs.stated.columns[name].given for name in _OBSERVED_COLUMNS], axis=0)
        seen = np.flatnonzero(logged | [bool(periods) for periods in meters])
        self.metered: dict[int, Metered] = {}
        self._outputs: dict[int, Array] = {}
        if not seen.size:
            return
        self._observable = Observable(scenarios, unknowns)
        outputs = self._observable.log_outputs(seen, np.zeros_like(seen), self._prior_of(seen).mean)
        self._outputs = dict(zip(seen.tolist(), np.exp(outputs), strict=True))
        for at in self._outputs:
            log = meters[at]
            if not log:
                continue
            season = NormalSeason(inputs.heating_days[at], inputs.t_season_mean_c[at])
            record = analyse_meter(log, season)
            readings = fit_periods(record, season)
            weights = self._observable.meter_weights(at, readings)
            estimate_kwh = weights @ self._outputs[at]
            hot_water_kwh = weights[:, : HEAT.start] @ self._outputs[at][: HEAT.start]
            self.metered[at] = Metered(
                readings,
                weights,
                estimate_kwh,
                hot_water_kwh,
                refusal_of(readings, estimate_kwh),
                tuple(record.changes),
            )

    def fitted(self) -> tuple[StatePosterior, dict[int, MeterFit]]:
        """Return the posterior, and the fit or the refusal of each metered building."""
        posterior = deepcopy(self._prior)
        fits = self._fit_into(posterior, list(self._outputs))
        poor = {
            at: found.cv_rmse
            for at, found in fits.items()
            if found.cv_rmse and found.cv_rmse > MOST_CV_RMSE
        }
        for at, cv_rmse in poor.items():
            refusal: FitRefusal = "poor_fit", 100 * cv_rmse, 100 * MOST_CV_RMSE
            self.metered[at] = replace(self.metered[at], refusal=refusal)
            posterior.reset(at, self._prior)
        # Measured temperatures still count where the meter is refused.
        self._fit_into(posterior, list(poor))
        refused = {
            at: metered.fit_of(metered.estimate_kwh)
            for at, metered in self.metered.items()
            if metered.refusal
        }
        return posterior, fits | refused

    def _fit_into(self, posterior: StatePosterior, buildings: list[int]) -> dict[int, MeterFit]:
        """Calibrate these buildings, write the results into `posterior`, and return their fits."""
        observed = {at: seen for at in buildings if (seen := self._observations(at))}
        if not observed:
            return {}
        building = np.array(list(observed))
        means = self._weigh_states(posterior, building, list(observed.values()))
        adopted = posterior.state[building]
        start, done = means[adopted, np.arange(len(building))], posterior.done[adopted, building]
        model, prior = self._model(building, done), self._prior_of(building, adopted)
        best = fit(model, list(observed.values()), prior, log_slopes(model, start), start, rounds=2)
        posterior.shift[adopted, :, building] = best.mean[:, :TAP]
        roots = np.linalg.cholesky(best.covariance[:, :TAP, :TAP])
        posterior.directions[..., building] = roots.transpose(1, 2, 0)

        outputs = np.exp(model(np.arange(len(building)), best.mean))
        bias = np.exp(
            bias_slopes(np.array([seen.meter_bias for seen in observed.values()]))
            * best.mean[:, BIAS:]
        )
        areas_m2 = self._unknowns.implied_area_m2(building, best.mean[:, :TAP].T).tolist()
        return {
            at: replace(
                metered.fit_of(metered.weights @ (outputs[position] * bias[position])),
                hot_water=metered.hot_water_of(outputs[position]),
                states=dict(zip(_NAMES, posterior.probability[:, at].tolist(), strict=True)),
                adopted_state=_NAMES[posterior.state[at]],
                implied_area_m2=areas_m2[position],
            )
            for position, at in enumerate(observed)
            if (metered := self._accepted_meter(at))
        }

    def _weigh_states(
        self, posterior: StatePosterior, building: Index, observed: list[Observations]
    ) -> Array:
        """Write each state's probability into `posterior`, by Bayes' rule, and adopt one state.

        Returns the parameters that fit each state best: states × buildings × parameters.
        """
        means, log_odds = self._fit_states(building, posterior.done, observed)
        odds = np.exp(log_odds - log_odds.max(axis=0))
        probability = odds / add_up(odds)
        posterior.probability[:, building] = probability
        posterior.state[building] = adopted_states(probability, self._least_probability(building))
        posterior.shift[..., building] = means[..., :TAP].transpose(0, 2, 1)
        return means

    def _fit_states(
        self, building: Index, done: Selection, observed: list[Observations]
    ) -> tuple[Array, Array]:
        """Fit each state roughly. Return its parameters, and its log odds: prior times evidence.

        Both are by state and building. A state that is impossible has log odds of −∞.
        """
        observed = [replace(seen, credit=seen.credit * _CREDIT_FOR_STATES) for seen in observed]
        may_have_works, has_fallen = self._may_have_works(building), self._has_fallen(building)
        means = np.zeros((len(STATES), len(building), PARAMETERS))
        log_odds = np.full((len(STATES), len(building)), -np.inf)
        for position, state in enumerate(STATES):
            possible = state.is_possible(self._scenarios)[building]
            if state.works:
                possible = possible & may_have_works
            rows = np.flatnonzero(possible)
            if not rows.size:
                continue
            model = self._model(building[rows], done[position, building[rows]])
            prior = self._prior_of(building[rows], np.full(len(rows), position))
            # "other_area" differs from "as_built" in its prior alone, so it keeps those slopes.
            if position != _OTHER_AREA:
                slopes = log_slopes(model, prior.mean)
            found = fit(model, [observed[row] for row in rows], prior, slopes, prior.mean, rounds=2)
            means[position, rows] = found.mean
            log_odds[position, rows] = found.evidence + np.log(self._chances[state.name])
            fallen = rows[has_fallen[rows]]
            if state.works and fallen.size:
                works = done[position, building[fallen]]
                log_odds[position, fallen] += self._log_odds_of_fall(building[fallen], works)
        return means, log_odds

    def _may_have_works(self, building: Index) -> Mask:
        """Only a meter tells of works, and cold rooms explain a low meter without any."""
        inputs = self._scenarios.cohort.inputs
        is_cold = inputs.stated.t_room_measured_c.values < inputs.t_indoor_c - _COLD_K
        has_meter = np.array([self._accepted_meter(at) is not None for at in building.tolist()])
        return has_meter & ~is_cold[building]

    def _has_fallen(self, building: Index) -> Mask:
        """Whether each building's meter lies below a lasting level that it had before."""
        meters = (self.metered.get(at) for at in building.tolist())
        return np.array([meter is not None and meter.log_fall > 0 for meter in meters])

    def _least_probability(self, building: Index) -> Array:
        """Return the probability from which works count as done in each building.

        It is lower where the block is compared with its neighbours or with its own past.
        """
        cities = locals_of(self._scenarios.settings.local, self._scenarios.cohort.inputs)
        has_neighbours = np.array([city is not None for city in cities])
        is_compared = has_neighbours[building] | self._has_fallen(building)
        return np.where(is_compared, self._chances["sure"], self._chances["sure_alone"])

    def _log_odds_of_fall(self, building: Index, done: Selection) -> Array:
        """Return the log odds that these works caused each meter's fall, against other causes."""
        chances = self._chances
        outputs = np.exp(
            self._observable.log_outputs(building, done, self._prior_of(building).mean)
        )
        falls, misses = [], []
        for at, after_works in zip(building.tolist(), outputs, strict=True):
            metered = self.metered[at]
            heating = metered.readings.used_as("heating")
            kept = (metered.weights @ after_works)[heating].sum()
            kept /= metered.estimate_kwh[heating].sum()
            falls.append(metered.log_fall)
            misses.append(falls[-1] + np.log(kept))
        spread, usual_fall = chances["fall_spread"], chances["other_fall"]
        # Log densities: normal about the predicted saving, and exponential.
        by_works = -0.5 * (np.array(misses) / spread) ** 2 - np.log(spread * np.sqrt(2 * np.pi))
        by_other_cause = -np.array(falls) / usual_fall - np.log(usual_fall)
        return np.asarray(np.log(chances["after_a_fall"]) + by_works - by_other_cause)

    def _accepted_meter(self, at: int) -> Metered | None:
        metered = self.metered.get(at)
        return metered if metered and not metered.refusal else None

    def _observations(self, at: int) -> Observations | None:
        metered = self._accepted_meter(at)
        readings = metered.readings if metered else None
        return self._observable.observations(at, self._outputs[at], readings)

    def _model(self, building: Index, done: Selection) -> Model:
        return lambda fits, trials: self._observable.log_outputs(building[fits], done[fits], trials)

    def _prior_of(self, building: Index, state: Index | int = 0) -> Gaussian:
        """Return the Gaussian prior of each building's parameters, in the given state."""
        mean = np.zeros((len(building), PARAMETERS))
        covariance = np.tile(np.eye(PARAMETERS), (len(building), 1, 1))
        mean[:, :TAP] = self._prior.shift[0][:, building].T
        roots = np.ascontiguousarray(self._prior.directions[..., building].transpose(2, 0, 1))
        covariance[:, :TAP, :TAP] = roots @ roots.mT
        spread = self._scenarios.settings.typology["spread"]
        widening = (spread["other_area"] / spread["heated_area"]) ** 2
        covariance[:, _AREA, _AREA] += np.where(state == _OTHER_AREA, widening, 0.0)
        return Gaussian(mean, covariance)
