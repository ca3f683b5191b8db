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
from reports.messages import Message
from rules.local import Effect, Local, cities_of
from rules.settings import Settings

# Both assumed. A stock is never this many times off its estimate: by its meters, and by a known
# heat. Meters get less room, since each of them can be checked.
_MOST_LEVEL, _MOST_KNOWN_LEVEL = 2.0, 2.4
# Assumed standard deviations: of one block about a known total, and of that total itself.
_OWN_PERCENT, _KNOWN_DOUBT_PERCENT = 18.0, 3.0
# Assumed: the unmetered blocks of a stock are never this many times off its metered ones.
_MOST_APART = 1.4
# The level is moved so many times at most, until the total is within this share of the known one.
_KNOWN_ROUNDS, _CLOSE_ENOUGH = 4, 0.002


@dataclass
class Learning:
    """What the meters of a file's cities have taught, each city by itself."""

    local: Local | None = None
    # By city, as `LearningResult.scores` has them.
    scores: dict[str, dict[str, float]] = field(default_factory=dict)
    # By city: the median of its meters over their estimates, where that is too far off to be true.
    refused: dict[str, float] = field(default_factory=dict)
    # The buildings with readings; those whose readings can be used; and those of the usable ones
    # whose city has too few to learn from.
    metered: int = 0
    usable: int = 0
    in_small_cities: int = 0


def learn_cities(
    cases: Iterable[Case], settings: Settings, advance: Callable[[int], None] = lambda count: None
) -> Learning:
    """Learn each city's corrections from its metered buildings.

    `advance` is told of each number of buildings that have been compared with their meters.
    """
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
            learning.in_small_cities += len(errors)
            continue
        level = errors["ratio"].median()
        if not 1 / _MOST_LEVEL < level < _MOST_LEVEL:
            learning.refused[str(city)] = level
            continue
        digest = model_digest(settings.for_country(str(country)))
        local, learning.scores[str(city)] = learn_from(errors, digest)
        cities.append(local.model_copy(update={"city": city, "country": country}))
    learning.local = Local.of_cities(cities)
    return learning


def with_known_heat(cases: list[Case], settings: Settings, known: KnownHeat) -> Local:
    """Return the settings' `local`, moved so that the buildings' heat adds up to the known.

    A building that is fitted to its own meter keeps to it, and the others share the rest.
    """
    cohorts, local = cohorts_of(cases), settings.local
    for turn in range(_KNOWN_ROUNDS):
        table = _heat_of(cohorts, settings.model_copy(update={"local": local}))
        unmetered = table[~table["calibrated"]]
        wanted_kwh = known.total_kwh(table["area_m2"].sum())
        left_kwh = wanted_kwh - table["heat_kwh"].sum() + unmetered["heat_kwh"].sum()
        if not turn:
            _require_plausible(known, wanted_kwh, left_kwh, table, unmetered)
        elif abs(table["heat_kwh"].sum() / wanted_kwh - 1) < _CLOSE_ENOUGH:
            break
        local = _moved(local, unmetered, left_kwh / unmetered["heat_kwh"].sum(), settings)
    assert local
    return local


def _heat_of(cohorts: list[list[Case]], settings: Settings) -> pd.DataFrame:
    """Return a row for each building, with its heat under these settings and by the defaults."""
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
    known: KnownHeat,
    wanted_kwh: float,
    left_kwh: float,
    table: pd.DataFrame,
    unmetered: pd.DataFrame,
) -> None:
    """Raise OptionError if the known heat cannot be that of these buildings.

    `wanted_kwh` is the known total, and `left_kwh` the part of it for the unmetered buildings.
    """
    area_m2, ours_kwh = table["area_m2"].sum(), table["heat_kwh"].sum()
    compared = Message(
        "--known-heat {given} is {given_kwh_m2:,.12g} kWh for a heated m², where the {count:,} "
        "buildings are estimated at {estimate_kwh_m2:.0f}, or {estimate_mwh:,.0f} MWh in all",
        given=known.text,
        # Four significant digits, written out without an exponent.
        given_kwh_m2=float(f"{wanted_kwh / area_m2:.4g}"),
        count=len(table),
        estimate_kwh_m2=float(ours_kwh / area_m2),
        estimate_mwh=float(ours_kwh / 1000),
    )
    if not 1 / _MOST_KNOWN_LEVEL < wanted_kwh / ours_kwh < _MOST_KNOWN_LEVEL:
        raise OptionError(
            Message(
                "{compared}. Check its unit, and that it is one year's space heat of these "
                "buildings",
                compared=compared,
            )
        )
    if unmetered.empty:
        raise OptionError(
            Message("--known-heat has nothing to set: every building has a meter of its own")
        )
    metered, left_level = table[table["calibrated"]], left_kwh / unmetered["default_kwh"].sum()
    # The unmetered blocks take up every error of the total, and then set the metered ones' prior.
    if len(metered) >= min(LEAST_BLOCKS, len(unmetered)):
        metered_level, most = (metered["heat_kwh"] / metered["default_kwh"]).median(), _MOST_APART
    else:
        metered_level, most = 1.0, _MOST_KNOWN_LEVEL
    if not 1 / most < left_level / metered_level < most:
        raise OptionError(
            Message(
                "{compared}. The metered ones leave {left_mwh:,.0f} MWh for the other {count:,}, "
                "which cannot be; the figure and the meters disagree",
                compared=compared,
                left_mwh=float(left_kwh / 1000),
                count=len(unmetered),
            )
        )


def _moved(
    local: Local | None, unmetered: pd.DataFrame, factor: float, settings: Settings
) -> Local:
    """Return the corrections with the level of each unmetered block's city times `factor`."""
    # A total says most about a block that is much of it, and all about the only one.
    weights = unmetered["heat_kwh"] / unmetered["heat_kwh"].sum()
    own_percent = max(_OWN_PERCENT * float(np.sqrt(1 - (weights**2).sum())), 1.0)
    cities = {city.city: city for city in local.cities} if local else {}
    for city, country in unmetered[["city", "country"]].drop_duplicates().itertuples(index=False):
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
