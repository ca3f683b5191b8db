"""Filling the templates of the building report and of its attachments."""

from functools import partial
from typing import Any

from reports.building import class_sheet, figures, method_figures, roadmap, rooms, wording
from reports.charts.riser import riser_floors
from reports.document import Style, render
from reports.findings import finding_message
from reports.language import Language, language
from reports.language import translatable as _
from reports.scales import bar_scale
from rules.evidence import BuildingAudit, PackageDetail
from rules.findings.finding import Finding
from rules.settings import KWH_PER_UNIT

# In order. Each is the template building/<name>.html.
SECTIONS = {
    "balance": _("Where the heat goes"),
    "riser": _("The heating risers"),
    "rooms": _("Room temperatures"),
    "envelope": _("The envelope against the norm"),
    "meter": _("The meter against the model"),
    "findings": _("Findings"),
    "works": _("Packages of works"),
    "measures": _("Each measure taken alone"),
    "money": _("Cash flow"),
    "studies": _("Engineering studies"),
    "verify": _("What to verify on site"),
    "inputs": _("Inputs and assumptions"),
    "methods": _("Methods and limits"),
}
_ATTACHMENT_CONTEXTS = {"class": class_sheet.context, "roadmap": roadmap.context}


def building_html(audit: BuildingAudit, style: Style) -> str:
    """Return the report on one building as a self-contained page."""
    return render("building/report.html", style, **_context(audit, language(style.language)))


def document_html(audit: BuildingAudit, style: Style, attachment: str) -> str:
    """Return the page of an attachment, "class" or "roadmap"; or with "", of the report."""
    if not attachment:
        return building_html(audit, style)
    reader = language(style.language)
    own = _ATTACHMENT_CONTEXTS[attachment](audit, reader)
    return render(f"building/{attachment}.html", style, **_context(audit, reader), **own)


def _context(audit: BuildingAudit, reader: Language) -> dict[str, Any]:
    """Return the names that building templates can use. docs/reports.md promises them."""
    settings, currency = audit.settings, audit.settings.money.currency
    shown = audit.packages[audit.shown_package] if audit.shown_package else None
    drawn = rooms.coldest_first(audit.today)[0]
    return {
        "audit": audit,
        "result": audit.result,
        "settings": settings,
        "report": settings.report,
        "title": audit.result["address"] or audit.building_id,
        "inputs": {entry.name: entry for entry in audit.inputs},
        "shown": shown,
        "recommended": bool(shown and shown.row["recommended"]),
        "after_name": figures.after_name(shown, reader),
        "sections": _sections(audit, shown, reader),
        "finding_groups": _grouped(audit.findings),
        "drawn_riser": drawn,
        "drawn_floors": riser_floors(audit.today, drawn),
        "listed_risers": rooms.listed_risers(audit.today),
        "room_maps": rooms.room_maps(audit, shown, reader),
        "charts": figures.building_charts(audit, shown, reader)
        | method_figures.method_charts(audit, reader),
        "words": wording.Wording(audit, reader),
        "message": partial(finding_message, language=reader, currency=currency),
        "money": partial(reader.money, currency=currency),
        "short_money": partial(reader.short_money, currency=currency),
        "currency": reader.currency_sign(currency),
        "bar_scale": bar_scale,
        "kwh_per_unit": KWH_PER_UNIT,
        "saving_unit": "Gcal",
    }


def _sections(
    audit: BuildingAudit, shown: PackageDetail | None, reader: Language
) -> list[tuple[str, str]]:
    """Return the (name, heading) of each section that applies to this building."""
    sources = [entry.value for entry in audit.inputs if entry.name == "heat_source"]
    applies = {
        "riser": audit.surveyed or "individual" not in sources,
        "meter": audit.meter_fit,
        "findings": audit.findings,
        "works": shown,
        "measures": audit.measures,
        "money": shown,
        "studies": audit.residual_heat
        or audit.glycol
        or audit.recuperator
        or audit.moving_layer
        or audit.considered,
    }
    return [
        (name, reader.gettext(title)) for name, title in SECTIONS.items() if applies.get(name, True)
    ]


def _grouped(findings: list[Finding]) -> list[list[Finding]]:
    """Group the findings of one rule, severity and basis, which stand under one heading."""
    groups: dict[tuple[str, str, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.rule, finding.severity, finding.basis), []).append(finding)
    return list(groups.values())
