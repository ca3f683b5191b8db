"""What sets of measures cost, and who pays."""

import numpy as np

from physics.arrays import Array, Index
from rules.retrofit import money
from rules.retrofit.measures.measure import Scope
from rules.retrofit.selection import BIT, Selection, has_any, union_of
from rules.settings import Settings


class Costs:
    """The prices of a cohort's works.

    Every method takes positions of buildings and sets of measures, as arrays that broadcast.
    """

    def __init__(self, scopes: dict[str, Scope], settings: Settings) -> None:
        prices, entries = settings.money, [settings.costs[name] for name in BIT]
        self._cost = np.array([scope.cost for scope in scopes.values()])
        self._repairs = np.array(
            [np.broadcast_to(scope.repairs, scope.cost.shape) for scope in scopes.values()]
        )
        self._upkeep = np.array([entry.upkeep_percent / 100 for entry in entries])
        self._cap = prices.grant_cap
        self._shares = np.array(
            [
                prices.grant_share if entry.grant_share is None else entry.grant_share
                for entry in entries
            ]
        )
        # Measures × years, for a unit of cost: the full outlay, and what a grant takes off.
        self._full = np.array([money.outlay_schedule(entry, prices, 0.0) for entry in entries])
        self._relief = self._full - [
            money.outlay_schedule(entry, prices, share)
            for entry, share in zip(entries, self._shares, strict=True)
        ]
        self._discount = money.discount_factors(prices)

    def first(self, building: Index, chosen: Selection) -> Array:
        """Return the full price of the works, in the year when they are built."""
        return _summed(self._cost, building, chosen)

    def repairs(self, building: Index, chosen: Selection) -> Array:
        """Return the part of the price that is for repairs, and saves no energy."""
        return _summed(self._repairs, building, chosen)

    def upkeep(self, building: Index, chosen: Selection) -> Array:
        """Return the yearly cost of maintaining the works."""
        return self._weighted(self._upkeep, building, chosen)

    def grant(self, building: Index, chosen: Selection) -> Array:
        """Return the grant: each measure's share of its price, up to the cap for a building."""
        return np.minimum(
            self._weighted(self._shares, building, chosen),
            np.inf if self._cap is None else self._cap,
        )

    def own(self, building: Index, chosen: Selection) -> Array:
        """Return the price less the grant, which is what the owners pay at first."""
        return self.first(building, chosen) - self.grant(building, chosen)

    def present(self, building: Index, chosen: Selection) -> Array:
        """Return the present value of all that the owners pay: works, upkeep and renewals."""
        at_full_price = self._weighted(self._full @ self._discount, building, chosen)
        return at_full_price - self.present_grant(building, chosen)

    def present_grant(self, building: Index, chosen: Selection) -> Array:
        """Return the present value of the grant to the owners."""
        relief = self._weighted(self._relief @ self._discount, building, chosen)
        return relief * self._granted_share(building, chosen)

    def outlay(self, building: Index, chosen: Selection) -> Array:
        """Return what the owners pay in each year, as years × sets. Arrays have one axis here."""
        outlay = np.zeros((len(self._discount), len(building)))
        granted = self._granted_share(building, chosen)
        for cost, full, relief, bit in zip(
            self._cost, self._full, self._relief, BIT.values(), strict=True
        ):
            rows = np.flatnonzero(chosen & bit)
            schedule = full[:, None] - relief[:, None] * granted[rows]
            outlay[:, rows] += schedule * cost[building[rows]]
        return outlay

    def _granted_share(self, building: Index, chosen: Selection) -> Array:
        """Return the share of the uncapped grant that the cap leaves."""
        if self._cap is None:
            return np.ones(np.broadcast_shapes(building.shape, chosen.shape))
        uncapped = self._weighted(self._shares, building, chosen)
        return np.minimum(self._cap / np.maximum(uncapped, 1e-9), 1)

    def _weighted(self, by_measure: Array, building: Index, chosen: Selection) -> Array:
        """Return the sum of the chosen measures' prices, each times its factor in `by_measure`."""
        if not by_measure.any():  # Mostly there is no grant.
            return np.zeros(np.broadcast_shapes(building.shape, chosen.shape))
        return _summed(self._cost * by_measure[:, None], building, chosen)


def _summed(by_measure: Array, building: Index, chosen: Selection) -> Array:
    """Sum an array of measures × buildings over the measures of each set."""
    total = np.zeros(np.broadcast_shapes(building.shape, chosen.shape))
    anywhere = union_of(chosen)
    for amounts, bit in zip(by_measure, BIT.values(), strict=True):
        if anywhere & bit:
            # A product with the mask is faster than `np.where`, and this is the hot path.
            total += has_any(chosen, bit) * amounts[building]
    return total
