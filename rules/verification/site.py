"""What is known of a building beside its readings."""

from dataclasses import dataclass
from datetime import date

from rules.metering.normal_year import NormalSeason
from rules.settings import Settings


@dataclass(frozen=True)
class DesignCurve:
    t_supply_c: float
    t_return_c: float
    t_indoor_c: float
    # None without a climate.
    t_outdoor_c: float | None = None
    # The water's temperatures are the user's, and not the usual ones.
    is_given: bool = False


@dataclass(frozen=True)
class SiteConditions:
    curve: DesignCurve
    # Those of its country, with its own tariff if it has one.
    settings: Settings
    season: NormalSeason | None = None
    address: str = ""


@dataclass(frozen=True)
class Intervention:
    """A row of the works file. One with a `fault`, a cause of refusal, may lack its dates."""

    building_id: str
    start: date | None
    end: date | None
    row: int = 0
    measures: tuple[str, ...] = ()
    # In a normal year.
    predicted_saving_kwh: float | None = None
    is_predicted_by_model: bool = False
    fault: str | None = None
