"""What each screen shows and stores, against the commands."""

import io
import re
import shutil
import threading

import pandas as pd
import pytest

import audit
from audit.reading.tables.row_models import BuildingRow
from audit.web.tasks import NotReadyError, Tasks
from tests.audit.web.support import Visitor, controls, listed_ids, table_of, words
from tests.support import FIXTURES, blocks

PANEL = "building?id=panel-5"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """For tests that change no building."""
    folder = tmp_path_factory.mktemp("district")
    shutil.copy(FIXTURES / "district.csv", folder)
    return Visitor(folder), audit.assess(FIXTURES / "district.csv")


def test_an_empty_folder_leads_to_the_example_in_every_language(tmp_path):
    visitor = Visitor(tmp_path)
    for address in ("stock", "plan", "problems"):
        assert "no buildings yet" in visitor.get(address)
    assert list(tmp_path.iterdir()) == []
    visitor.client.post("/en/example")
    visitor.post("plan", {"budget": "300000"})
    screens = "start", "new", "stock", "problems", "building?id=1", "plan", "meters", "meter?id=1"
    for lang, word in (("en", "The stock"), ("ru", "Жилой фонд"), ("uk", "Житловий фонд")):
        assert all(word in visitor.get(address, lang) for address in screens)


def test_nothing_of_the_example_passes_to_the_users_own_buildings(tmp_path):
    visitor = Visitor(tmp_path)
    visitor.client.post("/en/example")
    visitor.post("building?id=1", {"wall_u": "0.3"})
    own = io.BytesIO(b"id,floors,area_m2,city\n1,9,7000,Omsk\n")
    visitor.client.post("/en/upload", data={"buildings": (own, "own.csv")})
    assert visitor.project.folder.files(visitor.edits) == {"buildings": "own.csv"}
    assert visitor.edits.changed == {}


def test_every_column_has_a_field_and_estimates_are_no_values(shared):
    page = shared[0].get(PANEL)
    shown = controls(page)
    assert shown.keys() >= BuildingRow.model_fields.keys() - {"building_id"}
    assert (shown["floors"], shown["wall_material"], shown["wall_u"]) == ("5", "panel", "")
    assert page.index("What to measure next") < page.index('id="f-floors"')


def test_the_table_is_searched_sorted_and_filtered(shared):
    visitor, tables = shared
    results, findings = tables.results, tables.findings

    def ids(query):
        return listed_ids(visitor.get(f"stock?{query}"))

    by_heat = results.sort_values("heat_kwh_m2", ascending=False)["building_id"].tolist()
    assert ids("sort=-heat_kwh_m2") == by_heat
    assert ids("q=LIPOV+3") == ["panel-9"]
    overheated = set(findings["building_id"][findings["rule"] == "overheating"])
    assert 0 < len(overheated) < len(results)
    assert set(ids("rule=overheating")) == overheated
    assert set(ids("energy_class=E")) == set(results["building_id"][results["energy_class"] == "E"])
    middle = results["longitude"].quantile(0.5, interpolation="lower")
    assert set(ids("box=0.001,-1e4,1e4,1e4")) == set(
        results["building_id"][results["longitude"] > middle]
    )
    assert ids("q=nowhere") == []


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        ("wall_u", "thick", "not a number"),
        ("wall_u", "0", "Allowed: 0.03 … 6"),
        ("heat_price", "0", "above zero"),
        ("floors", "0", "Allowed: 1 … 100"),
        ("floors", "", "is missing"),
        ("floors", "2.5", "not a whole number"),
        ("area_m2", "20", "4.0 m² a floor"),
        ("city", "Atlantis", "no climate station"),
        ("t_design_c", "3", "contradict"),
    ],
)
def test_a_bad_value_stays_in_its_field_beside_a_message(shared, column, text, message):
    page = shared[0].post(PANEL, {column: text}, status=422)
    assert message in words(page, f"f-{column}-fault")
    assert controls(page)[column] == text
    assert shared[0].edits.changed == {}


