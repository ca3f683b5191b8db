import pytest

from audit.errors import OptionError
from audit.known_heat import known_heat_in


@pytest.mark.parametrize(
    ("text", "total_kwh"),
    [
        ("52GWh", 52e6),
        ("1e3 Gcal", 1_163_000),
        ("45 000 Гкал", 45_000 * 1163),
        ("3,6 ГДж", 1000),
        ("2 МВт·год", 2000),
        ("105kWh/m2", 105 * 2000),
        ("0,105 МВт·ч / м²", 105 * 2000),
    ],
)
def test_the_heat_of_two_thousand_square_metres(text, total_kwh):
    assert known_heat_in(text).total_kwh(2000) == pytest.approx(total_kwh)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("52", "with its unit"),
        ("GWh", "with its unit"),
        ("52 Гкал/год", "with its unit"),
        ("45,000 Gcal", "write 45000 or 45.0000"),
        ("1.163 MWh", "write 1163 or 1.1630"),
        ("0 MWh", "above 0"),
        ("-5 MWh", "0 or more"),
        ("2e15 kWh", "too large"),
    ],
)
def test_what_could_be_misread_is_refused(text, told):
    with pytest.raises(OptionError, match=told):
        known_heat_in(text)
