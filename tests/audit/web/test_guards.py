"""Who may talk to the server, and what it may touch."""

import http.client
import io
from urllib.parse import urlsplit

import pytest

from audit.web.folder import MAX_UPLOAD_BYTES
from tests.audit.web.support import Visitor, words
from tests.support import FIXTURES, run


@pytest.fixture(scope="module")
def server(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    address = urlsplit(serve(folder).address)

    def ask(method, path, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", address.port, timeout=60)
        headers = {name.replace("_", "-"): text for name, text in headers.items()}
        connection.request(method, path.replace("/TOKEN/", address.path), headers=headers)
        return connection.getresponse()

    ask.folder, ask.address = folder, address
    return ask


def test_it_answers_at_the_printed_address_and_lets_the_page_load_nothing_else(server):
    assert server.address.hostname == "127.0.0.1"
    first = server("GET", "/TOKEN/", Accept_Language="uk-UA,uk;q=0.9")
    assert first.getheader("Location") == f"{server.address.path}uk/start"
    answer = server("GET", "/TOKEN/uk/start")
    assert answer.status == 200
    assert "default-src 'none'" in answer.getheader("Content-Security-Policy")
    assert answer.getheader("Access-Control-Allow-Origin") is None


@pytest.mark.parametrize("method", ["GET", "POST"])
@pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/en/example", {}),
        ("/wrong/en/example", {}),
        ("/%D1%8F/en/example", {}),
        ("/TOKEN/en/example", {"Host": "elsewhere.example"}),
        ("/TOKEN/en/example", {"Host": "127.0.0.1:1"}),
        ("/TOKEN/en/example", {"Origin": "http://elsewhere.example"}),
        ("/TOKEN/en/example", {"Origin": "null"}),
        ("/TOKEN/en/example", {"Sec_Fetch_Site": "cross-site"}),
        ("/TOKEN/en/example", {"Sec_Fetch_Site": "same-site"}),
    ],
)
def test_others_can_neither_read_nor_post(server, method, path, headers):
    answer = server(method, path, **headers)
    assert answer.status == 403
    assert server.address.path.encode() not in answer.read()
    assert not (server.folder / "buildings.csv").exists()


def test_a_port_in_use_is_named(server, tmp_path):
    outcome = run("serve", tmp_path, "--port", server.address.port, "--no-browser")
    assert outcome.exit_code == 1
    assert f"port {server.address.port}" in outcome.output


def test_an_upload_over_the_limit_is_refused(server, tmp_path):
    too_long = str(2 * MAX_UPLOAD_BYTES + 1)
    assert server("POST", "/TOKEN/en/upload", Content_Length=too_long).status == 413
    answer = Visitor(tmp_path).client.post(
        "/en/upload",
        content_type="multipart/form-data; boundary=x",
        environ_overrides={"CONTENT_LENGTH": str(MAX_UPLOAD_BYTES + 1)},
    )
    assert answer.status_code == 413
    assert "larger than 100 MB" in answer.text


def upload(visitor, role, name, content=b"floors,area_m2\n5,3500\n"):
    return visitor.client.post("/en/upload", data={role: (io.BytesIO(content), name)})


@pytest.mark.parametrize("name", ["../up.csv", "/tmp/up.csv", "C:/a/up.csv"])
def test_an_upload_stays_in_the_folder(tmp_path, name):
    (folder := tmp_path / "project").mkdir()
    upload(Visitor(folder), "buildings", name)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["edits.toml", "project", "up.csv"]


def test_an_upload_replaces_no_file_and_takes_one_role(visitor):
    upload(visitor, "buildings", "buildings.csv")
    upload(visitor, "config", "edits.toml", b"")
    upload(visitor, "temperatures", "works.csv")
    assert upload(visitor, "meters", "run.sh").status_code == 400
    original = (FIXTURES / "district.csv").read_bytes()
    assert (visitor.folder / "buildings.csv").read_bytes() == original
    assert visitor.project.folder.files(visitor.edits) == {
        "buildings": "buildings-2.csv",
        "meters": "meters.csv",
        "temperatures": "works.csv",
        "config": "edits-2.toml",
    }


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("edits.toml", '[page.files]\nbuildings = "../outside.csv"'),
        ("edits.toml", '[page.files]\nbuildings = "link.csv"'),
        ("settings.toml", '[report]\nlogo = "../outside.csv"'),
    ],
)
def test_nothing_outside_the_folder_is_read(tmp_path, name, text):
    (folder := tmp_path / "project").mkdir()
    (tmp_path / "outside.csv").write_text("floors,area_m2,city,address\n5,3500,Kazan,Private\n")
    (folder / "buildings.csv").write_text("floors,area_m2,city\n5,3500,Kazan\n")
    (folder / "link.csv").symlink_to(tmp_path / "outside.csv")
    (folder / name).write_text(text)
    visitor = Visitor(folder)
    assert "lies outside" in words(visitor.get("stock", status=400))
    assert "Private" not in visitor.get("start")


def test_nothing_outside_the_folder_is_written_or_sent(visitor, tmp_path_factory):
    for path in ("../buildings.csv.ttf", "..%2Fedits.toml", "download?of=..", "x.ttf"):
        visitor.get(path, status=404)
    visitor.post("start", {"file:risers": "../buildings.csv"}, status=422)
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (visitor.folder / "out").symlink_to(elsewhere)
    assert "lies outside" in visitor.get("download?of=stock", status=400)
    assert list(elsewhere.iterdir()) == []


def test_users_text_stays_text_on_every_screen(tmp_path):
    mark = "<script>x</script>{{7*191}}"
    (tmp_path / "buildings.csv").write_text(
        f"building_id,address,city,floors,area_m2,lat,lon,system,{mark}\n"
        f"{mark},{mark},Kazan,5,3500,55,49,{mark},{mark}\n2,{mark},Kazan,{mark},1,,,,\n"
    )
    (tmp_path / "meters.csv").write_text(f"building_id,month,heat,unit\n{mark},2024-01,90,Gcal\n")
    visitor = Visitor(tmp_path)
    visitor.post("plan", {"budget": "1e6"})
    for address in (
        *("start", "stock", "plan", "problems", "problems?kind=warnings", "meters"),
        *(f"{screen}?id={mark}" for screen in ("building", "meter")),
        f"stock?q={mark}&rule={mark}&sort={mark}&page={mark}&box={mark}",
    ):
        page = visitor.get(address)
        assert "&lt;script&gt;x&lt;/script&gt;{{7*191}}" in page, address
        assert "<script>x" not in page, address


def test_the_scratch_folder_is_neither_the_users_nor_another_servers(tmp_path):
    (tmp_path / ".scratch").mkdir()
    one, other = (Visitor(tmp_path).project.folder.scratch for _ in range(2))
    assert one != other and not one.exists() and one.parent == tmp_path.resolve()
