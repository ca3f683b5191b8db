"""What `heataudit check` prints."""

from collections import Counter
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from audit.jobs.check import FileAccount, InventoryAccount, by_columns, doubts_of
from audit.reading.buildings.tally import ProblemGroups, Tally
from audit.reading.cells.text import shortened, tidy
from audit.reading.problems import Problem
from audit.reading.understanding import Check, Understanding
from reports.messages import translated
from reports.terminal.check import CheckWording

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
# By `Check.agrees`.
_VERDICT_STYLES = {True: "green", False: "bold red", None: ""}


class Explanation:
    """Prints the account of each file.

    Everything is printed as `Text`, so that "[red]" in a user's cell is not taken for markup.
    """

    def __init__(self, console: Console, say: CheckWording) -> None:
        self._console, self.say = console, say

    def line(self, text: str, style: str = "") -> None:
        """Print one line, without wrapping it."""
        self._console.print(Text(text, style), soft_wrap=True)

    def heading(self, text: str) -> None:
        """Print a bold line after an empty one."""
        self.line(f"\n{text}", "bold")

    def file(self, understanding: Understanding) -> None:
        """Print how a file or a folder was read, and the checks that it was put to."""
        self.line(tidy(understanding.file), "bold underline")
        if understanding.outcome:
            self.line(self._local(understanding.outcome))
        if understanding.parts:
            self._parts(understanding)
        else:
            self._headings(understanding)
        if understanding.checks:
            self.heading(self.say("checks"))
        for check in understanding.checks:
            self._check(check, "  ")
        self.notes(understanding.notes)

    def notes(self, notes: Sequence[str]) -> None:
        """Print the notes under their heading, if there are any."""
        if notes:
            self.heading(self.say("notes"))
        for note in notes:
            self.line(f"  {self._local(note)}")

    def account(self, account: FileAccount) -> None:
        """Print all that is known of a file of meters, risers or edits."""
        say = self.say
        self.file(account.understanding)
        self.heading(say("rows_heading"))
        totals = say("totals", count=account.total_rows) if account.total_rows else ""
        self.line("  " + say("covered", accepted=account.records, count=account.buildings) + totals)
        self._file_problems(account.file_problems)
        self._problems(say("problems"), account.row_problems, account.understanding.file)

    def buildings(self, inventory: InventoryAccount) -> None:
        """Print the counts over the rows of an inventory, and its problems."""
        say, tally = self.say, inventory.tally
        accepted, rejected = len(tally.ids), tally.rejections.counts.total()
        self.heading(say("rows_heading"))
        totals = say("totals", count=tally.total_rows) if tally.total_rows else ""
        self.line("  " + say("accepted", accepted=accepted, rejected=rejected) + totals)
        if accepted:
            bases = Counter(
                {say(f"area_{basis}"): count for basis, count in tally.area_bases.items()}
            )
            self._counts(say("area"), bases)
            self._counts(say("climate"), tally.climates)
            self._counts(say("flagged"), tally.flagged)
            self._estimates(tally)
        self._file_problems(inventory.file_problems)
        self._problems(say("rejected"), tally.rejections, inventory.understanding.file)
        self._problems(say("warnings"), tally.warnings, inventory.understanding.file)

    def _local(self, text: str) -> str:
        return tidy(translated(text, self.say.language))

    def _headings(self, understanding: Understanding) -> None:
        say, (first, last) = self.say, map(str, understanding.header_rows)
        rows = say("row", row=first) if first == last else say("rows", first=first, last=last)
        self.line(say("format", format=self._local(understanding.format), rows=rows))
        if understanding.register:
            self.line(say("layout", register=self._local(understanding.register)))
        self._columns_read(understanding, say("columns_read"))

    def _columns_read(self, understanding: Understanding, title: str) -> None:
        self.heading(title)
        self._columns((tidy(text), f"→ {self._local(name)}") for text, name in understanding.read)
        if ignored := list(dict.fromkeys(understanding.ignored)):
            self.heading(self.say("columns_ignored", count=len(understanding.ignored)))
            self.line("  " + "; ".join(shortened(text, 60) for text in ignored))

    def _parts(self, whole: Understanding) -> None:
        """Print a line for each table, and the columns once for all the tables that share them."""
        say = self.say
        self.heading(say("parts", count=len(whole.parts)))
        for part in whole.parts:
            outcome = self._local(part.outcome).removesuffix(".")
            verdicts = say.verdicts(
                (check.agrees, self._local(check.subject)) for check in part.checks
            )
            self.line(
                "  " + ". ".join(filter(None, [f"{self._local(part.file)}: {outcome}", verdicts]))
            )
            for check in doubts_of(part):
                self._check(check, "      ")
        for parts in by_columns(whole.parts):
            first, others = self._local(parts[0].file), len(parts) - 1
            title = say("columns_of_many" if others else "columns_of", file=first, count=others)
            self._columns_read(parts[0], title)

    def _check(self, check: Check, indent: str) -> None:
        subject, detail = self._local(check.subject), self._local(check.detail)
        verdict = self.say.verdict(check.agrees)
        self.line(f"{indent}{subject}: {verdict}. {detail}", _VERDICT_STYLES[check.agrees])

    def _file_problems(self, problems: list[Problem]) -> None:
        if problems:
            self.heading(self.say("file_problems"))
        for problem in problems:
            self.line(f"  {self._local(problem.message)}", "yellow")

    def _problems(self, title: str, groups: ProblemGroups, file: str) -> None:
        if groups.counts:
            self.heading(title)
        for (cause, column), count in groups.counts.most_common():
            self.line(
                f"  {self.say.language.fixed(count)} × {self.say.cause(cause, column)}", "yellow"
            )
            for problem in groups.examples[cause, column]:
                self.line(f"      {self._example(problem, file)}")

    def _example(self, problem: Problem, file: str) -> str:
        """Word one problem. Its file is named where that is not `file`, as in a folder."""
        place = self.say("row", row=str(problem.row)) if problem.row else "ID"
        if problem.file not in ("", file):
            place = f"{tidy(problem.file)}, {place}"
        value = f' "{shortened(problem.value, 60)}"' if problem.value else ""
        return f"{place}{value}: {self._local(problem.reason)}"

    def _estimates(self, tally: Tally) -> None:
        say, percent, total = self.say, self.say.language.percent, len(tally.ids)
        blank = {name: total - tally.given[name] for name in _KEY_INPUTS}
        blank_share = sum(blank.values()) / (len(blank) * total)
        self.heading(say("estimated", share=percent(100 * blank_share)))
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
            f"{self._local(name)} ({language.fixed(count)})"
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
