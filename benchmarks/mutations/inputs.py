"""The made-up input files of the scenarios."""

import csv
import random
import shutil
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_HOUSE = {"building_id": "1", "city": "Kazan", "floors": 5, "area_m2": 3500, "year_built": 1968}
_MONTHS_C = (-11.0, -9.0, -3.0, 5.0, 14.0, 18.0, 20.0, 18.0, 12.0, 4.0, -2.0, -8.0)
_ODD: list[dict[str, Any]] = [
    {"series": "1-464", "heat_price": 60, "chosen_measures": "trv;walls;exhaust_heat_pump"},
    {"wall_layers": "clay_brick:0.51;mineral_wool:0.1", "hot_water": "substation"},
    {"air_changes_per_h": 0.3, "t_room_measured_c": 23, "t_supply_mild_c": 55},
    {"wall_u": 1.5, "t_supply_design_c": 105, "ventilation": "exhaust"},
    {"network_schedule": "130/70", "t_network_cutoff_c": 110, "roof_layers": "eps:0.05"},
    {"heat_node": "direct", "t_return_design_c": 60, "contract_load_kw": 150},
    {"heat_source": "individual", "area_m2": 900, "year_built": 2004},
]
_SPECIAL: list[dict[str, Any]] = [
    {"heat_source": "flow_through_boiler", "coolant": "ethylene_glycol", "coolant_freeze_c": -20}
    | {"chosen_measures": "moving_layer", "control": "trv", "allocator": "electronic"},
    {"floors": 9, "year_built": 1980, "chosen_measures": "recuperator;four_stage"},
    {"ventilation": "recuperator", "frost_protection": "none", "year_built": 2009},
]
_BALTIC: list[dict[str, Any]] = [
    {"city": "Riga", "roof_repair_year": 2028},
    {"city": "Tallinn", "facade_repair_year": 2027},
]
_REGISTER = [
    ["Перечень многоквартирных домов"],
    [
        *("№ п/п", "Адрес", "Год постройки", "Количество этажей", "Общая площадь, кв.м"),
        *("Площадь жилых помещений", "Материал стен", "Количество квартир", "Серия", "Аварийный"),
    ],
    [1, "ул. Липовая, д. 1", 1968, 5, "3 512,4", "3 100", "Панельные", 70, "1-464", "нет"],
    [2, "ул. Липовая, д. 3 к. 2", "1975 г.", "4-5", 2810.5, "", "кирпич", 56, "", "нет"],
    [3, "пр. Речной, 7а", "до 1917", 2, "412,0", 380, "Деревянные", 8, "нет", "да"],
    [4, "пр. Речной, 9", "н/д", 5, "-", 2650, "ж/б панели", "60", "", ""],
    [5, "пр. Речной, 11", 2091, "пять", 3300, "", "Смешанные", "", "", ""],
    [6, "пр. Речной, 13", "01.06.1983", 5, 0, "", "Блочные", "", "", ""],
    [7, "пр. Речной, 15", 1990, 5, "4.100,5", 9000, "стекло", 900, "", ""],
    ["", "Итого", "", "", "14 135,4", "", "", "", "", ""],
]
_BILLS = [
    ["Потребление тепловой энергии за 2023/2024, Гкал"],
    ["building_id", "октябрь", "ноябрь", "декабрь", "январь", "февраль", "март", "апрель", "Итого"],
    [1, "61,2", "92,7", "134,8", "146,6", "", "101,3", "64,9", "601,5"],
]


