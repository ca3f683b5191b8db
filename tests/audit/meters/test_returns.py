"""The model's return temperature follows the meter's."""

import numpy as np
import pandas as pd
import pytest

from audit.meters.returns import with_metered_return
from tests.audit.meters.made_up import readings, winter
from tests.rules.metering.logs import daily
from tests.support import stock_audit


@pytest.fixture(scope="module")
def cohort():
    return stock_audit({}).facts.cohort


@pytest.mark.parametrize(
    ("changes", "t_return_c"),
    [
        ({}, 50),
        ({"days": 27}, None),
        ({"kwh": 0}, None),
        ({"t_outdoor_c": 10.1}, None),
        ({"t_return_c": 20.1}, 20.1),
        ({"t_return_c": 19.9}, None),
        ({"t_return_c": 109.9}, 109.9),
        ({"t_return_c": 110.1}, None),
        ({"days": 1, "step": 125}, 50),
        ({"days": 1, "step": 126}, None),
    ],
)
def test_four_heated_weeks_of_a_live_sensor_set_the_return(cohort, changes, t_return_c):
    t_outdoor_c = cohort.blocks.weather.t_outdoor_c[3, 0]
    given = {"days": 28, "kwh": 1, "t_outdoor_c": t_outdoor_c, "t_return_c": 50} | changes
    log = daily([given.pop("kwh")] * given.pop("days"), **given)
    found_c = with_metered_return(cohort, [log], {}).today.t_return_c[3, 0]
    assert found_c == pytest.approx(t_return_c or cohort.today.t_return_c[3, 0])


def test_the_return_from_before_a_lasting_change_does_not_count():
    before = readings(winter(2020) | winter(2021), kwh_m2=220).assign(t_return_c=65)
    after = readings(winter(2022), kwh_m2=150).assign(t_return_c=40)
    fitted = stock_audit({}, meters=pd.concat([before, after])).facts.cohort
    by_weather = fitted.blocks.weather.t_outdoor_c[:, 0], fitted.today.t_return_c[:, 0]
    assert np.median(np.interp(after["t_outdoor_c"], *by_weather)) == pytest.approx(40, abs=0.01)
