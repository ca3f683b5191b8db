import datetime
import pickle

import jinja2
import pytest

from reports.document import Style, TemplateFault, read_overrides, render
from reports.language import language
from reports.messages import translated

DAY = datetime.date(2025, 3, 31)


def styled(folder, templates, code="en"):
    for name, source in templates.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(source if isinstance(source, bytes) else source.encode())
    return Style(code, DAY, read_overrides(folder))


def test_an_override_travels_without_its_folder(tmp_path):
    style = pickle.dumps(styled(tmp_path, {"custom.css": "h2 { color: teal }"}))
    (tmp_path / "custom.css").unlink()
    assert "h2 { color: teal }" in render("base.html", pickle.loads(style))
    assert "teal" not in render("base.html", Style("en", DAY))


def test_an_override_can_build_on_what_it_replaces(tmp_path):
    templates = {
        "base.html": '{% extends "default/base.html" %}'
        '{% block content %}{% include "mine/part.html" %}{% endblock %}',
        "mine/part.html": '{{ _("Contents") }}',
    }
    page = render("base.html", styled(tmp_path, templates, "uk"))
    assert '<html lang="uk">' in page and "Зміст" in page


def test_figures_in_messages_are_escaped(tmp_path):
    style = styled(tmp_path, {"base.html": '{{ _("No. {number}", number=text) }} {{ text }}'})
    assert render("base.html", style, text="<b>{x}") == "No. &lt;b&gt;{x} &lt;b&gt;{x}"


@pytest.mark.parametrize(
    "fault",
    [
        "{% if %}",
        "{{ 1|no_such_filter }}",
        "{{ no_such_name }}",
        "{{ 1 / 0 }}",
        "{{ lang.fixed('text', 1) }}",
        '{{ _("No. {number}") }}',
        '{% include "absent.html" %}',
        '{% include "custom.css" %}',
        "{{ lang.__class__.__mro__ }}",
        b"\xcf\xf0\xe8",
    ],
)
def test_a_fault_is_one_line_with_its_template_and_line(tmp_path, fault):
    source = b"\n\n" + (fault if isinstance(fault, bytes) else fault.encode())
    with pytest.raises(TemplateFault, match=r"\A.*custom\.css, line 3: .+\Z"):
        render("base.html", styled(tmp_path, {"custom.css": source}))


def test_a_misspelt_template_is_not_passed_over(tmp_path):
    with pytest.raises(TemplateFault, match=r"costum\.css: replaces no template"):
        styled(tmp_path, {"costum.css": ""})


def test_a_folder_must_exist_and_hold_templates(tmp_path):
    with pytest.raises(TemplateFault, match="no such folder"):
        read_overrides(tmp_path / "absent")
    with pytest.raises(TemplateFault, match="holds no template"):
        read_overrides(tmp_path)


def test_a_template_may_be_as_large_as_the_limit_and_no_larger(tmp_path, monkeypatch):
    monkeypatch.setattr("reports.document.MAX_TEMPLATE_BYTES", 2_000_000)
    assert styled(tmp_path, {"logo.svg": ""} | {"custom.css": "a" * 2_000_000}).templates
    with pytest.raises(TemplateFault, match=r"custom\.css: a template may have at most 2 MB"):
        styled(tmp_path, {"custom.css": "a" * 2_000_001})


def test_hidden_and_other_files_are_no_templates(tmp_path):
    files = {"custom.css": "", ".custom.css": "", "notes.txt": "", "old.html/read.me": ""}
    assert styled(tmp_path, files).templates == (("custom.css", ""),)


def test_any_template_may_be_the_one_whose_name_is_worked_out(tmp_path):
    files = {"base.html": "{% include name %}", "mine.html": "mine"}
    assert render("base.html", styled(tmp_path, files), name="mine.html") == "mine"


def test_a_fault_names_the_innermost_template_and_can_be_translated(tmp_path):
    files = {"base.html": '{% include "mine.html" %}', "mine.html": '\n{% include "absent.html" %}'}
    with pytest.raises(TemplateFault) as fault:
        render("base.html", styled(tmp_path, files))
    assert translated(fault.value, language("uk")) == (
        "шаблон mine.html, рядок 2: немає шаблону absent.html"
    )


def test_a_fault_of_our_own_is_not_blamed_on_the_user():
    with pytest.raises(jinja2.UndefinedError):
        render("building/report.html", Style("en", DAY))
