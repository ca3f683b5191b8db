"""What was learnt moves the prior, shown on a model whose log heat is a straight line."""

from types import SimpleNamespace

import numpy as np
import pytest

from audit.meters.prior import prior_of
from audit.meters.unknowns import UNKNOWNS
from rules.local import Effect
from rules.retrofit.selection import BIT
from tests.audit.meters.made_up import corrections, estimated

NAMES = np.array(list(UNKNOWNS))
SLOPES = np.linspace(0.02, 0.06, len(NAMES)) * np.where(NAMES == "gains", -1, 1)


def prior(local, bend=0.0, variants=({},)):
    def heat_kwh(_scenarios, _building, chosen, shift):
        assert not chosen.any()
        return 1e9 * np.exp(SLOPES @ shift + bend * (SLOPES @ shift) ** 2)

    return prior_of(estimated(*variants, local=local), SimpleNamespace(heat_kwh=heat_kwh))


def test_with_nothing_learnt_a_block_is_as_built_and_as_estimated():
    found = prior(None)
    assert found.probability[:, 0].tolist() == [1, 0, 0, 0]
    assert not found.state.any() and not found.shift.any()
    assert (found.directions[..., 0] == np.eye(len(NAMES))).all()
    assert found.done[:3, 0].tolist() == [0, 0, BIT["weather_control"]]


def test_a_citys_level_lies_eight_times_as_much_in_the_losses_as_in_any_other_unknown():
    shift = prior(corrections(percent=-20.0)).shift[..., 0]
    assert shift @ SLOPES == pytest.approx(np.log(0.8))
    pull = shift[0] / SLOPES
    assert pull / pull[0] == pytest.approx(np.where(NAMES == "level", 8, 1), rel=1e-4)


@pytest.mark.parametrize(
    ("group", "level", "causes"),
    [
        ("wall_material", "panel", ["wall"]),
        ("era", "1958-1970", ["wall", "window", "roof_and_floor", "air"]),
        ("floors", "5", ["geometry", "air", "radiators"]),
    ],
)
def test_a_groups_effect_is_put_down_to_its_causes_and_never_to_the_level(group, level, causes):
    effects = {group: {level: Effect(percent=10.0, doubt_percent=0.0, blocks=9)}}
    shift = prior(corrections(effects=effects)).shift[0, :, 0]
    assert shift @ SLOPES == pytest.approx(np.log(1.1))
    expected = np.where(np.isin(NAMES, causes), 1, 0.1) * (NAMES != "level")
    assert shift / SLOPES / (shift / SLOPES).max() == pytest.approx(expected, abs=1e-4)


def test_a_bent_model_still_gets_the_learnt_heat():
    straight = prior(corrections(percent=30.0), bend=0.3).shift[0, :, 0] @ SLOPES
    assert straight + 0.3 * straight**2 == pytest.approx(np.log(1.3), abs=0.001)


@pytest.mark.parametrize(("percent", "limit"), [(400.0, 6), (-80.0, -6)])
def test_no_unknown_is_moved_by_more_than_six_deviations(percent, limit):
    shift = prior(corrections(percent=percent)).shift[0, :, 0]
    assert shift[-1] == limit
    assert SLOPES @ shift == pytest.approx(np.log1p(percent / 100), rel=0.1)


@pytest.mark.parametrize("own_percent", [5.0, 40.0])
def test_the_heat_gets_the_learnt_spread_and_what_leaves_it_alone_keeps_its_own(own_percent):
    root = prior(corrections(own_percent=own_percent)).directions[..., 0]
    assert np.linalg.norm(SLOPES @ root) == pytest.approx(np.log1p(own_percent / 100), rel=1e-5)
    across = np.r_[SLOPES[1], -SLOPES[0], np.zeros(len(NAMES) - 2)]
    assert across @ root == pytest.approx(across, abs=1e-7)


def test_a_block_of_another_city_keeps_the_default_prior():
    found = prior(corrections(percent=30.0), variants=({}, {"city": "Омск"}))
    assert found.shift[0, :, 0].all()
    assert found.shift[..., 1] == pytest.approx(0, abs=1e-9)
    assert found.directions[..., 1] == pytest.approx(np.eye(len(NAMES)))
