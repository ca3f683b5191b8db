from functools import partial

import pytest

from tests import support

run = partial(support.calc, "residual")
calculate = partial(support.calc_json, "residual")


def test_reference_case():
    result = calculate(
        "--diameter-mm 20 --nominal-w 1295 --height-m 0.5 --length-m 0.2 --excess-k 70 "
        "--hours 2000 --price-per-kwh 0.1"
    )
    assert result["residual_w"] == result["regression_w"] == pytest.approx(259.4, rel=0.01)
    assert result["loop_w"] == pytest.approx(270, rel=0.15)
    assert result["threshold_w"] == pytest.approx(41.9, rel=0.01)
    assert result["counted"] is True
    assert result["unwanted_kwh"] == pytest.approx(518.8, rel=0.01)
    assert result["unwanted_cost"] == pytest.approx(51.88, rel=0.01)


def test_each_remedy_applied_stops_the_counting():
    _, *remedies = calculate("--diameter-mm 15")["remedies"]
    assert [row["remedy"] for row in remedies] == ["longer_connection", "lower_emitter"]
    for row in remedies:
        applied = f"--diameter-mm 15 --height-m {row['height_m']} --length-m {row['length_m']}"
        assert row["suffices"]
        assert calculate(applied)["counted"] is False


def test_only_a_stop_device_satisfies_an_evaporative_allocator():
    result = calculate("--allocator evaporative")
    assert result["sufficient_length_m"] is result["sufficient_height_m"] is None
    assert [row["remedy"] for row in result["remedies"] if row["suffices"]] == ["stop_device"]


def test_the_table_and_the_help():
    assert "longer_connection" in run("").stdout
    assert "heataudit calc residual --" in run("--help").stdout


@pytest.mark.parametrize(
    "option",
    [
        "--diameter-mm 32",
        "--length-m 0",
        "--excess-k nan",
        "--nominal-w inf",
        "--hours nan",
        "--price-per-kwh inf",
        "--start-excess-k -1",
    ],
)
def test_bad_input_is_a_wrong_call_that_names_the_range(option):
    result = run(option)
    assert result.exit_code == 2
    assert "range of" in result.stderr


def test_the_defaults_are_the_documented_ones():
    assert calculate("") == calculate(
        "--diameter-mm 20 --nominal-w 1295 --height-m 0.5 --length-m 0.35 --excess-k 70 "
        "--exponent-n 0.3 --start-excess-k 5 --hours 1000"
    )


def test_a_remedy_saves_the_heat_that_it_stops_over_the_hours():
    result = calculate("--diameter-mm 15 --hours 2500")
    heat_w, threshold_w = result["residual_w"], 1295 * (5 / 70) ** 1.3
    savings_kwh = [row["saving_kwh"] for row in result["remedies"]]
    assert savings_kwh == pytest.approx([2.5 * heat_w, *[2.5 * (heat_w - threshold_w)] * 2], 0.01)
    assert result["basis"] != "regression" == calculate("--length-m 0.2")["basis"]


def test_a_remedy_goes_to_the_end_of_its_range_if_nothing_suffices_and_never_backwards():
    hopeless = calculate("--allocator evaporative")
    assert hopeless["threshold_w"] == 0
    sizes = [(row["height_m"], row["length_m"]) for row in hopeless["remedies"]]
    assert sizes == [(0.5, 0.35), (0.5, 3.0), (0.1, 0.35)]
    needless = calculate("--length-m 2")["remedies"]
    assert [(row["height_m"], row["length_m"]) for row in needless] == [(0.5, 2)] * 3


def test_heat_has_a_cost_only_at_a_price_and_the_open_radiator_follows_its_exponent():
    result = calculate("--excess-k 35 --hours 8784")
    assert result["unwanted_cost"] is None
    assert result["unwanted_kwh"] == pytest.approx(8.784 * result["residual_w"])
    assert result["open_output_w"] == pytest.approx(1295 * 0.5**1.3)
    assert run("--hours 8785").exit_code == 2
