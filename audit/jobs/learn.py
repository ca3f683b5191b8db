"""Learn from a stock's meters, or from its known heat, what its estimates get wrong."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from audit.config.local_file import local_text
from audit.errors import InputError, OptionError
from audit.jobs.level import teaching_cases, too_far_off
from audit.jobs.run import JobOptions, Location, TableSource
from audit.jobs.summary import Narrator, Observer
from audit.known_heat import known_heat_in
from audit.levels import Learning, learn_cities, with_known_heat
from audit.meters.learning import LEAST_BLOCKS
from audit.reading.problems import Problem
from audit.sources import Request, Sources
from reports.files import OutputError, OutputFolder
from reports.language import language
from reports.messages import Message, text_of, translated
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
    known = known_heat_in(request.known_heat) if request.known_heat is not None else None
    if meters is None and not known:
        raise OptionError(
            Message("give the readings to learn from with --meters, or give --known-heat")
        )
    sources = Sources(request)
    _tell_of_the_input(sources, narrator, strict)

    cases, _ = teaching_cases(sources, metered_only=not known)
    settings = sources.settings.model_copy(update={"local": None})
    with observer.progress(
        narrator.words.learning, sum(bool(case.meters) for case in cases)
    ) as advance:
        learning = learn_cities(cases, settings, advance)
    local = learning.local
    if known and cases:
        local = with_known_heat(cases, settings.model_copy(update={"local": local}), known)
    _tell_of_the_rest(learning, narrator, is_fatal=local is None)
    assert local
    if output is not None:
        path = Path(output)
        try:
            OutputFolder(path.parent, request.paths).write(path.name, local_text(local).encode())
        except OutputError as error:
            raise InputError(text_of(error)) from error
    scores = learning.scores.get(local.city or "", {})
    return LearningResult(local, scores, learning.scores, lang, tuple(narrator.left_out_lines()))


def _tell_of_the_input(sources: Sources, narrator: Narrator, strict: bool) -> None:
    """Tell the readers' notes and the faults of the files. With `strict`, a fault stops the job."""
    for note in sources.notes:
        narrator.note(note)
    in_inventory = [item for item in sources if isinstance(item, Problem) and item.is_fault]
    in_others = sources.faults()
    narrator.tell_file_problems([*in_inventory, *in_others])
    rejected, others = (
        sum(not problem.is_about_file for problem in problems)
        for problems in (in_inventory, in_others)
    )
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


def _tell_of_the_rest(learning: Learning, narrator: Narrator, is_fatal: bool) -> None:
    """Tell of the meters from which nothing was learnt."""
    refusals = [too_far_off(*refused) for refused in learning.refused.items()]
    if is_fatal:
        too_few = Message(
            "learning needs usable readings of {least} blocks in one city; {metered:,} have "
            "readings, and those of {usable} can be used",
            least=LEAST_BLOCKS,
            metered=learning.metered,
            usable=learning.usable,
        )
        raise InputError(refusals[0] if refusals else too_few)
    for refusal in refusals:
        narrator.note(refusal)
    if unused := learning.metered - learning.usable:
        narrator.note(
            Message(
                "{count:,} metered buildings are left out: condemned, not homes, or with readings "
                "that `assess` refuses (see meter_not_used in its findings)",
                count=unused,
            )
        )
    taught = sum(city.blocks for city in learning.local.cities) if learning.local else 0
    if (few := learning.usable - taught) and not refusals:
        narrator.note(
            Message(
                "{count:,} metered buildings are in cities with fewer than {least}",
                count=few,
                least=LEAST_BLOCKS,
            )
        )
