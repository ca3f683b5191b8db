"""The results of a verification as tables."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from reports.language import Language
from reports.tables import WARNING_COLUMNS, decimals
from reports.verification.words import HEATING_ALONE, advice, fault_message, refusal_reason
from rules.metering.history import History
from rules.metering.log import LOGGED
from rules.verification.review import Review
from rules.verification.saving import AvoidedEnergy, UnverifiedWorks, VerifiedSaving

# `assess` has findings.csv and warnings.csv, and may write to the same folder.
FILES = {
    "periods": "periods.csv",
    "changes": "changes.csv",
    "verification": "verification.csv",
    "findings": "meter_findings.csv",
    "warnings": "meter_warnings.csv",
}

_CHANGES = (
    "building_id", "month", "change_percent", "last_month_before", "months_before", "months_after",
    "change_kwh", "basis", "at_works",
)  # fmt: skip
_VERIFICATION = (
    "building_id", "start", "end", "verdict", "basis",
    "saving_kwh", "saving_percent", "saving_p10_percent", "saving_p90_percent",
    "saving_p10_kwh", "saving_p90_kwh", "expected_kwh", "measured_kwh",
    "heating_saving_kwh", "hot_water_saving_kwh", "saved_cost",
    "normal_saving_kwh", "normal_saving_percent", "normal_saving_p10_kwh", "normal_saving_p90_kwh",
    "predicted_saving_kwh", "predicted_by", "realised_ratio",
    "days_before", "days_after", "days_left_out", "cv_rmse", "cause", "reason",
    "later_works_saving_kwh",
)  # fmt: skip
_FINDINGS = (
    "building_id", "rule", "severity", "start", "end", "value", "threshold", "unit", "excess_kwh",
    "cost", "message", "advice", "visit_rank",
)  # fmt: skip
_WORDS = {
    "building_id", "month", "last_month_before", "start", "end", "basis", "verdict", "predicted_by",
    "cause", "reason", "rule", "severity", "unit", "message", "advice",
}  # fmt: skip
_EPOCH = date(1970, 1, 1).toordinal()


def verification_tables(
    review: Review, problems: Sequence[Any], language: Language
) -> dict[str, pd.DataFrame]:
    """Return every table but the periods, by the keys of FILES.

    `problems` are dataclasses with the columns of the warnings.
    """
    outcomes = (_outcome(outcome, review, language) for outcome in review.outcomes)
    return {
        "changes": _table(_changes(review), _CHANGES),
        "verification": _table(outcomes, _VERIFICATION),
        "findings": _table(_findings(review, language), _FINDINGS),
        "warnings": pd.DataFrame(map(asdict, problems), columns=list(WARNING_COLUMNS)),
    }


def _table(rows: Iterable[dict[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=list(columns))
    for name in columns:
        if name in _WORDS:
            texts = ["" if pd.isna(value) else str(value) for value in table[name]]
            table[name] = pd.Series(texts, dtype=str)
        elif name != "at_works":
            # Adding zero turns −0.0 into 0.0.
            table[name] = table[name].astype(float).round(decimals(name)) + 0.0
    return table


def periods_table(
    buildings: Sequence[tuple[History, Sequence[VerifiedSaving | UnverifiedWorks]]],
) -> pd.DataFrame:
    """Return the rows of periods.csv, from each building's history and outcomes of works."""
    logs = [history.log for history, _ in buildings]
    expected_kwh, causes = zip(
        *(_expected_and_left_out(*building) for building in buildings), strict=True
    )
    figures = {name: np.concatenate([getattr(log, name) for log in logs]) for name in LOGGED}
    figures["expected_kwh"] = np.concatenate(expected_kwh)
    day_codes, days = pd.factorize(np.concatenate([log.start for log in logs]) - _EPOCH)
    names = np.array([log.building_id for log in logs], dtype=object)
    texts = {
        "building_id": np.repeat(names, list(map(len, logs))),
        "start": days.astype("datetime64[D]").astype(str).astype(object)[day_codes],
    }
    return pd.DataFrame(
        {
            **{name: pd.Series(values, dtype=object) for name, values in texts.items()},
            **{name: values.round(decimals(name)) for name, values in figures.items()},
            "left_out": pd.Series(np.concatenate(causes), dtype=object),
        },
        copy=False,
    )


