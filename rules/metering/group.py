"""The comparison group: what the median untouched building took, day by day."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from physics.arrays import Array
from rules.metering.log import MeterLog, in_months, month_of

# Assumed: the median of five still stands if two of them go wrong.
LEAST_PEERS = 5
# Up to this size, a building is left out of the group that it is compared with.
_SMALL_GROUP = 30
# More would not move the median, and would make memory follow the file.
_MOST_PEERS = 500
# The rounds of median polish, which finds the buildings' sizes and the days' loads in turn.
_POLISHES = 3
# All assumed. The group must have been read on this share of a period's days.
_LEAST_COVERED_SHARE = 0.9
# Deep winter is this quantile of the group's days, and must be this many times its summer.
_WINTER_QUANTILE, _LEAST_WINTER_TIMES = 0.9, 1.5


@dataclass(frozen=True)
class ComparisonGroup:
    """The median heat of untouched buildings, over time.

    `edges` are ordinals. `load` holds between each two of them, as a share of the group's heat in
    deep winter.
    """

    buildings: int
    edges: Array
    load: Array
    summer_load: float
    # The climate that its buildings share; "" if nothing names it.
    climate: str = ""

    def heating_load(self, log: MeterLog) -> Array:
        """Return the group's heating load in each period of a log.

        It is 0 as in summer, 1 as in deep winter, and NaN if too few buildings were read.
        """
        widths, known = np.diff(self.edges), np.isfinite(self.load)

        def total(values: Array) -> Array:
            """Integrate a figure of the group over each period's days."""
            running = np.concatenate([[0], np.cumsum(values * widths)])
            return np.interp(log.stop, self.edges, running) - np.interp(
                log.start, self.edges, running
            )

        covered_days = total(known.astype(float))
        load = total(np.where(known, self.load, 0)) / np.maximum(covered_days, 1e-9)
        heating = np.maximum(load - self.summer_load, 0) / (1 - self.summer_load)
        return np.where(covered_days >= _LEAST_COVERED_SHARE * log.days, heating, np.nan)


class ComparisonGroups:
    """A comparison group for each climate, made of its buildings that had no works.

    `climates` names each building's climate. A building that it lacks has `fallback`, or else the
    only climate there is. `touched` are the buildings that had works.
    """

    def __init__(
        self,
        logs: Mapping[str, MeterLog],
        climates: Mapping[str, str],
        fallback: str | None = None,
        touched: Collection[str] = (),
    ) -> None:
        if fallback is None:
            named = {climate for name, climate in climates.items() if name in logs}
            fallback = named.pop() if len(named) == 1 else ""
        self._logs = logs
        self._climates = {name: climates.get(name, fallback) for name in logs}
        self._untouched: dict[str, list[str]] = defaultdict(list)
        for name, climate in self._climates.items():
            if name not in touched:
                self._untouched[climate].append(name)
        self._groups: dict[tuple[str, str | None], ComparisonGroup | None] = {}

    def compared(self, log: MeterLog) -> MeterLog:
        """Return the log with its group. A log with outdoor temperatures needs none."""
        if log.has_weather:
            return log
        climate = self._climates[log.building_id]
        members = self._untouched[climate]
        # In a small group, a building would pull the median along with itself.
        is_left_out = len(members) <= _SMALL_GROUP and log.building_id in members
        others = self._group(climate, without=log.building_id) if is_left_out else None
        return replace(log, group=others or self._group(climate))

    def _group(self, climate: str, without: str | None = None) -> ComparisonGroup | None:
        if (climate, without) not in self._groups:
            members = [name for name in self._untouched[climate] if name != without]
            stride = max(math.ceil(len(members) / _MOST_PEERS), 1)
            sample = members[::stride]
            group = comparison_group([self._logs[name] for name in sample])
            self._groups[climate, without] = group and replace(group, climate=climate)
        return self._groups[climate, without]


def comparison_group(logs: Sequence[MeterLog]) -> ComparisonGroup | None:
    """Return the group of these meters, or None if they are too few or saw no winter.

    Each building is scaled by its own size, so that buildings may join and leave at any time.
    """
    logs = [log for log in logs if log.heat_kwh.any()]
    if len(logs) < LEAST_PEERS:
        return None
    edges = np.unique(np.concatenate([np.union1d(log.start, log.stop) for log in logs]))
    widths, centres = np.diff(edges), (edges[1:] + edges[:-1]) / 2
    daily_kwh = np.full((len(logs), len(centres)), np.nan, dtype=np.float32)
    for row, log in zip(daily_kwh, logs, strict=True):
        period = np.searchsorted(log.start, centres) - 1
        inside = (period >= 0) & (centres <= log.stop[period])
        row[inside] = log.daily_kwh[period[inside]]
    enough = np.isfinite(daily_kwh).sum(axis=0) >= LEAST_PEERS
    if not enough.any():
        return None
    daily_kwh, days = daily_kwh[:, enough], widths[enough]
    read, heat_kwh = np.isfinite(daily_kwh), np.nansum(daily_kwh * days, axis=1)
    median = np.ones(len(days))
    for _ in range(_POLISHES):
        size = np.maximum(heat_kwh, 1e-9) / np.maximum(read @ (median * days), 1e-9)
        median = np.nanmedian(daily_kwh / size[:, None], axis=0)
    winter = np.quantile(median, _WINTER_QUANTILE, weights=days, method="inverted_cdf")
    summer = in_months(month_of(centres[enough]), 6, 8)
    summer_level = np.average(median[summer], weights=days[summer]) if summer.any() else 0.0
    if winter <= _LEAST_WINTER_TIMES * summer_level or winter <= 0:
        return None  # The group saw no winter.
    load = np.full(len(centres), np.nan)
    load[enough] = median / winter
    return ComparisonGroup(len(logs), edges, load, float(summer_level / winter))
