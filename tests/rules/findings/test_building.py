from copy import copy
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from rules.findings import building
from rules.retrofit.selection import BIT
from tests.rules.facts import (
    AT,
    found,
    usual_facts,
    with_cohort,
    with_packages,
    with_settings,
    with_stated,
)


def test_a_status_has_its_severity_and_a_value_of_one_against_none():
    findings = list(building.status(usual_facts()))
    assert [(f.building, f.rule, f.severity, f.value, f.threshold) for f in findings] == [
        (AT["ruin"], "condemned", "critical", 1, 0),
        (AT["ruin"], "non_residential", "warning", 1, 0),
    ]


@pytest.mark.parametrize(
    ("price", "is_odd"), [(13.9, True), (14.1, False), (349, False), (351, True)]
)
def test_a_tariff_five_times_off_that_of_70_is_odd(price, is_odd):
    facts = with_cohort(usual_facts(), "inputs", heat_price=price)
    findings = found(building.odd_heat_price, facts, "plain")
    told = [(finding.value, finding.threshold, finding.unit) for finding in findings]
    assert told == ([(price, 70, "EUR/MWh")] if is_odd else [])


@pytest.mark.parametrize(
    ("share_of_norm", "severities"),
    [(0.69, ["warning"]), (0.71, ["info"]), (0.89, ["info"]), (0.91, [])],
)
def test_a_wall_is_judged_by_its_share_of_the_norm(share_of_norm, severities):
    required_m2k_w = usual_facts().cohort.inputs.required_m2k_w["wall"][0]
    facts = with_cohort(usual_facts(), "blocks", wall_u=1 / (share_of_norm * required_m2k_w))
    for block, case in (("plain", "estimated"), ("insulated", "given")):
        findings = found(building.envelope_below_norm, facts, block)
        walls = [finding for finding in findings if finding.place.element == "wall"]
        assert [wall.severity for wall in walls] == severities
        for wall in walls:
            assert (wall.value / wall.threshold, wall.case) == (approx(share_of_norm), case)
            assert (wall.threshold, wall.remedies) == (required_m2k_w, ("walls",))


def test_an_element_whose_works_are_found_done_is_no_finding():
    scenarios = copy(usual_facts().scenarios)
    scenarios.done = np.full(len(AT), BIT["walls"] | BIT["floor"])
    facts = replace(usual_facts(), scenarios=scenarios)
    findings = found(building.envelope_below_norm, facts, "plain")
    assert [finding.place.element for finding in findings] == ["window", "roof"]


@pytest.mark.parametrize(
    ("block", "asked", "built", "expected"),
    [
        ("plain", "lighting", ["lighting"], {}),
        ("plain", "bypasses;glycol_removal", [], {"left_out": ("glycol_removal", "bypasses")}),
        ("plain", "allocators", ["allocators"], {"lacks": ("trv", "residual_stop")}),
        ("plain", "two_pipe;allocators", ["two_pipe", "allocators"], {}),
        ("plain", "weather_control;roof", ["weather_control", "roof"], {}),
        ("no bypasses", "lighting", ["lighting"], {"lacks": ("bypasses",)}),
        ("no bypasses", "trv", [], {"left_out": ("trv",)}),
    ],
)
def test_what_a_clients_package_lost_and_lacks(block, asked, built, expected):
    facts = with_packages(with_stated(usual_facts(), chosen_measures=asked), chosen=built)
    findings = found(building.chosen_package, facts, block)
    assert {finding.case: finding.details["measures"] for finding in findings} == expected
    counts = [(len(measures), 0) for measures in expected.values()]
    assert [(finding.value, finding.threshold) for finding in findings] == counts


@pytest.mark.parametrize(
    ("colder_k", "limit_above_k", "chills"),
    [(0.55, 0.05, True), (0.45, 3, False), (3, -0.05, False)],
)
def test_a_choice_chills_if_it_takes_half_a_kelvin_and_ends_below_the_limit(
    colder_k, limit_above_k, chills
):
    scenarios = copy(usual_facts().scenarios)
    after_c = scenarios.today.t_room_min_c - colder_k
    scenarios.t_room_min_c = lambda *_: after_c
    limit_c = after_c[0] + limit_above_k
    facts = with_settings(
        replace(usual_facts(), scenarios=scenarios), "limits", t_room_min_c=limit_c
    )
    findings = found(building.chilling_choice, facts, "plain")
    told = [(finding.value, finding.threshold) for finding in findings]
    assert told == ([(after_c[0], limit_c)] if chills else [])
