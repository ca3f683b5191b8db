"""`heataudit calc wall`: a multilayer wall, with or without a moving air layer."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import click

from audit.cli.calculators.output import json_option, print_result
from audit.cli.calculators.quantity import quantity
from audit.errors import InputError
from audit.materials import Condition, layer_of, materials
from physics.constants import INSIDE_FILM_W_M2K, OUTSIDE_FILM_W_M2K

if TYPE_CHECKING:
    from physics.moving_layer import Design
    from physics.wall import Layer

AIR = "air"
_SEASON_ENDS_C = 8
_SCHEDULE_STEP_K = 5


@dataclass(frozen=True)
class _WallOptions:
    """The command's options."""

    r_inner: float | None
    r_outer: float | None
    layers: tuple[str, ...]
    condition: Condition
    r_required: float
    t_indoor_c: float
    t_outdoor_c: float
    t_supply_c: float
    exhaust_m3_h_m2: float | None
    rh_percent: float


@dataclass(frozen=True)
class _Leaf:
    """Solid layers between two air films."""

    layers: list[tuple[str, Layer]]
    films_w_m2k: tuple[float, float]

    @property
    def resistance_m2k_w(self) -> float:
        from physics.wall import resistance_m2k_w

        return float(resistance_m2k_w([layer for _, layer in self.layers], *self.films_w_m2k))

    def profile(self, t_inside_c: float, t_outside_c: float) -> list[dict[str, Any]]:
        from physics.wall import temperature_profile_c

        slabs = [layer for _, layer in self.layers]
        faces_c = temperature_profile_c(slabs, t_inside_c, t_outside_c, *self.films_w_m2k).tolist()
        return [
            {"material": name}
            | asdict(layer)
            | {"r_m2k_w": float(layer.resistance_m2k_w), "t_inner_c": inner, "t_outer_c": outer}
            for (name, layer), (inner, outer) in zip(self.layers, pairwise(faces_c), strict=True)
        ]


@click.command()
@quantity("--r-inner", "Resistance from the room to the air layer, films included, m²·K/W.")
@quantity("--r-outer", "Resistance from the air layer to the outdoors, likewise.")
@click.option(
    "--layer",
    "layers",
    multiple=True,
    metavar="MATERIAL:METRES",
    help="In place of the resistances, each layer from the inside out. A conductivity in W/(m·K) "
    f"may stand for the material. '{AIR}' alone marks the moving layer.",
)
@click.option(
    "--condition",
    type=click.Choice(["A", "B"], case_sensitive=False),
    default="B",
    show_default=True,
    help="Service condition of the materials: A is dry, B is damp.",
)
@click.option("--list-materials", is_flag=True, help="Print the table of materials and stop.")
@quantity("--r-required", "Resistance that the norm requires, m²·K/W.", default=3.3)
@quantity("--t-indoor-c", "Room temperature.", default=20.0)
@quantity("--t-outdoor-c", "Outdoor temperature; the schedule starts from it.", default=-22.0)
@quantity("--t-supply-c", "Temperature of the air blown into the layer.", default=18.0)
@quantity("--exhaust-m3-h-m2", "Room exhaust at hand for a m² of wall: add what it achieves.")
@quantity("--rh-percent", "Relative humidity of the room.", default=50.0)
@json_option
def wall(list_materials: bool, as_json: bool, **options: Any) -> None:
    """A multilayer wall, and the heat and air that a moving layer needs to bring it to the norm.

    \b
    Examples:
      heataudit calc wall --r-inner 1.0 --r-outer 0.35 --r-required 3.3
      heataudit calc wall --layer lime_plaster:0.02 --layer clay_brick:0.51 --layer 0.04:0.1
      heataudit calc wall --layer clay_brick:0.51 --layer air --layer eps:0.05 --exhaust-m3-h-m2 2
    """
    call = _WallOptions(**options)
    print_result(_materials(call.condition) if list_materials else _result(call), as_json)


def _materials(condition: Condition) -> dict[str, Any]:
    rows = [
        {
            "material": name,
            "conductivity_w_mk": row.conductivity_w_mk(condition),
            "source": row.source,
        }
        for name, row in materials().items()
    ]
    return {"condition": condition, "materials": rows}


def _result(call: _WallOptions) -> dict[str, Any]:
    if not call.layers and call.r_inner is not None and call.r_outer is not None:
        return _moving(call, call.r_inner, call.r_outer)
    if not call.layers or call.r_inner is not None or call.r_outer is not None:
        raise click.UsageError("Give either both --r-inner and --r-outer, or each --layer.")

    leaves = _leaves(call)
    if len(leaves) == 1:
        return _solid(call, leaves[0])
    inner, outer = leaves
    result = _moving(call, inner.resistance_m2k_w, outer.resistance_m2k_w)
    t_layer_c = result["t_layer_c"]
    profile = inner.profile(call.t_indoor_c, t_layer_c) + outer.profile(t_layer_c, call.t_outdoor_c)
    return result | {"profile": profile}


def _leaves(call: _WallOptions) -> list[_Leaf]:
    """Parse the layers into one leaf, or into the two on either side of the air layer."""
    from physics.moving_layer import LAYER_FILM_W_M2K

    groups: list[list[tuple[str, Layer]]] = [[]]
    for text in call.layers:
        if text.strip().lower() == AIR:
            groups.append([])
        else:
            groups[-1].append(_parse_layer(text, call.condition))
    if len(groups) > 2 or not all(groups):
        raise click.UsageError(f"'{AIR}' may come once, with a solid layer on each side of it.")
    films = [INSIDE_FILM_W_M2K, *[LAYER_FILM_W_M2K] * (len(groups) - 1), OUTSIDE_FILM_W_M2K]
    return [_Leaf(group, pair) for group, pair in zip(groups, pairwise(films), strict=True)]


