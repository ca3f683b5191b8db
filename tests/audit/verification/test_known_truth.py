"""Histories whose truth is known, against every saving that the faces of `verify` print."""

import re

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import audit
from tests.audit.web.support import words
from tests.made_up_meters import days, meters, months, scaled, works
from tests.support import PANEL_BLOCK

SPELLS = [("2021-07-01", "2021-08-31"), ("2022-07-01", "2022-08-31")]
PRICE_KWH = 0.05


def heat_since(frame, since):
    return (frame["heating"] + frame["tap"])[frame["start"] > since].sum()


def drawn(seed):
    """A building as it would be with none of its works, with the first, and with both."""
    random = np.random.default_rng(seed)
    stages = [days(years=4, seed=seed, tap_kwh=300 * (seed % 4 > 0), by_decree=seed % 3 == 0)]
    for _, end in SPELLS[: 1 + (seed % 5 > 0)]:
        cut = scaled(stages[-1], end, random.choice([0.25, 0.6, 0.85]))
        stages.append(scaled(cut, end, random.choice([1, 1, 0.7]), "tap"))
    missing = pd.Period("2023-11", "M") + random.integers(4)
    stages = [one[one["start"].dt.to_period("M") != missing] for one in stages]
    return [months(one) for one in stages] if seed % 2 else stages


