"""The roadmap's words and its time line."""

from typing import Any

from reports.charts.time_line import TimeSpan, time_line
from reports.language import Language
from reports.language import translatable as _
from rules.evidence import BuildingAudit

REASONS = {
    "safety": _("Safety fixes cannot wait, whether or not they pay."),
    "heating_repair": _("The heating system is due for repair, so its pipes are opened only once."),
    "roof_repair": _("The roof is due for repair, so its new covering is laid only once."),
    "facade_repair": _("The facade is due for repair, so its scaffolding is put up only once."),
    "controls": _("Controls come early: without them, insulation mostly overheats the rooms."),
    "roof": _("The roof needs no scaffolding, and can be insulated on its own."),
    "facade": _("The facade is one job, from one scaffold, once the controls are in place."),
    "inlets": _(
        "Air inlets come before anything is sealed, once the radiators can warm their air."
    ),
    "air_takes_heat": _("That fresh air takes heat, which lowers this stage’s saving."),
    "sized_last": _("Balancing and heat recovery come last, sized for the loads that remain."),
    "kept_sound": _("Apart, these works would leave rooms too cold or the return water too hot."),
    "independent": _("These works depend on no others, and need not wait."),
}
CAUTIONS = {
    "reset_controls": _("Afterwards, reset the heating controls to the smaller load."),
    "sized_for_less": _("Choose a control valve that will also suit the load after insulation."),
    "keep_airing": _("Until the air inlets are fitted, seal nothing and keep airing the flats."),
    "inlets_before_walls": _(
        "Put the air inlets through the walls, with sleeves that can be lengthened later."
    ),
    "roof_before_walls": _("Make the eaves and copings wide enough to cover insulated walls."),
    "walls_before_roof": _("Carry the insulation up the parapet, to meet that of the roof later."),
    "windows_with_walls": _("Fit the windows first, and lap the insulation over their frames."),
}
REPAIRS = {"heating": _("heating system"), "roof": _("roof"), "facade": _("facade")}


def context(audit: BuildingAudit, reader: Language) -> dict[str, Any]:
    """Return the names that building/roadmap.html has, beyond those of the report."""
    roadmap = audit.roadmap
    if roadmap is None:
        raise ValueError("this audit was made without a roadmap")
    states = [(roadmap.year, roadmap.today, reader.gettext("Today"))] + [
        (stage.year, stage.after, reader.gettext("Stage {number}").format(number=number))
        for number, stage in enumerate(roadmap.stages, 1)
    ]
    spans = [
        TimeSpan(year, use.heat_kwh_m2, reader.fixed(use.heat_kwh_m2), use.energy_class, name)
        for year, use, name in states
    ]

    def sentences(codes: tuple[str, ...]) -> str:
        return " ".join(reader.gettext((REASONS | CAUTIONS)[code]) for code in codes)

    def repairs(years: dict[str, int]) -> str:
        in_order = sorted(years, key=years.__getitem__)
        return "; ".join(f"{reader.gettext(REPAIRS[name])}, {years[name]}" for name in in_order)

    return {
        "roadmap": roadmap,
        "time_line": time_line(spans),
        "sentences": sentences,
        "repairs": repairs,
    }
