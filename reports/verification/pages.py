"""The two reports as pages of HTML: one building's saving, and the whole programme."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from reports.document import Style, render
from reports.language import Language, language
from reports.stock.pages import Provenance
from reports.verification import charts, words
from rules.former_names import former_name_of
from rules.metering.changes import LEAST_CHANGE_PERCENT, LEAST_CHANGE_WITHOUT_WEATHER_PERCENT
from rules.settings import Settings
from rules.verification.faults import Fault
from rules.verification.review import Review
from rules.verification.saving import (
    LEAST_AFTER_DAYS,
    LEAST_BASELINE_DAYS,
    LEAST_BASELINE_PERIODS,
    VerifiedSaving,
)

# A longer list is not read on paper; the workbook has it whole.
MOST_VISITS, MOST_ROWS = 15, 40
# Users' copies of earlier templates know these values by their former names.
_FORMER_NAMES = {
    "content": "dossier",
    "saving": "proof",
    "savings": "proofs",
    "faults": "symptoms",
    "fault_name": "symptom_name",
}


@dataclass(frozen=True)
class ReportContent:
    """What the reports and the workbook show. `warnings` counts those about the input."""

    review: Review
    settings: Settings
    provenance: Provenance
    warnings: int

    symptoms = former_name_of("faults")

    @cached_property
    def faults(self) -> dict[str, list[Fault]]:
        """The faults by building ID. A building without any has an empty list."""
        found = defaultdict(list)
        for fault in self.review.faults:
            found[fault.building_id].append(fault)
        return found

    @cached_property
    def tariffs(self) -> list[Settings]:
        """The settings of one building for each tariff in use."""
        everyone = (site.settings for site in self.review.sites.values())
        return list(
            {
                (settings.money.heat_price, settings.illustrative_tariff): settings
                for settings in everyone
            }.values()
        )

    def title(self, building_id: str) -> str:
        """Return the building's address, or else its ID."""
        site = self.review.sites.get(building_id)
        return (site.address if site else "") or building_id


def saving_html(saving: VerifiedSaving, content: ReportContent, style: Style) -> str:
    """Return the report on one verified saving."""
    reader, log = language(style.language), saving.history.log
    first, last = log.span(saving.before | saving.reported)
    faults = content.faults[log.building_id]
    return _render(
        "verification/building.html",
        style,
        **_shared(content, reader, [content.review.sites[log.building_id].settings]),
        saving=saving,
        log=log,
        faults=[fault for fault in faults if fault.end >= first and fault.start <= last],
        disturbed=any(
            fault.rule.startswith("lasting") and first < fault.start <= last for fault in faults
        ),
        signature_chart=charts.signature_chart(saving, reader),
        cumulative_chart=charts.cumulative_chart(saving, reader),
        monthly_chart=charts.monthly_chart(saving, reader),
    )


def programme_html(content: ReportContent, style: Style) -> str:
    """Return the report on all the buildings: the total, the visits, and the lists."""
    reader, review = language(style.language), content.review
    savings = review.savings
    shown = {id(fault) for visit in review.visits for fault in visit.faults}
    earlier = [
        fault
        for fault in review.faults
        if id(fault) not in shown and not fault.rule.startswith("lasting")
    ]
    return _render(
        "verification/programme.html",
        style,
        **_shared(content, reader, content.tariffs),
        most_visits=MOST_VISITS,
        most_rows=MOST_ROWS,
        savings=sorted(savings, key=lambda saving: -saving.period.kwh),
        changes=sorted(review.changes, key=lambda pair: -abs(pair[0].change_percent)),
        earlier=sorted(earlier, key=lambda fault: fault.end, reverse=True),
        bases=[building.basis for building in review.buildings.values()],
        savings_chart=charts.savings_chart(savings, reader) if len(savings) > 2 else None,
    )


def _render(template: str, style: Style, **context: Any) -> str:
    former = {old: context[name] for name, old in _FORMER_NAMES.items() if name in context}
    return render(template, style, **context, **former)


def _shared(content: ReportContent, reader: Language, tariffs: list[Settings]) -> dict[str, Any]:
    """Return the values and functions that both templates have."""
    settings, sites = tariffs[0], content.review.sites
    return {
        "content": content,
        "review": content.review,
        "settings": settings,
        "tariffs": tariffs,
        "report": settings.report,
        "money": settings.money,
        "enough": {
            "days": LEAST_BASELINE_DAYS,
            "readings": LEAST_BASELINE_PERIODS,
            "after": LEAST_AFTER_DAYS,
        },
        "least_change": LEAST_CHANGE_PERCENT,
        "least_change_without_weather": LEAST_CHANGE_WITHOUT_WEATHER_PERCENT,
        "heading": lambda name: (
            content.title(name)
            if content.title(name) != name
            else reader.gettext("Building {id}").format(id=name)
        ),
        "verdict_name": lambda code: reader.gettext(words.VERDICTS[code]),
        "basis_name": lambda code: reader.gettext(words.BASES[code]),
        "left_out_name": lambda code: reader.gettext(words.LEFT_OUT[code]),
        "fault_name": partial(words.fault_name, language=reader),
        "message": lambda fault: words.fault_message(
            fault, reader, sites[fault.building_id].settings
        ),
        "advice": partial(words.advice, language=reader),
        "refusal_reason": partial(words.refusal_reason, language=reader),
        "group_climates": partial(words.group_climates, language=reader),
        "dates": partial(words.dates, language=reader),
    }
