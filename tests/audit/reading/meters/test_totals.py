"""Whether figures under a heading of heat are a running total, on each side of every limit."""

import pytest

from tests.audit.reading.meters.readings import daily, monthly, reasons


@pytest.fixture
def kind(meters):
    def kind(text):
        found = meters(text)
        if any("read as a running total (a" in note for note in found.understanding.notes):
            return "total"
        return "doubtful" if any("only rise" in text for text in reasons(found)) else "use"

    return kind


def growing(rises, share):
    """Each step is this share of the figure that it leads to."""
    return [f"{100 / (1 - share) ** step:.2f}" for step in range(rises + 1)]


@pytest.mark.parametrize(
    ("rises", "share", "expected"),
    [
        (4, 0.16, "use"),
        (5, 0.16, "doubtful"),
        (7, 0.16, "doubtful"),
        (8, 0.16, "total"),
        (1, 0.14, "use"),
        (2, 0.14, "doubtful"),
        (3, 0.14, "doubtful"),
        (4, 0.14, "total"),
    ],
)
def test_months_that_rise_for_longer_or_more_slowly_than_use_could(kind, rises, share, expected):
    assert kind(monthly("heat_mwh", growing(rises, share), "2023-06")) == expected


@pytest.mark.parametrize(
    ("rises", "share", "expected"),
    [(4, 0.021, "use"), (19, 0.021, "doubtful"), (20, 0.021, "total"), (4, 0.019, "total")],
)
def test_days_that_do_so(kind, rises, share, expected):
    assert kind(daily("heat_mwh", growing(rises, share), "2024-04-01")) == expected


@pytest.mark.parametrize(
    ("first", "expected"),
    [("2023-10", "use"), ("2023-11", "total"), ("2024-03", "total"), ("2024-04", "use")],
)
def test_use_does_not_rise_for_four_months_up_to_march_or_july(kind, first, expected):
    assert kind(monthly("heat_mwh", growing(4, 0.3), first)) == expected


@pytest.mark.parametrize(
    ("rises", "other", "expected"),
    [
        (2, growing(8, 0.1), "total"),
        (2, [90, 70, 50, 30], "use"),
        (4, [90, 70, 50, 30], "use"),
        (8, [90, 70, 50, 30], "total"),
    ],
)
def test_a_short_series_follows_the_files_other_meters(kind, rises, other, expected):
    text = monthly("heat_mwh", growing(rises, 0.1), "2023-06")
    assert kind(text + monthly("", other, building="b")) == expected


def test_use_stays_use_among_running_totals(meters):
    totals = [monthly("", growing(8, 0.1), building=name) for name in "bc"]
    found = meters(monthly("heat_mwh", [90, 70, 50, 30]) + "".join(totals))
    assert [period.heat_kwh for period in found.by_building["a"]] == [9e4, 7e4, 5e4, 3e4]
    assert found.understanding.notes[0].endswith("running total (b and 1 more).")


@pytest.mark.parametrize(("figures", "is_use"), [([90, 70, 50], False), ([90, 70, 50, 30], True)])
def test_it_takes_three_falls_to_overrule_a_heading_of_readings(meters, figures, is_use):
    notes = meters(monthly("reading_mwh", figures)).understanding.notes
    assert any("rise and fall" in note for note in notes) == is_use
