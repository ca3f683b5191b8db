"""The grid, its cold corner and its film, against the paper and independent solutions."""

import ht
import numpy as np
import psychrolib
import pytest
from fluids import friction_factor
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from physics.moist_air import humidity_ratio_kg_kg, saturation
from physics.ranges import OutOfRangeError
from physics.recuperator import film
from physics.recuperator.exchanger import solve
from physics.recuperator.frost import frost_free_core_share, frost_onset_c, t_plate_min_c
from physics.recuperator.operation import operating_point
from physics.recuperator.plate import Unit, plate_temperature_c, unit_ntu

psychrolib.SetUnitSystem(psychrolib.SI)
NTU = float(unit_ntu(196.0, 13662.0, 16.85))
LATENT_K = 2.501e6 / 1005
UNITS = [
    Unit(NTU, 1.0, 20.0, 50.0),
    Unit(2.6, 1.0, 20.0, 40.0),
    Unit(1.5, 0.7, 22.0, 15.0),
    Unit(12.0, 0.5, 30.0, 100.0),
    Unit(4.0, 2.0, 10.0, 80.0),
]


def oracle_plate(t_exhaust_c, humidity, t_supply_c, film_ratio=1.0):
    """Plate temperature and condensing potential, by bracketing and PsychroLib."""

    def surplus(t_c):
        return max(humidity - psychrolib.GetSatHumRatio(t_c, 101_325), 0.0)

    def balance(t_c):
        return t_exhaust_c - t_c + LATENT_K * surplus(t_c) - film_ratio * (t_c - t_supply_c)

    t_c = brentq(balance, -70, 40, xtol=1e-8)
    return t_c, surplus(t_c)


def oracle_inlet(unit):
    t_c = unit.t_exhaust_c
    return t_c, psychrolib.GetHumRatioFromRelHum(t_c, unit.rh_percent / 100, 101_325)


def oracle_corner_c(unit, t_outdoor_c, film_ratio=1.0):
    def slopes(_, state):
        t_c, surplus = oracle_plate(*state, t_outdoor_c, film_ratio)
        return t_c - state[0], -surplus

    span = (0, 2 * unit.ntu / unit.flow_ratio)
    end = solve_ivp(slopes, span, oracle_inlet(unit), rtol=1e-5, atol=1e-8).y[:, -1]
    return oracle_plate(*end, t_outdoor_c, film_ratio)[0]


def oracle_grid(unit, t_outdoor_c, cells, core_share):
    """Mean supply outlet of a first-order march, one cell at a time."""
    film_ratio = core_share**0.8
    supply_c = [t_outdoor_c] * cells
    exhaust_step = 2 * unit.ntu / unit.flow_ratio / cells
    supply_step = 2 * unit.ntu * film_ratio / core_share / cells
    for _ in range(cells):
        t_c, humidity = oracle_inlet(unit)
        for column in range(cells):
            plate_c, surplus = oracle_plate(t_c, humidity, supply_c[column], film_ratio)
            supply_c[column] += supply_step * (plate_c - supply_c[column])
            t_c += exhaust_step * (plate_c - t_c)
            humidity -= exhaust_step * surplus
    return np.mean(supply_c)


def test_published_flow_figures():
    velocity = film.mass_velocity_kg_m2s(13662.0, 0.985)
    assert velocity == pytest.approx(3.85, rel=0.01)
    assert film.reynolds_number(velocity, 0.02, 20.0) == pytest.approx(4249, rel=0.01)
    # The supply at its mean of −5 and 2.4 °C.
    assert film.reynolds_number(velocity, 0.02, -1.3) == pytest.approx(4510, rel=0.01)
    assert pytest.approx(0.43, rel=0.01) == NTU
    assert pytest.approx(8.4, rel=0.01) == NTU * 13662 / 3600 * 1005 / 196


def test_film_from_geometry_is_within_a_tenth_of_the_tabulated_one():
    assert film.channel_film_w_m2k(4249.0, 0.02, 20.0) == pytest.approx(16.85, rel=0.1)


@pytest.mark.parametrize("reynolds", [4000, 1e4, 1e5])
def test_turbulent_film_agrees_with_ht(reynolds):
    expected = ht.turbulent_Gnielinski(reynolds, 0.71, friction_factor(reynolds))
    assert film.nusselt_number(reynolds) == pytest.approx(expected, rel=0.05)


