"""What the audit of one building gathers beside its tables."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from audit.detail.building import _learnt, input_hash
from audit.detail.inputs import input_values
from audit.estimate.cohort import build_cohort
from audit.sources import Request, Sources
from rules.local import Local
from tests.estimated import cohort_of, settings_with
from tests.support import blocks


def test_a_buildings_own_tariff_replaces_the_lists(plain, valved):
    assert plain.settings.money.heat_price == 90
    assert not (plain.settings.listed_tariff or plain.settings.illustrative_tariff)
    assert valved.settings.listed_tariff


def test_each_package_has_its_own_steps_cash_flow_and_energy(plain):
    assert plain.energy_kwh["space_heating"] == approx(plain.result["heat_kwh"], rel=1e-4)
    for package in plain.packages.values():
        row = package.row
        assert [step["measure"] for step in package.steps] == row["measures"].split(";")
        assert package.cash_flow[0] == approx(-row["own_cost"])
        assert sum(package.discounted_cash_flow) == approx(row["npv"])
        saved_kwh = plain.energy_kwh["space_heating"] - package.energy_kwh["space_heating"]
        assert saved_kwh == approx(row["saving_kwh"], abs=1)


def test_the_class_is_worked_out_for_today_and_for_the_shown_package(plain):
    today, after = plain.class_workings
    assert today.energy_class == plain.result["energy_class"]
    assert after.energy_class == plain.packages[plain.shown_package].row["energy_class"]
    terms = today.terms
    assert terms["model_gains_kwh"] == approx(3500 * (3 * 4.8 + 8))
    lost_kwh = terms["model_envelope_kwh"] + terms["model_air_kwh"] + terms["model_mains_kwh"]
    assert lost_kwh - terms["model_gains_kwh"] == approx(plain.result["heat_kwh"], rel=1e-4)


def case_and_settings(changes, **request):
    sources = Sources(Request(blocks(changes), **request))
    (case,) = sources
    return case, sources.settings


def inputs_of(changes, **moved):
    case, settings = case_and_settings(changes)
    cohort = build_cohort([case.building], [()], settings)
    cohort = replace(cohort, moved={name: np.array([flag]) for name, flag in moved.items()})
    return {row.name: row for row in input_values(cohort, case.building.climate, ())}


NODE = {"bypass_diameter_mm", "valve_kv", "flow_share"}
NETWORK = {"heat_node", "t_network_design_c", "t_network_kink_c"}
GLYCOL_BOILER = {"heat_source": "steel_boiler", "coolant": "ethylene_glycol"}


@pytest.mark.parametrize(
    ("changes", "listed", "left_out"),
    [
        ({}, NODE | NETWORK | {"allocator"}, {"coolant_freeze_c", "boiler_kw", "frost_protection"}),
        ({}, {"floors"}, {"city", "heat_price", "wall_layers", "t_room_measured_c"}),
        (GLYCOL_BOILER, {"coolant_freeze_c", "boiler_kw"}, NETWORK),
        ({"system": "two_pipe"}, {"feed"}, NODE),
        ({"control": "trv"}, {"flow_share"}, {"valve_kv", "bypass_diameter_mm"}),
        ({"control": "trv", "valve_kv": 3}, {"valve_kv"}, {"bypass_diameter_mm"}),
        ({"year_built": 2015}, NODE, {"allocator"}),
        ({"ventilation": "recuperator"}, {"frost_protection", "recuperator_area_m2"}, set()),
    ],
)
def test_only_inputs_that_play_a_part_are_listed(changes, listed, left_out):
    assert inputs_of(changes).keys() & (listed | left_out) == listed


def test_only_a_value_that_a_fit_moved_is_called_calibrated():
    inputs = inputs_of({}, wall_u=True, roof_u=False, supply_factor=True, wall_area_m2=True)
    calibrated = {name for name, row in inputs.items() if row.origin == "calibrated"}
    assert calibrated == {"wall_u", "supply_factor"}
    assert inputs["balanced"].value is False
    assert inputs["residents"].value == round(inputs["residents"].value)


def test_a_cell_that_could_not_be_used_is_listed_with_its_text():
    case, _ = case_and_settings({"wall_u": "thick"})
    assert case.ignored_cells == [("wall_u", "thick")]


def test_the_hash_follows_the_input_and_the_settings_but_not_the_reports_heading():
    digest = input_hash(*case_and_settings({}))
    assert digest == input_hash(*case_and_settings({}, config={"report": {"number": "7"}}))
    assert digest != input_hash(*case_and_settings({"flats": 71}))
    assert digest != input_hash(*case_and_settings({}, config={"assumptions": {"wind_m_s": 5}}))


def test_an_audit_has_no_roadmap_fit_or_learnt_effects_unless_it_has_their_inputs(plain):
    assert (plain.roadmap, plain.meter_fit, plain.decisive_fact) == (None, None, None)
    assert (plain.learnt, plain.ignored_cells, plain.surveyed) == ([], [], False)
    assert (plain.premises_origin, plain.risers_priced) == ("estimated", round(3500 / 5 / 17))


def test_the_rows_have_none_for_a_missing_figure_and_no_position(plain):
    rows = {row["measure"]: row for row in plain.measures}
    assert rows["trv"]["thickness_mm"] is None and rows["walls"]["thickness_mm"] > 0
    assert "building" not in rows["trv"]


def test_the_learnt_effects_are_those_of_the_buildings_own_levels():
    def effect(percent, blocks):
        return {"percent": percent, "doubt_percent": 1.0, "blocks": blocks}

    effects = {
        "stock": {"all": effect(-12.0, 40)},
        "wall_material": {"panel": effect(7.0, 25), "brick": effect(-9.0, 15)},
        "series": {"П-44": effect(3.0, 5)},
    }
    local = Local(
        format=2, city="Казань", country="ru", model_digest="", own_percent=10.0, effects=effects
    )
    settings = settings_with().model_copy(update={"local": local})
    learnt = _learnt(cohort_of(climate={"name": "Казань"}), settings)
    assert [tuple(vars(row).values()) for row in learnt] == [
        ("stock", "all", approx(-12), 40),
        ("wall_material", "panel", approx(7), 25),
    ]
