"""A saving that was put in comes out, and what cannot be verified is refused by name."""

import numpy as np
import pandas as pd
import pytest

import audit
from tests.made_up_meters import TAP_KWH, days, meters, months, scaled, true_saving_percent, works
from tests.support import PANEL_BLOCK

DONE = "2021-09-01"
KINDS = [{}, {"tap_kwh": 0}, {"by_decree": True}, {"by_decree": True, "tap_kwh": 0}]


@pytest.mark.parametrize("step", [months, pd.DataFrame], ids=["months", "days"])
@pytest.mark.parametrize("weather", [True, False], ids=["weather", "comparison"])
@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_a_known_saving_is_found(verify, step, weather, kind):
    untouched = days(**kind)
    treated = scaled(untouched, DONE, 0.6)
    peers = [] if weather else [days(f"p{n}", seed=n, **kind) for n in range(1, 6)]
    result = verify(meters(*map(step, [treated, *peers]), weather=weather), works=works())
    row, true = result.verification.iloc[0], true_saving_percent(untouched, treated)
    assert (row["verdict"], row["basis"]) == ("saved", "weather" if weather else "comparison")
    assert row["saving_percent"] == pytest.approx(true, abs=1.5)
    assert row["saving_p10_percent"] < true < row["saving_p90_percent"]
    heating_kwh_year = untouched["heating"].sum() / 3
    assert row["normal_saving_kwh"] == pytest.approx(0.4 * heating_kwh_year, rel=0.06)
    assert result.changes["at_works"].tolist() == [True]


@pytest.mark.parametrize(("factor", "verdict"), [(1.0, "unclear"), (1.3, "rose")])
def test_works_that_save_nothing_are_not_confirmed(verify, factor, verdict):
    result = verify(meters(scaled(days(), DONE, factor)), works=works())
    assert result.verification["verdict"].tolist() == [verdict]
    assert result.findings["rule"].tolist() == ["rose_after_works"] * (verdict == "rose")


def test_temperatures_may_come_from_a_file_of_their_own(verify):
    frame = scaled(days(), DONE, 0.6)
    weather = frame[["start", "t_outdoor_c"]].rename(columns={"start": "date"})
    table = meters(months(frame), weather=False)
    row = verify(table, works=works(), temperatures=weather).verification.iloc[0]
    assert row["basis"] == "weather"
    assert row["saving_percent"] == pytest.approx(true_saving_percent(days(), frame), abs=1.5)


def test_a_dribble_in_summer_is_not_hot_water(verify):
    row = verify(meters(days(by_decree=True, tap_kwh=5)), works=works()).verification.iloc[0]
    assert np.isnan(row["hot_water_saving_kwh"])


def test_a_mild_winter_is_no_saving(verify):
    frame = days(by_decree=True, tap_kwh=0)
    mild = (frame["start"] >= DONE) & (frame["heating"] > 500)
    frame.loc[mild, ["t_outdoor_c", "heating"]] += [4, -400]
    assert abs(verify(meters(frame), works=works()).verification["saving_percent"][0]) < 1


@pytest.mark.parametrize("own_meter", [False, True])
def test_hot_water_is_told_from_heating(verify, own_meter):
    frame = months(scaled(scaled(days(), DONE, 0.7), DONE, 0.5, "tap"))
    table = meters(frame)
    if own_meter:
        parts = (
            frame.assign(tap=0, meter_id="heating"),
            frame.assign(heating=0, meter_id="hot water"),
        )
        table = meters(*parts)
    row = verify(table, works=works()).verification.iloc[0]
    assert row["hot_water_saving_kwh"] == pytest.approx(0.5 * TAP_KWH * row["days_after"], rel=0.08)
    assert row["heating_saving_kwh"] + row["hot_water_saving_kwh"] == pytest.approx(
        row["saving_kwh"], abs=1
    )


@pytest.mark.parametrize("step", [months, pd.DataFrame])
def test_a_stopped_meter_is_no_saving(verify, step):
    frame = scaled(days(tap_kwh=0), "2022-01-01", 0, until="2022-03-01")
    result = verify(meters(step(frame)), works=works())
    assert abs(result.verification["saving_percent"][0]) < 2
    assert result.periods["days"][result.periods["left_out"] == "stuck"].sum() == 59


