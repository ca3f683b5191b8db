"""IPMVP option C: fit the time before the works, predict the time after, take the difference."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from physics.arrays import Array, Mask
from rules.former_names import former_name_of
from rules.metering.history import LEAST_SUMMER_DAYS, History
from rules.metering.log import YEAR_DAYS, MeterLog, in_months
from rules.metering.normal_year import NormalSeason
from rules.metering.signature import FitStatistics, Signature, fit_signature, fit_statistics_of
from rules.verification.site import Intervention

Conclusion = Literal["saved", "rose", "unclear", "too_little_data"]

# The rules for enough data. All assumed.
LEAST_BASELINE_DAYS, LEAST_BASELINE_PERIODS, LEAST_AFTER_DAYS = 120, 5, 56
# By basis, in kelvins or in shares of the group's winter load: the range of the driver that a
# baseline must cover, and how far beyond its warm end it may be used.
_LEAST_SPREAD = {"weather": 4.0, "comparison": 0.2}
_WARMER_THAN_SEEN = {"weather": 5.0, "comparison": 0.3}
# Assumed: water is warmed from 5 to 55 °C.
_TAP_KWH_M3 = 58.0
# By how much the shares of days that include hot water may differ, before and after.
_MOST_HOT_WATER_GAP = 0.1
# The nearest year tells most; the one before it is taken in only if that is too little.
_BASELINE_YEARS = (1, 2)
_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])

# P90 of what an untouched block drifts from its neighbours between two times a year apart. It
# grows as the root of the time. Estimated on the odd-numbered blocks of Šiauliai, 2019–2023.
DRIFT = 0.038
# P90 of what a whole town drifts against the temperature: sun, wind, prices, the
# supplier's curve. A comparison group takes it out. Estimated on five winters of one substation
# in Niš, and so only roughly.
TOWN_DRIFT = 0.055
# A wider margin would say only that nothing is known.
MOST_MARGIN = 3.0


@dataclass(frozen=True)
class AvoidedEnergy:
    """The heat that the baseline expects, against the heat that was measured.

    `margin` is the distance from the logarithm of the expected heat to its P10 and its P90.
    """

    expected_kwh: float
    measured_kwh: float
    margin: float

    @property
    def kwh(self) -> float:
        """The heat saved. It is negative if the heat rose."""
        return self.expected_kwh - self.measured_kwh

    @property
    def percent(self) -> float:
        """The heat saved, in per cent of the expected heat."""
        return 100 * self.kwh / self.expected_kwh

    @property
    def range_kwh(self) -> tuple[float, float]:
        """P10 and P90 of the heat saved."""
        low, high = self.expected_kwh * np.exp([-self.margin, self.margin]) - self.measured_kwh
        return float(low), float(high)

    @property
    def range_percent(self) -> tuple[float, float]:
        """P10 and P90 of the saving, each in per cent of its own expected heat."""
        low, high = (100 * kwh / (kwh + self.measured_kwh) for kwh in self.range_kwh)
        return low, high

    @property
    def verdict(self) -> Conclusion:
        """A saving or a rise counts only if the whole range lies on its side of zero."""
        low, high = self.range_kwh
        return "saved" if low > 0 else "rose" if high < 0 else "unclear"


@dataclass(frozen=True)
class UnverifiedWorks:
    """A row of the works for which no saving can be given, and the cause."""

    works: Intervention
    cause: str
    # Where days or readings are too few: how many there are, and how many are needed.
    found: float | None = None
    needed: float | None = None
    # Other works of the building lie too close for more readings to help.
    is_crowded: bool = False


@dataclass(frozen=True)
class VerifiedSaving:
    """The saving of one row of the works. Its arrays run over all periods of the history."""

    works: Intervention
    history: History
    signature: Signature
    fit_statistics: FitStatistics
    # The baseline period, and the reporting period up to any later works.
    before: Mask
    after: Mask
    expected_kwh: Array
    # By cause, from the baseline's start to the end of the reporting period.
    left_out: dict[str, Mask]
    # The independent parts of the margin, as shares of the expected heat.
    scatter: float
    drift: float
    town_drift: float
    # From the middle of the baseline to that of the time after; at least 1.
    years_apart: float
    # The saving in the reported periods, and in a normal year if enough was read after the works.
    period: AvoidedEnergy
    normal_year: AvoidedEnergy | None
    # The normal year is the climate's, and not the mean of the record.
    is_climate_normal: bool
    # The part of `period` that is hot water; None if it cannot be told apart.
    hot_water_kwh: float | None
    # Hot water was metered on one side of the works only, and `history` goes without it.
    is_heating_alone: bool
    # The periods from the start of later works on, in which these go on saving; and what the meter
    # would have counted without the later works. Before them, that is what it did count.
    continued: Mask
    counted_kwh: Array

    goodness = former_name_of("fit_statistics")
    telling_ratio = former_name_of("meaningful_ratio")

    @property
    def reported(self) -> Mask:
        """The whole reporting period, which `period` sums."""
        return self.after | self.continued

    @property
    def later_saving_kwh(self) -> float:
        """The heat that later works saved within the reporting period."""
        return float((self.counted_kwh - self.history.log.heat_kwh)[self.continued].sum())

    @property
    def heating_kwh(self) -> float | None:
        """The part of `period` that is space heating; None if it cannot be told apart."""
        return None if self.hot_water_kwh is None else self.period.kwh - self.hot_water_kwh

    @property
    def realised(self) -> float | None:
        """The realisation rate: the normal year's saving over the predicted saving."""
        predicted_kwh = self.works.predicted_saving_kwh
        return self.normal_year.kwh / predicted_kwh if self.normal_year and predicted_kwh else None

    @property
    def meaningful_ratio(self) -> float | None:
        """`realised`, or None if the predicted saving is smaller than the margin of error."""
        year, predicted_kwh = self.normal_year, self.works.predicted_saving_kwh or 0
        return self.realised if year and predicted_kwh > year.margin * year.expected_kwh else None

    @property
    def cumulative_kwh(self) -> Array:
        """The running total of the saving, at the end of each reported period."""
        return np.cumsum((self.expected_kwh - self.counted_kwh)[self.reported])

    @property
    def cumulative_range_kwh(self) -> tuple[Array, Array]:
        """P10 and P90 of the running total, with the margin of the whole reporting period."""
        expected_kwh = np.cumsum(self.expected_kwh[self.reported])
        low, high = np.expm1([-self.period.margin, self.period.margin])
        return self.cumulative_kwh + low * expected_kwh, self.cumulative_kwh + high * expected_kwh


