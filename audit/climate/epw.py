"""A climate counted from the hours of an EnergyPlus weather (EPW) file."""

from pathlib import Path

import numpy as np

from audit.climate.countries import country_named
from audit.climate.epw_file import YEAR_HOURS, WeatherYear, hour_label, read_weather_year
from audit.climate.site import Climate
from audit.climate.sun import YEAR_DAYS, facade_irradiance_w_m2, sun_direction
from audit.errors import InputError, in_file
from physics.arrays import Array, Mask
from physics.season import SEASON_LIMIT_C, SLICE_COUNT, slice_means
from reports.messages import Message, joined

# Assumed: a straight line follows the day's swing over this many hours, and no more.
MAX_GAP_HOURS = 6
MAX_MISSING_HOURS = 438  # 5 % of the year
MIN_SEASON_DAYS = 30
# ASHRAE's heating design temperature is exceeded in 99.6 % of a year's hours.
_DESIGN_QUANTILE = 0.004
# Assumed: one year's winter differs this much from the long record, and no more.
MAX_HEADER_GAP_K = 8.0
# Clocks are up to 3 hours from the sun, in western China.
_MAX_CLOCK_GAP_H = 3.5


def read_epw(path: Path) -> Climate:
    """Return a weather file's heating season, design temperature, duration curve and facade sun."""
    path = Path(path)
    try:
        return _climate(read_weather_year(path), path.name)
    except InputError as error:
        raise InputError(in_file(path.name, error)) from error


def _climate(year: WeatherYear, file_name: str) -> Climate:
    t_outdoor_c = _filled(year.t_outdoor_c, Message("temperature"))
    in_season = np.repeat(season_days(t_outdoor_c.reshape(YEAR_DAYS, -1).mean(axis=1)), 24)
    season_c = np.sort(t_outdoor_c[in_season])
    t_design_c, design_note = _design_temperature(t_outdoor_c, year.t_header_design_c)
    if t_design_c > season_c.mean() - 1:
        raise InputError(Message("its temperatures hardly vary, so it has no design temperature"))
    notes = (design_note, _step_note(year), _clock_note(year))
    return Climate(
        name=year.place,
        source="weather_file",
        country=country_named(year.country_code),
        t_design_c=t_design_c,
        t_design_estimated=True,
        heating_days=len(season_c) / 24,
        t_season_mean_c=float(season_c.mean()),
        facade_sun_kwh_m2=_facade_sun_kwh_m2(year, in_season),
        counted_c=tuple(slice_means(season_c, np.linspace(0, 1, SLICE_COUNT + 1)).tolist()),
        notes=tuple(in_file(file_name, note) for note in notes if note),
    )


def season_days(t_daily_c: Array) -> Mask:
    """Mark the unbroken run of days with the most degree days below the season limit.

    On a smooth year it runs between the two crossings of 8 °C, as in the station tables. On a real
    one it takes in a cold spell only if that outweighs the warm days between it and the winter.
    """
    # Two years in a row, so that a run may pass the new year.
    running_k_days = np.append(0.0, np.cumsum(np.tile(SEASON_LIMIT_C - t_daily_c, 2)))
    # A table of the degree days of every run, by its first day and its length.
    starts, lengths = np.arange(YEAR_DAYS)[:, None], np.arange(YEAR_DAYS + 1)
    degree_days = running_k_days[starts + lengths] - running_k_days[starts]
    start, length = np.unravel_index(degree_days.argmax(), degree_days.shape)
    if length < MIN_SEASON_DAYS:
        raise InputError(
            Message(
                "it has no heating season: the cold period, at or below {limit:g} °C, lasts {days} "
                "days and at least {least} are needed",
                limit=SEASON_LIMIT_C,
                days=int(length),
                least=MIN_SEASON_DAYS,
            )
        )
    return (np.arange(YEAR_DAYS) - start) % YEAR_DAYS < length


