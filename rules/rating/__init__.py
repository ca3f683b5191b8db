"""The energy class by a country's scheme, at the scheme's own conditions, with its working."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from physics import hot_water
from physics.arrays import Array, Index, Mask
from rules import norms
from rules.energy import heat_factor
from rules.findings.comfort import CRITICALLY_COLD_K
from rules.rating.monthly import monthly_terms
from rules.rating.rated import RatedBlocks, Terms, common_terms
from rules.rating.seasonal import seasonal_terms
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import BIT, Selection, has_any


@dataclass(frozen=True)
class Rating:
    """The classes of some buildings, and the figures that led to them."""

    # Empty where we lack the country's scale, and the base level is then NaN.
    energy_class: NDArray[Any]
    rated_kwh_m2: Array
    base_kwh_m2: Array
    # The building would be in a better class if it had the equipment that those classes require.
    is_capped: Mask
    # Every input and intermediate figure, which the class sheet prints.
    terms: Terms


def rate(scenarios: Scenarios, building: Index, chosen: Selection, calibrated: Mask) -> Rating:
    """Rate buildings after the chosen works. `calibrated` marks the cohort's metered buildings."""
    scheme, inputs = scenarios.settings.norms.class_scheme, scenarios.cohort.inputs
    rated = RatedBlocks.of(scenarios, building, chosen)
    terms = common_terms(rated)
    terms |= (monthly_terms if scheme.method == "monthly" else seasonal_terms)(rated, terms)
    terms |= _heating_terms(rated, terms["calculated_kwh"], calibrated[building])
    terms |= _total_terms(rated, terms["heating_kwh"])
    area_m2 = terms["premises_m2" if scheme.area == "premises" else "area_m2"]
    rated_kwh_m2 = np.divide(terms["rated_kwh"], area_m2)

    if not scheme.classes:
        base_kwh_m2 = np.full(len(building), np.nan)
        earned = np.full(len(building), "", dtype=object)
    elif scheme.upper_kwh_m2:
        base_kwh_m2 = np.full(len(building), scheme.renovated_kwh_m2 or np.nan)
        earned = norms.class_by_bounds(scheme, scheme.upper_kwh_m2, rated_kwh_m2)
    else:
        degree_days = inputs.norm_degree_days[building]
        base_kwh_m2 = norms.base_level_kwh_m2(scheme, degree_days, int(inputs.floors[0]))
        earned = norms.energy_class(scheme, rated_kwh_m2, base_kwh_m2)
        terms |= {
            "floors": inputs.floors[building],
            "norm_degree_days": degree_days,
            "base_kwh_m2": base_kwh_m2,
            "deviation_percent": norms.deviation_percent(rated_kwh_m2, base_kwh_m2),
        }
    terms["rated_kwh_m2"] = rated_kwh_m2

    is_capped = np.zeros(len(building), dtype=bool)
    if scheme.gate_class:
        need_equipment = scheme.classes[: scheme.classes.index(scheme.gate_class) + 1]
        is_capped = np.isin(earned, need_equipment) & ~_is_equipped(rated)
        capped = scheme.classes[min(len(need_equipment), len(scheme.classes) - 1)]
        earned = np.where(is_capped, capped, earned)
    return Rating(earned, rated_kwh_m2, base_kwh_m2, is_capped, terms)


def _heating_terms(rated: RatedBlocks, calculated_kwh: Any, calibrated: Mask) -> Terms:
    """Return the rated heating: by the scheme's formula, or by the model if it goes by meters."""
    outcome, metered = rated.outcome, rated.scheme.metered
    # A block that uses little because it is left freezing is rated by calculation.
    freezing = outcome.t_room_min_c < rated.settings.limits.t_room_min_c - CRITICALLY_COLD_K
    is_modelled = (
        calibrated if metered == "if_calibrated" else np.full_like(calibrated, metered == "always")
    )
    modelled_kwh = np.maximum(outcome.heat_kwh, np.where(freezing, calculated_kwh, 0))
    return {
        "is_modelled": is_modelled,
        "is_freezing": freezing,
        "model_kwh": outcome.heat_kwh,
        "heating_kwh": np.where(is_modelled, modelled_kwh, calculated_kwh),
    }


def _total_terms(rated: RatedBlocks, heating_kwh: Any) -> Terms:
    """Return the rated energy: heating, and whatever else the scheme counts."""
    scheme, blocks, inputs, building = rated.scheme, rated.blocks, rated.inputs, rated.building
    if scheme.counts == "heating":
        return {"rated_kwh": heating_kwh}
    people = inputs.premises_m2[building] / scheme.premises_m2_person
    days = inputs.heating_days[building]
    circulation_w = np.where(blocks.buys_hot_water, blocks.circulation_w, 0)
    # Water that is heated in the flats counts too, since the scale's base level includes it.
    tap_kwh = hot_water.year_kwh(people * scheme.hot_water_l_day / 1000, 0.0, days)
    circulation_kwh = hot_water.year_kwh(0.0, circulation_w, days)
    heat_kwh = heating_kwh + tap_kwh + circulation_kwh
    electricity_kwh = rated.outcome.energy.of("electricity")
    terms: Terms = {
        "premises_m2_person": scheme.premises_m2_person,
        "hot_water_l_day": scheme.hot_water_l_day,
        "tap_kwh": tap_kwh,
        "circulation_w": circulation_w,
        "circulation_kwh": circulation_kwh,
        "electricity_kwh": electricity_kwh,
    }
    if scheme.counts == "everything":
        return terms | {"rated_kwh": heat_kwh + electricity_kwh}
    factors = rated.settings.norms.primary_factors
    of_heat = heat_factor(factors, blocks.on_network)
    flats_kwh = scheme.flats_electricity_kwh_m2 * inputs.area_m2[building]
    return terms | {
        "flats_electricity_kwh_m2": scheme.flats_electricity_kwh_m2,
        "heat_factor": of_heat,
        "electricity_factor": factors.electricity,
        "rated_kwh": of_heat * heat_kwh + factors.electricity * (electricity_kwh + flats_kwh),
    }


def _is_equipped(rated: RatedBlocks) -> Mask:
    """Tell which buildings have weather control, LED lighting and meters in the flats."""
    inputs, building, works = rated.inputs, rated.building, rated.works
    flat_meters = (
        (inputs.allocator != "none") | inputs.modern | (inputs.heat_source == "individual")
    )
    return (
        rated.blocks.has_substation
        & (inputs.led_lighting[building] | has_any(works, BIT["lighting"]))
        & (flat_meters[building] | has_any(works, BIT["allocators"]))
    )
