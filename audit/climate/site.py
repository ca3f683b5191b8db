"""The climate of one building, wherever it came from."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Climate:
    """A place's heating season. It is hashable, so that its buildings share one duration curve."""

    name: str
    source: Literal["station", "given", "weather_file"]
    t_design_c: float
    heating_days: float
    t_season_mean_c: float
    # The ISO code in lower case. Picks the norms and the building tradition; None if not known.
    country: str | None = None
    region: str = field(default="", repr=False)
    # True where the source has no design temperature, and it was derived from other figures.
    t_design_estimated: bool = False
    # The period at or below 0 °C: a second point for the duration curve.
    frost_days: float | None = None
    t_frost_mean_c: float | None = None
    # Sun on a vertical wall over the season, as the mean of the four orientations.
    facade_sun_kwh_m2: float | None = None
    # From a weather file: means of equally long slices of the season's hours, coldest first.
    counted_c: tuple[float, ...] | None = None
    # Monthly means from January, where a station has them: of the air, and of the sun on a wall.
    t_months_c: tuple[float, ...] = ()
    sun_months_w_m2: tuple[float, ...] = ()

    # No result depends on the rest, so it stays out of the repr, which reports hash.
    # True where the season's length and mean come from a regression, and not from a standard.
    season_estimated: bool = field(default=False, repr=False)
    # True where that regression was used outside the range that it was fitted on.
    extrapolated: bool = field(default=False, repr=False)
    # What the user should be told about these figures, in whole sentences.
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def is_estimated(self, column: str) -> bool:
        """Tell whether t_design_c, heating_days or t_season_mean_c is an estimate."""
        return self.t_design_estimated if column == "t_design_c" else self.season_estimated