def test_film_rises_without_a_jump():
    steps = np.diff(film.nusselt_number(np.arange(100.0, 6000.0, 10.0)))
    assert steps.min() >= 0
    assert steps.max() < 0.05


@pytest.mark.parametrize(
    ("t_outdoor_c", "rh_percent", "regime", "frost", "supply_c", "plate_c"),
    [
        (-5.0, 15.0, "dry", False, 2.42, 3.2),
        (-5.0, 50.0, "partly_wet", False, 2.82, 5.0),
        (-5.0, 70.0, "fully_wet", False, 4.10, 6.8),
        (-20.0, 50.0, "fully_wet", True, -6.33, -3.0),
    ],
)
def test_reference_case(t_outdoor_c, rh_percent, regime, frost, supply_c, plate_c):
    point = operating_point(Unit(NTU, 1.0, 20.0, rh_percent), t_outdoor_c, "none")
    assert (point.regime, point.frost) == (regime, frost)
    assert point.t_supply_c == pytest.approx(supply_c, abs=0.15)
    assert point.t_plate_min_c == pytest.approx(plate_c, abs=0.5)


def test_dry_effectiveness_is_the_exact_one_and_not_the_papers():
    effectiveness = (solve(Unit(0.43, 1.0, 20.0, 15.0), -5.0).t_supply_c + 5) / 25
    assert effectiveness == pytest.approx(0.2956, rel=1e-3)
    assert effectiveness < 0.301


@pytest.mark.parametrize(
    ("area_factor", "rh_percent", "near_c"), [(1, 50.0, -14.6), (1, 30.0, -10.8), (6, 40.0, -2.0)]
)
def test_reference_onsets(area_factor, rh_percent, near_c):
    unit = Unit(area_factor * NTU, 1.0, 20.0, rh_percent)
    # The reference figures hold to the ±0.5 K of the plate temperatures that they come from.
    assert t_plate_min_c(unit, near_c) == pytest.approx(0.0, abs=0.5)
    assert frost_onset_c(unit) == pytest.approx(near_c, abs=0.5)
    exact_c = brentq(lambda t_c: oracle_corner_c(unit, t_c), near_c - 1, near_c + 1, xtol=1e-3)
    assert frost_onset_c(unit) == pytest.approx(exact_c, abs=0.02)


@pytest.mark.parametrize("flow_ratio", [0.5, 1.0, 2.0])
@pytest.mark.parametrize("ntu", [0.01, 0.1, 0.5, 1.0, 3.0, 6.0, 12.0])
def test_dry_unit_agrees_with_exact_cross_flow(ntu, flow_ratio):
    least = min(flow_ratio, 1.0)
    exact = ht.effectiveness_from_NTU(ntu / least, min(flow_ratio, 1 / flow_ratio), "crossflow")
    core = solve(Unit(ntu, flow_ratio, 20.0, 5.0), 0.0)
    assert core.t_supply_c / 20 == pytest.approx(exact * least, rel=5e-4)
    assert core.condensate_kg_per_kg == 0


@pytest.mark.parametrize("core_share", [1.0, 0.4])
def test_wet_unit_agrees_with_an_independent_march(core_share):
    unit = Unit(1.0, 0.8, 22.0, 55.0)
    coarse_c, fine_c = (oracle_grid(unit, -12.0, cells, core_share) for cells in (20, 40))
    extrapolated_c = 2 * fine_c - coarse_c
    assert solve(unit, -12.0, core_share).t_supply_c == pytest.approx(extrapolated_c, abs=0.03)


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("core_share", [1.0, 0.3, 0.01])
def test_energy_and_water_are_conserved(unit, core_share):
    t_outdoor_c = np.linspace(-65.0, 9.0, 12)
    core = solve(unit, t_outdoor_c, core_share)
    entering = humidity_ratio_kg_kg(unit.t_exhaust_c, unit.rh_percent)
    dried = entering - core.exhaust_humidity_kg_kg
    given_k = unit.flow_ratio * (unit.t_exhaust_c - core.t_exhaust_c + LATENT_K * dried)
    assert core_share * (core.t_supply_c - t_outdoor_c) == pytest.approx(given_k, rel=1e-6)
    assert core.condensate_kg_per_kg == pytest.approx(dried, rel=1e-9, abs=1e-15)
    assert (core.t_supply_c <= unit.t_exhaust_c).all()
    assert (core.t_exhaust_c >= t_outdoor_c).all()


