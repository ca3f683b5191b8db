"""What a job tells of itself, as it goes and at its end."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from audit.reading.problems import LEFT_OUT, Problem
from reports.messages import Message
from reports.tables import Tables
from reports.terminal.jobs import JobWording
from rules.findings.basis import TO_CHECK, headings_of
from rules.settings import Settings
from rules.stock.records import faulty_rows
from rules.stock.totals import StockTotals

_GROUPS_SHOWN = 5
# A city's archive can have a problem for every meter. So many fill some screens of a terminal.
MOST_FILE_PROBLEMS = 200
_HEADINGS_SHOWN = ("critical", "warning", TO_CHECK)


class Observer:
    """Follows a job while it runs. This base class does nothing.

    An exception in any of its methods stops the job.
    """

    def note(self, line: str) -> None:
        """Receive a remark on the input, or a warning."""

    def finished(self, summary: str) -> None:
        """Receive the summary, once all files are written. A strict job may still fail."""

    @contextmanager
    def progress(self, label: str, total: int) -> Iterator[Callable[[int], None]]:
        """Begin a stage of `total` steps. Yield the function that is called with the steps done."""
        yield lambda steps: None


class Narrator:
    """Tells the observer of a job, in the reader's language, and keeps what was told."""

    def __init__(self, observer: Observer, lang: str = "en") -> None:
        self.words, self._observer = JobWording(lang), observer
        self.notes: list[str] = []
        # The problems with one of FILE_CAUSES that have been told.
        self.file_problems: list[Problem] = []

    def note(self, line: str) -> None:
        """Tell one line. A `Message` is translated, and other text is told as it is."""
        line = self.words.translated(line)
        self.notes.append(line)
        self._observer.note(line)

    def tell_file_problems(self, problems: Iterable[Problem]) -> None:
        """Tell each problem that concerns a whole file in full. Other problems are passed over."""
        self.file_problems = [problem for problem in problems if problem.is_about_file]
        for line in file_warnings(self.file_problems):
            self.note(line)

    def left_out_lines(self) -> list[str]:
        """Return the line for the final summary, if rows or tables were left out."""
        files = [problem.file for problem in self.file_problems if problem.cause == LEFT_OUT]
        return [self.words.left_out(list(dict.fromkeys(files)))] if files else []


def file_warnings(problems: Iterable[Problem]) -> list[Message]:
    """Return a line for each problem that concerns a whole file, up to MOST_FILE_PROBLEMS."""
    found = [problem for problem in problems if problem.is_about_file]
    lines = [
        Message("Warning: {problem}", problem=problem.message)
        for problem in found[:MOST_FILE_PROBLEMS]
    ]
    if rest := found[MOST_FILE_PROBLEMS:]:
        lines.append(
            Message(
                "Further warnings of this kind: {count:,}. `heataudit check` lists them all.",
                count=len(rest),
            )
        )
    return lines


def count_faults(problems: Iterable[Problem], file_problems: Iterable[Problem]) -> int:
    """Return the number of faults that `strict` refuses. One that is in both lists counts once."""
    in_rows = sum(problem.is_fault and not problem.is_about_file for problem in problems)
    return in_rows + len(list(file_problems))


class Summary(Narrator):
    """What a job did. As text, it is what the command prints."""

    def __init__(
        self, folder: Path, settings: Settings, observer: Observer, lang: str = "en"
    ) -> None:
        super().__init__(observer, lang)
        self.folder, self._settings = folder, settings
        self._counts: Counter[str] = Counter()
        self._totals = StockTotals()
        # Rejected rows by cause and column, with the row and the reason of the first of each.
        self._rejected: Counter[tuple[str, str]] = Counter()
        self._examples: dict[tuple[str, str], tuple[int, str]] = {}
        # Buildings by rule, under each heading that the summary names.
        self._findings: dict[str, Counter[str]] = {name: Counter() for name in _HEADINGS_SHOWN}
        # What the command itself has to add, a line each.
        self.lines: list[str] = []

    @property
    def assessed(self) -> int:
        """The number of buildings that were assessed."""
        return self._totals.buildings

    @property
    def faulty_rows(self) -> int:
        """The number of rejected rows, without captions and rows of totals."""
        return self._rejected.total()

    def add(self, tables: Tables) -> None:
        """Count one batch of the tables."""
        findings, rejected = tables.findings, faulty_rows(tables.rejected)
        self._totals.add(tables.results)
        self._counts.update(
            warnings=len(tables.warnings),
            total_rows=len(tables.rejected) - len(rejected),
            meters_refused=int((findings["rule"] == "meter_not_used").sum()),
        )
        found = findings[["building_id", "rule"]].assign(heading=headings_of(findings))
        found = found.drop_duplicates()
        for heading, rules in self._findings.items():
            rules.update(found["rule"][found["heading"] == heading].tolist())
        self._rejected.update(zip(rejected["cause"], rejected["column"], strict=True))
        for first in rejected.drop_duplicates(["cause", "column"]).to_dict("records"):
            example = first["row"], first["reason"]
            self._examples.setdefault((first["cause"], first["column"]), example)

    def table(self, name: str) -> pd.DataFrame:
        """Read one of the CSV files that were written, such as "results" or "plan"."""
        text = dict.fromkeys(("building_id", "riser_id", "address"), str)
        path = self.folder / f"{name}.csv"
        return pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""])

    def note_problems(self, file_problems: Iterable[Problem]) -> None:
        """Tell what was wrong with the input, once every row has been counted."""
        folder, tell, words = self.folder, self.note, self.words
        self.tell_file_problems(file_problems)
        if skipped := self._counts["total_rows"]:
            tell(words.skipped(skipped, folder / "rejected.csv"))
        if rejected := self.faulty_rows:
            tell(words.rejected(rejected, rejected + self.assessed, folder / "rejected.csv"))
            groups = self._rejected.most_common()
            for group, count in groups[:_GROUPS_SHOWN]:
                tell(words.example(count, *group, *self._examples[group]))
            if others := sum(count for _, count in groups[_GROUPS_SHOWN:]):
                tell(words.other_rejected(others))
        if warnings := self._counts["warnings"]:
            tell(words.warnings(warnings, folder / "warnings.csv"))
            tell(words.warnings_sheet("results.xlsx"))
        if refused := self._counts["meters_refused"]:
            tell(words.not_calibrated(refused, folder / "findings.csv"))
        if self._settings.mixed_currencies:
            tell(words.mixed_currencies(self._settings.money.currency))

    def left_out_lines(self) -> list[str]:
        lines, rejected = super().left_out_lines(), self.faulty_rows
        if rejected > self.assessed:
            lines.append(self.words.mostly_rejected(rejected, rejected + self.assessed))
        return lines

    def __str__(self) -> str:
        words, totals = self.words, self._totals
        settings = totals.settings_for(self._settings)
        lines = [
            words.stock(totals),
            *self.left_out_lines(),
            *words.level(totals, self._settings),
            words.works(totals, settings.money.currency),
        ]
        if settings.listed_tariff:
            lines.append(words.price_list(settings.price_list_title))
        if settings.illustrative_tariff:
            lines.append(words.illustrative_tariff)
        if settings.illustrative_tariff or settings.illustrative_costs:
            lines.append(words.illustrative)
        lines += [words.findings(name, rules) for name, rules in self._findings.items() if rules]
        return "\n".join([*lines, *self.lines, words.files_are_in(self.folder)])
