"""The table of building materials."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib.resources import files
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal, TypeAlias

from audit.errors import InputError
from audit.hints import did_you_mean
from reports.messages import Message

if TYPE_CHECKING:
    from physics.wall import Layer

_LAYERED_U_W_M2K = (0.03, 6.0)
# The norms' service conditions: A is dry, B is damp.
Condition: TypeAlias = Literal["A", "B"]


@dataclass(frozen=True)
class Material:
    """A row of materials.toml, with its conductivity in both service conditions."""

    description: str
    conductivity_a_w_mk: float
    conductivity_b_w_mk: float
    source: str

    def conductivity_w_mk(self, condition: Condition = "B") -> float:
        """Return the conductivity in the dry (A) or the damp (B) service condition."""
        return {"A": self.conductivity_a_w_mk, "B": self.conductivity_b_w_mk}[condition]


@cache
def materials() -> Mapping[str, Material]:
    """Return every packaged material, by name."""
    text = files("audit").joinpath("data", "materials.toml").read_text(encoding="utf-8")
    return MappingProxyType({name: Material(**row) for name, row in tomllib.loads(text).items()})


def find_material(name: str) -> Material:
    """Return the material of this name, in any case. A similar name is suggested, never taken.

    >>> find_material("Clay brick").conductivity_w_mk()
    0.81
    """
    key = "_".join(name.lower().replace("-", " ").split())
    table = materials()
    if key in table:
        return table[key]
    similar = [known for known in table if key and key in known] or get_close_matches(key, table)
    hint = did_you_mean(similar) or Message("known: {names}", names=", ".join(table))
    raise InputError(Message("unknown material {name!r}; {hint}", name=name, hint=hint))


def layer_of(text: str, condition: Condition = "B") -> tuple[str, "Layer"]:
    """Return the name and the layer of MATERIAL:METRES. MATERIAL may be a conductivity, W/(m·K)."""
    from physics.wall import CONDUCTIVITY_RANGE_W_MK, THICKNESS_RANGE_M, Layer

    name, _, thickness = (part.strip() for part in text.partition(":"))
    thickness_m, conductivity_w_mk = _number(thickness), _number(name)
    if thickness_m is None:
        raise InputError(
            Message("{text!r} is not MATERIAL:METRES, as in clay_brick:0.51.", text=text)
        )
    _require_within(Message("layer thickness"), thickness_m, THICKNESS_RANGE_M, Message("m"))
    if conductivity_w_mk is None:
        return name, Layer(thickness_m, find_material(name).conductivity_w_mk(condition))
    unit = Message("W/(m·K)")
    _require_within(Message("conductivity"), conductivity_w_mk, CONDUCTIVITY_RANGE_W_MK, unit)
    return "given", Layer(thickness_m, conductivity_w_mk)


def _require_within(quantity: str, value: float, limits: tuple[float, float], unit: str) -> None:
    """The model checks this too, but only in English."""
    low, high = limits
    if not low <= value <= high:
        raise InputError(
            Message(
                "{quantity} of {value:g} {unit} is outside the model's range of {low:g} to "
                "{high:g} {unit}",
                quantity=quantity,
                value=value,
                low=low,
                high=high,
                unit=unit,
            )
        )


@lru_cache(maxsize=4096)
def layers_u_w_m2k(text: str) -> float:
    """Return the U-value of layers that are parted by semicolons, with an outer wall's films.

    >>> round(1 / layers_u_w_m2k("cement plaster: 0,02; clay_brick:0.51"), 2)
    0.81
    """
    from physics.wall import resistance_m2k_w

    layers = [layer_of(part)[1] for part in re.split(r"[;+|]|,(?!\d)", text) if part.strip()]
    u_w_m2k = 1 / float(resistance_m2k_w(layers))
    if not _LAYERED_U_W_M2K[0] <= u_w_m2k <= _LAYERED_U_W_M2K[1]:
        raise InputError(Message("implausible: these layers have a U-value of {u:.2g}", u=u_w_m2k))
    return u_w_m2k


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None