def write_inputs(project: Path, folder: Path) -> None:
    """Fill `folder` with the project's own examples, and with the files that are made here."""
    shutil.copytree(project / "fixtures", folder)
    shutil.copytree(project / "audit/data/example", folder / "example")
    # They differ from the defaults throughout, and have repairs, grants by measure and a cap.
    shutil.copy(project / "tests/reference/settings.toml", folder)
    (folder / "dear_heat.toml").write_text("[money]\nheat_price = 180.0\n")
    (folder / "works.csv").write_text(
        "building_id,start,end,measures\n1,2023-06-01,2023-08-31,walls"
    )

    days = _days()
    tables = _metered_town() | {
        "house": _blocks([{}]),
        "bare": _blocks([{}]).drop(columns="city"),
        "odd": _blocks(_ODD),
        "special": _blocks(_SPECIAL),
        "baltic": _blocks(_BALTIC),
        "daily": days.drop(columns="t_outdoor_c"),
        "temperatures": days[["date", "t_outdoor_c"]],
        "counter": _counter(),
        "services": _services(),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    _write_rows(folder / "register.csv", _REGISTER, "cp1251")
    _write_rows(folder / "bills.csv", _BILLS, "utf-8-sig")
    pd.DataFrame(_REGISTER).to_excel(folder / "register.xlsx", header=False, index=False)
    (folder / "printout.txt").write_text(_printout(days), encoding="utf-8")
    (folder / "weather.epw").write_text(_weather_file())


def _blocks(changes: Sequence[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(
        [_HOUSE | {"building_id": number} | change for number, change in enumerate(changes, 1)]
    )


def _write_rows(file: Path, rows: Sequence[Any], encoding: str) -> None:
    with file.open("w", encoding=encoding, newline="") as stream:
        csv.writer(stream, delimiter=";").writerows(rows)


def _metered_town() -> dict[str, pd.DataFrame]:
    """Two years of heat and hot water. The last block is renovated; the one before, in between."""
    noise, count = random.Random(0), 12
    blocks, readings = [], []
    for number in range(1, count + 1):
        block = {"area_m2": 3000 + 100 * number, "year_built": 1958 + 2 * number}
        place = {"latitude": 55.79 + 0.001 * (number % 4), "longitude": 49.12 + 0.002 * number}
        blocks.append(block | place | {"substation": f"north/{number % 3}"})
        mwh_k = (3 + 0.1 * number) * (1 + 0.1 * (number % 3)) * noise.uniform(0.9, 1.1)
        for year, (month, t_c) in product((2023, 2024), enumerate(_MONTHS_C, 1)):
            is_renovated = number == count or (number, year) == (count - 1, 2024)
            heating_mwh = mwh_k * (20 - t_c) * (0.45 if is_renovated else 1) if t_c < 8 else 0
            water_m3 = noise.uniform(170, 210)
            heat_mwh = (heating_mwh + 8 + 0.06 * water_m3) * noise.uniform(0.96, 1.04)
            readings.append(
                {"building_id": number, "month": f"{year}-{month:02}", "t_outdoor_c": t_c}
                | {"heat": heat_mwh, "unit": "MWh", "includes_hot_water": True}
                | {"hot_water_m3": water_m3}
            )
    return {"town": _blocks(blocks), "town_meters": pd.DataFrame(readings)}


def _days() -> pd.DataFrame:
    """Two years of a daily archive, with works in between, a stuck week and a leap."""
    dates, noise = pd.date_range("2022-07-01", "2024-06-30"), np.random.default_rng(0)
    t_outdoor_c = 4 + 16 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 200) / 365.25)
    t_outdoor_c += noise.normal(0, 3, len(dates))
    is_heated = (dates.month >= 10) | (dates.month <= 4)
    lift_k = np.where(is_heated, np.maximum(20 - t_outdoor_c, 0), 0)
    heat_gcal = 0.13 * lift_k * np.where(dates > pd.Timestamp("2023-08-31"), 0.75, 1) + 0.4
    heat_gcal *= noise.normal(1, 0.04, len(dates))
    heat_gcal[200:207], heat_gcal[560] = heat_gcal[200], 3 * heat_gcal[560]
    t_supply_c = np.clip(28 + 2.2 * lift_k + noise.normal(0, 1, len(dates)), 70, 115)
    t_return_c = 38 + 0.75 * lift_k
    columns = {"building_id": 1, "date": dates.strftime("%d.%m.%Y"), "heat": heat_gcal}
    columns |= {"unit": "Gcal", "includes_hot_water": True, "t_outdoor_c": t_outdoor_c}
    columns |= {"t_supply_c": t_supply_c, "t_return_c": t_return_c}
    return pd.DataFrame(columns | {"flow_t": 1000 * heat_gcal / (t_supply_c - t_return_c)}).round(2)


def _counter() -> pd.DataFrame:
    """An hourly running total, with a failed link, missing hours and a rollover."""
    times = pd.date_range("2024-01-01", periods=240, freq="h")
    total_mwh = (9985 + np.cumsum(0.15 + 0.03 * np.sin(np.arange(240) / 9))) % 10_000
    total_mwh[50:53] = 0
    columns = {"building_id": 1, "time": times, "reading": total_mwh.round(3), "unit": "MWh"}
    return pd.DataFrame(columns).drop(index=range(150, 158))


def _services() -> pd.DataFrame:
    """A supplier's export: a row for each service and month."""
    return pd.DataFrame(
        {"building_id": 1, "Услуга": service, "Период": f"{month:02}.2023", "Расход, Гкал": gcal}
        for month, t_c in enumerate(_MONTHS_C, 1)
        for service, gcal in (
            ("Отопление", round(4.1 * (20 - t_c), 1) if t_c < 8 else 0),
            ("ГВС", 14 + month % 3),
            ("Электроэнергия", 900),
        )
    )


def _printout(days: pd.DataFrame) -> str:
    """A heat calculator's monthly printout, as plain text."""
    january = days[days["date"].str.endswith(".01.2024")]
    lines = [
        "Отчет о суточных параметрах теплоснабжения за период с 01.01.2024 по 31.01.2024",
        "Система: отопление",
        f"{'Дата':10}{'t1':>9}{'t2':>9}{'M1':>9}{'Q':>9}{'Tраб':>9}",
        f"{'':10}{'°C':>9}{'°C':>9}{'т':>9}{'Гкал':>9}{'ч':>9}",
    ]
    for day in january.to_dict("records"):
        figures = [day[name] for name in ("t_supply_c", "t_return_c", "flow_t", "heat")]
        lines.append(day["date"] + "".join(f"{figure:9.2f}" for figure in [*figures, 24]))
    totals = january["flow_t"].sum(), january["heat"].sum(), 24 * len(january)
    return "\n".join([*lines, f"{'Итого':28}" + "".join(f"{total:9.2f}" for total in totals)])


def _weather_file() -> str:
    lines = ["LOCATION,Made-up,-,RUS,none,000000,55.8,49.1,3.0,100", "DESIGN CONDITIONS,0"]
    lines += ["TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"]
    lines += ["HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,", "COMMENTS 2,"]
    lines += ["DATA PERIODS,1,1,Data,Sunday,1/1,12/31"]
    for hour, time in enumerate(pd.date_range("2023-01-01", periods=8760, freq="h")):
        summer = -np.cos(2 * np.pi * (hour - 400) / 8760)
        t_c = 4 + 15 * summer + 6 * np.sin(hour / 53) + 2 * np.sin(2 * np.pi * (time.hour - 9) / 24)
        sun_w_m2 = max((330 + 250 * summer) * np.cos((time.hour - 11.5) / (2.9 + summer)), 0)
        sun_w_m2 = round(sun_w_m2) if abs(time.hour - 11.5) < 7 else 0
        cells = [2023, time.month, time.day, time.hour + 1, 0, "?", f"{t_c:.1f}", -5, 70, 100000]
        cells += [0, 0, 300, sun_w_m2, sun_w_m2, sun_w_m2 // 2, 0, 0, 0, 0, 180, 3.0, *[0] * 13]
        lines.append(",".join(map(str, cells)))
    return "\n".join(lines)
