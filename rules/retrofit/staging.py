"""When each measure of a roadmap is built, and why. Nothing here runs the model."""

from collections.abc import Callable, Collection
from typing import TypeAlias

from rules.retrofit.selection import BIT, CONTROLS, LOWERS_NEED, REQUIRES, names_in

# Names of measures.
MeasureSet: TypeAlias = frozenset[str]

# By repair: the measures that go with it, in the order in which the repairs are best made.
WITH_REPAIR = {
    "heating": frozenset(
        ["pipe_insulation", "trv", "residual_stop", "two_pipe", "allocators", "circulation"]
    ),
    "roof": frozenset(["roof"]),
    "facade": frozenset(["air_sealing", "windows", "walls", "moving_layer"]),
}
_CONTROLS = frozenset(names_in(CONTROLS))
_LOWER_THE_NEED = frozenset(names_in(LOWERS_NEED))
# These are sized for the loads that all the other works leave.
_SIZED_LAST = frozenset(["recuperator", "four_stage", "exhaust_heat_pump", "balancing"])
_NEED_INLETS = frozenset(name for name in BIT if "air_inlets" in names_in(REQUIRES[name]))
# These come sooner than planned, if that keeps a stage's rooms warm and its return cool.
_REMEDIES = ("balancing", "weather_control")


def planned_years(
    target: MeasureSet,
    recommended: MeasureSet,
    safety: MeasureSet,
    due: dict[str, int],
    this_year: int,
    gap_years: int,
) -> dict[str, int]:
    """Return a year for each measure of the target. `due` gives the years of planned repairs.

    Safety fixes are made at once. Other works take a year to design and to agree on.
    """
    next_year = this_year + 1
    year_of_repair = _years_of_repairs(target, due, next_year, gap_years)
    first_year = min(year_of_repair.values(), default=next_year)
    # What pays today waits for a repair of the heating only if that comes first, and soon.
    heating_is_distant = year_of_repair.get("heating", this_year) > this_year + gap_years
    if heating_is_distant or year_of_repair.get("heating") != first_year:
        first_year = min(first_year, next_year)
    years = dict.fromkeys(target, first_year)

    def move(measures: Collection[str], year: int) -> None:
        years.update(dict.fromkeys(target.intersection(measures), year))

    for repair, year in year_of_repair.items():
        move(WITH_REPAIR[repair], year)
    if heating_is_distant:
        move(recommended & WITH_REPAIR["heating"], first_year)
    insulation_years = [year for repair, year in year_of_repair.items() if repair != "heating"]
    move(["floor"], min(insulation_years, default=first_year))
    move(_SIZED_LAST, max(years.values(), default=first_year))
    move(safety, this_year)
    # Weather control ends the airing of overheated rooms, and so calls for inlets too.
    need_inlets = target & (_NEED_INLETS | {"weather_control"})
    move(["air_inlets"], min((years[name] for name in need_inlets), default=first_year))
    return years


def _years_of_repairs(
    target: MeasureSet, due: dict[str, int], next_year: int, gap_years: int
) -> dict[str, int]:
    """Return the year of each repair that has works: the year when it is due, or else its turn."""
    years, turn = {}, next_year
    for repair, measures in WITH_REPAIR.items():
        # The first stage has the controls, even where nothing else goes with the heating.
        if target & measures or (repair == "heating" and target & _CONTROLS):
            years[repair] = due.get(repair, turn)
            turn += gap_years
    # Works without a date of their own do not come after those that they should precede.
    for repair, later in (("roof", ["facade"]), ("heating", ["roof", "facade"])):
        if repair in years and repair not in due:
            years[repair] = min(years[name] for name in (repair, *later) if name in years)
    return years


def sound_stages(
    planned: dict[str, int], safety: MeasureSet, is_sound: Callable[[MeasureSet], bool]
) -> tuple[dict[int, MeasureSet], set[int]]:
    """Return the works of each year, and the years whose works were changed to keep them sound.

    `is_sound` tells whether all the works so far keep the rooms warm and the return cool. Works
    that do not get a remedy from a later stage, or else wait for the next stage.
    """
    stages: dict[int, MeasureSet] = {}
    changed_years: set[int] = set()
    nothing: MeasureSet = frozenset()
    done = waiting = nothing
    for year in sorted(set(planned.values())):
        wanted = (waiting | {name for name in planned if planned[name] == year}) - done
        if not wanted:
            continue
        remedies = [name for name in _REMEDIES if name in planned and name not in done]
        trials = [wanted, *(wanted | {name} for name in remedies)]
        if not wanted & _NEED_INLETS:
            # A bare block's radiators may not warm more air, so inlets can wait for insulation.
            trials += [trial - {"air_inlets"} for trial in trials]
        sound = next((trial for trial in trials if is_sound(done | trial)), nothing)
        # Safety fixes never wait.
        built = sound or wanted & safety
        if built:
            stages[year] = built
        has_delayed_works, has_remedy = waiting - {"air_inlets"}, sound - wanted
        if sound and (has_delayed_works or has_remedy):
            changed_years.add(year)
        done, waiting = done | built, wanted - built
    return stages, changed_years


def reasons_for(
    works: MeasureSet, safety: MeasureSet, repairs: list[str], is_changed: bool
) -> tuple[str, ...]:
    """Return the codes of the reasons why a stage comes in its year."""
    holds = {
        "safety": works & safety,
        **{f"{name}_repair": True for name in repairs},
        "controls": works & (_CONTROLS - safety) and "heating" not in repairs,
        "roof": "roof" in works and "roof" not in repairs,
        "facade": works & WITH_REPAIR["facade"] and "facade" not in repairs,
        "inlets": "air_inlets" in works,
        "air_takes_heat": "air_inlets" in works,
        "sized_last": works & _SIZED_LAST and not is_changed,
        "kept_sound": is_changed,
    }
    return tuple(code for code, is_so in holds.items() if is_so) or ("independent",)


def cautions_for(works: MeasureSet, later: MeasureSet) -> tuple[str, ...]:
    """Return the codes of what a stage must see to, so that no other stage suffers."""
    holds = {
        "reset_controls": works & _LOWER_THE_NEED,
        "sized_for_less": "weather_control" in works and later & _LOWER_THE_NEED,
        "keep_airing": "air_inlets" in later,
        "inlets_before_walls": "air_inlets" in works and later & WITH_REPAIR["facade"],
        "roof_before_walls": "roof" in works and "walls" in later,
        "walls_before_roof": "walls" in works and "roof" in later,
        "windows_with_walls": "windows" in works and "walls" in works,
    }
    return tuple(code for code, is_so in holds.items() if is_so)
