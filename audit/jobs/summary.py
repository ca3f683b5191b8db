"""What a job tells of itself, as it goes and at its end."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from audit.reading.problems import TOTAL_ROW
from reports.tables import Tables
from reports.terminal.jobs import JobWording
from rules.findings.basis import TO_CHECK, headings_of
from rules.settings import Settings
from rules.stock.totals import StockTotals

_CAUSES_SHOWN = 3
_HEADINGS_SHOWN = ("critical", "warning", TO_CHECK)


class Observer:
    """Hears of a job while it runs. This one does nothing; an exception stops the job."""

    def note(self, line: str) -> None:
        """A remark on the input, or a warning."""

    def finished(self, summary: str) -> None:
        """All files are written. A strict job may still fail."""

    @contextmanager
    def progress(self, label: str, total: int) -> Iterator[Callable[[int], None]]:
        """Yields the function that is told of each number of steps done."""
        yield lambda steps: None


class Narrator:
    """Tells the observer of a job, in the reader's language, and keeps what was told."""

    def __init__(self, observer: Observer, lang: str = "en") -> None:
        self.words, self._observer = JobWording(lang), observer
        self.notes: list[str] = []

    def note(self, line: str) -> None:
        self.notes.append(line)
        self._observer.note(line)


class Summary(Narrator):
    """What a job did. As text, it is what the command prints."""

    def __init__(
        self, folder: Path, settings: Settings, observer: Observer, lang: str = "en"
    ) -> None:
        super().__init__(observer, lang)
        self.folder, self._settings = folder, settings
        self._counts: Counter[str] = Counter()
        self._totals = StockTotals()
        self._causes: Counter[str] = Counter()
        self._examples: dict[str, tuple[int, str, str]] = {}
        # Buildings by rule, under each heading that the summary names.
        self._findings: dict[str, Counter[str]] = {name: Counter() for name in _HEADINGS_SHOWN}
        # What the command itself has to add, a line each.
        self.lines: list[str] = []

    @property
    def assessed(self) -> int:
        return self._totals.buildings

    @property
    def faulty_rows(self) -> int:
        return self._causes.total() - self._causes[TOTAL_ROW]

    def add(self, tables: Tables) -> None:
        findings = tables.findings
        self._totals.add(tables.results)
        self._counts.update(
            warnings=len(tables.warnings),
            meters_refused=int((findings["rule"] == "meter_not_used").sum()),
        )
        found = findings[["building_id", "rule"]].assign(heading=headings_of(findings))
        found = found.drop_duplicates()
        for heading, rules in self._findings.items():
            rules.update(found["rule"][found["heading"] == heading].tolist())
        self._causes.update(tables.rejected["cause"])
        for first in tables.rejected.drop_duplicates("cause").to_dict("records"):
            example = first["row"], first["column"], first["reason"]
            self._examples.setdefault(first["cause"], example)

    def table(self, name: str) -> pd.DataFrame:
        """One of the CSV files that were written, such as "results" or "plan"."""
        text = dict.fromkeys(("building_id", "riser_id", "address"), str)
        path = self.folder / f"{name}.csv"
        return pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""])

    def note_problems(self) -> None:
        folder, tell, words = self.folder, self.note, self.words
        faults = self._causes.copy()
        if skipped := faults.pop(TOTAL_ROW, 0):
            tell(words.skipped(skipped, folder / "rejected.csv"))
        if rejected := faults.total():
            tell(words.rejected(rejected, rejected + self.assessed, folder / "rejected.csv"))
            for cause, count in faults.most_common(_CAUSES_SHOWN):
                tell(words.example(count, cause, *self._examples[cause]))
        if warnings := self._counts["warnings"]:
            tell(words.warnings(warnings, folder / "warnings.csv"))
            tell(words.warnings_sheet("results.xlsx"))
        if refused := self._counts["meters_refused"]:
            tell(words.not_calibrated(refused, folder / "findings.csv"))
        if self._settings.mixed_currencies:
            tell(words.mixed_currencies(self._settings.money.currency))

    def __str__(self) -> str:
        words, totals = self.words, self._totals
        settings = totals.settings_for(self._settings)
        lines = [
            words.stock(totals),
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