def test_plate_balance_holds_over_the_whole_range():
    rng = np.random.default_rng(4)
    t_exhaust_c, t_supply_c = rng.uniform(10, 30, 2000), rng.uniform(-65, 10, 2000)
    humidity = humidity_ratio_kg_kg(t_exhaust_c, rng.uniform(1, 100, 2000))
    film_ratio = rng.uniform(0.001, 1.5, 2000)
    t_c = plate_temperature_c(t_exhaust_c, humidity, t_supply_c, film_ratio)
    given_k = t_exhaust_c - t_c + LATENT_K * np.maximum(humidity - saturation(t_c)[0], 0)
    assert given_k == pytest.approx(film_ratio * (t_c - t_supply_c), abs=1e-3)


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("t_outdoor_c", [-40.0, -8.0, 5.0])
def test_corner_agrees_with_an_integration_along_the_edge(unit, t_outdoor_c):
    expected_c = oracle_corner_c(unit, t_outdoor_c)
    assert t_plate_min_c(unit, t_outdoor_c) == pytest.approx(expected_c, abs=0.05)


def test_dry_exhaust_frosts_at_its_frost_point_and_not_at_zero():
    frost_point_c = psychrolib.GetTDewPointFromRelHum(20.0, 0.15)
    share = np.exp(-NTU) / 2  # of the inlet difference, at which a dry corner sits
    expected_c = (frost_point_c - 20 * share) / (1 - share)
    assert frost_onset_c(Unit(NTU, 1.0, 20.0, 15.0)) == pytest.approx(expected_c, abs=0.05)


def test_a_small_unit_with_very_humid_exhaust_never_frosts():
    unit = Unit(0.02, 1.0, 30.0, 100.0)
    assert oracle_corner_c(unit, -65.0) > 0
    assert frost_onset_c(unit) is None


def test_more_exhaust_puts_off_the_frost():
    onsets_c = [frost_onset_c(Unit(1.5, ratio, 20.0, 40.0)) for ratio in (0.5, 1.0, 2.0)]
    assert onsets_c[0] > onsets_c[1] > onsets_c[2]


@pytest.mark.parametrize("unit", UNITS[:2])
def test_bypass_holds_the_corner_at_freezing(unit):
    share = float(frost_free_core_share(unit, -25.0))
    assert 0 < share < 1
    assert oracle_corner_c(unit, -25.0, share**0.8) == pytest.approx(0.0, abs=0.03)


def test_each_element_is_independent_of_the_others():
    t_outdoor_c = np.array([-50.0, -7.0, 12.0])
    for model in (lambda u, t: solve(u, t).t_supply_c, t_plate_min_c, frost_free_core_share):
        alone = [float(model(UNITS[1], t_c)) for t_c in t_outdoor_c]
        assert model(UNITS[1], t_outdoor_c) == pytest.approx(alone, abs=1e-12)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Unit(50.0, 1.0, 20.0, 50.0),
        lambda: Unit(1.0, 0.1, 20.0, 50.0),
        lambda: Unit(1.0, 1.0, 35.0, 50.0),
        lambda: Unit(1.0, 1.0, 20.0, np.nan),
        lambda: unit_ntu(196.0, 0.0, 16.85),
        lambda: solve(UNITS[0], -80.0),
        lambda: solve(UNITS[4], 15.0),
        lambda: t_plate_min_c(UNITS[0], -5.0, 0.0),
        lambda: film.nusselt_number(1e7),
    ],
)
def test_input_outside_the_range_is_refused(call):
    with pytest.raises(OutOfRangeError, match="range of"):
        call()


@pytest.mark.parametrize(("reynolds", "turbulent_share"), [(500, 0), (3150, 0.5), (4300, 1)])
def test_the_film_is_laminar_then_linear_then_gnielinskis(reynolds, turbulent_share):
    turbulent_re = max(reynolds, 4000)
    petukhov = (0.79 * np.log(turbulent_re) - 1.64) ** -2
    turbulent = ht.turbulent_Gnielinski(turbulent_re, 0.71, petukhov)
    nusselt = turbulent_share * turbulent + (1 - turbulent_share) * 7.54
    # Air at 20 °C has a viscosity of 18.13 µPa·s (US Standard Atmosphere).
    conductivity_w_mk = 18.13e-6 * 1005 / 0.71
    expected_w_m2k = nusselt * conductivity_w_mk / 0.02
    assert film.channel_film_w_m2k(reynolds, 0.02, 20.0) == pytest.approx(expected_w_m2k, rel=5e-4)
