"""`learn` on a made-up stock, in which series differ in ways that no default knows of."""

import numpy as np
import pandas as pd
import pytest

import audit
from audit.config.local_file import read_local
from audit.meters.learning import _cautious_percent, _own_spread, learn_from
from rules.local import GROUPS
from tests.audit.meters.made_up import SUMMER_C, WINTER_C, audited, readings
from tests.support import blocks, run

KWH_M2 = {"71": 130, "72": 160, "73": 200}
COUNT, OWN_SPREAD = 60, 0.05
SERIES = np.resize(list(KWH_M2), COUNT)
STOCK = blocks(*({"series": name} for name in SERIES))
# Three meters count a neighbour too, and the last is in another unit.
WRONG = np.r_[1.9, 1.9, 1.9, np.ones(COUNT - 4), 1e-3]
SCATTER = np.exp(np.random.default_rng(0).normal(0, OWN_SPREAD, COUNT))
METERS = pd.concat(
    readings(kwh_m2=KWH_M2[name], times=times, t_balance_c=28).assign(building_id=str(at))
    for at, (name, times) in enumerate(zip(SERIES, WRONG * SCATTER, strict=True))
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("learnt") / "local.toml"


@pytest.fixture(scope="module")
def learning(path):
    return audit.learn(STOCK, path, meters=METERS)


def test_it_beats_guessing_on_blocks_left_out(learning):
    scores = learning.scores
    # The median size of a normal error is 0.67 deviations.
    # What is printed leans from that towards the 14 % of a usual city, and never below it.
    assert 67 * OWN_SPREAD < scores["error"] < (67 * OWN_SPREAD + 14) / 2
    assert min(scores["guessing"], scores["defaults"]) > 15
    metered = np.array([KWH_M2[name] for name in SERIES]) * WRONG * SCATTER
    guessed = np.median(abs(np.median(metered[:-1]) / metered[:-1] - 1))
    assert scores["guessing"] == pytest.approx(100 * guessed, abs=2)
    assert abs(scores["bias"]) < 2 and 75 < scores["within"] <= 100 * 56 / 59
    assert "59 metered blocks" in str(learning) and "no better than guessing" not in str(learning)
    assert [one.blocks for one in learning.local.effects["series"].values()] == [20, 20, 19]


def test_unmetered_blocks_get_their_series_heat_and_a_new_series_a_wider_range(learning, path):
    cases = {name: ({"series": name}, None) for name in (*KWH_M2, "74")}
    before, after = audited(cases), audited(cases, local=path)
    for name, kwh_m2 in KWH_M2.items():
        assert after[name].heat_kwh_m2 == pytest.approx(kwh_m2, rel=0.04)
        assert after[name].width < min(0.6 * before[name].width, after["74"].width)
        assert after[name].measures["cost"].equals(before[name].measures["cost"])
        assert not after[name].calibrated


def test_the_effects_and_doubts_of_a_file_are_applied_as_it_says(learning):
    effect = learning.local.effects["stock"]["all"].model_copy
    effects = {
        "stock": {"all": effect(update={"percent": -10.0, "doubt_percent": 0.0})},
        "series": {"71": effect(update={"percent": 25.0, "doubt_percent": 8.0})},
    }
    changes = {"effects": effects, "unseen_percent": {}, "own_percent": 6.0, "load_exponent": 0.5}
    usual = audited({"it": None})["it"]
    cases = {
        "plain": None,
        "series": ({"series": "71"}, None),
        "load": ({"contract_load_kw": 1.44 * usual.design_load_kw}, None),
    }
    found = audited(cases, local=learning.local.model_copy(update=changes))
    assert [one.heat_kwh / usual.heat_kwh for one in found.values()] == pytest.approx(
        [0.9, 0.9 * 1.25, 0.9 * 1.2], rel=0.003
    )
    assert [found[name].width / 2.563 for name in ("plain", "series")] == pytest.approx(
        [np.log(1.06), np.hypot(np.log(1.06), np.log(1.08))], rel=0.15
    )


def test_a_blocks_own_meter_outweighs_what_was_learnt(learning):
    meters = readings(kwh_m2=170, t_balance_c=28)
    found = audited({"it": ({"series": "73"}, meters)}, local=learning.local)["it"]
    assert 170 < found.heat_kwh_m2 < 180


def test_the_file_reads_back_whole_and_the_order_of_rows_changes_nothing(learning, path):
    assert read_local(path) == learning.local
    assert audit.learn(STOCK[::-1], meters=METERS[::-1]) == learning


def test_hot_water_is_not_learnt_as_heating():
    def level(**water):
        one = readings(WINTER_C | SUMMER_C, **water)
        meters = pd.concat(one.assign(building_id=str(at)) for at in range(5))
        return audit.learn(blocks(*[{}] * 5), meters=meters).local.effects["stock"]["all"].percent

    with_water = level(tap_kwh_per_day=np.r_[[460] * 7, [380] * 3])
    assert with_water == pytest.approx(level(), abs=1)


def errors(count=300):
    random = np.random.default_rng(0)
    load = random.normal(0.3, 0.2, count)
    ratio = np.exp(0.5 * load + random.normal(0, 0.1, count))
    table = {"building_id": np.arange(count).astype(str), "ratio": ratio, "load": load}
    levels = dict.fromkeys(GROUPS, "one") | {"stock": "all", "contract_load": "given"}
    return pd.DataFrame(table | levels | {"estimate_kwh_m2": 200.0})


def test_a_contract_load_and_the_blocks_own_spread_are_learnt():
    table = errors()
    local, scores = learn_from(table, "")
    assert local.load_exponent == pytest.approx(0.5, abs=0.07)
    at_the_estimated_load = sum(
        np.log1p(one.percent / 100) for levels in local.effects.values() for one in levels.values()
    )
    assert at_the_estimated_load == pytest.approx(0, abs=0.03)
    assert local.own_percent == pytest.approx(10.5, abs=1.5)
    assert scores["within"] == pytest.approx(80, abs=3)
    assert scores["defaults"] == pytest.approx(100 * (1 / table["ratio"] - 1).abs().median())
    guessed = table["ratio"].median() / table["ratio"]
    assert scores["guessing"] == pytest.approx(100 * (guessed - 1).abs().median(), abs=0.5)


def test_too_few_usable_meters_are_refused_with_their_count():
    stock = blocks({}, {}, {}, {}, {"condemned": "yes"}, {"non_residential": "yes"})
    with pytest.raises(audit.InputError, match="6 have readings, and those of 4 can be used"):
        audit.learn(stock, meters=METERS[METERS["building_id"].isin(stock["building_id"])])


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("format = 2", "format = 3", "format"),
        ("own_percent = ", "own_percent = -", "own_percent"),
        ("[effects.series]", "[effects.serial]", "serial"),
        ("blocks = 59", "blocks = 'many'", "blocks"),
        ("[effects.", "[money.", "--config"),
        ("[unseen_percent]", "[unseen_percent", "not valid TOML"),
        (
            '"series" = ',
            '"series" = -200.0 #',
            "unseen_percent",
        ),
    ],
)
def test_a_bad_file_is_refused_by_name(learning, path, tmp_path, old, new, named):
    bad = tmp_path / "bad.toml"
    bad.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(audit.InputError, match=rf"bad\.toml.*{named}"):
        audit.assess(blocks({}), local=bad)