def test_good_values_are_saved_beside_a_bad_one_and_undone_in_turn(visitor):
    visitor.post(PANEL, {"wall_u": "99", "roof_u": "0.2"}, status=422)
    visitor.post(PANEL, {"year_built": ""})
    assert visitor.edits.changed == {"panel-5": {"roof_u": "0.2", "year_built": ""}}
    visitor.post(PANEL, {"revert": "roof_u"})
    assert visitor.edits.changed == {"panel-5": {"year_built": ""}}
    for _ in range(2):
        visitor.post(PANEL, {"undo": "1"})
    assert visitor.edits.changed == {"panel-5": {"roof_u": "0.2"}}


def test_a_tab_that_is_behind_overwrites_and_undoes_nothing(visitor):
    behind, plan, start = map(visitor.get, (PANEL, "plan", "start"))
    visitor.post(PANEL, {"wall_u": "0.5", "chosen_measures": ["trv"]})
    visitor.post(PANEL, {"undo": "1"}, behind, status=409)
    visitor.post(PANEL, {"roof_u": "0.2"}, behind)
    assert visitor.edits.changed["panel-5"].keys() == {"wall_u", "roof_u", "chosen_measures"}
    visitor.post("plan", {"budget": "1e6"})
    visitor.post("plan", {"budget": "2e6"}, plan, status=422)
    visitor.post("start", {"city": "Kazan"})
    visitor.post("start", {"city": "Omsk"}, start, status=422)
    assert (visitor.edits.page.plan, visitor.edits.city) == ({"budget": "1e6"}, "Kazan")


def test_after_edits_the_stock_in_memory_is_the_commands(visitor):
    with (visitor.folder / "buildings.csv").open("a") as file:
        file.write("lacking,Somewhere 1,Казань" + "," * 23 + "\n")
    assert "Number of floors" in words(visitor.get("problems"))
    visitor.post("building?id=lacking", {"floors": "9"})
    visitor.post("building?id=lacking", {"area_m2": "5 400"})
    visitor.get("stock")
    visitor.post(PANEL, {"window_u": "1,1", "chosen_measures": ["walls", "trv"]})
    command = words(visitor.get("stock"), "command")
    tables = visitor.project.stock(visitor.edits).tables
    written = table_of(command, visitor.folder)
    assert "lacking" in set(written["building_id"])
    assert tables["rejected"].empty
    compared = ["building_id", "heat_kwh", "cost", "saving_p10_kwh", "package", "calibrated"]
    pd.testing.assert_frame_equal(tables["results"][compared], written[compared], check_dtype=False)
    packages = pd.read_csv(visitor.folder / "out/stock/packages.csv")
    assert tables["packages"]["npv"].tolist() == packages["npv"].tolist()
    found = pd.read_csv(visitor.folder / "out/stock/findings.csv")
    found = found.groupby(["rule", found["severity"].mask(found["basis"] == "assumed", "check")])
    listed = visitor.project.stock(visitor.edits).findings
    assert {one[:2]: one[2] for one in listed} == found["building_id"].nunique().to_dict()


def test_a_stock_of_rejected_rows_can_be_mended_into_a_plan(tmp_path):
    (tmp_path / "buildings.csv").write_text("id,city,floors,area_m2\na,Kazan,,3500\nb,Kazan,,4400")
    visitor = Visitor(tmp_path)
    visitor.get("problems")
    for name in "ba":
        visitor.post(f"building?id={name}", {"floors": "5", "year_built": "1968"})
        visitor.get("stock")
    visitor.post("plan", {"budget": "1e6"})
    assert listed_ids(visitor.get("plan?year=1&sort=address")) == ["a", "b"]


def test_the_stocks_range_is_in_the_unit_of_its_saving(visitor):
    visitor.get("stock")
    totals = visitor.project.stock(visitor.edits).totals
    totals.saving_p10_kwh, totals.saving_kwh, totals.saving_p90_kwh = 8.2e6, 12.1e6, 17e6
    assert "12.1 GWh likely 8.2 … 17 GWh" in words(visitor.get("stock"))


