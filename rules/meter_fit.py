"""How a building's model compares with its heat meter."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from physics.constants import HOURS_PER_DAY
from physics.hot_water import tap_kwh_per_daily_m3
from rules.findings.finding import Finding
from rules.metering.changes import LastingChange

# "hot_water" is a summer reading of a meter that includes tap water.
PeriodUse = Literal["heating", "hot_water", "zero", "outside_season", "outlier", "before_change"]
Refusal = Literal["too_few_periods", "wrong_scale", "no_weather_response", "poor_fit"]
# A refusal, with the figure that decided it and its limit.
FitRefusal = tuple[Refusal, float, float]
StateName = Literal["as_built", "other_area", "controlled", "insulated"]

_REFUSAL_UNITS = {"too_few_periods": "day", "poor_fit": "%"}
# Both assumed. A renovation this probable gets a finding, and so does an area this many times off.
_WORTH_A_LOOK = 0.25
_AREA_RATIO = 1.25


@dataclass(frozen=True)
class FittedPeriod:
    """A reading, the model's heat for it, and how the calibration used it."""

    start: datetime.date
    days: float
    t_outdoor_c: float
    measured_kwh: float
    # None outside the heating season, unless the period shows the hot water.
    model_kwh: float | None
    use: PeriodUse


@dataclass(frozen=True)
class FittedHotWater:
    """The hot water drawn on a winter's day, and the steady loss of its circulation."""

    tap_m3_day: float
    circulation_w: float


@dataclass(frozen=True)
class MeterFit:
    """The result of calibrating one building's model against its meter."""

    periods: tuple[FittedPeriod, ...]
    # Some readings came without outdoor temperatures, and those of a normal year stood in.
    normal_weather: bool
    # Why the meter was not used.
    refusal: FitRefusal | None = None
    changes: tuple[LastingChange, ...] = ()
    # Both are shares. They are None for a refused meter, and for a single reading.
    cv_rmse: float | None = None
    nmbe: float | None = None
    # None unless the readings tell of hot water. It is no part of `heat_kwh`.
    hot_water: FittedHotWater | None = None
    # The posterior probability of each state.
    states: dict[StateName, float] = field(default_factory=dict)
    adopted_state: StateName = "as_built"
    implied_area_m2: float | None = None

    @property
    def change(self) -> LastingChange | None:
        """The last lasting change, if any. Only the readings since then are fitted."""
        return self.changes[-1] if self.changes else None

    @property
    def is_used(self) -> bool:
        """Whether the model was calibrated against this meter."""
        return self.refusal is None

    @property
    def hot_water_kwh_per_day(self) -> float | None:
        """The heat for hot water on a winter's day. Users' templates may ask for it."""
        if self.hot_water is None:
            return None
        tap_kwh = self.hot_water.tap_m3_day * tap_kwh_per_daily_m3(1, 0)
        return float(tap_kwh + self.hot_water.circulation_w * HOURS_PER_DAY / 1000)

    def findings(
        self, building: int, area_m2: float, saving_kwh: Mapping[StateName, float]
    ) -> Iterator[Finding]:
        """Yield what the meter shows of the building.

        `saving_kwh` is the saving of the recommended works in each state.
        """
        for change in self.changes:
            percent, details = change.change_percent, {"start": change.month}
            case = "fall" if percent < 0 else "rise"
            yield Finding(
                building,
                "meter_change",
                "warning",
                percent,
                0,
                "%",
                ("find_change",),
                case=case,
                details=details,
            )
        if self.refusal:
            case, value, limit = self.refusal
            unit = _REFUSAL_UNITS.get(case, "")
            remedy = "more_readings" if case == "too_few_periods" else "check_meter"
            yield Finding(
                building, "meter_not_used", "warning", value, limit, unit, (remedy,), case=case
            )
            return
        odd = [period.start for period in self.periods if period.use in ("zero", "outlier")]
        if odd:
            yield Finding(
                building,
                "meter_outliers",
                "info",
                len(odd),
                0,
                "",
                ("check_meter",),
                details={"starts": odd},
            )
        yield from self._renovation(building, saving_kwh)
        implied_m2 = self.implied_area_m2 or area_m2
        if not 1 / _AREA_RATIO < implied_m2 / area_m2 < _AREA_RATIO:
            yield Finding(
                building,
                "meter_implies_area",
                "warning",
                implied_m2,
                area_m2,
                "m2",
                ("check_area",),
            )

    def _renovation(
        self, building: int, saving_kwh: Mapping[StateName, float]
    ) -> Iterator[Finding]:
        """Yield the findings of works that are taken as done, or that may have been done."""
        adopted, chances = self.adopted_state, self.states
        if adopted in ("insulated", "controlled"):
            # An insulated block has weather control too.
            probability = chances["insulated"]
            if adopted == "controlled":
                probability += chances["controlled"]
            yield self._looks_renovated(building, adopted, probability, {})
        doubted: StateName = "insulated" if chances["insulated"] >= _WORTH_A_LOOK else "controlled"
        if adopted not in ("insulated", doubted) and chances[doubted] >= _WORTH_A_LOOK:
            both = {"saving_kwh": saving_kwh[adopted], "saving_if_done_kwh": saving_kwh[doubted]}
            case = "perhaps" if doubted == "insulated" else "perhaps_controlled"
            yield self._looks_renovated(building, case, chances[doubted], both)

    @staticmethod
    def _looks_renovated(
        building: int, case: str, probability: float, details: Mapping[str, float]
    ) -> Finding:
        return Finding(
            building,
            "already_renovated",
            "warning",
            100 * probability,
            100 * _WORTH_A_LOOK,
            "%",
            ("check_works",),
            case=case,
            details=details,
        )
