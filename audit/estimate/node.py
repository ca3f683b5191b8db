"""The heat node, and the schedule of the network that feeds it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from audit.estimate.metered_schedule import metered_schedule
from physics import network
from physics.arrays import Array
from rules.inputs import Description, Heating, Site, Stated, Text
from rules.metering.log import MeterLog
from rules.settings import Settings

SCHEDULE_COLUMNS = ("t_network_design_c", "t_network_kink_c", "t_network_cutoff_c")
# Assumed: a schedule rises by at least this much from its kink to the design cold.
_LEAST_SWING_K = 25.0
# No schedule or boiler reaches these, so they stand for "no kink" and "no cut-off".
_NO_KINK_C, _NO_CUTOFF_C = 0.0, 200.0


@dataclass(frozen=True)
class Node:
    """The kind of heat node, and the network's design supply, kink and cut-off."""

    heat_node: Text
    t_network_design_c: Array
    t_network_kink_c: Array
    t_network_cutoff_c: Array


def node_of(
    stated: Stated,
    site: Site,
    heat_source: Text,
    control: Text,
    t_supply_c: Array,
    t_return_c: Array,
    settings: Settings,
) -> Node:
    """Estimate the heat node and the network's schedule.

    `t_supply_c` and `t_return_c` are the risers' design. A boiler feeds the risers directly.
    """
    typical, on_network = settings.typology["heating"], heat_source == "district"
    is_direct = stated.heat_node.values == "direct"
    usual_c = np.where(is_direct, t_supply_c, np.maximum(typical["t_network_design_c"], t_supply_c))
    t_network_c = np.where(on_network, stated.t_network_design_c.known_or(usual_c), t_supply_c)
    design = site.t_indoor_c, t_network_c, t_supply_c, t_return_c

    t_kink_c = np.minimum(typical["t_network_kink_c"], t_network_c - _LEAST_SWING_K)
    if (t_least_c := settings.assumptions.t_supply_min_c) is not None:
        # With no mixing, the schedule's supply is the mixed water itself.
        share = network.load_share_at(
            t_least_c, site.t_indoor_c, t_supply_c, t_supply_c, t_return_c
        )
        t_kink_c = network.schedule_c(share, *design)[0]
    t_cutoff_c = stated.t_network_cutoff_c.known_or(t_network_c)
    t_kink_c = stated.t_network_kink_c.known_or(np.minimum(t_kink_c, t_cutoff_c))

    has_curve = (control == "weather") | (control == "weather_trv")
    usual_node = np.select(
        [on_network & has_curve, t_network_c > t_supply_c], ["substation", "elevator"], "direct"
    )
    return Node(
        heat_node=stated.heat_node.otherwise(usual_node),
        t_network_design_c=t_network_c,
        t_network_kink_c=np.where(on_network, t_kink_c, _NO_KINK_C),
        t_network_cutoff_c=np.where(on_network, t_cutoff_c, _NO_CUTOFF_C),
    )


def with_metered_schedules(
    stated: Stated,
    site: Site,
    system: Heating,
    meters: Sequence[MeterLog | None],
    settings: Settings,
) -> Stated | None:
    """Return the stated columns with the schedules that the meters show filled in.

    A schedule that the user gave is kept. Return None if no meter shows one.
    """
    is_unknown = (system.heat_source == "district") & ~stated.t_network_design_c.given
    usual_c = np.array([getattr(system, name) for name in SCHEDULE_COLUMNS])
    found_c = np.full(usual_c.shape, np.nan)
    for building, log in enumerate(meters):
        if not (log and is_unknown[building]):
            continue
        design_c = (
            site.t_design_c[building],
            system.t_supply_design_c[building],
            system.t_return_design_c[building],
        )
        spread_k = settings.typology["meters"]["daily_spread_k"]
        if schedule := metered_schedule(log, *design_c, tuple(usual_c[:, building]), spread_k):
            # A kink that the readings do not reach lies below all of them.
            t_kink_c = schedule.t_network_kink_c or min(usual_c[1, building], schedule.t_lowest_c)
            t_cutoff_c = schedule.t_network_cutoff_c or np.nan
            found_c[:, building] = schedule.t_network_design_c, t_kink_c, t_cutoff_c
    if np.isnan(found_c).all():
        return None
    inferred = {
        name: replace(stated.columns[name], values=stated.columns[name].otherwise(t_c))
        for name, t_c in zip(SCHEDULE_COLUMNS, found_c, strict=True)
    }
    return Stated(stated.columns | inferred)


def mixing_ratio(inputs: Description, design_drop_k: Array) -> Array:
    """Return the elevator's mixing ratio at the design point: u = (T1 − T3)/(T3 − T2).

    A substation without weather control has a fixed flow too, and so acts as an elevator does.
    """
    mixed_down_k = np.maximum(inputs.t_network_design_c - inputs.t_supply_design_c, 0)
    return np.where(inputs.heat_node == "direct", 0, mixed_down_k / np.maximum(design_drop_k, 1))


def return_at_kink_c(inputs: Description) -> Array:
    """Return the schedule's return temperature at its kink."""
    design = (
        inputs.t_indoor_c,
        inputs.t_network_design_c,
        inputs.t_supply_design_c,
        inputs.t_return_design_c,
    )
    return network.schedule_c(network.load_share_at(inputs.t_network_kink_c, *design), *design)[2]
