"""The audit of a cohort, as tables with a column for each figure."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from physics.arrays import Array, Index
from rules.cohort import Cohort
from rules.findings.finding import SMALL_SAVING_SHARE, Facts, Finding
from rules.local import locals_of
from rules.meter_fit import MeterFit, StateName
from rules.rating import rate
from rules.retrofit import money
from rules.retrofit.measures import MEASURES
from rules.retrofit.packages import overheats_return
from rules.retrofit.selection import (
    BIT,
    CONTROLS,
    REQUIRES,
    Selection,
    has_all,
    has_any,
    names_in,
    works_before,
)
from rules.settings import KWH_PER_UNIT

# Every table has a column `building`: the position in the cohort that the row is about.
Table: TypeAlias = dict[str, NDArray[Any]]

# Assumed: a smaller change of a room's temperature explains nothing.
_FELT_K = 0.1
# A smaller rise of the heat is rounding error.
_UNSEEN_SHARE = 1e-4
_NAMES = np.array(list(BIT), dtype=object)
_BITS = np.array(list(BIT.values()))
_SPECIFICATIONS = ("thickness_mm", "u_after", "air_changes_per_h", "new_bypasses")


@dataclass(frozen=True)
class PackageRange:
    """The uncertainty of one package, for each building. P10 and P90 are percentiles."""

    saving_p10_kwh: Array
    saving_p90_kwh: Array
    payback_p10_years: Array
    payback_p90_years: Array
    # The share of the saving's variance that this block has in common with the others of its city.
    shared_error_share: Array
    # The share of the draws in which the owners' NPV is above zero.
    probability_pays: Array


@dataclass(frozen=True)
class Ranges:
    """The uncertainty of a cohort's heat today, and of each of its packages."""

    heat_p10_kwh: Array
    heat_p90_kwh: Array
    packages: dict[str, PackageRange]
    # Ranks × buildings: the names of the unknowns that are most worth measuring.
    measure_next: NDArray[np.str_]
    # The share of the variance of today's heat that the city's blocks have in common.
    heat_shared_error_share: Array
    # What the recommended works, or else the deep retrofit, would save in each possible state.
    saving_by_state_kwh: dict[StateName, Array]


@dataclass(frozen=True)
class CohortAudit:
    """The whole result for a cohort: its tables, its findings and its fits to meters."""

    facts: Facts
    # The cohort as it was before any fit.
    estimated: Cohort
    buildings: Table
    measures: Table
    packages: Table
    steps: Table
    findings: list[Finding]
    meter_fits: dict[int, MeterFit]


def measures_table(facts: Facts) -> Table:
    """Return the rows of measures.csv: each measure alone, or on top of its prerequisites."""
    scenarios = facts.scenarios
    building, measure = np.nonzero(scenarios.applicable[:, None] & _BITS)
    before = np.array(list(REQUIRES.values()))[measure] & scenarios.applicable[building]
    after = before | _BITS[measure]
    return {
        "building": building,
        "measure": _NAMES[measure],
        **_money_columns(facts, building, before, after),
        **_order_columns(facts, building, measure),
        "requires": _joined_names(before),
        "for_safety": has_any(scenarios.safety[building], _BITS[measure]),
        "note": _notes(facts, building, measure, before, after),
    }


