"""Learn from a stock's meters, or from its known heat, what its estimates get wrong."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from audit.config.local_file import local_text
from audit.errors import InputError, OptionError
from audit.jobs.level import TeachingStock, find_level, known_heat_of, too_far_off, without_trials
from audit.jobs.run import JobOptions, Location, TableSource
from audit.jobs.summary import Narrator, Observer
from audit.levels import Learning
from audit.meters.learning import LEAST_BLOCKS
from audit.sources import Request, Sources
from reports.files import OutputError, OutputFolder
from reports.language import language
from reports.messages import Message, text_of, translated
from rules.local import Local


@dataclass(frozen=True)
class LearningResult:
    """What `learn` found. `local` can be given to any job; `str()` is what the command prints."""

    local: Local
    # In per cent, on blocks left out: the median `error` and `bias`, the share `within` P10–P90,
    # and the median errors of `guessing` the median and of the `defaults`, with `defaults_bias`.
    # These are of the city with the most meters, and empty if only a known heat was given.
    scores: dict[str, float]
    scores_by_city: dict[str, dict[str, float]] = field(default_factory=dict)
    lang: str = "en"
    # The line on rows or tables that were left out, if any were.
    left_out: tuple[str, ...] = ()

    def __str__(self) -> str:
        lines = [line for city in self.local.cities for line in self._lines(city)]
        return "\n".join(translated(line, language(self.lang)) for line in [*lines, *self.left_out])

    def _lines(self, city: Local) -> list[str]:
        known = Message(
            "The known heat puts {city} {percent:+.0f}% off the defaults.",
            city=city.city,
            percent=city.level.percent,
        )
        scores = self.scores_by_city.get(city.city or "")
        if not scores:
            return [known]
        lines: list[str] = [
            Message(
                "Learnt from {count:,} metered blocks in {city}. The defaults are "
                "{defaults_bias:+.0f}% off their median.",
                count=city.blocks,
                city=city.city,
                **scores,
            ),
            Message("Median error of a block's heat, on blocks left out of the fit:"),
            Message("  {error:5.1f}%  with what was learnt (bias {bias:+.1f}%)", **scores),
            Message("  {guessing:5.1f}%  guessing the other blocks' median kWh/m²", **scores),
            Message("  {defaults:5.1f}%  with the defaults alone", **scores),
        ]
        if scores["error"] >= scores["guessing"]:
            lines.append(
                Message("It sets the level, but tells these blocks apart no better than guessing.")
            )
        return [*lines, known] if city.known_heat else lines


def learn(
    buildings: TableSource,
    output: Location | None = None,
    *,
    meters: TableSource | None = None,
    strict: bool = False,
    observer: Observer | None = None,
    lang: str = "en",
    **reading: Any,
) -> LearningResult:
    """Do what `heataudit learn` does. Without `output`, no file is written."""
    reading |= {"buildings": buildings, "meters": meters}
    request, observer = Request(**reading), observer or Observer()
    narrator = Narrator(observer, JobOptions(lang=lang).lang)
    known = known_heat_of(request)
    if meters is None and not known:
        raise OptionError(
            Message("give the readings to learn from with --meters, or give --known-heat")
        )
    sources = without_trials(Sources(request))
    for note in sources.notes:
        narrator.note(note)
    stock = TeachingStock.read(sources, metered_only=not known)
    _tell_of_faults(stock, sources, narrator, strict)

    defaults = sources.settings.model_copy(update={"local": None})
    level = find_level(stock, defaults, known, True, observer, narrator.words.learning)
    local, learning = level.local, level.learning
    if local is None:
        raise InputError(_why_nothing_was_learnt(learning))
    for note in (*(message for _, message in level.warnings), *_unused_meters(learning)):
        narrator.note(note)
    if output is not None:
        path = Path(output)
        try:
            OutputFolder(path.parent, request.paths).write(path.name, local_text(local).encode())
        except OutputError as error:
            raise InputError(text_of(error)) from error
    scores = learning.scores.get(local.city or "", {})
    return LearningResult(local, scores, learning.scores, lang, tuple(narrator.left_out_lines()))


def _tell_of_faults(
    stock: TeachingStock, sources: Sources, narrator: Narrator, strict: bool
) -> None:
    """Tell the faults of the files. With `strict`, a fault stops the job."""
    in_inventory, in_others = stock.faults, sources.faults()
    narrator.tell_file_problems([*in_inventory, *in_others])
    rejected, others = stock.rejected, sum(not problem.is_about_file for problem in in_others)
    if rejected or others:
        narrator.note(
            Message(
                "{rejected:,} buildings are rejected, and {others:,} other rows are set aside; "
                "`heataudit check` says why",
                rejected=rejected,
                others=others,
            )
        )
    if strict and (in_inventory or in_others):
        raise InputError(narrator.words.too_many_faults(len(in_inventory) + len(in_others)))


def _why_nothing_was_learnt(learning: Learning) -> Message:
    if learning.refused:
        return too_far_off(*next(iter(learning.refused.items())))
    return Message(
        "learning needs usable readings of {least} blocks in one city; {metered:,} have readings, "
        "and those of {usable} can be used",
        least=LEAST_BLOCKS,
        metered=learning.metered,
        usable=learning.usable,
    )


def _unused_meters(learning: Learning) -> Iterator[Message]:
    """Yield the counts of the metered buildings from which nothing was learnt."""
    if learning.usable < learning.metered:
        yield Message(
            "{count:,} metered buildings are left out: condemned, not homes, or with readings "
            "that `assess` refuses (see meter_not_used in its findings)",
            count=learning.metered - learning.usable,
        )
    if learning.in_small_cities:
        yield Message(
            "{count:,} metered buildings are in cities with fewer than {least}",
            count=learning.in_small_cities,
            least=LEAST_BLOCKS,
        )
