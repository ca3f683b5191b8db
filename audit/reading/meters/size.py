"""A meter's heat, held against the size of its building. The limits are assumed."""

from collections.abc import Iterable, Mapping

import numpy as np

from audit.reading.buildings.building import Building
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.spans import Spans
from audit.reading.problems import DISAGREEMENT, Problem
from audit.reading.understanding import Check
from reports.messages import Message
from rules.metering.log import in_months, month_of

# As a mean from November to March. The least is below a passive house in a mild winter, and the
# most is above a hut in Yakutsk.
_WINTER_W_M2 = (3.0, 250.0)
_SUBJECT = Message("The building's size")


def winter_load_kw(spans: Spans) -> float | None:
    """The median load of the heating from November to March; None if none was metered then."""
    heating_kwh = spans.heat_kwh - np.nan_to_num(spans.values.get("hot_water_kwh", 0.0))
    counted = in_months(month_of((spans.first + spans.stop) / 2), 11, 3) & (heating_kwh > 0)
    if not counted.any():
        return None
    return float(np.median(heating_kwh[counted] / spans.days[counted])) / 24


def check_sizes(
    loads_kw: Mapping[str, float], inventory: Iterable[Building | Problem], remarks: Remarks
) -> tuple[Check, ...]:
    """Warn of each building whose winter load points to a wrong unit, or to another's meter."""
    least, most = _WINTER_W_M2
    loads_w_m2 = {
        item.building_id: 1000 * loads_kw[item.building_id] / item.values.area_m2
        for item in (inventory if loads_kw else ())
        if isinstance(item, Building) and item.building_id in loads_kw
    }
    if not loads_w_m2:
        return ()
    text = Message(
        "The winter's heat does not fit the building's size: it is outside {low:g} to "
        "{high:g} W/m². Check the unit, the area and the ID",
        low=least,
        high=most,
    )
    misfits = [name for name, load in loads_w_m2.items() if not least <= load <= most]
    for name in misfits:
        remarks.warn(DISAGREEMENT, text, name)
    low, high = min(loads_w_m2.values()), max(loads_w_m2.values())
    detail = Message("the winter's heat is {low:,.1f} to {high:,.1f} W/m²", low=low, high=high)
    if low == high:
        detail = Message("the winter's heat is {load:,.1f} W/m²", load=low)
    return (Check(_SUBJECT, not misfits, detail),)
