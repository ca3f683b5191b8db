from dataclasses import replace

import numpy as np
import pytest

from rules.findings.basis import with_basis
from rules.findings.finding import Finding, Place
from tests.rules.facts import AT, usual_facts, with_cohort, with_stated


def judged(facts, rule, block="plain", element=""):
    finding = Finding(AT[block], rule, "critical", 1, 0, "", (), Place(element=element))
    (finding,) = with_basis(iter([finding]), facts)
    assert finding.severity == ("info" if finding.basis == "assumed" else "critical")
    return finding.basis


def metered(facts, ratio, calibrated=True):
    estimate_kwh = facts.today.heat_kwh / ratio
    return replace(facts, calibrated=np.full(len(AT), calibrated), default_heat_kwh=estimate_kwh)


@pytest.mark.parametrize(
    ("ratio", "calibrated", "hot", "cold"),
    [
        (1.11, True, "measured", "assumed"),
        (1.09, True, "assumed", "assumed"),
        (0.92, True, "assumed", "assumed"),
        (0.90, True, "assumed", "measured"),
        (1.5, False, "assumed", "assumed"),
        (0.5, False, "assumed", "assumed"),
    ],
)
def test_a_meter_supports_the_finding_that_it_points_to(ratio, calibrated, hot, cold):
    facts = metered(usual_facts(), ratio, calibrated)
    assert (judged(facts, "overheating"), judged(facts, "underheating")) == (hot, cold)
    assert judged(facts, "low_ventilation") == "assumed"


@pytest.mark.parametrize(
    ("t_room_c", "ratio", "hot", "cold"),
    [(21.6, 0.5, "measured", "assumed"), (21.4, 1.5, "assumed", "measured")],
)
def test_measured_rooms_overrule_the_meter(t_room_c, ratio, hot, cold):
    facts = metered(with_stated(usual_facts(), t_room_measured_c=t_room_c), ratio)
    assert (judged(facts, "overheating"), judged(facts, "underheating")) == (hot, cold)


def test_an_element_is_stated_by_its_own_u_value_alone():
    facts = usual_facts()
    assert judged(facts, "envelope_below_norm", "insulated", "wall") == "stated"
    assert judged(facts, "envelope_below_norm", "insulated", "roof") == "assumed"
    assert judged(facts, "condemned") == "stated"


def test_a_survey_settles_the_heating_but_not_the_air():
    facts = with_cohort(usual_facts(), "blocks")
    vars(facts.cohort)["surveyed"] = True
    assert (judged(facts, "high_return"), judged(facts, "low_ventilation")) == ("stated", "assumed")
    assert judged(with_cohort(facts, "blocks", return_offset_k=3.0), "high_return") == "measured"
