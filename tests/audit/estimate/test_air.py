import numpy as np
import pytest
from pytest import approx

from audit.estimate.air import fan_w, stack_heights_m
from audit.estimate.cohort import describe
from physics.infiltration import natural_exhaust_m3_h
from tests.estimated import KG_M3, NORM_M3_H_M2, building_of, cohort_of, described, settings_with

# Entrances and stairs of an old block: 0.1 changes an hour under a ceiling of 2.5 m.
STAIRS_M3_H_M2 = 0.25
USUAL_WINDOW_U = 0.5 / 0.42 + 0.5 / 0.55


@pytest.mark.parametrize(
    ("cells", "expected_w"),
    [
        ({}, 0),
        ({"ventilation": "natural", "recuperator_flow_kg_h": 4000}, 0),
        ({"ventilation": "exhaust"}, 0.2 * NORM_M3_H_M2 * 3500),
        ({"ventilation": "recuperator"}, 0.5 * NORM_M3_H_M2 * 3500),
        ({"recuperator_flow_kg_h": 4000}, 0.5 * 4000 / KG_M3),
    ],
)
def test_fans_draw_power_by_their_kind_and_their_flow(cells, expected_w):
    assert fan_w(described(**cells)) == approx(expected_w)


@pytest.mark.parametrize(
    ("cells", "ventilation"),
    [
        ({}, "natural"),
        ({"recuperator_area_m2": 100}, "recuperator"),
        ({"recuperator_flow_kg_h": 4000}, "recuperator"),
        ({"recuperator_area_m2": 100, "ventilation": "exhaust"}, "exhaust"),
    ],
)
def test_a_recuperator_is_assumed_only_where_it_is_described(cells, ventilation):
    assert described(**cells).ventilation == ventilation


def test_the_stack_runs_from_the_middle_of_a_storey_to_above_the_roof():
    inputs = described(floors=3)
    heights_m = stack_heights_m(inputs, inputs, settings_with())
    assert heights_m.ravel() == approx([7 + 1.5, 4.2 + 1.5, 1.4 + 1.5])


def test_an_old_block_gets_its_draught_by_degree_hours_and_the_air_of_its_stairs():
    inputs, weather = describe([building_of()], (), settings_with())
    t_bins_c, hours = weather.t_outdoor_c[1:, 0], weather.hours[1:, 0]
    heights_m = np.array([[14.1], [11.3], [8.5], [5.7], [2.9]])
    flows = natural_exhaust_m3_h(heights_m, 20, t_bins_c, 4, 0.15, 6.75 / 2, 8 / 2.2**2)
    mean = np.average(flows.mean(axis=0), weights=hours * (20 - t_bins_c))
    assert inputs.leaks_m3_h_m2 == approx(mean)
    assert inputs.draught_m3_h_m2 == approx(mean)
    assert inputs.air_changes_per_h == approx((mean + STAIRS_M3_H_M2) / 2.5)
    assert inputs.draught_swing[:, 1:, 0] == approx(flows / mean - 1)
    # The design cold brings no more air than the coldest bin.
    assert inputs.draught_swing[:, 0] == approx(inputs.draught_swing[:, 1])


@pytest.mark.parametrize(
    ("cells", "expected_per_h"),
    [
        ({"ventilation": "exhaust"}, NORM_M3_H_M2 / 2.5 + 0.1),
        ({"year_built": 2001}, NORM_M3_H_M2 / 2.7 + 0.05),
    ],
)
def test_a_fan_or_inlets_bring_the_norm(cells, expected_per_h):
    assert described(**cells).air_changes_per_h == approx(expected_per_h)


def test_beside_a_supply_fan_half_of_the_leaks_let_air_in():
    natural, fanned = described(), described(recuperator_flow_kg_h=3 * 3500 * KG_M3)
    assert (natural.supplied_m3_h_m2[0], fanned.supplied_m3_h_m2[0]) == approx((0, 3))
    assert fanned.leaks_m3_h_m2 == approx(natural.leaks_m3_h_m2 / 2)
    assert fanned.air_changes_per_h * 2.5 == approx(3 + fanned.leaks_m3_h_m2)
    assert fanned.stray_air_m3_h_m2 == approx(fanned.leaks_m3_h_m2)


