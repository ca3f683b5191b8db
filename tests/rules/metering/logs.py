"""Meter logs built directly, without noise, so that every result can be worked out by hand."""

from datetime import date

import numpy as np
import pandas as pd

from rules.metering.log import MeterLog

# From July to June. The heating runs from October to April, and takes 100 kWh a day for each
# kelvin below 20 °C. That is 4,717 kelvin days in a season.
YEAR_C = np.array([18, 17, 15, 5, -1, -6, -10, -8, -2, 6, 15, 18.0])
HEATING_KWH_DAY = np.where(YEAR_C < 10, 100 * (20 - YEAR_C), 0)
SEASON_KWH = 471_700


def _log(name, starts, days, kwh_day, figures):
    figures = {key: np.zeros(len(days)) + values for key, values in figures.items()}
    start = np.array([day.toordinal() for day in starts])
    return MeterLog.of(name, start, days=days, heat_kwh=days * kwh_day, **figures)


def monthly(kwh_day, first="2020-07", name="a", **figures):
    months = pd.period_range(first, periods=len(kwh_day), freq="M")
    return _log(name, months.start_time, months.days_in_month.to_numpy(float), kwh_day, figures)


def daily(kwh_day, first="2021-01-01", name="a", step=1, **figures):
    starts = pd.date_range(first, periods=len(kwh_day), freq=f"{step}D")
    return _log(name, starts, np.full(len(starts), float(step)), kwh_day, figures)


def seasons(*factors, tap_kwh_day=0.0, name="a", **figures):
    """From July 2020: a factor on the heating for each season, or twelve for its months."""
    heating = np.concatenate([HEATING_KWH_DAY * factor for factor in factors])
    figures.setdefault("t_outdoor_c", np.tile(YEAR_C, len(factors)))
    return monthly(heating + tap_kwh_day, name=name, **figures)


def places(mask):
    return np.flatnonzero(mask).tolist()


def day(text):
    return date.fromisoformat(text)
