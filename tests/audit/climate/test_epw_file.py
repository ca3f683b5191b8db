import numpy as np
import pytest

from audit.climate.epw_file import read_weather_year
from audit.errors import InputError


@pytest.fixture
def read(tmp_path):
    """Read a file of a single record, for the second hour of 2 January."""

    def read_record(place="Town", position="55,60,4", t_c=-5, sun="300,500,100", header=()):
        path = tmp_path / "named.epw"
        record = f"2001,1,2,2,0,?,{t_c},0,50,99000,0,0,0,{sun}"
        path.write_text("\n".join([f"LOCATION,{place},-,rus,x,0,{position},9", *header, record]))
        return read_weather_year(path)

    return read_record


def test_a_record_stands_at_its_hour_with_its_three_radiations(read):
    year = read()
    series = year.t_outdoor_c, year.global_w_m2, year.beam_w_m2, year.diffuse_w_m2
    assert [values[25] for values in series] == [-5, 300, 500, 100]
    assert np.flatnonzero(~np.isnan(year.t_outdoor_c)).tolist() == [25]
    assert (year.country_code, year.t_header_design_c, year.records_per_hour) == ("RUS", None, 1)


@pytest.mark.parametrize(("place", "name"), [("Town", "Town"), ("-", "named"), ("?", "named")])
def test_a_place_without_a_name_goes_by_its_file(read, place, name):
    assert read(place).place == name


@pytest.mark.parametrize(("t_c", "is_valid"), [(-70, True), (-71, False), (70, True), (71, False)])
def test_a_temperature_beyond_70_c_either_way_is_missing(read, t_c, is_valid):
    assert np.isfinite(read(t_c=t_c).t_outdoor_c[25]) == is_valid


@pytest.mark.parametrize(("sun", "is_valid"), [(0, True), (-1, False), (1500, True), (1501, False)])
def test_radiation_that_no_sun_gives_is_missing(read, sun, is_valid):
    assert np.isfinite(read(sun=f"0,{sun},0").beam_w_m2[25]) == is_valid


@pytest.mark.parametrize("position", ["90.5,60,4", "55,-180.5,4", "55,60,14.5"])
def test_a_position_must_be_on_the_earth(read, position):
    assert read(position="-90,180,14").latitude_deg == -90
    with pytest.raises(InputError, match="no valid latitude"):
        read(position=position)


@pytest.mark.parametrize(
    ("line", "t_design_c"),
    [
        ("DESIGN CONDITIONS,1,Handbook,,Heating,1,-28.4", -28.4),
        ("DESIGN CONDITIONS,1,Handbook,,Heating,1,99.9", None),
        ("DESIGN CONDITIONS,1,Handbook,,Heating,1", None),
        ("COMMENTS 1,Heating,1,-28.4", None),
    ],
)
def test_the_design_temperature_follows_the_coldest_month_in_its_own_line(read, line, t_design_c):
    assert read(header=[line]).t_header_design_c == t_design_c
