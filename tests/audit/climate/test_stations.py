from collections import Counter
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from audit.climate.options import fallback_climate
from audit.climate.stations import find_station, latin_name, station_in_address
from audit.climate.table import all_stations
from audit.errors import InputError
from audit.sources import Request

SPELLINGS = {
    "Москва": ["МОСКВА", " г. Москва ", "г.Москва", "Москва г", "Moscow", "moskva", "Мocква"],
    "Екатеринбург": ["Yekaterinburg", "Ekaterinburg", "Jekaterinburg", "город Екатеринбург"],
    "Санкт-Петербург": ["St Petersburg", "St. Petersburg", "Sankt-Peterburg", "санкт петербург"],
    "Нижний Новгород": ["Nizhny Novgorod", "Nizhniy Novgorod", "Nižnij Novgorod"],
    "Орёл": ["Орел", "Oryol", "Orel"],
    "Пермь": ["Perm", "Perm'", "Пермь, Пермский край", "Perm, Russia"],
    "Ростов-на-Дону": ["Rostov-on-Don", "Rostov na Donu"],
    "Київ": ["Kyiv", "Kiev", "Киев", "м. Київ", "Киев, Киевская обл."],
    "Харків": ["Kharkiv", "Kharkov", "Harkov", "Харьков"],
    "Запоріжжя": ["Zaporizhzhia", "Zaporizhzhya", "Zaporozhye"],
    "Одеса": ["Odesa", "Odessa", "Одесса"],
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_usual_spellings_find_the_station(name):
    assert {find_station(spelling).name for spelling in SPELLINGS[name]} == {name}


def test_every_station_is_found_by_both_its_names_with_its_region():
    for station in all_stations():
        assert find_station(f"{station.name}, {station.region}") is station.climate
        assert find_station(f"{latin_name(station.name)} ({station.region})") is station.climate


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("Екатеринбур", "did you mean Екатеринбург"),
        ("Moskow City Centre", "name the nearest one"),
        ("Mosco", "did you mean Moscow"),
        ("Орск", "no climate station"),
        ("Ростов", "Ростов-на-Дону"),
        ("Новгород", "Великий Новгород or Нижний Новгород"),
        ("Благовещенск, Башкортостан", "Благовещенск, Амурская область"),
        ("", "no climate station"),
    ],
)
def test_a_similar_name_is_suggested_and_never_taken(name, hint):
    with pytest.raises(InputError, match=hint):
        find_station(name)


def test_namesakes_are_a_question_with_its_answer():
    with pytest.raises(InputError, match=r"Березово, Ханты-Мансийский.*Березово, Чукотский"):
        find_station("Березово")
    assert find_station("Березово, Чукотский").t_design_c == -50
    assert find_station("Berezovo, ХМАО").t_design_c == -42


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("обл. Свердловская, г. Екатеринбург, ул. Омская, д. 33, к. А", "Екатеринбург"),
        ("г Москва ул Петрозаводская д.13 кор.2", "Москва"),
        ("г Москва б-р Матроса Железняка д.20", "Москва"),
        ("г.Уфа ул.8 Марта 12", "Уфа"),
        ("г. Москва, г. Зеленоград, корп. 1106", "Москва"),
        ("450000, Россия, Респ. Башкортостан, Уфа, Ленина, 5", "Уфа"),
        ("ул. Белова, 73, Кинешма, Ивановская область", "Кинешма"),
        ("Екатеринбург г, Кировский р-н, п. Мирный, д. 4", "Екатеринбург"),
        ("м. Харків, вул. Сумська, 10", "Харків"),
        ("12 Tomsk Street, Omsk, Russia", "Омск"),
    ],
)
def test_the_town_is_read_from_an_address(address, name):
    assert station_in_address(address).name == name


@pytest.mark.parametrize(
    "address",
    [
        "ул. Поселок Мирный, 69, Фурманов, Ивановская область",
        "Московская область, г. Подольск, ул. Кирова, 1",
        "Калужская обл., г. Киров, ул. Ленина, 1",
        "Псковская обл., д. Иваново, д. 2",
        "Тверская обл., Пеновский р-н, Тверь, ул. Лесная, 2",
        "г. Сочи, пгт Красная Поляна, ул. Мира, 1",
        "г. Томск-7, ул. Мира, 1",
        "г. Березово, ул. Мира, 1",
        "г. Москва, г. Тверь",
        "Кировский, ул. Мира, 1",
        "Мирный пер. д. 5",
        "Тайга проезд 5",
        "ул. Курган, 5",
        "Зима, 5",
        "",
    ],
)
def test_streets_villages_and_namesakes_elsewhere_are_not_the_station(address):
    assert station_in_address(address) is None


def test_the_fallback_is_one_thing_or_nothing(tmp_path):
    assert fallback_climate(None, None) is None
    assert fallback_climate("Ufa", None).name == "Уфа"
    with pytest.raises(InputError, match="not both"):
        Request(tmp_path / "stock.csv", "Ufa", tmp_path / "ufa.epw")


def test_the_tables_figures_agree_with_each_other():
    for climate in (station.climate for station in all_stations()):
        assert 8 < climate.t_season_mean_c - climate.t_design_c < 42, climate
        if climate.frost_days is not None:
            frost_sum = climate.frost_days * climate.t_frost_mean_c
            thaw_sum = climate.heating_days * climate.t_season_mean_c - frost_sum
            assert 0 < thaw_sum / (climate.heating_days - climate.frost_days) < 8, climate
            assert climate.t_design_c < climate.t_frost_mean_c < 0, climate


def test_no_station_repeats_the_season_of_one_in_another_climate():
    climates = [station.climate for station in all_stations() if station.climate.frost_days]
    seasons = {
        (c.heating_days, c.t_season_mean_c, c.frost_days, c.t_frost_mean_c, c.t_design_c)
        for c in climates
    }
    assert max(Counter(season[:4] for season in seasons).values()) == 1


def test_estimated_design_temperatures_follow_from_the_given_ones(station_rows):
    rows = station_rows[station_rows.country == "ua"]
    given = rows[rows.t_design_basis != "estimated"]
    line = np.polyfit(given.t_january_c, given.t_design_c, 1)
    assert len(given) == 22
    for row in rows.drop(given.index).itertuples():
        climate = find_station(row.name)
        assert climate.t_design_estimated
        assert climate.t_design_c == round(np.polyval(line, row.t_january_c))


@pytest.fixture
def station_rows():
    return pd.read_csv(files("audit") / "data" / "stations.csv", comment="#")
