"""The summary and the notes of `heataudit verify`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from reports.language import NO_BREAK, language
from reports.messages import translated
from reports.stock.words import cause_name
from reports.verification.words import VERDICTS, dates
from rules.metering.group import LEAST_PEERS
from rules.verification.review import Review


class VerifyWording:
    """The lines that `verify` prints, in one language.

    English shows the codes that the CSV files have. Other languages show their names.
    """

    def __init__(self, lang: str) -> None:
        self._language, self._shows_codes = language(lang), lang == "en"
        self.verifying = self._language.gettext("Verifying")

    def summary(self, review: Review, folder: Path, first_file: str, caveats: Sequence[str]) -> str:
        """Return what the command prints at its end. `caveats` follow the results."""
        _ = self._language.gettext
        end = _("Files are in {folder}; start with {file}.").format(folder=folder, file=first_file)
        results = "\n".join(self._results(review)).replace(NO_BREAK, " ").replace("−", "-")
        return "\n".join([results, *caveats, end])

    def works_row(self, file: str, row: int, subject: str, cause: str, reason: str) -> str:
        """Word a fault in a row of the works. Languages other than English name its cause too."""
        place = self._language.gettext("row {row}").format(row=row)
        lead = f"{cause_name(cause, self._language)}: " if cause and not self._shows_codes else ""
        return f"  {file}, {place}, {subject}: {lead}{translated(reason, self._language)}"

    def unchecked(self, review: Review) -> Iterator[str]:
        """Yield what could not be checked, and which input it needs."""
        _, buildings = self._language.gettext, review.buildings
        if without_weather := review.without_weather:
            yield _(
                "Buildings where only the meter itself could be checked: {count}. Give "
                "--temperatures, or readings of {peers} untouched buildings over a winter."
            ).format(count=self._language.fixed(without_weather), peers=LEAST_PEERS)
        if any(
            review.sites[name].curve.t_outdoor_c is None and building.has_supply
            for name, building in buildings.items()
        ):
            yield _(
                "The supply is not compared with the design curve: that needs --city or "
                "--buildings."
            )

    def _results(self, review: Review) -> Iterator[str]:
        reader = self._language
        _, fixed = reader.gettext, reader.fixed
        yield _(
            "Buildings read: {count}, {dates}. Lasting changes: {changes}; findings: {findings}; "
            "buildings to visit: {visits}."
        ).format(
            count=fixed(len(review.buildings)),
            dates=dates(*review.span, reader),
            changes=fixed(len(review.changes)),
            findings=fixed(len(review.faults)),
            visits=fixed(len(review.visits)),
        )
        if review.outcomes:
            verdicts = ", ".join(
                f"{code if self._shows_codes else _(VERDICTS[code]).lower()} ({fixed(count)})"
                for code, count in review.verdicts.most_common()
            )
            yield f"{_('Works')}: {verdicts}."
        if total := review.total:
            percent, low, high = (
                reader.percent(share, 1) for share in (total.percent, *total.range_percent)
            )
            yield _(
                "Saved since the works: {energy}, or {percent} (P10 to P90: {low} to {high})."
            ).format(energy=reader.kwh(total.kwh), percent=percent, low=low, high=high)
        if review.realised:
            yield _("Where a saving was predicted, {percent} of it was achieved.").format(
                percent=reader.percent(100 * review.realised[0])
            )
