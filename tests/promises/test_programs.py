"""Commands, flags, columns, keys, templates and functions of the release are all still there."""

import json
import re
import shlex

import pandas as pd
import pytest

import audit
from physics.ranges import OutOfRangeError
from physics.residual import residual_w
from tests.promises import RELEASED, STORED
from tests.promises.surface import arguments, commands, key_paths
from tests.support import FIXTURES, PANEL_BLOCK, blocks, calc_json, run, settings_file

OPTIONS = [
    *("--risers", FIXTURES / "reference_riser.csv", "--meters", FIXTURES / "meters.csv"),
    *("--jobs", 1, "--format", "html"),
]


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_call_of_then_is_a_call_today(command):
    then, now = RELEASED["commands"][command], commands()[command]
    for name, flag in then.items():
        assert now[name]["values"] == flag["values"], name
        assert now[name]["repeats"] >= flag["repeats"], name
        if now[name]["choices"]:
            assert flag["choices"], f"{name} took any value"
            assert set(now[name]["choices"]) >= set(flag["choices"]), name
    for name, flag in now.items():
        assert not flag["required"] or then[name]["required"], name


@pytest.mark.parametrize("function", RELEASED["functions"])
def test_functions_take_the_same_arguments(function):
    then, now = RELEASED["functions"][function], arguments(function)
    assert now["positional"][: len(then["positional"])] == then["positional"]
    assert set(now["named"]) >= set(then["named"])
    assert set(now["required"]) <= set(then["required"])


def test_tables_and_errors_of_the_api():
    tables = audit.assess(blocks({}))
    assert isinstance(tables, audit.Tables)
    for name, columns in RELEASED["api_tables"].items():
        assert set(tables[name]) >= set(columns)
        assert getattr(tables, name).equals(tables[name])
    assert issubclass(audit.InputError, ValueError)
    with pytest.raises(audit.InputError):
        audit.assess(blocks({}, {"floors": -1}), strict=True)
    with pytest.raises(OutOfRangeError):
        residual_w(99, 1295.0, 0.5, 0.3, 70.0)


@pytest.mark.parametrize("file", RELEASED["input_columns"])
def test_every_input_column_is_read(file, tmp_path):
    columns, path = RELEASED["input_columns"][file], tmp_path / "input.csv"
    row = PANEL_BLOCK | {"building_id": 1, "riser_id": 1, "floor": 1, "sections": 9}
    row |= {"month": "2024-01", "heat": 100, "unit": "Gcal"}
    pd.DataFrame([row]).reindex(columns=columns).to_csv(path, index=False)
    call = [path] if file == "buildings" else [STORED / "buildings.csv", f"--{file}", path]
    read = re.findall(r"^ *(\w+) +→ \1\b", run("check", *call).output.split(path.name, 1)[1], re.M)
    assert set(read) >= set(columns)


def test_every_choice_and_meter_unit_is_taken():
    choices = [{name: one} for name, values in RELEASED["choices"].items() for one in values]
    # Each fits the block's size in its own unit.
    amounts = {"Gcal": 100, "kWh": 116_300, "MWh": 116, "GJ": 419}
    readings = [
        {"building_id": str(at), "month": "2024-01", "heat": amounts[unit], "unit": unit}
        for at, unit in enumerate(RELEASED["meter_units"])
    ]
    tables = audit.assess(blocks(*choices), meters=pd.DataFrame(readings), strict=True)
    assert len(tables.results) == len(choices)
    assert tables.warnings.empty, tables.warnings["reason"].tolist()


def test_no_settings_key_is_passed_over(tmp_path):
    """The stored file shows that each is taken. A key that is also read refuses nonsense."""
    for key in RELEASED["settings_keys"]:
        with pytest.raises(audit.InputError, match=key.rpartition(".")[2]):
            audit.assess(
                STORED / "buildings.csv", config=settings_file(tmp_path, f"{key} = [[[]]]")
            )


@pytest.mark.parametrize("call", RELEASED["calc_keys"])
def test_calculators_give_the_same_keys(call, monkeypatch):
    monkeypatch.chdir(FIXTURES.parent)
    method, *options = shlex.split(call)
    assert key_paths(calc_json(method, shlex.join(options))) >= set(RELEASED["calc_keys"][call])


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    """A report and a plan, with every template replaced by one that falls back on the packaged."""
    folder, templates = tmp_path_factory.mktemp("out"), tmp_path_factory.mktemp("templates")
    for name in RELEASED["templates"]:
        (templates / name).parent.mkdir(exist_ok=True, parents=True)
        (templates / name).write_text(_passing_on(name), encoding="utf-8")
    # A study has its page where the building has the thing, or is to get it.
    district = pd.read_csv(FIXTURES / "district.csv", dtype=str)
    district.loc[district["building_id"] == "panel-5", "chosen_measures"] = "moving_layer"
    inventory = tmp_path_factory.mktemp("in") / "district.csv"
    district.to_csv(inventory, index=False)
    only = [part for name in ("panel-5", "recuperator", "allocators") for part in ("--only", name)]
    for call in (["report", *only], ["plan", "--budget", 500_000, "--years", 2]):
        outcome = run(*call, inventory, *OPTIONS, "--templates", templates, "-o", folder)
        assert outcome.exit_code == 0, outcome.output
    return folder


# What the packaged templates no longer use, and users' copies of the released ones still do.
ASKED_BY_RELEASED_TEMPLATES = {
    "building/meter.html": "audit.meter_fit.hot_water_kwh_per_day",
    "building/studies/recuperator.html": "audit.recuperator.on_deep_retrofit",
    "stock/plan_front.html": "verdict.lesser_gain()",
}


def _passing_on(name):
    if name.endswith(".css"):
        return f"/* mine: {name} */"
    if name in ASKED_BY_RELEASED_TEMPLATES:
        asked = ASKED_BY_RELEASED_TEMPLATES[name]
        return f'<!-- mine: {name} -->{{{{ {asked} }}}}{{% include "default/{name}" %}}'
    return f'<!-- mine: {name} -->{{% extends "default/{name}" %}}'


def test_output_files_columns_codes_and_keys(output):
    assert {file.name for file in output.iterdir()} >= set(RELEASED["output_files"])
    for name, columns in RELEASED["output_columns"].items():
        assert set(pd.read_csv(output / name)) >= set(columns), name
    for name, columns in RELEASED["output_codes"].items():
        for column, codes in columns.items():
            assert set(pd.read_csv(output / name)[column]) >= set(codes), name
    for name, keys in RELEASED["output_keys"].items():
        assert key_paths(json.loads((output / name).read_bytes())) >= set(keys), name


def test_templates_are_replaced_by_name(output):
    pages = "".join(page.read_text(encoding="utf-8") for page in output.glob("*.html"))
    used = set(re.findall(r"mine: (\S+)", pages))
    assert used >= set(RELEASED["templates_in_these_pages"])
