from datetime import date

import pytest

from audit.reading.meters.title import address_in, period_in, service_in, unit_in, year_in


@pytest.mark.parametrize(
    ("title", "days"),
    [
        ("с 02.01.2024 по 03.02.2024", [(2024, 1, 2), (2024, 2, 3)]),
        ("с 02.01.2024 по 02.01.2024", [(2024, 1, 2), (2024, 1, 2)]),
        ("за март 2024, с 23.02.2024 по 22.03.2024", [(2024, 2, 23), (2024, 3, 22)]),
        ("for April 2023", [(2023, 4, 1), (2023, 4, 30)]),
        ("с 03.02.2024 по 02.01.2024", []),
        ("01/02/2024 - 03/04/2024", []),
        ("за март 2024 и за апрель 2024", []),
    ],
)
def test_the_only_period_of_a_title(title, days):
    assert period_in(title) == (tuple(date(*day) for day in days) or None)


@pytest.mark.parametrize(
    ("title", "year"),
    [("за 2023 год", 2023), ("2022/23", None), ("от 01.02.2023", None), ("2021 и 2023", None)],
)
def test_the_only_year_of_a_title(title, year):
    assert year_in(title) == year


@pytest.mark.parametrize(
    ("title", "kwh"),
    [("Тепло, Гкал", 1163), ("Нагрузка, Гкал/ч", None), ("Тепло, Гкал; вода, МВт·ч", None)],
)
def test_the_only_unit_of_a_title(title, kwh):
    assert unit_in(title) == kwh


@pytest.mark.parametrize("title", ["Адрес: 12", "Адрес: нет", "Юридический адрес: ул. Мира, 5"])
def test_what_is_not_the_buildings_address(title):
    assert address_in(title) is None


@pytest.mark.parametrize(
    ("title", "service"),
    [
        ("Система: отопление", "heating"),
        ("Отопление\nГВС", None),
        ("Отопление\nНагрузка ГВС: 0,2", "heating"),
        ("Расход с ГВС", None),
        ("Газ, Гкал", None),
        ("Отчёт", None),
    ],
)
def test_the_only_service_of_a_title(title, service):
    assert service_in(title) == service
