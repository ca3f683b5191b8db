"""Sets of measures, and the choice among them: docs/methods/savings.md."""

from itertools import combinations

from . import LIMITS, MONEY
from .money import appraisal
from .works import after, bills
from .year import year

COMFORT_SLACK_K, RETURN_SLACK_K = 0.1, 0.3
VALVE_WORKS = {"trv", "bypasses", "residual_stop"}
NEEDS = {"residual_stop": ("trv", "bypasses"), "allocators": VALVE_WORKS}
NEEDS |= dict.fromkeys(("roof", "floor"), ("node_adjustment",))
NEEDS |= dict.fromkeys(("air_sealing", "windows", "walls"), ("node_adjustment", "air_inlets"))
NEEDS |= {"exhaust_heat_pump": ("weather_control", "air_inlets")}
IF_IT_HELPS, HELPFUL_SHARE, HELPFUL_K = ("residual_stop", "balancing"), 0.01, 0.5
OPTIONAL = ("residual_stop", "two_pipe", "allocators", "exhaust_heat_pump", "balancing")


def _replaced_by(names):
    return {"node_adjustment"} if "weather_control" in names else set()


class Retrofit:
    """What may be done to one block."""

    def __init__(self, block):
        self.block, self.bills, self._years = block, bills(block), {}
        self.safety = self.bills.keys() & {"bypasses"}
        block.coldest_today_c = self.year().t_room_min_c

    def ordered(self, names):
        return {name: self.bills[name] for name in names}

    def costs(self, names):
        return {name: self.bills[name]["cost"] for name in names}

    def year(self, names=()):
        key = frozenset(names)
        if key not in self._years:
            self._years[key] = year(after(self.block, self.ordered(names)))
        return self._years[key]

    def saving_kwh(self, names, before=()):
        return self.year(before).heat_kwh - self.year({*before, *names}).heat_kwh

    def money(self, names, before=()):
        old, new = self.year(before), self.year({*before, *names})
        return appraisal(
            self.costs({*names} - {*before}),
            old.heat_kwh + old.hot_water_kwh - new.heat_kwh - new.hot_water_kwh,
            new.electricity_kwh - old.electricity_kwh,
            self.block.heat_price,
            self.costs(before),
        )

    def needed_for(self, name):
        return self.bills.keys() & set(NEEDS.get(name, ()))

    def can_be_built(self, names):
        clash = "two_pipe" in names and names & VALVE_WORKS
        # New risers come with their valves.
        have = names | ({"trv", "residual_stop"} if "two_pipe" in names else set())
        have |= {"node_adjustment"} if "weather_control" in names else set()
        clash = clash or names >= {"weather_control", "node_adjustment"}
        whole = all(self.needed_for(name) <= have for name in names)
        return whole and not clash and self.safety <= names

    def is_warm(self, names, least_c=LIMITS["t_room_min_c"]):
        today_c = self.year(self.safety).t_room_min_c
        return self.year(names).t_room_min_c >= min(least_c, today_c - COMFORT_SLACK_K)

    def is_sound(self, names, **comfort):
        today = self.year(self.safety)
        allowed_k = LIMITS["return_excess_share"] * today.scheduled_return_c
        most_k = max(allowed_k, today.t_return_excess_k + RETURN_SLACK_K)
        return self.is_warm(names, **comfort) and not self.year(names).t_return_excess_k > most_k

    def quick_wins(self, **comfort):
        def payback(names, before):
            return self.money(names, before)["payback_years"]

        limit, chosen = MONEY["quick_payback_years"], self.safety
        alone = [{name} | self.needed_for(name) for name in self.bills if name not in self.safety]
        quick = [names for names in alone if payback(names, self.safety) <= limit]
        for names in sorted(quick, key=lambda names: payback(names, self.safety)):
            trial = chosen | (names - _replaced_by(chosen))
            pays = trial != chosen and payback(trial, chosen) <= limit
            if pays and self.can_be_built(trial) and self.is_sound(trial, **comfort):
                chosen = trial
        return chosen

    def deep(self):
        chosen = self._completed(self.bills.keys() - {*OPTIONAL, "air_inlets"})
        for name in (one for one in OPTIONAL if one in self.bills):
            trial = self._completed(chosen | {name})
            trial -= VALVE_WORKS if "two_pipe" in trial else set()
            if self.can_be_built(trial) and self._is_worth(name, chosen, trial):
                chosen = trial
        return chosen

    def _completed(self, names):
        return self.safety.union(names, *map(self.needed_for, names)) - _replaced_by(names)

    def _is_worth(self, name, without, with_it):
        old, new = self.year(without), self.year(with_it)
        saves = old.heat_kwh - new.heat_kwh > HELPFUL_SHARE * self.year().heat_kwh
        warms = min(new.t_room_min_c, self.block.t_indoor_c) > old.t_room_min_c + HELPFUL_K
        pays = self.money(with_it)["npv"] > (self.money(without)["npv"] if without else 0)
        return pays or (name in IF_IT_HELPS and (saves or warms))

    def best_npv_near(self, names, switches, **comfort):
        """The best of all sets that differ from this one in so many measures at most."""
        nearby = (
            names ^ set(switched)
            for count in range(switches + 1)
            for switched in combinations(self.bills, count)
        )
        allowed = (
            one for one in nearby if self.can_be_built(one) and self.is_sound(one, **comfort)
        )
        return max(allowed, key=lambda one: self.money(one, self.safety)["npv"] if one else 0)