def packages_table(facts: Facts, ranges: Ranges) -> Table:
    """Return the rows of packages.csv: each package that a building has."""
    scenarios, inputs, prices = facts.scenarios, facts.cohort.inputs, facts.settings.money
    building, package, chosen = _package_rows(facts)
    names = np.array(list(facts.packages.chosen), dtype=object)
    columns = _money_columns(facts, building, np.zeros_like(chosen), chosen)
    after, flats = scenarios.outcome(building, chosen), inputs.flats[building]
    heat_kwh_m2 = after.heat_kwh / inputs.area_m2[building]
    rating, costs = rate(scenarios, building, chosen, facts.calibrated), scenarios.costs
    energy_cost = np.maximum(costs.own(building, chosen) - costs.repairs(building, chosen), 0)
    by_package = [ranges.packages[name] for name in names]
    spans = {
        figure: np.array([getattr(span, figure) for span in by_package])[package, building]
        for figure in PackageRange.__dataclass_fields__
    }
    return {
        "building": building,
        "package": names[package],
        "measures": _joined_names(chosen),
        **columns,
        **{name: span for name, span in spans.items() if name.endswith(("_kwh", "_years"))},
        "recommended": names[package] == facts.packages.recommended[building],
        "heat_kwh_m2": heat_kwh_m2,
        "energy_class": rating.energy_class,
        "t_room_min_c": after.t_room_min_c,
        "t_room_max_c": after.t_room_max_c,
        "monthly_payment_per_flat": money.monthly_payment(columns["own_cost"], prices) / flats,
        "monthly_saving_per_flat": columns["yearly_saving"] / money.MONTHS / flats,
        "shared_error_share": spans["shared_error_share"],
        "energy_payback_years": money.simple_payback_years(energy_cost, columns["yearly_saving"]),
        "programme_npv": columns["npv"] - costs.present_grant(building, chosen),
        "bill": scenarios.bill(building, chosen),
        "class_is_capped": rating.is_capped,
        "has_safety_fixes": has_all(chosen, scenarios.safety[building]),
        "t_return_excess_k": after.t_return_excess_k,
        "probability_pays": spans["probability_pays"],
    }


def steps_table(facts: Facts) -> Table:
    """Return the rows of package_steps.csv: what each measure adds to those before it.

    The steps follow the order of works, and sum to their package.
    """
    scenarios = facts.scenarios
    owner, package, chosen = _package_rows(facts)
    row, measure = np.nonzero(chosen[:, None] & _BITS)
    building, before = owner[row], works_before(chosen[row], _BITS[measure])
    after = before | _BITS[measure]
    return {
        "building": building,
        "package": np.array(list(facts.packages.chosen), dtype=object)[package[row]],
        "step": np.bitwise_count(after).astype(int),
        "measure": _NAMES[measure],
        "saving_kwh": scenarios.outcome(building, before).heat_kwh
        - scenarios.outcome(building, after).heat_kwh,
        "cost": scenarios.costs.first(building, _BITS[measure]),
        "npv": scenarios.lifetime_cost(building, before) - scenarios.lifetime_cost(building, after),
        "note": _notes(facts, building, measure, before, after),
    }


