"""What can be observed of a building, as weights on the outputs of one run of the model."""

from dataclasses import dataclass, replace

import numpy as np

from audit.meters.fit_periods import FitPeriods
from audit.meters.unknowns import UNKNOWNS, Unknowns
from physics import hot_water
from physics.arrays import Array, Index
from physics.blocks import Blocks, Weather
from physics.constants import HOURS_PER_DAY
from physics.season import sun_weight
from physics.year import simulate
from rules.retrofit.scenarios import Scenarios, batches_of
from rules.retrofit.selection import Selection

# The fitted parameters are the unknowns, the water drawn, its circulation, and a meter's bias.
TAP, CIRCULATION, BIAS = range(len(UNKNOWNS), len(UNKNOWNS) + 3)
PARAMETERS = BIAS + 1

# A billing month in spring has days that are warmer than any bin of the season.
_WARM_COLUMNS_C = np.array([[13.0], [17.0]])
_COLUMNS = 8 + len(_WARM_COLUMNS_C)
# The outputs: m³ drawn in a day; 1, for heat that is known; the circulation's kW; then heat, rooms
# and supply, each by outdoor temperature.
DRAWN, _KNOWN, CIRCULATING = range(3)
HEAT, _ROOM, _SUPPLY = (slice(3 + n * _COLUMNS, 3 + (n + 1) * _COLUMNS) for n in range(3))
_OUTPUTS = _SUPPLY.stop
# Outputs are fitted by their logarithms, so temperatures are counted from far below.
_ABOVE_K = 100.0

# The outdoor temperatures that the columns of measured supply refer to.
SUPPLY_AT_C = {"t_supply_cold_c": -10.0, "t_supply_mild_c": 5.0}
# All assumed. Winter, when rooms are logged, is this much colder than the season.
_WINTER_K = 3.0
# Further readings of one meter repeat the model's own errors, and count for no more than these.
_INDEPENDENT_PERIODS = 14
_MONTH_DAYS = 30.0
_SPREAD_NODES, _SPREAD_WEIGHTS = np.polynomial.hermite_e.hermegauss(7)


@dataclass(frozen=True)
class Observations:
    """One building's observations: `weights` @ outputs should give `values`.

    Both are divided by each observation's standard deviation.
    """

    weights: Array
    values: Array
    # The weight of each in the likelihood: 1 for an independent observation.
    credit: Array
    # One standard deviation of an error that all the meter's readings share.
    meter_bias: float


