"""One year's choice: a slot for each building, within one capacity and a cap on their number.

A price on the capacity settles most buildings. Only those that are nearly indifferent at that
price, the core, are searched further.
"""

from dataclasses import dataclass, replace

import numpy as np

from physics.arrays import Array, Index

# The core has up to this many buildings by each of two rankings,
_CORE_HALF = 50
# and at most this many identical ones.
_MAX_TWINS = 8
# The number of states that the search keeps after each building.
_BEAM = 400
_MAX_PRICE_STEPS = 60
_MAX_TOP_UPS = 100


@dataclass(frozen=True)
class Knapsack:
    """A multiple-choice knapsack problem. The arrays are slots × buildings.

    A gain of -inf bars a slot. Slot 0 does not count towards the cap.
    """

    gain: Array
    weight: Array
    capacity: float
    cap: int

    def solve(self) -> Index | None:
        """Return the best slots that were found, or None if nothing fits."""
        lightest, _ = self._best_slots(np.where(np.isfinite(self.gain), -self.weight, -np.inf))
        if not self._fits(lightest):
            return None
        slots, price = self._untied()._relaxed(lightest)
        if price > 0:
            searched = self._topped_up(self._searched(slots, price))
            # The search adds differences, which may round otherwise than the plain sum.
            return searched if self._fits(searched) else slots
        return slots

    def _untied(self) -> "Knapsack":
        """Return the problem with each building's gains shifted by a different tiny share.

        Blocks of one series have equal options, and a price would take all of them or none.
        """
        trifles = 1e-8 * np.random.default_rng(0).random(self.gain.shape[1])
        return replace(self, gain=self.gain * (1 + trifles))

    def _fits(self, slots: Index) -> bool:
        return bool(
            np.isfinite(_picked(self.gain, slots)).all()
            and _picked(self.weight, slots).sum() <= self.capacity
            and np.count_nonzero(slots) <= self.cap
        )

    def _best_slots(self, merit: Array) -> tuple[Index, float]:
        """Return the slots of most merit under the cap alone, and the price of a place under it."""
        slots = merit.argmax(axis=0)
        funded = np.flatnonzero(slots)
        if len(funded) <= self.cap:
            return slots, 0.0
        surplus = merit[slots[funded], funded] - merit[0, funded]
        left_out = np.argsort(-surplus, kind="stable")[self.cap :]
        slots[funded[left_out]] = 0
        return slots, float(surplus[left_out[0]])

    def _relaxed(self, light: Index) -> tuple[Index, float]:
        """Return the slots at which a greedy walk up the convex hulls stops, and the price there.

        `light` is a choice that fits. Each step tries the price at which such a choice is as good
        as a heavy one that does not fit.
        """
        heavy, _ = self._best_slots(self.gain)
        if self._fits(heavy):
            return heavy, 0.0
        price = 0.0
        for _ in range(_MAX_PRICE_STEPS):
            more_gain = (_picked(self.gain, heavy) - _picked(self.gain, light)).sum()
            more_weight = (_picked(self.weight, heavy) - _picked(self.weight, light)).sum()
            if more_weight <= 0 or more_gain / more_weight == price:
                break
            price = float(more_gain / more_weight)
            slots, _ = self._best_slots(self.gain - price * self.weight)
            light, heavy = (slots, heavy) if self._fits(slots) else (light, slots)
        return light, price

    def _searched(self, slots: Index, price: float) -> Index:
        """Return the slots after the best changes that a search finds within the core."""
        merit = self.gain - price * self.weight
        _, place_price = self._best_slots(merit)
        merit[1:] -= place_price
        loss = np.maximum(_picked(merit, slots) - merit, 0.0)
        weight = self.weight - _picked(self.weight, slots)
        core, loss_rates = _core(loss, weight, slots)

        funded = np.arange(len(self.gain))[:, None] > 0
        places = self.cap - int(np.count_nonzero(slots))
        # The change in the number of funded buildings matters only where the cap can be reached.
        count = np.zeros((len(self.gain), len(core)))
        if places < len(core):
            count = funded.astype(float) - (slots[core] > 0)
        gain = self.gain[:, core] - _picked(self.gain, slots)[core]
        changes = np.stack([gain, weight[:, core], count, loss[:, core]])
        room = self.capacity - _picked(self.weight, slots).sum()
        better = slots.copy()
        for at, slot in _beam_search(changes, loss_rates, room, places, price, place_price):
            better[core[at]] = slot
        return better

    def _topped_up(self, slots: Index) -> Index:
        """Spend what is left on the best single changes, also outside the core."""
        for _ in range(_MAX_TOP_UPS):
            weight = _picked(self.weight, slots)
            possible = self.weight - weight <= self.capacity - weight.sum()
            if np.count_nonzero(slots) >= self.cap:
                possible &= slots > 0
            more = np.where(possible, self.gain - _picked(self.gain, slots), 0.0)
            slot, building = np.unravel_index(more.argmax(), more.shape)
            if more[slot, building] <= 0:
                break
            slots[building] = slot
        return slots