def verify_saving(
    history: History,
    works: Intervention,
    others: Sequence[Intervention] = (),
    season: NormalSeason | None = None,
    following: VerifiedSaving | None = None,
) -> VerifiedSaving | UnverifiedWorks:
    """Return the saving of these works, or why it cannot be verified.

    `others` are the building's other works, which bound the baseline and the reporting period.
    `following` is the saving of the next of them. From their start on, these works save the gap
    between the two baselines, so that all the savings add up against the first baseline.
    """
    if works.fault or works.start is None or works.end is None:
        return UnverifiedWorks(works, works.fault or "bad_row")
    log, start, stop = history.log, works.start.toordinal(), works.end.toordinal() + 1
    if stop <= log.start[0] or start >= log.stop[-1]:
        return UnverifiedWorks(works, "outside_readings")
    if not history.has_real_weather:
        return UnverifiedWorks(works, "no_basis")
    earlier, later, has_earlier_works, has_later_works = _sides(log, start, stop, works, others)

    for years in _BASELINE_YEARS:
        window = earlier & (log.middle >= log.stop[earlier].max(initial=0) - years * YEAR_DAYS)
        before = window & history.usable
        lack = _lack_of_data(history, before)
        if not lack:
            break
    if lack:
        return UnverifiedWorks(works, *lack, is_crowded=has_earlier_works)
    if _hot_water_differs(log, before, later & history.usable):
        if np.isnan(log.hot_water_kwh).all():
            return UnverifiedWorks(works, "hot_water_changed")
        outcome = verify_saving(
            replace(history, log=log.heating_alone()), works, others, season, following
        )
        return (
            replace(outcome, is_heating_alone=True)
            if isinstance(outcome, VerifiedSaving)
            else outcome
        )
    signature = fit_signature(history, before)
    expected_kwh = signature.daily_kwh(history) * log.days
    # A meter that is off, as it always was in summer, saves nothing and needs no baseline.
    expected_kwh[np.isnan(expected_kwh) & history.off & (log.heat_kwh == 0)] = 0
    predictable = np.isfinite(expected_kwh) & ~_unlike_baseline(history, signature, before)
    # An odd month would bend a baseline. After the works it is heat that was paid for.
    countable = (history.usable | history.left_out["outlier"]) & predictable
    after = later & countable
    days = log.days[after & history.heated].sum()
    if days < LEAST_AFTER_DAYS:
        return UnverifiedWorks(works, "short_after", float(days), LEAST_AFTER_DAYS, has_later_works)

    continued, counted_kwh = _after_later_works(log, following, predictable)
    reported = after | continued
    fit_statistics = fit_statistics_of(signature, history, before, reported)
    total_kwh = float(expected_kwh[reported].sum())
    gap_days = log.mean(log.middle, reported) - log.mean(log.middle, before)
    years_apart = max(gap_days / YEAR_DAYS, 1.0)
    scatter = fit_statistics.margin_kwh / total_kwh
    drift = DRIFT * float(np.sqrt(years_apart))
    town_drift = TOWN_DRIFT if history.basis == "weather" else 0.0
    margin = min(float(np.linalg.norm([scatter, drift, town_drift])), MOST_MARGIN)
    left_out = {
        cause: mask & (window | later) & ~after for cause, mask in history.left_out.items()
    } | {
        "works": (log.stop > start) & (log.start < stop),
        "unlike_baseline": later & history.usable & ~predictable,
    }
    hot_water_kwh = _hot_water_saving_kwh(history, before, after, expected_kwh)
    if hot_water_kwh is not None:
        hot_water_kwh *= float(log.days[reported].sum() / log.days[after].sum())
    season = season if history.basis == "weather" else None
    return VerifiedSaving(
        works,
        history,
        signature,
        fit_statistics,
        before,
        after,
        expected_kwh,
        {cause: mask for cause, mask in left_out.items() if mask.any()},
        scatter=scatter,
        drift=drift,
        town_drift=town_drift,
        years_apart=years_apart,
        period=AvoidedEnergy(total_kwh, float(counted_kwh[reported].sum()), margin),
        normal_year=_normal_year(history, signature, before, after, season, margin),
        is_climate_normal=season is not None,
        hot_water_kwh=hot_water_kwh,
        is_heating_alone=False,
        continued=continued,
        counted_kwh=counted_kwh,
    )


