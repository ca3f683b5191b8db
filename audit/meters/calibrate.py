"""Fitting the observed buildings of a cohort, or saying why a meter was not used."""

from collections.abc import Sequence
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
from physics.arrays import Array, Index
from physics.blocks import add_up
from rules.cohort import Cohort
from rules.local import locals_of
from rules.meter_fit import Change, FitRefusal, FittedHotWater, FittedPeriod, MeterFit
from rules.metering.log import MeterLog
from rules.metering.normal_year import NormalSeason
from rules.metering.record import analyse_meter
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import Selection

MOST_CV_RMSE = 0.3  # assumed
# Assumed. The model's shape over the weather is too rough to tell states apart as sharply as the
# readings' noise alone would allow.
_CREDIT_FOR_STATES = 0.2
_COLD_K = 1.0  # assumed
_SURELY_HEATED_C = 5.0  # assumed

_AREA = list(UNKNOWNS).index("heated_area")
_NAMES = [state.name for state in STATES]
_OTHER_AREA = _NAMES.index("other_area")
_OBSERVED_COLUMNS = ("t_room_measured_c", "t_supply_cold_c", "t_supply_mild_c")


@dataclass(frozen=True)
class Metered:
    """One building's readings, screened against its estimate."""

    readings: FitPeriods
    # Periods × outputs
    weights: Array
    estimate_kwh: Array
    # The part of that which is hot water
    hot_water_kwh: Array
    refusal: FitRefusal | None
    changes: tuple[Change, ...]

    @property
    def log_fall(self) -> float:
        """How far today's level lies below the highest earlier one. Works may come in stages."""
        levels = np.cumsum([0, *(np.log1p(one.percent / 100) for one in self.changes)])
        return float(levels.max() - levels[-1])

    @property
    def heating_ratio(self) -> float:
        """The meter over the estimate, once tap water is taken out of both."""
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
        readings = self.readings
        if not readings.with_hot_water.any() and not (readings.hot_water_m3 > 0).any():
            return None
        return FittedHotWater(outputs[DRAWN], 1000 * outputs[CIRCULATING])

    def fit_of(self, model_kwh: Array) -> MeterFit:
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
    """CV(RMSE) and NMBE as shares, over n − 1. NMBE is positive where the model is too low.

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
    """A block whose meter counts hot water buys it, whatever was estimated."""
    found = [fits[at].hot_water if at in fits else None for at in range(len(cohort))]
    blocks = cohort.blocks.changed(
        np.array([one is not None for one in found]),
        buys_hot_water=True,
        tap_m3_day=[one.tap_m3_day if one else 0.0 for one in found],
        circulation_w=[one.circulation_w if one else 0.0 for one in found],
    )
    return replace(cohort, blocks=blocks)


class Calibration:
    """`scenarios` are those of the cohort as estimated; `prior` is believed of it beforehand."""

    def __init__(
        self,
        scenarios: Scenarios,
        unknowns: Unknowns,
        prior: StatePosterior,
        meters: Sequence[MeterLog | None],
    ) -> None:
        self._scenarios, self._unknowns, self._prior = scenarios, unknowns, prior
        inputs = scenarios.cohort.inputs
        logged = np.any([inputs.stated.columns[name].given for name in _OBSERVED_COLUMNS], axis=0)
        seen = np.flatnonzero(logged | [bool(periods) for periods in meters])
        self.metered: dict[int, Metered] = {}
        self._outputs: dict[int, Array] = {}
        if not seen.size:
            return
        self._observable = Observable(scenarios, unknowns)
        outputs = self._observable.log_outputs(seen, np.zeros_like(seen), self._start(seen).mean)
        self._outputs = dict(zip(seen.tolist(), np.exp(outputs), strict=True))
        for at in self._outputs:
            if not (log := meters[at]):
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
                tuple(Change(one.month, one.change_percent) for one in record.changes),
            )

    def fitted(self) -> tuple[StatePosterior, dict[int, MeterFit]]:
        posterior = StatePosterior(*(np.copy(part) for part in vars(self._prior).values()))
        fits = self._fit_into(posterior, list(self._outputs))
        poor = {
            at: one.cv_rmse
            for at, one in fits.items()
            if one.cv_rmse and one.cv_rmse > MOST_CV_RMSE
        }
        for at, cv_rmse in poor.items():
            refusal: FitRefusal = "poor_fit", 100 * cv_rmse, 100 * MOST_CV_RMSE
            self.metered[at] = replace(self.metered[at], refusal=refusal)
            for part, before in zip(
                vars(posterior).values(), vars(self._prior).values(), strict=True
            ):
                part[..., at] = before[..., at]
        self._fit_into(posterior, list(poor))
        refused = {
            at: one.fit_of(one.estimate_kwh) for at, one in self.metered.items() if one.refusal
        }
        return posterior, fits | refused

    def _fit_into(self, posterior: StatePosterior, buildings: list[int]) -> dict[int, MeterFit]:
        observed = {at: one for at in buildings if (one := self._observations(at))}
        if not observed:
            return {}
        building = np.array(list(observed))
        means = self._weigh_states(posterior, building, list(observed.values()))
        adopted = posterior.state[building]
        start, done = means[adopted, np.arange(len(building))], posterior.done[adopted, building]
        model, prior = self._model(building, done), self._start(building, adopted)
        best = fit(model, list(observed.values()), prior, log_slopes(model, start), start, rounds=2)
        posterior.shift[adopted, :, building] = best.mean[:, :TAP]
        roots = np.linalg.cholesky(best.covariance[:, :TAP, :TAP])
        posterior.directions[..., building] = roots.transpose(1, 2, 0)

        outputs = np.exp(model(np.arange(len(building)), best.mean))
        bias = np.exp(
            bias_slopes(np.array([one.meter_bias for one in observed.values()]))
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
            if (metered := self.metered.get(at)) and not metered.refusal
        }

    def _weigh_states(
        self, posterior: StatePosterior, building: Index, observed: list[Observations]
    ) -> Array:
        """Fits each possible state roughly, and returns states × buildings × parameters."""
        chances = self._scenarios.settings.typology["states"]
        meters = [self.metered.get(at) for at in building.tolist()]
        # Temperatures alone cannot tell of works, and cold rooms explain a low meter without any.
        inputs = self._scenarios.cohort.inputs
        is_cold = inputs.stated.t_room_measured_c.values < inputs.t_indoor_c - _COLD_K
        may_have_works = ~is_cold[building] & [bool(one and not one.refusal) for one in meters]
        fell = np.array([bool(one and one.log_fall) for one in meters])
        observed = [replace(one, credit=one.credit * _CREDIT_FOR_STATES) for one in observed]
        means = np.zeros((len(STATES), len(building), PARAMETERS))
        evidence = np.full(means.shape[:2], -np.inf)
        for position, state in enumerate(STATES):
            possible = state.is_possible(self._scenarios)[building]
            own = np.flatnonzero(possible & (may_have_works | (not state.works)))
            if not own.size:
                continue
            model = self._model(building[own], posterior.done[position, building[own]])
            prior = self._start(building[own], np.full(len(own), position))
            if position != _OTHER_AREA:  # which differs from the state before it in its prior alone
                slopes = log_slopes(model, prior.mean)
            found = fit(model, [observed[at] for at in own], prior, slopes, prior.mean, rounds=2)
            means[position, own] = found.mean
            evidence[position, own] = found.evidence + np.log(chances[state.name])
            if state.works and (fallen := own[fell[own]]).size:
                evidence[position, fallen] += self._log_odds_of_fall(
                    building[fallen], posterior.done[position, building[fallen]]
                )
        odds = np.exp(evidence - evidence.max(axis=0))
        posterior.probability[:, building] = odds / add_up(odds)
        # Works are withheld only where the block is judged against neighbours or its own past.
        has_neighbours = np.array(
            [bool(one) for one in locals_of(self._scenarios.settings.local, inputs)]
        )
        sure = np.where(has_neighbours[building] | fell, chances["sure"], chances["sure_alone"])
        posterior.state[building] = adopted_states(posterior.probability[:, building], sure)
        posterior.shift[..., building] = means[..., :TAP].transpose(0, 2, 1)
        return means

    def _log_odds_of_fall(self, building: Index, done: Selection) -> Array:
        """How much likelier each meter's fall is after these works than without any."""
        chances = self._scenarios.settings.typology["states"]
        outputs = np.exp(self._observable.log_outputs(building, done, self._start(building).mean))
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

    def _observations(self, at: int) -> Observations | None:
        metered = self.metered.get(at)
        if metered and not metered.refusal:
            return self._observable.observations(at, self._outputs[at], metered.readings)
        return self._observable.observations(at, self._outputs[at], None)

    def _model(self, building: Index, done: Selection) -> Model:
        return lambda fits, trials: self._observable.log_outputs(building[fits], done[fits], trials)

    def _start(self, building: Index, state: Index | int = 0) -> Gaussian:
        """The prior of each of these buildings, in that state."""
        mean = np.zeros((len(building), PARAMETERS))
        covariance = np.tile(np.eye(PARAMETERS), (len(building), 1, 1))
        mean[:, :TAP] = self._prior.shift[0][:, building].T
        roots = np.ascontiguousarray(self._prior.directions[..., building].transpose(2, 0, 1))
        covariance[:, :TAP, :TAP] = roots @ roots.mT
        spread = self._scenarios.settings.typology["spread"]
        widening = (spread["other_area"] / spread["heated_area"]) ** 2
        covariance[:, _AREA, _AREA] += widening * (state == _OTHER_AREA)
        return Gaussian(mean, covariance)
