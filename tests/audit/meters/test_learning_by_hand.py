"""The scores and the file that learning makes of a regression whose answers are known."""

import numpy as np
import pandas as pd
import pytest

from audit.meters import learning
from audit.meters.learning import errors_of, learn_from
from audit.meters.pooling import Pooled, Sample
from audit.sources import Request, Sources
from rules.local import GROUPS, Effect
from tests.audit.meters.made_up import estimated, readings
from tests.support import blocks


def regression(level, variance=0.0, exponent=0.0):
    """Every block lies at `level`. An era adds no effect, but a doubt, and a new era more."""
    effects = {group: np.zeros(3) for group in GROUPS} | {"stock": np.array([level, 0])}
    variances = {group: np.zeros(3) for group in GROUPS}
    return Pooled(effects, variances | {"era": variance * np.array([1, 1, 4])}, exponent)


def table(ratios, **columns):
    levels = dict.fromkeys(GROUPS, "") | {"stock": "all", "era": "old", "contract_load": "given"}
    own = {"building_id": np.arange(len(ratios)).astype(str), "ratio": ratios, "load": np.nan}
    return pd.DataFrame(own | levels | {"estimate_kwh_m2": 200.0} | columns)


def test_the_file_holds_each_effect_in_per_cent_with_its_doubt_and_its_blocks(monkeypatch):
    fit = regression(np.log(0.8766), np.log(1.1) ** 2, exponent=0.45678)
    monkeypatch.setattr(learning, "pool", lambda *_: [fit] * 3)
    eras = ["old"] * 3 + ["new"] * 2 + [""]
    local, scores = learn_from(table([0.8] * 6, era=eras, load=np.log(2)), "digest")
    assert local.level == Effect(percent=-12.3, doubt_percent=0.0, blocks=6)
    assert local.effects["era"] == {
        "new": Effect(percent=0.0, doubt_percent=10.0, blocks=2),
        "old": Effect(percent=0.0, doubt_percent=10.0, blocks=3),
    }
    assert (local.unseen_percent["era"], local.effects["series"]) == (21, {})
    # A block whose contract load is the estimated one has half the usual load.
    assert local.effects["contract_load"]["given"].percent == round(100 * (0.5**0.45678 - 1), 1)
    assert (local.load_exponent, local.model_digest) == (0.457, "digest")
    assert scores["bias"] == pytest.approx(100 * (0.8766 / 0.8 - 1))
    assert local.error_percent == round(scores["error"], 1)
    assert local.guessing_error_percent == round(scores["guessing"], 1)


@pytest.mark.parametrize(("miss", "within"), [(0.19, 100), (0.21, 95)])
def test_a_block_is_within_its_range_by_its_own_and_its_groups_spread(monkeypatch, miss, within):
    # Together they are √(0.18² × 5/25 + 0.134²) = 0.156, and P90 lies at 0.2.
    monkeypatch.setattr(learning, "pool", lambda *_: [regression(0.0, 0.134**2)] * 3)
    assert learn_from(table(np.exp([miss] + [0] * 19)), "")[1]["within"] == within


def test_guessing_goes_by_the_metered_heat_and_not_by_the_ratio(monkeypatch):
    monkeypatch.setattr(learning, "pool", lambda *_: [regression(0.0)] * 3)
    ratios = np.geomspace(0.5, 2, 9)
    alike, apart = (
        learn_from(table(ratios, estimate_kwh_m2=estimates), "")[1]["guessing"]
        for estimates in (150 / ratios, 150.0)
    )
    # A perfect guess is still drawn towards the usual 14 %.
    assert alike == pytest.approx(14 * 30 / 39 * (1 + 0.585 / 3))
    assert apart > 30


def cross_validated(monkeypatch, log_error, levels):
    count, used = len(log_error), []

    def pool(_, mask):
        used.append(mask)
        return [regression(level) for level in levels]

    monkeypatch.setattr(learning, "pool", pool)
    sample = Sample(np.array(log_error), {"stock": np.zeros(count, int)}, np.zeros(count))
    return learning._cross_validated(sample, np.arange(count, dtype=float)), np.array(used)


def test_each_block_is_left_out_of_exactly_one_of_ten_fits(monkeypatch):
    (best, misses, _, _), used = cross_validated(monkeypatch, [0.1] * 23, [0.3, 0.15, 0])
    assert len(used) == 10 and ((~used).sum(axis=0) == 1).all()
    assert (best, misses) == (1, pytest.approx(0.05))


def test_a_guess_is_the_median_of_the_other_blocks(monkeypatch):
    (*_, guesses), _ = cross_validated(monkeypatch, [0.0] * 5, [0, 0, 0])
    assert guesses.tolist() == [2.5, 2.5, 2, 1.5, 1.5]


def test_a_gross_miss_does_not_decide_between_the_fits(monkeypatch):
    # In full, the misses add up to 2.5 about zero and to 1.95 about 0.55.
    log_error = [0, 0, 0.55, 0.975, 0.975]
    (best, *_), _ = cross_validated(monkeypatch, log_error, [0.55, 0, 5])
    assert best == 1


def test_a_blocks_row_has_its_meter_over_its_estimate_and_a_refused_meter_has_none():
    times = {"0": 1, "1": 0.5, "2": 10}
    meters = pd.concat(readings(times=by).assign(building_id=name) for name, by in times.items())
    sources = Sources(Request(blocks({}, {}, {}), meters=meters))
    found = errors_of(list(sources), sources.settings)
    assert found["building_id"].tolist() == ["0", "1"]
    assert found["ratio"][1] == pytest.approx(found["ratio"][0] / 2)
    estimate_kwh_m2 = estimated({}).cohort.today.heat_kwh[0] / 3500
    assert found["estimate_kwh_m2"].tolist() == pytest.approx([estimate_kwh_m2] * 2)
    assert found["ratio"][0] * estimate_kwh_m2 == pytest.approx(160, rel=0.05)
