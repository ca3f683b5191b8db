"""Where things land on the page."""

import datetime
import io
import re
from functools import cache
from importlib.resources import files
from xml.etree import ElementTree

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from pypdf import PdfReader

from reports.building import building_html
from reports.building.page import SECTIONS
from reports.language import language, language_codes
from reports.pdf import pdf_bytes
from reports.style import FONT_FILES, Style

DAY = datetime.date(2025, 3, 31)
ANCHOR_SHARES = {"start": 0, "middle": 0.5, "end": 1}


@cache
def advances(weight):
    font = TTFont(str(files("font_source_sans_pro") / "files" / FONT_FILES[weight]))
    em = font["head"].unitsPerEm
    return {chr(code): font["hmtx"][name][0] / em for code, name in font.getBestCmap().items()}


def label_boxes(label):
    """Left, top, right and bottom, from the font's own widths: of the text, or of each sign."""
    size, widths = float(label.get("font-size")), advances(int(label.get("font-weight", 400)))
    xs, baselines = ([float(at) for at in label.get(axis).split()] for axis in "xy")
    for text, x, baseline in zip(
        label.text if len(xs) > 1 else [label.text], xs, baselines, strict=True
    ):
        width = size * sum(widths[sign] for sign in text)
        left = x - width * ANCHOR_SHARES[label.get("text-anchor", "start")]
        # The places of signs are rounded to a hundredth.
        yield left, baseline - 0.72 * size, left + width - 0.011, baseline + 0.2 * size


@pytest.mark.parametrize("code", ["en", "uk"])
def test_no_chart_label_is_clipped_or_overlaps_another(cases, audit_of, code):
    # Roubles give the cash flow its longest figures.
    for audit in [*map(audit_of, cases), audit_of("tall", "roubles")]:
        page = building_html(audit, Style(code, DAY))
        charts = re.findall('<svg [^>]*role="img".*?</svg>', page)
        assert len(charts) >= 4
        for svg in map(ElementTree.fromstring, charts):
            where = audit.building_id, svg.get("aria-label")
            _, _, width, height = map(float, svg.get("viewBox").split())
            boxes = [box for label in svg.iterfind("{*}text") for box in label_boxes(label)]
            for left, top, right, bottom in boxes:
                assert left >= 0 and top >= 0 and right <= width and bottom <= height, where
            left, top, right, bottom = np.array(boxes).T
            reaches = (right[:, None] > left) & (bottom[:, None] > top)
            assert (reaches & reaches.T).sum() == len(boxes), where


@pytest.fixture(scope="module")
def crowded(audit_of):
    """Forty floors, the longest address, a logo and several critical findings."""
    style = Style("uk", DAY)
    page = building_html(audit_of("tall", "roubles"), style)
    reader = PdfReader(io.BytesIO(pdf_bytes(page, style)))
    return reader, [" ".join(sheet.extract_text().split()) for sheet in reader.pages]


def test_the_summary_keeps_to_one_a4_page(crowded):
    reader, texts = crowded
    assert [round(side * 25.4 / 72) for side in reader.pages[0].mediabox[2:]] == [210, 297]
    assert language("uk").gettext("How sure is this?") in texts[0]
    assert "Example & Co" in texts[0] and "17-A" in texts[0]
    assert len(texts) <= 11


def test_contents_and_bookmarks_lead_to_the_headings(crowded):
    reader, texts = crowded
    bookmarks = [entry for entry in reader.outline if not isinstance(entry, list)]
    numbered = [entry for entry in bookmarks if re.search(rf"{entry.title} ?\.\.", texts[1])]
    assert len(numbered) == 12
    for bookmark in numbered:
        index = reader.get_destination_page_number(bookmark)
        assert bookmark.title in texts[index]
        assert re.search(rf"{bookmark.title}[ .]+{index + 1}\b", texts[1])


def test_later_pages_have_the_running_header_and_their_number(crowded):
    _, texts = crowded
    for number, text in enumerate(texts[1:], start=2):
        assert "Енергоаудит · Житловий масив" in text and f"{number} / {len(texts)}" in text


def test_the_contents_stand_once_with_their_links_and_no_title_wraps(crowded):
    reader, texts = crowded
    assert [number for number, text in enumerate(texts, 1) if "....." in text] == [2]
    links = [link.get_object() for link in reader.pages[1]["/Annots"]]
    tops = sorted({round(max(link["/Rect"][1::2])) for link in links if _is_a_line(link)})
    assert len(tops) == 12 and max(np.diff(tops)) < 16


def _is_a_line(link):
    left, _, right, _ = link["/Rect"]
    return right - left == pytest.approx(84 * 72 / 25.4, abs=0.1)


@pytest.mark.parametrize("code", language_codes())
def test_every_heading_fits_one_line_of_the_contents(code):
    """The room that is kept for the contents has one line for each. It is 84 mm wide."""
    titles = [language(code).gettext(title) for title in SECTIONS.values()]
    widest_pt = 9.5 * max(sum(advances(400)[sign] for sign in f"{title}....10") for title in titles)
    assert widest_pt * 25.4 / 72 < 84 - 6


def test_the_contents_stay_in_the_flow_where_they_may_not_begin_a_page(audit_of):
    def are_in_the_margin(audit, *templates):
        return "guide page-top" in building_html(audit, Style("en", DAY, templates))

    assert are_in_the_margin(audit_of("panel-5"))
    assert not are_in_the_margin(audit_of("panel-5", "cheap_heat"))
    assert not are_in_the_margin(audit_of("panel-5"), ("custom.css", ".front{break-after:auto}"))
