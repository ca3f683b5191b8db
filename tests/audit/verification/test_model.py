"""What the audit's model tells a verification: site conditions and predicted savings."""

from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import audit
from audit.climate.stations import find_station
from audit.sources import Request, Sources
from audit.verification import model
from rules.metering.normal_year import NormalSeason
from rules.retrofit.selection import BIT
from rules.verification.site import DesignCurve, Intervention
from tests.made_up_meters import days, meters, months, works
from tests.rules.metering.logs import seasons
from tests.support import blocks

READINGS = meters(*(months(days(name, by_decree=True, tap_kwh=0)) for name in "01"))


def test_a_listed_building_has_its_own_site_and_another_the_usual_one(verify):
    own = {"t_supply_design_c": 105, "t_return_design_c": 75, "t_indoor_c": 21, "address": "Elm 1"}
    sites = verify(READINGS, buildings=blocks(own), city="Омск").review.sites
    kazan, omsk = find_station("Казань"), find_station("Омск")
    assert sites["0"].curve == DesignCurve(105, 75, 21, kazan.t_design_c, is_given=True)
    assert sites["1"].curve == DesignCurve(95, 70, 20, omsk.t_design_c)
    assert sites["0"].season == NormalSeason(kazan.heating_days, kazan.t_season_mean_c)
    assert (sites["0"].address, sites["1"].address) == ("Elm 1", "")


def test_later_works_are_predicted_on_top_of_earlier_ones(verify):
    spells = ("0", "2022-07", "2022-08"), ("0", "2021-07", "2021-08"), ("1", "2021-07", "2021-08")
    rows = works(*spells, measures=["walls", "weather_control", "walls"])
    result = verify(READINGS, works=rows, buildings=blocks({}))
    later_kwh, earlier_kwh, unlisted_kwh = result.verification["predicted_saving_kwh"]
    # As in the audit's table of measures, walls come with the air inlets that they require.
    both = blocks({"chosen_measures": "weather_control;walls;air_inlets"})
    tables = audit.assess(both, meters=READINGS[:12])
    due_kwh = tables.packages.set_index("package")["saving_kwh"]["chosen"]
    assert earlier_kwh == tables.measures.set_index("measure")["saving_kwh"]["weather_control"]
    assert earlier_kwh + later_kwh == pytest.approx(due_kwh, abs=2)
    assert pd.isna(unlisted_kwh) and result.warnings["reason"].str.contains("no accepted row").any()


@pytest.fixture(scope="module")
def stock():
    variants = {}, {"heat_price": 12.5, "floors": 9}, {"t_supply_design_c": 105}
    sources = Sources(Request(blocks(*variants)))
    return {case.building.building_id: case for case in sources}, sources.settings


def test_only_a_building_with_a_tariff_of_its_own_is_priced_at_it(stock):
    cases, settings = stock
    flagged = {"illustrative_tariff": True, "listed_tariff": True}
    own = model._at_tariff(settings.model_copy(update=flagged), 12.5)
    assert (own.illustrative_tariff, own.listed_tariff) == (False, False)
    sites = dict(model.site_conditions_of(list(cases.values()), settings))
    usual = settings.for_country(cases["0"].building.climate.country).money.heat_price
    assert [sites[name].settings.money.heat_price for name in "012"] == [usual, 12.5, usual]
    assert [sites[name].curve.is_given for name in "012"] == [False, False, True]


def test_without_a_climate_the_usual_site_has_no_design_cold_and_no_season(stock):
    site = model.usual_site_conditions(None, stock[1])
    assert (site.curve, site.season) == (DesignCurve(95, 70, 20), None)


def done(year, *measures, **others):
    day = date(year, 7, 1)
    return Intervention("0", day, day, row=year, measures=measures, **others)


def test_the_model_is_asked_of_sound_works_without_a_figure_on_top_of_all_before(stock):
    rows = [
        done(2024, "walls"),
        done(2020, "windows", fault="no_date"),
        done(2021),
        done(2022, "roof", predicted_saving_kwh=0.0),
    ]
    (asked,), failed = model._questions(rows, stock[0], {"0": seasons(1, 1, 1)})
    assert (asked.works, failed) == (rows[0], [])
    assert (asked.before, asked.after) == (BIT["roof"], BIT["roof"] | BIT["walls"])
    # The readings end with June 2021, on the eve of the first sound works.
    assert len(asked.case.meters) == 12


def test_an_unknown_measure_is_named_for_its_own_works_and_for_all_later_ones(stock):
    rows = [done(2021, "roof"), done(2022, "paint", "magic"), done(2023, "walls")]
    asked, failed = model._questions(rows, stock[0], {"0": seasons(1)})
    assert [question.works for question in asked] == rows[:1]
    assert [(row, why.split()[0]) for row, why in failed] == [(row, '"paint"') for row in rows[1:]]


@pytest.mark.parametrize(("months_without", "counts"), [(0, True), (2, True), (3, False)])
def test_hot_water_counts_where_nine_readings_in_ten_hold_it(stock, months_without, counts):
    log = seasons(1, 1, tap_kwh_day=300, with_hot_water=np.arange(24) >= months_without)
    (asked,), _ = model._questions([done(2021, "roof")], stock[0], {"0": log})
    assert asked.counts_hot_water is counts


@pytest.fixture
def predicted(stock, monkeypatch):
    """The prediction of a model in which only the roof applies, and saves what it is told to."""

    def predict(row, heating_kwh, water_kwh=0.0, tap_kwh_day=0.0):
        kwh = {"space_heating": np.array([heating_kwh]), "hot_water": np.array([water_kwh])}
        scenarios = SimpleNamespace(
            applicable=np.array([BIT["roof"]]),
            everyone=np.arange(1),
            saved=lambda *_: SimpleNamespace(of=kwh.get),
        )
        audited = SimpleNamespace(facts=SimpleNamespace(scenarios=scenarios))
        monkeypatch.setattr(model, "audit_alike", lambda *_: audited)
        logs = {"0": seasons(1, tap_kwh_day=tap_kwh_day)}
        (found,), failed = model.with_predictions([row], stock[0], logs, stock[1])
        return found, [why for _, why in failed]

    return predict


@pytest.mark.parametrize(("tap_kwh_day", "kwh"), [(0, 0.5), (300, 40.5)])
def test_a_prediction_is_marked_as_the_models_and_holds_what_the_meter_counts(
    predicted, tap_kwh_day, kwh
):
    row = done(2021, "roof")
    expected = replace(row, predicted_saving_kwh=kwh, is_predicted_by_model=True)
    assert predicted(row, 0.5, 40.0, tap_kwh_day) == (expected, [])


@pytest.mark.parametrize(
    ("measures", "kwh", "reason"),
    [
        (["roof"], 0.0, "the model saves none"),
        (["roof"], -5.0, "the model saves none"),
        (["roof", "floor"], 100.0, "floor does not apply"),
    ],
)
def test_works_that_save_nothing_or_do_not_apply_get_a_reason(predicted, measures, kwh, reason):
    row = done(2021, *measures)
    found, (why,) = predicted(row, kwh)
    assert found == row and why.startswith(reason)
