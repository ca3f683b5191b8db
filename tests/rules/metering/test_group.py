import numpy as np
import pytest

from rules.metering.group import ComparisonGroups, comparison_group
from tests.rules.metering.logs import HEATING_KWH_DAY, daily, monthly, seasons


def peers(count, first=0, **more):
    return [
        seasons(1 + at, tap_kwh_day=300 * (1 + at), name=str(first + at), **more)
        for at in range(count)
    ]


def test_the_load_runs_from_the_summer_to_deep_winter_whatever_the_sizes():
    logs = [*peers(4), seasons(np.r_[[1] * 6, 0, [1] * 5], tap_kwh_day=300)]
    # One building was read in summer alone, and must not pass for a small one.
    group = comparison_group([*logs, logs[2].take(np.arange(12) < 3), seasons(0)])
    # A tenth of the year is as cold as February or colder.
    assert group.heating_load(logs[0]) == pytest.approx(HEATING_KWH_DAY / 2800, abs=1e-5)
    assert (group.buildings, group.summer_load) == (6, pytest.approx(300 / 3100))
    across_new_year = daily([1], "2020-12-28", step=10)
    assert group.heating_load(across_new_year) == pytest.approx((0.4 * 2600 + 0.6 * 3000) / 2800)


def test_a_period_needs_the_group_on_nine_tenths_of_its_days():
    group = comparison_group([log.take(np.arange(12) < 7) for log in peers(5)])
    inside, outside = (daily([1], first, step=20) for first in ("2021-01-13", "2021-01-15"))
    assert group.heating_load(inside) == pytest.approx(1)
    assert np.isnan(group.heating_load(outside))


def test_a_group_needs_five_buildings_at_a_time_and_a_winter():
    assert comparison_group(peers(4)) is None
    assert comparison_group([*peers(4), monthly([1] * 12, "2025-01")]) is None
    flat, seasonal = ([monthly([1] * 3 + [top] * 7 + [1] * 2)] * 5 for top in (1.49, 1.51))
    assert comparison_group(flat) is None and comparison_group(seasonal)


def group_of(name, count, climates=None, **more):
    logs = {log.building_id: log for log in peers(count, t_outdoor_c=np.nan)}
    return ComparisonGroups(logs, climates or {}, **more).compared(logs[name]).group


@pytest.mark.parametrize(("count", "others"), [(5, 5), (6, 5), (30, 29), (31, 31)])
def test_a_building_is_left_out_of_a_small_group_if_five_remain(count, others):
    assert group_of("0", count).buildings == others


def test_a_group_has_the_untouched_buildings_of_one_climate():
    assert group_of("0", 8, touched={"0", "1"}).buildings == 6
    assert group_of("0", 8, {"1": "Омск", "absent": "Уфа"}).climate == "Омск"
    group = group_of("0", 8, {"1": "Омск"}, fallback="Уфа")
    assert (group.climate, group.buildings) == ("Уфа", 6)
    assert group_of("0", 8, {"1": "Омск", "2": "Уфа"}).climate == ""
