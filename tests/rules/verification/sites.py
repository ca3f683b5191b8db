"""Works and sites for the logs of tests/rules/metering/logs.py."""

from functools import cache

import numpy as np

import audit
from rules.verification.building import record_of, review_building
from rules.verification.review import Review
from rules.verification.site import DesignCurve, Intervention, SiteConditions
from tests.rules.metering.logs import day, seasons

PRICE_KWH = 0.05


@cache
def site(price_kwh=PRICE_KWH, season=None, address=""):
    settings = audit.load_settings({"money": {"heat_price": 1000 * price_kwh}})
    return SiteConditions(DesignCurve(95, 70, 20, -25), settings, season, address)


def works(start="2021-07-01", end="2021-08-31", name="a", **more):
    return Intervention(name, start and day(start), end and day(end), **more)


def retrofitted(name="a"):
    """The works save 30 % of the heating, and half of the hot water's 300 kWh a day."""
    return seasons(1, 0.7, 0.7, tap_kwh_day=np.repeat([300, 150], [14, 22]), name=name)


def reviewed(log, *rows, conditions=None):
    conditions = conditions or site()
    return review_building(record_of(log, rows, conditions), rows, conditions)


def review_of(logs, rows=(), **sites):
    sites = {log.building_id: site() for log in logs} | sites
    buildings, histories = {}, {}
    for log in logs:
        name = log.building_id
        own = [row for row in rows if row.building_id == name]
        buildings[name] = reviewed(log, *own, conditions=sites[name])
        histories[name] = record_of(log, own, sites[name]).history
    outcomes = [outcome for building in buildings.values() for outcome in building.outcomes]
    return Review(buildings, histories, sites, outcomes)