def _sides(
    log: MeterLog, start: int, stop: int, works: Intervention, others: Sequence[Intervention]
) -> tuple[Mask, Mask, bool, bool]:
    """Return the periods before and after the works, each up to the nearest other works.

    The last two results tell whether other works bound the earlier side, and the later.
    """
    spells = [spell for other in others if other is not works and (spell := _spell(other))]
    ends = [last for _, last in spells if last <= start]
    starts = [max(first, stop) for first, last in spells if last > stop]
    earlier = (log.stop <= start) & (log.start >= max(ends, default=0))
    later = (log.start >= stop) & (log.stop <= min(starts, default=np.inf))
    return earlier, later, bool(ends), bool(starts)


def _spell(works: Intervention) -> tuple[int, int] | None:
    """Return the ordinals of the works' first day, and of the day after their last.

    A date that could not be read is taken to lie a year from the other one.
    """
    if works.start and works.end:
        return works.start.toordinal(), works.end.toordinal() + 1
    if works.end:
        return works.end.toordinal() - int(YEAR_DAYS), works.end.toordinal() + 1
    if works.start:
        return works.start.toordinal(), works.start.toordinal() + int(YEAR_DAYS)
    return None


def _after_later_works(
    log: MeterLog, following: VerifiedSaving | None, predictable: Mask
) -> tuple[Mask, Array]:
    """Return `continued` and `counted_kwh`, as `VerifiedSaving` describes them."""
    # Both baselines must include hot water, or neither.
    if not following or not np.array_equal(following.history.log.heat_kwh, log.heat_kwh):
        return np.zeros(len(log), dtype=bool), log.heat_kwh
    during_works = following.left_out.get("works", False) & np.isfinite(following.expected_kwh)
    continued = (following.reported | during_works) & predictable
    return continued, np.where(continued, following.expected_kwh, log.heat_kwh)


def _lack_of_data(history: History, chosen: Mask) -> tuple[str, float | None, float | None] | None:
    """Return why no signature can be fitted to these periods, or None if one can.

    The result holds the cause, the count that was found, and the count that is needed.
    """
    heated = chosen & history.heated & (history.log.heat_kwh > 0)
    if (days := history.log.days[heated].sum()) < LEAST_BASELINE_DAYS:
        return "short_baseline", float(days), LEAST_BASELINE_DAYS
    if heated.sum() < LEAST_BASELINE_PERIODS:
        return "few_readings", float(heated.sum()), LEAST_BASELINE_PERIODS
    if np.ptp(history.driver[chosen & ~history.off]) < _LEAST_SPREAD[str(history.basis)]:
        return "even_weather", None, None
    return None


