import base64
import io
import random

import pytest
from PIL import Image, ImageFile

import audit

SVG = '<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink">{}</svg>'


def picture(form):
    file = io.BytesIO()
    Image.frombytes("L", (64, 64), random.Random(1).randbytes(64 * 64)).save(file, form)
    return file.getvalue()


WHOLE = {"png": picture("PNG"), "jpeg": picture("JPEG"), "svg": SVG.format("<g/>").encode()}


def loaded(folder, content):
    (folder / "our-logo").write_bytes(content)
    return audit.load_settings({"report": {"logo": str(folder / "our-logo")}}).report.logo


@pytest.mark.parametrize("kind", WHOLE)
def test_a_whole_logo_is_kept_as_it_is(tmp_path, kind):
    start, _, data = loaded(tmp_path, WHOLE[kind]).partition(",")
    assert start.startswith(f"data:image/{kind}")
    assert base64.b64decode(data) == WHOLE[kind]


@pytest.mark.parametrize("kind", WHOLE)
@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_a_logo_that_is_cut_short_is_named(tmp_path, monkeypatch, kind, share):
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", True)  # as WeasyPrint leaves it
    with pytest.raises(audit.InputError, match=r"our-logo: .*cut short"):
        loaded(tmp_path, WHOLE[kind][: int(share * len(WHOLE[kind]))])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (WHOLE["png"][:200] + b"spoilt" + WHOLE["png"][206:], "damaged"),
        (SVG.format('<image x:href="crest.png"/>').encode(), "links to 'crest.png'"),
        (b"<html><svg/></html>", "must be a PNG, JPEG or SVG"),
    ],
    ids=["spoilt", "linked", "web page"],
)
def test_a_logo_that_would_not_be_drawn_is_named(tmp_path, content, cause):
    with pytest.raises(audit.InputError, match=f"our-logo: .*{cause}"):
        loaded(tmp_path, content)


def test_an_svg_may_begin_with_a_long_comment(tmp_path):
    content = b"<!-- " + b"licence " * 400 + b"-->" + WHOLE["svg"]
    assert loaded(tmp_path, content).startswith("data:image/svg+xml")