def _parse_layer(text: str, condition: Condition) -> tuple[str, Layer]:
    if text.partition(":")[0].strip().lower() == AIR:
        raise click.BadParameter(f"'{AIR}' takes no thickness.", param_hint="--layer")
    try:
        return layer_of(text, condition)
    except InputError as error:
        raise click.BadParameter(str(error), param_hint="--layer") from error


def _solid(call: _WallOptions, leaf: _Leaf) -> dict[str, Any]:
    from physics.moist_air import dew_point_c
    from physics.moving_layer import RESISTANCE_RANGE_M2K_W
    from physics.ranges import require_within

    if call.exhaust_m3_h_m2 is not None:
        raise click.UsageError(f"--exhaust-m3-h-m2 needs a moving layer: add --layer {AIR}.")
    require_within("required resistance", call.r_required, *RESISTANCE_RANGE_M2K_W, "m²·K/W")
    profile = leaf.profile(call.t_indoor_c, call.t_outdoor_c)
    t_dew_c = float(dew_point_c(call.t_indoor_c, call.rh_percent))
    return {
        "status": "complies" if leaf.resistance_m2k_w >= call.r_required else "below_norm",
        "r_wall_m2k_w": leaf.resistance_m2k_w,
        "r_missing_m2k_w": max(call.r_required - leaf.resistance_m2k_w, 0.0),
        "room_loss_w_m2": (call.t_indoor_c - call.t_outdoor_c) / leaf.resistance_m2k_w,
        "t_dew_c": t_dew_c,
        "inner_surface_wet": profile[0]["t_inner_c"] < t_dew_c,
        "profile": profile,
    }


def _moving(call: _WallOptions, r_inner: float, r_outer: float) -> dict[str, Any]:
    result = _design(call, r_inner, r_outer, call.t_outdoor_c) | {
        "r_inner_m2k_w": r_inner,
        "r_outer_m2k_w": r_outer,
        "r_wall_m2k_w": r_inner + r_outer,
        "still_loss_w_m2": (call.t_indoor_c - call.t_outdoor_c) / (r_inner + r_outer),
    }
    if call.exhaust_m3_h_m2 is not None:
        result |= _with_exhaust(call, r_inner, r_outer, call.exhaust_m3_h_m2)
    schedule = [
        {"t_outdoor_c": t_c} | _design(call, r_inner, r_outer, t_c) for t_c in _schedule_c(call)
    ]
    return result | {"schedule": schedule}


def _schedule_c(call: _WallOptions) -> list[float]:
    """List outdoor temperatures from the given one to the season's end, in round steps."""
    steps = [*range(-70, _SEASON_ENDS_C, _SCHEDULE_STEP_K), _SEASON_ENDS_C]
    return [call.t_outdoor_c, *(float(t) for t in steps if call.t_outdoor_c < t < call.t_indoor_c)]


def _design(
    call: _WallOptions, r_inner: float, r_outer: float, t_outdoor_c: float
) -> dict[str, Any]:
    from physics.moving_layer import channel_air_m3_h_m2, design

    case = (r_inner, r_outer, call.r_required, call.t_indoor_c, t_outdoor_c, call.t_supply_c)
    layer = design(*case)
    return {
        "status": _status(layer),
        "t_layer_c": float(layer.t_layer_c),
        "heat_w_m2": float(layer.heat_w_m2),
        "air_m3_h_m2": _finite(float(layer.air_m3_h_m2)),
        "channel_air_m3_h_m2": _finite(float(channel_air_m3_h_m2(*case))),
    }


def _status(layer: Design) -> str:
    if layer.complies:
        return "complies"
    return "supply_too_cold" if layer.unreachable else "needs_air"


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _with_exhaust(
    call: _WallOptions, r_inner: float, r_outer: float, air_m3_h_m2: float
) -> dict[str, Any]:
    from physics import moving_layer

    case = (r_inner, r_outer, air_m3_h_m2)
    flows = moving_layer.channel(*case, call.t_indoor_c, call.t_outdoor_c, call.t_indoor_c)
    t_surface_c = moving_layer.coldest_surface_c(r_outer, flows.t_exit_c, call.t_outdoor_c)
    wet_c = float(moving_layer.condensation_onset_c(*case, call.t_indoor_c, call.rh_percent))
    ice_c = float(moving_layer.freezing_onset_c(*case, call.t_indoor_c, call.rh_percent))
    return {
        "r_effective_m2k_w": float(moving_layer.effective_resistance_m2k_w(*case)),
        "room_loss_w_m2": float(flows.room_loss_w_m2),
        "outer_loss_w_m2": float(flows.outer_loss_w_m2),
        "t_exit_c": float(flows.t_exit_c),
        "t_surface_min_c": float(t_surface_c),
        "condenses": call.t_outdoor_c < wet_c,
        "condensation_onset_c": _reachable(wet_c),
        "freezes": call.t_outdoor_c < ice_c,
        "freezing_onset_c": _reachable(ice_c),
    }


def _reachable(onset_c: float) -> float | None:
    """Return the onset temperature, or None if it is colder than any weather."""
    from physics.wall import TEMPERATURE_RANGE_C

    return onset_c if onset_c >= TEMPERATURE_RANGE_C[0] else None
