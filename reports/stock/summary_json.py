"""plan_summary.json: the programme's headline figures, for scripts."""

import json
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from rules.plan.programme import Programme
from rules.settings import Settings

_DECIMALS = 6


def summary_json(programme: Programme, settings: Settings, inputs_hash: str) -> bytes:
    """Return the contents of plan_summary.json."""
    terms = programme.terms
    summary = {
        "objective": terms.objective,
        "currency": settings.money.currency,
        "illustrative_prices": bool(settings.illustrative_tariff or settings.illustrative_costs),
        "budget": terms.total_budget,
        "target": programme.target,
        **asdict(programme.total),
        "saving_percent": programme.saving_percent,
        "value": programme.value,
        "bound": programme.bound,
        "bound_on": "value" if programme.target is None else "cost",
        "gap_percent": programme.gap_percent,
        "gain_percent": programme.payback_first.gain_percent,
        "payback_first": asdict(programme.payback_first),
        "worst_first": asdict(programme.usual),
        "worst_first_recommended": asdict(programme.usual_recommended),
        "limited_by": programme.stop,
        "safety_buildings": programme.unsafe,
        "safety_buildings_unfunded": programme.unsafe_unfunded,
        "years": [
            {"year": year.number, "budget": year.budget}
            | {name: getattr(year.sums, name) for name in ("buildings", "cost", "saving_kwh")}
            for year in programme.years
        ],
        "other_budgets": [asdict(point) for point in programme.other_budgets],
        "version": version("heataudit"),
        "inputs_hash": inputs_hash,
    }
    text = json.dumps(_rounded(summary), indent=2, ensure_ascii=False, allow_nan=False)
    return f"{text}\n".encode()


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _rounded(part) for name, part in value.items()}
    if isinstance(value, list):
        return [_rounded(part) for part in value]
    return round(value, _DECIMALS) if isinstance(value, float) else value
