"""Moist exhaust air that freezes in a recuperator, or wets a moving layer."""

from collections.abc import Iterator

import numpy as np

from physics import moving_layer
from physics.season import hours_below
from rules.findings.finding import Facts, Finding, Place, Severity
from rules.retrofit.measures.ventilation import has_recuperator, layer_air_m3_h_m2
from rules.retrofit.recuperators import RecommendedUnits, installed_unit


def recuperator_frost(facts: Facts) -> Iterator[Finding]:
    """Find recuperators that ice up: installed ones without protection, and proposed ones."""
    cohort, inputs = facts.cohort, facts.cohort.inputs
    unprotected = has_recuperator(cohort) & (inputs.frost_protection == "none")
    proposed = facts.proposes("recuperator", "four_stage")
    units = RecommendedUnits(inputs, facts.settings)
    for building in np.flatnonzero(unprotected | proposed).tolist():
        unit = units.of(building) if proposed[building] else installed_unit(inputs, building)
        onset_c, t_design_c = unit.frost_onset_c, inputs.t_design_c[building]
        if onset_c is None or onset_c <= t_design_c:
            continue
        severity: Severity = (
            "critical" if inputs.stated.frost_protection.given[building] else "warning"
        )
        hours = hours_below(
            cohort.season_curves_c[building], inputs.heating_days[building], onset_c
        )
        yield Finding(
            building,
            "recuperator_frost",
            "info" if proposed[building] else severity,
            onset_c,
            t_design_c,
            "°C",
            ("frost_protection",),
            Place(t_outdoor_c=onset_c),
            case="proposed" if proposed[building] else "existing",
            details={"hours": hours},
        )


def layer_condensation(facts: Facts) -> Iterator[Finding]:
    """Find a proposed moving layer that gets wet above the design temperature."""
    cohort, inputs = facts.cohort, facts.cohort.inputs
    buildings = np.flatnonzero(facts.proposes("moving_layer"))
    if not buildings.size:
        return
    layer = (
        1 / cohort.blocks.wall_u,
        facts.settings.works.layer_cladding_m2k_w,
        layer_air_m3_h_m2(cohort),
        inputs.t_indoor_c,
        inputs.indoor_rh_percent,
    )
    wet_c = moving_layer.condensation_onset_c(*layer)
    frozen_c = moving_layer.freezing_onset_c(*layer)
    for building in buildings.tolist():
        if wet_c[building] > inputs.t_design_c[building]:
            curve_c, days = cohort.season_curves_c[building], inputs.heating_days[building]
            yield Finding(
                building,
                "layer_condensation",
                "warning",
                wet_c[building],
                inputs.t_design_c[building],
                "°C",
                ("drain_layer", "walls"),
                Place(t_outdoor_c=wet_c[building], element="wall"),
                details={
                    "hours": hours_below(curve_c, days, wet_c[building]),
                    "freezing_onset_c": frozen_c[building],
                },
            )
