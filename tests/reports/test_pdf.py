import base64
import datetime
import io
import os
import subprocess
import sys
import time

import pytest
from PIL import Image
from pypdf import PdfReader

from reports.document import Style, TemplateFault, render
from reports.pdf import PdfUnavailable, pdf_bytes, require_pdf_support

STYLE = Style("uk", datetime.date(2025, 3, 31))


def page(body):
    return render("base.html", STYLE).replace("</body>", f"{body}</body>")


def read(pdf):
    return PdfReader(io.BytesIO(pdf))


def data_url(kind, data):
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def test_text_is_set_in_the_packaged_font_and_can_be_extracted():
    (sheet,) = read(pdf_bytes(page("<p>Ґанок її −23 °C <b>₴ ₽ №</b></p>"), STYLE)).pages
    fonts = [font.get_object()["/BaseFont"] for font in sheet["/Resources"]["/Font"].values()]
    assert len(fonts) == 2 and all("Heataudit" in font for font in fonts)
    assert "Ґанок її −23 °C ₴ ₽ №" in " ".join(sheet.extract_text().split())


def test_another_process_makes_the_same_bytes():
    html = page("<h2>Стояк</h2>")
    script = (
        "import datetime, sys; from reports.document import Style; import reports.pdf as pdf; "
        "style = Style('uk', datetime.date(2025, 3, 31)); "
        "sys.stdout.buffer.write(pdf.pdf_bytes(sys.stdin.buffer.read().decode(), style, True))"
    )
    other = subprocess.run(
        [sys.executable, "-c", script],
        input=html.encode(),
        capture_output=True,
        check=True,
        env=os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"},
    )
    assert other.stdout == pdf_bytes(html, STYLE, archival=True)


@pytest.mark.filterwarnings("ignore:.*HarfBuzz")
def test_the_clock_leaves_no_mark_even_without_harfbuzz_subset(monkeypatch):
    monkeypatch.setattr("weasyprint.pdf.fonts.harfbuzz_subset", None)
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    first, later = pdf_bytes(page("Дім"), STYLE), time.time() + 5000
    monkeypatch.setattr(time, "time", lambda: later)
    assert pdf_bytes(page("Дім"), STYLE) == first
    assert "SOURCE_DATE_EPOCH" not in os.environ


def test_only_an_archival_pdf_declares_itself_pdf_a():
    archival, plain = (
        read(pdf_bytes(page("Дім"), STYLE, is_archival)) for is_archival in (True, False)
    )
    assert b'pdfaid:part="3"' in archival.root_object["/Metadata"].get_data()
    assert "/OutputIntents" in archival.root_object
    assert "/OutputIntents" not in plain.root_object
    assert plain.metadata["/CreationDate"].startswith("D:20250331")


def test_no_file_is_fetched_by_the_page_or_by_an_svg_logo(tmp_path):
    picture = tmp_path / "picture.png"
    Image.new("RGB", (4, 4), "red").save(picture)

    def embeds(url):
        svg = (
            '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">'
            f'<image href="{url}" width="9" height="9"/></svg>'
        )
        sources = (url, data_url("image/svg+xml", svg.encode()))
        return [
            b"/Subtype /Image" in pdf_bytes(page(f'<img src="{source}">'), STYLE)
            for source in sources
        ]

    assert embeds(data_url("image/png", picture.read_bytes())) == [True, True]
    assert embeds(picture.as_uri()) == [False, False]


def test_without_pango_there_is_one_line_and_no_banner(tmp_path, monkeypatch, capsys):
    (tmp_path / "weasyprint.py").write_text("print('banner')\nraise OSError('no libpango')\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    with pytest.raises(PdfUnavailable, match=r"\A.*Debian.*macOS.*Windows.*\Z"):
        require_pdf_support()
    assert capsys.readouterr() == ("", "")


def pictures(pdf):
    """Every image object of the file, masks included."""
    reader = read(pdf)
    objects = (reader.get_object(number) for number in range(1, reader.trailer["/Size"]))
    return [
        entry for entry in objects if isinstance(entry, dict) and entry.get("/Subtype") == "/Image"
    ]


def picture_url(mode, colour, form):
    file = io.BytesIO()
    Image.new(mode, (8, 8), colour).save(file, form)
    return data_url(f"image/{form}", file.getvalue())


def svg_url(content):
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30">{content}</svg>'
    return data_url("image/svg+xml", svg.encode())


@pytest.mark.parametrize("within_svg", [False, True])
def test_an_archival_pdf_has_no_smoothed_or_cmyk_picture(within_svg):
    urls = [picture_url("CMYK", (0, 255, 255, 0), "jpeg"), picture_url("RGBA", "#f008", "png")]
    if within_svg:
        urls = [svg_url(f'<image href="{url}" width="8" height="8"/>') for url in urls]
    html = page("".join(f'<img src="{url}">' for url in urls))
    plain, archival = (
        pictures(pdf_bytes(html, STYLE, is_archival)) for is_archival in (False, True)
    )
    assert "/DeviceCMYK" in [picture["/ColorSpace"] for picture in plain]
    assert [bool(picture["/Interpolate"].value) for picture in plain] == [True] * 3
    assert ["/Interpolate" in picture for picture in archival] == [False] * 3
    assert {picture["/ColorSpace"] for picture in archival} == {"/DeviceRGB", "/DeviceGray"}
    # Magenta and yellow make red.
    for picture in (picture for picture in archival if picture["/ColorSpace"] == "/DeviceRGB"):
        assert tuple(picture.get_data()[:3]) == pytest.approx((255, 0, 0), abs=3)


def uses_notdef(pdf):
    """A font that lacks a sign gets a map of its own, which sends that sign to glyph 0."""
    fonts = [font.get_object() for font in read(pdf).pages[0]["/Resources"]["/Font"].values()]
    return any(font["/Encoding"] != "/Identity-H" for font in fonts)


@pytest.mark.parametrize(
    "body", ["<p>Дім {}</p>", '<img src="' + svg_url('<text y="20">\U0010abcd</text>') + '">']
)
def test_an_archival_pdf_spells_out_a_sign_that_no_font_has(body):
    html = page(body.format("\U0010abcd"))
    archival = pdf_bytes(html, STYLE, archival=True)
    assert (uses_notdef(pdf_bytes(html, STYLE)), uses_notdef(archival)) == (True, False)
    assert "[U+10ABCD]" in read(archival).pages[0].extract_text()


def test_a_missing_sign_that_cannot_be_spelt_out_is_named():
    with pytest.raises(TemplateFault, match=r"U\+10ABCD"):
        pdf_bytes(page("<p>&#x10abcd;</p>"), STYLE, archival=True)


def test_a_users_styles_keep_their_white_space():
    html = page('<div style="white-space:pre">a\n\n\n<p>b</p></div>')

    def height_of_b(style):
        heights = {}
        sheet = read(pdf_bytes(html, style)).pages[0]
        sheet.extract_text(
            visitor_text=lambda text, _, at, *__: heights.setdefault(text.strip(), at[5])
        )
        return heights["b"]

    # One more line of 9.5 pt × 1.36, in CSS pixels.
    own = Style("uk", STYLE.date, (("custom.css", ""),))
    assert abs(height_of_b(own) - height_of_b(STYLE)) == pytest.approx(9.5 * 1.36 / 0.75, abs=0.1)