def numbers(text):
    return [float(one.replace(",", "")) for one in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


@pytest.mark.parametrize("seed", range(10))
def test_the_tables_the_summary_the_workbook_and_the_report_tell_the_truth(seed, tmp_path):
    stages = drawn(seed)
    spells = SPELLS[: len(stages) - 1]
    result = audit.verify(
        meters(stages[-1]),
        tmp_path,
        works=works(*(("a", *one) for one in spells)),
        config={"money": {"heat_price": 1000 * PRICE_KWH}},
        formats="html",
        jobs=1,
    )
    whole_kwh = heat_since(stages[0], spells[0][1])
    slack_kwh = 0.03 * whole_kwh
    assert result.findings.query("rule.str.startswith('meter')").empty
    for at, row in enumerate(result.verification.itertuples()):
        old, new, since = stages[at], stages[at + 1], spells[at][1]
        saved_kwh = heat_since(old, since) - heat_since(new, since)
        tap_kwh = (old["tap"] - new["tap"])[old["start"] > since].sum()
        assert row.verdict == "saved" and row.saving_p10_kwh < saved_kwh < row.saving_p90_kwh
        assert row.saving_kwh == pytest.approx(saved_kwh, abs=slack_kwh)
        assert row.saving_percent == pytest.approx(100 * saved_kwh / heat_since(old, since), abs=3)
        assert row.measured_kwh == pytest.approx(heat_since(stages[-1], since), rel=0.03)
        # Between two works may lie too little of a summer to tell the hot water apart.
        if (len(spells) == 1 and old["tap"].any()) or not np.isnan(row.hot_water_saving_kwh):
            assert row.hot_water_saving_kwh == pytest.approx(tap_kwh, abs=slack_kwh / 3)
        assert row.saved_cost == pytest.approx(PRICE_KWH * row.saving_kwh, abs=1)
        parts_kwh = row.measured_kwh + row.later_works_saving_kwh + row.saving_kwh
        assert parts_kwh == pytest.approx(row.expected_kwh, abs=2)
        printed = numbers(words((tmp_path / result.reports[1 + at]).read_text("utf-8")))
        assert {row.expected_kwh, row.measured_kwh, row.saving_kwh} <= set(printed)

    saved_kwh = whole_kwh - heat_since(stages[-1], spells[0][1])
    line = next(one for one in str(result).splitlines() if one.startswith("Saved since"))
    kwh, percent, _, _, low, high = numbers(line)
    assert kwh == pytest.approx(saved_kwh, abs=slack_kwh)
    assert percent == pytest.approx(100 * saved_kwh / whole_kwh, abs=3)
    assert low < 100 * saved_kwh / whole_kwh < high
    assert kwh == pytest.approx(result.verification["saving_kwh"].sum(), rel=0.005)
    assert {kwh, percent} <= set(numbers(words((tmp_path / result.reports[0]).read_text("utf-8"))))
    cells = [
        cell for row in load_workbook(tmp_path / "verification.xlsx").active.values for cell in row
    ]
    assert any(cell == pytest.approx(percent, abs=0.06) for cell in cells)
    written = pd.read_csv(tmp_path / "periods.csv")
    assert written["heat_kwh"].sum() == pytest.approx(heat_since(stages[-1], "2000"), rel=1e-3)
    assert written["expected_kwh"].sum() == pytest.approx(result.periods["expected_kwh"].sum())


def two_climates(peers):
    """Kazan's winters stay as they are, and Omsk's turn a fifth colder. Nothing is saved."""
    kazan = [days(name, seed=at) for at, name in enumerate("abcdefg"[: peers + 1])]
    omsk = [scaled(days(f"o{at}", seed=9 + at), "2021-08", 1.2) for at in range(8)]
    cities = {one["building_id"][0]: "Казань" for one in kazan}
    cities |= {one["building_id"][0]: "Омск" for one in omsk}
    rows = [PANEL_BLOCK | {"building_id": name, "city": city} for name, city in cities.items()]
    return meters(*map(months, kazan + omsk), weather=False), pd.DataFrame(rows)


def test_a_comparison_group_shares_the_climate_and_the_report_names_it(tmp_path, verify):
    readings, buildings = two_climates(peers=6)
    result = audit.verify(readings, tmp_path, works=works(), buildings=buildings, formats="html")
    assert result.verification["saving_percent"][0] == pytest.approx(0, abs=1.5)
    assert result.changes.empty
    assert "its own climate: Казань" in words((tmp_path / result.reports[1]).read_text("utf-8"))
    readings, buildings = two_climates(peers=2)
    assert (
        verify(readings, works=works(), buildings=buildings).verification["cause"][0] == "no_basis"
    )


@pytest.mark.parametrize("weather", [True, False])
def test_assess_and_verify_name_the_same_changes(weather, verify):
    factors = [0.87, 1.3, 0.5, *[1] * 6]
    frames = [
        scaled(days(str(at), seed=at, tap_kwh=0), "2021-08", one) for at, one in enumerate(factors)
    ]
    readings = meters(*map(months, frames), weather=weather)
    rows = [PANEL_BLOCK | {"building_id": str(at), "area_m2": 1700} for at in range(len(factors))]
    found = audit.assess(pd.DataFrame(rows), meters=readings).findings.query(
        "rule == 'meter_change'"
    )
    changes = verify(readings).changes
    assert found["building_id"].tolist() == changes["building_id"].tolist() == ["0", "1", "2"]
    assert found["value"].tolist() == pytest.approx(changes["change_percent"].tolist(), abs=0.06)
    assert found["value"].tolist() == pytest.approx([-13, 30, -50], abs=2.5)


def test_a_spike_after_a_deep_drop_is_judged_against_the_new_state(verify):
    frame = scaled(scaled(days(tap_kwh=0), "2021-08", 0.25), "2022-01-10", 5, until="2022-01-11")
    periods = verify(meters(frame)).periods
    assert periods["start"][periods["left_out"] == "impossible"].tolist() == ["2022-01-10"]


def test_hot_water_works_are_predicted_to_save_only_on_a_meter_that_counts_hot_water(verify):
    block = pd.DataFrame([PANEL_BLOCK | {"building_id": "a", "area_m2": 1700}])
    with_water, without = (
        verify(
            meters(months(days(tap_kwh=kwh))), works=works(measures="circulation"), buildings=block
        )
        for kwh in (300, 0)
    )
    # Circulation is some part of the 110 MWh of hot water in a year.
    assert 2000 < with_water.verification["predicted_saving_kwh"][0] < 50_000
    assert without.verification["predicted_saving_kwh"].isna().all()


def test_strict_refuses_a_bad_reading_in_every_function(tmp_path):
    block = pd.DataFrame([PANEL_BLOCK | {"building_id": "a", "area_m2": 1700}])
    readings = meters(months(days())).astype({"heat": object})
    readings.loc[3, "heat"] = "lost"
    for call in (
        lambda **strict: audit.assess(block, meters=readings, **strict),
        lambda **strict: audit.report(block, tmp_path, meters=readings, formats="html", **strict),
        lambda **strict: audit.verify(readings, tmp_path, reports=False, **strict),
    ):
        call()
        with pytest.raises(audit.InputError):
            call(strict=True)


@pytest.mark.parametrize("factor", [0.5, 1.6])
def test_a_large_change_in_hot_water_counts_all_year(factor, verify):
    untouched = days(tap_kwh=600, by_decree=True)
    treated = scaled(untouched, "2021-08", factor, "tap")
    (row,) = verify(meters(treated), works=works()).verification.itertuples()
    saved_kwh = heat_since(untouched, "2021-08-31") - heat_since(treated, "2021-08-31")
    assert [row.saving_kwh, row.hot_water_saving_kwh] == pytest.approx([saved_kwh] * 2, rel=0.05)


def test_months_with_hot_water_alone_are_outside_the_season(verify):
    result = verify(meters(months(days(years=4, tap_kwh=600, by_decree=True))), works=works())
    assert result.changes.empty and result.verification["cv_rmse"][0] < 0.03


def test_later_works_with_a_bad_date_lend_nothing_to_the_earlier_ones(verify):
    frame = scaled(scaled(days(years=5, tap_kwh=0), "2021-08", 0.7), "2023-08", 0.5)
    rows = works(("a", *SPELLS[0]), ("a", "31.06.2023", "2023-08-31"))
    assert verify(meters(frame), works=rows).verification["saving_percent"][0] == pytest.approx(
        30, abs=1.5
    )


def test_works_of_one_summer_are_asked_to_be_given_as_one(verify):
    rows = works(("a", "2021-05-20", "2021-06-30"), ("a", "2021-08-01", "2021-09-15"))
    assert verify(meters(days()), works=rows).verification["reason"].str.contains("one row").all()
