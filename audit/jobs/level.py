"""Setting the level of a run's estimates before the run itself."""

from dataclasses import replace

from audit.jobs.summary import Observer
from audit.known_heat import known_heat_in
from audit.levels import learn_cities, with_known_heat
from audit.meters.learning import LEAST_BLOCKS
from audit.pipeline import Case
from audit.sources import Sources, city_of
from rules.local import Local

LOCAL_FILE = "local.toml"


def set_level(sources: Sources, observer: Observer, label: str = "Learning") -> bool:
    """Put what the meters teach, and any known heat, into the sources' settings.

    A city that a given `--local` file covers is not learnt again. Returns whether anything was set.
    """
    request = sources.request
    known = known_heat_in(request.known_heat) if request.known_heat is not None else None
    metered = len(sources.meters.by_building) if sources.meters else 0
    learns = metered >= LEAST_BLOCKS and not request.no_learn
    if not (learns or known):
        return False
    cases, rejected = teaching_cases(sources, metered_only=not known)
    given = local = sources.settings.local
    if learns:
        known_cities = given.cities if given else []
        covered = {one.city for one in known_cities}
        open_cases = [case for case in cases if city_of(case.building.climate) not in covered]
        defaults = sources.settings.model_copy(update={"local": None})
        with observer.progress(label, metered) as advance:
            learning = learn_cities(open_cases, defaults, advance)
        if learning.local:
            local = Local.of_cities([*known_cities, *learning.local.cities])
        for city, level in learning.refused.items():
            sources.warn("not_learnt", too_far_off(city, level) + ". Nothing was learnt there")
    if known and cases:
        local = with_known_heat(cases, sources.settings.model_copy(update={"local": local}), known)
        if len(cities := {city_of(case.building.climate) for case in cases}) > 1:
            sources.warn(
                "known_heat",
                f"--known-heat moves all {len(cities)} cities alike, though their levels may "
                "differ. Assess each city with its own figure",
            )
        if rejected and not known.is_per_m2:
            sources.warn(
                "known_heat",
                f"--known-heat is shared among the {len(cases):,} buildings that were assessed. If "
                f"it counts the {rejected:,} rejected rows too, give a mean in kWh/m2 instead",
            )
    sources.settings = sources.settings.model_copy(update={"local": local})
    return local is not given


def teaching_cases(sources: Sources, metered_only: bool) -> tuple[list[Case], int]:
    """The buildings that set the level, and the number of rejected rows.

    A changed cell in the edits is a trial on one building, and must not move its neighbours.
    """
    if (edits := sources.edits) and edits.changed:
        sources = Sources(replace(sources.request, edits=edits.but(changed={})))
    cases, rejected = [], 0
    for item in sources:
        if not isinstance(item, Case):
            rejected += item.is_fault
        elif item.meters or not metered_only:
            cases.append(item)
    return cases, rejected


def too_far_off(city: str, level: float) -> str:
    return (
        f"in {city}, the median block's meter shows {level:.2g} times its estimate, which is no "
        "error of the defaults; check the unit of the readings, and the areas"
    )
