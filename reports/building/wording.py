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
_STRIKING_GAIN = 1.5
_COUNTED_UNITS = ("radiator", "riser", "flat")


class Wording:
    def __init__(self, audit: BuildingAudit, language: Language) -> None:
        self._audit, self._language = audit, language

    def flow(self, code: str) -> str:
        return self._language.gettext((names.ELEMENTS | explanations.FLOWS)[code])

    def stage(self, code: str) -> str:
        return self._language.gettext(explanations.STAGES[code])

    def package(self, code: str) -> str:
        return self._language.gettext(explanations.PACKAGES[code])

    def note(self, code: str) -> str:
        return self._language.gettext(explanations.NOTES[code])

    def unknown(self, code: str) -> list[str]:
        """What to measure, and how."""
        return [self._language.gettext(part) for part in explanations.UNKNOWNS[code]]

    def entered_as(self, code: str) -> str:
        return ", ".join(self._audit.entered_as[code]) or "--risers"

    def run_in(self, kind: str, codes: Iterable[str]) -> str:
        """Names as they stand within a sentence."""
        named = (names.name_of(kind, code, self._language) for code in dict.fromkeys(codes))
        return "; ".join(
            name[0].lower() + name[1:] if name[1].islower() else name for name in named
        )

    def estimates_behind(self, finding: Finding) -> list[str]:
        estimated = {one.name for one in self._audit.inputs if one.origin == "estimated"}
        return [name for name in RESTS_ON.get(finding.rule, ()) if name in estimated]

    def chance(self, probability: float) -> str:
        """To the nearest twentieth, since the spreads behind it are mostly assumed."""
        percent, language = 5 * round(20 * probability), self._language
        if percent == 100:
            return f">{NO_BREAK}{language.percent(95)}"
        return language.percent(percent) if percent else f"<{NO_BREAK}{language.percent(5)}"

    def decisive_fact(self) -> str:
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
        """The step that gains most from the controls before it, if the gain is striking."""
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
        if years is None:
            return self._language.gettext("never")
        if years > _LONGEST_PAYBACK_YEARS:
            return f">{NO_BREAK}{self._language.years(_LONGEST_PAYBACK_YEARS)}"
        return self._language.years(years)

    def tariff(self, price: float | None, digits: int = 3) -> str:
        money = self._audit.settings.money
        unit = self._language.unit(money.heat_price_unit)
        return (
            NO_FIGURE
            if price is None
            else f"{self._language.money(price, money.currency, digits)}/{unit}"
        )

    def payback_range(self, package: Row) -> str:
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
        """A flat's saving, its loan payment and the gap, rounded alike so that they add up."""
        amounts = package["monthly_saving_per_flat"], package["monthly_payment_per_flat"]
        largest = max(map(abs, amounts))
        decimals = 2 if largest < 10 else 0 if largest < 1000 else -1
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
        low, high = (package[f"saving_p{end}_kwh"] / KWH_PER_UNIT[unit] for end in (10, 90))
        span = self.span(low, high, 3 if low >= 100 else 2)
        return f"{span}{NO_BREAK}{self._language.unit(unit)}"

    def span(self, low: float, high: float, digits: int = 2) -> str:
        """A dash between negative figures would read as a minus."""
        ends = [self._language.number(value, digits) for value in (low, high)]
        return ends[0] if ends[0] == ends[1] else ("…" if low < 0 else "–").join(ends)

    def quantity(self, measure: Row) -> str:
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
        """How much of it to order, and of what kind."""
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
        """What it does to hot water and to electricity."""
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

    def input_value(self, one: InputValue) -> str:
        """A given figure as it was given; any other, to what is known of it."""
        language = self._language
        if isinstance(one.value, bool):
            return language.gettext("yes") if one.value else language.gettext("no")
        if isinstance(one.value, str):
            kind = "heat_node" if one.name == "heat_node" else "choice"
            return one.value if one.name == "series" else names.name_of(kind, one.value, language)
        if one.name == "year_built":
            return str(round(one.value))
        digits = 6 if one.origin == "given" else 3
        return language.quantity(one.value, names.INPUT_UNITS[one.name], digits)
