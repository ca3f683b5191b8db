"""Hot water, told from heating by the figures, on each side of the limits in the manual."""

import pytest

from tests.audit.reading.meters.readings import daily, field, notes_with, places, reasons


def table_of(supplies_c, t_return_c=20, returned_t=100, title=""):
    rows = [
        f"{day:02}.02.2024;1;{t_c};{t_return_c};100;{returned_t}"
        for day, t_c in enumerate(supplies_c, 1)
    ]
    return "\n".join([title, "date;heat_gcal;t_supply_c;t_return_c;flow_t;return_flow_t", *rows])


@pytest.mark.parametrize(
    ("text", "is_hot_water"),
    [
        (table_of([45] * 5), True),
        (table_of([44] * 5), False),
        (table_of([75] * 5), True),
        (table_of([76] * 5), False),
        (table_of([60] * 4), False),
        (table_of([60, 60, 60, 68, 68]), True),
        (table_of([60, 60, 60, 69, 69]), False),
        (table_of([60] * 5, t_return_c=24), True),
        (table_of([60] * 5, t_return_c=25), False),
        (table_of([60] * 5, t_return_c=50, returned_t=89), True),
        (table_of([60] * 5, t_return_c=50, returned_t=91), False),
        (table_of([75] * 5, title="Ведомость ГВС"), True),
        (table_of([76] * 5, title="Ведомость ГВС"), False),
        (table_of([76] * 4, title="Ведомость ГВС"), True),
    ],
    ids=range(14),
)
def test_tap_water_is_warm_steady_and_drawn_off(meters, text, is_hot_water):
    assert set(field(meters(text), "hot_water_kwh")) == {1163 if is_hot_water else None}


@pytest.mark.parametrize(
    ("gcal", "told"), [(2.6, "is no part"), (2.65, None), (3.6, "is a part"), (3.65, None)]
)
def test_the_water_decides_within_five_percent(meters, gcal, told):
    """100 t that cool by 25 K give off 2.5 Gcal."""
    headings = "Qо, Гкал;Qг, Гкал;flow_t;t_supply_c;t_return_c"
    found = meters(daily(headings, [f"{gcal};1;100;80;55"] * 2))
    assert notes_with(found, "is no part", "is a part") == ([told] if told else [])
    assert any("Nothing shows" in reason for reason in reasons(found)) == (told is None)


@pytest.mark.parametrize(("last", "first_gcal"), [("1;1", 3), ("2;1", 4), ("0;0", 4)])
def test_two_rows_of_nothing_but_hot_water_show_that_it_is_a_part(meters, last, first_gcal):
    found = meters(daily("Qо, Гкал;Qг, Гкал", ["3;1", "1;1", last]))
    assert field(found, "heat_kwh")[0] == 1163 * first_gcal


def test_a_part_that_is_negative_or_exceeds_the_heat_is_named_and_dropped(meters):
    found = meters(daily("Q, МВт·ч;в т.ч. ГВС, МВт·ч", ["5;5", "4;4.5", "3;-1", "3;0"]))
    assert field(found, "heat_kwh") == [5000, 4000, 3000, 3000]
    assert field(found, "hot_water_kwh") == [5000, None, None, 0]
    assert places(found) == [(3, "hot_water_heat", ""), (4, "hot_water_heat", "-1")]
