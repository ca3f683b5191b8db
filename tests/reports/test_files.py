import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reports.files import FileStems, LockedError, OutputError, OutputFolder

AWKWARD = [
    "../x",
    "12/3",
    "12-3",
    "12\\3",
    "a",
    "A",
    "a.",
    "",
    "..",
    "CON",
    "nul.x",
    "plan",
    "я" * 300,
    "é",
    "e\u0301",
]


@given(st.lists(st.text() | st.sampled_from(AWKWARD), unique=True))
def test_every_id_gets_a_plain_name_of_its_own(ids):
    stems = FileStems()
    names = [stems.of(one) for one in ids]
    assert len({name.casefold() for name in names}) == len(ids)
    for name in names:
        assert 0 < len(name.encode()) < 200
        assert not set(name) & set('/\\:*?"<>|\0')
        assert not name.startswith((".", "-"))
        assert name.split(".")[0].casefold() not in ("con", "nul", "plan", "stock")


def test_a_plain_id_is_its_own_name():
    assert [FileStems().of(one) for one in ("00123", "ufa-01", "Дом_5")] == [
        "00123",
        "ufa-01",
        "Дом_5",
    ]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    folder = OutputFolder(tmp_path)
    folder.write("a.csv", b"old")
    with pytest.raises(KeyboardInterrupt), folder.writing("a.csv") as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a.csv": b"old"}


def test_an_input_is_never_overwritten_even_through_a_link(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    (tmp_path / "link.csv").symlink_to(tmp_path / "results.csv")
    with pytest.raises(OutputError, match="is an input"):
        OutputFolder(tmp_path, [tmp_path / "link.csv"]).write("results.csv", b"")
    assert (tmp_path / "results.csv").read_text() == "mine"


@pytest.mark.parametrize("fault", [PermissionError(13, "in use"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", range(5))
def test_a_set_that_fails_at_any_move_leaves_every_old_file(tmp_path, monkeypatch, fault, step):
    folder = OutputFolder(tmp_path, keeps_record=True)
    folder.write("ours.csv", b"old")
    (tmp_path / "edited.csv").write_bytes(b"mine")

    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    before, moves, replace = files(), iter(range(99)), os.replace

    def failing(source, target):
        if source != target and next(moves) == step:
            raise fault
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises((LockedError, KeyboardInterrupt)) as caught, folder.together():
        for name in ("ours.csv", "new.csv", "edited.csv"):
            folder.write(name, b"new")
    assert files() == before
    assert ".part" not in str(caught.value)


def test_without_a_record_nothing_but_the_file_is_written(tmp_path):
    for content in (b"old", b"new"):
        OutputFolder(tmp_path).write("a.csv", content)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a.csv": b"new"}


def test_nothing_is_written_into_a_folder_of_inputs_or_over_a_file_that_it_links_to(tmp_path):
    (printouts := tmp_path / "printouts").mkdir()
    (tmp_path / "periods.csv").write_text("mine")
    (printouts / "link.csv").symlink_to(tmp_path / "periods.csv")
    for output in (printouts, printouts / "out"):
        with pytest.raises(OutputError, match="every file there is read as an input"):
            OutputFolder(output, [printouts]).write("a.csv", b"")
    with pytest.raises(OutputError, match="is an input"):
        OutputFolder(tmp_path, [printouts]).write("periods.csv", b"")
    OutputFolder(tmp_path, [printouts]).write("a.csv", b"")
    assert [path.name for path in printouts.iterdir()] == ["link.csv"]
