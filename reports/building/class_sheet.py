"""Choosing the lines of one building's class sheet, and typesetting their formulas."""

import math
import re
from bisect import bisect
from typing import Any

from markupsafe import Markup, escape

from reports.building import class_lines as lines
from reports.building.class_lines import SheetLine
from reports.language import Language
from reports.language import translatable as _
from reports.names import name_of
from rules.evidence import BuildingAudit
from rules.settings import ClassScheme

_ORIGINS = {
    "norm": _("the norm"),
    "assumed": _("assumed, unverified"),
    "model": _("from the audit’s model"),
    "table": _("from the table below"),
}
# The rows of the monthly method's table of generation.
_HEAT_SOURCES = {
    "boiler": _("a gas boiler"),
    "substation": _("district heat with weather control in the building"),
    "constant_supply": _("district heat at a constant temperature"),
    "uncut_schedule": _("district heat by a schedule without a cut-off"),
    "hot_cut_schedule": _("district heat by a schedule of 110 °C or more, with a cut-off"),
    "cool_cut_schedule": _("district heat by a schedule below 110 °C, with a cut-off"),
}


def context(audit: BuildingAudit, reader: Language) -> dict[str, Any]:
    """Return the names that building/class.html has, beyond those of the report."""
    scheme, today = audit.settings.norms.class_scheme, audit.class_workings[0].terms
    origins = {entry.name: entry.origin for entry in audit.inputs}
    origins["premises"] = audit.premises_origin

    def origin(line: SheetLine) -> str:
        if line.origin in origins:
            return name_of("origin", origins[line.origin], reader)
        code = "assumed" if line.term in scheme.assumed else line.origin
        return reader.gettext(_ORIGINS.get(code, _ORIGINS["model"]))

    def typeset(text: str) -> Markup:
        """Return a formula as HTML, with x_1 as a subscript and x^a or x^(a+1) as a power."""
        marked = str(escape(text.replace(".", reader.with_local_marks("."))))
        marked = re.sub(r"_([A-Za-z0-9]+)", r"<sub>\1</sub>", marked)
        return Markup(re.sub(r"\^(?:\((.+?)\)|(\w))", r"<sup>\1\2</sup>", marked))

    def figure(line: SheetLine, value: float) -> str:
        return reader.fixed(None if math.isnan(value) else value, line.decimals)

    parts = _parts(audit)
    shown = {line.term for _title, part in parts for line in part}
    return {
        "scheme": scheme,
        "workings": audit.class_workings,
        "parts": [(reader.gettext(title), part) for title, part in parts],
        "shown_terms": shown,
        "month_lines": (lines.MONTHS, lines.MONTHS_OF_A_STATE) if "inertia" in shown else None,
        "base_rows": _base_rows(scheme, today["norm_degree_days"]) if "floors" in shown else [],
        "source_name": lambda code: reader.gettext(_HEAT_SOURCES[code]),
        "origin": origin,
        "typeset": typeset,
        "figure": figure,
    }


def _parts(audit: BuildingAudit) -> list[tuple[str, list[SheetLine]]]:
    """Return the sheet's parts as (title, lines), with only the lines that the result rests on.

    Each line comes after those that its formula uses.
    """
    scheme, states = audit.settings.norms.class_scheme, audit.class_workings
    is_modelled, is_monthly = states[0].terms["is_modelled"], scheme.method == "monthly"
    is_calculated = not is_modelled or any(state.terms["is_freezing"] for state in states)
    has_services = scheme.counts != "heating"

    given = list(lines.AREA)
    if has_services or scheme.area == "premises":
        given += lines.PREMISES
    if is_calculated or has_services:
        given += lines.SEASON
    heating: list[SheetLine] = []
    if is_calculated:
        given += lines.BUILDING + (lines.MONTHLY_INPUTS if is_monthly else lines.SEASONAL_INPUTS)
        heating += lines.MONTHLY if is_monthly else lines.SEASONAL
    if is_modelled:
        heating += lines.MODELLED
    if is_modelled and is_calculated:
        heating += lines.FREEZING
    services = list(lines.SERVICES) if has_services else []
    if scheme.counts == "primary":
        services += lines.WEIGHTS
    (area,) = lines.PREMISES if scheme.area == "premises" else lines.AREA
    result = [lines.rated_line(scheme.counts, heating[-1], area)] + [
        line
        for line in lines.AGAINST_BASE
        # A zone may go by the region, and its degree days then say nothing.
        if line.term in states[0].terms
        and not (scheme.is_by_zone and line.term == "norm_degree_days")
    ]
    parts = [
        (_("Inputs"), given),
        (_("Heating"), heating),
        (_("Hot water and electricity"), services),
        (_("Result"), result),
    ]
    return [(title, part) for title, part in parts if part]


def _base_rows(scheme: ClassScheme, degree_days: float) -> list[tuple[float, tuple[float, ...]]]:
    """Return the rows of base levels to print: the building's zone, or those around its climate."""
    rows = list(zip(scheme.degree_days, scheme.base_kwh_m2, strict=True))
    above = bisect(scheme.degree_days, degree_days)
    around = rows[max(above - 1, 0) : above + 1]
    return around[:1] if scheme.is_by_zone else around
