from dataclasses import replace

import numpy as np
import pytest

from tests.rules.metering.logs import daily, day, monthly


@pytest.mark.parametrize(("known", "has_weather"), [(8, True), (7, False)])
def test_weather_is_needed_on_four_fifths_of_the_days_with_heat(known, has_weather):
    t_outdoor_c = np.where(np.arange(20) < known, 0, np.nan)
    assert daily([5] * 10 + [0] * 10, t_outdoor_c=t_outdoor_c).has_weather == has_weather
    assert daily([0] * 10, t_outdoor_c=t_outdoor_c[:10]).has_weather == has_weather


def test_periods_of_up_to_ten_days_are_short():
    assert [daily([1] * 3, step=days).has_short_periods for days in (10, 11)] == [True, False]


def test_spans_and_means_go_by_the_days():
    log, chosen = monthly([10, 20, 40], "2021-01"), np.array([True, True, False])
    assert log.span(chosen) == (day("2021-01-01"), day("2021-02-28"))
    assert log.mean(log.daily_kwh, chosen) == pytest.approx((310 + 560) / 59)
    assert log.month.tolist() == [612, 613, 614]
    assert (log.middle - log.start).tolist() == [15.5, 14, 15.5]
    assert (replace(log, days=log.days - 0.5).stop == log.stop).all()
    assert log.take(chosen).heat_kwh.tolist() == [310, 560]
    assert log.take(np.zeros(3, bool)) is None


def test_heating_alone_drops_only_the_hot_water_that_was_metered():
    log = daily([10, 10], hot_water_kwh=[3, np.nan], with_hot_water=1).heating_alone()
    assert (log.heat_kwh.tolist(), log.with_hot_water.tolist()) == ([7, 10], [0, 1])
    assert log.includes_hot_water and daily([1]).includes_hot_water is None
