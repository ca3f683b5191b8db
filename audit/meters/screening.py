"""Reasons not to fit the model to a meter at all."""

from statistics import median

import numpy as np

from audit.meters.fit_periods import FitPeriods
from physics.arrays import Array, Mask
from rules.meter_fit import FitRefusal

# All assumed.
LEAST_DAYS = 60
# Beyond these, a wrong unit, area or building is likelier than a wrong estimate or a retrofit.
SCALE_RATIOS = (0.25, 2.5)
# Over a narrower span of outdoor temperatures, readings cannot show whether they follow it.
_TELLING_SPAN_K = 6.0


def refusal_of(readings: FitPeriods, estimate_kwh: Array) -> FitRefusal | None:
    """Return why the model should not be fitted to these readings, or None if it may be."""
    # A meter that repeats one figure is best described as not following the weather.
    counted = readings.used_as("heating", "outlier")
    if readings.heated_days[counted].sum() >= LEAST_DAYS:
        ratio = median((readings.measured_kwh / np.maximum(estimate_kwh, 1e-9))[counted].tolist())
        least, most = SCALE_RATIOS
        if not least <= ratio <= most:
            return "wrong_scale", ratio, least if ratio < least else most
        if refusal := _no_weather_response(readings, counted):
            return refusal
    return _too_few(readings)


def _too_few(readings: FitPeriods) -> FitRefusal | None:
    days = float(readings.heated_days[readings.used_as("heating")].sum())
    return None if days >= LEAST_DAYS else ("too_few_periods", days, LEAST_DAYS)


def _no_weather_response(readings: FitPeriods, heating: Mask) -> FitRefusal | None:
    """Refuse readings whose colder half takes no more heat a day than their milder half."""
    t_outdoor_c = readings.t_outdoor_c[heating]
    if np.ptp(t_outdoor_c) < _TELLING_SPAN_K:
        return None
    daily_kwh = readings.measured_kwh[heating] / readings.heated_days[heating]
    by_cold, half = daily_kwh[np.argsort(t_outdoor_c)].tolist(), len(daily_kwh) // 2
    ratio = median(by_cold[:half]) / median(by_cold[-half:])
    return None if ratio > 1 else ("no_weather_response", ratio, 1.0)
