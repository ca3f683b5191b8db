"""Every building's readings, of which only the one in use is held in memory."""

import pickle
from collections.abc import Iterator, Mapping

from audit.reading.meters.shelf import Shelf
from physics.arrays import Array, Index
from rules.metering.log import MeterLog


class StoredLogs(Mapping[str, MeterLog]):
    def __init__(self) -> None:
        self._shelf = Shelf()
        self._places: dict[str, tuple[int, int]] = {}
        # The number of periods, by building.
        self.lengths: dict[str, int] = {}

    def add(self, building_id: str, start: Index, figures: Mapping[str, Array]) -> None:
        content = pickle.dumps((start, figures))
        self._places[building_id] = self._shelf.put(content), len(content)
        self.lengths[building_id] = len(start)

    def __getitem__(self, building_id: str) -> MeterLog:
        start, figures = pickle.loads(self._shelf.get(*self._places[building_id]))
        return MeterLog.of(building_id, start, **figures)

    def __contains__(self, building_id: object) -> bool:
        return building_id in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def renamed(self, building_id: str) -> "StoredLogs":
        """The only building's readings, under another ID."""
        other = StoredLogs()
        for log in self.values():
            other.add(building_id, log.start, log.figures)
        return other
