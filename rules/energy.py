"""Energy as a table of end use × carrier. Bills, CO₂ and primary energy are sums over it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from physics.arrays import Array, Mask, Values
from physics.blocks import add_up
from physics.constants import HOURS_PER_YEAR
from physics.year import Year
from rules.settings import Money, PrimaryFactors

# By end use and carrier: how to get a year's kWh from a run. `Money.carriers` lists the carriers.
USES: dict[tuple[str, str], Callable[[Year], Array]] = {
    ("space_heating", "heat"): lambda year: year.heat_kwh,
    ("hot_water", "heat"): lambda year: year.hot_water_kwh,
    ("heat_pump", "exhaust_air"): lambda year: year.season_kwh(year.pumped_w - year.compressor_w),
    ("heat_pump", "electricity"): lambda year: year.season_kwh(year.compressor_w),
    ("fans", "electricity"): lambda year: year.blocks.fan_w * HOURS_PER_YEAR / 1000,
    ("pumps", "electricity"): lambda year: year.season_kwh(
        year.blocks.substation_pump_w * year.blocks.has_substation
    ),
    ("lighting", "electricity"): lambda year: year.blocks.lighting_kwh,
    ("lifts_and_other", "electricity"): lambda year: year.blocks.lifts_and_other_kwh,
}


@dataclass(frozen=True)
class Energy:
    """A year's kWh of each end use and carrier, for many buildings or runs."""

    # The first axis runs over USES.
    kwh: Array

    def __sub__(self, other: "Energy") -> "Energy":
        return Energy(self.kwh - other.kwh)

    def of(self, name: str) -> Array:
        """Return the kWh of one end use, or of one carrier."""
        first, *others = (kwh for kwh, use in zip(self.kwh, USES, strict=True) if name in use)
        return sum(others, first)

    def bill(self, money: Money, heat_price_kwh: Values) -> Array:
        """Return the cost of all the energy. The price of heat may differ by building."""
        prices = {name: price for name, (price, _) in money.carriers.items()}
        return self._weighted(prices | {"heat": heat_price_kwh})

    def co2_kg(self, money: Money) -> Array:
        """Return the CO₂ that all the energy emits."""
        return self._weighted({name: kg for name, (_, kg) in money.carriers.items()})

    def primary_kwh(self, factors: PrimaryFactors, on_network: Mask) -> Array:
        """Return the non-renewable primary energy behind the bought heat and electricity."""
        return self._weighted(
            {"heat": heat_factor(factors, on_network), "electricity": factors.electricity}
        )

    def _weighted(self, by_carrier: Mapping[str, Values]) -> Array:
        return add_up(np.array([self.of(name) * weight for name, weight in by_carrier.items()]))


def heat_factor(factors: PrimaryFactors, on_network: Mask) -> Array:
    """Return the primary energy for a kWh of heat. Off the network, heat comes from gas."""
    return np.where(on_network, factors.district_heat, factors.gas / factors.boiler_efficiency)
