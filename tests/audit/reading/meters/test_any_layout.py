"""One true set of readings, in many layouts, gives the truth or a message that names the cause."""

import random
from datetime import date, timedelta

import pytest

from audit.errors import InputError
from audit.reading.meters import read_meters
from audit.reading.options import ReadOptions
from tests.audit.reading.meters.printouts import aligned

FIRST = date(2024, 2, 1)
# With the kWh in each, by definition. The product knows all but the last two.
UNITS = {
    "Гкал": 1163,
    "МВт·ч": 1000,
    "ГДж": 1000 / 3.6,
    "Мкал": 1.163,
    "kBtu": 0.29307107,
    "therms": 29.307107,
    "т.у.т.": 8141,
    "toe": 11630,
}
HEAT = ["Q", "Qтеп", "Тепловая энергия", "Количество теплоты", "Heat", "Потреблено тепла"]
DAYS = ["%d.%m.%Y", "%d.%m.%y", "%Y-%m-%d", "%d.%m", "%d-%m", "%d/%m/%Y", "%d"]
FOREIGN = ["Электроэнергия", "Electric - Grid", "ХВС", "Natural Gas"]
STRANGE = ["Лифты", "Sonstiges"]
TITLES = [
    "Ведомость за период с 01.02.2024 по 29.02.2024",
    "Протокол учёта тепла за февраль 2024 г.",
]


def layout(draw, truth_kwh):
    """The text of a file, and the words of which a message must have one if it is not the truth."""
    unit, form = draw.choice(list(UNITS)), draw.choice(DAYS)
    mark, causes = draw.choice(".,"), [unit] if unit in ("т.у.т.", "toe") else []
    days = [f"{FIRST + timedelta(at):{form}}" for at in range(len(truth_kwh))]

    def number(value):
        return f"{value:.4f}".replace(".", mark)

    heats = [kwh / UNITS[unit] for kwh in truth_kwh]
    total = sum(heats)
    if draw.random() < 0.25:
        other = draw.choice(FOREIGN + STRANGE)
        rows = [["Дата", "Услуга", "Расход", "Ед. изм."]]
        for day, heat in zip(days, heats, strict=True):
            rows += [
                [day, "Отопление", number(heat), unit],
                [day, other, number(draw.uniform(1, 9)), draw.choice(["кВт·ч", "м3"])],
            ]
        return "\n".join([draw.choice(TITLES), *map(";".join, rows)]), causes

    columns = {("Дата", ""): days, (draw.choice(HEAT), unit): list(map(number, heats))}
    extras = {
        ("t1", "°C"): [number(80)] * len(days),
        ("t2", "°C"): [number(55)] * len(days),
        ("M1", "т"): [number(kwh / 1.163 / 25) for kwh in truth_kwh],
        ("Tнар", "ч"): [number(24)] * len(days),
        ("P1", "атм"): [number(6)] * len(days),
        ("Электроэнергия", "кВт·ч"): [number(draw.uniform(90, 99)) for _ in days],
    }
    columns |= dict(draw.sample(list(extras.items()), draw.randrange(len(extras) + 1)))
    if draw.random() < 0.5:
        head = [[name for name, _ in columns], [own and f"[{own}]" for _, own in columns]]
    else:
        head = [[f"{name}, {own}" if own else name for name, own in columns]]
    body = [list(row) for row in zip(*columns.values(), strict=True)]
    if draw.random() < 0.15:
        body.pop(draw.randrange(len(body)))
        causes.append("total row")
    tables = [
        (draw.choice(TITLES), [*head, *body, ["Итого", number(total), *[""] * (len(columns) - 2)]])
    ]
    if draw.random() < 0.5:
        ends = [
            ["01.02.2024 00:00", number(4100)],
            [f"{FIRST + timedelta(len(days)):%d.%m.%Y} 00:00", number(4100 + total)],
        ]
        tables.append(("Показания интеграторов", [["Дата", f"Q, {unit}"], *draw.sample(ends, 2)]))
    if draw.random() < 0.5:
        later = draw.choice([0, len(days)])
        other = [
            [f"{FIRST + timedelta(later + at):%d.%m.%Y}", number(draw.uniform(90, 99))]
            for at in range(5)
        ]
        tables.append((draw.choice(FOREIGN + STRANGE), [["Дата", "Расход, кВт·ч"], *other]))
    style = draw.choice([";", "\t", "", "|"])
    lines = []
    for title, rows in tables:
        lines += [
            title,
            *(map(style.join, rows) if style in (";", "\t") else aligned(rows, style)),
            "",
        ]
    return "\n".join(lines), causes


@pytest.mark.parametrize("seed", range(4))
def test_the_truth_or_its_cause(tmp_path, seed):
    draw, right = random.Random(seed), 0
    for _ in range(40):
        truth_kwh = [draw.uniform(2500, 4500) for _ in range(draw.randint(6, 14))]
        text, causes = layout(draw, truth_kwh)
        (path := tmp_path / "a.txt").write_text(text, encoding="utf-8")
        try:
            found = read_meters(path, ReadOptions())
        except InputError as error:
            assert any(cause in str(error) for cause in causes), f"{error}\n{text}"
            continue
        (log,) = found.by_building.values()
        days = (log.start - FIRST.toordinal()).tolist()
        assert set(days) <= set(range(len(truth_kwh))), text
        assert log.heat_kwh.tolist() == pytest.approx([truth_kwh[day] for day in days], abs=0.5), (
            text
        )
        assert log.days.tolist() == [1] * len(days), text
        if len(days) < len(truth_kwh):
            assert any(cause in p.reason for cause in causes for p in found.problems), text
        right += len(days) == len(truth_kwh)
    # Refusing everything would pass the checks above.
    assert right >= 20
