"""The two reports as pages of HTML: one building's saving, and the whole programme."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from reports.document import Style, render
from reports.language import Language, language
from reports.stock.pages import Provenance
from reports.verification import charts, words
from rules.metering.changes import LEAST_CHANGE_PERCENT
from rules.settings import Settings
from rules.verification import saving
from rules.verification.faults import Fault
from rules.verification.review import Review
from rules.verification.saving import VerifiedSaving

# A longer list is not read on paper; the workbook has it whole.
MOST_VISITS, MOST_ROWS = 15, 40


@dataclass(frozen=True)
class ReportContent:
    """What the reports and the workbook are about."""

    review: Review
    settings: Settings
    provenance: Provenance
    warnings: int

    @cached_property
    def symptoms(self) -> dict[str, list[Fault]]:
        found = defaultdict(list)
        for one in self.review.symptoms:
            found[one.building_id].append(one)
        return found

    @cached_property
    def tariffs(self) -> list[Settings]:
        """One building's settings for each tariff in use."""
        everyone = (one.settings for one in self.review.premises.values())
        return list(
            {(one.money.heat_price, one.illustrative_tariff): one for one in everyone}.values()
        )

    def title(self, building_id: str) -> str:
        premises = self.review.premises.get(building_id)
        return (premises.address if premises else "") or building_id


def proof_html(proof: VerifiedSaving, dossier: ReportContent, style: Style) -> str:
    reader, log = language(style.language), proof.history.log
    first, last = log.span(proof.before | proof.reported)
    symptoms = dossier.symptoms[log.building_id]
    return render(
        "verification/building.html",
        style,
        **_shared(dossier, reader, [dossier.review.premises[log.building_id].settings]),
        proof=proof,
        log=log,
        symptoms=[one for one in symptoms if one.end >= first and one.start <= last],
        disturbed=any(
            one.rule.startswith("lasting") and first < one.start <= last for one in symptoms
        ),
        signature_chart=charts.signature_chart(proof, reader),
        cumulative_chart=charts.cumulative_chart(proof, reader),
        monthly_chart=charts.monthly_chart(proof, reader),
    )


def programme_html(dossier: ReportContent, style: Style) -> str:
    reader, review = language(style.language), dossier.review
    proofs = review.proofs
    shown = {id(one) for visit in review.visits for one in visit.symptoms}
    earlier = [
        one
        for one in review.symptoms
        if id(one) not in shown and not one.rule.startswith("lasting")
    ]
    return render(
        "verification/programme.html",
        style,
        **_shared(dossier, reader, dossier.tariffs),
        most_visits=MOST_VISITS,
        most_rows=MOST_ROWS,
        proofs=sorted(proofs, key=lambda one: -one.period.kwh),
        changes=sorted(review.changes, key=lambda pair: -abs(pair[0].change_percent)),
        earlier=sorted(earlier, key=lambda one: one.end, reverse=True),
        bases=[one.basis for one in review.buildings.values()],
        savings_chart=charts.savings_chart(proofs, reader) if len(proofs) > 2 else None,
    )


def _shared(dossier: ReportContent, reader: Language, tariffs: list[Settings]) -> dict[str, Any]:
    settings, premises = tariffs[0], dossier.review.premises
    return {
        "dossier": dossier,
        "review": dossier.review,
        "settings": settings,
        "tariffs": tariffs,
        "report": settings.report,
        "money": settings.money,
        "enough": {
            "days": saving.LEAST_BASELINE_DAYS,
            "readings": saving.LEAST_BASELINE_PERIODS,
            "after": saving.LEAST_AFTER_DAYS,
        },
        "least_change": LEAST_CHANGE_PERCENT,
        "heading": lambda name: (
            dossier.title(name)
            if dossier.title(name) != name
            else reader.gettext("Building {id}").format(id=name)
        ),
        "verdict_name": lambda code: reader.gettext(words.VERDICTS[code]),
        "basis_name": lambda code: reader.gettext(words.BASES[code]),
        "left_out_name": lambda code: reader.gettext(words.LEFT_OUT[code]),
        "symptom_name": partial(words.symptom_name, language=reader),
        "message": lambda one: words.symptom_message(
            one, reader, premises[one.building_id].settings
        ),
        "advice": partial(words.advice, language=reader),
        "refusal_reason": partial(words.refusal_reason, language=reader),
        "dates": partial(words.dates, language=reader),
    }
