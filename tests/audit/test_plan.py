import csv
import itertools
import json

import pandas as pd
import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

import audit
from reports.pdf import PdfUnavailable
from tests.support import FIXTURES, blocks, run

DISTRICT = FIXTURES / "district.csv"
INTERFACE_COLUMNS = ["building_id", "year", "package", "cost", "saving_kwh", "npv", "co2_t"]


def plan(folder, *options, buildings=DISTRICT):
    result = run("plan", buildings, "-o", folder, "--format", "html", *options)
    assert result.exit_code == 0, result.output
    return result


def table(folder, name="plan"):
    return pd.read_csv(folder / f"{name}.csv", dtype={"building_id": str})


def summary(folder):
    return json.loads((folder / "plan_summary.json").read_text())


def inventory(folder, *variants):
    path = folder / "buildings.csv"
    blocks(*variants).to_csv(path, index=False)
    return path


def every_choice(folder):
    """Cost, and the objectives' values, of each way to give each building a package or none."""
    figures = ["cost", "saving_kwh", "co2_t", "npv"]
    menus = [
        [[0] * len(figures), *rows[figures].to_numpy().tolist()]
        for _, rows in table(folder, "packages").groupby("building_id")
    ]
    sums = [list(map(sum, zip(*picks, strict=True))) for picks in itertools.product(*menus)]
    return pd.DataFrame(sums, columns=figures)


