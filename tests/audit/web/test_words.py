from audit.web.words import column_name, fault_words
from reports.language import language

ENGLISH = language("en")


def test_a_column_without_a_name_goes_by_its_code():
    assert [column_name(name, ENGLISH) for name in ("heat_price", "x_y")] == ["Heat tariff", "x_y"]


def test_a_readers_fault_has_a_detail_and_the_pages_own_has_none():
    assert fault_words("missing", "no floors", ENGLISH) == (
        "A required value is missing.",
        "no floors",
    )
    assert fault_words("conflict", "7", ENGLISH) == ("Another tab has changed this to “7”.", "")
