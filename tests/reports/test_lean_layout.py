import io
from importlib.resources import files

from pypdf import PdfReader

from reports import lean_layout
from reports.building import building_html
from reports.pdf import pdf_bytes
from reports.style import Style
from tests.reports.building.made_up import DAY, finding, made_up


def drawn(pdf):
    """Each page's words, and every step that places or paints something, with its colour.

    Spaces at the ends of lines are invisible, so steps that only show text are left out.
    """
    found = []
    for sheet in PdfReader(io.BytesIO(pdf)).pages:
        found += sheet.extract_text().split()
        colour = None
        for operands, operator in sheet.get_contents().operations:
            if operator == b"rg":
                colour = operands
            elif operator in (b"Tm", b"f", b"f*"):
                found.append((operator, operands, colour))
            elif operator not in (b"BT", b"TJ", b"ET"):
                found.append((operator, operands))
    return found


def test_the_lean_layout_draws_the_same_as_the_full_one():
    lean, full = Style("en", DAY), Style("en", DAY, (("custom.css", ""),))
    page = building_html(made_up(findings=[finding("underheating", severity="critical")]), lean)
    assert drawn(pdf_bytes(page, lean)) == drawn(pdf_bytes(page, full))


def test_weasyprint_still_has_the_method_and_the_rules_that_are_left_out():
    assert "_ua_stylesheets" in vars(lean_layout.HTML)
    every = (files("weasyprint") / "css" / "html5_ua.css").read_text("utf-8")
    for unused in ("::footnote-call", "[dir=rtl i]"):
        assert unused in every and unused not in lean_layout._default_rules()
