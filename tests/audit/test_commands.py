import os
import re
import subprocess
import sys

import pandas as pd
import pypdf
import pytest

import audit
from tests.support import FIXTURES, blocks, run, settings_file

# The names that users' scripts rely on.
PROMISED = {
    "results": "building_id area_m2 floors degree_days heat_loss_w_k design_load_kw need_kwh_m2 "
    "heat_kwh_m2 heat_kwh heat_p10_kwh_m2 heat_p90_kwh_m2 t_room_min_c t_room_max_c energy_class "
    "calibrated cv_rmse package saving_kwh cost payback_years",
    "findings": "building_id rule severity value threshold unit message",
    "measures": "building_id measure saving_kwh cost payback_years npv co2_t",
    "packages": "building_id package measures saving_kwh cost payback_years npv co2_t",
    "rejected": "row building_id column value reason",
    "floors": "building_id riser_id floor t_outdoor_c t_in_c t_out_c output_w t_room_c residual_w",
}
HTML = "--format", "html", "--jobs", 1


@pytest.fixture
def inventory(tmp_path):
    def write(*variants, name="buildings.csv"):
        blocks(*variants).to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return write


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def pages(out):
    return {path.name: path.stat().st_mtime_ns for path in out.glob("*.html")}


def test_report_writes_a_pdf_and_every_promised_column(inventory, out):
    outcome = run("report", inventory({"address": "Липовая, 1"}), "-o", out)
    assert outcome.exit_code == 0, outcome.output
    assert "Липовая, 1" in pypdf.PdfReader(out / "0.pdf").pages[0].extract_text()
    for name, columns in PROMISED.items():
        assert set(columns.split()) <= set(pd.read_csv(out / f"{name}.csv").columns)
    assert (out / "results.xlsx").is_file()
    assert str(out) in outcome.stdout


def test_the_floors_add_up_to_the_year(inventory, out, tmp_path):
    no_mains = settings_file(tmp_path, "[works]\ninsulated_mains_w_mk = 0")
    run("report", inventory({"mains_insulated": True}), "-o", out, "--config", no_mains, *HTML)
    floors = pd.read_csv(out / "floors.csv")
    total_kwh = floors.eval("(output_w + pipe_w) * hours * riser_count").sum() / 1000
    assert total_kwh == pytest.approx(pd.read_csv(out / "results.csv")["heat_kwh"][0], rel=1e-3)


def test_the_files_are_the_tables_of_the_python_api_in_any_language(out):
    source = FIXTURES / "district.csv"
    assert run("assess", source, "-o", out, "--lang", "uk").exit_code == 0
    for name, table in audit.assess(source).items():
        texts = [column for column in table if table[column].dtype.kind not in "biuf"]
        written = pd.read_csv(out / f"{name}.csv", dtype=dict.fromkeys(texts, str))
        pd.testing.assert_frame_equal(
            written.fillna(dict.fromkeys(texts, "")),
            table,
            check_dtype=False,
            check_index_type=False,
        )


def test_a_bad_row_is_named_and_the_rest_go_on(inventory, out):
    path = inventory({}, {"floors": "many"}, {"wall_u": 80})
    outcome = run("assess", path, "-o", out)
    assert outcome.exit_code == 0
    assert "1 of 3 rows rejected" in outcome.stderr
    rejected = pd.read_csv(out / "rejected.csv")
    assert rejected[["row", "building_id", "column", "value"]].to_numpy().tolist() == [
        [3, 1, "floors", "many"]
    ]
    assert pd.read_csv(out / "warnings.csv")["column"].tolist() == ["wall_u"]
    assert pd.read_csv(out / "results.csv")["building_id"].tolist() == [0, 2]
    assert run("assess", path, "-o", out, "--strict").exit_code == 1


def test_with_no_good_row_the_status_is_1_and_the_reasons_are_written(inventory, out):
    outcome = run("assess", inventory({"floors": 2006}), "-o", out)
    assert outcome.exit_code == 1
    assert pd.read_csv(out / "rejected.csv")["value"].tolist() == [2006]
    assert pd.read_csv(out / "results.csv").empty


def test_a_riser_above_the_roof_rejects_its_building(inventory, out):
    path = inventory({"building_id": "tower-14"}, {})
    run("assess", path, "-o", out, "--risers", FIXTURES / "reference_riser.csv")
    assert "reaches floor" in pd.read_csv(out / "rejected.csv")["reason"][0]


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"name,colour\na,red\n"])
def test_an_unusable_file_gets_one_line(tmp_path, out, content):
    (tmp_path / "bad.csv").write_bytes(content)
    outcome = run("assess", tmp_path / "bad.csv", "-o", out, "--city", "Kazan")
    assert outcome.exit_code == 1
    assert re.fullmatch(r"Error: .*bad\.csv.*\n", outcome.stderr)
    assert not out.exists()


@pytest.mark.parametrize(
    "wrong", [("--jobs", 0), ("--lang", "de"), ("--format", "doc"), ("--top", 0)]
)
def test_a_wrong_call_has_status_2(inventory, out, wrong):
    assert run("report", inventory({}), "-o", out, *wrong).exit_code == 2


def test_an_input_in_the_way_stops_the_run(inventory, tmp_path):
    path = inventory({}, name="results.csv")
    before = path.read_bytes()
    outcome = run("assess", path, "-o", tmp_path)
    assert (outcome.exit_code, path.read_bytes()) == (1, before)
    assert "is an input" in outcome.stderr