def buildings_table(
    facts: Facts, ranges: Ranges, packages: Table, fits: dict[int, MeterFit]
) -> Table:
    """Return the rows of results.csv: each building today, and with its recommended package."""
    inputs, today, everyone = facts.cohort.inputs, facts.today, facts.scenarios.everyone
    area_m2, heat_kwh = inputs.area_m2, facts.scenarios.today.heat_kwh
    no_works = np.zeros_like(everyone)
    rating = rate(facts.scenarios, everyone, no_works, facts.calibrated)
    energy, energy_class = facts.scenarios.today.energy, rating.energy_class
    primary_kwh = energy.primary_kwh(
        facts.settings.norms.primary_factors, facts.cohort.blocks.on_network
    )

    def recommended(column: str, otherwise: Any) -> NDArray[Any]:
        values = np.full(len(everyone), otherwise, dtype=packages[column].dtype)
        rows = packages["recommended"]
        values[packages["building"][rows]] = packages[column][rows]
        return values

    def fitted(figure: str) -> Array:
        return np.array(
            [getattr(fits.get(building), figure, None) for building in everyone.tolist()],
            dtype=float,
        )

    return {
        "building": everyone,
        "area_m2": area_m2,
        "floors": inputs.floors.astype(int),
        "degree_days": inputs.degree_days,
        "heat_loss_w_k": today.heat_loss_w_k,
        "design_load_kw": today.design_load_w / 1000,
        "need_kwh_m2": today.season_kwh(today.need_w) / area_m2,
        "heat_kwh_m2": heat_kwh / area_m2,
        "heat_kwh": heat_kwh,
        "heat_p10_kwh_m2": ranges.heat_p10_kwh / area_m2,
        "heat_p90_kwh_m2": ranges.heat_p90_kwh / area_m2,
        "t_room_min_c": today.t_room_min_c,
        "t_room_max_c": today.t_room_max_c,
        "energy_class": energy_class,
        "calibrated": facts.calibrated,
        "cv_rmse": fitted("cv_rmse"),
        "package": facts.packages.recommended,
        "saving_kwh": recommended("saving_kwh", 0),
        "cost": recommended("cost", 0),
        "payback_years": recommended("payback_years", np.nan),
        "npv": recommended("npv", 0),
        "co2_t": recommended("co2_t", 0),
        "saving_p10_kwh": recommended("saving_p10_kwh", 0),
        "saving_p90_kwh": recommended("saving_p90_kwh", 0),
        "payback_p10_years": recommended("payback_p10_years", np.nan),
        "payback_p90_years": recommended("payback_p90_years", np.nan),
        "energy_class_after": recommended("energy_class", energy_class),
        "heat_cost": heat_kwh * facts.scenarios.heat_price_kwh,
        "nmbe": fitted("nmbe"),
        "measure_next": np.array(
            [";".join(filter(None, names)) for names in ranges.measure_next.T.tolist()],
            dtype=object,
        ),
        "address": inputs.stated.address.values,
        "latitude": inputs.stated.latitude.values,
        "longitude": inputs.stated.longitude.values,
        "year_built": inputs.stated.year_built.values,
        "flats": inputs.flats.astype(int),
        "climate": inputs.climate,
        "climate_latin": inputs.climate_latin,
        "area_basis": inputs.area_basis,
        "condemned": inputs.condemned,
        "non_residential": inputs.non_residential,
        "shared_error_share": recommended("shared_error_share", 0),
        "hot_water_kwh": energy.of("hot_water"),
        "common_electricity_kwh": energy.of("electricity"),
        "bill": facts.scenarios.bill(everyone, no_works),
        "heat_price": inputs.heat_price,
        "break_even_heat_price": recommended("break_even_heat_price", np.nan),
        "country": inputs.country,
        "class_scheme": np.full(
            len(everyone), facts.settings.norms.class_scheme.code, dtype=object
        ),
        "rated_kwh_m2": rating.rated_kwh_m2,
        "base_level_kwh_m2": rating.base_kwh_m2,
        "class_is_capped": rating.is_capped,
        "norms_stand_in": inputs.country != facts.settings.norms.country,
        "works_found_done": _joined_names(facts.scenarios.done),
        "heat_node": inputs.heat_node,
        "t_return_excess_k": facts.scenarios.today.t_return_excess_k,
        "probability_pays": recommended("probability_pays", np.nan),
        "level_basis": _level_bases(facts),
        "default_heat_kwh": facts.default_heat_kwh,
        "heat_shared_error_share": ranges.heat_shared_error_share,
        "primary_kwh_m2": primary_kwh / area_m2,
    }


def _level_bases(facts: Facts) -> NDArray[Any]:
    """Return the source of the level of each building's heat, from its own meter to none."""
    is_checked = facts.settings.typology["evidence"]["checked_by"] != "nothing"
    by_default = "country" if is_checked else "none"
    by_city = [
        by_default if city is None else "known_heat" if city.known_heat else "neighbours"
        for city in locals_of(facts.settings.local, facts.cohort.inputs)
    ]
    return np.where(facts.calibrated, "own_meter", np.array(by_city, dtype=object))


def _package_rows(facts: Facts) -> tuple[Index, Index, Selection]:
    """Return the building, the package's position and the measures of each package that exists."""
    chosen = np.array(list(facts.packages.chosen.values())).T
    building, package = np.nonzero(chosen)
    return building, package, chosen[building, package]


