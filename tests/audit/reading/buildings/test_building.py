"""A city's register, with the slips that such files have: each row's figures and its warnings."""

from audit.reading.buildings.building import Building

REGISTER = """Перечень многоквартирных домов
№ п/п;Адрес;Год постройки;Количество этажей;Общая площадь, кв.м;Площадь жилых помещений;Квартир
1;ул. Липовая, д. 1;1968;5;3 512,4;3 100;70
2;ул. Липовая, д. 3;1975 г.;4-5;2810.5;;56
3;ул. Липовая, д. 5;н/д;5;-;2600;60
4;ул. Липовая, д. 7;1983;5;0;;
5;ул. Липовая, д. 9;2091;5;4.100,5;9000;900
;Итого;;;10 423,4;;
"""


def test_each_row_has_its_figures_and_only_its_own_warnings(read):
    items = read(REGISTER)
    buildings = [item for item in items if isinstance(item, Building)]
    assert [(b.row, b.values.floors, b.values.area_m2, b.values.year_built) for b in buildings] == [
        (3, 5, 3512.4, 1968),
        (4, 5, 2810.5, 1975),
        (5, 5, 2990, None),
        (7, 5, 4100.5, None),
    ]
    assert [b.area_basis for b in buildings] == ["total", "total", "flats", "total"]
    assert {(w.row, w.column, w.value) for b in buildings for w in b.warnings} == {
        (4, "floors", "4-5"),
        (7, "year_built", "2091"),
        (7, "flats_area_m2", "9000"),
        (7, "flats", "900"),
    }
    others = [(item.row, item.cause) for item in items if not isinstance(item, Building)]
    assert others == [(6, "missing"), (8, "total_row")]


def test_the_warnings_quote_what_was_taken_and_what_was_worked_out(read):
    told = " ".join(w.reason for item in read(REGISTER) for w in getattr(item, "warnings", ()))
    assert "taken to have 5 floors" in told and "4.6 m² a flat" in told
    assert "the flats (9000 m²) are larger than the house (4100.5 m²)" in told