def _picked(table: Array, slots: Index) -> Array:
    return table[slots, np.arange(len(slots))]


def _core(loss: Array, weight: Array, slots: Index) -> tuple[Index, Array]:
    """Return the buildings that lose least by taking another slot, and their rates of loss.

    The rate is the loss for each unit of weight that the change moves. A building is in the core
    for a small loss or for a small rate, and the core is in the order of rising rate.
    """
    other = np.where(np.arange(len(loss))[:, None] == slots, np.inf, loss)
    rate = np.divide(other, abs(weight), out=np.full(loss.shape, np.inf), where=weight != 0)
    least_rate = rate.min(axis=0)
    # Buildings whose weights have the same sum are taken to be identical.
    likeness = weight.sum(axis=0)
    core = np.union1d(_least(least_rate, likeness), _least(other.min(axis=0), likeness))
    core = core[np.argsort(least_rate[core], kind="stable")]
    return core, least_rate[core]


def _least(key: Array, likeness: Array) -> Index:
    """Return the buildings of least key, with few of any one kind: a fit needs different sizes."""
    order = np.argsort(key, kind="stable")
    grouped = np.argsort(likeness[order], kind="stable")
    kinds = likeness[order[grouped]]
    earlier_twins = np.arange(len(kinds)) - np.searchsorted(kinds, kinds)
    return order[np.sort(grouped[earlier_twins < _MAX_TWINS])[:_CORE_HALF]]


def _beam_search(
    changes: Array, loss_rates: Array, room: float, places: int, price: float, place_price: float
) -> list[tuple[int, int]]:
    """Dynamic programming over the core, keeping the most promising undominated states.

    `changes` holds what each slot of each core building adds to gain, weight, count and loss.
    Returns the (core building, slot) pairs of the best state that fits.
    """
    most_gain = price * room + place_price * places
    next_rates = np.minimum(np.append(loss_rates[1:], price), price)
    states = np.zeros((4, 1))
    trail: list[Index] = []
    best_gain, best_path = 0.0, (0, 0)
    for at in range(changes.shape[2]):
        grown = (states[:, :, None] + changes[:, None, :, at]).reshape(4, -1)
        gain, weight, count, loss = grown
        fitting_gain = np.where((weight <= room) & (count <= places), gain, -np.inf)
        if fitting_gain.max() > best_gain:
            best_gain, best_path = fitting_gain.max(), (at + 1, int(fitting_gain.argmax()))
        # Room left over, or overdrawn, costs at least the next building's rate to put right.
        promise = most_gain - loss - next_rates[at] * abs(room - weight)
        kept = _undominated(np.flatnonzero(promise > best_gain), gain, weight, count)
        kept = kept[np.argsort(-promise[kept], kind="stable")[:_BEAM]]
        if not kept.size:
            break
        trail.append(kept)
        states = grown[:, kept]
    return _traced(trail, *best_path, slot_count=changes.shape[1])


def _undominated(states: Index, gain: Array, weight: Array, count: Array) -> Index:
    """Return the states that gain more than every lighter state with the same count."""
    if not states.size:
        return states
    states = states[np.lexsort((weight[states], count[states]))]
    # Lifting each count above the one before lets one running maximum serve them all.
    lifted = gain[states] + count[states] * (2 * np.ptp(gain[states]) or 1.0)
    return states[np.append(True, lifted[1:] > np.maximum.accumulate(lifted)[:-1])]


def _traced(trail: list[Index], depth: int, state: int, slot_count: int) -> list[tuple[int, int]]:
    """Follow a state back through the search, and return its (core building, slot) pairs."""
    path = []
    for at in reversed(range(depth)):
        parent, slot = divmod(state, slot_count)
        path.append((at, slot))
        state = int(trail[at - 1][parent]) if at else 0
    return path
