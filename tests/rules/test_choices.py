"""The client's own package, and works that are left out because they would do nothing."""

import pytest

import audit
from tests.support import assess, blocks, of

CHOICES = {
    "plain": {},
    "whole": {"chosen_measures": "walls, air_inlets, weather_control"},
    "bare": {"chosen_measures": "walls"},
    "there_already": {"chosen_measures": "trv; lighting", "control": "trv"},
    "rivals": {"chosen_measures": "recuperator; exhaust_heat_pump; air_inlets"},
    "new": {"year_built": 2023, "wall_material": "monolith"},
}


@pytest.fixture(scope="module")
def tables():
    return assess(*({"building_id": name} | changes for name, changes in CHOICES.items()))


def chosen(tables, name):
    warnings = of(tables.findings.query("rule == 'chosen_package'"), name, "case")
    return of(tables.packages, name, "package").loc["chosen"], warnings


def test_the_clients_package_is_simulated_like_any_other_and_changes_no_advice(tables):
    plain = of(tables.packages, "plain", "package").drop(columns="building_id")
    assert "chosen" not in plain.index
    again = of(assess({"chosen_measures": plain["measures"]["deep"]}).packages, 0, "package")
    again = again.drop(columns="building_id")
    assert again.loc["chosen"].tolist() == pytest.approx(plain.loc["deep"].tolist(), nan_ok=True)
    assert again.drop(index="chosen").equals(plain)


def test_nothing_is_added_to_it_and_what_it_lacks_is_named(tables):
    assert chosen(tables, "whole")[1].empty
    package, warnings = chosen(tables, "bare")
    assert package["measures"] == "walls"
    assert set(warnings["remedies"]["lacks"].split(";")) == {"air_inlets", "node_adjustment"}


@pytest.mark.parametrize(
    ("name", "kept"), [("there_already", "lighting"), ("rivals", "air_inlets;exhaust_heat_pump")]
)
def test_what_cannot_be_built_is_left_out_with_a_warning(tables, name, kept):
    package, warnings = chosen(tables, name)
    assert package["measures"] == kept
    assert warnings["value"]["left_out"] == 1


def test_a_misspelt_measure_is_named():
    tables = audit.assess(blocks({"chosen_measures": "wals; trv"}))
    assert "wals" in "".join([*tables.warnings["reason"], *tables.rejected["reason"]])


def test_a_block_of_2023_gets_no_envelope_works(tables):
    envelope = {"walls", "roof", "floor", "windows", "moving_layer", "air_sealing"}
    assert not envelope & set(of(tables.measures, "new", "measure").index)
    assert "envelope_below_norm" not in of(tables.findings, "new", "rule").index


def test_deep_buys_stop_devices_only_where_they_do_something():
    shut_often = {"internal_gains_w_m2": 14, "allocator": "electronic"}
    high = shut_often | {"connection_diameter_mm": 25, "connection_length_m": 0.1}
    low = shut_often | {"connection_diameter_mm": 15, "connection_length_m": 1.0}
    steps = assess(high, low).package_steps
    stops = steps.query("package == 'deep' and measure == 'residual_stop'")
    assert stops["building_id"].tolist() == ["0"]
    assert stops["saving_kwh"].item() > 1000


def test_deep_buys_stop_devices_that_help_even_if_they_do_not_pay():
    high = {"connection_diameter_mm": 25, "connection_length_m": 0.1}
    dear = {"costs": {"residual_stop": {"unit": 5000.0}, "two_pipe": {"unit": 1e5}}}
    tables = audit.assess(
        blocks(high | {"internal_gains_w_m2": 14, "allocator": "electronic"}), config=dear
    )
    step = tables.package_steps.query("package == 'deep' and measure == 'residual_stop'")
    assert step["npv"].item() < 0


def test_a_heat_pump_turns_bought_heat_into_a_third_as_much_electricity(tables):
    pump = of(tables.measures, "plain", "measure").loc["exhaust_heat_pump"]
    assert 2 < pump["saving_kwh"] / pump["extra_electricity_kwh"] < 4


def test_circulation_and_lighting_save_on_their_own_bills(tables):
    measures = of(tables.measures, "plain", "measure")
    circulation, lighting = measures.loc["circulation"], measures.loc["lighting"]
    assert circulation["hot_water_saving_kwh"] == pytest.approx(
        0.35 * 0.17 * circulation["quantity"] * 24 * 350, abs=1
    )
    assert -circulation["hot_water_saving_kwh"] < circulation["saving_kwh"] < 0
    assert lighting["saving_kwh"] == 0
    assert lighting["extra_electricity_kwh"] == pytest.approx(-0.7 * 5 * 3500 / 1.15, abs=1)


def test_a_choice_that_chills_the_flats_is_pointed_out():
    tables = audit.assess(
        blocks({"chosen_measures": "air_inlets"}, {"chosen_measures": "lighting"})
    )
    chosen = tables.packages.query("package == 'chosen'")
    assert (chosen["t_room_min_c"] < 18).tolist() == [True, False]
    assert tables.findings.query("case == 'chills'")["value"].tolist() == pytest.approx(
        chosen["t_room_min_c"].head(1).tolist(), abs=0.01
    )


def test_a_new_block_gets_new_windows_only_if_they_are_worse_than_usual_for_its_year():
    new = {"year_built": 2015}
    offered = audit.assess(blocks(new, new | {"window_u": 2.2})).measures
    assert offered.query("measure == 'windows'")["building_id"].tolist() == ["1"]
