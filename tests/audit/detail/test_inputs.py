from dataclasses import replace

import numpy as np
import pytest

from audit.detail.inputs import input_values
from rules.inputs import Stated, StatedColumn
from tests.estimated import building_of, cohort_of, riser


@pytest.fixture(scope="module")
def cohort():
    return cohort_of()


def listed(cohort, risers=(), **climate):
    return {row.name: row for row in input_values(cohort, building_of(climate).climate, risers)}


@pytest.mark.parametrize(
    ("cells", "unused"),
    [
        ({"feed": "top"}, {"feed"}),
        ({"radiator": "convector"}, {"radiator", "radiator_height_m"}),
        ({"flow_share": 0.4}, {"flow_share", "valve_kv", "bypass_diameter_mm"}),
    ],
)
def test_an_input_is_unused_only_if_every_row_of_the_survey_replaces_it(cohort, cells, unused):
    usual = listed(cohort).keys()
    assert usual - listed(cohort, riser(**cells)).keys() == unused
    assert listed(cohort, riser([1], **cells) + riser([2])).keys() == usual


def test_a_new_blocks_allocators_are_listed_only_if_they_were_given():
    assert listed(cohort_of(year_built=2015, allocator="none"))["allocator"].origin == "given"


def test_an_old_block_without_valves_lists_flags_as_flags_and_numbers_as_numbers(cohort):
    rows = listed(cohort)
    assert rows["led_lighting"].value is False
    assert (rows["floors"].value, rows["residents"].value) == (5, round(3500 / 1.15 / 21.8))
    assert (rows["mains_w_k"].value, rows["supply_factor"].value) == pytest.approx((0.6 * 328, 1))
    assert "series" not in rows


def test_a_schedule_from_the_meter_is_called_calibrated(cohort):
    metered = {"t_network_design_c": StatedColumn(np.array([130.0]), np.array([False]))}
    inputs = replace(cohort.inputs, stated=Stated(cohort.inputs.stated.columns | metered))
    rows = listed(replace(cohort, inputs=inputs))
    assert rows["t_network_design_c"].origin == "calibrated"
    assert rows["t_network_cutoff_c"].origin == rows["roof_u"].origin == "estimated"


def test_a_climates_figure_has_its_source_unless_it_is_an_estimate():
    cohort = cohort_of(t_design_c=None, heating_days=None)
    rows = listed(cohort, source="weather_file", t_design_estimated=True)
    origins = [rows[name].origin for name in ("t_design_c", "heating_days", "t_season_mean_c")]
    assert origins == ["estimated", "weather_file", "given"]
