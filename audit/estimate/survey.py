"""Surveyed risers as arrays. Generated risers are a survey in which nothing was given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from audit.reading.tables.row_models import RiserRow
from physics.arrays import Array, Mask

GENERATED_RISERS = ("middle", "corner")

_ROOM_COLUMNS = (
    "nominal_w",
    "sections",
    "exponent_n",
    "room_loss_w_k",
    "room_area_m2",
    "wall_area_m2",
    "window_area_m2",
    "roof_area_m2",
    "floor_area_m2",
    "gains_w",
    "flow_share",
    "pipe_w_k",
)
_RISER_COLUMNS = ("flow_kg_h", "count")


@dataclass(frozen=True)
class Survey:
    """The survey's columns, as floors from the ground up × risers × buildings.

    A cell that was not given is NaN or "".
    """

    is_real: bool
    riser_ids: list[tuple[str, ...]]
    present: Mask
    radiator: NDArray[Any]
    # Risers × buildings
    feed: NDArray[Any]
    numbers: dict[str, Array]

    def given(self, name: str) -> Mask:
        """Tell where the survey gives a value in this column."""
        return ~np.isnan(self.numbers[name])

    def filled(self, name: str, estimate: Any) -> Array:
        """Return a column, with the estimate in its blank cells."""
        return np.where(self.given(name), self.numbers[name], estimate)


def riser_ids(rows: Sequence[RiserRow]) -> tuple[str, ...]:
    """Return the IDs of a building's surveyed risers, in the order of the file."""
    return tuple(dict.fromkeys(row.riser_id for row in rows))


def survey_of(floors: int, rows_by_building: Sequence[Sequence[RiserRow]]) -> Survey:
    """Turn riser rows into arrays. All buildings must have as many risers, which may be none."""
    is_real = bool(rows_by_building[0])
    ids = [riser_ids(rows) if is_real else GENERATED_RISERS for rows in rows_by_building]
    shape = (floors, len(ids[0]), len(ids))
    survey = Survey(
        is_real,
        ids,
        present=np.full(shape, not is_real),
        radiator=np.full(shape, "", dtype=object),
        feed=np.full(shape[1:], "", dtype=object),
        numbers={name: np.full(shape, np.nan) for name in _ROOM_COLUMNS}
        | {name: np.full(shape[1:], np.nan) for name in _RISER_COLUMNS},
    )
    for building, rows in enumerate(rows_by_building):
        for row in rows:
            _enter(survey, row, ids[building].index(row.riser_id), building)
    return survey


def _enter(survey: Survey, row: RiserRow, riser: int, building: int) -> None:
    room = (row.floor - 1, riser, building)
    survey.present[room] = True
    survey.radiator[room] = row.radiator or ""
    if row.feed:
        survey.feed[riser, building] = row.feed
    for name, numbers in survey.numbers.items():
        if (value := getattr(row, name)) is not None:
            numbers[(riser, building) if name in _RISER_COLUMNS else room] = value
