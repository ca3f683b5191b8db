"""One programme, whose every figure can be worked out by hand.

A season's heating is 471,700 kWh. All works take July and August 2021, and 668 days follow.
"""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from reports.document import Style
from reports.stock.pages import Provenance
from reports.verification.pages import ReportContent
from tests.rules.metering.logs import seasons
from tests.rules.verification.sites import retrofitted, review_of, site, works


@pytest.fixture(scope="package")
def review():
    stopped_in_january = np.where(np.arange(12) == 6, 0, 1)
    logs = [
        retrofitted("a"),
        seasons(1, 1.2, 1.2, name="rose"),
        seasons(1, 1, 1, name="same"),
        seasons(1, 1, 1.15, name="risen"),
        seasons(stopped_in_january, 0.6, 0.6, name="fallen"),
    ]
    rows = [
        works(predicted_saving_kwh=250_000, measures=("walls",)),
        works(name="rose"),
        works(name="same"),
        works("2020-12-01", "2020-12-31", "risen"),
    ]
    return review_of(logs, rows, rose=replace(site(0.1), address="Lime Street"))


@pytest.fixture(scope="package")
def content(review):
    return ReportContent(review, site().settings, Provenance(("meters.csv",), "abc"), 3)


@pytest.fixture(scope="package")
def style():
    return Style("en", datetime.date(2024, 1, 1))
