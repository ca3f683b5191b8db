import pytest

from audit.amounts import AmountError, budgets_in, target_in


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("2e6", [2e6]),
        ("2_000_000", [2e6]),
        ("2\u00a0000 000", [2e6]),
        ("1500.50", [1500.5]),
        ("1000,2000", [1000, 2000]),
        ("1e6, 0, 1.5E6", [1e6, 0, 1.5e6]),
        ("0,50000,60000", [0, 50000, 60000]),
    ],
)
def test_budgets(text, amounts):
    assert budgets_in(text) == amounts


@pytest.mark.parametrize(
    "text",
    [
        *("1,500", "2,000,000", "1,5", "2,5e6", "0,5e6", "150000,50", "1 500,00", "1,500.00"),
        *("1.500", "1.500.000", "10 20", "", "1e6,", "nan", "inf", "1e999", "-1", "2M", "€5"),
    ],
)
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(AmountError):
        budgets_in(text)


@pytest.mark.parametrize(
    ("text", "amount", "is_percent", "objective"),
    [
        ("12.5%", 12.5, True, None),
        ("2e6", 2e6, False, None),
        ("10 Gcal", 11_630, False, "energy"),
        ("36gj", 10_000, False, "energy"),
        ("800t", 800, False, "co2"),
    ],
)
def test_targets(text, amount, is_percent, objective):
    target, implied = target_in(text)
    assert target.amount == pytest.approx(amount)
    assert (target.is_percent, implied) == (is_percent, objective)


@pytest.mark.parametrize("text", ["", "%", "0", "100%", "-5%", "1,5 GWh", "5 tons", "nan"])
def test_bad_targets(text):
    with pytest.raises(AmountError):
        target_in(text)


@pytest.mark.parametrize(
    ("text", "amounts"),
    [("1e15", [1e15]), ("0.125", [0.125]), ("1000.125", [1000.125]), ("5000,0,7", [5000, 0, 7])],
)
def test_what_is_just_clear_enough_is_read(text, amounts):
    assert budgets_in(text) == amounts


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("1.1e15", "too large"),
        ("999,2000", "one amount or a list"),
        ("5000,0", "one amount or a list"),
        ("12.345", "write 12345 or 12.3450"),
    ],
)
def test_what_is_just_too_large_or_unclear_is_refused_with_its_reason(text, told):
    with pytest.raises(AmountError, match=told):
        budgets_in(text)


def test_only_a_percentage_must_stay_below_a_hundred():
    assert [target_in(text)[0].amount for text in ("99.9%", "100", "1 t")] == [99.9, 100, 1]
