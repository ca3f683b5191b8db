from dataclasses import replace

import numpy as np
import pandas as pd
from pytest import approx

from rules.stock.curve import cost_curve
from tests import made_up_stock


def test_the_curve_of_the_made_up_stock():
    curve = cost_curve(made_up_stock.usual_records(), made_up_stock.settings().money)
    # d's lamps pay by electricity alone, so their heat is free. a's safety fixes cost more for a
    # kWh than its deep retrofit, and are no step. The office is left out.
    steps = [
        (20e3, 0.0),
        (200e3, 0.01),
        (240e3, 0.02),
        (200e3, (400 * 0.033 - 200 * 0.01) / 200),
        (150e3, 0.07),
        (80e3, 100 * 0.2 / 80),
    ]
    assert curve.saved_kwh == approx(np.cumsum([kwh for kwh, _ in steps]))
    assert curve.cost_per_kwh == approx([cost for _, cost in steps])
    assert curve.level_tariff_kwh == approx(made_up_stock.LEVEL_TARIFF_MWH / 1000)
    # The fourth step, at 56 a MWh, is above today's tariff and below the mean one.
    assert (curve.paying_kwh, curve.paying_percent) == approx((660e3, 16.5))
    assert (curve.possible_kwh, curve.possible_percent) == approx((890e3, 22.25))


def test_a_long_curve_keeps_200_steps_spread_evenly_over_the_saving():
    count = 1000
    packages = pd.DataFrame(
        {
            "building": range(count),
            "saving_kwh": 10.0,
            "cost_per_kwh": np.arange(1, count + 1) / 1e4,
        }
    )
    packages.loc[count] = [0, 0.0, 0.5]
    packages.loc[count + 1] = [1, 500.0, np.nan]
    records = replace(
        made_up_stock.usual_records(),
        buildings=pd.DataFrame({"non_residential": [False] * count}),
        packages=packages.astype({"building": int}),
    )
    curve = cost_curve(records, made_up_stock.settings().money)
    assert curve.saved_kwh == approx(np.arange(50, 10_001, 50))
    assert curve.cost_per_kwh == approx(curve.saved_kwh / 1e5)
