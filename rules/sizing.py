"""The radiators that today's loads call for, to set beside those that are installed."""

import numpy as np

from physics.arrays import Array
from physics.riser import design as riser_design
from physics.year import Year


def required_nominal_w(today: Year) -> Array:
    """Return the nominal output that each radiator needs, as floors × risers × buildings.

    That is for the design cold, and for the flow that each riser has.
    """
    blocks, riser = today.blocks, today.riser
    lift_k = blocks.t_indoor_c - blocks.t_design_c
    load_w = np.maximum(today.loss_w_k[:, 0] * lift_k - today.gains_w[:, 0], 0)
    design = riser_design.size_radiators(
        load_w * blocks.rooms.present,
        riser.exponent_n[:, 0],
        riser.passing_w_k[:, 0],
        riser.flow_share[:, 0],
        blocks.t_supply_design_c,
        blocks.t_indoor_c,
        riser.pipe_w_k[:, 0],
        riser.two_pipe,
    )
    return design.required_nominal_w / blocks.output_ratio
