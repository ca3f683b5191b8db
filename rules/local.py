"""Local corrections: what a city's meters tell of all its buildings. `learn` writes them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError

from physics.arrays import Array
from rules.cohort import Cohort
from rules.inputs import Inputs, Text

Group = Literal[
    "stock",
    "era",
    "floors",
    "wall_material",
    "series",
    "layout",
    "section_size",
    "flat_size",
    "shops",
    "network",
    "substation",
    "contract_load",
]
GROUPS: tuple[Group, ...] = get_args(Group)

# A group such as `era` has levels such as 1958-1970. These are the lower ends of the levels.
_ERAS = (0, 1946, 1958, 1971, 1981, 1991, 2001, 2012)
_HEIGHTS = (1, 3, 5, 6, 9, 10, 13, 17)
_FLAT_M2 = (0, 45, 55, 65, 80)
_SECTION_M2 = (0, 150, 180, 220, 270, 330, 400)
_SHOPS_PERCENT = (0, 1, 3, 6, 10, 15, 20, 30)
# A substation's name before its last slash or dash: its main, its district, or just its kind.
_LAST_PART = re.compile(r"[/-]?[^/-]*$")
# A contract load further off the estimate than this is another building's, or in another unit.
_MOST_LOAD_RATIO = 2.5


class _Checked(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, strict=True)


class Effect(_Checked):
    """How far the heat of a level's blocks lies from the estimate.

    `doubt_percent` is one standard deviation of that, and `blocks` counts the metered blocks.
    """

    percent: float = Field(gt=-90, le=900)
    doubt_percent: float = Field(ge=0, le=200)
    blocks: int = Field(ge=0)


class Local(_Checked):
    """One city's corrections. The first city of a file holds the others."""

    # Format 1 corrects defaults that are no longer ours, and has no city. It is read, but not used.
    format: Literal[1, 2]
    city: str | None = None
    country: str = ""
    # A hash of the defaults that it was learnt against.
    model_digest: str
    # The level was set, or set anew, by a known total.
    known_heat: bool = False
    # Median errors on blocks left out, of the model with this file and of guessing the median.
    error_percent: float = Field(default=0.0, ge=0)
    guessing_error_percent: float = Field(default=0.0, ge=0)
    # One standard deviation of a block's heat about what its groups predict.
    own_percent: float = Field(gt=0, le=200)
    # The heat goes as (contract load / estimated load) to this power.
    load_exponent: float = Field(default=0.0, ge=-2, le=2)
    # One standard deviation of the effect of a level that had no meter.
    unseen_percent: dict[Group, Annotated[float, Field(ge=0, le=200)]] = {}
    effects: dict[Group, dict[str, Effect]]
    other_cities: list["Local"] = []

    @model_validator(mode="after")
    def _names_its_city(self) -> Self:
        if self.format > 1 and self.city is None:
            raise PydanticCustomError("no_city", "city is missing")
        return self

    @classmethod
    def of_cities(cls, cities: Sequence["Local"]) -> "Local | None":
        """Join the corrections of several cities. The city with the most meters comes first."""
        if not cities:
            return None
        first, *others = sorted(cities, key=lambda city: (-city.blocks, city.city))
        return first.model_copy(update={"other_cities": others})

    @property
    def cities(self) -> list["Local"]:
        """The corrections of each city by itself."""
        return [self.model_copy(update={"other_cities": []}), *self.other_cities]

    @property
    def level(self) -> Effect:
        """The effect that all the city's buildings share."""
        unseen = self.unseen_percent.get("stock", 0.0)
        nothing = Effect(percent=0.0, doubt_percent=unseen, blocks=0)
        return self.effects.get("stock", {}).get("all", nothing)

    @property
    def blocks(self) -> int:
        """The number of metered blocks that the corrections were learnt from."""
        return self.level.blocks


def city_name(station: str, t_design_c: float, heating_days: float, t_season_mean_c: float) -> str:
    """Return the name of a station or a weather file, or else the figures of the climate."""
    return station or f"{t_design_c:g} °C, {heating_days:g} days at {t_season_mean_c:g} °C"


def cities_of(inputs: Inputs) -> Text:
    """Return the name of each building's city, as `city_name` gives it."""
    figures = inputs.climate, inputs.t_design_c, inputs.heating_days, inputs.t_season_mean_c
    return np.array(list(map(city_name, *figures)))


