"""What is known of a building beside its readings."""

from dataclasses import dataclass
from datetime import date

from rules.metering.normal_year import NormalSeason
from rules.settings import Settings


@dataclass(frozen=True)
class DesignCurve:
    """The temperatures for which a building's heating was designed."""

    t_supply_c: float
    t_return_c: float
    t_indoor_c: float
    # The design outdoor temperature. None without a climate.
    t_outdoor_c: float | None = None
    # The user gave the water's temperatures. Otherwise the usual ones are assumed.
    is_given: bool = False


@dataclass(frozen=True)
class SiteConditions:
    """A building's design curve, tariff, climate and address."""

    curve: DesignCurve
    # The settings of the building's country, with its own tariff if it has one.
    settings: Settings
    season: NormalSeason | None = None
    address: str = ""


@dataclass(frozen=True)
class Intervention:
    """A row of the works file. A row with a `fault` may lack its dates."""

    building_id: str
    start: date | None
    end: date | None
    row: int = 0
    measures: tuple[str, ...] = ()
    # In a normal year.
    predicted_saving_kwh: float | None = None
    is_predicted_by_model: bool = False
    # Why the row cannot be verified, if the reader found a cause.
    fault: str | None = None
