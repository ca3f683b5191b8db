"""The radiator in each room, from the catalogue and the survey."""

from dataclasses import dataclass

import numpy as np

from audit.estimate.survey import Survey
from physics import pipes
from physics.arrays import Array
from rules.inputs import Description
from rules.settings import Settings


@dataclass(frozen=True)
class Emitters:
    """The radiator and the bare pipe in each room: floors from the ground × risers × buildings."""

    section_w: Array
    exponent_n: Array
    exponent_p: Array
    height_m: Array
    # NaN where the radiator is still to be sized.
    surveyed_w: Array
    pipe_w_k: Array


def emitters_of(inputs: Description, survey: Survey, settings: Settings) -> Emitters:
    """Look up each room's radiator: the surveyed type, or else the building's."""
    catalogue = np.array(
        [
            (kind.nominal_section_w, kind.exponent_n, kind.exponent_p, kind.height_m)
            for kind in settings.emitters.values()
        ]
    )
    position = {name: index for index, name in enumerate(settings.emitters)}
    kinds = np.full(survey.present.shape, [position[name] for name in inputs.radiator])
    named = survey.radiator != "" if survey.is_real else np.zeros_like(survey.present)
    kinds[named] = [position[name] for name in survey.radiator[named]]
    section_w, exponent_n, exponent_p, height_m = catalogue.T[:, kinds]
    pipe_w_k = survey.filled("pipe_w_k", _bare_pipes_w_k(inputs, settings))
    return Emitters(
        section_w=section_w,
        exponent_n=survey.filled("exponent_n", exponent_n),
        exponent_p=exponent_p,
        height_m=np.where(named, height_m, inputs.radiator_height_m),
        surveyed_w=survey.filled("nominal_w", survey.numbers["sections"] * section_w),
        pipe_w_k=np.where(survey.present, pipe_w_k, 0),
    )


def _bare_pipes_w_k(inputs: Description, settings: Settings) -> Array:
    """Return the output of the riser pipe in a room, for each kelvin of excess.

    The connections count as part of the radiator, since a shut valve cools them too.
    """
    hidden = inputs.modern & (inputs.system == "two_pipe")
    exposed_m = inputs.ceiling_height_m * np.where(
        hidden, settings.typology["heating"]["hidden_riser_share"], 1
    )
    pipe_w_k = pipes.bare_pipe_w_mk(inputs.riser_diameter_mm) * exposed_m
    return np.where(inputs.heat_source == "individual", 0, pipe_w_k)
