"""Which file takes which role, and what uploads do to the project's folder."""

import io

import pytest

from audit.config.edits_file import Edits
from audit.errors import InputError
from audit.web.folder import Folder
from tests.audit.web.support import Visitor, words


def project(path, *names):
    for name in names:
        (path / name).parent.mkdir(exist_ok=True, parents=True)
        (path / name).write_text(f"my {name}")
    return Folder(path)


def contents(path):
    files = (file for file in path.rglob("*") if file.is_file() and file.name != "edits.toml")
    return {file.relative_to(path).as_posix(): file.read_text() for file in files}


@pytest.mark.parametrize(
    ("names", "roles"),
    [
        (["meters.pdf", "meters.xlsx"], {"meters": "meters.xlsx"}),
        (["Meters.PDF"], {"meters": "Meters.PDF"}),
        (["temperatures.csv.gz"], {"temperatures": "temperatures.csv.gz"}),
        (["town.csv", "map.geojson", "a.pdf"], {"buildings": "town.csv"}),
        (["map.geojson", "summary.json"], {"buildings": "map.geojson"}),
        (["town.csv", "other.csv", "map.geojson"], {}),
        (["town.csv", "works.csv"], {"buildings": "town.csv", "works": "works.csv"}),
        (["meters/a.pdf", ".hidden.csv", "~$open.xlsx"], {}),
    ],
)
def test_files_are_found_by_their_names(tmp_path, names, roles):
    assert project(tmp_path, *names).files(Edits()) == roles


def test_subfolders_with_readings_can_be_chosen_as_meters(tmp_path):
    folder = project(tmp_path, "2024/01/a.pdf", "photos/a.jpg", "out/stock/results.csv", "b.txt")
    assert folder.candidates("meters") == ["2024", "b.txt"]
    assert folder.candidates("risers") == ["b.txt"]


def test_several_files_go_into_a_new_subfolder_and_replace_nothing(tmp_path):
    folder = project(tmp_path, "meters/a.pdf", "meters-2")
    uploads = [("a.pdf", b"first"), ("../A.PDF", b"second"), ("Мира, 5.txt", b"third")]
    for _ in range(2):
        folder.keep("meters", uploads)
    assert contents(tmp_path) == {
        "meters/a.pdf": "my meters/a.pdf",
        "meters-2": "my meters-2",
        "meters-3/a.pdf": "first",
        "meters-3/A-2.pdf": "second",
        "meters-3/Мира, 5.txt": "third",
    }
    assert folder.files(folder.edits) == {"meters": "meters-3"}
    assert folder.command("verify", folder.edits, []).startswith("heataudit verify meters-3 ")
    folder.keep("meters", [*uploads[:2], ("Мира, 5.txt", b"changed")])
    assert folder.files(folder.edits) == {"meters": "meters-4"}


def test_a_link_out_of_a_subfolder_is_refused(tmp_path):
    project(tmp_path, "private.csv", "project/printouts/a.pdf")
    (tmp_path / "project/printouts/b.csv").symlink_to(tmp_path / "private.csv")
    with pytest.raises(InputError, match=r"b\.csv lies outside"):
        Folder(tmp_path / "project").paths(Edits().with_page(files={"meters": "printouts"}))


def test_a_file_that_changes_in_a_subfolder_is_read_again(tmp_path):
    project(tmp_path, "printouts/2024/a.txt")
    served, edits = Visitor(tmp_path).project, Edits().with_page(files={"meters": "printouts"})
    before = served.key(edits)
    assert served.key(edits) == before
    (tmp_path / "printouts/2024/a.txt").write_text("a longer text than there was before")
    assert served.key(edits) != before


@pytest.mark.parametrize(
    ("role", "names", "message"),
    [
        ("buildings", ["a.csv", "b.csv"], "Сюда нужен один файл"),
        ("meters", ["a.pdf", "b.jpg"], "b.jpg"),
    ],
)
def test_an_upload_with_one_wrong_file_is_refused_whole(tmp_path, role, names, message):
    files = [(io.BytesIO(b"text"), name) for name in names]
    answer = Visitor(tmp_path).client.post("/ru/upload", data={role: files})
    assert answer.status_code == 400
    assert message in words(answer.text, "reason")
    assert list(tmp_path.iterdir()) == []


def test_a_command_names_a_file_that_begins_with_a_dash_as_a_file(tmp_path):
    folder = project(tmp_path, "-town.csv", "risers.csv", "works.csv")
    expected = "heataudit assess ./-town.csv --risers risers.csv -o 'a b'"
    assert folder.command("assess", Edits(), ["-o", "a b"]) == expected


@pytest.mark.parametrize(
    ("names", "job", "words"),
    [
        ("buildings.csv risers.csv works.csv", "assess", "buildings.csv --risers risers.csv"),
        ("meters.csv risers.csv works.csv local.toml", "verify", "meters.csv --works works.csv"),
        (
            "buildings.csv meters.csv local.toml",
            "verify",
            "meters.csv --buildings buildings.csv --local local.toml",
        ),
        (
            "edits.toml settings.toml",
            "plan",
            "edits.toml --config settings.toml --edits edits.toml",
        ),
    ],
)
def test_a_command_names_the_files_that_its_job_takes(tmp_path, names, job, words):
    for name in names.split():
        (tmp_path / name).touch()
    folder = Folder(tmp_path)
    assert folder.command(job, folder.edits, []) == f"heataudit {job} {words}"


def test_the_same_upload_is_stored_once_and_another_under_the_next_number(tmp_path):
    folder, names = Folder(tmp_path), []
    for content in (b"first", b"first", b"second", b"first"):
        folder.keep("buildings", [("ours.csv", content)])
        names.append(folder.files(folder.edits)["buildings"])
    assert names == ["ours.csv", "ours.csv", "ours-2.csv", "ours.csv"]


def test_hidden_files_and_the_pages_own_are_no_candidates(tmp_path):
    (tmp_path / "out").mkdir()
    for name in ("a.csv", ".b.csv", "~$c.xlsx", "out/d.csv", "edits.toml", "e.toml"):
        (tmp_path / name).touch()
    folder = Folder(tmp_path)
    assert (folder.candidates("meters"), folder.candidates("config")) == (["a.csv"], ["e.toml"])
