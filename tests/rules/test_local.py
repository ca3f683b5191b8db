"""The groups that a building falls in, and what a file of local corrections says of them."""

import numpy as np
import pytest

from rules.local import Effect, Local, learnt_effects, levels_of, log_load_ratio
from tests.support import stock_audit

KNOWN = {"entrances": 4, "flats": 70, "non_residential_area_m2": 210, "substation": "ЦТП-7/3"}


@pytest.fixture(scope="module")
def cohort():
    load_kw = stock_audit({}).buildings["design_load_kw"][0]
    loads = ({"contract_load_kw": load_kw * times} for times in (2.45, 2.55, 1 / 2.55))
    rows = KNOWN | {"year_built": 1970}, {"year_built": None}, *loads, {"city": "Уфа"}
    return stock_audit(*rows).facts.cohort


def test_each_group_has_the_level_of_the_buildings_figures(cohort):
    known, unknown = (
        {group: names[at] for group, names in levels_of(cohort).items()} for at in (0, 1)
    )
    # 3,500 m² make 175 m² for each floor of an entrance, and 50 m² a flat. The shops are 6 %.
    due = {"era": "1958-1970", "floors": "5", "section_size": "150-179", "flat_size": "45-54"}
    due |= {"shops": "6-9", "network": "ЦТП-7", "substation": "ЦТП-7/3", "stock": "all"}
    assert due.items() <= known.items()
    assert known["layout"].startswith("5 floors, 4 entrances")
    assert unknown["era"] == "unknown"
    assert not any(unknown[name] for name in ("layout", "section_size", "flat_size", "shops"))


def test_a_contract_load_counts_up_to_two_and_a_half_times_off(cohort):
    assert np.exp(log_load_ratio(cohort)[2]) == pytest.approx(2.45, rel=1e-3)
    assert levels_of(cohort)["contract_load"][1:5].tolist() == [
        "unknown",
        "given",
        *["unknown"] * 2,
    ]


def city(name, blocks, **more):
    effects = {
        "stock": {"all": Effect(percent=-20.0, doubt_percent=3.0, blocks=blocks)},
        "era": {"1958-1970": Effect(percent=10.0, doubt_percent=4.0, blocks=2)},
    }
    return Local(format=2, city=name, model_digest="", own_percent=12.0, effects=effects, **more)


def test_effects_multiply_and_doubts_add_as_squares_in_their_own_city(cohort):
    kazan = city("Казань", 5, unseen_percent={"era": 9.0}, load_exponent=0.5)
    local = Local.of_cities([kazan, city("Омск", 6)])
    assert [part.city for part in local.cities] == ["Омск", "Казань"]
    effects, spread = learnt_effects(local, cohort)
    factors = np.exp(sum(effects.values()))
    assert factors[[0, 1, 5]] == pytest.approx([0.88, 0.8, 1])
    assert np.exp(effects["contract_load"][2]) == pytest.approx(2.45**0.5, rel=1e-3)
    doubts = np.log([[1.12, 1.03, 1.04], [1.12, 1.03, 1.09]])
    assert spread[:2] == pytest.approx(np.linalg.norm(doubts, axis=1))
    assert np.isnan(spread[5])
