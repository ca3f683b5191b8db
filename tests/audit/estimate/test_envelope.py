import pytest
from pytest import approx

from tests.estimated import REQUIRED_M2K_W, described, settings_with

# The sanitary minimum for 18 and −26 °C, with the wear of roofs and floors.
WALL_M2K_W, ROOF_M2K_W, FLOOR_M2K_W = 44 / 8.7 / 6, 0.85 * 44 / 8.7 / 4, 0.7 * 44 / 8.7 / 2
FILMS_M2K_W = 1 / 8.7 + 1 / 23


def resistance(element, settings=None, **cells):
    return 1 / described(settings, **cells).u_w_m2k[element].item()


def test_a_slab_is_twelve_metres_deep():
    inputs = described()
    assert (inputs.roof_area_m2[0], inputs.floor_area_m2[0]) == approx((840, 840))
    assert inputs.outline_m == approx(2 * (12 + 70))
    assert inputs.window_area_m2 == approx(525)
    assert inputs.wall_area_m2 == approx(164 * 5 * 2.8 - 525)


def test_a_small_tall_block_is_a_square_tower_with_loggias():
    inputs = described(floors=9, area_m2=1080, ceiling_height_m=2.7)
    assert inputs.outline_m == approx(4 * 12)
    assert inputs.wall_area_m2 + inputs.window_area_m2 == approx(48 * 1.1 * 9 * 3)


def test_estimated_windows_take_two_fifths_of_the_facade_at_most_and_given_ones_leave_a_fifth():
    glazed = settings_with({"geometry": {"window_per_heated_m2": 0.5}})
    assert described(glazed).window_area_m2 == approx(0.4 * 2296)
    assert described(window_area_m2=2200).wall_area_m2 == approx(0.2 * 2296)


@pytest.mark.parametrize(
    ("floors", "year", "attic", "material"),
    [
        (4, 1980, "cold", "brick"),
        (5, 1957, "cold", "brick"),
        (5, 1958, "none", "panel"),
        (8, 1976, "none", "panel"),
        (9, 1975, "cold", "panel"),
        (9, 1976, "warm", "panel"),
        (9, 2000, "warm", "panel"),
        (9, 2001, "warm", "monolith"),
        (2, 2001, "cold", "monolith"),
    ],
)
def test_the_attic_and_the_wall_follow_height_and_year(floors, year, attic, material):
    inputs = described(floors=floors, year_built=year, wall_material=None)
    assert (inputs.attic[0], inputs.wall_material[0]) == (attic, material)


@pytest.mark.parametrize(
    ("element", "cells", "expected_m2k_w"),
    [
        ("wall", {}, WALL_M2K_W),
        ("wall", {"wall_material": "wood"}, 1.15 * WALL_M2K_W),
        ("wall", {"year_built": 1985}, 1.1 * WALL_M2K_W),
        ("wall", {"climate": {"heating_days": 300, "t_season_mean_c": -15}}, 70 / 8.7 / 6),
        ("wall", {"series": "П-44"}, 1 / 0.9),
        ("wall", {"series": "П-44Т"}, 1 / 0.9),
        ("wall", {"series": "1-515/9"}, 1 / 1.12),
        ("wall", {"series": "1-3355"}, WALL_M2K_W),
        ("wall", {"series": "К-7"}, WALL_M2K_W),
        ("wall", {"series": "1-515", "wall_material": "wood"}, 1.15 * WALL_M2K_W),
        ("wall", {"wall_material": "insulated"}, 1 / (1 / (0.75 * 3.01) + 0.15)),
        ("wall", {"year_built": 2015}, 1 / (1 / (0.85 * 3.01) + 0.15)),
        ("roof", {}, ROOF_M2K_W),
        ("roof", {"attic": "warm"}, ROOF_M2K_W),
        ("roof", {"attic": "cold"}, ROOF_M2K_W + 0.2),
        ("floor", {}, FLOOR_M2K_W),
        ("window", {}, 2 / (1 / 0.42 + 1 / 0.55)),
        ("window", {"year_built": 2001}, 2 / (1 / (0.78 * 0.66) + 1 / 0.55)),
        ("window", {"year_built": 2022}, 0.66),
    ],
)
def test_an_elements_resistance_is_that_of_its_era_and_climate(element, cells, expected_m2k_w):
    assert resistance(element, **cells) == approx(expected_m2k_w)


def test_replaced_windows_count_by_their_share():
    mostly = settings_with({"envelope": {"replaced_window_share": 0.75}})
    assert 1 / resistance("window", mostly) == approx(0.25 / 0.42 + 0.75 / 0.55)


def test_a_mild_climate_still_has_the_wall_that_strength_asks_for():
    mild = settings_with({"envelope": {"built_for_c_by_degree_days": [[0, -5.0]]}})
    assert resistance("wall", mild) == approx(0.65)


def test_the_norm_asks_less_of_an_attics_floor_than_of_a_roof():
    required = described().required_m2k_w
    assert {name: value.item() for name, value in required.items()} == approx(REQUIRED_M2K_W)
    assert described(attic="cold").required_m2k_w["roof"] == approx(3.97)


@pytest.mark.parametrize(
    ("element", "attic", "beyond_m2k_w"),
    [("roof", "none", 0), ("roof", "cold", 0.2), ("roof", "warm", 0.7), ("floor", "cold", 0.9)],
)
def test_the_space_beyond_adds_to_layers_but_not_to_a_u_value(element, attic, beyond_m2k_w):
    layered = resistance(element, attic=attic, **{f"{element}_layers": "0.1:0.2"})
    assert layered == approx(FILMS_M2K_W + 2 + beyond_m2k_w)
    assert resistance(element, attic=attic, **{f"{element}_u": 0.5}) == approx(2)


@pytest.mark.parametrize(
    ("plain_u", "share"), [(0.3, 1), (1 / 1.8, 1), (1 / 1.8 + 0.075, 0.6), (0.75, 0)]
)
def test_a_wall_of_layers_gains_its_bridges_as_it_nears_an_insulated_wall(plain_u, share):
    inputs = described(wall_layers=f"0.1:{(1 / plain_u - FILMS_M2K_W) / 10:.9f}")
    assert inputs.u_w_m2k["wall"] == approx(plain_u)
    assert inputs.real_u_w_m2k["wall"] == approx(plain_u + 0.15 * share)
    assert described(wall_u=plain_u).real_u_w_m2k["wall"] == approx(plain_u)


@pytest.mark.parametrize(
    ("element", "given_u", "design_u"),
    [
        ("wall", 0.7, 0.7),
        ("wall", 0.3, 1 / (WALL_M2K_W + 0.8)),
        ("roof", 0.2, 1 / (ROOF_M2K_W + 0.8)),
        ("window", 1.2, 1 / 0.42),
        ("window", 3.0, 3.0),
    ],
)
def test_the_designer_knew_nothing_of_later_insulation_or_windows(element, given_u, design_u):
    assert described(**{f"{element}_u": given_u}).design_u_w_m2k[element] == approx(design_u)