def _design_temperature(t_outdoor_c: Array, t_header_c: float | None) -> tuple[float, str]:
    """Return the design temperature in °C, and a note where the header and the hours disagree.

    A typical year leaves out hard winters, so the header's long record counts if colder. But a
    header far from the hours was copied from another place, or is in other units.
    """
    t_counted_c = round(float(np.quantile(t_outdoor_c, _DESIGN_QUANTILE)), 1)
    if t_header_c is None:
        return t_counted_c, ""
    t_coldest_c = float(t_outdoor_c.min())
    both = Message(
        "the header's design temperature is {header:g} °C, and the coldest hour is "
        "{coldest:.1f} °C.",
        header=t_header_c,
        coldest=t_coldest_c,
    )
    if not t_coldest_c - MAX_HEADER_GAP_K <= t_header_c <= t_counted_c + MAX_HEADER_GAP_K:
        verdict = Message(
            "They contradict each other, so {counted:g} °C, counted from the hours, is used. Check "
            "the file, or give t_design_c.",
            counted=t_counted_c,
        )
        return t_counted_c, joined([both, verdict], " ")
    if t_header_c < t_coldest_c:
        verdict = Message("The header's is used, since one year may lack a hard winter.")
        return min(t_counted_c, t_header_c), joined([both, verdict], " ")
    return min(t_counted_c, t_header_c), ""


def _step_note(year: WeatherYear) -> str:
    if year.records_per_hour == 1:
        return ""
    return Message(
        "its {count} records an hour are averaged, with radiation read as W/m².",
        count=year.records_per_hour,
    )


def _clock_note(year: WeatherYear) -> str:
    """Return a note if the time zone is far from solar time. Some files keep UTC everywhere."""
    # The shorter way round the clock, from −12 to 12 hours.
    gap_h = (year.utc_offset_h - year.longitude_deg / 15 + 12) % 24 - 12
    if year.utc_offset_h == 0 or abs(gap_h) <= _MAX_CLOCK_GAP_H:
        return ""
    return Message(
        "the time zone UTC{offset:+g} does not fit the longitude {longitude:g}. Check the LOCATION "
        "line: the sun on facades depends on it.",
        offset=year.utc_offset_h,
        longitude=year.longitude_deg,
    )


def _facade_sun_kwh_m2(year: WeatherYear, in_season: Mask) -> float | None:
    """Return the season's sun on a wall, or None if the file lacks direct or diffuse radiation."""
    if not ((year.beam_w_m2 > 0).any() and (year.diffuse_w_m2 > 0).any()):
        return None
    east, north, up = sun_direction(year.latitude_deg, year.longitude_deg, year.utc_offset_h)
    # A gap at night or in summer does no harm.
    is_idle = (up <= 0) | ~in_season
    beam_w_m2, diffuse_w_m2 = (
        _filled(np.where(np.isnan(values) & is_idle, 0.0, values), Message("radiation"))
        for values in (year.beam_w_m2, year.diffuse_w_m2)
    )
    summed_w_m2 = diffuse_w_m2 + beam_w_m2 * np.maximum(up, 0.0)
    global_w_m2 = np.where(np.isnan(year.global_w_m2), summed_w_m2, year.global_w_m2)
    facade_w_m2 = facade_irradiance_w_m2(east, north, beam_w_m2, diffuse_w_m2, global_w_m2)
    return float(facade_w_m2[in_season].sum() / 1000)


def _filled(values: Array, quantity: str) -> Array:
    """Return the values with their short gaps bridged by straight lines. Refuses long gaps."""
    known = np.flatnonzero(~np.isnan(values))
    if not known.size:
        raise InputError(Message("no hour has a valid {quantity}", quantity=quantity))
    gap_hours = np.diff(known, append=known[0] + YEAR_HOURS) - 1
    longest = gap_hours.argmax()
    if gap_hours[longest] > MAX_GAP_HOURS:
        start = hour_label(int(known[longest]))
        if longest == known.size - 1:
            start = joined([start, Message("(is the file cut short?)")], " ")
        raise InputError(
            Message(
                "the {quantity} is missing for {hours} hours after {start}; only gaps up to "
                "{limit} hours are filled",
                quantity=quantity,
                hours=int(gap_hours[longest]),
                start=start,
                limit=MAX_GAP_HOURS,
            )
        )
    if gap_hours.sum() > MAX_MISSING_HOURS:
        raise InputError(
            Message(
                "the {quantity} is missing in {hours} hours; at most {limit} are filled",
                quantity=quantity,
                hours=int(gap_hours.sum()),
                limit=MAX_MISSING_HOURS,
            )
        )
    return np.interp(np.arange(YEAR_HOURS), known, values[known], period=YEAR_HOURS)
