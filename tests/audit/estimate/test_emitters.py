import numpy as np
import pytest
from pytest import approx

from audit.estimate.emitters import emitters_of
from audit.estimate.survey import survey_of
from physics.pipes import bare_pipe_w_mk
from tests.estimated import described, riser, settings_with


def emitters(rows=(), **cells):
    return emitters_of(described(**cells), survey_of(5, [rows]), settings_with())


@pytest.mark.parametrize(
    ("cells", "bare_m"),
    [
        ({}, 3),
        ({"system": "two_pipe"}, 3),
        ({"year_built": 2012}, 3),
        ({"year_built": 2012, "system": "two_pipe"}, 0.75),
        ({"heat_source": "individual"}, 0),
    ],
)
def test_a_riser_is_bare_unless_it_is_a_modern_two_pipe_riser(cells, bare_m):
    assert emitters(ceiling_height_m=3, **cells).pipe_w_k == approx(bare_m * bare_pipe_w_mk(20))


def test_a_surveyed_room_has_its_own_radiator_and_else_the_buildings():
    rows = [
        *riser([1], radiator="convector", pipe_w_k=2),
        *riser([2], exponent_n=0.2),
        *riser([3], sections=None, nominal_w=900),
    ]
    found = emitters(rows, radiator_height_m=0.3)
    assert found.surveyed_w[:3, 0, 0] == approx([1300, 1850, 900])
    assert found.height_m[:3, 0, 0] == approx([0.1, 0.3, 0.3])
    assert found.exponent_n[:3, 0, 0] == approx([0.3, 0.2, 0.3])
    assert found.exponent_p[:3, 0, 0] == approx([0.07, 0, 0])
    assert found.pipe_w_k[[0, 3, 4], 0, 0].tolist() == [2, 0, 0]
    assert np.isnan(found.surveyed_w[3:]).all()
