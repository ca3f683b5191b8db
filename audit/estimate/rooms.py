"""A room for each radiator: the building's surfaces and air, shared out floor by floor."""

from dataclasses import dataclass

import numpy as np

from audit.estimate.air import stack_heights_m
from audit.estimate.emitters import Emitters
from audit.estimate.survey import Survey
from physics import infiltration, radiator
from physics.arrays import Array
from physics.blocks import ELEMENTS, add_up
from rules.inputs import Description
from rules.settings import Settings

_LEAST_ROOMS = 2


@dataclass(frozen=True)
class RoomPlan:
    """Each room's areas, gains and design load: floors from the ground × risers × buildings."""

    surfaces_m2: dict[str, Array]
    area_m2: Array
    gaining_m2: Array
    given_gains_w: Array
    design_load_w: Array
    # Risers × buildings
    riser_count: Array


def room_plan(
    inputs: Description, survey: Survey, emitters: Emitters, settings: Settings
) -> RoomPlan:
    """Lay out the rooms: as surveyed, or else as typical shares of the building."""
    typical_m2, typical_area_m2, riser_count = _typical_rooms(inputs, survey, settings)
    scale = _surveyed_scale(inputs, survey, emitters, typical_m2, typical_area_m2)
    has_loss = survey.given("room_loss_w_k")
    area_m2 = typical_area_m2 * scale
    surfaces_m2 = {
        element: survey.filled(f"{element}_area_m2", typical_m2[element] * scale)
        for element in ELEMENTS
    }
    gaining_m2 = survey.filled("room_area_m2", area_m2)
    if has_loss.any():
        # A given loss is final. The room keeps its proportions, for measures to work on.
        estimate_w_k = _still_loss_w_k(inputs, surfaces_m2, area_m2, inputs.real_u_w_m2k)
        fit = np.where(
            has_loss, survey.numbers["room_loss_w_k"] / np.where(has_loss, estimate_w_k, 1), 1
        )
        surfaces_m2 = {element: area * fit for element, area in surfaces_m2.items()}
        area_m2 = area_m2 * fit
        gaining_m2 = survey.filled("room_area_m2", area_m2)

    return RoomPlan(
        surfaces_m2=surfaces_m2,
        area_m2=area_m2,
        gaining_m2=np.where(survey.given("gains_w"), 0, gaining_m2),
        given_gains_w=survey.filled("gains_w", 0),
        design_load_w=_design_load_w(inputs, survey, surfaces_m2, area_m2, settings),
        riser_count=riser_count,
    )


def design_room_c(inputs: Description, survey: Survey, settings: Settings) -> Array:
    """Return the temperature that each riser's rooms were designed for."""
    if survey.is_real:
        return inputs.t_indoor_c
    return inputs.t_indoor_c + np.array(
        [[0.0], [settings.typology["heating"]["corner_allowance_k"]]]
    )


def _typical_rooms(
    inputs: Description, survey: Survey, settings: Settings
) -> tuple[dict[str, Array], Array, Array]:
    """Return a typical room's surfaces and floor area, and how many risers each stands for."""
    typical = settings.typology["geometry"]
    floors = len(survey.present)
    # Not a whole number, so that a few more square metres change no result by a step.
    rooms = np.maximum(inputs.area_m2 / floors / typical["room_m2"], _LEAST_ROOMS)
    if survey.is_real:
        riser_count = survey.filled("count", 1.0)
        wall_weight = np.ones_like(riser_count)
    else:
        corners = np.minimum(typical["corner_rooms"], rooms / 2)
        riser_count = np.array([rooms - corners, corners])
        wall_weight = np.array([[1.0], [typical["corner_wall_factor"]]])
        wall_weight = wall_weight * rooms / add_up(riser_count * wall_weight)

    floor = np.arange(1, floors + 1)[:, None, None]
    shares = {
        "wall": wall_weight / floors,
        "window": 1 / floors,
        "roof": floor == floors,
        "floor": floor == 1,
    }
    room_share = np.where(survey.present, 1 / rooms, 0)
    surfaces_m2 = {
        element: inputs.area_of(element) * shares[element] * room_share for element in ELEMENTS
    }
    return surfaces_m2, inputs.area_m2 / floors * room_share, riser_count


def _surveyed_scale(
    inputs: Description,
    survey: Survey,
    emitters: Emitters,
    surfaces_m2: dict[str, Array],
    area_m2: Array,
) -> Array:
    """Return each room's size over a typical room's: by its area, or else by its radiators."""
    if not survey.is_real:
        return np.ones_like(area_m2)
    t_mean_c = (inputs.t_supply_design_c + inputs.t_return_design_c) / 2
    excess_k = t_mean_c - inputs.t_indoor_c
    installed_w = radiator.rated_output_w(
        np.nan_to_num(emitters.surveyed_w), emitters.exponent_n, excess_k
    )
    lift_k = inputs.t_indoor_c - inputs.t_design_c
    typical_w = _still_loss_w_k(inputs, surfaces_m2, area_m2, inputs.design_u_w_m2k) * lift_k
    by_radiators = add_up(installed_w + emitters.pipe_w_k * excess_k) / add_up(typical_w)
    has_surfaces = survey.given("wall_area_m2") | survey.given("window_area_m2")
    by_area = survey.numbers["room_area_m2"] / np.where(survey.present, area_m2, 1)
    return np.where(survey.given("room_area_m2"), by_area, np.where(has_surfaces, 1, by_radiators))


def _transmission_w_k(surfaces_m2: dict[str, Array], u_w_m2k: dict[str, Array]) -> Array:
    return add_up(np.array([area * u_w_m2k[name] for name, area in surfaces_m2.items()]))


def _still_loss_w_k(
    inputs: Description, surfaces_m2: dict[str, Array], area_m2: Array, u_w_m2k: dict[str, Array]
) -> Array:
    exhaust_m3_h = area_m2 * inputs.air_changes_per_h * inputs.ceiling_height_m
    return _transmission_w_k(surfaces_m2, u_w_m2k) + infiltration.air_loss_w_k(exhaust_m3_h)


def _design_load_w(
    inputs: Description,
    survey: Survey,
    surfaces_m2: dict[str, Array],
    area_m2: Array,
    settings: Settings,
) -> Array:
    """Return the designer's load: for the envelope as built, the exhaust norm, and no sun."""
    typical = settings.typology
    t_indoor_c, t_design_c = design_room_c(inputs, survey, settings), inputs.t_design_c
    pressure_pa = infiltration.pressure_pa(
        stack_heights_m(inputs, inputs, settings),
        t_indoor_c,
        t_design_c,
        settings.assumptions.wind_m_s,
    )
    air_w_k = infiltration.air_loss_w_k(
        area_m2 * inputs.air_norm_m3_h_m2,
        infiltration.infiltration_m3_h(
            surfaces_m2["window"], inputs.design_leakage_kg_h_m2, pressure_pa
        ),
    )
    loss_w_k = survey.filled(
        "room_loss_w_k", _transmission_w_k(surfaces_m2, inputs.design_u_w_m2k) + air_w_k
    )
    loss_w = loss_w_k * (t_indoor_c - t_design_c)
    household_w = (
        area_m2 * typical["geometry"]["living_share"] * typical["use"]["design_gains_w_m2"]
    )
    most_credit_w = loss_w * typical["heating"]["most_gain_credit"]
    return loss_w - np.minimum(survey.filled("gains_w", household_w), most_credit_w)
