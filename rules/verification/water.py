"""The water's temperatures in the latest year, against the design curve."""

from collections.abc import Iterator

import numpy as np

from physics.arrays import Array, Mask
from physics.network import central_curve_c, load_share
from rules.metering.history import History
from rules.metering.log import YEAR_DAYS
from rules.verification.faults import Fault
from rules.verification.site import DesignCurve

# All assumed.
_LEAST_DAYS = 28
# Water is off the curve if it is so many kelvins off on this share of the days.
_OFF_CURVE_K, _OFF_CURVE_SHARE = 5.0, 0.25
_LEAST_DROP_SHARE = 0.6
# A 95/70 curve rises by about 1.5 K for each kelvin of cold, and a 55/45 one by about 0.7.
_LEAST_CONTROL_SLOPE = 0.3
_LEAST_SPREAD_K = 6.0
# Cooler water than this is standing, or its sensor is dead.
_LEAST_SUPPLY_C = 25.0


def water_faults(history: History, curve: DesignCurve) -> Iterator[Fault]:
    """Yield the faults that the supply and return show in the latest year of heating."""
    log = history.log
    running = history.plausible & history.heated & (log.t_supply_c > _LEAST_SUPPLY_C)
    # A month at the season's edge has days of standing water in its mean.
    if not log.has_short_periods:
        running &= history.cold
    running &= ~(log.t_return_c > log.t_supply_c)
    last_day = log.stop[running].max(initial=0)
    running &= log.middle > last_day - YEAR_DAYS
    with_weather = running & np.isfinite(log.t_outdoor_c)
    if log.days[with_weather].sum() >= _LEAST_DAYS:
        yield from _control_faults(history, with_weather)
        yield from _supply_faults(history, with_weather, curve)
    with_return = running & (log.t_return_c > curve.t_indoor_c)
    if log.days[with_return].sum() >= _LEAST_DAYS:
        yield from _return_faults(history, with_return, curve)


def _fault(
    history: History,
    rule: str,
    chosen: Mask,
    figures: tuple[float, float, str],
    excess_kwh: float | None = None,
    **evidence: float,
) -> Fault:
    """Make a warning on the chosen periods. `figures` are its value, threshold and unit."""
    log = history.log
    evidence |= {"days": float(log.days[chosen].sum())}
    first, last = log.span(chosen)
    return Fault(log.building_id, rule, "warning", first, last, *figures, excess_kwh, evidence)


def _curve_c(t_outdoor_c: Array, t_design_c: float, curve: DesignCurve) -> tuple[Array, Array]:
    """Return the design supply and return at these outdoor temperatures."""
    share = load_share(t_outdoor_c, curve.t_indoor_c, t_design_c)
    return central_curve_c(share, curve.t_indoor_c, curve.t_supply_c, curve.t_return_c)


def _curve_evidence(curve: DesignCurve) -> dict[str, float]:
    return {
        "t_supply_design_c": curve.t_supply_c,
        "t_return_design_c": curve.t_return_c,
        "curve_is_given": curve.is_given,
    }


def _control_faults(history: History, chosen: Mask) -> Iterator[Fault]:
    """Yield a fault if the supply hardly rises as the weather gets colder."""
    t_outdoor_c, t_supply_c = history.log.t_outdoor_c[chosen], history.log.t_supply_c[chosen]
    if np.ptp(t_outdoor_c) < _LEAST_SPREAD_K or len(t_outdoor_c) < 3:
        return
    slope = -float(np.polyfit(t_outdoor_c, t_supply_c, 1)[0])
    if slope < _LEAST_CONTROL_SLOPE:
        yield _fault(
            history,
            "no_weather_control",
            chosen,
            (slope, _LEAST_CONTROL_SLOPE, "K/K"),
            t_coldest_c=float(t_outdoor_c.min()),
            t_warmest_c=float(t_outdoor_c.max()),
        )


def _supply_faults(history: History, running: Mask, curve: DesignCurve) -> Iterator[Fault]:
    """Yield a fault for a supply that is often above the curve, and for one often below."""
    if curve.t_outdoor_c is None:
        return
    log = history.log
    excess_k = log.t_supply_c - _curve_c(log.t_outdoor_c, curve.t_outdoor_c, curve)[0]
    for rule, sign in (("supply_above_curve", 1), ("supply_below_curve", -1)):
        chosen = running & (sign * excess_k > _OFF_CURVE_K)
        if log.days[chosen].sum() < _OFF_CURVE_SHARE * log.days[running].sum():
            continue
        # Radiators and walls are in series, so the heat goes as supply less outdoors.
        wasted_share = excess_k[chosen] / (log.t_supply_c - log.t_outdoor_c)[chosen]
        heating_kwh = np.maximum(history.space_kwh_day - history.tap_kwh_day, 0) * log.days
        yield _fault(
            history,
            rule,
            chosen,
            (sign * log.mean(excess_k, chosen), _OFF_CURVE_K, "K"),
            float(wasted_share @ heating_kwh[chosen]) if sign > 0 else None,
            t_outdoor_c=log.mean(log.t_outdoor_c, chosen),
            **_curve_evidence(curve),
        )


def _return_faults(history: History, running: Mask, curve: DesignCurve) -> Iterator[Fault]:
    """Yield the faults of a hot return and of a small temperature drop.

    The return is compared with the one that the curve pairs with the measured supply. That needs no
    climate.
    """
    log = history.log
    supplies_c, returns_c = _curve_c(np.linspace(curve.t_indoor_c, 0, 41), 0.0, curve)
    due_c = np.interp(log.t_supply_c, supplies_c, returns_c)
    excess_k = log.t_return_c - due_c
    hot = running & (excess_k > _OFF_CURVE_K)
    if log.days[hot].sum() >= _OFF_CURVE_SHARE * log.days[running].sum():
        figures = log.mean(excess_k, hot), _OFF_CURVE_K, "K"
        t_return_c = log.mean(log.t_return_c, hot)
        yield _fault(
            history, "hot_return", hot, figures, t_return_c=t_return_c, **_curve_evidence(curve)
        )
    drop_k = log.mean(log.t_supply_c - log.t_return_c, running)
    due_k = log.mean(np.minimum(log.t_supply_c, curve.t_supply_c) - due_c, running)
    if drop_k < _LEAST_DROP_SHARE * due_k:
        figures = drop_k, _LEAST_DROP_SHARE * due_k, "K"
        yield _fault(history, "small_drop", running, figures, due_k=due_k, **_curve_evidence(curve))
