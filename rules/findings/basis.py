"""What a finding rests on: a measurement, something that the user stated, or assumptions alone."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from physics.arrays import Mask
from rules.findings.finding import Basis, Facts, Finding

_ROOMS = ("wall_u", "air_changes_per_h", "t_supply_design_c", "t_network_design_c")
# The inputs that each rule most depends on. If any of them is given, the finding is a stated one.
# A rule that is not listed fires only on what the user has stated.
RESTS_ON = {
    "overheating": (*_ROOMS, "t_network_kink_c"),
    "underheating": (*_ROOMS, "t_network_cutoff_c"),
    "high_return": ("control", "flow_share", "t_supply_design_c", "t_network_design_c"),
    "low_ventilation": ("air_changes_per_h",),
    "residual_heat": ("allocator", "connection_diameter_mm", "connection_length_m"),
    "recuperator_frost": (
        "ventilation",
        "indoor_rh_percent",
        "recuperator_area_m2",
        "recuperator_flow_kg_h",
        "frost_protection",
    ),
    "layer_condensation": ("indoor_rh_percent", "wall_u"),
}
# These follow from the run of the heating system, which a survey of the risers settles too.
_OF_THE_HEATING = ("overheating", "underheating", "high_return")
# Assumed: a meter supports a finding if it is this many times above or below the estimate.
_TELLING_RATIO = 1.1
# Assumed: the mean of the rooms is usually this far above the set point. A warmer measured mean
# supports a finding of overheating, and a cooler one a finding of underheating.
_USUAL_WARMTH_K = 1.5

# The heading of the findings that rest on assumptions alone.
TO_CHECK = "check"
# The headings under which a stock's findings are counted, the gravest first.
HEADINGS = ("critical", "warning", TO_CHECK, "info")


def with_basis(findings: Iterator[Finding], facts: Facts) -> Iterator[Finding]:
    """Give the findings of one rule their basis. An assumed finding becomes a mere `info`."""
    bases: dict[tuple[str, str], list[Basis]] = {}
    for finding in findings:
        key = finding.rule, finding.place.element
        if key not in bases:
            bases[key] = _bases(facts, *key)
        finding.basis = bases[key][finding.building]
        if finding.basis == "assumed":
            finding.severity = "info"
        yield finding


def _bases(facts: Facts, rule: str, element: str) -> list[Basis]:
    """Return the basis that a finding of this rule would have, for each building."""
    columns = facts.cohort.inputs.stated.columns

    def any_given(names: tuple[str, ...]) -> Mask:
        return np.any([columns[name].given for name in names], axis=0)

    inputs = (f"{element}_u",) if rule == "envelope_below_norm" else RESTS_ON.get(rule)
    stated = any_given(inputs) if inputs else np.ones(len(facts.cohort), dtype=bool)
    if rule in _OF_THE_HEATING:
        stated = stated | facts.cohort.surveyed
    measured = _is_measured(facts, rule)
    return np.select([measured, stated], ["measured", "stated"], "assumed").tolist()


def _is_measured(facts: Facts, rule: str) -> Mask:
    """Tell where a measurement supports the rule's finding, by pointing the same way."""
    inputs = facts.cohort.inputs
    ratio = facts.today.heat_kwh / (facts.default_heat_kwh + 1)
    warmth_k = inputs.stated.t_room_measured_c.values - inputs.t_indoor_c
    # Rooms that were measured say more than a bill, which cannot tell a leak from overheating.
    by_meter = facts.calibrated & np.isnan(warmth_k)
    match rule:
        case "overheating":
            return (warmth_k > _USUAL_WARMTH_K) | (by_meter & (ratio > _TELLING_RATIO))
        case "underheating":
            return (warmth_k <= _USUAL_WARMTH_K) | (by_meter & (ratio < 1 / _TELLING_RATIO))
        case "high_return":
            return facts.cohort.blocks.return_offset_k != 0
    return np.zeros(len(facts.cohort), dtype=bool)


def headings_of(findings: pd.DataFrame) -> "pd.Series[Any]":
    """Return the one of HEADINGS under which each row of the findings table is counted."""
    return findings["severity"].where(findings["basis"] != "assumed", TO_CHECK)
