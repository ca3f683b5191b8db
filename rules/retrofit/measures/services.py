"""Measures on hot water and lighting."""

import numpy as np

from physics.arrays import Index, Mask
from physics.blocks import Blocks
from rules.cohort import Cohort
from rules.retrofit.measures.measure import Scope, price
from rules.settings import Settings


def circulation(cohort: Cohort, settings: Settings) -> Scope:
    """Insulate and balance the hot-water pipes. Some of their loss had warmed the flats."""
    inputs, left = cohort.inputs, settings.works.circulation_loss_share
    useful_share = settings.typology["hot_water"]["useful_loss_share"]

    def change(blocks: Blocks, building: Index, where: Mask) -> Blocks:
        missed_w_m2 = useful_share * (1 - left) * blocks.circulation_w / inputs.area_m2[building]
        return blocks.changed(
            where,
            circulation_w=blocks.circulation_w * left,
            internal_gains_w_m2=np.maximum(blocks.internal_gains_w_m2 - missed_w_m2, 0),
        )

    applies = inputs.buys_hot_water & ~inputs.modern
    return Scope(applies, inputs.flats, price(settings, "circulation", inputs.flats), change)


def lighting(cohort: Cohort, settings: Settings) -> Scope:
    """Fit LED lamps with sensors on the stairs."""
    inputs, left = cohort.inputs, settings.typology["electricity"]["led_share"]

    def change(blocks: Blocks, _: Index, where: Mask) -> Blocks:
        return blocks.changed(where, lighting_kwh=blocks.lighting_kwh * left)

    cost = price(settings, "lighting", inputs.flats)
    return Scope(~inputs.led_lighting, inputs.flats, cost, change)
