from dataclasses import replace

import pytest
from pytest import approx

from audit.estimate.cohort import describe
from audit.estimate.site import stated_of
from tests.estimated import building_of, described, settings_with


@pytest.mark.parametrize(
    ("cells", "name", "expected"),
    [
        ({"year_built": None}, "year_built", 1970),
        ({"year_built": None, "floors": 6}, "year_built", 1982),
        ({}, "flats", 64),
        ({"area_m2": 20}, "flats", 1),
        ({}, "condemned", False),
        ({"condemned": False}, "condemned", False),
        ({"condemned": True}, "condemned", True),
        ({}, "non_residential", False),
        ({"non_residential": True}, "non_residential", True),
        ({"t_indoor_c": 22}, "degree_days", 25 * 200),
        ({"t_indoor_c": 22}, "norm_degree_days", 23 * 200),
        ({"climate": {"name": "Москва"}}, "climate_latin", "Moscow"),
        ({"climate": {"country": None}}, "country", ""),
        ({}, "country", "ru"),
        ({"climate": {"t_months_c": ()}}, "months_estimated", True),
        ({"climate": {"t_months_c": (0.0,) * 12}}, "months_estimated", False),
    ],
)
def test_the_plainest_estimates(cells, name, expected):
    assert getattr(described(**cells), name).item() == expected


@pytest.mark.parametrize(
    ("given_m2", "taken_m2"), [(None, 3500 / 1.15), (2800, 2800), (4000, 3500)]
)
def test_the_premises_are_no_more_than_the_heated_area(given_m2, taken_m2):
    inputs, _ = describe([replace(building_of(), premises_m2=given_m2)], (), settings_with())
    assert inputs.premises_m2 == approx(taken_m2)


def test_what_the_reader_inferred_is_kept_but_does_not_count_as_given():
    usual = building_of()
    stated = stated_of(
        [usual, replace(usual, area_basis="flats"), replace(usual, material_from_series=True)]
    )
    assert stated.area_m2.given.tolist() == [True, False, True]
    assert stated.wall_material.given.tolist() == [True, True, False]
    assert stated.wall_material.values.tolist() == ["panel"] * 3
    assert not (stated.wall_u.given.any() or stated.series.given.any())


def test_layers_give_a_u_value_to_their_own_building_alone():
    rows = {"wall_layers": "0.1:0.2"}, {"wall_u": 0.7}, {}
    wall_u = stated_of([building_of(**cells) for cells in rows]).wall_u
    assert wall_u.given.tolist() == [True, True, False]
    assert wall_u.values[:2] == approx([1 / (1 / 8.7 + 2 + 1 / 23), 0.7])


def test_the_design_cold_has_no_hours_or_sun_and_the_bins_share_all_of_both():
    _, weather = describe([building_of()], (), settings_with())
    t_outdoor_c, hours, sun = (values[:, 0] for values in vars(weather).values())
    assert (t_outdoor_c[0], hours[0], sun[0]) == (-25, 0, 0)
    assert (hours.sum(), hours @ t_outdoor_c / 4800, hours @ sun) == approx((4800, -3, 1))