def _money_columns(facts: Facts, building: Index, before: Selection, after: Selection) -> Table:
    """Return the savings, costs and appraisal of the step from one set of works to another."""
    scenarios = facts.scenarios
    old, new = scenarios.outcome(building, before), scenarios.outcome(building, after)
    appraisal = scenarios.appraise(building, before, after)
    cost = scenarios.costs.first(building, after & ~before)
    saving_kwh = old.heat_kwh - new.heat_kwh
    return {
        "saving_kwh": saving_kwh,
        "cost": cost,
        "payback_years": appraisal.payback_years,
        "npv": appraisal.npv,
        "co2_t": appraisal.co2_t,
        "saving_percent": 100 * saving_kwh / np.maximum(scenarios.today.heat_kwh[building], 1),
        "extra_electricity_kwh": (new.energy - old.energy).of("electricity"),
        "own_cost": scenarios.costs.own(building, after) - scenarios.costs.own(building, before),
        "yearly_saving": appraisal.yearly_saving,
        "discounted_payback_years": appraisal.discounted_payback_years,
        "irr_percent": appraisal.irr_percent,
        "cost_per_kwh": appraisal.cost_per_kwh,
        "hot_water_saving_kwh": (old.energy - new.energy).of("hot_water"),
        "energy_cost": cost - scenarios.costs.repairs(building, after & ~before),
        "break_even_heat_price": appraisal.break_even_kwh
        * KWH_PER_UNIT[facts.settings.money.heat_price_unit],
    }


def _order_columns(facts: Facts, building: Index, measure: Index) -> Table:
    """Return what must be ordered for each measure: its quantity, unit and specification."""
    scopes = facts.scenarios.scopes.values()
    nothing = np.full(len(facts.cohort), np.nan)
    return {
        "quantity": np.array([scope.quantity for scope in scopes])[measure, building],
        "unit": np.array([entry.unit for entry in MEASURES], dtype=object)[measure],
    } | {
        name: np.array([scope.specification.get(name, nothing) for scope in scopes])[
            measure, building
        ]
        for name in _SPECIFICATIONS
    }


def _notes(
    facts: Facts, building: Index, measure: Index, before: Selection, after: Selection
) -> NDArray[Any]:
    """Return a code that tells why a saving is negative or surprisingly small, or else ""."""
    blocks = facts.cohort.blocks
    old, new = facts.scenarios.outcome(building, before), facts.scenarios.outcome(building, after)
    raises = new.heat_kwh > old.heat_kwh * (1 + _UNSEEN_SHARE)
    warmer_k = new.t_room_min_c - old.t_room_min_c
    has_controls = (blocks.has_substation | blocks.has_valves)[building] | has_any(before, CONTROLS)
    added = after & ~before
    reasons = {
        "no_spare_heat": (added == BIT["node_adjustment"])
        & (new.heat_kwh > old.heat_kwh * (1 - SMALL_SAVING_SHARE)),
        "less_pipe_heat": raises & (new.energy.of("hot_water") < old.energy.of("hot_water")),
        "fresh_air": raises & (added == BIT["air_inlets"]),
        "supply_air": raises & (new.energy.of("fans") > old.energy.of("fans")),
        "warms_cold_rooms": raises & (old.t_room_min_c < blocks.t_indoor_c[building] - _FELT_K),
        "hotter_radiators": raises,
        "cools_rooms": (warmer_k < -_FELT_K)
        & (new.t_room_min_c < facts.settings.limits.t_room_min_c),
        "hot_return": (new.t_return_excess_k > old.t_return_excess_k)
        & overheats_return(facts.scenarios, after, building),
        "less_airing": (added == BIT["weather_control"])
        & has_any(facts.scenarios.applicable[building], BIT["air_inlets"]),
        "needs_controls": ~has_controls
        & np.array([entry.lowers_need for entry in MEASURES])[measure],
    }
    # The first reason that holds is the note.
    codes = np.array([*reasons, ""], dtype=object)
    return codes[np.select(list(reasons.values()), range(len(reasons)), len(reasons))]


def _joined_names(chosen: Selection) -> NDArray[Any]:
    return np.array([";".join(names_in(bits)) for bits in chosen.tolist()], dtype=object)
