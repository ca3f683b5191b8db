"""Setting the level of a run's estimates, from meters or a known heat, before the run itself."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from audit.jobs.summary import Observer
from audit.known_heat import KnownHeat, known_heat_in
from audit.levels import Learning, learn_cities, with_known_heat
from audit.meters.learning import LEAST_BLOCKS
from audit.pipeline import Case
from audit.reading.problems import Problem
from audit.sources import Request, Sources, city_of
from reports.messages import Message
from rules.local import Local
from rules.settings import Settings

LOCAL_FILE = "local.toml"


@dataclass
class Level:
    """The local corrections that a run is to use, and how they were found."""

    local: Local | None
    learning: Learning = field(default_factory=Learning)
    # Each is a cause and its message.
    warnings: list[tuple[str, Message]] = field(default_factory=list)


@dataclass(frozen=True)
class TeachingStock:
    """The buildings that set the level, and the faults of the inventory that they came from."""

    cases: list[Case]
    faults: list[Problem]

    @classmethod
    def read(cls, sources: Sources, metered_only: bool) -> "TeachingStock":
        """Go through the inventory once."""
        cases, faults = [], []
        for item in sources:
            if isinstance(item, Problem):
                if item.is_fault:
                    faults.append(item)
            elif item.meters or not metered_only:
                cases.append(item)
        return cls(cases, faults)

    @property
    def rejected(self) -> int:
        """The number of rows that were rejected."""
        return sum(not fault.is_about_file for fault in self.faults)


def set_level(sources: Sources, observer: Observer, label: str = "Learning") -> bool:
    """Put what the meters teach, and any known heat, into the sources' settings.

    Returns whether anything was set.
    """
    known, given = known_heat_of(sources.request), sources.settings.local
    metered = len(sources.meters.by_building) if sources.meters else 0
    learns = metered >= LEAST_BLOCKS and not sources.request.no_learn
    if not (learns or known):
        return False
    stock = TeachingStock.read(without_trials(sources), metered_only=not known)
    level = find_level(stock, sources.settings, known, learns, observer, label)
    for cause, message in level.warnings:
        sources.warn(cause, message)
    sources.settings = sources.settings.model_copy(update={"local": level.local})
    return level.local is not given


def known_heat_of(request: Request) -> KnownHeat | None:
    """Return the figure of `--known-heat`, if the request has one."""
    return None if request.known_heat is None else known_heat_in(request.known_heat)


def without_trials(sources: Sources) -> Sources:
    """Return the sources without the cells that the edits change.

    Such a cell is a trial on one building, and must not move the building's neighbours.
    """
    edits = sources.edits
    if not (edits and edits.changed):
        return sources
    return Sources(replace(sources.request, edits=edits.but(changed={})))


def find_level(
    stock: TeachingStock,
    settings: Settings,
    known: KnownHeat | None,
    learns: bool,
    observer: Observer,
    label: str,
) -> Level:
    """Learn from the meters if `learns`, and then move the level to the known heat.

    A city that the settings' own corrections cover is not learnt again.
    """
    level = Level(settings.local)
    if learns:
        given_cities = settings.local.cities if settings.local else []
        covered = {local.city for local in given_cities}
        cases = [
            case
            for case in stock.cases
            if case.meters and city_of(case.building.climate) not in covered
        ]
        defaults = settings.model_copy(update={"local": None})
        with observer.progress(label, len(cases)) as advance:
            level.learning = learn_cities(cases, defaults, advance)
        if level.learning.local:
            level.local = Local.of_cities([*given_cities, *level.learning.local.cities])
        for city, ratio in level.learning.refused.items():
            message = Message("{reason}. Nothing was learnt there", reason=too_far_off(city, ratio))
            level.warnings.append(("not_learnt", message))
    if known and stock.cases:
        corrected = settings.model_copy(update={"local": level.local})
        level.local = with_known_heat(stock.cases, corrected, known)
        level.warnings += [("known_heat", doubt) for doubt in _doubts_of(known, stock)]
    return level


def too_far_off(city: str, ratio: float) -> Message:
    """Return why nothing is learnt in a city whose meters show `ratio` times its estimates."""
    return Message(
        "in {city}, the median block's meter shows {ratio:.2g} times its estimate, which is no "
        "error of the defaults; check the unit of the readings, and the areas",
        city=city,
        ratio=ratio,
    )


def _doubts_of(known: KnownHeat, stock: TeachingStock) -> Iterator[Message]:
    """Yield the reasons why the known heat may not fit these buildings."""
    cities = {city_of(case.building.climate) for case in stock.cases}
    if len(cities) > 1:
        yield Message(
            "--known-heat moves all {count} cities alike, though their levels may differ. Assess "
            "each city with its own figure",
            count=len(cities),
        )
    if stock.rejected and not known.is_per_m2:
        yield Message(
            "--known-heat is shared among the {assessed:,} buildings that were assessed. If it "
            "counts the {rejected:,} rejected rows too, give a mean in kWh/m2 instead",
            assessed=len(stock.cases),
            rejected=stock.rejected,
        )
