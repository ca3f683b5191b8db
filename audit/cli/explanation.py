"""What `heataudit check` prints."""

from collections import Counter
from collections.abc import Iterable

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from audit.reading.buildings.tally import ProblemGroups, Tally
from audit.reading.cells.text import shortened, tidy
from audit.reading.problems import Problem
from audit.reading.understanding import Understanding
from reports.terminal.check import CheckWording
from reports.terminal.notes import local_note

# The inputs that move the results most.
_KEY_INPUTS = (
    "year_built",
    "wall_material",
    "entrances",
    "flats",
    "ceiling_height_m",
    "wall_area_m2",
    "wall_u",
    "window_area_m2",
    "window_u",
    "roof_u",
    "floor_u",
    "air_changes_per_h",
    "system",
    "control",
    "radiator",
    "heat_source",
    "ventilation",
)
_MOST_LISTED = 8


class Explanation:
    """Prints everything as Text, so that "[red]" in a user's cell stays what it is."""

    def __init__(self, console: Console, say: CheckWording) -> None:
        self._console, self.say = console, say

    def line(self, text: str, style: str = "") -> None:
        self._console.print(Text(text, style), soft_wrap=True)

    def heading(self, text: str) -> None:
        self.line(f"\n{text}", "bold")

    def file(self, understanding: Understanding) -> None:
        say, (first, last) = self.say, map(str, understanding.header_rows)
        rows = say("row", row=first) if first == last else say("rows", first=first, last=last)
        self.line(tidy(understanding.file), "bold underline")
        self.line(say("format", format=tidy(understanding.format), rows=rows))
        if understanding.register:
            self.line(say("layout", register=understanding.register))
        self.heading(say("columns_read"))
        self._columns((text, f"→ {name}") for text, name in understanding.read)
        if ignored := list(dict.fromkeys(understanding.ignored)):
            self.heading(say("columns_ignored", count=len(understanding.ignored)))
            self.line("  " + "; ".join(shortened(text, 60) for text in ignored))
        if understanding.notes:
            self.heading(say("notes"))
        for note in understanding.notes:
            self.line(f"  {tidy(local_note(note, say.language))}")

    def buildings(self, tally: Tally) -> None:
        say, accepted, rejected = self.say, len(tally.ids), tally.rejections.counts.total()
        self.heading(say("rows_heading"))
        totals = say("totals", count=tally.total_rows) if tally.total_rows else ""
        self.line("  " + say("accepted", accepted=accepted, rejected=rejected) + totals)
        if accepted:
            bases = Counter({say(f"area_{basis}"): n for basis, n in tally.area_bases.items()})
            self._counts(say("area"), bases)
            self._counts(say("climate"), tally.climates)
            self._counts(say("flagged"), tally.flagged)
            self._estimates(tally)
        self.problems(say("rejected"), tally.rejections)
        self.problems(say("warnings"), tally.warnings)

    def problems(self, title: str, groups: ProblemGroups) -> None:
        if groups.counts:
            self.heading(title)
        for (cause, column), count in groups.counts.most_common():
            self.line(
                f"  {self.say.language.fixed(count)} × {self.say.cause(cause, column)}", "yellow"
            )
            for problem in groups.examples[cause, column]:
                self.line(f"      {self._example(problem)}")

    def _example(self, problem: Problem) -> str:
        place = self.say("row", row=str(problem.row)) if problem.row else "ID"
        value = f' "{shortened(problem.value, 60)}"' if problem.value else ""
        return f"{place}{value}: {tidy(problem.reason)}"

    def _estimates(self, tally: Tally) -> None:
        say, percent, total = self.say, self.say.language.percent, len(tally.ids)
        blank = {name: total - tally.given[name] for name in _KEY_INPUTS}
        self.heading(
            say("estimated", share=percent(100 * sum(blank.values()) / len(blank) / total))
        )
        self._columns(
            (name, say("share", count=count, total=total, share=percent(100 * count / total, 1)))
            for name, count in blank.items()
            if 0 < count < total
        )
        if never_given := [name for name, count in blank.items() if count == total]:
            self.line("  " + say("never_given", columns=", ".join(never_given)))
        if count := tally.materials_from_series:
            self.line("  " + say("from_series", count=count))

    def _counts(self, label: str, counts: Counter[str]) -> None:
        language = self.say.language
        parts = [
            f"{self.say.name(tidy(name))} ({language.fixed(count)})"
            for name, count in counts.most_common(_MOST_LISTED)
        ]
        if len(counts) > _MOST_LISTED:
            parts.append(self.say("more", count=len(counts) - _MOST_LISTED))
        if parts:
            self.line(f"  {label}: {', '.join(parts)}")

    def _columns(self, pairs: Iterable[tuple[str, str]]) -> None:
        table = Table.grid(padding=(0, 2))
        table.add_column(overflow="fold")
        table.add_column(overflow="fold")
        for left, right in pairs:
            table.add_row(Text(left), Text(right))
        if table.row_count:
            self._console.print(Padding.indent(table, 2))
