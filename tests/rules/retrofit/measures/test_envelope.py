import pytest
from pytest import approx

from rules.retrofit.measures.envelope import short_of_air
from tests.estimated import NORM_M3_H_M2, REQUIRED_M2K_W, settings_with

# Stone wool of 0.047 W/(m·K), of which fixings leave 85 %.
M2K_W_PER_MM = 0.85 / 47
# The flats need 30 m³/h for each resident, which is 1.2 m³/h for a m².
PEOPLED = {"residents": 140}


@pytest.mark.parametrize(
    ("measure", "element"),
    [("walls", "wall"), ("windows", "window"), ("roof", "roof"), ("floor", "floor")],
)
@pytest.mark.parametrize(("share_of_norm", "is_offered"), [(0.89, True), (0.91, False)])
def test_an_element_within_a_tenth_of_the_norm_is_left_alone(
    worked, measure, element, share_of_norm, is_offered
):
    u = 1 / (share_of_norm * REQUIRED_M2K_W[element])
    assert worked(measure, **{f"{element}_u": u}).scope.applies == is_offered


@pytest.mark.parametrize(
    ("before_m2k_w", "sizes_mm", "thickness_mm", "after_m2k_w"),
    [
        (2.0, [50, 100, 150, 200], 150, 4.5),
        (4.0, [50, 100, 150, 200], 50, 4 + 50 * M2K_W_PER_MM),
        (1.0, [50, 80, 100], 100, 1 + 100 * M2K_W_PER_MM),
    ],
)
def test_insulation_reaches_the_norm_within_the_range_of_sizes(
    worked, before_m2k_w, sizes_mm, thickness_mm, after_m2k_w
):
    settings = settings_with(works={"insulation_sizes_mm": sizes_mm})
    roof = worked("roof", settings, roof_u=1 / before_m2k_w)
    assert roof.scope.specification["thickness_mm"] == approx(thickness_mm)
    assert roof.scope.specification["u_after"] == approx(1 / after_m2k_w)
    assert roof.after().roof_u == approx(1 / after_m2k_w)
    # The same layer goes on a roof that a meter shows to be worse.
    assert roof.after(roof_u=2.0).roof_u == approx(1 / (0.5 + after_m2k_w - before_m2k_w))
    assert roof.after().t_wanted_c == 20


@pytest.mark.parametrize(
    ("measure", "attic", "repaired_m2"),
    [
        ("roof", "none", 840),
        ("roof", "warm", 840),
        ("roof", "cold", 0),
        ("walls", "cold", 1771),
        ("windows", "cold", 525),
    ],
)
def test_repairs_come_with_every_element_but_the_floor_of_a_cold_attic(
    worked, measure, attic, repaired_m2
):
    usual = settings_with()
    costs = {name: cost.model_copy(update={"repair": 10.0}) for name, cost in usual.costs.items()}
    repaired = worked(measure, usual.model_copy(update={"costs": costs}), attic=attic).scope
    assert repaired.repairs == approx(10 * repaired_m2)
    assert repaired.cost - repaired.repairs == worked(measure, attic=attic).scope.cost


def test_a_better_wall_shows_its_bridges_and_its_rooms_are_kept_warmer(worked):
    walls, cured = worked("walls", wall_u=1.0), 1 - 1 / 3.01
    after = walls.after()
    assert (after.wall_u[0], after.bridged_share[0]) == approx((1 / 3.01, cured))
    assert (after.t_wanted_c[0], after.t_airing_c[0]) == approx((20 + cured, 22 + cured))
    assert walls.after(bridged_share=0.9).bridged_share == 0.9


def test_new_windows_have_a_u_of_1_2_or_the_norms_and_let_in_less_sun(worked):
    windows = worked("windows", solar_gains_kwh_m2=10)
    assert (windows.after().window_u[0], windows.after().solar_gains_kwh_m2[0]) == (1.2, 8.5)
    assert windows.after(window_u=1.0).window_u == 1
    cheap = worked("windows", settings_with(works={"new_window_u": 2.0}))
    assert cheap.scope.specification["u_after"] == approx(1 / 0.66)


def test_new_windows_stop_leaks_but_leave_the_air_that_flats_and_stairs_need(worked):
    # Taped timber windows pass 5 kg/(h·m²), and new ones 3.
    windows = worked("windows", window_u=3.0, **PEOPLED)
    stopped = 0.4 * windows.cohort.inputs.leaks_m3_h_m2[0]
    for before, after in ((3, 3 - stopped), (1.5, 1.2 + 0.25), (1, 1)):
        assert windows.after(exhaust_m3_h_m2=before).exhaust_m3_h_m2 == approx(after)
    assert windows.after(draught_m3_h_m2=1).draught_m3_h_m2 == approx(1 - stopped)
    assert windows.after(draught_m3_h_m2=0.01).draught_m3_h_m2 == 0


def test_new_windows_leak_no_more_than_tight_old_ones(worked):
    after = worked("windows", window_u=1.5).after(exhaust_m3_h_m2=3, draught_m3_h_m2=0.5)
    assert (after.exhaust_m3_h_m2, after.draught_m3_h_m2) == (3, 0.5)


def test_inlets_add_the_missing_air_and_even_out_the_draught(worked):
    inlets = worked("air_inlets", air_changes_per_h=0.4, **PEOPLED)
    assert inlets.scope.specification["air_changes_per_h"] == approx(1.45 / 2.5)
    after = inlets.after(exhaust_m3_h_m2=1.35, draught_m3_h_m2=0.8)
    assert after.exhaust_m3_h_m2 == approx(1.45)
    assert after.draught_m3_h_m2 == approx(0.8 - 0.1 / inlets.cohort.inputs.draught_swing.max())
    assert inlets.after(exhaust_m3_h_m2=2).exhaust_m3_h_m2 == 2
    # The flats get 0.75 of the 1.2 m³/h that they need.
    assert short_of_air(inlets.cohort, 0.63) and not short_of_air(inlets.cohort, 0.62)


def test_sealing_stops_half_of_the_stray_air_and_never_over_half_of_all(worked):
    sealing, sealed = worked("air_sealing", air_changes_per_h=1.2), (3 - NORM_M3_H_M2) / 2
    assert sealing.scope.specification["air_changes_per_h"] == approx((3 - sealed) / 2.5)
    after = sealing.after(draught_m3_h_m2=0.5)
    assert (after.exhaust_m3_h_m2[0], after.draught_m3_h_m2[0]) == approx((3 - sealed, 0.5))
    after = sealing.after(exhaust_m3_h_m2=1, draught_m3_h_m2=0.8)
    assert (after.exhaust_m3_h_m2, after.draught_m3_h_m2) == (0.5, 0.5)


def test_a_stuffy_block_is_sealed_after_its_inlets(worked):
    scope = worked("air_sealing", air_changes_per_h=0.4, **PEOPLED).scope
    assert scope.specification["air_changes_per_h"] == approx((1.2 + 0.25 / 2) / 2.5)
