from dataclasses import replace

import numpy as np
import pytest

from audit.climate.curves import season_curve_c
from audit.climate.names import is_cyrillic
from audit.climate.site import Climate
from audit.climate.stations import find_station, latin_name, station_in_address
from audit.climate.table import NEIGHBOURS, all_stations, stations_by_key
from audit.errors import InputError
from audit.reading.buildings.row_climate import CLIMATE_COLUMNS, climate_of

SPELLINGS = {
    ("Минск", "by"): ["Мінск", "Minsk", "г. Минск", "Минск, Республика Беларусь"],
    ("Гомель", "by"): ["Gomel", "Homel", "Homieĺ", "Гомель, Гомельская обл."],
    ("Алматы", "kz"): ["Almaty", "Алма-Ата", "Alma-Ata", "Алматы қ.", "Almaty, Kazakhstan"],
    ("Усть-Каменогорск", "kz"): ["Өскемен", "Оскемен", "Oskemen", "Ust-Kamenogorsk, ВКО"],
    ("Rīga", "lv"): ["Riga", "RĪGA", "Ri\u0304ga", "Рига", "Riga, LV", "Rīga (Latvija)"],
    ("Vilnius", "lt"): ["Вильнюс", "Vilnius, Lithuania"],
    ("Šiauliai", "lt"): ["Siauliai", "Shiauliai", "Шяуляй"],
    ("Tallinn", "ee"): ["Таллин", "Таллинн", "Tallin"],
    ("Chișinău", "md"): ["Chişinău", "mun. Chisinau", "Кишинев", "Kishinev"],
    ("Łódź", "pl"): ["Lodz", "ŁÓDŹ", "Лодзь"],
    ("Бишкек", "kg"): ["Bishkek", "Бишкек, Кыргызская Республика"],
    ("Коканд", "uz"): ["Qoʻqon", "Qo'qon", "Qo‘qon", "Kokand"],
    ("Улан-Батор", "mn"): ["Улаанбаатар", "Ulaanbaatar", "Ulan Bator"],
}


@pytest.mark.parametrize(("name", "country"), SPELLINGS)
def test_native_russian_and_english_names_find_the_town(name, country):
    found = map(find_station, [name, *SPELLINGS[name, country]])
    assert {(climate.name, climate.country) for climate in found} == {(name, country)}


def test_every_name_finds_its_own_town_and_no_other():
    for station in all_stations(NEIGHBOURS):
        names = {station.name, station.latin_name, *station.other_names}
        assert any(map(is_cyrillic, names))
        for name in names:
            assert find_station(f"{name}, {station.region}") is station.climate
            if station.keys([name]).isdisjoint(station.keys(station.shared_names)):
                assert find_station(name) is station.climate


def test_english_reports_get_the_english_name():
    assert [*map(latin_name, ["Улан-Батор", "Šiauliai", "Каменка"])] == [
        *("Ulaanbaatar", "Šiauliai", "Kamenka")
    ]


