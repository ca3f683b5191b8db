import datetime
import math
import subprocess
import sys

import pytest
from babel.messages.catalog import Catalog
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from reports.language import Language, language, language_codes


def spaced(text):
    return text.replace("\u00a0", " ").replace("\u202f", " ")


@given(st.sampled_from(language_codes()), st.integers(-(10**11), 10**11).filter(bool))
def test_figures_are_written_as_babel_writes_them(code, hundredths):
    expected = format_decimal(hundredths / 100, "#,##0.00", locale=code).replace("-", "−")
    assert language(code).fixed(hundredths / 100, 2) == expected


@given(st.floats(0.01, 1e12), st.integers(1, 3))
def test_significant_digits_agree_with_scientific_notation(value, digits):
    written = language("en").number(value, digits)
    assert float(written.replace(",", "")) == float(f"{value:.{digits - 1}e}")


@pytest.mark.parametrize(
    ("code", "years", "expected"),
    [
        ("en", 1.0, "1 year"),
        ("en", 1.5, "1.5 years"),
        ("en", 9.97, "10 years"),
        ("ru", 21.2, "21 год"),
        ("ru", 3, "3 года"),
        ("ru", 11, "11 лет"),
        ("ru", 5.5, "5,5 года"),
        ("uk", 21, "21 рік"),
        ("uk", 22, "22 роки"),
        ("uk", 12, "12 років"),
        ("uk", 2.5, "2,5 року"),
    ],
)
def test_years_take_their_plural(code, years, expected):
    assert spaced(language(code).years(years)) == expected


@pytest.mark.parametrize(
    ("code", "amount", "currency", "expected"),
    [
        ("en", 437_400, "EUR", "€437,000"),
        ("en", -0.5, "USD", "−$0.50"),
        ("en", 999_700, "UAH", "1 million ₴"),
        ("ru", 41_520_000, "RUB", "41,5 млн ₽"),
        ("ru", -1234, "EUR", "−1 230 €"),
        ("uk", 2.5e9, "грн", "2,5 млрд грн"),
        ("uk", None, "UAH", "—"),
    ],
)
def test_money(code, amount, currency, expected):
    assert spaced(language(code).short_money(amount, currency)) == expected


def test_gcal_stands_beside_kwh():
    assert spaced(language("uk").energy(116_300)) == "116 000 кВт·год (100 Гкал)"


def test_temperatures_have_a_true_minus_and_no_negative_zero():
    assert spaced(language("ru").temperature(-23.46, 1)) == "−23,5 °C"
    assert spaced(language("ru").temperature(-0.3)) == "0 °C"


def test_dates_and_lists():
    day = datetime.date(2025, 3, 1)
    assert language("en").date(day) == "1 March 2025"
    assert spaced(language("uk").date(day)) == "1 березня 2025 р."
    assert language("ru").listing("абв") == "а, б и в"


def test_an_unknown_language_names_the_known_ones():
    with pytest.raises(ValueError, match="en, ru, uk"):
        language("xx")


def test_wording_findings_loads_no_page_machinery():
    script = "import sys, reports.findings; print({'jinja2', 'weasyprint'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "set()"


@pytest.mark.parametrize(
    ("method", "arguments", "expected"),
    [
        ("fixed", (None,), "—"),
        ("fixed", (-0.6,), "−1"),
        ("number", (math.inf,), "—"),
        ("number", (math.nan,), "—"),
        ("number", (1234.5,), "1,230"),
        ("number", (123.45,), "123"),
        ("number", (99.96,), "100"),
        ("number", (0.001234,), "0.0012"),
        ("quantity", (12.345, "m2"), "12.3 m²"),
        ("quantity", (12.345, ""), "12.3"),
        ("quantity", (None, "m2"), "—"),
        ("percent", (12.6,), "13%"),
        ("percent", (None,), "—"),
        ("temperature", (None,), "—"),
        ("money", (None, "EUR"), "—"),
        ("money", (1.25, "GBP"), "£1.25"),
        ("fixed_money", (-1234.56, "KZT", 1), "−1,234.6 ₸"),
        ("short_money", (999_499, "EUR"), "€999,000"),
        ("short_money", (-999_500, "EUR"), "−€1 million"),
        ("short_money", (999_499_999, "EUR"), "€999 million"),
        ("short_money", (999_500_001, "EUR"), "€1 billion"),
        ("gcal", (1163 * 12.34,), "12.3 Gcal"),
        ("in_unit", (12_340, "GJ"), "44.4 GJ"),
        ("kwh", (9_994_000,), "9,990,000 kWh"),
        ("kwh", (-10_000_000,), "−10 GWh"),
        ("kwh", (1_234_000, 3, 10_000_000), "1.23 GWh"),
        ("years", (None,), "—"),
        ("years", (9.94,), "9.9 years"),
        ("years", (10.4,), "10 years"),
        ("years", (1234.4,), "1,234 years"),
        ("month", (datetime.date(2025, 3, 9),), "Mar 2025"),
        ("month_name", (12,), "Dec"),
        ("floors", ([7, 1, 2, 2, 4, 8],), "1–2, 4, 7–8"),
    ],
)
def test_each_way_of_writing_a_figure(method, arguments, expected):
    assert spaced(getattr(language("en"), method)(*arguments)) == expected


def test_a_fuzzy_or_unfinished_translation_is_not_used():
    catalogue = Catalog(locale="ru")
    catalogue.add("done", "готово")
    catalogue.add("done", "сделано", context="works")
    catalogue.add("doubtful", "неточно", flags=["fuzzy"])
    catalogue.add("empty", "")
    catalogue.add(("day", "days"), ("день", "", "дней"))
    russian = Language("ru", [catalogue])
    assert [russian.gettext(word) for word in ("done", "doubtful", "empty", "")] == [
        *("готово", "doubtful", "empty", "")
    ]
    assert russian.pgettext("works", "done") == "сделано"
    assert [russian.ngettext("day", "days", count) for count in (1, 2)] == ["day", "days"]
