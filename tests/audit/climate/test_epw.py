from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest

from audit.climate.countries import country_named
from audit.climate.epw import read_epw, season_days
from audit.climate.epw_file import MAX_BYTES, read_weather_year
from audit.climate.options import fallback_climate
from audit.errors import InputError

HEADER = [
    "LOCATION,Testgrad,-,RUS,made up,000000,55.0,60.0,4.0,200",
    "DESIGN CONDITIONS,0",
    'COMMENTS 1,"a quote left open',
    "DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
]
FIRST = len(HEADER)


@cache
def year_lines(mean_c=8.0, swing_k=20.0):
    """A cosine year, coldest in mid-January, under an even sky of 100 W/m² for six hours a day."""
    lines = list(HEADER)
    for hour in range(8760):
        at = datetime(2001, 1, 1) + timedelta(hours=hour)
        t_c = mean_c - swing_k * np.cos(2 * np.pi * (hour - 360) / 8760)
        sky, beam = 100 * (9 <= at.hour < 15), 500 * (hour == 4332)
        stamp = f"2001,{at.month},{at.day},{at.hour + 1},0,?"
        lines.append(f"{stamp},{t_c:.2f},0,50,99000,0,0,0,{sky},{beam},{sky},0")
    return tuple(lines)


def with_field(hours, field, text):
    lines = list(year_lines())
    for hour in hours:
        fields = lines[FIRST + hour].split(",")
        fields[field] = text
        lines[FIRST + hour] = ",".join(fields)
    return lines


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read_lines(lines, encoding="utf-8", newline="\n"):
        path = tmp_path_factory.mktemp("weather") / "town.epw"
        path.write_bytes(newline.join(lines).encode(encoding))
        return read_epw(path)

    return read_lines


@pytest.fixture(scope="module")
def clean(read):
    return read(year_lines())


def test_a_cosine_year_gives_its_exact_season(clean):
    assert (clean.name, clean.source, clean.country) == ("Testgrad", "weather_file", "ru")
    assert clean.heating_days == pytest.approx(365 / 2, abs=1)
    assert clean.t_season_mean_c == pytest.approx(8 - 20 * 2 / np.pi, abs=0.05)
    assert clean.t_design_c == -12
    shares = (np.arange(240) + 0.5) / 240
    assert clean.counted_c == pytest.approx(8 - 20 * np.cos(np.pi / 2 * shares), abs=0.1)
    assert np.mean(clean.counted_c) == pytest.approx(clean.t_season_mean_c, abs=1e-9)
    assert clean.facade_sun_kwh_m2 == pytest.approx(clean.heating_days * 6 * (50 + 10) / 1000)


def test_a_thaw_and_a_cold_summer_day_do_not_move_the_season(read, clean):
    assert read(with_field(range(240, 400), 6, "12")).heating_days == clean.heating_days
    assert read(with_field(range(4800, 4848), 6, "2")).heating_days == clean.heating_days


def test_a_winter_in_july_and_one_without_end_are_found(read, clean):
    assert read(year_lines(8.0, -20.0)).heating_days == pytest.approx(clean.heating_days, abs=1)
    assert read(year_lines(-15.0)).heating_days == 365


@pytest.mark.parametrize(
    ("header_c", "expected_c", "note"),
    [
        (-20, -20, "The header's is used"),
        (-20.1, -12, "They contradict"),
        (-4, -12, None),
        (-3.9, -12, "They contradict"),
        ("x", -12, None),
        (-27.5, -12, "-27.5 °C, and the coldest hour is -12.0 °C. They contradict"),
        (10.4, -12, "so -12 °C, counted from the hours, is used"),
    ],
)
def test_a_colder_header_counts_unless_the_hours_contradict_it(read, header_c, expected_c, note):
    lines = list(year_lines())
    lines[1] = f"DESIGN CONDITIONS,1,Handbook,,Heating,1,{header_c},-2"
    climate = read(lines)
    assert climate.t_design_c == expected_c
    assert [note in told for told in climate.notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("location", "country"),
    [
        ("Town,-,RUS,x,000000,55.75,49.2,3.0,116,Dfb", "ru"),
        ("Town,-,BLR,x,000000,55.75,49.2,3.0,9,1", "by"),
        ("Town,-,KAZ,x,0,55.75,49.2,3.0,5,2,7,note,,", "kz"),
        ("Town,-,RUS,x,000000,55.75,49.2,3.0", "ru"),
        ("Town, Airport,-,LVA,x,000000,55.75,49.2,3.0,5", "lv"),
        ("Town, Airport, East,MD,USA,x,275950,55.75,49.2,3.0,5,6", None),
        ("Town,-,RUS,ERA5, version 2,,55.75,49.2,3.0,5,Dfb", "ru"),
    ],
)
def test_further_fields_do_not_move_the_position(tmp_path, location, country):
    path = tmp_path / "town.epw"
    path.write_text("\n".join([f"LOCATION,{location}", *year_lines()[1:9]]))
    year = read_weather_year(path)
    assert (year.latitude_deg, year.longitude_deg, year.utc_offset_h) == (55.75, 49.2, 3)
    assert country_named(year.country_code) == country