def test_a_typed_in_building_needs_no_file(tmp_path):
    visitor = Visitor(tmp_path)
    page = visitor.post("new", {"floors": "five", "address": "North district"}, status=422)
    assert "not a number" in words(page, "f-floors-fault")
    assert "missing" in words(page, "f-area_m2-fault")
    page = visitor.post("new", {"floors": "5", "area_m2": "3500"}, page, status=422)
    assert "No city" in words(page, "f-city-fault")
    visitor.post("new", {"city": "Kazan"}, page)
    assert "this name" in visitor.post("new", {"city": "Omsk"}, page, status=422)
    written = table_of(words(visitor.get("stock"), "command"), tmp_path)
    typed = pd.DataFrame({"floors": [5], "area_m2": [3500], "city": ["Kazan"]})
    assert written["heat_kwh"].tolist() == audit.assess(typed).results["heat_kwh"].tolist()
    visitor.post("building?id=North+district", {"remove": "1"})
    assert "no buildings yet" in visitor.get("stock")


def test_a_column_can_be_left_unread_and_a_changed_file_is_read_again(visitor):
    visitor.post("start", {"buildings:year_built": ""})
    assert controls(visitor.get(PANEL))["year_built"] == ""
    file = visitor.folder / "buildings.csv"
    file.write_text(file.read_text().replace("panel,5,3500", "panel,5,3600.5"))
    assert controls(visitor.get(PANEL, "uk"))["area_m2"] == "3600,5"


def test_a_broken_edits_file_is_named_and_kept(visitor):
    page = visitor.get(PANEL)
    (visitor.folder / "edits.toml").write_text("city = Kazan")
    assert "not valid TOML" in visitor.post(PANEL, {"wall_u": "1"}, page, status=400)
    assert (visitor.folder / "edits.toml").read_text() == "city = Kazan"


def test_the_plan_keeps_its_pins_and_explains_its_faults(visitor):
    page = visitor.post("plan", {"budget": "much", "years": "1.5"}, status=422)
    assert "amount in figures" in words(page, "f-budget-fault")
    assert "whole number" in words(page, "f-years-fault")
    visitor.post("plan", {"budget": "3800000; 8500000", "objective": "npv", "safety_first": "yes"})
    visitor.client.post("/en/pin", data={"include": "panel-5", "back": "plan"})
    command = words(visitor.get("plan"), "command").replace(" -o ", " --format html -o ")
    funded = table_of(command, visitor.folder, "plan")
    assert "panel-5" in set(funded["building_id"])
    for year in (1, 2):
        in_year = funded["building_id"][funded["year"] == year]
        assert sorted(listed_ids(visitor.get(f"plan?year={year}"))) == sorted(in_year)
    visitor.post("plan", {"budget": "10"})
    assert "No plan meets these terms" in visitor.get("plan")


@pytest.mark.parametrize(
    ("terms", "field", "message"),
    [
        ({"budget": "2 млн"}, "budget", "цифрами"),
        ({"target": "150%"}, "target", "меньше 100%"),
        ({"budget": "1000; 2000", "years": "3"}, "years", "по годам"),
        ({"target": "10%", "objective": "npv"}, "objective", "не согласуется"),
    ],
)
def test_a_wrong_term_is_explained_in_the_readers_language(shared, terms, field, message):
    visitor = shared[0]
    page = visitor.client.post("/ru/plan", data=controls(visitor.get("plan")) | terms).text
    assert message in words(page, f"f-{field}-fault")
    assert "--" not in words(page, f"f-{field}-fault")


def test_meters_alone_are_accounted_for_and_those_with_findings_come_first(tmp_path):
    season = [90, 80, 70, 40, 0, 0, 0, 0, 0, 40, 65, 85]
    rows = [
        f"{name},{year}-{month:02},{heat * (1.5 if (name, year) == ('f', 2023) else 1)},MWh"
        for name in "abcdef"
        for year in (2021, 2022, 2023)
        for month, heat in enumerate(season, 1)
    ]
    lines = ["building_id,month,heat,unit", *rows, "a,2024-01,plenty,MWh"]
    (tmp_path / "meters.csv").write_text("\n".join(lines))
    visitor = Visitor(tmp_path)
    start, meters = words(visitor.get("start")), visitor.get("meters")
    assert "216 accepted; buildings covered: 6" in start
    assert "row 218 “plenty”" in start
    assert "Heat in the period meters.csv, row 218 “plenty”" in words(meters)
    assert re.findall(r'href="meter\?id=(\w)"', meters) == list("fabcde")
    (tmp_path / "meters.csv").write_text("building_id,month,heat\na,2021-01,90")
    assert "That could not be done" in visitor.get("start")


