from copy import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from rules.findings import risers
from tests.rules.facts import AT, found, usual_facts, with_packages, with_settings
from tests.support import stock_audit


def test_valves_without_bypasses_take_all_the_water_on_every_floor():
    (finding,) = risers.valves_without_bypass(usual_facts())
    assert (finding.building, finding.value, finding.threshold) == (AT["no bypasses"], 1, 0.5)
    assert finding.place.floors == (1, 2, 3, 4, 5)


def test_valves_raise_the_return_over_that_of_the_same_block_without_them():
    facts, valved = usual_facts(), "valved, paid by area"
    valved_c, plain_c = (facts.today.t_return_c[:, AT[block]] for block in (valved, "plain"))
    rise_k, worst = max(valved_c - plain_c), np.argmax(valved_c - plain_c)
    strict = with_settings(facts, "limits", return_rise_k=rise_k - 0.05)
    (finding,) = found(risers.high_return, strict, valved)
    assert finding.value == approx(rise_k, abs=0.01)
    assert finding.place.t_outdoor_c == facts.cohort.blocks.weather.t_outdoor_c[worst, 0]
    assert finding.details == {"t_return_c": valved_c[worst]}
    lenient = with_settings(facts, "limits", return_rise_k=rise_k + 0.05)
    assert found(risers.high_return, lenient, valved) == []
    strictest = with_settings(facts, "limits", return_rise_k=-99)
    judged = [finding.building for finding in risers.high_return(strictest)]
    assert judged == [AT["valved"], AT[valved]]


def test_the_network_allows_a_twentieth_of_its_scheduled_return():
    facts = usual_facts()
    hours = facts.cohort.blocks.weather.hours[:, 0]
    scheduled_c = np.average(facts.today.t_scheduled_return_c[:, 0], weights=hours)
    assert facts.scenarios.allowed_return_excess_k[0] == approx(0.05 * scheduled_c)


@pytest.mark.parametrize(
    ("today_k", "chosen", "chosen_k", "expected"),
    [
        (1.9, ["trv"], 1.9, {}),
        (1.0, ["trv"], 2.1, {"chosen": 2.1}),
        (2.1, [], 2.1, {"schedule": 2.1}),
        # A return that is too hot today may get 0.3 K hotter.
        (3.0, ["trv"], 3.29, {"schedule": 3.0}),
        (3.0, ["trv"], 3.31, {"schedule": 3.0, "chosen": 3.31}),
    ],
)
def test_a_return_over_the_allowed_2_k(today_k, chosen, chosen_k, expected):
    scenarios = copy(usual_facts().scenarios)
    scenarios.allowed_return_excess_k = np.full(len(AT), 2.0)
    scenarios.t_return_excess_k = lambda _, works: np.where(works, chosen_k, today_k)
    facts = with_packages(replace(usual_facts(), scenarios=scenarios), chosen=chosen)
    findings = found(risers.return_over_schedule, facts, "insulated")
    assert {finding.case: finding.value for finding in findings} == expected
    for finding in findings:
        assert (finding.threshold, finding.remedies) == (2, ("node_adjustment", "weather_control"))


def test_a_radiator_is_set_against_the_size_that_its_load_and_its_water_need():
    """Rooms of 20 W/K need 1,000 W at −30 °C. So much water hardly cools from 90 °C."""
    sizes_w = {"0": [1000, 910], "1": [890, 1000], "2": [1000, 1000]}
    survey = pd.DataFrame(
        {"building_id": name, "riser_id": "a", "floor": floor, "nominal_w": nominal_w}
        | {
            "flow_kg_h": 5 if name == "2" else 2000,
            "room_loss_w_k": 20,
            "gains_w": 0,
            "pipe_w_k": 0,
        }
        for name, row in sizes_w.items()
        for floor, nominal_w in enumerate(row, start=1)
    )
    block = {"floors": 2, "area_m2": 600, "t_supply_design_c": 90.5, "flow_share": 1}
    block |= {"t_design_c": -30, "heating_days": 200, "t_season_mean_c": -5}
    small, starved = risers.undersized_radiators(stock_audit(*[block] * 3, risers=survey).facts)
    assert (small.building, small.value, small.threshold) == (1, approx(89, abs=0.7), 90)
    assert (small.case, small.details, small.place.floors) == ("small", {"floor": 1}, (1,))
    assert (starved.case, starved.value, starved.remedies) == ("starved", 0, ("restore_flow",))
