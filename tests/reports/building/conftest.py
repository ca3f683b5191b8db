"""Real audits: the example district, and buildings at the edges of what a page must hold."""

from functools import cache
from pathlib import Path

import pytest

from audit.config.settings_file import load_settings
from audit.detail.building import audit_building
from audit.pipeline import Case
from audit.reading.buildings.inventory import Inventory
from audit.reading.buildings.risers import read_risers
from audit.reading.meters import read_meters
from audit.reading.options import ReadOptions

FIXTURES = Path(__file__).parents[3] / "fixtures"
LONG_ADDRESS = ("Житловий масив Шевченківський, проспект Машинобудівників " * 4)[:200]
EXTREMES = f'''building_id,address,city,floors,area_m2,system,control,heat_source,coolant,ventilation,frost_protection,air_changes_per_h
tall,"{LONG_ADDRESS}",Казань,40,30000,one_pipe_no_bypass,trv,flow_through_boiler,ethylene_glycol,recuperator,none,1.8
low,"<script>alert(1)</script> & <img src=x> {{{{7*7}}}}",Киев,1,90,,,,,,,
surveyed,,Казань,9,4000,,,,,,,
'''  # noqa: E501
SURVEY = "building_id,riser_id,floor,sections,room_loss_w_k,flow_kg_h\n" + "".join(
    f"surveyed,<i>riser {riser},{floor},{7 + riser * floor % 5},38,{300 + 10 * riser}\n"
    for riser in range(30)
    for floor in range(1, 10)
)
ONE_READING = "building_id,month,heat,unit\nsurveyed,2024-01,120,Gcal\n"
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 30 10"><path d="M0 0h30v10z"/></svg>'
SETTINGS = {
    "default": "",
    "illustrative": "[money]\ncost_factor = 1.0\n",
    "cheap_heat": '[money]\ncurrency = "UAH"\nheat_price = 0.5\nelectricity_price_kwh = 0.005\n',
    "roubles": '[report]\norganisation = "Example & Co"\nnumber = "17-A"\nlogo = "logo.svg"\n'
    '[money]\ncurrency = "RUB"\nheat_price = 7800.0\nheat_price_unit = "Gcal"\n'
    "cost_factor = 95.0\ngrant_share = 0.2\n",
}


def read_cases(buildings, risers, meters):
    options = ReadOptions()
    surveys = read_risers(risers, options).by_building
    readings = read_meters(meters, options).by_building
    return {
        building.building_id: Case(
            building, surveys.get(building.building_id, ()), readings.get(building.building_id)
        )
        for building in Inventory(buildings, options)
    }


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("building_report")
    texts = {"b.csv": EXTREMES, "r.csv": SURVEY, "m.csv": ONE_READING, "logo.svg": LOGO}
    for name, text in (texts | {f"{name}.toml": toml for name, toml in SETTINGS.items()}).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="session")
def cases(folder):
    district = (FIXTURES / name for name in ("district.csv", "reference_riser.csv", "meters.csv"))
    return read_cases(*district) | read_cases(folder / "b.csv", folder / "r.csv", folder / "m.csv")


@pytest.fixture(scope="session")
def audit_of(cases, folder):
    @cache
    def audit(building_id, settings="default"):
        return audit_building(cases[building_id], load_settings(folder / f"{settings}.toml"))

    return audit
