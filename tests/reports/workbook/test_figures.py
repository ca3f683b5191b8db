"""Every figure of results.xlsx and plan.xlsx, against the CSV files of the same run."""

import json

import pandas as pd
import pytest
from openpyxl import load_workbook

import audit
from tests.support import blocks

KWH_PER_GCAL = 1163
GRANT = {"money": {"heat_price": 90.0, "grant_share": 0.2}}
# By heading: the CSV file's column, and what it is divided by.
SAVING = {
    "Cost of works, EUR": ("cost", 1),
    "Heat saved a year, kWh": ("saving_kwh", 1),
    "Heat saved a year, Gcal": ("saving_kwh", KWH_PER_GCAL),
    "Payback, years": ("payback_years", 1),
    "Net present value, EUR": ("npv", 1),
}
RANGE = {
    "Saving, low estimate, kWh": ("saving_p10_kwh", 1),
    "Saving, high estimate, kWh": ("saving_p90_kwh", 1),
}
CO2 = {"CO₂ avoided a year, t": ("co2_t", 1)}
TODAY = {"Heated area, m²": ("area_m2", 1), "Heat a year, kWh/m²": ("heat_kwh_m2", 1)}
BUILDING = {
    "Year built": ("year_built", 1),
    "Floors": ("floors", 1),
    "Heat a year, kWh": ("heat_kwh", 1),
    "Heat a year, Gcal": ("heat_kwh", KWH_PER_GCAL),
    "Heat bill a year, EUR": ("heat_cost", 1),
}
FLAT = {
    "Loan payment per flat a month, EUR": ("monthly_payment_per_flat", 1),
    "Saving per flat a month, EUR": ("monthly_saving_per_flat", 1),
    "Chance that it pays, %": ("probability_pays", 0.01),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    stock = blocks({}, {"area_m2": 5200, "wall_u": "warm"}, {"floors": None}, {"condemned": "yes"})
    stock.loc[len(stock), "building_id"] = "Total"
    folder = tmp_path_factory.mktemp("workbooks")
    return audit.plan(stock, folder, budget=[60_000, 90_000], config=GRANT, formats="html")


def sheet_of(run, workbook, name):
    headings, *rows = load_workbook(run.folder / workbook)[name].values
    return pd.DataFrame(rows, columns=headings)


def summary_of(run, workbook):
    """By label and unit. A row without a label belongs to the one above."""
    figures, label = {}, ""
    for text, value, unit in load_workbook(run.folder / workbook)["Summary"].values:
        label = text or label
        if isinstance(value, int | float):
            figures[f"{label}, {unit}" if unit else label] = value
    return figures


@pytest.mark.parametrize(
    ("workbook", "name", "table", "columns"),
    [
        ("results.xlsx", "Buildings", "results", SAVING | RANGE | TODAY | BUILDING),
        ("results.xlsx", "Packages", "packages", SAVING | RANGE | CO2 | FLAT),
        ("results.xlsx", "Measures", "measures", SAVING | CO2 | {"Quantity": ("quantity", 1)}),
        (
            "results.xlsx",
            "Findings",
            "findings",
            {"Value": ("value", 1), "Limit": ("threshold", 1)},
        ),
        ("results.xlsx", "Rejected rows", "rejected", {"Row of the file": ("row", 1)}),
        ("plan.xlsx", "Programme", "plan", SAVING | RANGE | CO2 | TODAY | {"Year": ("year", 1)}),
    ],
)
def test_a_sheet_has_the_figures_of_its_table(run, workbook, name, table, columns):
    sheet, written = sheet_of(run, workbook, name), run.table(table)
    assert sheet["Building"].tolist() == written["building_id"].tolist()
    assert set(sheet.select_dtypes("number")) == set(columns)
    for heading, (column, divisor) in columns.items():
        expected = (written[column] / divisor).tolist()
        assert sheet[heading].tolist() == pytest.approx(expected, abs=0.006, nan_ok=True), heading


def test_marks_and_classes(run):
    sheet, results = sheet_of(run, "results.xlsx", "Buildings"), run.table("results")
    assert sheet["Condemned"].fillna("").tolist() == ["", "", "yes"]
    assert sheet["Class today"].tolist() == results["energy_class"].tolist()
    assert sheet["Class after"].tolist() == results["energy_class_after"].tolist()


def test_the_summary_of_the_stock(run):
    figures, results = summary_of(run, "results.xlsx"), run.table("results")
    total = results.sum(numeric_only=True)
    low, high = (figures.pop(label) for label in RANGE)
    assert total["saving_p10_kwh"] <= low < total["saving_kwh"] < high <= total["saving_p90_kwh"]
    classes = {name: figures.pop(name) for name in list(figures) if len(name) <= 3}
    counted = {name: count for name, count in classes.items() if count}
    assert counted == results["energy_class"].value_counts().to_dict()
    assert figures == pytest.approx(
        {
            "Buildings assessed": 3,
            "Calibrated to a meter": 0,
            "Rejected rows": 1,
            "Warnings about the input": 1,
            "Heated area, m²": 12_200,
            "Heat a year, kWh": total["heat_kwh"],
            "Heat a year, Gcal": total["heat_kwh"] / KWH_PER_GCAL,
            "Heat a year, kWh/m²": total["heat_kwh"] / 12_200,
            "Heat bill a year, EUR": total["heat_cost"],
            "With hot water and common electricity, EUR": total["bill"],
            "Buildings": 2,
            "Cost of works, EUR": total["cost"],
            "Heat saved a year, kWh": total["saving_kwh"],
            "Heat saved a year, Gcal": total["saving_kwh"] / KWH_PER_GCAL,
            "Heat saved a year, %": 100 * total["saving_kwh"] / total["heat_kwh"],
            "CO₂ avoided a year, t": total["co2_t"],
            "Net present value, EUR": total["npv"],
        },
        abs=0.006,
    )


def test_the_summary_of_the_plan(run):
    figures, funded = summary_of(run, "plan.xlsx"), run.table("plan")
    total = funded.sum(numeric_only=True)
    low, high = (figures[label] for label in RANGE)
    assert total["saving_p10_kwh"] <= low < total["saving_kwh"] < high <= total["saving_p90_kwh"]
    chosen = run.table("packages").merge(funded[["building_id", "package"]])
    expected = {
        "Buildings": 2,
        "Budget, EUR": 150_000,
        "Cost of works, EUR": total["cost"],
        "Heat saved a year, kWh": total["saving_kwh"],
        "Heat saved a year, Gcal": total["saving_kwh"] / KWH_PER_GCAL,
        "CO₂ avoided a year, t": total["co2_t"],
        "Net present value, EUR": total["npv"],
        "The same for the owners, with any grant, EUR": total["owners_npv"],
        "Payback, years": total["cost"] / chosen["yearly_saving"].sum(),
    }
    assert {label: figures[label] for label in expected} == pytest.approx(expected, abs=0.006)
    assert total["owners_npv"] > total["npv"]
    stated = json.loads((run.folder / "plan_summary.json").read_text())
    assert figures["Gap to the proven bound, %"] == pytest.approx(stated["gap_percent"], abs=1e-4)


def test_the_plan_by_year_and_by_work(run):
    years, funded = sheet_of(run, "plan.xlsx", "By year"), run.table("plan")
    assert years[["Year", "Budget, EUR"]].to_numpy().tolist() == [[1, 60_000], [2, 90_000]]
    summed = funded.assign(count=1).groupby("year").sum(numeric_only=True)
    summed = summed.reindex([1, 2], fill_value=0)
    for heading, (column, divisor) in (SAVING | CO2 | {"Buildings": ("count", 1)}).items():
        if column != "payback_years":
            expected = (summed[column] / divisor).tolist()
            assert years[heading].tolist() == pytest.approx(expected, abs=0.006), heading
    steps = run.table("package_steps").merge(funded[["building_id", "package"]])
    by_measure = steps.groupby("measure")["cost"].agg(["sum", "count"])
    works = sheet_of(run, "plan.xlsx", "Works")[["Cost of works, EUR", "Buildings"]]
    assert sorted(works.to_numpy().tolist()) == sorted(by_measure.to_numpy().tolist())


@pytest.mark.parametrize("workbook", ["results.xlsx", "plan.xlsx"])
def test_figures_are_shown_with_the_decimals_of_their_unit(run, workbook):
    by_ending = {"Gcal": ".0", ", t": ".0", "years": ".0", "month, EUR": ".00"}
    by_ending |= {"Value": ".00", "Limit": ".00"}
    for sheet in load_workbook(run.folder / workbook).worksheets[1:]:
        for heading, *cells in sheet.iter_cols():
            decimals = [end for unit, end in by_ending.items() if heading.value.endswith(unit)]
            is_grouped = heading.value not in ("Year", "Year built", "Row of the file")
            formats = {cell.number_format for cell in cells if isinstance(cell.value, int | float)}
            assert formats <= {"#,##0" + "".join(decimals) if is_grouped else "0"}, heading.value
