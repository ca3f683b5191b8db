"""Phrases that several sections of the report put together in the same way."""

from collections.abc import Iterable

from reports import names
from reports.building import explanations
from reports.language import NO_BREAK, NO_FIGURE, Language
from reports.language import translatable as _
from rules.evidence import BuildingAudit, InputValue, PackageDetail, Row
from rules.findings.basis import RESTS_ON
from rules.findings.finding import Finding
from rules.settings import KWH_PER_UNIT

# No installation lasts so long, so the exact figure would only distract.
_LONGEST_PAYBACK_YEARS = 100
# A measure that saves so many times more after the controls is pointed out.
_STRIKING_GAIN = 1.5
# No real tariff is so small a share of today's. Such works pay by their other savings.
_NEGLIGIBLE_TARIFF_SHARE = 0.01
_COUNTED_UNITS = ("radiator", "riser", "flat")


class Wording:
    """The phrases of one building's report, in one language. Templates know it as `words`."""

    def __init__(self, audit: BuildingAudit, language: Language) -> None:
        self._audit, self._language = audit, language

    def flow(self, code: str) -> str:
        """Name a line of the heat balance."""
        return self._language.gettext((names.ELEMENTS | explanations.FLOWS)[code])

    def stage(self, code: str) -> str:
        """Name a stage of four-stage heat recovery."""
        return self._language.gettext(explanations.STAGES[code])

    def package(self, code: str) -> str:
        """Say what a package aims at."""
        return self._language.gettext(explanations.PACKAGES[code])

    def note(self, code: str) -> str:
        """Say why a saving is small or negative."""
        return self._language.gettext(explanations.NOTES[code])

    def unknown(self, code: str) -> list[str]:
        """Return two texts for an unknown: what to measure, and how."""
        return [self._language.gettext(part) for part in explanations.UNKNOWNS[code]]

    def entered_as(self, code: str) -> str:
        """Name the columns, or the option, that take the measurement of an unknown."""
        return ", ".join(self._audit.entered_as[code]) or "--risers"

    def run_in(self, kind: str, codes: Iterable[str]) -> str:
        """Join names for use within a sentence: each once, and with a small first letter."""
        named = (names.name_of(kind, code, self._language) for code in dict.fromkeys(codes))
        return "; ".join(
            name[0].lower() + name[1:] if name[1].islower() else name for name in named
        )

    def estimates_behind(self, finding: Finding) -> list[str]:
        """Return the inputs that a finding depends on and that are only estimated."""
        estimated = {entry.name for entry in self._audit.inputs if entry.origin == "estimated"}
        return [name for name in RESTS_ON.get(finding.rule, ()) if name in estimated]

    def chance(self, probability: float) -> str:
        """Write a probability to the nearest 5 %, as the spreads behind it are mostly assumed."""
        percent, language = 5 * round(20 * probability), self._language
        if percent == 100:
            return f">{NO_BREAK}{language.percent(95)}"
        return language.percent(percent) if percent else f"<{NO_BREAK}{language.percent(5)}"

    def decisive_fact(self) -> str:
        """Say which uncertain fact would change the advice, and how; or that none would."""
        fact, language = self._audit.decisive_fact, self._language
        if fact is None:
            return language.gettext("No single uncertain fact would change this advice much.")
        if fact.added and fact.dropped:
            message = _(
                "One fact could change this advice. If {fact} than we assume, choose {added}, "
                "in place of {dropped}."
            )
        elif fact.added:
            message = _("One fact could change this advice. If {fact} than we assume, add {added}.")
        else:
            message = _(
                "One fact could change this advice. If {fact} than we assume, leave out {dropped}."
            )
        return language.gettext(message).format(
            fact=language.gettext(explanations.FACTS[fact.unknown][fact.is_higher]),
            added=self._quoted(fact.added),
            dropped=self._quoted(fact.dropped),
        )

    def _quoted(self, measures: Iterable[str]) -> str:
        quotes = self._language.gettext("“{name}”")
        named = (names.name_of("measure", code, self._language) for code in measures)
        return ", ".join(quotes.format(name=name) for name in named)

    def needs_controls_most(self, package: PackageDetail) -> Row | None:
        """Return the largest step that saves much more after the controls than alone, if any."""
        alone_kwh = {
            row["measure"]: row["saving_kwh"]
            for row in self._audit.measures
            if row["note"] == "needs_controls"
        }
        gaining = [
            step
            for step in package.steps
            if step["measure"] in alone_kwh
            and step["note"] != "needs_controls"
            and step["saving_kwh"] > _STRIKING_GAIN * alone_kwh[step["measure"]]
        ]
        return max(gaining, key=lambda step: step["saving_kwh"], default=None)

    def payback(self, years: float | None) -> str:
        """Write a payback time. None means that the works never pay back."""
        if years is None:
            return self._language.gettext("never")
        if years > _LONGEST_PAYBACK_YEARS:
            return f">{NO_BREAK}{self._language.years(_LONGEST_PAYBACK_YEARS)}"
        return self._language.years(years)

    def tariff(self, price: float | None, digits: int = 3) -> str:
        """Write a price of heat, in the currency and the unit of the settings."""
        money = self._audit.settings.money
        unit = self._language.unit(money.heat_price_unit)
        return (
            NO_FIGURE
            if price is None
            else f"{self._language.money(price, money.currency, digits)}/{unit}"
        )

    def break_even(self, package: Row) -> str:
        """Write the tariff above which a package pays. One that saves no heat has none."""
        price = package["break_even_heat_price"]
        if (
            price is not None
            and price < _NEGLIGIBLE_TARIFF_SHARE * self._audit.result["heat_price"]
        ):
            return self._language.gettext("pays at any tariff")
        return self.tariff(price)

    def payback_range(self, package: Row) -> str:
        """Write the P10–P90 range of a package's payback, or "" if even P10 is out of reach."""
        language = self._language
        soonest, latest = package["payback_p10_years"], package["payback_p90_years"]
        if soonest is None or soonest > _LONGEST_PAYBACK_YEARS:
            return ""
        if latest is None or latest > _LONGEST_PAYBACK_YEARS:
            message = language.gettext("{soonest} at best; may not pay back")
            return message.format(soonest=language.years(soonest))
        span = f"{language.number(soonest, 2)}–{language.years(latest)}"
        return language.gettext("likely {range}").format(range=span)

    def monthly(self, package: Row) -> dict[str, str]:
        """Write a flat's saving, loan payment and their gap, rounded alike so that they add up."""
        amounts = package["monthly_saving_per_flat"], package["monthly_payment_per_flat"]
        largest = max(map(abs, amounts))
        if largest < 10:
            decimals = 2
        elif largest < 1000:
            decimals = 0
        else:
            decimals = -1  # to tens
        saving, payment = (round(amount, decimals) for amount in amounts)
        currency = self._audit.settings.money.currency
        return {
            name: self._language.fixed_money(amount, currency, max(decimals, 0))
            for name, amount in (
                ("saving", saving),
                ("payment", payment),
                ("gap", abs(saving - payment)),
            )
        }

    def saving_range(self, package: Row, unit: str = "Gcal") -> str:
        """Write the P10–P90 range of a package's yearly heat saving."""
        low, high = (package[f"saving_p{end}_kwh"] / KWH_PER_UNIT[unit] for end in (10, 90))
        span = self.span(low, high, 3 if low >= 100 else 2)
        return f"{span}{NO_BREAK}{self._language.unit(unit)}"

    def span(self, low: float, high: float, digits: int = 2) -> str:
        """Write a range: with dots if it starts below zero, as a dash would read as a minus."""
        ends = [self._language.number(value, digits) for value in (low, high)]
        return ends[0] if ends[0] == ends[1] else ("…" if low < 0 else "–").join(ends)

    def quantity(self, measure: Row) -> str:
        """Write the quantity of a measure, with its unit."""
        language, count = self._language, round(measure["quantity"])
        if measure["unit"] not in _COUNTED_UNITS:
            return language.quantity(measure["quantity"], measure["unit"])
        if measure["unit"] == "radiator":
            message = language.ngettext("{count} radiator", "{count} radiators", count)
        elif measure["unit"] == "flat":
            message = language.ngettext("{count} flat", "{count} flats", count)
        else:
            message = language.ngettext("{count} riser", "{count} risers", count)
        return message.format(count=language.fixed(count))

    def order(self, measure: Row) -> str:
        """Write what to order for a measure: its quantity, and its thickness or other details."""
        language, parts = self._language, [self.quantity(measure)]
        if measure["thickness_mm"]:
            thickness = language.quantity(measure["thickness_mm"], "mm")
            parts.append(language.gettext("{thickness} thick").format(thickness=thickness))
        if measure["u_after"]:
            parts.append(f"U = {language.quantity(measure['u_after'], 'W/m2K', 2)}")
        if measure["air_changes_per_h"]:
            rate = language.quantity(measure["air_changes_per_h"], "1/h", 2)
            parts.append(language.gettext("air change to {rate}").format(rate=rate))
        if measure["energy_cost"] < measure["cost"]:
            repairs = language.money(
                measure["cost"] - measure["energy_cost"], self._audit.settings.money.currency, 2
            )
            parts.append(language.gettext("with repairs for {cost}").format(cost=repairs))
        if measure["new_bypasses"]:
            parts.append(language.gettext("with new bypasses"))
        return ", ".join(parts)

    def other_energy(self, measure: Row) -> list[str]:
        """Return a phrase for each effect of a measure on hot water and on electricity."""
        language, extra_kwh = self._language, measure["extra_electricity_kwh"]
        effects_kwh = {
            _("saves {energy} of hot-water heat a year"): measure["hot_water_saving_kwh"],
            _("takes {energy} of electricity a year"): extra_kwh,
            _("saves {energy} of electricity a year"): -extra_kwh,
        }
        return [
            language.gettext(message).format(energy=language.kwh(kwh, 2))
            for message, kwh in effects_kwh.items()
            if kwh > 0
        ]

    def input_value(self, entry: InputValue) -> str:
        """Write an input's value: a given figure in full, and any other to three digits."""
        language = self._language
        if isinstance(entry.value, bool):
            return language.gettext("yes") if entry.value else language.gettext("no")
        if isinstance(entry.value, str):
            kind = "heat_node" if entry.name == "heat_node" else "choice"
            return (
                entry.value
                if entry.name == "series"
                else names.name_of(kind, entry.value, language)
            )
        if entry.name == "year_built":
            return str(round(entry.value))
        digits = 6 if entry.origin == "given" else 3
        return language.quantity(entry.value, names.INPUT_UNITS[entry.name], digits)