def test_russian_and_ukrainian_stations_keep_their_names():
    assert find_station("Славгород").country == "ru"
    assert station_in_address("г. Славгород, ул. Ленина, 1").country == "ru"
    assert station_in_address("Омск, Рига, ул. Мира, 1").name == "Омск"
    assert find_station("Славгород, Беларусь").country == "by"
    for key in stations_by_key().keys() & stations_by_key(NEIGHBOURS).keys():
        assert not any(one.is_singled_out(key, []) for one in stations_by_key(NEIGHBOURS)[key])


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("Михайловка", "several places.*Михайловка, Павлодарская область"),
        ("Михайловка, Волгоградская область", "no climate station"),
        ("Аксу, Казахстан", "Аксу, Акмолинская область"),
        ("Орша, Тверская область", "Орша, Витебская область"),
        ("Минск, Россия", "no climate station"),
        ("Вильнус", "did you mean Vilnius"),
    ],
)
def test_a_namesake_elsewhere_is_not_taken(name, hint):
    with pytest.raises(InputError, match=hint):
        find_station(name)


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("220030, Республика Беларусь, г. Минск, ул. Московская, 5", "Минск"),
        ("Магілёўская вобласць, г. Горкі, вул. Савецкая, 2", "Горки"),
        ("Беларусь, Горки, ул. Мира, 2", "Горки"),
        ("Казахстан, Алматы, пр. Абая 10", "Алматы"),
        ("Қарағанды облысы, Балқаш қ., Абай көшесі 3", "Балхаш"),
        ("Brīvības iela 5, Rīga, LV-1010", "Rīga"),
        ("Vilniaus g. 12, Šiauliai", "Šiauliai"),
        ("Pärnu mnt 5, 10148 Tallinn, Eesti", "Tallinn"),
        ("mun. Bălți, str. Kiev 4", "Bălți"),
        ("г. Москва, ул. Минская, 1", "Москва"),
        ("ул. Рига, 5", None),
        ("Брест, 5", None),
        ("Горки, ул. Мира, 2", None),
        ("г. Михайловка, ул. Мира, 2", None),
        ("д. Минск, д. 2", None),
        ("Россия, Орша, ул. Мира, 2", None),
        ("Тверская обл., г. Орша, ул. Мира, 2", None),
        ("Казахстан, Павлодарская обл., г. Аксу, ул. Мира, 2", None),
        ("Казахстан, Омск, ул. Мира, 2", None),
    ],
)
def test_addresses(address, name):
    assert getattr(station_in_address(address), "name", None) == name


def test_estimates_are_marked_and_a_standards_figures_are_not():
    minsk, almaty, tashkent = map(find_station, ["Минск", "Алматы", "Ташкент"])
    assert all(map(minsk.is_estimated, CLIMATE_COLUMNS))
    assert "Минск (Belarus) is estimated" in minsk.notes[0]
    assert (minsk.extrapolated, tashkent.extrapolated) == (False, True)
    assert "outside the range" in tashkent.notes[0]
    assert not any(map(almaty.is_estimated, CLIMATE_COLUMNS))
    assert (almaty.t_design_c, almaty.heating_days, almaty.t_season_mean_c) == (-21, 168, -1.6)
    assert [*map(find_station("Ялта").is_estimated, CLIMATE_COLUMNS)] == [True, False, False]


def test_marks_and_notes_leave_a_reports_hash_alone():
    ufa = find_station("Уфа")
    assert repr(replace(ufa, season_estimated=True, extrapolated=True, notes=("x",))) == repr(ufa)


def test_every_town_has_a_duration_curve_with_its_mean():
    for climate in (station.climate for station in all_stations(NEIGHBOURS)):
        curve_c = season_curve_c(climate)
        assert (np.diff(curve_c) >= 0).all(), climate
        assert curve_c.mean() == pytest.approx(climate.t_season_mean_c, abs=1e-6), climate
        assert climate.extrapolated or 8 < climate.t_season_mean_c - climate.t_design_c < 42


WEATHER = Climate("Own weather", "weather_file", -25.0, 200.0, -1.0)


@pytest.mark.parametrize(
    ("values", "fallback", "name", "warned"),
    [
        ({"city": "Брест"}, None, "Брест", False),
        ({"city": "Брест"}, "Минск", "Брест", False),
        ({"city": "Орша"}, "Тверь", "Орша", True),
        ({"city": "Минск"}, WEATHER, "Own weather", True),
        ({"city": "Орша", "address": "г. Тверь, ул. Мира, 1"}, None, "Тверь", True),
        ({"city": "Горки"}, "Москва", "Москва", True),
    ],
)
def test_what_a_row_in_a_neighbours_town_gets(values, fallback, name, warned):
    faults = {}
    fallback = find_station(fallback) if isinstance(fallback, str) else fallback
    assert climate_of(values, fallback, faults).name == name
    assert ("city" in faults) == warned


def test_given_figures_are_no_longer_estimates():
    climate = climate_of({"city": "Riga", "heating_days": 200, "t_season_mean_c": 0}, None, {})
    assert [*map(climate.is_estimated, CLIMATE_COLUMNS)] == [True, False, False]
    assert climate.country == "lv"
