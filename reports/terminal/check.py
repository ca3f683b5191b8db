"""The lines of `heataudit check`."""

from collections.abc import Iterable

from reports.language import Language
from reports.language import translatable as _
from reports.stock.words import cause_name

_LINES = {
    "row": _("row {row}"),
    "rows": _("rows {first}–{last}"),
    "format": _("Format: {format}; headings in {rows}"),
    "layout": _("Layout: {register}"),
    "columns_read": _("Columns read"),
    "columns_ignored": _("Columns ignored ({count})"),
    "columns_of": _("Columns read in {file}"),
    "columns_of_many": _("Columns read in {file} and {count} more"),
    "parts": _("Tables ({count})"),
    "checks": _("Checks"),
    "file_problems": _("Check the input files"),
    "notes": _("Notes"),
    "rows_heading": _("Rows"),
    "accepted": _("{accepted} accepted, {rejected} rejected"),
    "totals": _(", {count} captions or totals skipped"),
    "covered": _("{accepted} accepted; buildings covered: {count}"),
    "area": _("Heated area"),
    "area_heated": _("as given"),
    "area_total": _("from the total"),
    "area_flats": _("from the flats' area"),
    "climate": _("Climate"),
    "flagged": _("Flagged"),
    "more": _("{count} more"),
    "rejected": _("Rejected"),
    "warnings": _("Warnings (the buildings are kept)"),
    "problems": _("Problems"),
    "in_column": _("{cause} in {column}"),
    "estimated": _("Estimated: {share} of the key inputs"),
    "share": _("{count} of {total} ({share})"),
    "never_given": _("For every building: {columns}"),
    "from_series": _("The wall material of {count} buildings is told from their series."),
    "rows_rejected": _("{count} of {total} rows rejected."),
    "none_accepted": _("no building can be assessed"),
    "strict": _("--strict allows no faults; found {count}"),
}
# By the outcome of a check: None where it could not be made.
VERDICTS = {False: _("disagrees"), True: _("agrees"), None: _("not checked")}


class CheckWording:
    """The lines of `heataudit check` in one language."""

    def __init__(self, language: Language) -> None:
        self.language = language

    def __call__(self, line: str, **figures: int | str) -> str:
        """Return the line of this key. Whole numbers get the language's thousands separator."""
        return self.language.gettext(_LINES[line]).format_map(
            {
                name: self.language.fixed(value) if isinstance(value, int) else value
                for name, value in figures.items()
            }
        )

    def verdict(self, agrees: bool | None) -> str:
        """Return the word for the outcome of one check."""
        return self.language.gettext(VERDICTS[agrees])

    def verdicts(self, checks: Iterable[tuple[bool | None, str]]) -> str:
        """Sum up the outcomes and subjects of several checks in a few words.

        >>> CheckWording(Language("en")).verdicts([(True, "The total"), (None, "The counters")])
        'Agrees: the total. Not checked: the counters.'
        """
        subjects: dict[bool | None, list[str]] = {agrees: [] for agrees in VERDICTS}
        for agrees, subject in checks:
            subjects[agrees].append(subject[:1].lower() + subject[1:])
        return " ".join(
            f"{self.verdict(agrees).capitalize()}: {', '.join(names)}."
            for agrees, names in subjects.items()
            if names
        )

    def cause(self, cause: str, column: str) -> str:
        """Name a group of problems. English shows the code that the CSV files have."""
        is_english = self.language.code == "en"
        name = cause.replace("_", " ") if is_english else cause_name(cause, self.language)
        return self("in_column", cause=name, column=column) if column else name
