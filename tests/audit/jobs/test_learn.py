"""What `learn` says, and when it stops."""

from importlib import import_module
from types import SimpleNamespace

import pytest

from audit.config.local_file import read_local
from audit.errors import InputError, OptionError
from audit.jobs.learn import LearningResult, learn
from audit.jobs.level import Level, TeachingStock
from audit.jobs.summary import Narrator, Observer
from audit.levels import Learning
from audit.reading.problems import LEFT_OUT, Problem
from rules.local import Local
from tests.audit.meters.made_up import corrections, readings
from tests.support import blocks

job = import_module("audit.jobs.learn")
SCORES = {"error": 9.0, "bias": -1.5, "guessing": 12.0, "defaults": 21.0, "defaults_bias": 18.0}
ROW, FILE = (Problem("b.csv", 2, "x", "", "", "why", cause) for cause in ("missing", LEFT_OUT))


def said(local, **scores):
    return str(LearningResult(local, {}, {"Казань": SCORES | scores}))


def test_each_score_stands_beside_its_own_words():
    first, _, learnt, guessing, defaults = said(corrections(count=1200)).splitlines()
    assert "1,200 metered blocks in Казань" in first and "+18% off" in first
    assert learnt.strip() == "9.0%  with what was learnt (bias -1.5%)"
    assert guessing.strip().startswith("12.0%  guessing")
    assert defaults.strip().startswith("21.0%  with the defaults")


@pytest.mark.parametrize(("error", "is_said"), [(11.9, False), (12.0, True), (12.1, True)])
def test_learning_that_does_not_beat_guessing_says_so(error, is_said):
    assert ("no better than guessing" in said(corrections(), error=error)) is is_said


@pytest.mark.parametrize("known_heat", [False, True])
def test_the_known_heat_is_named_only_where_it_set_the_level(known_heat):
    text = said(corrections(percent=-7.0, known_heat=known_heat))
    assert ("The known heat puts Казань -7%" in text) is known_heat


def test_each_city_has_its_own_lines_and_what_was_left_out_comes_last():
    local = Local.of_cities([corrections(count=5), corrections("Омск", 4.0, known_heat=True)])
    lines = str(LearningResult(local, {}, {"Казань": SCORES}, left_out=("Left.",))).splitlines()
    assert lines[5:] == ["The known heat puts Омск +4% off the defaults.", "Left."]


def told(in_inventory, in_others, strict=False):
    narrator, sources = Narrator(Observer()), SimpleNamespace(faults=lambda: in_others)
    job._tell_of_faults(TeachingStock([], in_inventory), sources, narrator, strict)
    return narrator.notes


def test_sound_files_pass_in_silence_even_if_strict():
    assert told([], [], strict=True) == []


@pytest.mark.parametrize(("rejected", "others"), [(2, 0), (0, 3), (2, 3)])
def test_faulty_rows_are_counted_and_stop_a_strict_run(rejected, others):
    (note,) = told([ROW] * rejected, [ROW] * others)
    assert note.startswith(f"{rejected} buildings are rejected, and {others} other rows")
    with pytest.raises(InputError, match=rf"\b{rejected + others}\b"):
        told([ROW] * rejected, [ROW] * others, strict=True)


def test_a_fault_of_a_whole_file_is_told_in_full_and_not_counted_as_a_row():
    assert [note.split(":")[0] for note in told([FILE], [FILE])] == ["Warning"] * 2


@pytest.mark.parametrize(
    ("usable", "in_small_cities", "counts"), [(9, 0, []), (7, 0, [2]), (9, 3, [3]), (8, 4, [1, 4])]
)
def test_unused_meters_are_counted_only_if_there_are_any(usable, in_small_cities, counts):
    notes = job._unused_meters(Learning(metered=9, usable=usable, in_small_cities=in_small_cities))
    assert [int(note.split()[0]) for note in notes] == counts


def test_there_must_be_meters_or_a_known_heat():
    with pytest.raises(OptionError, match="--meters"):
        learn(blocks({}))


@pytest.mark.parametrize(("known_heat", "count"), [(None, 1), ("150kWh/m2", 2)])
def test_it_learns_afresh_and_gives_the_scores_of_the_city_with_most_meters(
    monkeypatch, tmp_path, known_heat, count
):
    local = Local.of_cities([corrections("Омск", count=5), corrections(count=8)])
    scores = {"Омск": SCORES | {"error": 1.0}, "Казань": SCORES}

    def find_level(stock, settings, _known, learns, *_):
        assert (len(stock.cases), settings.local, learns) == (count, None, True)
        return Level(local, Learning(local, scores))

    monkeypatch.setattr(job, "find_level", find_level)
    # The rejected row does not stop it, since it is not strict unless told to be.
    stock, path = blocks({}, {}, {"floors": "many"}), tmp_path / "local.toml"
    result = learn(stock, path, meters=readings(), known_heat=known_heat, local=corrections())
    assert (result.scores, result.scores_by_city, result.left_out) == (SCORES, scores, ())
    assert [city.city for city in read_local(path).cities] == ["Казань", "Омск"]