@pytest.mark.parametrize(("tap_kwh", "since"), [(0, "2022-02-01"), (TAP_KWH, "2022-04-01")])
def test_a_meter_that_stays_dead_into_summer_is_no_saving(verify, tap_kwh, since):
    table = meters(days(tap_kwh=tap_kwh))
    table.loc[table["start"].between(since, "2022-06-15"), "heat"] = 0
    assert abs(verify(table, works=works()).verification["saving_percent"][0]) < 1


def test_a_baseline_of_winter_says_nothing_of_summer(verify):
    frame = months(days())
    frame = frame[(frame["start"] >= DONE) | frame["start"].dt.month.isin([11, 12, 1, 2, 3])]
    result = verify(meters(frame), works=works())
    assert result.verification["verdict"][0] == "unclear"
    assert "unlike_baseline" in result.review.savings[0].left_out


def test_each_of_two_works_gets_its_own_saving(verify):
    frame = scaled(scaled(days(tap_kwh=0), DONE, 0.8), "2022-09-01", 0.5)
    both = works(("a", "2022-07", "2022-08"), ("a", "2021-07", "2021-08"))
    table = verify(meters(frame), works=both).verification
    assert table["saving_percent"].tolist() == pytest.approx([50, 20], abs=1)
    assert table["end"].tolist() == ["2022-08-31", "2021-08-31"]


def test_a_colder_climate_has_a_larger_normal_saving(verify):
    table = meters(scaled(days(by_decree=True), DONE, 0.7))
    mild, cold = (
        verify(table, works=works(), city=city).verification["normal_saving_kwh"][0]
        for city in ("Москва", "Новосибирск")
    )
    assert cold > 1.15 * mild


def test_the_programme_is_compared_with_what_was_predicted(verify):
    frames = [scaled(days(name, seed=at), DONE, 0.7) for at, name in enumerate("ab")]
    true_kwh = 0.3 * days()["heating"].sum() / 3
    rows = [(name, "2021-07-01", "2021-08-31") for name in "ab"]
    planned = works(*rows, predicted_saving_kwh=[true_kwh, 3 * true_kwh])
    result = verify(meters(*frames), works=planned)
    assert result.verification["realised_ratio"].tolist() == pytest.approx([1, 1 / 3], abs=0.03)
    assert result.review.realised[0] == pytest.approx(0.5, abs=0.02)
    assert result.findings[["building_id", "rule"]].values.tolist() == [["b", "saving_shortfall"]]
    assert result.review.total.margin < result.review.savings[0].period.margin


def test_the_model_predicts_from_the_readings_before_the_works(verify):
    frame = months(scaled(days(by_decree=True, tap_kwh=0), DONE, 0.7))
    frame["heating"] *= 1.4
    buildings = pd.DataFrame([PANEL_BLOCK | {"building_id": "a"}])
    before = meters(frame[frame["start"] < "2021-07-01"])
    measures = audit.assess(buildings, meters=before).measures.set_index("measure")
    result = verify(meters(frame), works=works(measures="Weather control"), buildings=buildings)
    row = result.verification.iloc[0]
    assert row["predicted_by"] == "model"
    assert row["predicted_saving_kwh"] == measures["saving_kwh"]["weather_control"]
    for text, word in (("paint", "paint"), ("glycol_removal", "does not apply")):
        result = verify(meters(frame), works=works(measures=text), buildings=buildings)
        assert np.isnan(result.verification["predicted_saving_kwh"][0])
        assert result.verification["verdict"][0] == "saved"
        assert word in result.warnings["reason"].iloc[-1]


@pytest.mark.parametrize(
    ("rows", "cause", "words"),
    [
        ([("b", "2015-01-01", "2015-02-01")], "outside_readings", "outside"),
        ([("b", "2030-01-01", "2030-02-01")], "outside_readings", "outside"),
        ([("b", "2020-12-01", "2021-02-01")], "short_baseline", "too short"),
        ([("b", "2023-03-01", "2023-04-30")], "short_after", "too early"),
        ([("bb", "2021-07-01", "2021-08-01")], "unknown_building", "no readings"),
        ([("b", "2021-09-01", "2021-08-01")], "bad_row", "before their start"),
        ([("b", "soon", "2021-08-01")], "bad_row", "not a date"),
        ([("b", "2021-08-01", "")], "bad_row", "missing"),
        ([("b", "2021-08-01", "9999-12-31")], "bad_row", "implausible"),
        (
            [("b", "2021-06", "2021-08"), ("b", "2021-08", "2021-09")],
            "overlapping_works",
            "overlap",
        ),
    ],
)
def test_bad_works_are_refused_by_name_and_the_others_go_on(verify, rows, cause, words):
    table = meters(months(scaled(days(), DONE, 0.6)), months(days("b")))
    result = verify(table, works=works(("a", "2021-07-01", "2021-08-31"), *rows))
    assert result.verification["verdict"].tolist() == ["saved", *["too_little_data"] * len(rows)]
    assert set(result.verification["cause"][1:]) == {cause}
    assert any(words in note for note in result.notes)