def test_the_commands_write_the_file_apply_it_and_say_when_it_is_stale(tmp_path):
    stock, meters, local, config = (tmp_path / name for name in ("b.csv", "m.csv", "l", "c"))
    STOCK[3:9].to_csv(stock, index=False)
    METERS[21:63].to_csv(meters, index=False)
    assert "--meters" in run("learn", stock, "-o", local).output
    assert "guessing" in run("learn", stock, "--meters", meters, "-o", local).output
    assess = ("assess", stock, "--local", local, "--jobs", 1, "-o", tmp_path / "out")
    assert "other defaults" not in run(*assess).output
    heat_kwh_m2 = pd.read_csv(tmp_path / "out" / "results.csv")["heat_kwh_m2"]
    assert heat_kwh_m2[0] < heat_kwh_m2[1] < heat_kwh_m2[2]
    config.write_text("[assumptions]\nwind_m_s = 6.0")
    assert "other defaults" in run(*assess, "--config", config).output


def test_a_stock_in_the_wrong_unit_is_not_learnt_from():
    with pytest.raises(audit.InputError, match="check the unit"):
        audit.learn(STOCK, meters=METERS.assign(heat=METERS["heat"] * 0.35))


@pytest.mark.parametrize(
    ("blocks_left_out", "found", "printed"),
    [
        # Drawn towards 14 %, which counts as 30 blocks; then half a standard error is added.
        (10, 6, 12 * (1 + 0.585 / 10**0.5)),
        (10, 20, 20 * (1 + 0.585 / 10**0.5)),
        # Beyond 30 blocks the addition fades.
        (90, 6, 8 * (1 + 0.585 / 90**0.5 / 3)),
    ],
)
def test_the_error_of_a_few_blocks_is_raised(blocks_left_out, found, printed):
    misses = np.full(blocks_left_out, np.log(1 - found / 100))
    assert _cautious_percent(misses) == pytest.approx(printed)


def test_a_blocks_own_spread_is_what_its_groups_leave_drawn_towards_18_percent():
    misses = np.full(15, 1.28155 * 0.13)
    own = _own_spread(misses, np.full(15, 0.05**2))
    assert own == pytest.approx(np.sqrt((15 * 0.12**2 + 5 * 0.18**2) / 20), rel=1e-4)
    assert _own_spread(misses, np.ones(15)) == pytest.approx(0.09)


def test_meters_that_agree_set_the_level_and_the_bias_of_the_defaults():
    local, scores = learn_from(errors(20).assign(ratio=0.8, load=np.nan), "")
    effects = [effect for levels in local.effects.values() for effect in levels.values()]
    assert np.prod([1 + effect.percent / 100 for effect in effects]) == pytest.approx(
        0.8, abs=0.004
    )
    assert (scores["defaults"], scores["defaults_bias"]) == pytest.approx((25, 25))
    assert (scores["within"], local.blocks) == (100, 20)
    assert 0 < scores["bias"] < 0.2
    assert (local.error_percent, local.guessing_error_percent) == pytest.approx(
        (9.5, 9.5), abs=0.11
    )
