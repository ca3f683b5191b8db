"""The class sheet and the roadmap, read as a reviewer would read them."""

import datetime
import html
import io
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import audit
from reports.files import FileStems
from tests.support import FIXTURES, blocks, run

TODAY = datetime.date(2030, 3, 1)
VARIANTS = {
    "Russia": {},
    "a heat pump that pays": {"heat_price": 400.0, "floors": 9, "area_m2": 7800},
    "held back": {"year_built": 2020, "floors": 17, "area_m2": 12_000, "led_lighting": "no"}
    | {"ventilation": "recuperator", "wall_u": 0.15, "window_u": 0.8},
    "beyond the table": {"city": "Якутск"},
    "Ukraine": {"city": "Kyiv", "heat_price": 200.0},
    "zone II": {"city": "Одеса", "heating_days": 150, "t_network_cutoff_c": 115},
    "Latvia": {"city": "Riga"},
    "Estonia": {"city": "Tallinn", "heat_source": "steel_boiler"},
    "no scale": {"city": "Vilnius"},
    "condemned": {"condemned": "yes"},
}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("attached")
    options = {"formats": "html", "date": TODAY, "strict": True}
    audit.report(blocks(*VARIANTS.values()), folder, attach="class,roadmap", **options)
    return folder


def tables_in(page):
    """By the last word of its class: each table's rows, with x_1 and x**(a) for what is set so."""
    page = re.sub(r"<sup>(.*?)</sup>", r"**(\1)", page.replace("<sub>", "_"))
    return {
        name.replace(" fixed", "").split()[-1]: [
            [
                html.unescape(re.sub("<[^>]+>", "", cell)).strip()
                for cell in re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.DOTALL)
            ]
            for row in body.split("<tr")[1:]
        ]
        for name, body in re.findall(r'<table class="([^"]+)">(.*?)</table>', page, re.DOTALL)
    }


def number(text):
    return float(text.replace(",", "").replace("−", "-").replace("—", "nan").split()[-1])


def worked(formula, known):
    python = formula.removeprefix("= ").translate(str.maketrans("·−;", "*-,"))
    with np.errstate(all="ignore"):
        return eval(python, {"max": np.maximum}, known)


def agrees(value, printed):
    """To the last digit printed, or to what the rounding of the inputs allows."""
    last_digit = 10.0 ** -len(printed.partition(".")[2])
    return value == approx(number(printed), abs=last_digit, rel=2e-3)


def year_of_months(tables, state, known):
    header, *months = tables["months"][1:]
    known = dict(known)
    for at, (_, symbol, formula, _) in enumerate(tables["key-to-months"]):
        column = [at for at, name in enumerate(header) if name == symbol][state * (at > 3)]
        printed = np.array([number(month[column]) for month in months])
        known[symbol] = worked(formula, known) if formula.startswith("=") else printed
        if symbol == "Q_m":
            known[symbol] = np.nan_to_num(known[symbol])
        shown = ~np.isnan(printed)
        assert known[symbol][shown] == approx(
            printed[shown], rel=3e-3, abs=1.5 * ("Q" in symbol) + 1e-3
        )
    return known["Q_m"].sum()


def base_level(tables, known):
    header, *rows = tables["base"]
    floors = list(map(number, header[1:]))
    levels = [np.interp(known["N"], floors, list(map(number, row[1:]))) for row in rows]
    if "D_20" not in known:
        return levels[0]
    days = [number(row[0]) for row in rows]
    if len(days) == 1:
        return levels[0] * known["D_20"] / days[0]
    return np.interp(known["D_20"], days, levels)


def redone(page, state):
    """The rated figure and the class, from nothing but the printed inputs and formulas."""
    tables, known = tables_in(page), {}
    lines = [row for row in tables["working"][1:] if len(row) > 4]
    for _, symbol, formula, _, *figures in lines:
        if formula == "= Σ Q_m":
            known[symbol] = year_of_months(tables, state, known)
        elif formula == "from the table below":
            known[symbol] = base_level(tables, known)
        else:
            is_input = not formula.startswith("=")
            known[symbol] = number(figures[state]) if is_input else worked(formula, known)
        assert symbol == "δ" or agrees(known[symbol], figures[state]), symbol
    if "classes" not in tables:
        return known["E"], ""
    names, (measure, *bounds) = tables["classes"]
    passed = sum(known[measure[0]] > number(bound) for bound in bounds[:-1])
    printed = tables["working"][-1][1 + state]
    if printed.endswith("*"):
        assert names[1 + passed] in ("A++", "A+", "A", "B") and "needs weather control" in page
        return known["E"], "C"
    assert printed == names[1 + passed]
    return known["E"], printed


def assert_redone(folder, name):
    page = (folder / f"{name}-class.html").read_text(encoding="utf-8")
    results, packages = (
        pd.read_csv(folder / f"{table}.csv", dtype=str, keep_default_na=False).query(
            f"building_id == '{name}'"
        )
        for table in ("results", "packages")
    )
    today = results.iloc[0]
    assert redone(page, 0) == (approx(float(today.rated_kwh_m2), rel=1e-3), today.energy_class)
    shown = packages[packages["package"] == today.package.replace("none", "deep")]
    for letter in shown["energy_class"]:
        assert redone(page, 1)[1] == letter
    assert "no energy certificate" in page
    return page


