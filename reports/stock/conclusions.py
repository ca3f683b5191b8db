"""The programme in plain sentences, the same on the terminal, in the report and in the workbook.

A sentence that does not apply is empty.
"""

import math

from reports.language import Language
from reports.stock.words import saving_range
from rules.plan.comparisons import RuleOfThumb
from rules.plan.programme import Programme
from rules.settings import Settings

# A smaller gap is rounding error; a smaller gain is not worth a claim.
_NO_GAP_PERCENT = 1e-7
_NO_GAIN_PERCENT = 0.05
# Money that is left over needs no explanation below this share of the cost.
_LITTLE_LEFT_SHARE = 0.01


class PlanConclusions:
    """Words the results of one programme in one language."""

    def __init__(self, programme: Programme, language: Language, settings: Settings) -> None:
        self._programme, self._language = programme, language
        self._currency = settings.money.currency

    def outcome(self) -> str:
        """Tell how many buildings are funded, what they cost and what they save."""
        programme, language, total = self._programme, self._language, self._programme.total
        if not total.buildings:
            return language.gettext("No building can be funded on these terms.")
        return language.ngettext(
            "The programme funds {count} building in {years}. It costs {cost} and saves about "
            "{saving} of heat a year, {share} of what the whole stock uses.",
            "The programme funds {count} buildings in {years}. It costs {cost} and saves about "
            "{saving} of heat a year, {share} of what the whole stock uses.",
            total.buildings,
        ).format(
            count=language.fixed(total.buildings),
            years=language.years(len(programme.years)),
            cost=self._money(total.cost),
            saving=language.energy(total.saving_kwh),
            share=language.percent(programme.saving_percent, 1),
        )

    def saving_range(self) -> str:
        """Tell the likely range of the saving."""
        total = self._programme.total
        return saving_range(total.saving_p10_kwh, total.saving_p90_kwh, self._language)

    def aim(self) -> str:
        """Name the objective, as a part of a sentence."""
        _, programme = self._language.gettext, self._programme
        if programme.target is not None:
            aim = _("the least cost of saving {target}")
            return aim.format(target=self._value(programme.target))
        return {
            "energy": _("the most heat saved"),
            "co2": _("the most CO₂ avoided"),
            "npv": _("the greatest net present value"),
        }[programme.terms.objective]

    def gap(self) -> str:
        """Tell how far the programme can be from the best choice."""
        _, programme = self._language.gettext, self._programme
        if programme.gap_percent < _NO_GAP_PERCENT:
            return _("No better choice exists on these terms: the gap to the proven bound is zero.")
        if programme.target is None:
            bound = self._value(programme.bound)
            sentence = _(
                "The gap to the proven bound is {gap}: on these terms no choice can achieve more "
                "than {bound}."
            )
        else:
            bound = self._money(programme.bound)
            sentence = _(
                "The gap to the proven bound is {gap}: on these terms no choice can reach the "
                "target for less than {bound}."
            )
        return sentence.format(gap=self._gap_figure(), bound=bound)

    def _gap_figure(self) -> str:
        """Write the gap rounded up, so that it stays a guarantee."""
        gap_percent = self._programme.gap_percent
        decimals = 3 if gap_percent < 0.1 else 1
        return self._language.percent(
            math.ceil(gap_percent * 10**decimals) / 10**decimals, decimals
        )

    def gain(self) -> str:
        """Compare the programme with funding the best paybacks first."""
        _, usual = self._language.gettext, self._programme.payback_first
        gain_percent = usual.gain_percent
        if gain_percent is None and self._programme.target is not None:
            sentence = _("Funding the best paybacks first would miss the target, with {value}.")
        elif gain_percent is None or gain_percent < _NO_GAIN_PERCENT:
            if not self._programme.total.buildings:
                return _("Funding the best paybacks first would achieve nothing either.")
            sentence = _("Funding the best paybacks first would give {value} for {cost}.")
            if gain_percent is not None:
                sentence += " " + _("The programme gains nothing over that.")
        elif self._programme.target is None:
            sentence = _(
                "The programme achieves {gain} more than funding the best paybacks first, which "
                "would give {value}."
            )
        else:
            sentence = _(
                "The programme costs {gain} less than funding the best paybacks first, which would "
                "need {cost}."
            )
        return sentence.format(
            gain=self.change(gain_percent).removeprefix("+"),
            value=self._value(usual.value),
            cost=self._money(usual.cost),
        )

    def lesser_gain(self) -> str:
        """Return nothing. Users' own templates may still call this after `gain`."""
        return ""

    def money(self) -> str:
        """Tell the programme's net present value, and that of the owners if there is a grant."""
        _, total = self._language.gettext, self._programme.total
        sentence = _(
            "At the full price of the works, the programme's net present value is {amount}."
        )
        # Each building's two figures are rounded apart, and so may differ by 1 without a grant.
        if abs(total.owners_npv - total.npv) > total.buildings:
            sentence += " " + _("With the grant, that of the owners is {owners}.")
        figures = {"amount": self._money(total.npv), "owners": self._money(total.owners_npv)}
        return sentence.format(**figures) if total.buildings else ""

    def stop(self) -> str:
        """Tell why nothing is funded, or why money is left."""
        _, programme = self._language.gettext, self._programme
        reason = {
            "no_packages": _(
                "No building that may get money has works to fund. Condemned, non-residential and "
                "excluded buildings get none."
            ),
            "no_gain": _(
                "At these prices no package of works brings a gain by the chosen measure."
            ),
            "too_dear": _(
                "The cheapest useful package costs {cheapest}, and the largest yearly budget is "
                "{budget}. Money is not carried from one year to the next."
            ),
            "all_done": _("{left} is left over: every building already has its best package."),
            "cap": _("{left} is left over: the limit on buildings a year is reached."),
            "budget": _("{left} is left over: no more useful works fit into any one year."),
            "target": "",
        }[programme.stop]
        if (
            programme.total.buildings
            and (programme.unspent or 0) < _LITTLE_LEFT_SHARE * programme.total.cost
        ):
            return ""
        return reason.format(
            cheapest=self._language.money(programme.cheapest_cost, self._currency, 12),
            budget=self._language.money(max(programme.terms.budgets), self._currency, 12),
            left=self._money(programme.unspent),
        )

    def safety(self) -> str:
        """Tell how many buildings need safety fixes and get no money."""
        count = self._programme.unsafe_unfunded
        sentence = self._language.ngettext(
            "{count} building needs safety fixes and gets no money in this programme.",
            "{count} buildings need safety fixes and get no money in this programme.",
            count,
        )
        return sentence.format(count=self._language.fixed(count)) if count else ""

    def _value(self, value: float) -> str:
        """Write a figure of the objective, with its unit."""
        _, objective = self._language.gettext, self._programme.terms.objective
        if objective == "npv":
            return _("{amount} of net present value").format(amount=self._money(value))
        if objective == "co2":
            return _("{amount} of CO₂ a year").format(amount=self._language.quantity(value, "t"))
        return _("{amount} a year").format(amount=self._language.kwh(value))

    def change(self, percent: float | None) -> str:
        """Write a change in percent with its sign, to a tenth below 10 %."""
        if percent is None:
            return self._language.percent(None)
        figure = self._language.percent(percent, 1 if abs(percent) < 10 else 0)
        return f"+{figure}" if percent >= _NO_GAIN_PERCENT else figure

    def gain_over(self, rule: RuleOfThumb) -> str:
        """Write the programme's gain over a rule of thumb. A lower cost takes no plus sign."""
        figure = self.change(rule.gain_percent)
        return figure if self._programme.target is None else figure.removeprefix("+")

    def _money(self, amount: float | None) -> str:
        return self._language.short_money(amount, self._currency)
