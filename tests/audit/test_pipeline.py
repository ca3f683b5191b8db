from dataclasses import replace
from types import SimpleNamespace

from audit.pipeline import Case, Fitted, fit_alike
from tests.estimated import building_of, riser, settings_with


def test_a_cases_shape_is_its_floors_its_distinct_risers_and_its_country():
    assert Case(building_of()).shape == (5, 0, "ru")
    assert Case(building_of(floors=9), (*riser(), *riser(name="b"))).shape == (9, 2, "ru")


def test_ignored_cells_are_those_with_a_text_other_than_another_city():
    warnings = [
        SimpleNamespace(column="wall_u", value="thick", cause=""),
        SimpleNamespace(column="area_m2", value="", cause=""),
        SimpleNamespace(column="city", value="Уфа", cause="other_city"),
    ]
    set_aside = [
        SimpleNamespace(file="meters.csv", row=7, column="heat", value="n/a"),
        SimpleNamespace(file="risers.csv", row=2, column="", value=""),
    ]
    case = Case(replace(building_of(), warnings=warnings), set_aside=set_aside)
    assert case.ignored_cells == [
        ("wall_u", "thick"),
        ("meters.csv:7 heat", "n/a"),
        ("risers.csv:2", ""),
    ]


def test_only_a_building_whose_fit_is_used_is_calibrated():
    fits = {0: SimpleNamespace(is_used=True), 2: SimpleNamespace(is_used=False)}
    fitted = Fitted(None, SimpleNamespace(cohort=range(3)), None, None, fits)
    assert fitted.calibrated.tolist() == [True, False, False]


def test_the_model_stays_as_estimated_until_something_is_measured():
    plain, measured = (
        fit_alike([Case(building_of(**cells))], settings_with())
        for cells in ({}, {"t_room_measured_c": 18.0})
    )
    assert plain.scenarios is plain.as_estimated and not plain.fits
    assert measured.scenarios.cohort.today.heat_kwh != measured.as_estimated.cohort.today.heat_kwh
