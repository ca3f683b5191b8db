"""What release 295f89b let a program or a template ask of a verification still answers."""

import re

import pytest

import audit
from reports.document import Style
from reports.stock.pages import Provenance
from reports.verification.pages import ReportContent, programme_html, saving_html
from tests.audit.web.support import words
from tests.promises import STORED_LATER
from tests.support import FIXTURES

TEMPLATES = STORED_LATER / "templates"
PAGES = [f"verification/{name}.html" for name in ("building", "programme", "parts", "frame")]


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    meters, works = (FIXTURES / "verification" / f"{name}.csv" for name in ("meters", "works"))
    return audit.verify(meters, tmp_path_factory.mktemp("out"), works=works, reports=False).review


def test_former_attributes_give_what_the_present_ones_give(review):
    assert review.proofs is review.savings and len(review.proofs) == 2
    assert review.symptoms is review.faults and review.premises is review.sites
    assert review.blind == review.without_weather == 0
    for holder in (review.buildings["4"], review.visits[0]):
        assert holder.symptoms is holder.faults
    saving = review.proofs[0]
    assert saving.goodness is saving.fit_statistics
    assert saving.telling_ratio == saving.realised
    history = saving.history
    assert history.believed is history.plausible and history.sound is history.usable
    assert history.remembered_c is history.t_previous_days_c
    assert history.log.is_fine is False
    assert saving.signature.felt(history) is history.driver


def printed_figures(review, replaced):
    content = ReportContent(review, audit.load_settings(None), Provenance(("m.csv",), "abc"), 1)
    copies = tuple((name, (TEMPLATES / name).read_text("utf-8")) for name in replaced)
    style = Style("en", review.span[1], copies)
    pages = programme_html(content, style), saving_html(review.savings[1], content, style)
    return [re.findall(r"\d[\d,.]*\d", words(page.partition("<body>")[2])) for page in pages]


@pytest.mark.parametrize("replaced", [PAGES, PAGES[:2], PAGES[2:]], ids=["all", "pages", "parts"])
def test_copies_of_its_templates_print_the_figures_of_the_packaged_ones(review, replaced):
    assert printed_figures(review, replaced) == printed_figures(review, [])
