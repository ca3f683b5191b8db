"""A city's level of heat use, from its meters or from the heat that it is known to take."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from audit.config.local_file import model_digest
from audit.errors import OptionError
from audit.known_heat import KnownHeat
from audit.meters.learning import LEAST_BLOCKS, errors_of, learn_from
from audit.pipeline import Case, fit_alike
from audit.running.batches import cohorts_of
from rules.local import Effect, Local, cities_of
from rules.settings import Settings

# Both assumed. A stock is never this many times off its estimate. A figure that is known is given
# more room than meters, of which single ones can be checked.
_MOST_LEVEL, _MOST_KNOWN_LEVEL = 2.0, 2.4
# Assumed: one block about a known total, and the doubt of that total itself.
_OWN_PERCENT, _KNOWN_DOUBT_PERCENT = 18.0, 3.0
# Assumed: the unmetered blocks of a stock are never this many times off its metered ones.
_MOST_APART = 1.4
_KNOWN_ROUNDS, _CLOSE_ENOUGH = 4, 0.002


@dataclass
class Learning:
    """What the meters of a file's cities have taught, each city by itself."""

    local: Local | None = None
    # By city, as `Learnt.scores` has them.
    scores: dict[str, dict[str, float]] = field(default_factory=dict)
    # By city: the median of its meters over their estimates, where that is too far off to be true.
    refused: dict[str, float] = field(default_factory=dict)
    metered: int = 0
    usable: int = 0


def learn_cities(
    cases: Iterable[Case], settings: Settings, advance: Callable[[int], None] = lambda count: None
) -> Learning:
    metered = [case for case in cases if case.meters]
    parts = []
    for cohort in cohorts_of(metered):
        parts.append(errors_of(cohort, settings))
        advance(len(cohort))
    learning = Learning(metered=len(metered), usable=sum(map(len, parts)))
    if not learning.usable:
        return learning
    cities = []
    for (city, country), errors in pd.concat(parts).groupby(["city", "country"]):
        if len(errors) < LEAST_BLOCKS:
            continue
        if not 1 / _MOST_LEVEL < (level := errors["ratio"].median()) < _MOST_LEVEL:
            learning.refused[str(city)] = level
            continue
        digest = model_digest(settings.for_country(str(country)))
        local, learning.scores[str(city)] = learn_from(errors, digest)
        cities.append(local.model_copy(update={"city": city, "country": country}))
    learning.local = Local.of_cities(cities)
    return learning


def with_known_heat(cases: list[Case], settings: Settings, known: KnownHeat) -> Local:
    """The settings' `local`, moved so that the buildings' heat adds up to what is known.

    A building that is fitted to its own meter stays as it is, and the others share the rest.
    """
    cohorts, local = cohorts_of(cases), settings.local
    for turn in range(_KNOWN_ROUNDS):
        table = _heat_of(cohorts, settings.model_copy(update={"local": local}))
        free = table[~table["calibrated"]]
        wanted_kwh = known.total_kwh(table["area_m2"].sum())
        left_kwh = wanted_kwh - table["heat_kwh"].sum() + free["heat_kwh"].sum()
        if not turn:
            _require_plausible(known, wanted_kwh, left_kwh, table, free)
        elif abs(table["heat_kwh"].sum() / wanted_kwh - 1) < _CLOSE_ENOUGH:
            break
        local = _moved(local, free, left_kwh / free["heat_kwh"].sum(), settings)
    assert local
    return local


def _heat_of(cohorts: list[list[Case]], settings: Settings) -> pd.DataFrame:
    parts = []
    for cases in cohorts:
        fitted = fit_alike(cases, settings)
        cohort = fitted.scenarios.cohort
        columns = {
            "city": cities_of(cohort.inputs),
            "country": cohort.inputs.country,
            "area_m2": cohort.inputs.area_m2,
            "heat_kwh": cohort.today.heat_kwh,
            "default_kwh": fitted.as_estimated.cohort.today.heat_kwh,
            "calibrated": fitted.calibrated,
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts)


def _require_plausible(
    known: KnownHeat, wanted_kwh: float, left_kwh: float, table: pd.DataFrame, free: pd.DataFrame
) -> None:
    area_m2, ours_kwh = table["area_m2"].sum(), table["heat_kwh"].sum()
    compared = (
        f"--known-heat {known.text} is {wanted_kwh / area_m2:,.4g} kWh for a heated m², where the "
        f"{len(table):,} buildings are estimated at {ours_kwh / area_m2:.0f}, or "
        f"{ours_kwh / 1000:,.0f} MWh in all"
    )
    if not 1 / _MOST_KNOWN_LEVEL < wanted_kwh / ours_kwh < _MOST_KNOWN_LEVEL:
        raise OptionError(
            f"{compared}. Check its unit, and that it is one year's space heat of these buildings"
        )
    if free.empty:
        raise OptionError("--known-heat has nothing to set: every building has a meter of its own")
    metered, left_level = table[table["calibrated"]], left_kwh / free["default_kwh"].sum()
    # A remainder takes up every error of the total, and metered blocks are judged against it.
    if len(metered) >= min(LEAST_BLOCKS, len(free)):
        metered_level, most = (metered["heat_kwh"] / metered["default_kwh"]).median(), _MOST_APART
    else:
        metered_level, most = 1.0, _MOST_KNOWN_LEVEL
    if not 1 / most < left_level / metered_level < most:
        raise OptionError(
            f"{compared}. The metered ones leave {left_kwh / 1000:,.0f} MWh for the other "
            f"{len(free):,}, which cannot be; the figure and the meters disagree"
        )


def _moved(local: Local | None, free: pd.DataFrame, factor: float, settings: Settings) -> Local:
    """Every city's level times `factor`. A city that had none gets one."""
    # A total says most about a block that is much of it, and all about the only one.
    weights = free["heat_kwh"] / free["heat_kwh"].sum()
    own_percent = max(_OWN_PERCENT * float(np.sqrt(1 - (weights**2).sum())), 1.0)
    cities = {one.city: one for one in local.cities} if local else {}
    for city, country in free[["city", "country"]].drop_duplicates().itertuples(index=False):
        before = cities.get(city) or Local(
            format=2,
            city=city,
            country=country,
            model_digest=model_digest(settings.for_country(country)),
            own_percent=round(own_percent, 1),
            effects={"stock": {"all": Effect(percent=0.0, doubt_percent=0.0, blocks=0)}},
        )
        level = Effect(
            percent=round((100 + before.level.percent) * factor - 100, 2),
            doubt_percent=_KNOWN_DOUBT_PERCENT,
            blocks=before.blocks,
        )
        effects = before.effects | {"stock": {"all": level}}
        cities[city] = before.model_copy(update={"effects": effects, "known_heat": True})
    moved = Local.of_cities(list(cities.values()))
    assert moved
    return moved