def test_a_fan_supplies_no_more_than_all_the_given_air():
    inputs = described(ventilation="recuperator", air_changes_per_h=0.4)
    assert inputs.supplied_m3_h_m2 == approx(1)
    assert (inputs.leaks_m3_h_m2[0], inputs.stray_air_m3_h_m2[0]) == approx((0, 0))


@pytest.mark.parametrize(
    ("per_h", "stairs", "stray"),
    [(0.1, 0.125, 0.125), (0.6, 0.25, 0.25), (1.2, 0.25, 3 - NORM_M3_H_M2)],
)
def test_stray_air_is_the_stairs_up_to_half_of_all_or_what_is_beyond_the_norm(per_h, stairs, stray):
    inputs = described(air_changes_per_h=per_h)
    assert inputs.usual_stray_air_m3_h_m2 == approx(stairs)
    assert inputs.stray_air_m3_h_m2 == approx(stray)


def test_leaks_are_at_most_the_flats_air_and_further_air_evens_out_the_draught():
    usual = described()
    assert described(air_changes_per_h=0.2).leaks_m3_h_m2 == approx(0.5 - STAIRS_M3_H_M2)
    aired = described(air_changes_per_h=usual.air_changes_per_h[0] + 0.1 / 2.5)
    assert aired.leaks_m3_h_m2 == approx(usual.leaks_m3_h_m2)
    assert aired.draught_m3_h_m2 == approx(usual.leaks_m3_h_m2 - 0.1 / usual.draught_swing.max())


@pytest.mark.parametrize(
    ("residents", "needed"), [(50, 0.35 * 2.5), (140, 30 * 140 / 3500), (400, NORM_M3_H_M2)]
)
def test_flats_need_30_m3_h_a_resident_between_a_least_air_change_and_the_norm(residents, needed):
    assert described(residents=residents).air_needed_m3_h_m2 == approx(needed)
    stricter = settings_with(norms={"ventilation_m3_h_m2": 6.0})
    assert described(stricter, residents=residents).air_needed_m3_h_m2 == approx(2 * needed)


@pytest.mark.parametrize(
    ("cells", "designed", "kept"),
    [
        # Half the windows are timber at 10 and half sealed at 3.5, and taping halves the leaks.
        ({}, 6.75, 6.75 / 2),
        ({"year_built": 2000}, 6.75, 6.75 / 2),
        ({"window_u": USUAL_WINDOW_U - 0.14}, 6.75, (0.25 * 10 + 0.75 * 3.5) / 2),
        ({"window_u": 1.0}, 6.75, 3.5 / 2),
        ({"window_u": 3.0}, 6.75, 10 / 2),
        ({"year_built": 2001, "window_u": 3.0}, 3.5, 3.5),
    ],
)
def test_windows_leak_by_their_share_of_sealed_units(cells, designed, kept):
    inputs = described(**cells)
    assert (inputs.design_leakage_kg_h_m2[0], inputs.leakage_kg_h_m2[0]) == approx((designed, kept))


def test_a_house_without_windows_has_only_the_air_of_its_stairs():
    assert described(window_area_m2=0).air_changes_per_h == approx(0.1)


def test_gains_come_from_the_living_floor_and_through_the_windows():
    inputs = described(window_area_m2=700, climate={"facade_sun_kwh_m2": 200.0})
    assert inputs.internal_gains_w_m2 == approx(14 * 0.55)
    assert inputs.solar_gains_kwh_m2 == approx(700 * 0.4 * 200 / 3500)


def test_unknown_plates_have_an_ntu_of_two_and_the_exhaust_equals_the_supply():
    inputs = described(recuperator_flow_kg_h=3600, recuperator_film_w_m2k=30)
    # Two films in series pass 15 W/(m²·K), and 1 kg/s of air carries 1,005 W/K.
    assert inputs.recuperator_area_m2 == approx(2 * 1005 / 15)
    assert inputs.recuperator_exhaust_flow_kg_h == 3600


def test_only_a_recuperator_recovers_heat_and_only_a_preheater_preheats():
    none, bare, preheated = (
        cohort_of(**cells).blocks
        for cells in (
            {"ventilation": "exhaust"},
            {"ventilation": "recuperator"},
            {"ventilation": "recuperator", "frost_protection": "preheat"},
        )
    )
    assert not (none.recovery.any() or none.preheat.any() or bare.preheat.any())
    assert bare.recovery[-1] > 0.5
    assert preheated.preheat[0] > 0 == preheated.preheat[-1]
