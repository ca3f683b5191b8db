"""The summary, the notes and the progress labels of a job."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from reports.language import NO_BREAK, language
from reports.language import translatable as _
from reports.messages import translated
from reports.names import name_of
from reports.stock.conclusions import PlanConclusions
from reports.stock.level import level_lines
from reports.stock.words import cause_name
from rules.findings.basis import TO_CHECK
from rules.plan.programme import Programme
from rules.settings import Settings
from rules.stock.totals import StockTotals

_FILES_SHOWN = 10
_FINDINGS = {
    "critical": _("Critical findings: {findings}."),
    "warning": _("Warnings: {findings}."),
    TO_CHECK: _("To check on site, as they rest on assumptions alone: {findings}."),
}


class JobWording:
    """The lines that a job prints, in one language.

    English shows the codes that the CSV files have. Other languages show their names.
    """

    def __init__(self, lang: str = "en") -> None:
        self._language, self._shows_codes = language(lang), lang == "en"
        self.gettext, self.ngettext = self._language.gettext, self._language.ngettext
        self._fixed = self._language.fixed
        self.assessing, self.reporting = self.gettext("Assessing"), self.gettext("Reports")
        self.learning = self.gettext("Learning")
        self.none_assessed = self.gettext("no building could be assessed")
        self.no_reports = self.gettext("no report could be written; the tables are complete")
        self.illustrative_tariff = self.gettext(
            "The heat tariff is illustrative, and from no country's list: set money.heat_price, or "
            "give --prices."
        )
        self.illustrative = self.gettext(
            "Some prices are illustrative: give your own with --config."
        )

    def warnings_sheet(self, workbook: str) -> str:
        """Say where the warnings can be read in Excel."""
        message = self.gettext("In Excel, see the sheet “{sheet}” of {file}.")
        return "  " + message.format(sheet=self.gettext("Warnings"), file=workbook)

    def price_list(self, title: str) -> str:
        """Name the price list in use."""
        message = self.gettext(
            "Prices are from a list ({title}). Check the tariff against your own."
        )
        return message.format(title=name_of("title", title, self._language))

    def level(self, totals: StockTotals, settings: Settings) -> list[str]:
        """Say where the level of the estimates comes from."""
        return [
            line.replace(NO_BREAK, " ") for line in level_lines(totals, settings, self._language)
        ]

    def repeats(self, file: Path) -> str:
        """Say how to use the level of this run again."""
        message = self.gettext("To repeat this run with the same level, give --local {file}.")
        return message.format(file=file)

    def translated(self, text: str | Exception) -> str:
        """Return a `Message` in the reader's language, and other text as it is."""
        return translated(text, self._language)

    def left_out(self, files: Sequence[str]) -> str:
        """Say that the figures lack rows or tables of these files."""
        return self.gettext(
            "These figures lack rows or tables that could not be used, in: {files}. See the "
            "warnings."
        ).format(files=_some_of(files))

    def mostly_rejected(self, count: int, total: int) -> str:
        """Say that most of the inventory was rejected."""
        message = self.gettext(
            "These figures lack most of the inventory. Rejected rows: {count} of {total}."
        )
        return self._count(message, count, total=self._fixed(total))

    def stock(self, totals: StockTotals) -> str:
        """Sum up the stock as it is today."""
        calibrated = self.gettext(" ({count} calibrated to meters)")
        return self.ngettext(
            "Assessed {count} building{calibrated}: {area} m², {heat} MWh of heat a year, "
            "{specific} kWh/m².",
            "Assessed {count} buildings{calibrated}: {area} m², {heat} MWh of heat a year, "
            "{specific} kWh/m².",
            totals.buildings,
        ).format(
            count=self._fixed(totals.buildings),
            calibrated=self._count(calibrated, totals.calibrated) if totals.calibrated else "",
            area=self._fixed(totals.area_m2),
            heat=self._fixed(totals.heat_kwh / 1000),
            specific=self._fixed(totals.heat_kwh_m2),
        )

    def works(self, totals: StockTotals, currency: str) -> str:
        """Sum up the recommended works."""
        if not totals.recommended:
            return self.gettext("At these prices nothing pays for itself.")
        line = self.ngettext(
            "The recommended works on {count} building cost {cost} and save {saving} MWh a year "
            "({share}).",
            "The recommended works on {count} buildings cost {cost} and save {saving} MWh a year "
            "({share}).",
            totals.recommended,
        ).format(
            count=self._fixed(totals.recommended),
            cost=f"{self._fixed(totals.cost)} {currency}",
            saving=self._fixed(totals.saving_kwh / 1000),
            share=self._language.percent(totals.saving_percent),
        )
        return line.replace("−", "-")

    def findings(self, heading: str, rules: Counter[str]) -> str:
        """Count the buildings that have each rule's finding, under one of the headings."""
        kind = "suspicion" if heading == TO_CHECK else "rule"
        listed = ", ".join(
            f"{rule if self._shows_codes else name_of(kind, rule, self._language)} "
            f"({self._fixed(count)})"
            for rule, count in rules.most_common()
        )
        return self.gettext(_FINDINGS[heading]).format(findings=listed)

    def files_are_in(self, folder: Path) -> str:
        """Say where the results are."""
        message = self.gettext("Files are in {folder}; start with {file}.")
        return message.format(folder=folder, file="results.xlsx")

    def rejected(self, count: int, total: int, file: Path) -> str:
        """Count the rejected rows."""
        message = self.ngettext(
            "{count} of {total} row rejected; see {file}",
            "{count} of {total} rows rejected; see {file}",
            total,
        )
        return self._count(message, count, total=self._fixed(total), file=file)

    def skipped(self, count: int, file: Path) -> str:
        """Count the captions and rows of totals."""
        message = self.gettext("Captions or totals skipped: {count}; see {file}")
        return self._count(message, count, file=file)

    def example(self, count: int, cause: str, column: str, row: int, reason: str) -> str:
        """Word a group of rejected rows: its size, and the reason of its first row."""
        reason = self.translated(reason)
        lead = "" if self._shows_codes else f"{cause_name(cause, self._language)}: "
        message = self.gettext("{count} like row {row}{column}: {reason}")
        column = f", {column}" if column else ""
        return f"  {lead}{self._count(message, count, row=row, column=column, reason=reason)}"

    def other_rejected(self, count: int) -> str:
        """Count the rejected rows that have no example."""
        return "  " + self._count(self.gettext("{count} for other reasons"), count)

    def warnings(self, count: int, file: Path) -> str:
        """Count the warnings."""
        message = self.ngettext(
            "{count} warning about the input; see {file}",
            "{count} warnings about the input; see {file}",
            count,
        )
        return self._count(message, count, file=file)

    def not_calibrated(self, count: int, file: Path) -> str:
        """Count the buildings whose meters could not be used."""
        message = self.ngettext(
            "{count} building not calibrated, for too few or contradictory readings; see "
            "meter_not_used in {file}",
            "{count} buildings not calibrated, for too few or contradictory readings; see "
            "meter_not_used in {file}",
            count,
        )
        return self._count(message, count, file=file)

    def mixed_currencies(self, currency: str) -> str:
        """Warn that some costs are in another currency than the rest."""
        return self.gettext(
            "The currency is {currency}, but some costs are still the illustrative figures in "
            "euros. Set them under [costs], or set money.cost_factor."
        ).format(currency=currency)

    def too_many_faults(self, count: int) -> str:
        """Say why a strict job failed."""
        return self._count(self.gettext("--strict allows no faults; found {count}"), count)

    def html_instead(self, reason: Exception) -> str:
        """Say why a report is no PDF."""
        message = self.gettext("The report is written as HTML, and not as PDF. {reason}")
        return message.format(reason=self.translated(reason))

    def no_report(self, subject: str, reason: str) -> str:
        """Say why one building has no report."""
        message = self.gettext("No report for {subject}: {reason}")
        return message.format(subject=subject, reason=self.translated(reason))

    def reports_failed(self, count: int) -> str:
        """Count the reports that failed."""
        message = self.ngettext(
            "{count} report could not be written", "{count} reports could not be written", count
        )
        return self._count(message, count)

    def reports(self, written: int, formats: Sequence[str], kept: int, failed: int) -> str:
        """Count the reports that were written, were up to date, or failed."""
        wrote = self.ngettext(
            "Wrote {count} report ({formats})", "Wrote {count} reports ({formats})", written
        )
        parts = [self._count(wrote, written, formats=", ".join(formats).upper())]
        if kept:
            parts.append(self._count(self.gettext("{count} more were up to date"), kept))
        if failed:
            parts.append(self._count(self.gettext("{count} failed"), failed))
        return "; ".join(parts) + "."

    def stock_report(self, names: Sequence[str]) -> str:
        """Name the files of the report on the stock."""
        return self.gettext("The report on the stock: {files}.").format(files=", ".join(names))

    def plan(self, programme: Programme, settings: Settings, names: Sequence[str]) -> list[str]:
        """Return the sentences of the plan's first page, and the names of its files."""
        verdict = PlanConclusions(programme, self._language, settings)
        unsafe = verdict.safety()
        if unsafe and not programme.terms.safety_first:
            unsafe += " " + self.gettext("See --safety-first.")
        lines = [
            verdict.outcome(),
            verdict.stop(),
            verdict.saving_range(),
            verdict.gap(),
            verdict.gain(),
            verdict.money(),
            unsafe,
            self.gettext("The plan: {files}.").format(files=", ".join(names)),
        ]
        return ["", *(line.replace(NO_BREAK, " ") for line in lines if line)]

    def removed(self, names: Sequence[str]) -> str:
        """Name the outdated files that were removed."""
        message = self.gettext("Outdated files of an earlier run were removed ({count}): {files}")
        return self._count(message, len(names), files=_some_of(names))

    def outdated(self, names: Sequence[str]) -> str:
        """Name the outdated files that could not be removed."""
        return self.gettext(
            "Not from this run, and may contradict the new tables; left in place, since they may "
            "be yours, edited or in use: {files}"
        ).format(files=", ".join(names))

    def orphans(self, names: Sequence[str]) -> str:
        """Name the reports on buildings that the inventory no longer has."""
        message = self.gettext(
            "Reports from an earlier run stay in the folder, for buildings that are now rejected "
            "or gone ({count}): {files}"
        )
        return self._count(message, len(names), files=", ".join(names))

    def set_aside(self, places: Sequence[Path]) -> str:
        """Name the files that were moved out of the way."""
        return self.gettext(
            "Files that were in the way, and may be yours or edited, are kept in {folder}: {files}"
        ).format(folder=places[0].parent, files=", ".join(place.name for place in places))

    def _count(self, message: str, count: int, **figures: object) -> str:
        return message.format(count=self._fixed(count), **figures)


def _some_of(names: Sequence[str]) -> str:
    return ", ".join(names[:_FILES_SHOWN]) + (", …" if names[_FILES_SHOWN:] else "")
