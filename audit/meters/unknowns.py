"""What may be wrong with the estimates. Calibration fits these, and the ranges vary them.

An unknown is counted in standard deviations of its estimate, so that 0 is the estimate itself.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from physics.arrays import Array, Index, Mask
from physics.blocks import ELEMENTS, Blocks, add_up
from physics.year import still_loss_w_k
from rules.cohort import Cohort
from rules.retrofit.measures.heating import with_odds_times
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import BIT, CONTROLS, MAY_WARM, Selection
from rules.settings import Settings

# What a designer knew of these two, by the column that settles each.
_AS_DESIGNED = {"designed_window_u": "window_u", "designed_air": "air_changes_per_h"}
# Each unknown, and the figures that move with it.
UNKNOWNS = {
    # A stated area may be that of the flats, or take in a basement; all that follows from it moves.
    "heated_area": (*(f"{element}_area_m2" for element in ELEMENTS), "aired_m2", "gaining_m2"),
    "geometry": ("wall_area_m2",),
    "wall": ("wall_u",),
    "window": ("window_u",),
    "roof_and_floor": ("roof_u", "floor_u"),
    "air": ("air_changes_per_h",),
    "gains": ("internal_gains_w_m2", "solar_gains_kwh_m2"),
    "radiators": ("radiator_output",),
    "supply": ("supply_factor",),
    "mild_supply": ("t_network_kink_c",),
    "mains": ("mains_w_k",),
    "residents": ("t_indoor_c",),
    "airing": ("airing_m3_h_m2_k",),
    "commissioning": ("curve_margin_k",),
    "bridges": ("bridges_w_m2k",),
    "valve_use": ("valve_odds",),
    # A whole city's blocks may lose more or less than the defaults say, and be built for that.
    "level": (*(f"{element}_u" for element in ELEMENTS), "air_changes_per_h", *_AS_DESIGNED),
}
# Each unknown is stepped to the side on which controls save less, so that P10, which a lender
# cares for, is met best. For most that is down.
_UPWARDS = ("window", "air", "residents", "commissioning", "bridges")
STEPS = np.array([1.0 if name in _UPWARDS else -1.0 for name in UNKNOWNS])
# What to enter once an unknown has been measured. With all of it given, it is not asked for again.
ENTERED_AS = {
    "heated_area": ("floor_area_m2",),
    "geometry": ("wall_area_m2",),
    "wall": ("wall_u",),
    "window": ("window_u",),
    "roof_and_floor": ("roof_u", "floor_u"),
    "air": ("air_changes_per_h",),
    "gains": ("internal_gains_w_m2", "solar_gains_kwh_m2"),
    # In a file of risers, which leaves this unknown no spread.
    "radiators": (),
    "supply": ("t_supply_cold_c",),
    "mild_supply": ("t_supply_mild_c",),
    "mains": ("mains_insulated",),
    "residents": ("t_room_measured_c",),
}
_METERED_SUPPLY_DOUBT = 0.3  # assumed
# The column that settles a figure, where that is not the figure itself.
_STANDS_ON = {"aired_m2": "air_changes_per_h"} | _AS_DESIGNED


class Unknowns:
    """The standard deviations of one cohort's estimates. A value that the user gave has none."""

    def __init__(self, cohort: Cohort, settings: Settings) -> None:
        spread, self._surveyed = settings.typology["spread"], cohort.surveyed
        self._inputs = cohort.inputs
        self._spreads = {
            unknown: {
                figure: spread[unknown] * _doubt(cohort, figure, spread) for figure in figures
            }
            for unknown, figures in UNKNOWNS.items()
            if unknown != "level"
        }
        evidence, columns = settings.typology["evidence"], cohort.inputs.stated.columns
        level_spread = evidence["level_spread"][evidence["checked_by"]]
        self._spreads["level"] = {
            figure: np.where(columns[_STANDS_ON.get(figure, figure)].given, 0.0, level_spread)
            for figure in UNKNOWNS["level"]
        }
        # A measured footprint settles the size, and with it all that was estimated from the size.
        for figure_spread in self._spreads["heated_area"].values():
            figure_spread[cohort.inputs.stated.floor_area_m2.given] = 0

    @property
    def is_open(self) -> Mask:
        """Unknowns × buildings: true where there is anything left to learn."""
        return np.array(
            [np.any(list(spreads.values()), axis=0) for spreads in self._spreads.values()]
        )

    @property
    def can_be_measured(self) -> Mask:
        """Unknowns × buildings: true where a measurement is still missing and possible.

        Workmanship and habits cannot be measured before the works.
        """
        columns, wanted = self._inputs.stated.columns, self.is_open
        for position, unknown in enumerate(UNKNOWNS):
            entered = [columns[name].given for name in ENTERED_AS.get(unknown, ())]
            if unknown not in ENTERED_AS:
                wanted[position] = False
            elif entered:
                wanted[position] &= ~np.all(entered, axis=0)
        return wanted

    def has_no_say(self, scenarios: Scenarios, chosen: Selection) -> Mask:
        """Return unknowns × sets × buildings: true where the heat cannot depend on the unknown."""
        blocks = scenarios.cohort.blocks

        def lacks(measures: int) -> Mask:
            return np.asarray((chosen & measures) == 0)

        idle = {
            "bridges": (blocks.bridged_share == 0) & lacks(BIT["walls"]),
            "commissioning": ~blocks.has_substation & lacks(MAY_WARM | BIT["node_adjustment"]),
            "valve_use": ~blocks.has_valves & lacks(CONTROLS & ~MAY_WARM),
        }
        return np.array([idle.get(name, np.zeros(chosen.shape, dtype=bool)) for name in UNKNOWNS])

    def heat_kwh(
        self,
        scenarios: Scenarios,
        building: Index,
        chosen: Selection,
        shift: Array,
        rough: bool = False,
    ) -> Array:
        """Return the year's heat for each column of `shift`, with the `chosen` measures.

        `scenarios` are those of the cohort as estimated.
        """

        def adjust(blocks: Blocks, runs: Index) -> Blocks:
            return self.shifted(blocks, building[runs], shift[:, runs])

        return scenarios.adjusted_heat_kwh(building, chosen, adjust, rough)

    def implied_area_m2(self, building: Index, shift: Array) -> Array:
        """Return the heated area that these shifts of the unknowns amount to."""
        step = self._steps(building, shift, np.dtype(float))["floor_area_m2"]
        return self._inputs.area_m2[building] * np.exp(step)

    def shifted(self, blocks: Blocks, building: Index, shift: Array) -> Blocks:
        """Return a batch of runs, each with its column of `shift` (unknowns × runs) applied."""
        steps = self._steps(building, shift, blocks.wall_u.dtype)
        times = {figure: np.exp(step) for figure, step in steps.items()}
        as_built = _resized(blocks, times)
        if self._surveyed:
            as_built = _more_risers_instead(blocks, as_built, blocks.rooms.present)
            as_built = replace(
                as_built, rooms=replace(as_built.rooms, gaining_m2=blocks.rooms.gaining_m2)
            )
        else:
            # Where the supply follows the rooms, residents air more only if the heating keeps up.
            own_air = times["air_changes_per_h"] / times["designed_air"]
            aired = times["designed_air"] * np.where(
                blocks.has_substation, np.maximum(own_air, 1), 1
            )
            as_built = replace(
                as_built,
                window_u=blocks.window_u * times["designed_window_u"],
                exhaust_m3_h_m2=blocks.exhaust_m3_h_m2 * aired,
            )
            as_built = _with_radiators_to_match(blocks, as_built)
        today = replace(
            as_built,
            rooms=replace(
                as_built.rooms, nominal_w=as_built.rooms.nominal_w * times["radiator_output"]
            ),
            flow_kg_h=as_built.flow_kg_h * times["radiator_output"],
            window_u=blocks.window_u * times["window_u"],
            # A supply fan's air is known, whatever else comes in.
            exhaust_m3_h_m2=blocks.supplied_m3_h_m2
            + (blocks.exhaust_m3_h_m2 - blocks.supplied_m3_h_m2) * times["air_changes_per_h"],
            draught_m3_h_m2=blocks.draught_m3_h_m2 * times["air_changes_per_h"],
            internal_gains_w_m2=blocks.internal_gains_w_m2 * times["internal_gains_w_m2"],
            solar_gains_kwh_m2=blocks.solar_gains_kwh_m2 * times["solar_gains_kwh_m2"],
            supply_factor=blocks.supply_factor * times["supply_factor"],
            t_network_kink_c=blocks.t_network_kink_c + steps["t_network_kink_c"],
            mains_w_k=blocks.mains_w_k * times["mains_w_k"],
            t_wanted_c=blocks.t_wanted_c + steps["t_indoor_c"],
            t_airing_c=blocks.t_airing_c + steps["t_indoor_c"],
            airing_m3_h_m2_k=blocks.airing_m3_h_m2_k * times["airing_m3_h_m2_k"],
            curve_margin_k=blocks.curve_margin_k + steps["curve_margin_k"],
            idle_valve_share=with_odds_times(blocks.idle_valve_share, 1 / times["valve_odds"]),
            warm_valve_share=with_odds_times(blocks.warm_valve_share, 1 / times["valve_odds"]),
            bridges_w_m2k=blocks.bridges_w_m2k * times["bridges_w_m2k"],
        )
        return (
            _more_risers_instead(as_built, today, blocks.rooms.loss_is_given)
            if self._surveyed
            else today
        )

    def log_changes(self, directions: Array, building: Index) -> dict[str, Array]:
        """Return how each figure's logarithm moves along each direction: directions × buildings."""
        return self._steps(building, directions, np.dtype(float))

    def calibrated(self, cohort: Cohort, shift: Array) -> Cohort:
        """Return the cohort with its unknowns at their fitted values."""
        everyone = np.arange(len(cohort))
        blocks = self.shifted(cohort.blocks, everyone, shift)
        steps = self._steps(everyone, shift, np.dtype(float))
        moved = {figure: step != 0 for figure, step in steps.items()}
        nominal_w = cohort.blocks.rooms.nominal_w
        grown = np.where(
            nominal_w > 0, blocks.rooms.nominal_w / np.where(nominal_w > 0, nominal_w, 1), 1
        )
        return replace(cohort, blocks=blocks, moved=moved, section_w=cohort.section_w * grown)

    def _steps(self, building: Index, shift: Array, dtype: np.dtype) -> dict[str, Array]:
        """Return each figure's change: in its logarithm, or in kelvins for a temperature."""
        steps: dict[str, Array] = {}
        for row, spreads in zip(shift, self._spreads.values(), strict=True):
            for figure, spread in spreads.items():
                steps[figure] = steps.get(figure, 0) + (row * spread[building]).astype(dtype)
        return steps