def test_without_temperatures_or_peers_nothing_is_verified(verify):
    result = verify(meters(months(days()), weather=False), works=works())
    assert result.verification["cause"].tolist() == ["no_basis"]
    assert any("--temperatures" in note for note in result.notes)


@pytest.mark.parametrize("named", [True, False])
def test_a_file_with_no_id_is_that_of_the_works(verify, named):
    table = meters(months(scaled(days(), DONE, 0.6))).drop(columns="building_id")
    done = works() if named else works().drop(columns="building_id")
    assert verify(table, works=done).verification["verdict"].tolist() == ["saved"]


def test_a_bad_prediction_costs_only_itself(verify):
    table = meters(months(scaled(days(), DONE, 0.6)))
    result = verify(table, works=works(predicted_saving_kwh=-5))
    assert result.verification["verdict"][0] == "saved"
    assert result.warnings["column"].tolist() == ["predicted_saving_kwh"]


@pytest.mark.parametrize("is_included", [True, False])
def test_without_summers_the_water_drawn_keeps_hot_water_apart(verify, is_included):
    untouched = days()
    treated = months(scaled(scaled(untouched, DONE, 0.7), DONE, 0.5, "tap"))
    winters = treated[~treated["start"].dt.month.isin(range(5, 10))]
    drawn = winters.assign(
        hot_water_m3=winters["tap"] / (1.163 * 50), includes_hot_water=is_included
    )
    row = verify(meters(drawn), works=works()).verification.iloc[0]
    due_kwh = 0.5 * TAP_KWH * row["days_after"] if is_included else np.nan
    assert row["hot_water_saving_kwh"] == pytest.approx(due_kwh, rel=0.05, nan_ok=True)


def test_a_file_with_no_id_goes_to_its_building(verify, tmp_path):
    readings = meters(months(scaled(days(), DONE, 0.6))).drop(columns="building_id")
    readings.to_csv(path := tmp_path / "b.csv", index=False)
    stock = pd.DataFrame([PANEL_BLOCK | {"building_id": name} for name in "ab"])
    result = verify(path, buildings=stock, works=works().drop(columns="building_id"))
    assert result.verification[["building_id", "verdict"]].to_numpy().tolist() == [["b", "saved"]]


def test_a_list_of_repairs_in_its_own_words(verify):
    row = {"Дом": "a", "Начало работ": 2021, "Окончание работ": "2021 г."}
    row |= {"Вид работ": "Утепление стен; weather control", "Плановая экономия, Гкал/год": 100}
    (outcome,) = verify(meters(months(days())), works=pd.DataFrame([row])).review.outcomes
    done = outcome.works
    assert (str(done.start), str(done.end)) == ("2021-01-01", "2021-12-31")
    assert (done.measures, done.predicted_saving_kwh) == (("walls", "weather_control"), 116_300)


@pytest.mark.parametrize("is_metered_after", [True, False])
def test_hot_water_that_joins_or_leaves_the_readings_is_no_saving(verify, is_metered_after):
    frame = months(days())
    is_metered = (frame["start"] >= DONE) == is_metered_after
    rows = pd.concat(
        [
            meters(frame.assign(tap=0, service="heating")),
            meters(frame[is_metered].assign(heating=0, service="hot water")),
        ]
    )
    result = verify(rows, works=works())
    row = result.verification.iloc[0]
    assert result.changes.empty
    assert row["saving_percent"] == pytest.approx(0, abs=2)
    assert "heating alone" in row["reason"]
    one_meter = frame.assign(tap=frame["tap"] * is_metered, includes_hot_water=is_metered)
    assert verify(meters(one_meter), works=works()).verification["cause"][0] == "hot_water_changed"


def test_a_prediction_that_may_be_thousands_is_not_guessed(verify, tmp_path):
    path = tmp_path / "works.csv"
    path.write_text("building_id;start;end;predicted_saving_kwh\na;2021-07;2021-08;160.000\n")
    result = verify(meters(months(days())), works=path)
    assert result.verification["predicted_saving_kwh"].isna().all()
    assert result.warnings["column"].tolist() == ["predicted_saving_kwh"]
