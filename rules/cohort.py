"""Buildings that are alike enough to share their arrays, with everything that is known of them."""

from dataclasses import dataclass, field
from functools import cached_property

from physics.arrays import Array, Mask
from physics.blocks import Blocks
from physics.glycol_system import GlycolAssessment
from physics.year import Year, simulate
from rules.inputs import Inputs


@dataclass(frozen=True)
class Cohort:
    """Buildings of one height and country, with their inputs and their model."""

    inputs: Inputs
    blocks: Blocks
    surveyed: bool
    riser_ids: list[tuple[str, ...]]
    # Floors × risers × buildings
    section_w: Array
    radiator_height_m: Array
    # Each building's outdoor temperatures in equally long slices of the season.
    season_curves_c: list[Array]
    # By position, for the few buildings that run on glycol.
    glycol: dict[int, GlycolAssessment]
    # By the name of a figure: the buildings in which meters have moved it away from its input.
    moved: dict[str, Mask] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.blocks)

    @cached_property
    def today(self) -> Year:
        """The run of the model for the buildings as they are."""
        return simulate(self.blocks)
