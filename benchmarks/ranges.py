"""The printed ranges against those of full runs of the model, with every unknown drawn at once."""

from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from audit.meters.unknowns import UNKNOWNS
from audit.pipeline import Case, Fitted, audit_fitted, fit_alike
from audit.running.batches import cohorts_of
from audit.sources import Request, Sources
from physics.arrays import Array, Index
from rules.retrofit import money
from rules.retrofit.measures import MEASURES
from rules.retrofit.selection import BIT, Selection
from rules.settings import Settings

_BLOCKS, _TOWERS, _DRAWS = 50, 12, 1000


def against_full_runs(cases: list[Case], settings: Settings, draws: int = _DRAWS) -> pd.DataFrame:
    """A row for each package of a cohort. Savings are in per cent of today's heat."""
    fitted = fit_alike(cases, settings)
    audit, scenarios, random = audit_fitted(fitted), fitted.as_estimated, np.random.default_rng(0)
    rows, table = [], pd.DataFrame(audit.packages)
    for at, packages in table.groupby("building"):
        building, shift = np.full(draws, at), random.standard_normal((len(UNKNOWNS), draws))
        today_kwh = fitted.unknowns.heat_kwh(scenarios, building, 0 * building, shift)
        percent = 100 / audit.buildings["heat_kwh"][building[0]]
        for row in packages.to_dict("records"):
            chosen = audit.facts.packages.chosen[row["package"]][building]
            saving_kwh = today_kwh - fitted.unknowns.heat_kwh(scenarios, building, chosen, shift)
            low, high = np.quantile(saving_kwh, [0.1, 0.9]) * percent
            rows.append(
                {
                    "package": row["package"],
                    "p10": row["saving_p10_kwh"] * percent,
                    "p90": row["saving_p90_kwh"] * percent,
                    "full_p10": low,
                    "full_p90": high,
                    "holds": np.mean(
                        (row["saving_p10_kwh"] <= saving_kwh)
                        & (saving_kwh <= row["saving_p90_kwh"])
                    ),
                    "pays": row["probability_pays"],
                    "full_pays": np.mean(
                        _drawn_npv(fitted, building, chosen, shift, row, saving_kwh, random) > 0
                    ),
                }
            )
    return pd.DataFrame(rows)


def _drawn_npv(
    fitted: Fitted,
    building: Index,
    chosen: Selection,
    shift: Array,
    row: Mapping[Hashable, Any],
    saving_kwh: Array,
    random: np.random.Generator,
) -> Array:
    """A larger building costs more, and prices scatter on their own."""
    scenarios = fitted.as_estimated
    sizes = fitted.unknowns.log_changes(shift, building)
    present_cost = sum(
        scenarios.costs.present(building, chosen & BIT[measure.name])
        * np.exp(sizes[measure.grows_with])
        for measure in MEASURES
    )
    prices = np.exp(
        scenarios.settings.typology["spread"]["cost"] * random.standard_normal(len(building))
    )
    more_kwh = saving_kwh - row["saving_kwh"]
    worth = (
        money.present_value_factor(scenarios.settings.money) * scenarios.heat_price_kwh[building]
    )
    return (
        row["npv"]
        + more_kwh * worth
        + scenarios.costs.present(building, chosen)
        - present_cost * prices
    )


def ranges(data: Path) -> dict[str, Any]:
    """Fifty blocks of Ekaterinburg's register, twelve of them towers of 1995–2004."""
    sources = Sources(Request(data / "registers" / "ekaterinburg.csv", city="Екатеринбург"))
    cases = [
        case for case in sources if isinstance(case, Case) and not case.building.values.condemned
    ]
    towers = [
        case
        for case in cases
        if case.building.values.floors >= 14
        and 1995 <= (case.building.values.year_built or 0) <= 2004
    ]
    random = np.random.default_rng(0)
    drawn = [towers[at] for at in random.choice(len(towers), _TOWERS, replace=False)]
    drawn += [cases[at] for at in random.choice(len(cases), _BLOCKS - _TOWERS, replace=False)]
    table = pd.concat([against_full_runs(part, sources.settings) for part in cohorts_of(drawn)])
    figures: dict[str, Any] = {"packages": len(table)}
    for end in ("p10", "p90"):
        miss = table[end] - table[f"full_{end}"]
        figures |= {
            f"{end}: median miss, points": miss.abs().median(),
            f"{end}: worst miss, points": miss.abs().max(),
            f"{end}: mean bias, points": miss.mean(),
        }
    saves_heat = table[table["full_p90"] - table["full_p10"] > 0.1]
    chance = 100 * (table["pays"] - table["full_pays"])
    return figures | {
        "full runs within the range, median %": 100 * saves_heat["holds"].median(),
        "the same, least %": 100 * saves_heat["holds"].min(),
        "chance of paying: mean miss, points": chance.abs().mean(),
        "chance of paying: worst miss, points": chance.abs().max(),
    }
