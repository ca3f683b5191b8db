"""What the audit's model tells a verification: site conditions and predicted savings."""

import pandas as pd
import pytest

import audit
from audit.climate.stations import find_station
from rules.metering.normal_year import NormalSeason
from rules.verification.site import DesignCurve
from tests.made_up_meters import days, meters, months, works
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
