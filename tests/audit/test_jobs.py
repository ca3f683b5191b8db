"""The jobs from Python give what the commands give."""

import datetime

import pytest

import audit
from tests.support import blocks, run

DAY = datetime.date(2025, 3, 31)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture
def inventory(tmp_path):
    blocks({}, {"floors": 9, "area_m2": 7800}).to_csv(tmp_path / "stock.csv", index=False)
    return tmp_path / "stock.csv"


def test_report_writes_the_commands_files_and_prints_nothing(inventory, tmp_path, capsys):
    summary = audit.report(inventory, tmp_path / "a", only="1", formats="html", date=DAY, lang="uk")
    assert capsys.readouterr() == ("", "")
    options = "--only", "1", "--format", "html", "--date", DAY, "--lang", "uk"
    printed = run("report", inventory, "-o", tmp_path / "b", *options).stdout
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert str(summary).splitlines()[0] == printed.splitlines()[0]
    assert set(summary.table("floors")["building_id"]) == {"1"}


def test_plan_takes_numbers_a_dataframe_and_settings_as_an_object(inventory, tmp_path):
    (tmp_path / "own.toml").write_text("[money]\nheat_price = 90.0")
    options = "--config", tmp_path / "own.toml", "--format", "html", "--budget", "5e4,1e5"
    run("plan", inventory, "-o", tmp_path / "b", *options)
    stock, own = blocks({}, {"floors": 9, "area_m2": 7800}), {"money": {"heat_price": 90.0}}
    for config in (own, audit.load_settings(own)):
        summary = audit.plan(
            stock, tmp_path / "a", budget=[5e4, 100000], config=config, formats="html"
        )
        assert len(summary.table("plan")) == 2
        assert contents(tmp_path / "a")["plan.csv"] == contents(tmp_path / "b")["plan.csv"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": -1}, "--budget"),
        ({"budget": float("nan")}, "--budget"),
        ({"budget": 1, "years": 0}, "--years"),
        ({"budget": 1, "objective": "joy"}, "energy, co2, npv"),
        ({"budget": 1, "lang": "de"}, "en, ru, uk"),
        ({"budget": 1, "formats": "docx"}, "pdf,html"),
        ({"budget": 1, "jobs": 0}, "jobs"),
        ({"budget": 1, "config": {"money": {"heat_prise": 1}}}, "did you mean heat_price"),
    ],
)
def test_a_wrong_argument_is_named(inventory, tmp_path, options, message):
    with pytest.raises(audit.InputError, match=message):
        audit.plan(inventory, tmp_path / "out", **options)
