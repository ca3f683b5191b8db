import pandas as pd
import pytest

import audit
from physics import residual
from tests.support import FIXTURES, assess

RULES = {
    "condemned": ("barrack", "panel-5"),
    "glycol_boiler": ("glycol", "panel-5"),
    "glycol_freezing": ("glycol", "panel-5"),
    "glycol_pumping": ("glycol", "panel-5"),
    "valves_without_bypass": ("no-bypass", "allocators"),
    "underheating": ("draughty", "panel-5"),
    "overheating": ("insulated", "draughty"),
    "undersized_radiators": ("tower-14", "panel-9"),
    "high_return": ("valved", "panel-5"),
    "low_ventilation": ("insulated", "draughty"),
    "envelope_below_norm": ("panel-5", "new-build"),
    "residual_heat": ("allocators", "recuperator"),
    "recuperator_frost": ("recuperator", "new-build"),
    "meter_outliers": ("panel-9", "panel-5"),
    "non_residential": ("offices", "panel-5"),
}


@pytest.fixture(scope="module")
def district():
    return audit.assess(
        FIXTURES / "district.csv",
        risers=FIXTURES / "reference_riser.csv",
        meters=FIXTURES / "meters.csv",
        strict=True,
    )


def finding(rule, changes, **options):
    found = assess(changes, **options).findings.query("rule == @rule")
    return found.iloc[0] if len(found) else None


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_fires_somewhere_and_is_silent_somewhere(district, rule):
    fired = set(district.findings.query("rule == @rule")["building_id"])
    loud, quiet = RULES[rule]
    assert loud in fired
    assert quiet in set(district.results["building_id"]) - fired


def test_every_finding_has_its_figures_words_and_remedies(district):
    findings = district.findings
    assert findings[["value", "threshold"]].notna().all(axis=None)
    assert (findings[["message", "remedies"]] != "").all(axis=None)


def test_residual_heat_agrees_with_the_method_and_its_remedies_suffice():
    node = {"connection_diameter_mm": 15, "connection_length_m": 0.2, "flow_share": 0.5}
    riser = {"building_id": "0", "riser_id": "a", "floor": 1, "nominal_w": 1295, "flow_kg_h": 300}
    room = {"room_loss_w_k": 25, "gains_w": 0, "pipe_w_k": 0}
    building = node | {"floors": 1, "area_m2": 400, "control": "trv", "allocator": "electronic"}
    building["heat_node"] = "direct"
    found = finding("residual_heat", building, risers=pd.DataFrame([riser | room]))
    excess_k = 95 - 21
    assert (found["severity"], found["case"], found["floors"]) == ("warning", "existing", "1")
    assert found["threshold"] == pytest.approx(41.9, abs=0.05)
    assert found["value"] == pytest.approx(
        residual.residual_w(15, 1295, 0.5, 0.2, excess_k), rel=0.03
    )
    longer_w = residual.residual_w(15, 1295, 0.5, found["sufficient_length_m"], excess_k)
    assert longer_w == pytest.approx(41.9, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, None),
        ({"chosen_measures": "trv"}, "proposed"),
        ({"chosen_measures": "trv; allocators"}, "proposed"),
        ({"control": "trv"}, "existing"),
        ({"control": "trv", "allocator": "none"}, None),
        ({"control": "trv", "allocator": "electronic", "residual_stop": True}, None),
        ({"control": "trv", "allocator": "electronic", "connection_length_m": 1.5}, None),
        ({"control": "trv", "allocator": "evaporative", "connection_length_m": 1.5}, "existing"),
    ],
)
def test_which_valves_are_judged_for_residual_heat(changes, expected):
    found = finding("residual_heat", changes)
    assert (None if found is None else found["case"]) == expected


@pytest.mark.parametrize(
    ("source", "severity"),
    [("flow_through_boiler", "critical"), ("cast_iron_boiler", "warning"), ("district", None)],
)
def test_the_verdict_on_glycol_follows_the_boiler(source, severity):
    found = finding("glycol_boiler", {"heat_source": source, "coolant": "ethylene_glycol"})
    assert (None if found is None else found["severity"]) == severity


def test_a_mix_that_stays_liquid_in_the_design_cold_passes():
    assert (
        finding("glycol_freezing", {"coolant": "ethylene_glycol", "coolant_freeze_c": -40}) is None
    )


def test_frost_onset_of_the_reference_recuperator():
    unit = {
        "recuperator_area_m2": 196,
        "recuperator_flow_kg_h": 13_662,
        "recuperator_film_w_m2k": 16.85,
    }
    unit |= {"indoor_rh_percent": 50, "frost_protection": "none"}
    found = finding("recuperator_frost", unit)
    assert found["value"] == pytest.approx(-14.6, abs=0.5)
    assert (found["severity"], found["case"]) == ("critical", "existing")
    assert finding("recuperator_frost", unit | {"city": "Сочи"}) is None


def test_a_recuperator_is_judged_once_it_is_chosen_and_not_for_being_on_offer():
    assert finding("recuperator_frost", {}) is None
    found = finding("recuperator_frost", {"chosen_measures": "recuperator"})
    assert (found["severity"], found["case"]) == ("info", "proposed")


def test_a_moving_layer_that_is_recommended_is_judged_for_condensation():
    costs = {"moving_layer": {"unit": 1, "fixed": 0}, "walls": {"unit": 500}}
    config = {"costs": costs, "money": {"heat_price": 70.0, "electricity_price_kwh": 0.05}}
    assert finding("layer_condensation", {}) is None
    found = finding("layer_condensation", {"air_changes_per_h": 0.8}, config=config)
    assert found["value"] > found["threshold"]


@pytest.mark.parametrize(("resistance", "is_found"), [(3.15, False), (2.7, True)])
def test_a_wall_that_all_but_meets_the_norm_is_no_finding(resistance, is_found):
    tables = assess({"wall_u": 1 / resistance})
    assert ("wall" in set(tables.findings["element"])) == is_found
    assert ("walls" in set(tables.measures["measure"])) == is_found


def test_a_freezing_point_alone_means_glycol():
    changes = {"heat_source": "flow_through_boiler", "coolant_freeze_c": -30}
    assert finding("glycol_boiler", changes)["severity"] == "critical"