def _doubt(cohort: Cohort, figure: str, spread: dict[str, float]) -> Array:
    """Return the share of its usual spread that a figure has in each building."""
    inputs = cohort.inputs
    column = inputs.stated.columns.get(_STANDS_ON.get(figure, figure))
    doubt = np.where(column.given, 0.0, 1.0) if column else np.ones(len(cohort))
    if figure.endswith("_u"):
        return doubt * np.where(inputs.stated.year_built.given, 1, spread["unknown_year_factor"])
    if figure == "t_network_kink_c":
        return np.where(inputs.heat_source == "district", doubt, 0.0)
    if figure == "supply_factor":
        # A schedule that was read from the meter is the one that the network really keeps.
        return np.where(inputs.stated.t_network_design_c.inferred, _METERED_SUPPLY_DOUBT, doubt)
    if figure == "mains_w_k":
        # To know whether the mains are insulated halves the doubt of their loss.
        doubt = np.where(inputs.stated.mains_insulated.given, 0.5, 1.0)
        return np.where(inputs.mains_m > 0, doubt, 0.0)
    if figure in ("curve_margin_k", "valve_odds"):
        return np.where(inputs.heat_source == "individual", 0.0, doubt)
    if figure == "radiator_output" and cohort.surveyed:
        return np.zeros(len(cohort))
    if figure == "aired_m2":
        return np.where(inputs.stated.recuperator_flow_kg_h.given, 0.0, doubt)
    return doubt


