import io
import json
import os
import re
import subprocess
import sys
from contextlib import redirect_stdout

import pytest
from openpyxl import load_workbook

import audit
from audit.cli.calculators.output import print_result
from audit.cli.console import make_tolerant
from reports.language import read_catalogues
from tests.made_up_meters import days, meters, months
from tests.support import blocks, run

MIXED = {}, {"floors": "many"}, {"wall_u": 80}
CAUSE = {"ru": "Текст вместо числа", "uk": "Текст замість числа"}


def english_words(text):
    """Outside paths, options, names of files and columns, and the readers' own reasons."""
    text = re.sub(r"(floors|wall_u|\"many\"|\"80[.0]*\"): .*|\S*(/|_|--|\w\.\w)\S*", "", text)
    return set(re.findall("[A-Za-z]{3,}", text)) - {"EUR", "HTML", "Excel"}


@pytest.mark.parametrize("lang", CAUSE)
@pytest.mark.parametrize("command", [["report"], ["plan"], ["assess", "--stock-report"]])
def test_a_job_speaks_the_language(job, stock, out, lang, command):
    outcome = job(command[0], stock(*MIXED), "--lang", lang, *command[1:])
    assert english_words(outcome.output) == set()
    assert f"{CAUSE[lang]}: 1" in outcome.stderr
    assert (out / "rejected.csv").read_text().isascii()


@pytest.mark.parametrize(
    "areas",
    [
        ["total_area_m2"],
        ["flats_area_m2", "non_residential_area_m2"],
        ["area_m2", "total_area_m2", "flats_area_m2"],
    ],
)
def test_the_notes_on_the_area_are_translated(job, tmp_path, areas):
    stock = blocks(dict.fromkeys(areas, 3000)).drop(columns={"area_m2"} - {*areas})
    stock.to_csv(tmp_path / "areas.csv", index=False)
    said = job("assess", tmp_path / "areas.csv", "--lang", "ru").stderr
    assert english_words(said) == set()
    assert [name for name in areas if name not in said] == []


def test_progress_is_labelled_in_the_language(stock, out):
    labels = []

    class Listener(audit.Observer):
        def progress(self, label, total):
            labels.append(label)
            return super().progress(label, total)

    audit.report(stock({}), out, formats="html", lang="uk", observer=Listener())
    assert labels == ["Розрахунок", "Звіти"]


@pytest.mark.parametrize("lang", CAUSE)
def test_check_speaks_the_language(stock, lang):
    english, local = (run("check", stock(*MIXED), "--lang", one).output for one in ("en", lang))
    assert f"1 × {CAUSE[lang]}" in local
    own = {"Format", "Columns", "Rows", "accepted", "rejected", "Estimated", "Warnings", "row"}
    assert english_words(english) >= own
    assert not english_words(local) & own


def test_the_workbook_has_the_warnings_that_the_terminal_points_to(job, stock, out):
    said = job("assess", stock({}, {"wall_u": "тёплая"}), "--lang", "ru").stderr
    sheet = load_workbook(out / "results.xlsx")[re.search("лист «(.+)»", said)[1]]
    (row,) = sheet.iter_rows(min_row=2, values_only=True)
    assert row[:6] == ("stock.csv", 3, "1", CAUSE["ru"], "wall_u", "тёплая")


def console(encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    make_tolerant(stream)
    return stream


def shown(text, encoding):
    stream = console(encoding)
    stream.write(text)
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("Этажи → 2 × 5 м², −3 °C, CO₂…", "cp1251", "Этажи -> 2 x 5 м2, -3 °C, CO2…"),
        ("«Ґанок» і Rīga — 5\u202f₴", "cp866", '"Ганок" i Riga - 5 UAH'),
        ("Уфа, 5 m²", "cp1252", "Ufa, 5 m²"),
        ("→ 中 \udcff", "utf-8", "→ 中 ?"),
    ],
)
def test_a_sign_that_the_console_lacks_stays_readable(text, encoding, expected):
    assert shown(text, encoding) == expected


