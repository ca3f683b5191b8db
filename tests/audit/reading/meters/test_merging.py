"""Two files that hold days of one building."""

import pytest

from tests.audit.reading.meters.readings import daily, field, notes_with, reasons


@pytest.fixture
def both(meters, tmp_path):
    def both(*texts):
        for name, text in zip("12", texts, strict=True):
            (tmp_path / f"{name}.csv").write_text(text)
        return meters(tmp_path)

    return both


def test_files_that_follow_each_other_are_joined_in_silence(both):
    found = both(daily("heat_kwh", [7, 6], "2024-02-03"), daily("heat_kwh", [9, 8]))
    assert field(found, "heat_kwh") == [9, 8, 7, 6]
    assert (found.problems, found.understanding.notes) == ([], ())


@pytest.mark.parametrize(("copy", "is_same"), [(1004, True), (1006, False)])
def test_a_copy_may_be_rounded_by_half_a_percent(both, copy, is_same):
    found = both(daily("heat_kwh", [1000] * 3), daily("heat_kwh", [copy, copy, 5], "2024-02-02"))
    assert field(found, "heat_kwh") == [1000, 1000, 1000, 5]
    assert notes_with(found, "used once") == ["used once"] * is_same
    left_out = ["Readings from 2024-02-02 to 2024-02-03 are left out"]
    assert [reason.partition(",")[0] for reason in reasons(found)] == left_out * (not is_same)


@pytest.mark.parametrize(("count", "heat_kwh"), [(2, 18), (3, 9)])
def test_three_equal_days_show_that_two_names_are_one_meter(both, count, heat_kwh):
    found = both(*(daily("meter_id;heat_kwh", [f"{name};9"] * count) for name in (1, 2)))
    assert field(found, "heat_kwh") == [heat_kwh] * count