def _resized(blocks: Blocks, times: dict[str, Array]) -> Blocks:
    """Return the blocks with their areas and their opaque U-values multiplied by `times`."""
    rooms = blocks.rooms
    surfaces_m2: dict[str, Any] = {
        f"{name}_m2": rooms.surface_m2(name) * times[f"{name}_area_m2"] for name in ELEMENTS
    }
    return replace(
        blocks,
        rooms=replace(
            rooms,
            area_m2=rooms.area_m2 * times["aired_m2"],
            gaining_m2=rooms.gaining_m2 * times["gaining_m2"],
            **surfaces_m2,
        ),
        wall_u=blocks.wall_u * times["wall_u"],
        roof_u=blocks.roof_u * times["roof_u"],
        floor_u=blocks.floor_u * times["floor_u"],
    )


def _with_radiators_to_match(before: Blocks, after: Blocks) -> Blocks:
    """Scale radiators, pipes and flow with the loss, since the designer knew the building."""
    before_w_k, after_w_k = still_loss_w_k(before), still_loss_w_k(after)
    rooms, growth = after.rooms, after_w_k / before_w_k
    return replace(
        after,
        rooms=replace(rooms, nominal_w=rooms.nominal_w * growth, pipe_w_k=rooms.pipe_w_k * growth),
        flow_kg_h=after.flow_kg_h * (add_up(after_w_k) / add_up(before_w_k)),
    )


def _more_risers_instead(before: Blocks, after: Blocks, known: Mask) -> Blocks:
    """Give the `known` rooms their loss back, and change the number of risers instead."""
    # Floors that a riser does not serve have no loss, and stay as they are.
    before_w_k, after_w_k = still_loss_w_k(before) + 1e-9, still_loss_w_k(after) + 1e-9
    back = np.where(known, before_w_k / after_w_k, 1)
    areas_m2 = {
        f"{name}_m2": getattr(after.rooms, f"{name}_m2") * back for name in (*ELEMENTS, "area")
    }
    return replace(
        after,
        rooms=replace(after.rooms, **areas_m2),
        riser_count=after.riser_count * (add_up(after_w_k) / add_up(after_w_k * back)),
    )
