"""What each command passes on to its job, and the ends of its options' ranges."""

import datetime
import shlex

import click
import pytest

from audit.cli import heataudit
from audit.errors import OptionError
from tests.support import run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "a.csv").touch()
    (tmp_path / "sub").mkdir()
    monkeypatch.chdir(tmp_path)
    return tmp_path


def parsed(line):
    name, *arguments = shlex.split(line)
    return heataudit.get_command(None, name).make_context(name, arguments).params


@pytest.mark.parametrize(
    ("line", "defaults"),
    [
        ("assess a.csv -o out", {"lang": "en", "formats": "pdf"}),
        ("report a.csv -o out", {"lang": "en", "formats": "pdf"}),
        ("plan a.csv -o out", {"lang": "en", "formats": "pdf"}),
        ("verify sub -o out", {"lang": "en", "formats": "pdf", "reports": True}),
        ("learn a.csv -o local.toml", {"lang": "en"}),
        ("check", {"lang": "en"}),
        ("serve", {}),
        ("init demo", {}),
    ],
)
def test_every_other_option_is_off_until_it_is_given(line, defaults):
    paths = "buildings", "meters", "output", "folder"
    given = {name: value for name, value in parsed(line).items() if value and name not in paths}
    assert given == defaults


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("assess --strict --pdfa", {"strict": True, "pdfa": True}),
        ("assess --no-learn --stock-report", {"no_learn": True, "stock_report": True}),
        ("assess --lang RU --prices UA", {"lang": "ru", "prices": "ua"}),
        ("assess --format HTML,pdf --jobs 1", {"formats": "html,pdf", "jobs": 1}),
        ("assess --date 2025-03-31", {"date": datetime.date(2025, 3, 31)}),
        ("report --only 1 --only 2 --top 1", {"only": ("1", "2"), "top": 1}),
        ("report --attach class --attach roadmap", {"attach": ("class", "roadmap")}),
        ("plan --budget 1 --budget 2 --objective CO2", {"budget": ("1", "2"), "objective": "co2"}),
        ("plan --include a --include b", {"include": ("a", "b")}),
        ("plan --exclude a --exclude b", {"exclude": ("a", "b")}),
        ("plan --max-buildings 1 --safety-first", {"max_buildings": 1, "safety_first": True}),
        ("verify --no-reports", {"reports": False}),
    ],
)
def test_flags_lists_and_choices_in_any_case_reach_the_job(line, expected):
    assert parsed(f"{line} a.csv -o sub").items() >= expected.items()


def test_any_port_can_be_named():
    assert [parsed(f"serve --port {port}")["port"] for port in (0, 65535)] == [0, 65535]
    assert parsed("serve --no-browser --jobs 1")["no_browser"] is True


@pytest.mark.parametrize(
    "line",
    [
        "assess a.csv",
        "assess a.csv -o a.csv",
        "assess a.csv -o out --jobs 0",
        "assess a.csv -o out --templates absent",
        "assess a.csv -o out --templates a.csv",
        "report a.csv -o out --top 0",
        "plan a.csv -o out --max-buildings 0",
        "learn a.csv",
        "learn a.csv -o sub",
        "serve a.csv",
        "serve --port 65536",
        "init a.csv",
    ],
)
def test_a_value_beyond_its_range_or_a_path_of_the_wrong_kind_is_refused(line):
    with pytest.raises(click.UsageError):
        parsed(line)


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("check sub", "sub is a folder; give a file"),
        ("check --risers sub", "--risers: sub is a folder; give a file"),
        ("check --meters absent", "--meters: absent does not exist"),
    ],
)
def test_an_input_that_is_no_file_is_named_with_its_option(line, told):
    with pytest.raises(OptionError) as refusal:
        parsed(line)
    assert str(refusal.value) == told


@pytest.mark.parametrize(
    ("arguments", "status"), [((), 2), (("--risers", "a.csv"), 2), (("a.csv",), 1)]
)
def test_a_failure_is_one_line_on_stderr_with_the_status_of_its_kind(arguments, status):
    outcome = run("check", *arguments)
    assert (outcome.exit_code, outcome.stdout) == (status, "")
    assert [line[:7] for line in outcome.stderr.splitlines()] == ["Error: "]


def test_init_prints_a_command_that_can_be_run_and_may_be_repeated():
    first, second = (run("init", "--", "-my demo") for _ in range(2))
    assert (second.exit_code, second.stdout) == (0, first.stdout)
    given = parsed(first.stdout.partition("  heataudit ")[2])
    names = [given[role].name for role in ("buildings", "risers", "meters", "config", "output")]
    assert names == ["buildings.csv", "risers.csv", "meters.csv", "settings.toml", "out"]
