"""What each sheet shows of its table, and under which headings."""

from collections.abc import Callable

from reports.language import Language
from reports.messages import translated
from reports.names import name_of
from reports.stock.words import cause_name
from reports.workbook.listing import Column, Figure, Words
from rules.settings import KWH_PER_UNIT, Settings

_GCAL = KWH_PER_UNIT["Gcal"]


class SheetColumns:
    """The columns of each sheet, with headings in one language and one currency."""

    def __init__(self, language: Language, settings: Settings) -> None:
        self._language, self._currency = language, settings.money.currency
        self._id = Words("building_id", language.gettext("Building"), 16)
        self._address = Words("address", language.gettext("Address"), 42)
        self._package = Words("package", language.gettext("Package"), 24, self._names("package"))
        self._measures = Words("measures", language.gettext("Works"), 70, self._names("measure"))

    def buildings(self) -> list[Column]:
        """Return the columns that show results.csv."""
        _ = self._language.gettext
        return [
            self._id,
            self._address,
            Figure("year_built", _("Year built"), width=11, grouped=False),
            Figure("floors", _("Floors"), width=10),
            self._figure("area_m2", _("Heated area"), "m2"),
            Words("energy_class", _("Class today"), 10),
            self._figure("heat_kwh_m2", _("Heat a year"), "kWh/m2"),
            *self._energy("heat_kwh", _("Heat a year")),
            self._money("heat_cost", _("Heat bill a year")),
            Words("calibrated", _("Calibrated to a meter"), 13, self._mark(_("yes"))),
            Words("condemned", _("Condemned"), 13, self._mark(_("yes"))),
            Words("package", _("Recommended package"), 24, self._names("package")),
            *self._appraisal(),
            *self._saving_range(),
            Words("energy_class_after", _("Class after"), 10),
        ]

    def packages(self) -> list[Column]:
        """Return the columns that show packages.csv."""
        _ = self._language.gettext
        return [
            self._id,
            self._package,
            Words("recommended", _("Recommended package"), 18, self._mark(_("yes"))),
            *self._appraisal(),
            *self._saving_range(),
            self._figure("co2_t", _("CO₂ avoided a year"), "t", 1),
            Words("energy_class", _("Class after"), 10),
            self._money("monthly_payment_per_flat", _("Loan payment per flat a month"), 2),
            self._money("monthly_saving_per_flat", _("Saving per flat a month"), 2),
            self._measures,
            Figure("probability_pays", _("Chance that it pays, %"), 0, 14, per=0.01),
        ]

    def measures(self) -> list[Column]:
        """Return the columns that show measures.csv."""
        _ = self._language.gettext
        return [
            self._id,
            Words("measure", _("Measure, taken alone"), 44, self._names("measure")),
            Figure("quantity", _("Quantity")),
            Words("unit", _("Unit"), 12, self._language.unit),
            *self._appraisal(),
            self._figure("co2_t", _("CO₂ avoided a year"), "t", 1),
            Words("requires", _("Counted on top of"), 44, self._names("measure")),
        ]

    def findings(self) -> list[Column]:
        """Return the columns that show findings.csv."""
        _ = self._language.gettext
        return [
            self._id,
            Words("severity", _("Severity"), 16, self._names("severity")),
            Words("rule", _("Finding"), 40, self._names("rule")),
            Figure("value", _("Value"), 2, 11),
            Figure("threshold", _("Limit"), 2, 11),
            Words("unit", _("Unit"), 12, self._language.unit),
            Words("message", _("Explanation"), 160),
            Words("basis", _("Rests on"), 16, self._names("basis")),
        ]

    def rejected(self) -> list[Column]:
        """Return the columns that show rejected.csv."""
        _ = self._language.gettext
        return [
            Figure("row", _("Row of the file"), width=10, grouped=False),
            self._id,
            Words("cause", _("Cause"), 44, lambda cause: cause_name(cause, self._language)),
            Words("column", _("Column"), 22),
            Words("value", _("Value"), 22),
            Words("reason", _("Details"), 80, lambda reason: translated(reason, self._language)),
        ]

    def warnings(self) -> list[Column]:
        """Return the columns that show warnings.csv."""
        return [Words("file", self._language.gettext("File"), 24), *self.rejected()]

    def programme(self) -> list[Column]:
        """Return the columns that show plan.csv."""
        _ = self._language.gettext
        return [
            self._id,
            self._address,
            Figure("year", _("Year"), width=8, grouped=False),
            self._package,
            *self._appraisal(),
            *self._saving_range(),
            self._figure("co2_t", _("CO₂ avoided a year"), "t", 1),
            self._figure("area_m2", _("Heated area"), "m2"),
            self._figure("heat_kwh_m2", _("Heat a year"), "kWh/m2"),
            Words("energy_class", _("Class today"), 10),
            Words("energy_class_after", _("Class after"), 10),
            Words("calibrated", _("Calibrated to a meter"), 13, self._mark(_("yes"))),
            self._measures,
        ]

    def years(self) -> list[Column]:
        """Return the columns of a plan's sums by year."""
        _ = self._language.gettext
        return [
            Figure("year", _("Year"), width=8, grouped=False),
            Figure("buildings", _("Buildings")),
            self._money("budget", _("Budget")),
            self._money("cost", _("Cost of works")),
            *self._energy("saving_kwh", _("Heat saved a year")),
            *self._saving_range(),
            self._figure("co2_t", _("CO₂ avoided a year"), "t", 1),
            self._money("npv", _("Net present value")),
        ]

    def works(self) -> list[Column]:
        """Return the columns of a plan's sums by kind of work."""
        _ = self._language.gettext
        return [
            Words("measure", _("Works"), 50, self._names("measure")),
            Figure("buildings", _("Buildings")),
            self._money("cost", _("Cost of works")),
        ]

    def _appraisal(self) -> list[Column]:
        _ = self._language.gettext
        return [
            self._money("cost", _("Cost of works")),
            *self._energy("saving_kwh", _("Heat saved a year")),
            Figure("payback_years", _("Payback, years"), 1, 14),
            self._money("npv", _("Net present value")),
        ]

    def _saving_range(self) -> list[Column]:
        _ = self._language.gettext
        return [
            self._figure("saving_p10_kwh", _("Saving, low estimate"), "kWh"),
            self._figure("saving_p90_kwh", _("Saving, high estimate"), "kWh"),
        ]

    def _figure(self, source: str, name: str, unit: str, decimals: int = 0) -> Figure:
        return Figure(source, f"{name}, {self._language.unit(unit)}", decimals, 14)

    def _energy(self, source: str, name: str) -> list[Column]:
        in_gcal = Figure(source, f"{name}, {self._language.unit('Gcal')}", 1, per=_GCAL)
        return [self._figure(source, name, "kWh"), in_gcal]

    def _money(self, source: str, name: str, decimals: int = 0) -> Figure:
        return Figure(source, f"{name}, {self._currency}", decimals, 17)

    def _names(self, kind: str) -> Callable[[str], str]:
        return lambda codes: "; ".join(
            name_of(kind, code, self._language) for code in codes.split(";")
        )

    @staticmethod
    def _mark(word: str) -> Callable[[bool], str]:
        return lambda is_so: word if is_so else ""