def test_a_time_zone_far_from_the_longitude_is_told(read, clean):
    assert clean.notes == ()
    (note,) = read([HEADER[0].replace(",4.0,", ",-4.0,"), *year_lines()[1:]]).notes
    assert "UTC-4 does not fit the longitude 60" in note


def in_steps(minutes, stated):
    """Each hour as records that lie evenly about its temperature."""
    lines = [*HEADER[:-1], HEADER[-1].replace("1,1,Data", f"1,{stated},Data")]
    for line in year_lines()[FIRST:]:
        fields = line.split(",")
        for at, minute in enumerate(minutes):
            t_c = float(fields[6]) + at - (len(minutes) - 1) / 2
            lines.append(",".join([*fields[:4], str(minute), "?", f"{t_c:.2f}", *fields[7:]]))
    return lines


@pytest.mark.parametrize(
    ("minutes", "stated"), [((15, 30, 45, 60), 4), ((0, 30), 1), ((60, 60), 2)]
)
def test_shorter_steps_give_the_climate_of_their_hours(read, clean, minutes, stated):
    climate = read(in_steps(minutes, stated))
    assert (climate.heating_days, climate.t_design_c) == (clean.heating_days, clean.t_design_c)
    assert climate.counted_c == pytest.approx(clean.counted_c)
    assert climate.facade_sun_kwh_m2 == pytest.approx(clean.facade_sun_kwh_m2)
    assert f"{len(minutes)} records an hour" in climate.notes[0]


def test_a_missing_step_is_left_out_of_its_hours_mean(tmp_path):
    path = tmp_path / "town.epw"
    steps = [(15, -4), (30, 99.9), (45, -5), (60, -9)]
    records = [f"2001,1,1,1,{minute},?,{t_c}" + ",0" * 10 for minute, t_c in steps]
    path.write_text("\n".join([*HEADER, *records]))
    assert read_weather_year(path).t_outdoor_c[0] == -6


@pytest.mark.parametrize(
    ("name", "encoding", "newline"),
    [
        ("Västerås", "latin-1", "\n"),
        ("Уфа", "cp1251", "\r\n"),
        ("Київ", "utf-8-sig", "\r"),
        ("Київ", "utf-16", "\r\n"),
    ],
)
def test_encodings_and_line_ends(read, clean, name, encoding, newline):
    lines = [HEADER[0].replace("Testgrad", name), *year_lines()[1:], "", ""]
    assert read(lines, encoding, newline) == replace(clean, name=name)


def test_29_february_changes_nothing(read, clean):
    lines = list(year_lines())
    at = FIRST + 59 * 24
    lines[at:at] = [line.replace("2001,2,28", "2004,2,29") for line in lines[at - 24 : at]]
    assert read(lines) == clean


@pytest.mark.parametrize("code", ["99.9", "", "-999", "nan"])
def test_a_short_gap_is_bridged(read, clean, code):
    bridged = read(with_field(range(100, 106), 6, code))
    assert bridged.counted_c == pytest.approx(clean.counted_c, abs=0.01)


