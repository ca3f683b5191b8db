"""One server at a time in a folder, which removes only what it made."""

import shutil
import tempfile
from pathlib import Path

import pytest

from audit.errors import InputError
from audit.web.scratch import claimed
from tests.support import run


def test_only_the_servers_own_folder_is_removed(tmp_path):
    theirs = [tmp_path / name for name in (".scratch/a", ".scratch-old/heataudit.lock")]
    for file in theirs:
        file.parent.mkdir()
        file.write_text("mine")
    usual = tempfile.gettempdir()
    with claimed(tmp_path / ".scratch-1"):
        assert Path(tempfile.mkdtemp()).parent == tmp_path / ".scratch-1"
    assert sorted(tmp_path.glob("*/*")) == theirs
    assert tempfile.gettempdir() == usual


def test_a_second_server_is_refused_and_leaves_the_first_alone(tmp_path):
    with claimed(tmp_path / ".scratch-1"):
        upload = Path(tempfile.mkdtemp())
        outcome = run("serve", tmp_path, "--no-browser", "--lang", "ru")
        assert outcome.exit_code == 1
        assert f"Ошибка: папка {tmp_path} уже открыта" in outcome.stderr
        assert [path.name for path in tmp_path.iterdir()] == [".scratch-1"]
        assert upload.is_dir()
        with pytest.raises(InputError, match="served already"), claimed(tmp_path / ".scratch-2"):
            pass


def test_what_a_crashed_server_left_locks_nothing_and_is_removed(tmp_path):
    with claimed(tmp_path / ".scratch-1"):
        # A copy has the files of a running server, and nobody holds its lock.
        shutil.copytree(tmp_path / ".scratch-1", tmp_path / ".scratch-crashed")
    with claimed(tmp_path / ".scratch-2"):
        assert [path.name for path in tmp_path.iterdir()] == [".scratch-2"]
