"""The catalogues hold exactly the messages of the source, in every language."""

import re
from collections import defaultdict
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file
from fontTools.ttLib import TTFont

from reports.language import CURRENCY_SIGNS, UNITS, language_codes, read_catalogues
from reports.style import FONT_FILES

ROOT = Path(__file__).parents[2]
TRANSLATED = [code for code in language_codes() if code != "en"]
SOURCES = (
    ("reports", "*.py", "python"),
    ("audit", "*.py", "python"),
    ("templates", "*.html", "jinja2.ext:babel_extract"),
)


@cache
def source_messages():
    keywords = DEFAULT_KEYWORDS | {"translatable": None, "Message": None}
    return {
        (context, message)
        for folder, pattern, method in SOURCES
        for path in (ROOT / folder).rglob(pattern)
        for _, message, _, context in extract_from_file(
            method, path, keywords, options={"silent": "false"}
        )
    }


@cache
def entries(code):
    return [entry for catalogue in read_catalogues(code) for entry in catalogue if entry.id]


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def test_russian_and_ukrainian_are_there():
    assert {"ru", "uk"} <= set(TRANSLATED)


@pytest.mark.parametrize("code", TRANSLATED)
def test_no_translation_is_missing_or_fuzzy(code):
    done = {
        (entry.context, entry.id)
        for entry in entries(code)
        if all(forms(entry.string)) and not entry.fuzzy
    }
    assert source_messages() - done == set()


@pytest.mark.parametrize("code", TRANSLATED)
def test_no_translation_is_stale(code):
    assert {(entry.context, entry.id) for entry in entries(code)} - source_messages() == set()


@pytest.mark.parametrize("code", TRANSLATED)
def test_translations_keep_their_placeholders(code):
    wrong = [
        text
        for entry in entries(code)
        for text in forms(entry.string)
        if placeholders(text) != placeholders(forms(entry.id)[-1])
    ]
    assert wrong == []


@pytest.mark.parametrize("code", TRANSLATED)
def test_plurals_have_every_form(code):
    count = read_catalogues(code)[0].num_plurals
    assert {len(entry.string) for entry in entries(code) if entry.pluralizable} == {count}


@pytest.mark.parametrize("code", TRANSLATED)
def test_domains_agree_on_a_message_that_they_share(code):
    """They are merged, so a message that needs two translations needs a context."""
    translations = defaultdict(set)
    for entry in entries(code):
        translations[entry.context, entry.id].add(forms(entry.string))
    assert {key: found for key, found in translations.items() if len(found) > 1} == {}


@pytest.mark.parametrize(("code", "foreign"), [("ru", "[іїєґ]"), ("uk", "[ыэъё]")])
def test_neither_language_has_letters_of_the_other(code, foreign):
    texts = [text for entry in entries(code) for text in forms(entry.string)]
    assert [text for text in texts if re.search(foreign, text, re.IGNORECASE)] == []


@pytest.mark.parametrize("font", FONT_FILES.values())
def test_the_packaged_font_has_every_sign(font):
    texts = [
        *(text for _, message in source_messages() for text in forms(message)),
        *(text for code in TRANSLATED for entry in entries(code) for text in forms(entry.string)),
        *(path.read_text(encoding="utf-8") for path in (ROOT / "templates").rglob("*.html")),
        *CURRENCY_SIGNS.values(),
        *UNITS.values(),
        "−—…\u00a0\u202f",
    ]
    drawn = TTFont(str(files("font_source_sans_pro") / "files" / font)).getBestCmap()
    assert {sign for sign in "".join(texts) if ord(sign) not in drawn} <= {"\n"}
