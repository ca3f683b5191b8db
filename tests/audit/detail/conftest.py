import pytest

from audit.detail.building import audit_building
from audit.sources import Request, Sources
from tests.support import blocks

BLOCK = {
    "t_design_c": -25,
    "heating_days": 200,
    "t_season_mean_c": -3,
    "ceiling_height_m": 2.5,
    "wall_area_m2": 2000,
    "wall_u": 1.25,
    "window_area_m2": 500,
    "window_u": 2.5,
    "air_changes_per_h": 0.8,
    "internal_gains_w_m2": 3,
    "solar_gains_kwh_m2": 8,
}


@pytest.fixture(scope="package")
def audited():
    return _audited


def _audited(changes, **request):
    sources = Sources(Request(blocks(BLOCK | changes), **request))
    (case,) = sources
    return audit_building(case, sources.settings, for_report=False)


@pytest.fixture(scope="package")
def plain():
    """No controls, a tariff of its own, and a moving layer that the client has chosen."""
    return _audited({"heat_price": 90, "chosen_measures": "moving_layer"})


@pytest.fixture(scope="package")
def valved():
    """Valves with allocators on short connections, and four stages that the client has chosen."""
    valves = {"control": "trv", "allocator": "electronic", "connection_length_m": 0.25}
    return _audited(valves | {"attic": "warm", "chosen_measures": "four_stage"})


@pytest.fixture(scope="package")
def ventilated():
    """A two-pipe system, and a recuperator of 1,340 W/K with an NTU of 1.5 and a preheater."""
    unit = {"recuperator_flow_kg_h": 4800, "recuperator_area_m2": 134, "recuperator_film_w_m2k": 30}
    return _audited(unit | {"frost_protection": "preheat", "system": "two_pipe"})


@pytest.fixture(scope="package")
def insulated():
    """New walls over the old heating, and a smaller nozzle that balancing makes room for."""
    chosen = {"chosen_measures": "balancing;node_adjustment"}
    return _audited(chosen | {"wall_u": 0.3, "air_changes_per_h": 0.5})
