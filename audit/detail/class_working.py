"""The figures behind one building's class, as its class sheet prints them."""

from typing import Any

import numpy as np

from physics.blocks import ELEMENTS
from rules.evidence import ClassWorking, Season
from rules.findings.finding import Facts
from rules.rating import rate
from rules.retrofit.selection import Selection


def class_working(facts: Facts, chosen: Selection, season: Season) -> ClassWorking:
    """Rate the building after the chosen works, and return every figure of the calculation.

    `season` is the simulation with those works. Its heat balance explains a modelled heat.
    """
    rating = rate(facts.scenarios, facts.scenarios.everyone, chosen, facts.calibrated)
    lost_kwh, sources_kwh = season.balance.losses_kwh, season.balance.sources_kwh
    terms: dict[str, Any] = {
        name: np.ravel(value).tolist() if name.startswith("month_") else np.asarray(value).item()
        for name, value in rating.terms.items()
    }
    terms |= {
        "model_envelope_kwh": sum(lost_kwh[element] for element in ELEMENTS),
        "model_air_kwh": lost_kwh["air"] + lost_kwh["airing"],
        "model_mains_kwh": lost_kwh["mains"],
        "model_gains_kwh": sum(kwh for name, kwh in sources_kwh.items() if name != "heating"),
    }
    return ClassWorking(rating.energy_class.item(), bool(rating.is_capped.item()), terms)
