"""The facts of one small cohort, and ways to change them without running the model again."""

from dataclasses import replace
from functools import cache

import numpy as np

from rules.inputs import Stated, StatedColumn
from rules.retrofit.packages import Packages
from rules.retrofit.selection import bits_of
from tests.support import ILLUSTRATIVE, stock_audit

BLOCKS = {
    "plain": {},
    "insulated": {"wall_u": 0.4, "t_indoor_c": 21},
    "draughty": {"air_changes_per_h": 2.0},
    "kept cool": {"air_changes_per_h": 2.0, "t_indoor_c": 17},
    "stuffy": {"air_changes_per_h": 0.3},
    "valved": {"control": "trv", "allocator": "electronic", "heat_price": 80.0},
    "valved, paid by area": {"control": "trv"},
    "no bypasses": {"control": "trv", "system": "one_pipe_no_bypass"},
    "two pipes": {"control": "trv", "system": "two_pipe"},
    "glycol": {"heat_source": "cast_iron_boiler", "coolant": "ethylene_glycol"},
    "recuperator": {"ventilation": "recuperator", "indoor_rh_percent": 50},
    "ruin": {"condemned": "yes", "non_residential": "yes"},
}
AT = {name: position for position, name in enumerate(BLOCKS)}


@cache
def usual_facts():
    return stock_audit(*BLOCKS.values(), config=ILLUSTRATIVE).facts


def found(rule, facts, block):
    return [finding for finding in rule(facts) if finding.building == AT[block]]


def with_settings(facts, section, **values):
    changed = getattr(facts.settings, section).model_copy(update=values)
    return replace(facts, settings=facts.settings.model_copy(update={section: changed}))


def with_cohort(facts, part, **values):
    """Give every building these values of its `inputs` or of its `blocks`."""
    old = getattr(facts.cohort, part)
    new = replace(old, **{name: np.broadcast_to(value, len(AT)) for name, value in values.items()})
    cohort = replace(facts.cohort, **{part: new})
    vars(cohort)["today"] = facts.today
    return replace(facts, cohort=cohort)


def with_stated(facts, **values):
    columns = facts.cohort.inputs.stated.columns | {
        name: StatedColumn(np.full(len(AT), value), np.full(len(AT), True))
        for name, value in values.items()
    }
    cohort = replace(facts.cohort, inputs=replace(facts.cohort.inputs, stated=Stated(columns)))
    vars(cohort)["today"] = facts.today
    return replace(facts, cohort=cohort)


def with_packages(facts, **measures):
    """Give every building the named packages, and no others."""
    chosen = {
        name: np.full(len(AT), bits_of(measures.get(name, ())))
        for name in ("safety", "best_npv", "chosen")
    }
    return replace(facts, packages=Packages(chosen, facts.packages.recommended))