class Observable:
    """The outputs of a cohort's buildings, for any unknowns and any works already done."""

    def __init__(self, scenarios: Scenarios, unknowns: Unknowns) -> None:
        self._scenarios, self._unknowns = scenarios, unknowns
        self._inputs = inputs = scenarios.cohort.inputs
        self._prior = scenarios.settings.typology["meters"]
        self._hot_water_spreads = self._prior["tap_spread"], self._prior["circulation_spread"]
        self._blocks = scenarios.cohort.blocks.single_precision()
        t_outdoor_c = _with_warm_days(self._blocks, inputs.t_season_mean_c).weather.t_outdoor_c
        # The design cold is no colder than the coldest bin of a station with a short frost period.
        self._t_columns_c = np.maximum.accumulate(t_outdoor_c.astype(float)).T

    def log_outputs(self, building: Index, done: Selection, parameters: Array) -> Array:
        """Run the model, and return the logarithms of its outputs: runs × outputs.

        `parameters` are runs × parameters. The meter's bias is not applied here.
        """
        outputs = np.empty((len(building), _OUTPUTS))
        drawn, lost = np.exp(parameters[:, TAP:BIAS] * self._hot_water_spreads).T
        outputs[:, DRAWN], outputs[:, _KNOWN] = self._inputs.tap_m3_day[building] * drawn, 1
        outputs[:, CIRCULATING] = self._inputs.circulation_w[building] * lost / 1000 + 1e-6
        for runs in batches_of(building, done, self._blocks):
            own = building[runs]
            blocks = self._unknowns.shifted(self._blocks.take(own), own, parameters[runs, :TAP].T)
            blocks = self._scenarios.after_works(own, done[runs], blocks)
            year = simulate(_with_warm_days(blocks, self._inputs.t_season_mean_c[own]))
            outputs[runs, HEAT] = year.heat_w.T / 1000 + 1e-3
            outputs[runs, _ROOM] = year.t_room_mean_c.T + _ABOVE_K
            outputs[runs, _SUPPLY] = year.t_supply_c.T + _ABOVE_K
        return np.log(outputs)

    def meter_weights(self, building: int, readings: FitPeriods) -> Array:
        """Return the weights that turn the outputs into each period's kWh: periods × outputs.

        Days scatter about their period's mean, and that matters where the supply is held up.
        """
        spread_k = np.hypot(self._prior["daily_spread_k"], readings.seasonal_spread_k)
        weights = np.zeros((len(readings.days), _OUTPUTS))
        shares = self._shares(building, readings.t_outdoor_c, spread_k)
        weights[:, HEAT] = shares * HOURS_PER_DAY * readings.heated_days[:, None]
        days = readings.heated_days, readings.days - readings.heated_days
        counted, is_known = readings.with_hot_water, ~np.isnan(readings.hot_water_m3)
        tap_kwh = np.where(counted, hot_water.tap_kwh_per_daily_m3(*days), 0.0)
        # Where the volume was metered, its heat is known and does not follow the fitted draw.
        weights[:, DRAWN] = np.where(is_known, 0.0, tap_kwh)
        weights[:, _KNOWN] = (
            tap_kwh * np.nan_to_num(readings.hot_water_m3) / hot_water.drawn_days(*days)
        )
        weights[:, CIRCULATING] = np.where(counted, HOURS_PER_DAY * readings.days, 0.0)
        return weights

    def observations(
        self, building: int, outputs: Array, readings: FitPeriods | None
    ) -> Observations | None:
        """Return all that was observed of a building, or None if nothing was.

        `outputs` are those of the uncalibrated model.
        """
        prior, stated = self._prior, self._inputs.stated
        t_winter_c = self._inputs.t_season_mean_c[building] - _WINTER_K
        seen = [(_ROOM, t_winter_c, stated.t_room_measured_c.values[building], "room_noise_k")]
        seen += [
            (_SUPPLY, t_outdoor_c, stated.columns[name].values[building], "supply_noise_k")
            for name, t_outdoor_c in SUPPLY_AT_C.items()
        ]
        rows, bias = [], prior["meter_bias"]
        if readings:
            weights = self.meter_weights(building, readings)
            rows += [self._meter_rows(readings, weights), *self._hot_water_rows(readings, weights)]
            seen += [
                (_SUPPLY, t_outdoor_c, t_supply_c, "supply_noise_k")
                for t_outdoor_c, t_supply_c in self._metered_supply_c(building, readings, outputs)
            ]
            # The calendar may have told the weather, or on which days the heating ran.
            in_part = (readings.heated_days < readings.days) & readings.used_as("heating")
            guessed = readings.normal_weather or in_part.any()
            bias = prior["unknown_weather_bias"] if guessed else bias
        for part, t_outdoor_c, t_c, noise in seen:
            if not np.isnan(t_c):
                # A row holds the weights, the value and the credit, which the division makes 1.
                row = np.zeros((1, _OUTPUTS + 2))
                row[:, part] = self._shares(building, np.array([t_outdoor_c]), np.zeros(1))
                row[:, -2:] = t_c + _ABOVE_K, prior[noise]
                rows.append(row / prior[noise])
        if not rows:
            return None
        table = np.vstack(rows)
        return Observations(table[:, :-2], table[:, -2], table[:, -1], bias)

    def _meter_rows(self, readings: FitPeriods, meter_weights: Array) -> Array:
        """Return a row for each reading: its weights and value over its noise, and its credit."""
        used = readings.used_as("heating", "hot_water")
        measured_kwh, days = readings.measured_kwh[used], readings.days[used]
        # A reading's error grows only as the root of its size, and of its length.
        usual_kwh = days * measured_kwh.sum() / days.sum()
        noise = self._prior["period_noise"] * np.sqrt(_MONTH_DAYS / days)
        noise_kwh = noise * np.sqrt(usual_kwh * (usual_kwh + measured_kwh) / 2)
        credit = np.full(len(days), min(1, _INDEPENDENT_PERIODS * _MONTH_DAYS / days.sum()))
        scaled = np.column_stack([meter_weights[used], measured_kwh]) / noise_kwh[:, None]
        return np.column_stack([scaled, credit])

    def _hot_water_rows(self, readings: FitPeriods, meter_weights: Array) -> list[Array]:
        """Return a row for all the water drawn, and one for all its separately metered heat."""
        used = readings.used_as("heating", "hot_water")
        by_volume, by_heat = np.zeros((2, *meter_weights.shape))
        by_volume[:, DRAWN] = hot_water.drawn_days(
            readings.heated_days, readings.days - readings.heated_days
        )
        by_heat[:, : HEAT.start] = meter_weights[:, : HEAT.start]
        rows = []
        for weights, counted in (
            (by_volume, readings.hot_water_m3),
            (by_heat, readings.hot_water_kwh),
        ):
            known = used & (counted > 0)
            if known.any():
                total, noise = counted[known].sum(), self._prior["hot_water_noise"]
                rows.append(np.r_[weights[known].sum(axis=0) / total, 1, noise][None] / noise)
        return rows

    def _metered_supply_c(
        self, building: int, readings: FitPeriods, outputs: Array
    ) -> list[tuple[float, float]]:
        """Return the mean outdoor and supply temperatures of the colder and the milder periods."""
        known = readings.used_as("heating") & ~np.isnan(readings.t_supply_c)
        gave_schedule = self._inputs.stated.t_network_design_c.inferred[building]
        if not known.any() or readings.normal_weather or gave_schedule:
            return []
        t_outdoor_c, t_supply_c = readings.t_outdoor_c[known], readings.t_supply_c[known]
        cohort = self._scenarios.cohort
        t_columns_c = self._t_columns_c[building]
        t_risers_c = np.interp(t_outdoor_c, t_columns_c, outputs[_SUPPLY]) - _ABOVE_K
        t_network_c = np.interp(
            t_outdoor_c, t_columns_c[: -len(_WARM_COLUMNS_C)], cohort.today.t_network_c[:, building]
        )
        # Most meters stand before the node. Those tell of the network, and not of the risers.
        is_mixed = cohort.inputs.heat_node[building] != "direct"
        if is_mixed and np.mean(t_supply_c - (t_risers_c + t_network_c) / 2) > 0:
            return []
        halves = np.array_split(np.argsort(t_outdoor_c), min(2, len(t_outdoor_c)))
        return [(t_outdoor_c[half].mean(), t_supply_c[half].mean()) for half in halves]

    def _shares(self, building: int, t_mean_c: Array, spread_k: Array) -> Array:
        """Return the share of each period's time at each of the model's outdoor temperatures."""
        columns = np.arange(_COLUMNS)
        t_days_c = t_mean_c[:, None] + spread_k[:, None] * _SPREAD_NODES
        position = np.interp(t_days_c, self._t_columns_c[building], columns)
        interpolation = np.maximum(1 - abs(position[..., None] - columns), 0)
        return (interpolation * (_SPREAD_WEIGHTS / _SPREAD_WEIGHTS.sum())[:, None]).sum(axis=1)