@pytest.mark.parametrize("name", range(len(VARIANTS)), ids=list(VARIANTS))
def test_a_sheet_can_be_redone_from_what_is_printed_on_it(written, name):
    assert_redone(written, name)


def test_so_can_that_of_a_metered_building(tmp_path):
    options = {"meters": FIXTURES / "meters.csv", "no_learn": True, "formats": "html"}
    audit.report(FIXTURES / "district.csv", tmp_path, only="panel-5", attach=["class"], **options)
    assert "fitted to the building’s meter" in assert_redone(tmp_path, "panel-5")


def test_without_a_scale_every_document_says_why_there_is_no_letter(written):
    name = list(VARIANTS).index("no scale")
    for ending in ("", "-class", "-roadmap"):
        page = html.unescape((written / f"{name}{ending}.html").read_text(encoding="utf-8"))
        assert "we lack this country's scale" in page and "399/pr" not in page


def test_a_stock_without_any_scale_still_gets_its_reports(tmp_path):
    inventory = tmp_path / "b.csv"
    blocks({"city": "Vilnius"}, {"city": "Минск"}).to_csv(inventory, index=False)
    outcome = run("plan", inventory, "-o", tmp_path, "--budget", 9e5, "--format", "html")
    assert outcome.exit_code == 0, outcome.output
    assert "Heat use by energy class" not in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_the_roadmaps_table_and_document_agree_with_the_deep_retrofit(written):
    stages = pd.read_csv(written / "roadmap.csv").query("building_id == 0")
    deep = pd.read_csv(written / "packages.csv").query("building_id == 0 and package == 'deep'")
    assert stages["stage"].tolist() == [1, 2, 3]
    assert stages["year"].tolist() == [2031, 2034, 2037]
    assert stages["saving_kwh"].sum() == deep["saving_kwh"].item()
    assert stages["cost"].sum() == deep["cost"].item()
    table = tables_in((written / "0-roadmap.html").read_text(encoding="utf-8"))["keep"]
    (saved,) = [row[2:] for row in table if row[0] == "Heating saved, MWh"]
    expected_kwh = [*stages["saving_kwh"], deep["saving_kwh"].item()]
    assert [1000 * number(cell) for cell in saved] == approx(expected_kwh, abs=50)


@pytest.mark.parametrize(
    "headings",
    [
        "Ремонт крыши;Ремонт фасада;Ремонт внутридомовых инженерных систем теплоснабжения",
        "Плановый год капитального ремонта кровли;Год ремонта фасада;Ремонт системы отопления",
        "Рік ремонту покрівлі;Капітальний ремонт фасаду;Рік ремонту системи опалення",
    ],
)
def test_a_capital_repair_list_fills_the_years(tmp_path, headings):
    inventory = tmp_path / "b.csv"
    text = f"city;floors;area_m2;year_built;{headings}\nКазань;5;3500;1968;2033-2035 гг.;2040;2032"
    inventory.write_text(text, encoding="utf-8")
    audit.report(inventory, tmp_path / "out", attach="roadmap", formats="html", date=TODAY)
    assert pd.read_csv(tmp_path / "out" / "roadmap.csv")["year"].tolist() == [2032, 2035, 2040]


def test_attachments_leave_the_report_alone_and_go_when_they_are_outdated(tmp_path, written):
    options = {"formats": "html", "date": TODAY}
    audit.report(blocks({}), tmp_path, **options)
    assert (tmp_path / "0.html").read_bytes() == (written / "0.html").read_bytes()
    audit.report(blocks({}), tmp_path, attach="roadmap", **options)
    again = audit.report(blocks({}), tmp_path, attach="roadmap", **options)
    assert "1 more were up to date" in str(again)
    assert len(pd.read_csv(tmp_path / "roadmap.csv")) == 3
    audit.report(blocks({"roof_repair_year": 2040}), tmp_path, **options)
    assert list(tmp_path.glob("*roadmap*")) == []


def test_no_report_takes_the_name_of_anothers_attachment():
    for first, second in (("1", "1-class"), ("1-class", "1")):
        stems = FileStems()
        assert stems.of(first) == first and stems.of(second) != second


def test_an_unknown_attachment_is_a_wrong_call(tmp_path):
    outcome = run("report", FIXTURES / "district.csv", "-o", tmp_path, "--attach", "class,map")
    assert (outcome.exit_code, "class and roadmap, not map" in outcome.output) == (2, True)


def test_the_longest_sheet_has_two_pages(tmp_path):
    from pypdf import PdfReader

    from reports.document import Style
    from reports.pdf import pdf_bytes

    block = {"city": "Kyiv", "heat_price": 400.0, "address": "проспект Машинобудівників " * 7}
    audit.report(blocks(block), tmp_path, attach="class", formats="html", lang="uk")
    page = (tmp_path / "0-class.html").read_text(encoding="utf-8")
    assert len(PdfReader(io.BytesIO(pdf_bytes(page, Style("uk", TODAY), False))).pages) == 2
