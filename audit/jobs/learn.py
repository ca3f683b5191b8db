"""Learn from a stock's meters, or from its known heat, what its estimates get wrong."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from audit.config.local_file import local_text
from audit.errors import InputError, OptionError
from audit.jobs.level import teaching_cases, too_far_off
from audit.jobs.run import Location, TableSource
from audit.jobs.summary import Observer
from audit.known_heat import known_heat_in
from audit.levels import Learning, learn_cities, with_known_heat
from audit.meters.learning import LEAST_BLOCKS
from audit.sources import Request, Sources
from reports.files import OutputError, OutputFolder
from rules.local import Local


@dataclass(frozen=True)
class LearningResult:
    """`local` can be given to any job. As text, this is what the command prints."""

    local: Local
    # In per cent, on blocks left out: the median `error` and `bias`, the share `within` P10–P90,
    # and the median errors of `guessing` the median and of the `defaults`, with `defaults_bias`.
    # These are of the city with the most meters, and empty if only a known heat was given.
    scores: dict[str, float]
    scores_by_city: dict[str, dict[str, float]] = field(default_factory=dict)

    def __str__(self) -> str:
        return "\n".join(line for city in self.local.cities for line in self._lines(city))

    def _lines(self, city: Local) -> list[str]:
        known = f"The known heat puts {city.city} {city.level.percent:+.0f}% off the defaults."
        scores = self.scores_by_city.get(city.city or "")
        if not scores:
            return [known]
        lines = [
            f"Learnt from {city.blocks:,} metered blocks in {city.city}. The defaults are "
            f"{scores['defaults_bias']:+.0f}% off their median.",
            "Median error of a block's heat, on blocks left out of the fit:",
            f"  {scores['error']:5.1f}%  with what was learnt (bias {scores['bias']:+.1f}%)",
            f"  {scores['guessing']:5.1f}%  guessing the other blocks' median kWh/m²",
            f"  {scores['defaults']:5.1f}%  with the defaults alone",
        ]
        if scores["error"] >= scores["guessing"]:
            lines.append("It sets the level, but tells these blocks apart no better than guessing.")
        return lines + [known] * city.known_heat


def learn(
    buildings: TableSource,
    output: Location | None = None,
    *,
    meters: TableSource | None = None,
    strict: bool = False,
    observer: Observer | None = None,
    **reading: Any,
) -> LearningResult:
    """Do what `heataudit learn` does. Without `output`, no file is written."""
    reading |= {"buildings": buildings, "meters": meters}
    request, observer = Request(**reading), observer or Observer()
    known = known_heat_in(request.known_heat) if request.known_heat is not None else None
    if meters is None and not known:
        raise OptionError("give the readings to learn from with --meters, or give --known-heat")
    sources = Sources(request)
    for note in sources.notes:
        observer.note(note)
    rejected = sum(getattr(item, "is_fault", False) for item in sources)
    faults = len(sources.faults())
    if rejected or faults:
        found = f"{rejected:,} buildings are rejected, and {faults:,} other rows are set aside"
        if strict:
            raise InputError(f"--strict allows no faults; {found}")
        observer.note(f"{found}; `heataudit check` says why")

    cases, _ = teaching_cases(sources, metered_only=not known)
    settings = sources.settings.model_copy(update={"local": None})
    with observer.progress("Comparing", sum(bool(case.meters) for case in cases)) as advance:
        learning = learn_cities(cases, settings, advance)
    local = learning.local
    if known and cases:
        local = with_known_heat(cases, settings.model_copy(update={"local": local}), known)
    _tell_of_the_rest(learning, observer, is_fatal=local is None)
    assert local
    if output is not None:
        path = Path(output)
        try:
            OutputFolder(path.parent, request.paths).write(path.name, local_text(local).encode())
        except OutputError as error:
            raise InputError(str(error)) from error
    return LearningResult(local, learning.scores.get(local.city or "", {}), learning.scores)


def _tell_of_the_rest(learning: Learning, observer: Observer, is_fatal: bool) -> None:
    """Of the meters from which nothing was learnt."""
    refusals = [too_far_off(*refused) for refused in learning.refused.items()]
    if is_fatal:
        raise InputError(
            refusals[0]
            if refusals
            else f"learning needs usable readings of {LEAST_BLOCKS} blocks in one city; "
            f"{learning.metered:,} have readings, and those of {learning.usable} can be used"
        )
    for refusal in refusals:
        observer.note(refusal)
    if unused := learning.metered - learning.usable:
        observer.note(
            f"{unused:,} metered buildings are left out: condemned, not homes, or with readings "
            "that `assess` refuses (see meter_not_used in its findings)"
        )
    taught = sum(city.blocks for city in learning.local.cities) if learning.local else 0
    if (few := learning.usable - taught) and not refusals:
        observer.note(f"{few:,} metered buildings are in cities with fewer than {LEAST_BLOCKS}")
