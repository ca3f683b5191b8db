"""Every input that bears on one building, and where its value came from."""

import math
from collections.abc import Sequence

from audit.climate.site import Climate
from audit.estimate.node import SCHEDULE_COLUMNS
from audit.reading.tables.columns import catalogue
from audit.reading.tables.row_models import BuildingRow, RiserRow
from physics.arrays import Array
from physics.blocks import ELEMENTS
from rules.cohort import Cohort
from rules.evidence import InputValue, Origin
from rules.inputs import Inputs

_NOT_MODELLED = {
    "building_id",
    "address",
    "latitude",
    "longitude",
    "city",
    "condemned",
    "non_residential",
    "chosen_measures",
    "heat_price",
    "roof_repair_year",
    "facade_repair_year",
    "heating_repair_year",
}
_CLIMATE = ("t_design_c", "heating_days", "t_season_mean_c")
_NODE = ("bypass_diameter_mm", "valve_kv", "flow_share")
# A risers column that is given on every row, and the building's inputs that then play no part.
_SURVEY_REPLACES = {
    "flow_share": _NODE,
    "feed": ("feed",),
    "radiator": ("radiator", "radiator_height_m"),
    "gains_w": ("internal_gains_w_m2", "solar_gains_kwh_m2"),
}
# Figures that no column gives, and that a meter can move.
_FITTED = ("supply_factor", "mains_w_k")


def input_values(cohort: Cohort, climate: Climate, risers: Sequence[RiserRow]) -> list[InputValue]:
    """List the inputs that affect a cohort's only building, each with its value and origin."""
    inputs = cohort.inputs
    unused = _NOT_MODELLED | _replaced_by_survey(risers)
    listed, fitted = [], _fitted(cohort)
    for name in BuildingRow.model_fields:
        value = inputs.column(name).item(0)
        if name == "residents":
            value = round(value)
        if name in fitted:
            value = fitted[name].item()
        # An input that was neither given nor estimated is blank.
        is_blank = value == "" or (isinstance(value, float) and math.isnan(value))
        if name in unused or is_blank or not _matters(name, inputs):
            continue
        is_flag = catalogue("buildings").columns[name].type == "flag"
        listed.append(
            InputValue(name, bool(value) if is_flag else value, _origin(name, cohort, climate))
        )
    return listed + [
        InputValue(name, getattr(cohort.blocks, name).item(), _origin(name, cohort, climate))
        for name in _FITTED
    ]


def _fitted(cohort: Cohort) -> dict[str, Array]:
    """Return the inputs that a fit may have moved. Areas are priced, so they stay as given."""
    blocks = cohort.blocks
    return {f"{element}_u": blocks.u_w_m2k(element) for element in ELEMENTS} | {
        "air_changes_per_h": blocks.exhaust_m3_h_m2 / cohort.inputs.ceiling_height_m,
        "t_network_kink_c": blocks.t_network_kink_c,
        "internal_gains_w_m2": blocks.internal_gains_w_m2,
        "solar_gains_kwh_m2": blocks.solar_gains_kwh_m2,
    }


def _replaced_by_survey(risers: Sequence[RiserRow]) -> set[str]:
    """Return the names of the building's inputs that its survey makes unused."""
    return {
        name
        for column, names in _SURVEY_REPLACES.items()
        for name in names
        if risers and all(getattr(row, column) is not None for row in risers)
    }


def _matters(name: str, inputs: Inputs) -> bool:
    """Tell whether an input plays any part in this building's model."""
    if name.startswith("recuperator_") or name == "frost_protection":
        return inputs.ventilation[0] == "recuperator"
    if name.startswith("coolant_"):
        return inputs.coolant[0] != "water"
    if name.startswith("boiler_"):
        return inputs.heat_source[0].endswith("_boiler")
    if name.startswith("t_network_") or name == "heat_node":
        return inputs.heat_source[0] == "district"
    if not inputs.stated.columns[name].given[0]:
        # A new block is taken to meter its flats in some way, and later valves to have been fitted
        # with a bypass to match. Neither is an estimate of these columns.
        if name == "allocator":
            return not inputs.modern[0]
        has_later_valves = inputs.has_valves[0] and not inputs.modern[0]
        if name in ("valve_kv", "bypass_diameter_mm") and has_later_valves:
            return False
    return name not in _NODE or inputs.system[0] == "one_pipe"


def _origin(name: str, cohort: Cohort, climate: Climate) -> Origin:
    if (column := cohort.inputs.stated.columns.get(name)) and column.given[0]:
        return "given"
    if name in SCHEDULE_COLUMNS and column and column.inferred[0]:
        return "calibrated"
    if name in _CLIMATE:
        return "estimated" if climate.is_estimated(name) else climate.source
    moved = name in (*_fitted(cohort), *_FITTED) and name in cohort.moved and cohort.moved[name][0]
    return "calibrated" if moved else "estimated"