@pytest.mark.parametrize("encoding", ["cp866", "cp1251", "cp1252", "cp437"])
def test_no_message_of_any_language_loses_a_sign(encoding):
    entries = [one for code in CAUSE for book in read_catalogues(code) for one in book if one.id]
    signs = set("".join("".join(one.id) + "".join(one.string) for one in entries)) - {"?"}
    assert [sign for sign in signs if "?" in shown(sign, encoding)] == []


def test_json_is_whole_on_any_console():
    result, stream = {"note": "“λ” → 5 м²"}, console("cp866")
    with redirect_stdout(stream):
        print_result(result, as_json=True)
    assert json.loads(stream.buffer.getvalue()) == result


def test_the_command_itself_prints_its_arrows_on_a_dos_console(stock):
    command = [sys.executable, "-c", "from audit.cli import main; main()", "check", stock(*MIXED)]
    environment = os.environ | {"PYTHONIOENCODING": "cp866"}
    text = subprocess.check_output(command, env=environment, encoding="cp866")
    assert ("-> floors" in text, "1 x not a number" in text, "?" in text) == (True, True, False)


@pytest.mark.parametrize(("metered", "total", "is_told"), [(5, 6, True), (4, 6, False)])
def test_the_summary_says_when_meters_were_learnt(job, stock, tmp_path, metered, total, is_told):
    readings = meters(*(months(days(str(at), years=1, tap_kwh=0)) for at in range(metered)))
    readings.to_csv(path := tmp_path / "meters.csv", index=False)
    said = job("assess", stock(*[{}] * total), "--meters", path).stdout
    assert f"({metered} calibrated" in said
    assert ("corrected by local meters" in said) == is_told


def test_the_price_list_is_named_while_its_tariff_stands(job, stock, tmp_path):
    assert "from a list" in job("assess", stock({}), "--prices", "ru").stdout
    (own := tmp_path / "own.toml").write_text("[money]\nheat_price = 1234\n")
    assert "from a list" not in job("assess", stock({}), "--prices", "ru", "--config", own).stdout


def test_a_row_of_totals_is_not_told_as_rejected(job, tmp_path):
    (path := tmp_path / "list.csv").write_text("id,floors,area_m2\na,5,3500\nTotal,,3500\n")
    said = job("assess", path, "--city", "Kazan").stderr
    assert ("totals skipped: 1" in said, "row rejected" in said, "rows rejected" in said) == (
        True,
        False,
        False,
    )


def test_rejected_rows_are_counted_by_column_as_well_as_by_cause(job, stock, monkeypatch):
    monkeypatch.setattr("audit.jobs.summary._GROUPS_SHOWN", 2)
    no_floors, no_area = {"floors": None}, {"area_m2": None}
    outcome = job("assess", stock(*[no_floors] * 2, *[no_area] * 3, {"floors": "many"}, {}))
    lines = [line.partition(":")[0].partition(";")[0] for line in outcome.stderr.splitlines()]
    assert lines[-4:] == [
        "6 of 7 rows rejected",
        "  3 like row 4, area_m2",
        "  2 like row 2, floors",
        "  1 for other reasons",
    ]
    assert "lack most of the inventory. Rejected rows: 6 of 7." in outcome.stdout


def test_half_of_the_inventory_is_not_most_of_it(job, stock):
    assert "lack most" not in job("assess", stock({}, {"floors": None})).stdout


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        (["--meters", "none.csv"], "--meters: none.csv не существует"),
        (["."], ". — это папка; укажите файл"),
        ([], "укажите файлы для проверки: BUILDINGS, --meters или то и другое"),
        (["--risers", __file__], "--risers сверяются с домами; укажите также BUILDINGS"),
    ],
)
def test_a_wrong_call_is_refused_in_the_language(arguments, line):
    outcome = run("check", *arguments, "--lang", "ru")
    assert (outcome.exit_code, outcome.stderr) == (2, f"Ошибка: {line}\n")