def _expected_and_left_out(
    history: History, outcomes: Sequence[VerifiedSaving | UnverifiedWorks]
) -> tuple[np.ndarray, np.ndarray]:
    """Return each period's expected heat, and why it is left out.

    The expected heat comes from the baseline of the first works that reach the period.
    """
    expected_kwh, causes = np.full(len(history.log), np.nan), np.full(len(history.log), "", object)
    for cause, mask in history.left_out.items():
        causes[mask] = cause
    savings = sorted(
        (outcome for outcome in outcomes if isinstance(outcome, VerifiedSaving)),
        key=lambda outcome: str(outcome.works.start),
    )
    for saving in savings:
        shown = (saving.before | saving.reported) & np.isnan(expected_kwh)
        # Hot water that the verification left out is expected as it was counted.
        aside_kwh = history.log.heat_kwh - saving.history.log.heat_kwh
        expected_kwh[shown] = (saving.expected_kwh + aside_kwh)[shown]
        for cause in ("works", "unlike_baseline"):
            if cause in saving.left_out:
                causes[saving.left_out[cause] & (causes == "")] = cause
        causes[saving.after] = ""
    return expected_kwh, causes


def _changes(review: Review) -> Iterable[dict[str, Any]]:
    for change, at_works in review.changes:
        yield asdict(change) | {
            "month": f"{change.month:%Y-%m}",
            "last_month_before": f"{change.last_month_before:%Y-%m}",
            "basis": review.buildings[change.building_id].basis,
            "at_works": at_works,
        }


def _outcome(
    outcome: VerifiedSaving | UnverifiedWorks, review: Review, language: Language
) -> dict[str, Any]:
    works = outcome.works
    row = asdict(works)
    if works.predicted_saving_kwh:
        row["predicted_by"] = "model" if works.is_predicted_by_model else "given"
    if isinstance(outcome, UnverifiedWorks):
        reason = refusal_reason(outcome, language)
        return row | {"verdict": "too_little_data", "cause": outcome.cause, "reason": reason}
    days, period = outcome.history.log.days, outcome.period
    if outcome.normal_year:
        row |= {f"normal_{name}": value for name, value in _saving(outcome.normal_year).items()}
    return (
        row
        | _saving(period)
        | {
            "verdict": period.verdict,
            "basis": outcome.history.basis,
            "expected_kwh": period.expected_kwh,
            "measured_kwh": period.measured_kwh - outcome.later_saving_kwh,
            "later_works_saving_kwh": outcome.later_saving_kwh,
            "heating_saving_kwh": outcome.heating_kwh,
            "hot_water_saving_kwh": outcome.hot_water_kwh,
            "saved_cost": round(review.cost_of(works.building_id, period.kwh)),
            "realised_ratio": outcome.realised,
            "days_before": days[outcome.before].sum(),
            "days_after": days[outcome.reported].sum(),
            "days_left_out": sum(days[mask].sum() for mask in outcome.left_out.values()),
            "reason": language.gettext(HEATING_ALONE) if outcome.is_heating_alone else "",
            "cv_rmse": outcome.fit_statistics.cv_rmse,
        }
    )


def _saving(saving: AvoidedEnergy) -> dict[str, float]:
    names = "kwh", "percent", "p10_kwh", "p90_kwh", "p10_percent", "p90_percent"
    figures = saving.kwh, saving.percent, *saving.range_kwh, *saving.range_percent
    return {f"saving_{name}": figure for name, figure in zip(names, figures, strict=True)}


def _findings(review: Review, language: Language) -> Iterable[dict[str, Any]]:
    ranks = {
        id(fault): rank for rank, visit in enumerate(review.visits, 1) for fault in visit.faults
    }
    for fault in review.faults:
        yield vars(fault) | {
            "cost": fault.excess_kwh and review.cost_of(fault.building_id, fault.excess_kwh),
            "message": fault_message(fault, language, review.sites[fault.building_id].settings),
            "advice": advice(fault.rule, language),
            "visit_rank": ranks.get(id(fault)),
        }