def test_a_meters_fit_comes_with_the_command_that_gives_it(visitor):
    command = words(visitor.get("meter?id=panel-9"), "command")
    assert re.fullmatch("heataudit verify .* heataudit report .*--only panel-9.*", command)


def test_meters_show_the_saving_that_verify_writes(tmp_path):
    for name in ("meters.csv", "works.csv"):
        shutil.copy(FIXTURES / "verification" / name, tmp_path)
    visitor = Visitor(tmp_path)
    visitor.post("start", {"prices": "ua"})
    command = words(visitor.get("meters"), "command").replace(" -o ", " --no-reports -o ")
    best = table_of(command, tmp_path, "verification").nlargest(1, "saving_percent").iloc[0]
    page = visitor.get(f"meter?id={best['building_id']}")
    assert f"Saved since the works {best['saving_percent']:.1f}%" in words(page)
    assert "₴" in page
    assert page.count('role="img"') >= 4


def test_long_work_tells_its_progress_and_stops_when_cancelled():
    tasks, go_on, steps = Tasks(), threading.Event(), []

    def work(task):
        with task.progress("", 3) as advance:
            for step in range(3):
                advance(1)
                steps.append(step)
                go_on.wait(60)
        return "done"

    with pytest.raises(NotReadyError) as waiting:
        tasks.result("job", 1, work)
    task = waiting.value.task
    assert (task.done, task.total) == (1, 3)
    tasks.cancel("job")
    go_on.set()
    task.ended.wait(60)
    with pytest.raises(NotReadyError):
        tasks.result("job", 1, work)
    assert steps == [0]
    tasks.forget("job")
    assert tasks.result("job", 1, work) == "done"


def test_a_cancelled_assessment_can_be_started_again(visitor):
    visitor.get("stock")
    visitor.client.post("/en/task", data={"cancel": "stock", "back": "stock"})
    assert "Cancelled." in visitor.get("stock", status=202)
    visitor.client.post("/en/task", data={"again": "stock", "back": "stock"})
    assert "panel-5" in listed_ids(visitor.get("stock"))


def test_a_known_heat_of_the_wrong_size_is_refused_before_it_is_saved(tmp_path):
    blocks({}).to_csv(tmp_path / "buildings.csv", index=False)
    visitor = Visitor(tmp_path)
    visitor.post("start", {"known_heat": "500 MWh"})
    page = visitor.post("start", {"known_heat": "500 GWh", "encoding": "utf-8"}, status=422)
    assert "is 142,900 kWh for a heated m²" in words(page, "f-known_heat-fault")
    assert controls(page)["known_heat"] == "500 GWh"
    assert (visitor.edits.known_heat, visitor.edits.encoding) == ("500 MWh", "utf-8")
    assert "Heat a year 500,000 kWh" in words(visitor.get("stock"))


def test_a_lack_of_memory_is_worded_in_a_task_and_in_a_request(visitor, monkeypatch):
    def exhaust(*_, **__):
        raise MemoryError

    monkeypatch.setattr("audit.web.project.audit_batches", exhaust)
    monkeypatch.setattr("audit.web.project.audit_building", exhaust)
    assert "the memory ran out" in visitor.get("stock", status=202)
    assert "the memory ran out" in visitor.get(PANEL, status=400)


def test_rejected_rows_are_grouped_by_column(tmp_path):
    stock = blocks({"floors": None}, {"area_m2": None}, {"area_m2": None})
    stock.to_csv(tmp_path / "buildings.csv", index=False)
    visitor = Visitor(tmp_path)
    page = visitor.get("problems?cause=missing&column=area_m2")
    assert listed_ids(page) == ["1", "2"]
    assert "is missing · Heated area: 2 A required value is missing · Number of" in words(page)


def test_the_first_screen_says_when_the_settings_change_the_price_list(tmp_path):
    blocks({}).to_csv(tmp_path / "buildings.csv", index=False)
    (tmp_path / "settings.toml").write_text("[money]\nheat_price = 50.0")
    assert 'price_list = "auto"' in words(Visitor(tmp_path).get("start"))
