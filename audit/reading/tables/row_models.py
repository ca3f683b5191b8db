"""Checked rows. Their fields and bounds are those that data/columns declares."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, create_model, model_validator
from pydantic_core import PydanticCustomError

from audit.reading.tables.columns import Column, Kind, catalogue
from reports.messages import Message

BUILT_IN_EMITTERS = ("cast_iron", "steel_panel", "steel_panel_12", "aluminium", "convector")

_TYPES: dict[str, Any] = {"number": float, "whole": int, "year": int, "deadline": int, "flag": bool}

# Each pair is (lower, higher, least gap in K).
_ORDERED_TEMPERATURES = (
    ("t_design_c", "t_season_mean_c", 1.0),
    ("t_season_mean_c", "t_indoor_c", 1.0),
    ("t_return_design_c", "t_supply_design_c", 2.0),
    ("t_indoor_c", "t_return_design_c", 2.0),
    ("t_indoor_c", "t_supply_design_c", 4.0),
    ("t_supply_design_c", "t_network_design_c", 0.0),
    ("t_return_design_c", "t_network_design_c", 2.0),
    ("t_network_kink_c", "t_network_design_c", 1.0),
    ("t_network_kink_c", "t_network_cutoff_c", 1.0),
)


def disorder(given: Mapping[str, Any], column: str | None = None) -> tuple[str, str, str] | None:
    """The first two temperatures that are out of order: a message, and their columns.

    With `column`, only its own pairs count.
    """
    for lower, higher, gap_k in _ORDERED_TEMPERATURES:
        low_c, high_c = given.get(lower), given.get(higher)
        if low_c is None or high_c is None or column not in (None, lower, higher):
            continue
        if high_c - low_c < gap_k:
            high, low = f"{higher} ({high_c:g})", f"{lower} ({low_c:g})"
            reason = Message("{high} must not be below {low}", high=high, low=low)
            if gap_k:
                reason = Message(
                    "{high} must be at least {gap:g} K above {low}", high=high, gap=gap_k, low=low
                )
            return reason, lower, higher
    return None


def contradiction(message: str, *columns: str) -> PydanticCustomError:
    """An error of several columns together; the reader estimates them instead."""
    return PydanticCustomError("contradiction", message, {"columns": columns, "reason": message})


class Row(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def holds_text(column: Column) -> bool:
    return column.type not in _TYPES


def checked_field(column: Column, required: bool) -> Any:
    low, high = column.range
    bounds: dict[str, Any] = {"gt" if column.above else "ge": low, "le": high}
    return Field(... if required else None, **bounds if high < math.inf else {})


def _declared(kind: Kind) -> Any:
    fields: dict[str, Any] = {}
    for name, column in catalogue(kind).columns.items():
        if not column.serves:
            held = Literal[*column.choices] if column.choices else _TYPES.get(column.type, str)
            required = column.default == "required"
            fields[name] = held if required else held | None, checked_field(column, required)
    return create_model(kind, __base__=Row, **fields)


class BuildingRow(_declared("buildings")):  # type: ignore[misc]
    """One building as the user gave it. None means "estimate it"."""

    @model_validator(mode="after")
    def _temperatures_are_in_order(self) -> Self:
        if found := disorder(self.__dict__):
            raise contradiction(*found)
        return self


class RiserRow(_declared("risers")):  # type: ignore[misc]
    """One radiator of a surveyed riser. The areas are those of its room."""

    @model_validator(mode="after")
    def _radiator_has_a_size(self) -> Self:
        if self.nominal_w is None and self.sections is None:
            raise contradiction(Message("a radiator needs nominal_w or sections"), "nominal_w")
        return self