@pytest.fixture(scope="module")
def three_years(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    options = "--budget", "95000,2e5", "--budget", "4_000_000", "--format", "pdf,html"
    return folder, plan(folder, *options)


@pytest.fixture
def four_blocks(tmp_path):
    sizes = [(2, 500), (5, 3500), (5, 7000), (2, 1200)]
    return inventory(tmp_path, *({"floors": floors, "area_m2": area} for floors, area in sizes))


def test_each_year_keeps_to_its_own_budget(three_years):
    funded = table(three_years[0])
    assert list(funded.columns[:7]) == INTERFACE_COLUMNS
    spent = funded.groupby("year")["cost"].sum()
    assert list(spent.index) == [1, 2, 3]
    assert (spent <= [95_000, 200_000, 4_000_000]).all()
    assert funded["building_id"].is_unique


def test_rows_repeat_the_figures_of_packages_csv(three_years):
    funded = table(three_years[0])[INTERFACE_COLUMNS].drop(columns="year")
    assert len(funded.merge(table(three_years[0], "packages"))) == len(funded)


def test_gap_and_gain_are_told_everywhere(three_years):
    folder, result = three_years
    figures = summary(folder)
    saving_kwh = table(folder)["saving_kwh"].sum()
    assert figures["value"] == saving_kwh <= figures["bound"]
    gain_percent = 100 * (saving_kwh / figures["payback_first"]["value"] - 1)
    assert figures["gain_percent"] == pytest.approx(gain_percent, abs=1e-5)
    sheet = load_workbook(folder / "plan.xlsx").worksheets[0]
    first_page = PdfReader(folder / "plan.pdf").pages[0].extract_text()
    for text in (result.stdout, first_page, str(list(sheet.values))):
        assert "proven bound" in " ".join(text.split())
        assert "paybacks first" in " ".join(text.split())


def test_workbook_lists_the_plan_and_its_works_add_up(three_years):
    book, funded = load_workbook(three_years[0] / "plan.xlsx"), table(three_years[0])
    assert [row[0] for row in book["Programme"].values][1:] == list(funded["building_id"])
    works = list(book["Works"].values)[1:]
    steps = sum(len(names.split(";")) for names in funded["measures"])
    assert sum(row[1] for row in works) == steps
    assert sum(row[2] for row in works) == pytest.approx(funded["cost"].sum(), abs=steps)


def test_the_totals_range_lies_between_wholly_own_and_wholly_shared_errors(three_years):
    funded, figures = table(three_years[0]), summary(three_years[0])
    for name in ("saving_p10_kwh", "saving_p90_kwh"):
        ways_kwh = (funded[name] - funded["saving_kwh"]).abs()
        total_kwh = abs(figures[name] - figures["saving_kwh"])
        assert (ways_kwh**2).sum() ** 0.5 < total_kwh < ways_kwh.sum()


def test_more_money_never_buys_less(three_years):
    values = [point["value"] for point in summary(three_years[0])["other_budgets"]]
    assert len(values) > 3
    assert values == sorted(values)


def test_geojson_has_longitude_first(three_years):
    with DISTRICT.open(encoding="utf-8") as file:
        given = {row["building_id"]: row for row in csv.DictReader(file)}
    text = (three_years[0] / "plan.geojson").read_text(encoding="utf-8")
    features = json.loads(text, parse_constant=pytest.fail)["features"]
    assert len(features) == len(table(three_years[0]))
    for feature in features:
        row = given[feature["properties"]["building_id"]]
        assert feature["geometry"]["coordinates"] == [
            float(row["longitude"]),
            float(row["latitude"]),
        ]


@pytest.mark.parametrize(
    ("objective", "column"), [("energy", "saving_kwh"), ("co2", "co2_t"), ("npv", "npv")]
)
def test_plan_is_the_best_of_all_choices(tmp_path, four_blocks, objective, column):
    plan(tmp_path, "--budget", "5e5", "--objective", objective, buildings=four_blocks)
    best = every_choice(tmp_path).query("cost <= 5e5")[column].max()
    assert table(tmp_path)[column].sum() == pytest.approx(best, rel=1e-4)


def test_target_is_reached_at_the_least_cost(tmp_path, four_blocks):
    plan(tmp_path, "--target", "30%", "--years", "2", buildings=four_blocks)
    target_kwh = 0.3 * table(tmp_path, "results")["heat_kwh"].sum()
    choices, funded, figures = every_choice(tmp_path), table(tmp_path), summary(tmp_path)
    assert funded["saving_kwh"].sum() >= target_kwh
    least = choices[choices["saving_kwh"] >= target_kwh]["cost"].min()
    assert funded["cost"].sum() == pytest.approx(least, rel=1e-4)
    assert figures["worst_first"]["value"] >= target_kwh
    assert figures["worst_first"]["cost"] >= least >= figures["bound"]


def test_condemned_and_non_residential_get_nothing_unless_named(tmp_path):
    office = {"non_residential": "yes"}
    path = inventory(tmp_path, {"condemned": "yes"}, office, office, {}, {}, {})
    plan(tmp_path, "--budget", "1e9", "--include", "2", "--exclude", "3, 4", buildings=path)
    assert set(table(tmp_path)["building_id"]) == {"2", "5"}
    assert summary(tmp_path)["limited_by"] == "all_done"


def test_safety_first_under_a_cap(tmp_path):
    small_and_unsafe = {"area_m2": 900, "control": "trv", "system": "one_pipe_no_bypass"}
    path = inventory(tmp_path, {}, {}, {}, small_and_unsafe, small_and_unsafe)
    options = "--budget", "1e7", "--years", "2", "--max-buildings", "2", "--safety-first"
    plan(tmp_path, *options, buildings=path)
    funded, packages = table(tmp_path), table(tmp_path, "packages")
    unsafe = set(packages[packages["package"] == "safety"]["building_id"])
    assert funded["year"].tolist() == [1, 1, 2, 2]
    assert set(funded[funded["year"] == 1]["building_id"]) == unsafe == {"3", "4"}


def test_nothing_fits(tmp_path, four_blocks):
    result = plan(tmp_path, "--budget", "100", buildings=four_blocks)
    assert list(table(tmp_path).columns[:7]) == INTERFACE_COLUMNS
    assert table(tmp_path).empty
    packages = table(tmp_path, "packages").query("saving_kwh > 0")
    for text in (result.stdout, (tmp_path / "plan.html").read_text(encoding="utf-8")):
        assert f"cheapest useful package costs €{packages['cost'].min():,}" in text


def test_files_of_an_earlier_plan_do_not_stay(tmp_path, four_blocks):
    plan(tmp_path, "--budget", "2e5", "--format", "pdf", buildings=four_blocks)
    plan(tmp_path, "--budget", "1e5", buildings=four_blocks)
    left = {path.name for path in tmp_path.glob("plan*")}
    assert left == {"plan.csv", "plan.html", "plan.xlsx", "plan_summary.json"}
    result = run("plan", four_blocks, "-o", tmp_path, "--format", "html", "--target", "99%")
    assert (result.exit_code, list(tmp_path.glob("plan*"))) == (1, [])
    assert "out of reach" in result.stderr


def test_without_pango_all_but_the_pdf_is_written(tmp_path, four_blocks, monkeypatch):
    def missing():
        raise PdfUnavailable("install Pango")

    monkeypatch.setattr("reports.pdf.require_pdf_support", missing)
    result = plan(tmp_path, "--budget", "1e5", "--format", "pdf", buildings=four_blocks)
    assert "install Pango" in result.stderr
    assert {path.suffix for path in tmp_path.glob("plan.*")} == {".csv", ".xlsx", ".html"}


def test_same_input_and_date_give_the_same_bytes(tmp_path, four_blocks):
    for name in "ab":
        plan(tmp_path / name, "--budget", "3e5", "--date", "2025-03-31", buildings=four_blocks)
    first, second = ({f.name: f.read_bytes() for f in (tmp_path / n).iterdir()} for n in "ab")
    assert first == second
    plan(tmp_path / "c", "--budget", "3e5", buildings=inventory(tmp_path, {}))
    assert summary(tmp_path / "c")["inputs_hash"] != summary(tmp_path / "a")["inputs_hash"]


def test_an_id_may_hold_commas_and_markup(tmp_path):
    name = "=Mira, 1 <script>"
    path = inventory(tmp_path, {"building_id": name, "latitude": 55.8, "longitude": 49.1}, {})
    plan(tmp_path, "--budget", "1e6", "--include", name, buildings=path)
    assert f"'{name}" in set(table(tmp_path)["building_id"])
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "<script>" not in page
    assert "&lt;script&gt;" in page


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "give --budget"),
        ("--budget 1,500", "may be one amount or a list"),
        ("--budget -5", "not a number of 0 or more"),
        ("--budget 1e5,2e5 --years 3", "2 amounts, but --years is 3"),
        ("--target 10% --objective npv", "drop --objective npv"),
        ("--target 5GWh --objective co2", "does not fit"),
        ("--budget 1e5 --include panel9", 'did you mean "panel-9"'),
        ("--budget 1e5 --exclude glycol,nowhere", '"nowhere"'),
        ("--budget 1e5 --include barrack", "condemned"),
        ("--budget 1e5 --include glycol --exclude glycol", "both included and excluded"),
        ("--budget 1e5 --include glycol,panel-5 --max-buildings 1", "allows 1"),
    ],
)
def test_wrong_calls_stop_before_any_work(tmp_path, options, words):
    result = run("plan", DISTRICT, "-o", tmp_path / "out", *options.split())
    assert result.exit_code == 2
    assert words in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_co2_target_counts_each_building_by_its_own_countrys_factor(tmp_path):
    stock = blocks({"city": "Vilnius", "area_m2": 900}, {"city": "Vilnius", "area_m2": 900}, {})
    config = {"countries": {"lt": {"money": {"heat_co2_kg_kwh": 0.1}}}}
    config["countries"]["ru"] = {"money": {"heat_co2_kg_kwh": 0.3}}
    summary = audit.plan(
        stock, tmp_path, target="10%", objective="co2", config=config, formats="html"
    )
    today_t = summary.table("results")["heat_kwh"] @ [0.1, 0.1, 0.3] / 1000
    written = json.loads((tmp_path / "plan_summary.json").read_text(encoding="utf-8"))
    assert written["target"] == pytest.approx(today_t / 10, rel=1e-3)
