"""Which lines the class sheet has, and how each figure is printed, for made-up workings.

test_attachments.py redoes real sheets from their printed formulas.
"""

import math
from itertools import chain

import pytest

from reports.building import class_lines
from reports.building.class_sheet import context
from reports.language import language
from rules.evidence import ClassWorking
from tests.reports.building.made_up import made_up, page, rows, settings, text

TERMS = {
    line.term: [1.23456] * 12 if line.term.startswith("month_") else 1.23456
    for group in vars(class_lines).values()
    if isinstance(group, list)
    for line in group
} | {"rated_kwh_m2": 1.23456, "months_estimated": False, "source": "boiler"}
SCHEME = {
    **{"method": "seasonal", "counts": "heating", "area": "heated", "assumed": ("gains_w_m2",)},
    **{"degree_days": (2000.0, 4000.0, 6000.0), "floors": (2, 9)},
    "base_kwh_m2": ((110.0, 90.0), (160.0, 130.0), (210.0, 170.0)),
    **{"classes": ("B", "D", "F"), "upper_deviation_percent": (-15.0, 25.0), "upper_kwh_m2": ()},
}


def sheet(scheme=None, is_modelled=False, is_freezing=False, **terms):
    terms = TERMS | {"is_modelled": is_modelled} | terms
    workings = [
        ClassWorking("F", False, terms | {"is_freezing": is_freezing}),
        ClassWorking("D", True, terms | {"is_freezing": False}),
    ]
    return made_up(class_workings=workings, settings=settings(scheme=SCHEME | (scheme or {})))


def names_of(audit, code="en"):
    return context(audit, language(code))


def lines_of(audit):
    return [line for _, lines in names_of(audit)["parts"] for line in lines]


@pytest.mark.parametrize(
    ("audit", "symbols", "formula"),
    [
        ({}, "z Q_calc", "Q_calc/A"),
        ({"is_modelled": True}, "Q_mod", "Q_mod/A"),
        ({"is_modelled": True, "is_freezing": True}, "z Q_calc Q_mod Q_h", "Q_h/A"),
        ({"is_modelled": True, "scheme": {"area": "premises"}}, "A_p Q_mod", "Q_mod/A_p"),
        (
            {"is_modelled": True, "scheme": {"counts": "everything"}},
            "A_p z Q_mod Q_tap",
            "(Q_mod + Q_tap + Q_cir + W)/A",
        ),
        (
            {"scheme": {"counts": "primary", "method": "monthly"}},
            "A_p z τ Q_calc Q_tap f_Q",
            "(f_Q·(Q_calc + Q_tap + Q_cir) + f_W·(W + e·A))/A",
        ),
    ],
)
def test_a_sheet_has_only_the_lines_that_its_result_rests_on(audit, symbols, formula):
    lines = lines_of(sheet(**audit))
    telling = {"A_p", "z", "τ", "Q_calc", "Q_mod", "Q_h", "Q_tap", "f_Q"}
    assert " ".join(line.symbol for line in lines if line.symbol in telling) == symbols
    assert [line.formula for line in lines if line.symbol == "E"] == [formula]


def test_the_places_after_the_point_suit_each_quantity():
    """Energies are whole, and factors have places enough for the sheet to be redone by hand."""
    by_places = {
        0: "L Q_hp V Q_sol Q_nd Q_calc C Q_dis t Q_int Q_ht Q_m Q_1 Q_2 Q_3 Q_4 Q_mod f Q_h Q_tap "
        "P Q_cir W N",
        1: "A A_p z A_1 A_2 A_3 A_4 t_in H_tr D H_dis Δt H_ve t_e a_p w e D_20 E_0 δ E",
        2: "t_m K c g f_hydr η_gen τ I",
        3: "U_1 U_2 U_3 U_4 r q_int h k_sys n η_str η_ctr η_emb a γ f_Q f_W",
        4: "v ρ k_tr k_ve k_int k_sol β q η_em η",
    }
    expected = {(symbol, places) for places, line in by_places.items() for symbol in line.split()}
    monthly = sheet({"counts": "primary", "method": "monthly"}, True, True)
    lines = [*lines_of(sheet()), *lines_of(monthly), *chain(*names_of(monthly)["month_lines"])]
    assert {(line.symbol, line.decimals) for line in lines} == expected


def test_each_line_has_its_origin_or_formula_and_a_figure_for_each_state():
    table = rows(page(sheet(sun_kwh=math.nan), "class"))
    for row in [
        "Heated area | A | given | m² | 1.2 | 1.2",
        "U-value of the walls | U 1 | calibrated | W/(m²·K) | 1.235 | 1.235",
        "Standard room temperature | t in | the norm | °C | 1.2 | 1.2",
        "Household gains | q int | assumed, unverified | W/m² | 1.235 | 1.235",
        "Solar gains in a season | Q sol | from the audit’s model | kWh | — | —",
        "Heated volume | V | = A·h | m³ | 1 | 1",
        "Base level | E 0 | from the table below | kWh/m² | 1.2 | 1.2",
        "Indicative energy class | F | D*",
        "Class | B | D | F",
        "δ, % | ≤ −15 | ≤ 25 | > 25",
    ]:
        assert row in table


def test_a_formula_is_typeset_with_the_readers_decimal_mark():
    typeset = names_of(sheet(), "ru")["typeset"]
    assert typeset("0.9·A_2 < γ^a/γ^(a+1)") == (
        "0,9·A<sub>2</sub> &lt; γ<sup>a</sup>/γ<sup>a+1</sup>"
    )


@pytest.mark.parametrize(
    ("degree_days", "printed"),
    [(1500, [2000]), (3000, [2000, 4000]), (4000, [4000, 6000]), (7000, [6000])],
)
def test_the_rows_of_base_levels_are_those_around_the_climate(degree_days, printed):
    audit = sheet(norm_degree_days=degree_days)
    assert [days for days, _ in names_of(audit)["base_rows"]] == printed
    assert ("Beyond its rows" in text(page(audit, "class"))) == (len(printed) == 1)


def test_a_zone_has_one_row_and_no_degree_days():
    audit = sheet(
        {"degree_days": (3000.0, 3001.0), "base_kwh_m2": ((110, 90), (120, 100))},
        norm_degree_days=3000,
    )
    assert "The building’s climate zone | 110 | 90" in rows(page(audit, "class"))
    assert len(names_of(audit)["base_rows"]) == 1
    assert "D_20" not in [line.symbol for line in lines_of(audit)]
