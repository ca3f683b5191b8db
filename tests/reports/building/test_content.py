"""What the building report says."""

import datetime
import html
import re

import pytest

from audit.meters.unknowns import ENTERED_AS
from reports import names
from reports.building import building_html
from reports.document import Style, TemplateFault
from reports.findings import finding_message
from reports.language import language, language_codes

DAY = datetime.date(2025, 3, 31)


def page_of(audit, code="en", **templates):
    return building_html(audit, Style(code, DAY, tuple(templates.items())))


def text_of(page):
    body = re.sub(r"<[^>]+>", " ", page[page.index("<body>") :] if "<body>" in page else page)
    return " ".join(html.unescape(body).split())


def prose_of(audit, code):
    """Without the names that measurements are to be entered under."""
    typed = [column for columns in ENTERED_AS.values() for column in columns]
    return re.sub("|".join([*typed, "--risers"]), "", text_of(page_of(audit, code)))


def front_of(audit):
    return text_of(page_of(audit).split("<nav>")[0])


def sections_of(audit):
    return set(re.findall(r'<h2 id="(\w+)"', page_of(audit)))


def figure_after(phrase, text):
    return float(re.search(re.escape(phrase) + r" €?([\d,.]*\d)", text)[1].replace(",", ""))


@pytest.mark.parametrize("code", language_codes())
def test_every_building_has_a_whole_report_with_all_its_findings(cases, audit_of, code):
    for building_id in cases:
        audit = audit_of(building_id)
        text = prose_of(audit, code).replace("{{7*7}}", "")
        assert not re.search(r"[{}]|\b(None|nan|inf)\b|\b[a-z]+_[a-z]+\b", text), building_id
        for finding in audit.findings:
            assert (
                " ".join(finding_message(finding, language(code), "EUR", with_basis=False).split())
                in text
            )
        assert audit.input_hash in text


@pytest.mark.parametrize("code", ["ru", "uk"])
@pytest.mark.parametrize("building_id", ["panel-9", "glycol", "recuperator"])
def test_no_english_is_left_in_a_translation(audit_of, building_id, code):
    audit = audit_of(building_id)
    typed = f"{audit.result['address']} {building_id} {audit.input_hash} heataudit RMSE NMBE"
    words = set(re.findall("[A-Za-z]{3,}", prose_of(audit, code)))
    assert words <= set(re.findall("[A-Za-z]+", typed))


def test_the_first_page_gives_the_audits_figures(audit_of):
    audit = audit_of("panel-5")
    front, row = front_of(audit), audit.packages["best_npv"].row
    for phrase, value in {
        "costs about": audit.result["bill"],
        "of which heating is": audit.result["heat_cost"],
        "Heat in a normal year": audit.result["heat_kwh"],
        "Cost of the works": row["cost"],
        "net of upkeep": row["yearly_saving"],
    }.items():
        assert figure_after(phrase, front) == pytest.approx(value, rel=0.005)
    assert figure_after("Payback", front) == pytest.approx(row["payback_years"], rel=0.05)
    saving, payment = (
        figure_after(label, front) for label in ("Saving on the bills", "Loan payment")
    )
    assert saving == pytest.approx(row["yearly_saving"] / 12 / audit.result["flats"], abs=0.5)
    gap = "Better off by" if saving > payment else "Pays more by"
    assert figure_after(gap, front) == pytest.approx(abs(saving - payment))
    assert all(names.MEASURES[measure] in front for measure in row["measures"].split(";"))


def test_critical_findings_are_on_the_first_page(audit_of):
    audit = audit_of("tall")
    critical = [finding.rule for finding in audit.findings if finding.severity == "critical"]
    assert len(critical) >= 3
    assert all(names.RULES[rule].lower() in front_of(audit) for rule in critical)


def test_where_nothing_pays_nothing_is_recommended(audit_of):
    text = text_of(page_of(audit_of("panel-5", "cheap_heat")))
    assert "no package of works pays for itself" in text and "for comparison only" in text
    assert "Recommended" not in text and "After the works" not in text


def test_a_safety_fix_is_recommended_though_it_never_pays(audit_of):
    front = front_of(audit_of("glycol", "cheap_heat"))
    assert "whether or not they pay" in front and "Payback never" in front
    assert "Heat use rises" in front


def test_sections_that_do_not_apply_are_left_out(audit_of):
    everything = sections_of(audit_of("panel-5"))
    assert everything - sections_of(audit_of("draughty")) == {"meter"}
    condemned = everything - sections_of(audit_of("barrack"))
    assert condemned == {"meter", "works", "measures", "money", "studies"}


def test_the_report_says_how_far_to_trust_it(audit_of):
    assert "is calibrated against" in front_of(audit_of("panel-5"))
    assert "readings could not be used" in front_of(audit_of("surveyed"))
    assert "Prices are from a list (Russia" in front_of(audit_of("panel-5"))
    assert "The heat tariff and the prices" in front_of(audit_of("panel-5", "illustrative"))
    assert "still in euros" in front_of(audit_of("panel-5", "cheap_heat"))
    assert "heat tariff" not in front_of(audit_of("tall", "roubles"))


def test_only_findings_that_rest_on_estimates_say_so(audit_of):
    phrase = "connection diameter; connection length."
    assert phrase in text_of(page_of(audit_of("valved")))
    assert phrase not in text_of(page_of(audit_of("allocators")))


def test_the_lesson_of_controls_is_told_only_where_they_are_missing(audit_of):
    lesson = "with the node just turned down"
    assert lesson in text_of(page_of(audit_of("panel-5", "illustrative")))
    assert lesson not in text_of(page_of(audit_of("allocators", "illustrative")))


def test_a_large_survey_makes_no_longer_a_report(audit_of):
    rows = [page_of(audit_of(name)).count("<tr") for name in ("surveyed", "panel-9")]
    assert rows[0] <= rows[1] + 10


def test_users_text_stays_text(audit_of):
    page = page_of(audit_of("low")) + page_of(audit_of("surveyed"))
    assert not re.search("<script|<img|<i>", page)
    assert "<script>alert(1)</script> & <img src=x> {{7*7}}" in front_of(audit_of("low"))


def test_the_page_refers_to_nothing_outside_itself(audit_of):
    page = page_of(audit_of("tall", "roubles"))
    references = re.findall(r'(?:src=|href=|url\()"(.{1,5})', page)
    assert {start if start[0] != "#" else "#" for start in references} == {"#", "data:"}


def test_one_section_can_be_replaced(audit_of):
    own = {"building/verify.html": "Ask about {{ result.floors|int }} floors."}
    assert "Ask about 5 floors." in page_of(audit_of("panel-5"), **own)
    with pytest.raises(TemplateFault, match=r"templates charts\.html: .*summary\.html, line \d+"):
        page_of(audit_of("panel-5"), **{"charts.html": ""})
