"""The manual's commands and examples run as they are printed, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from audit.config.settings_file import load_settings
from scripts import columns_page
from tests.support import FIXTURES, run, settings_file

ROOT = FIXTURES.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMAND = re.compile(r"^ *(?:scripts/run )?heataudit ((?:.*\\\n)*.*)$", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page):
    lines = [shlex.split(line.replace("\\\n", " ")) for line in COMMAND.findall(page.read_text())]
    # A cluster has a test of its own.
    return [line for line in lines if "--scheduler" not in line]


def pages_with(find):
    return pytest.mark.parametrize("page", list(filter(find, PAGES)), ids=lambda page: page.name)


@pages_with(commands)
def test_commands_run(page, tmp_path, monkeypatch):
    (tmp_path / "fixtures").symlink_to(FIXTURES)
    monkeypatch.chdir(tmp_path)
    for command in commands(page):
        outcome = run(*command)
        assert outcome.exit_code == 0, (command, outcome.output)
        if command[0] == "report" and "--format" not in command:
            assert list(Path(command[command.index("-o") + 1]).glob("*.pdf"))


@pages_with(lambda page: blocks(page, "python"))
def test_python_examples_run_without_a_warning(page, recwarn, monkeypatch):
    monkeypatch.chdir(ROOT)
    for example in blocks(page, "python"):
        exec(example, {})
    assert not recwarn.list


@pages_with(lambda page: blocks(page, "toml"))
def test_settings_examples_load_and_change_something(page, tmp_path):
    (tmp_path / "logo.svg").write_text("<svg/>")
    for example in blocks(page, "toml"):
        assert load_settings(settings_file(tmp_path, example)) != load_settings()


def test_the_page_of_columns_is_the_one_that_their_declarations_give():
    assert columns_page.PAGE.read_text(encoding="utf-8") == columns_page.page()


def test_links_lead_somewhere():
    links = [
        (page, target)
        for page in PAGES
        for target in re.findall(r"\]\((?!http)([^)#]+)[^)]*\)", page.read_text())
    ]
    assert len(links) > 20
    assert [
        (page.name, target) for page, target in links if not (page.parent / target).exists()
    ] == []