def test_only_and_top_choose_the_reports_and_leave_the_tables_whole(inventory, tmp_path):
    path = inventory({"area_m2": 2000}, {"area_m2": 9000}, {"area_m2": 4000})
    run("report", path, "-o", tmp_path / "top", "--top", 2, *HTML)
    run("report", path, "-o", tmp_path / "only", "--only", 0, *HTML)
    assert set(pages(tmp_path / "top")) == {"1.html", "2.html"}
    assert set(pages(tmp_path / "only")) == {"0.html"}
    assert len(pd.read_csv(tmp_path / "only" / "results.csv")) == 3
    unknown = run("report", path, "-o", tmp_path / "none", "--only", "7", *HTML)
    assert (unknown.exit_code, "no building has this ID" in unknown.stderr) == (2, True)


def test_awkward_ids_get_separate_files_inside_the_folder(inventory, out, tmp_path):
    ids = ["../x", "12/3", "12-3", "a", "A", "=1+1"]
    run("report", inventory(*({"building_id": one} for one in ids)), "-o", out, *HTML)
    assert len({name.lower() for name in pages(out)}) == len(ids)
    assert pd.read_csv(out / "results.csv")["building_id"].tolist() == [*ids[:-1], "'=1+1"]
    assert {path.name for path in tmp_path.iterdir()} == {"buildings.csv", "out"}


def test_a_second_run_redoes_only_what_is_missing_or_changed(inventory, out, tmp_path):
    def redone(path, *options):
        before = pages(out)
        assert run("report", path, "-o", out, *HTML, *options).exit_code == 0
        assert pd.read_csv(out / "floors.csv")["building_id"].nunique() == 4
        return {name for name, changed in pages(out).items() if changed != before.get(name)}

    assert len(redone(inventory({}, {}, {}, {}))) == 4
    (out / "0.html").unlink()
    (out / "1.html").write_text("cut short")
    with (out / ".reports.jsonl").open("a") as journal:
        journal.write('{"file": "3.ht')
    changed = inventory({}, {}, {"area_m2": 3600}, {})
    assert redone(changed) == {"0.html", "1.html", "2.html"}
    assert redone(changed) == set()
    assert len(redone(changed, "--config", settings_file(tmp_path, "[money]\nheat_price = 9"))) == 4


def test_a_report_that_fails_costs_only_itself(inventory, out, monkeypatch):
    def fussy_html(audit, style, attachment):
        return str(1 / int(audit.building_id))

    monkeypatch.setattr("audit.running.documents.document_html", fussy_html)
    outcome = run("report", inventory({}, {}), "-o", out, *HTML)
    assert (outcome.exit_code, set(pages(out))) == (0, {"1.html"})
    assert "No report for 0" in outcome.stderr


def test_a_fault_in_a_users_template_is_one_line(inventory, out, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "base.html").write_text("{{ unclosed")
    outcome = run("report", inventory({}), "-o", out, "--templates", tmp_path / "mine", *HTML)
    assert outcome.exit_code == 1
    assert "base.html" in outcome.stderr.splitlines()[-1]


def test_without_pango_report_says_what_to_install_and_assess_works(inventory, out, tmp_path):
    # Every process of the command runs this file as it starts.
    (tmp_path / "sitecustomize.py").write_text(
        "import cffi\n"
        "def refuse(self, name, *flags): raise OSError(f'cannot load library {name}')\n"
        "cffi.FFI.dlopen = refuse\n"
    )
    search_path = os.pathsep.join([str(tmp_path), *sys.path])
    script = "from audit.cli import main; main()"
    report, assess = (
        subprocess.run(
            [sys.executable, "-c", script, command, inventory({}), "-o", out],
            env=os.environ | {"PYTHONPATH": search_path},
            capture_output=True,
            text=True,
        )
        for command in ("report", "assess")
    )
    assert (report.returncode, report.stdout, assess.returncode) == (1, "", 0)
    assert "libpango" in report.stderr
    assert "Traceback" not in report.stderr


def test_init_overwrites_nothing(tmp_path):
    assert run("init", tmp_path).exit_code == 0
    (tmp_path / "settings.toml").write_text("mine")
    assert run("init", tmp_path).exit_code == 1
    assert (tmp_path / "settings.toml").read_text() == "mine"


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from audit.cli import heataudit\n"
        "heataudit(['--help'], standalone_mode=False)\n"
        "sys.exit(bool({'numpy', 'pandas', 'pydantic', 'jinja2', 'rich'} & set(sys.modules)))"
    )
    outcome = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (outcome.returncode, "Examples" in outcome.stdout) == (0, True)


def test_a_report_left_by_an_earlier_run_is_named(inventory, out):
    assert "earlier run" not in run("report", inventory({}, {}), "-o", out, *HTML).stderr
    assert "(1): 1.html" in run("report", inventory({}, {"floors": 0}), "-o", out, *HTML).stderr


def test_a_survey_that_is_partial_or_set_aside_is_told_of(inventory, out, tmp_path):
    risers = tmp_path / "risers.csv"
    risers.write_text("building_id,riser_id,floor,sections\n0,a,3,9\n1,a,1,9\n1,a,2,many\n")
    run("report", inventory({}, {}), "-o", out, "--risers", risers, *HTML)
    assert "floors 3 to 3 of 5" in pd.read_csv(out / "warnings.csv")["reason"][0]
    assert "risers.csv:4 sections = many" in (out / "1.html").read_text()
