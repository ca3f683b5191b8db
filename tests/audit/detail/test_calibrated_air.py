"""The finding on fresh air tells of the same calibrated building as the table of inputs."""

from dataclasses import replace

import pytest

from audit.detail.inputs import input_values
from audit.sources import Request, Sources
from rules.findings.comfort import low_ventilation
from tests.support import blocks, stock_audit

# With no air for the stairs, and so many residents that they need the whole norm.
BLOCK = {"air_changes_per_h": 0.3, "ceiling_height_m": 2.5, "residents": 400}
CONFIG = {"typology": {"use": {"extra_air_changes_by_year": [[0, 1e-9]]}}}


@pytest.fixture(scope="module")
def facts():
    return stock_audit(BLOCK, config=CONFIG).facts


def with_fitted_air(facts, air_changes_per_h):
    fitted = facts.cohort.blocks.changed(True, exhaust_m3_h_m2=2.5 * air_changes_per_h)
    return replace(facts, cohort=replace(facts.cohort, blocks=fitted))


def test_the_finding_and_the_inputs_give_the_fitted_air_change(facts):
    fitted = with_fitted_air(facts, 0.36)
    (case,) = Sources(Request(blocks(BLOCK)))
    listed = {row.name: row.value for row in input_values(fitted.cohort, case.building.climate, ())}
    (finding,) = low_ventilation(fitted)
    assert [finding.value, listed["air_changes_per_h"]] == pytest.approx([0.36, 0.36])


@pytest.mark.parametrize(("share_of_need", "findings"), [(0.89, 1), (0.91, 0)])
def test_a_fit_that_shows_enough_air_ends_the_finding(facts, share_of_need, findings):
    living_share = facts.settings.typology["geometry"]["living_share"]
    needed_per_h = 3.0 * living_share / 2.5
    fitted = with_fitted_air(facts, share_of_need * needed_per_h)
    assert len(list(low_ventilation(fitted))) == findings
