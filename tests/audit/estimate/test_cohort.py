import numpy as np
import pytest
from pytest import approx

from physics.residual import NOMINAL_RANGE_W, residual_w
from physics.riser.valves import RESIDUAL_NODES_K
from tests.estimated import cohort_of, riser

PREMISES_M2 = 3500 / 1.15


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            {},
            {
                "on_network": True,
                "two_pipe": False,
                "has_substation": False,
                "has_valves": False,
                "t_airing_c": 22,
                "t_curve_end_c": 38,
                # The tenth percentile of a normal distribution.
                "curve_deviations": 1.2815516,
                "least_flow_share": 0.8,
                "residual_share": 1,
                "partition_w_m2k": 2.5 * 1.4,
                "mains_w_k": 0.6 * 328,
                "mixing_ratio": 2.2,
                "capacity_ratio": 1,
                "output_ratio": 1,
                "supply_factor": 1,
                "substation_pump_w": 0.15 * PREMISES_M2,
            },
        ),
        ({"t_indoor_c": 23}, {"t_airing_c": 25, "t_wanted_c": 23}),
        ({"t_indoor_c": 18}, {"t_airing_c": 22}),
        ({"t_return_design_c": 35}, {"t_curve_end_c": 35}),
        ({"floors": 6}, {"lifts_and_other_kwh": 5 * PREMISES_M2}),
        (
            {"balanced": True, "residual_stop": True, "mains_insulated": True},
            {"least_flow_share": 1, "residual_share": 0.1, "mains_w_k": 0.25 * 328},
        ),
        ({"control": "weather"}, {"has_substation": True, "has_valves": False}),
        ({"control": "trv"}, {"has_substation": False, "has_valves": True, "valve_excess_k": 1}),
        ({"control": "trv", "allocator": "evaporative"}, {"valve_excess_k": 0}),
        ({"control": "trv", "system": "one_pipe_no_bypass"}, {"has_valves": False}),
        ({"risers": riser()}, {"least_flow_share": 1}),
        (
            {"heat_source": "individual", "balanced": False},
            {"on_network": False, "two_pipe": True, "has_substation": True, "least_flow_share": 1}
            | dict.fromkeys(("idle_valve_share", "warm_valve_share", "substation_pump_w"), 0)
            | dict.fromkeys(("t_curve_end_c", "curve_margin_k"), 0),
        ),
    ],
)
def test_the_model_gets_the_parameters_of_its_kind_of_block(cells, expected):
    blocks = cohort_of(**cells).blocks
    assert {name: getattr(blocks, name).item() for name in expected} == approx(expected)


def test_an_unknown_boiler_has_the_design_load_of_the_whole_area():
    generated = cohort_of(balanced=True, system="two_pipe", ventilation="exhaust")
    water_w_k = (generated.blocks.flow_kg_h * generated.blocks.riser_count).sum() * 4187 / 3600
    assert generated.inputs.boiler_kw == approx(25 * water_w_k / 1000)
    assert cohort_of(boiler_kw=77).inputs.boiler_kw == 77


def test_glycol_carries_less_heat_and_lowers_the_radiators_output():
    cohort = cohort_of(coolant="ethylene_glycol")
    assert cohort.blocks.capacity_ratio * cohort.glycol[0].flow_ratio == approx(1)
    assert cohort.blocks.output_ratio == cohort.glycol[0].radiator_output_ratio < 1


@pytest.mark.parametrize("nominal_w", [60, 777, 1850, 19_000])
def test_residual_heat_is_the_methods_and_beyond_its_range_that_of_the_nearest_size(nominal_w):
    table_w = cohort_of(risers=riser(sections=None, nominal_w=nominal_w)).blocks.residual_w
    nearest_w = np.clip(nominal_w, *NOMINAL_RANGE_W)
    expected_w = residual_w(20, nearest_w, 0.5, 0.35, np.array(RESIDUAL_NODES_K))
    assert table_w[0].ravel() == approx(expected_w * min(nominal_w / nearest_w, 1), rel=1e-3)
