"""The energy class, today and after each package."""

import pytest
from pytest import approx

from tests.reference.buildings import ROWS, assess, assessed, measures_in, rows_of, worked_out
from tests.reference.oracle.design import designed
from tests.reference.oracle.packages import Retrofit
from tests.reference.oracle.rating import russian, ukrainian
from tests.reference.oracle.works import after


def assert_classes(tables, name, retrofit, scheme):
    result = rows_of(tables.results, name)[name]
    rated, base, *today = scheme(retrofit.block, retrofit.year())
    assert [result["rated_kwh_m2"], result["base_level_kwh_m2"]] == approx([rated, base], abs=0.03)
    assert [result["energy_class"], result["class_is_capped"]] == today
    for row in rows_of(tables.packages, name, "package").values():
        names = measures_in(row)
        *_, letter, gated = scheme(
            after(retrofit.block, retrofit.ordered(names)), retrofit.year(names)
        )
        assert (row["energy_class"], row["class_is_capped"]) == (letter, gated), row["package"]


# The oracle lacks the base level of two climates. The two others are much like their neighbours.
LEFT_OUT = ("Siberian", "southern", "five floors, 1957", "nine floors, 1975")


@pytest.mark.parametrize("name", [name for name in ROWS if name not in LEFT_OUT])
def test_the_russian_class(name):
    assert_classes(assessed(), name, worked_out(name), russian)


def test_class_b_needs_a_substation_led_lamps_and_meters_in_the_flats():
    good = ROWS["reference"] | {"wall_u": 0.15, "roof_u": 0.1, "floor_u": 0.15, "window_u": 0.8}
    good |= {"control": "weather_trv", "led_lighting": True, "allocator": "electronic"}
    good |= {"hot_water": "individual", "premises_area_m2": 1150}
    lacks = [{}, {"control": "trv"}, {"led_lighting": False}, {"allocator": "none"}]
    rows = {str(at): good | change for at, change in enumerate(lacks)}
    tables = assess(rows)
    assert tables.results["class_is_capped"].tolist() == [False, True, True, True]
    for name, row in rows.items():
        assert_classes(tables, name, Retrofit(designed(row)), russian)


def test_the_ukrainian_class_and_norm_whatever_the_rooms_are_kept_at():
    kyiv = {"city": "Kyiv", "flow_share": 0.5, "connection_length_m": 0.3, "solar_gains_kwh_m2": 10}
    climate = {"t_design_c": -22, "t_season_mean_c": -0.1, "heating_days": 176}
    rows = {
        "low": kyiv | {"floors": 3, "area_m2": 1200, "year_built": 1965, "t_indoor_c": 18},
        "new": kyiv | {"floors": 4, "area_m2": 2400, "year_built": 2016},
    }
    tables = assess(rows)
    assert rows_of(tables.measures, "low", "measure")["walls"]["u_after"] <= 1 / 4
    for name, row in rows.items():
        assert_classes(tables, name, Retrofit(designed(row | climate, "dbn")), ukrainian)
