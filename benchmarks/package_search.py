"""How often the search for the best package misses the best of all sets, and by how much."""

import numpy as np

from audit.pipeline import Case, audit_alike
from audit.sources import Request, Sources
from benchmarks.stocks import made_up_stock
from rules.retrofit.packages import is_sound
from rules.retrofit.selection import BIT, SAFETY, with_measure
from rules.settings import Settings

_BUILDINGS = 30
_HEAT_PRICES = (25.0, 35.0, 45.0, 70.0, 120.0)


def measure() -> dict[str, float]:
    sources = Sources(Request(made_up_stock(_BUILDINGS, seed=4)))
    shortfalls = []
    for price in _HEAT_PRICES:
        money = sources.settings.money.model_copy(update={"heat_price": price})
        settings = sources.settings.model_copy(update={"money": money})
        shortfalls += [_shortfall(case, settings) for case in sources if isinstance(case, Case)]
    return {
        "search_cases": len(shortfalls),
        "search_missed_percent": 100 * float(np.mean(np.array(shortfalls) > 1e-6)),
        "search_worst_npv_shortfall_percent": 100 * max(shortfalls),
    }


def _shortfall(case: Case, settings: Settings) -> float:
    facts = audit_alike([case], settings).facts
    scenarios, building = facts.scenarios, facts.scenarios.everyone
    every = safety = scenarios.applicable & SAFETY
    for name in BIT:
        every = np.union1d(every, with_measure(every, name, scenarios.applicable))
    least = scenarios.lifetime_cost(building, every)[is_sound(scenarios, safety, every)].min()
    found, nothing = scenarios.lifetime_cost(
        building, np.r_[facts.packages.chosen["best_npv"] | safety, safety]
    )
    return float((found - least) / max(nothing - least, 1))