def _hot_water_differs(log: MeterLog, before: Mask, after: Mask) -> bool:
    """Whether hot water joined or left the readings, which would pass for a change in heat."""
    sides = [side & np.isfinite(log.with_hot_water) for side in (before, after)]
    if not all(side.any() for side in sides):
        return False
    old, new = (log.mean(log.with_hot_water, side) for side in sides)
    return abs(new - old) > _MOST_HOT_WATER_GAP


def _unlike_baseline(history: History, signature: Signature, before: Mask) -> Mask:
    """Mark the periods that are too warm for a baseline without a summer.

    A line may be carried on into the cold, but one from winter says nothing of summer.
    """
    on_line = signature.on_line(history)
    if (before & on_line & history.warm).any():
        return np.zeros_like(before)
    warmth = history.driver if history.basis == "weather" else -history.driver
    limit = warmth[before & on_line].max() + _WARMER_THAN_SEEN[str(history.basis)]
    return on_line & ((warmth > limit) | history.warm)


def _normal_year(
    history: History,
    signature: Signature,
    before: Mask,
    after: Mask,
    season: NormalSeason | None,
    margin: float,
) -> AvoidedEnergy | None:
    """Return the saving in a normal year, or None if the readings are too few.

    A second signature is fitted after the works. Both are run on the mean year of the readings,
    which is shifted to the climate's `season` if that is known.
    """
    if _lack_of_data(history, after & history.usable):
        return None
    log, signatures = history.log, (signature, fit_signature(history, after & history.usable))
    known = np.all([np.isfinite(line.daily_kwh(history)) for line in signatures], axis=0)
    for line, fitted in zip(signatures, (before, after), strict=True):
        known &= ~_unlike_baseline(history, line, fitted)
    calendar = log.month % 12
    days_read = np.bincount(calendar[known], log.days[known], minlength=12)
    is_winter = in_months(np.arange(12), 11, 3)
    if not days_read[is_winter].all():
        return None
    # A month that was only ever read in part, at a season's edge, counts with that part.
    years_read = np.bincount(np.unique(log.month[known]) % 12, minlength=12)
    weights = np.where(
        is_winter,
        _MONTH_DAYS / np.maximum(days_read, 1),
        1 / np.maximum(years_read, 1),
    )
    days = (log.days * weights[calendar])[known]
    shift_k = (
        season.t_mean_c - _mean_of_coldest_c(history.driver[known], days, season.days)
        if season
        else 0
    )
    old_kwh, new_kwh = (
        float(line.daily_kwh(history, shift_k)[known] @ days) for line in signatures
    )
    return AvoidedEnergy(old_kwh, new_kwh, margin)


def _mean_of_coldest_c(t_outdoor_c: Array, days: Array, count: float) -> float:
    """Return the mean temperature of the `count` coldest days."""
    order = np.argsort(t_outdoor_c)[: np.isfinite(t_outdoor_c).sum()]
    taken = np.diff(np.minimum(np.cumsum(days[order]), count), prepend=0)
    return float(np.average(t_outdoor_c[order], weights=taken))


def _hot_water_saving_kwh(
    history: History, before: Mask, after: Mask, expected_kwh: Array
) -> float | None:
    """Return the hot water saved in the periods `after`, or None if that cannot be told.

    It comes from a heat meter of its own, or else from the summers on both sides of the works, or
    else from the volume drawn.
    """
    log = history.log

    def saved(amounts: Array) -> float | None:
        if not np.isfinite(amounts[before | after]).all():
            return None
        signature = fit_signature(history, before, amounts / log.days)
        return float(np.nansum((signature.daily_kwh(history) * log.days - amounts)[after]))

    metered_kwh = saved(log.hot_water_kwh)
    if metered_kwh is not None:
        return metered_kwh
    summer = history.warm & (history.off if log.has_short_periods else in_months(log.month, 6, 8))
    if min(log.days[summer & side].sum() for side in (before, after)) < LEAST_SUMMER_DAYS:
        # Water that is piped in hot is counted by volume too, but passes no heat meter here.
        return saved(_TAP_KWH_M3 * log.hot_water_m3) if log.includes_hot_water else None
    if not history.with_hot_water[before].any():
        return None
    # Where the heating is off in summer, what is expected then is the summers' own mean before.
    saved_kwh_day = (expected_kwh - log.heat_kwh) / log.days
    old_kwh_day, new_kwh_day = (log.mean(saved_kwh_day, summer & side) for side in (before, after))
    return float((new_kwh_day - old_kwh_day) * log.days[after].sum())