def test_radiation_may_be_missing_at_night_or_altogether(read, clean):
    assert read(with_field(range(19, 29), 15, "9999")) == clean
    assert read(with_field(range(8760), 14, "9999")).facade_sun_kwh_m2 is None


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (lambda: with_field(range(24, 31), 6, "99.9"), "7 hours after month 1, day 1, hour 24"),
        (lambda: with_field(range(0, 8760, 4), 6, "99.9"), "missing in 2190 hours"),
        (lambda: with_field(range(8760), 6, "99.9"), "no hour has a valid temperature"),
        (lambda: with_field(range(1800, 1900), 15, "9999"), "radiation is missing"),
        (lambda: with_field([5], 6, "-11,3"), "line 10 has more fields"),
        (lambda: with_field([5], 3, "25"), "line 10: '1,1,25' is not"),
        (lambda: with_field([5], 3, "1"), "line 10 repeats month 1, day 1, hour 1"),
        (lambda: year_lines()[:5000], "cut short"),
        (lambda: [*year_lines()[:-1], year_lines()[-1][:24]], "cut short"),
        (lambda: HEADER, "cut short"),
        (lambda: year_lines() * 3, "more than one year"),
        (lambda: year_lines() + year_lines()[FIRST:], "line 8765 repeats.*more than one year"),
        (lambda: in_steps((0, 0), 1), "line 6 repeats.*there twice"),
        (lambda: in_steps((30, 60), 2)[:9000], "cut short"),
        (lambda: ["LOCATION,Town,-,RUS,x,1,,49.2,3,10,Dfb", *year_lines()[1:]], "latitude"),
        (lambda: year_lines(25.0, 5.0), "no heating season"),
        (lambda: year_lines(0.0, 0.0), "hardly vary"),
        (lambda: ["LOCATION,Testgrad", *year_lines()[1:]], "latitude"),
        (lambda: ["floors,area_m2", "5,3000"], "not an EPW"),
        (lambda: [], "empty"),
        (lambda: ["PK\x03\x04"], "ZIP"),
        (lambda: ["x" * (MAX_BYTES + 1)], "larger than"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(read, lines, cause):
    with pytest.raises(InputError, match=f"^town.epw: .*{cause}"):
        read(lines())


def test_a_file_that_is_not_there(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        fallback_climate(None, tmp_path / "absent.epw")


def test_damaged_bytes_give_a_climate_or_one_line(tmp_path):
    random = np.random.default_rng(5)
    whole = "\n".join(year_lines()).encode()
    junk = [b",", b'"', b"\n", b"\0", b"\xff\xfe", b"inf", b"1e999", b"-", b"9" * 5000, b"\xc2\xb2"]
    path = tmp_path / "damaged.epw"
    for trial in range(400):
        # Most trials keep only the head of the file, which is quick to read.
        content = bytearray(whole if trial % 25 == 0 else whole[: random.integers(1, 900)])
        for at in random.integers(len(content), size=random.integers(1, 4)):
            noise = junk[random.integers(len(junk))] if trial % 2 else random.bytes(3)
            content[at : at + random.integers(3)] = noise
        path.write_bytes(content)
        try:
            climate = read_epw(path)
        except InputError as error:
            assert "\n" not in str(error)
        else:
            assert climate.t_design_c < climate.t_season_mean_c < 8


@pytest.mark.parametrize("days", [29, 30])
def test_a_season_lasts_thirty_days(days):
    t_daily_c = np.roll(np.where(np.arange(365) < days, 0.0, 20.0), -10)
    if days < 30:
        with pytest.raises(InputError, match="lasts 29 days"):
            season_days(t_daily_c)
    else:
        assert (season_days(t_daily_c) == (t_daily_c == 0)).all()


def test_a_missing_global_radiation_is_the_sum_of_its_parts(read, clean):
    """The made-up winter has no beam, so the sum is the diffuse part."""
    summed = read(with_field(range(8760), 13, "9999"))
    assert summed.facade_sun_kwh_m2 == pytest.approx(clean.facade_sun_kwh_m2)


@pytest.mark.parametrize(
    ("longitude_and_zone", "is_told"),
    [("60,7.5", False), ("60,7.6", True), ("60,0", False), ("-172,13", False)],
)
def test_a_clock_may_be_hours_from_the_sun_or_keep_utc(read, longitude_and_zone, is_told):
    location = HEADER[0].replace("60.0,4.0", longitude_and_zone)
    assert bool(read([location, *year_lines()[1:]]).notes) == is_told


def test_the_design_temperature_is_passed_in_four_hours_of_a_thousand(read):
    lines = list(year_lines())
    for hour in range(100):
        fields = lines[FIRST + hour].split(",")
        lines[FIRST + hour] = ",".join([*fields[:6], f"{-40 + hour / 5:.1f}", *fields[7:]])
    climate = read(lines)
    # 35 hours are 0.4 % of a year.
    assert (climate.t_design_c, climate.t_design_estimated) == (-40 + 35 / 5, True)