def bias_slopes(meter_bias: Array) -> Array:
    """Return the derivatives of the log outputs by the meter's bias: buildings × outputs."""
    return meter_bias[:, None] * np.isin(np.arange(_OUTPUTS), range(_KNOWN, HEAT.stop))


def _with_warm_days(blocks: Blocks, t_season_mean_c: Array) -> Blocks:
    """Return the blocks with two further outdoor temperatures, warmer than the season's."""
    weather = blocks.weather
    t_warm_c = np.maximum(_WARM_COLUMNS_C, weather.t_outdoor_c[-1] + np.array([[1.0], [2.0]]))
    sunnier = sun_weight(t_warm_c, t_season_mean_c) / sun_weight(
        weather.t_outdoor_c[-1], t_season_mean_c
    )

    def extended(cold: Array, warm: Array | float) -> Array:
        return np.vstack([cold, np.broadcast_to(warm, t_warm_c.shape)], dtype=cold.dtype)

    return replace(
        blocks,
        weather=Weather(
            extended(weather.t_outdoor_c, t_warm_c),
            extended(weather.hours, 0.0),
            extended(weather.sun_share_per_h, weather.sun_share_per_h[-1] * sunnier),
        ),
        draught_swing=np.concatenate(
            [blocks.draught_swing, *[blocks.draught_swing[:, -1:]] * len(t_warm_c)], axis=1
        ),
        recovery=extended(blocks.recovery, blocks.recovery[-1]),
        preheat=extended(blocks.preheat, 0.0),
    )