def locals_of(local: Local | None, inputs: Inputs) -> list[Local | None]:
    """Return the corrections of each building's city, or None where there are none."""
    if local is None:
        return [None] * len(inputs.climate)
    by_city = {city.city: city for city in local.cities}
    return [by_city.get(city) for city in cities_of(inputs)]


def levels_of(cohort: Cohort) -> dict[Group, Text]:
    """Return each building's level in each group. A blank means that it has none."""
    inputs, stated = cohort.inputs, cohort.inputs.stated
    layouts = zip(inputs.floors, stated.entrances.values, inputs.wall_material, strict=True)
    # The area of one floor of one entrance tells a deep building from a shallow one.
    section_m2 = inputs.area_m2 / inputs.floors / stated.entrances.values
    shops_percent = 100 * stated.non_residential_area_m2.values / inputs.area_m2
    return {
        "stock": np.full(len(cohort), "all", dtype=object),
        "era": np.where(stated.year_built.given, _bands(_ERAS, inputs.year_built), "unknown"),
        "floors": _bands(_HEIGHTS, inputs.floors),
        "wall_material": inputs.wall_material,
        "series": stated.series.values,
        "layout": np.array(
            [
                f"{floors:g} floors, {count:g} entrances, {material}" if count > 0 else ""
                for floors, count, material in layouts
            ],
            dtype=object,
        ),
        "section_size": np.where(section_m2 > 0, _bands(_SECTION_M2, section_m2), ""),
        "flat_size": np.where(
            stated.flats.given, _bands(_FLAT_M2, inputs.area_m2 / inputs.flats), ""
        ),
        # Shops often have a meter of their own.
        "shops": np.where(shops_percent >= 0, _bands(_SHOPS_PERCENT, shops_percent), ""),
        "network": np.array(
            [_LAST_PART.sub("", name) for name in stated.substation.values], object
        ),
        "substation": stated.substation.values,
        "contract_load": np.where(np.isnan(log_load_ratio(cohort)), "unknown", "given"),
    }


def log_load_ratio(cohort: Cohort) -> Array:
    """Return the logarithm of the contract load over the estimate; NaN if unknown or absurd."""
    ratio = cohort.inputs.stated.contract_load_kw.values * 1000 / (cohort.today.design_load_w + 1)
    return np.where(abs(np.log(ratio)) < np.log(_MOST_LOAD_RATIO), np.log(ratio), np.nan)


def learnt_effects(local: Local, cohort: Cohort) -> tuple[dict[Group, Array], Array]:
    """Return each group's change in the logarithm of the heat, and the deviation about their sum.

    A building in a city that the file does not have gets no change, and NaN for the deviation.
    """
    cities = locals_of(local, cohort.inputs)

    def found(city: Local | None, group: Group, level: str) -> tuple[float, float]:
        if city is None:
            return 0.0, np.nan
        effect = city.effects.get(group, {}).get(level)
        if effect is None:
            return 0.0, city.unseen_percent.get(group, 0.0)
        return effect.percent, effect.doubt_percent

    effects = {}
    variance = np.log1p(np.array([city.own_percent if city else 0 for city in cities]) / 100) ** 2
    for group, levels in levels_of(cohort).items():
        pairs = [found(city, group, level) for city, level in zip(cities, levels, strict=True)]
        effects[group], doubt = np.log1p(np.array(pairs).T / 100)
        variance = variance + doubt**2
    exponent = np.array([city.load_exponent if city else 0.0 for city in cities])
    effects["contract_load"] += exponent * np.nan_to_num(log_load_ratio(cohort))
    return effects, np.sqrt(variance)


def _bands(starts: tuple[int, ...], values: Array) -> Text:
    """Return the name of the band that each value falls in.

    >>> _bands((0, 5, 6, 9), np.array([2, 5, 7, 12])).tolist()
    ['0-4', '5', '6-8', '9+']
    """
    names = [f"{low}-{high - 1}" if high - 1 > low else str(low) for low, high in pairwise(starts)]
    names.append(f"{starts[-1]}+")
    return np.array(names, dtype=object)[np.searchsorted(starts, values, "right") - 1]
