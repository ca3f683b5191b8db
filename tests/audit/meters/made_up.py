"""Readings from a straight line in the outdoor temperature, and not from the model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from audit.climate.stations import find_station
from audit.estimate.cohort import build_cohort
from audit.sources import Request, Sources
from rules.local import Effect, Local
from rules.meter_fit import MeterFit
from rules.retrofit.scenarios import Scenarios
from tests.support import blocks, stock_audit

KAZAN = find_station("Казань")
AREA_M2, T_BALANCE_C = 3500, 23.5
# The estimate for the panel block is about 195 kWh/m².
TRUE_KWH_M2 = 160


def winter(year=2023):
    months = pd.period_range(f"{year}-10", periods=7, freq="M").astype(str)
    return dict(zip(months, [4.5, -2, -9, -14, -11, -4, 5], strict=True))


WINTER_C = winter()
SUMMER_C = {"2024-06": 18, "2024-07": 20, "2024-08": 18}


def daily_kwh(t_outdoor_c, kwh_m2=TRUE_KWH_M2, t_balance_c=T_BALANCE_C):
    kelvin_days = (t_balance_c - KAZAN.t_season_mean_c) * KAZAN.heating_days
    return kwh_m2 * AREA_M2 * (t_balance_c - t_outdoor_c) / kelvin_days


def days_in(months):
    return pd.PeriodIndex(list(months), freq="M").days_in_month.to_numpy()


def readings(months=WINTER_C, times=1.0, tap_kwh_per_day=0.0, **line):
    t_outdoor_c = np.array(list(months.values()), dtype=float)
    kwh = daily_kwh(t_outdoor_c, **line) * (t_outdoor_c < 10) + tap_kwh_per_day
    table = {"month": list(months), "heat": kwh * days_in(months) * times}
    return pd.DataFrame(table).assign(
        t_outdoor_c=t_outdoor_c,
        building_id="0",
        unit="kWh",
        includes_hot_water=bool(np.any(tap_kwh_per_day)),
    )


@dataclass
class Audited:
    """One building's rows. A column of its results is an attribute."""

    result: pd.Series
    fit: MeterFit | None
    findings: dict
    measures: pd.DataFrame
    packages: pd.DataFrame

    def __getattr__(self, column):
        return self.result[column]

    @property
    def width(self):
        return np.log(self.heat_p90_kwh_m2 / self.heat_p10_kwh_m2)


def audited(cases, **request):
    """By name, from each name's readings, or its changes to the panel block and its readings."""
    pairs = [one if isinstance(one, tuple) else ({}, one) for one in cases.values()]
    meters = [
        one.assign(building_id=str(at)) for at, (_, one) in enumerate(pairs) if one is not None
    ]
    audit = stock_audit(
        *(changes for changes, _ in pairs), meters=pd.concat(meters) if meters else None, **request
    )
    results, measures, packages = map(
        pd.DataFrame, (audit.buildings, audit.measures, audit.packages)
    )
    return {
        name: Audited(
            results.iloc[at],
            audit.meter_fits.get(at),
            {one.rule: one for one in audit.findings if one.building == at},
            measures[measures["building"] == at].set_index("measure"),
            packages[packages["building"] == at].set_index("package"),
        )
        for at, name in enumerate(cases)
    }


def alone(meters, changes=None, **request):
    return audited({"it": (changes or {}, meters)}, **request)["it"]


def estimated(*variants, **request):
    """The scenarios of these panel blocks as estimated, with no audit run on them."""
    sources = Sources(Request(blocks(*variants), **request))
    cases = list(sources)
    settings = sources.settings.for_country(cases[0].building.climate.country)
    buildings, risers, meters = zip(*((c.building, c.risers, c.meters) for c in cases), strict=True)
    return Scenarios(build_cohort(buildings, risers, settings, meters), settings)


def corrections(city="Казань", percent=0.0, count=0, **others):
    """A city's corrections, with a level that was learnt from `count` blocks."""
    level = Effect(percent=percent, doubt_percent=0.0, blocks=count)
    given = {"format": 2, "city": city, "model_digest": "", "own_percent": 10.0}
    return Local(**given | {"effects": {"stock": {"all": level}}} | others)
