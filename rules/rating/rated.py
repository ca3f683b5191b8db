"""The buildings that are being rated, and the figures that every method starts from."""

from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from physics.arrays import Array, Index, Mask
from physics.blocks import ELEMENTS, Blocks, add_up
from rules.inputs import Inputs
from rules.retrofit.scenarios import Outcome, Scenarios
from rules.retrofit.selection import BIT, Selection, has_any
from rules.settings import ByControl, ClassScheme, Settings

# A rating's figures by name: a constant, a value for each building, or months × buildings.
Terms: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class RatedBlocks:
    """Buildings after their works. `building` gives their positions in `inputs`."""

    settings: Settings
    inputs: Inputs
    building: Index
    # The works that were chosen, and those that a meter shows to be done.
    works: Selection
    blocks: Blocks
    outcome: Outcome

    @classmethod
    def of(cls, scenarios: Scenarios, building: Index, chosen: Selection) -> Self:
        return cls(
            scenarios.settings,
            scenarios.cohort.inputs,
            building,
            chosen | scenarios.done[building],
            scenarios.after_works(building, chosen),
            scenarios.outcome(building, chosen),
        )

    @property
    def scheme(self) -> ClassScheme:
        return self.settings.norms.class_scheme

    @property
    def balanced(self) -> Mask:
        return self.inputs.balanced[self.building] | has_any(self.works, BIT["balancing"])

    def by_control(self, values: ByControl) -> Array:
        """Return the one of the values that fits each building's controls."""
        controls = np.array([[values.none, values.trv], [values.weather, values.weather_trv]])
        return controls[self.blocks.has_substation.astype(int), self.blocks.has_valves.astype(int)]


def common_terms(rated: RatedBlocks) -> Terms:
    """Return the areas, U-values, air and gains that every method of rating starts from."""
    scheme, blocks, inputs, building = rated.scheme, rated.blocks, rated.inputs, rated.building
    areas_m2 = {element: blocks.total(blocks.rooms.surface_m2(element)) for element in ELEMENTS}
    u_w_m2k = {element: blocks.real_u_w_m2k(element) for element in ELEMENTS}
    norm_m3_h_m2, weather = inputs.air_norm_m3_h_m2[building], blocks.weather
    degree_hours = weather.hours * np.maximum(scheme.t_room_c - weather.t_outdoor_c, 1)
    recovery = add_up(blocks.recovery * degree_hours) / add_up(degree_hours)
    # A heat pump's electricity counts as heating, where electricity has no place of its own.
    pumped = "exhaust_air" if scheme.counts == "heating" else "heat_pump"
    return {
        "area_m2": inputs.area_m2[building],
        "premises_m2": inputs.premises_m2[building],
        "heating_days": inputs.heating_days[building],
        "t_room_c": scheme.t_room_c,
        "gains_w_m2": scheme.gains_w_m2,
        **{f"{element}_area_m2": areas_m2[element] for element in ELEMENTS},
        **{f"{element}_u": u_w_m2k[element] for element in ELEMENTS},
        "envelope_w_k": sum(areas_m2[element] * u_w_m2k[element] for element in ELEMENTS),
        "air_m3_h_m2": norm_m3_h_m2,
        "air_m3_h": norm_m3_h_m2 * inputs.area_m2[building],
        "recovered_share": np.minimum(blocks.supplied_m3_h_m2 / norm_m3_h_m2, 1) * recovery,
        "pumped_kwh": rated.outcome.energy.of(pumped),
    }
