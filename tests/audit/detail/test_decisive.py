"""The choice of the decisive fact, with made-up costs in place of a second search."""

from types import SimpleNamespace

import numpy as np
import pytest

from audit.detail import decisive
from audit.meters.unknowns import UNKNOWNS
from audit.pipeline import Case, fit_alike
from rules.evidence import DecisiveFact
from rules.retrofit.scenarios import Scenarios
from rules.retrofit.selection import BIT, bits_of
from tests.estimated import building_of, settings_with

ADVISED, BETTER = bits_of(["bypasses", "trv", "roof"]), bits_of(["bypasses", "trv", "walls"])
PACKAGES = SimpleNamespace(
    chosen={"best_npv": np.array([bits_of(["trv", "roof"])]), "safety": np.array([BIT["bypasses"]])}
)


@pytest.fixture(scope="module")
def case_and_fit():
    # Of the envelope, only the wall's area and its U-value are in doubt.
    case = Case(building_of(window_u=2.5, roof_u=1.0, floor_u=0.6, floor_area_m2=840))
    return case, fit_alike([case], settings_with())


@pytest.fixture
def fact_where(case_and_fit, monkeypatch):
    """Find the fact where the advice costs `loss` too much with the best or the worst wall.

    A year's bill is 1,000. The variants that were tried are kept in `blocks`.
    """

    def find(loss, pick=np.argmax, is_sound=True):
        def lifetime_cost(scenarios, _, chosen):
            find.blocks = scenarios.cohort.blocks
            is_picked = scenarios.everyone == pick(find.blocks.wall_u)
            return 5000 + np.where(is_picked & (chosen == ADVISED), loss, 0)

        monkeypatch.setattr(Scenarios, "lifetime_cost", lifetime_cost)
        monkeypatch.setattr(Scenarios, "bill", lambda _, runs, __: np.full(len(runs), 1000))
        monkeypatch.setattr(Scenarios, "safety", None, raising=False)
        monkeypatch.setattr(decisive, "best_package", lambda _, old: np.full_like(old, BETTER))
        monkeypatch.setattr(decisive, "is_sound", lambda *_: is_sound)
        return decisive.decisive_fact(*case_and_fit, PACKAGES)

    return find


@pytest.mark.parametrize(("pick", "is_higher"), [(np.argmax, True), (np.argmin, False)])
def test_the_fact_names_its_unknown_its_side_and_the_change_of_advice(fact_where, pick, is_higher):
    assert fact_where(101, pick) == DecisiveFact("wall", is_higher, ("walls",), ("roof",))


def test_a_loss_under_a_tenth_of_a_years_bill_decides_nothing(fact_where):
    assert fact_where(99) is None


def test_cheaper_advice_must_change_only_where_it_is_no_longer_allowed(fact_where):
    assert fact_where(-200) is None
    assert fact_where(-200, is_sound=False).unknown == "wall"


def test_each_open_unknown_but_the_geometry_is_tried_at_its_p10_and_p90(fact_where, case_and_fit):
    fact_where(0)
    tried, fitted = fact_where.blocks, case_and_fit[1]
    times = tried.wall_u / fitted.scenarios.cohort.blocks.wall_u
    assert np.log([times.min(), times.max()]) == pytest.approx([-0.3204, 0.3204], abs=1e-3)
    is_open = dict(zip(UNKNOWNS, fitted.unknowns.is_open[:, 0], strict=True))
    assert is_open["geometry"] and not is_open["window"]
    assert len(tried) == 2 * (sum(is_open.values()) - 1)


def test_a_house_that_gets_no_works_has_no_decisive_fact():
    case = Case(building_of(condemned=True))
    assert decisive.decisive_fact(case, fit_alike([case], settings_with()), PACKAGES) is None
