"""The full audit of one building."""

import hashlib
import math
from typing import Any

import numpy as np

from audit.detail import methods
from audit.detail.class_working import class_working
from audit.detail.decisive import decisive_fact
from audit.detail.inputs import input_values
from audit.detail.season import season_of
from audit.meters.unknowns import ENTERED_AS
from audit.pipeline import Case, audit_fitted, fit_alike
from physics.year import simulate
from rules.cohort import Cohort
from rules.energy import Energy
from rules.evidence import BuildingAudit, LearntEffect, PackageDetail, Row
from rules.local import learnt_effects, levels_of, locals_of
from rules.results import CohortAudit, Table
from rules.retrofit import money
from rules.retrofit.roadmap import roadmap_of
from rules.settings import Settings


def audit_building(
    case: Case, settings: Settings, for_report: bool = True, roadmap_year: int | None = None
) -> BuildingAudit:
    """Audit one building, and gather all that its report shows.

    `for_report` adds the decisive fact, which takes a second search of packages. `roadmap_year`
    adds a roadmap that starts in that year.

    A roadmap is drawn up if the year that it starts from is given.
    """
    fitted = fit_alike([case], settings)
    audit = audit_fitted(fitted)
    facts, inputs, settings = audit.facts, audit.facts.cohort.inputs, audit.facts.settings
    (local,) = locals_of(settings.local, inputs)
    settings = settings.model_copy(update={"local": local})
    (result,) = _rows(audit.buildings)
    packages = {row["package"]: _package(audit, row) for row in _rows(audit.packages)}
    shown = str(facts.packages.shown[0])
    today = season_of(facts.cohort, facts.today)
    workings = [class_working(facts, np.zeros_like(facts.scenarios.everyone), today)]
    if shown in packages:
        workings.append(class_working(facts, facts.packages.chosen[shown], packages[shown].after))
    return BuildingAudit(
        building_id=case.building.building_id,
        result=result,
        inputs=input_values(facts.cohort, case.building.climate, case.risers),
        findings=audit.findings,
        measures=_rows(audit.measures),
        packages=packages,
        shown_package=shown if shown in packages else None,
        today=today,
        energy_kwh=_by_use(facts.scenarios.today.energy),
        surveyed=facts.cohort.surveyed,
        standard_title=settings.norms.envelope_norm.title,
        required_resistances={name: norm.item() for name, norm in inputs.required_m2k_w.items()},
        base_level_kwh_m2=result["base_level_kwh_m2"],
        class_workings=workings,
        premises_origin="given" if case.building.premises_m2 else "estimated",
        roadmap=roadmap_of(facts, roadmap_year) if roadmap_year else None,
        measure_next=result["measure_next"].split(";"),
        decisive_fact=decisive_fact(case, fitted, facts.packages) if for_report else None,
        allowed_return_excess_k=facts.scenarios.allowed_return_excess_k.item(),
        entered_as=ENTERED_AS,
        meter_fit=audit.meter_fits.get(0),
        learnt=_learnt(audit.estimated, settings),
        considered=methods.considered(facts),
        risers_priced=inputs.risers.item(),
        residual_heat=methods.residual_heat(facts),
        glycol=methods.glycol(facts),
        recuperator=methods.recuperator(facts),
        moving_layer=methods.moving_layer(facts),
        ignored_cells=case.ignored_cells,
        input_hash=input_hash(case, facts.settings),
        settings=_with_tariff(settings, result["heat_price"], inputs.stated.heat_price.given[0]),
    )


def input_hash(case: Case, settings: Settings) -> str:
    """Return a hash of all that a building's results depend on.

    The building's position in its file and the report's date are not part of it.
    """
    building = case.building
    parts = [
        building.building_id,
        building.values.model_dump_json(exclude_none=True),
        repr(
            (
                building.climate,
                building.area_basis,
                building.material_from_series,
                building.premises_m2,
            )
        ),
        *(row.model_dump_json(exclude_none=True) for row in case.risers),
        *([case.meters.digest] if case.meters else []),
        settings.model_dump_json(exclude={"report", "columns"}),
    ]
    return hashlib.sha256("\n".join(parts).encode(errors="surrogatepass")).hexdigest()[:16]


def _with_tariff(settings: Settings, heat_price: float, is_own: bool) -> Settings:
    """Return the settings with this building's heat price, which its own row may have given."""
    changes: dict[str, Any] = {
        "money": settings.money.model_copy(update={"heat_price": heat_price})
    }
    if is_own:
        changes |= {"illustrative_tariff": False, "listed_tariff": False}
    return settings.model_copy(update=changes)


def _by_use(energy: Energy) -> dict[str, float]:
    return {name: energy.of(name).item() for name in ("space_heating", "hot_water", "electricity")}


def _learnt(estimated: Cohort, settings: Settings) -> list[LearntEffect]:
    """List the effects that other buildings' meters had on this building's estimate."""
    if not (local := settings.local) or not local.blocks:
        return []
    effects, _ = learnt_effects(local, estimated)
    return [
        LearntEffect(group, level[0], 100 * np.expm1(effects[group]).item(), known.blocks)
        for group, level in levels_of(estimated).items()
        if (known := local.effects.get(group, {}).get(level[0]))
    ]


def _package(audit: CohortAudit, row: Row) -> PackageDetail:
    facts = audit.facts
    scenarios, chosen = facts.scenarios, facts.packages.chosen[row["package"]]
    appraisal = scenarios.appraise(scenarios.everyone, np.zeros_like(chosen), chosen)
    cash_flow = appraisal.cash_flow[:, 0]
    return PackageDetail(
        row=row,
        steps=[step for step in _rows(audit.steps) if step["package"] == row["package"]],
        after=season_of(facts.cohort, simulate(scenarios.after_works(scenarios.everyone, chosen))),
        cash_flow=cash_flow.tolist(),
        energy_kwh=_by_use(scenarios.outcome(scenarios.everyone, chosen).energy),
        discounted_cash_flow=(cash_flow * money.discount_factors(facts.settings.money)).tolist(),
    )


def _rows(table: Table) -> list[Row]:
    """Turn a table of columns into rows, with None for NaN."""
    columns = {name: values.tolist() for name, values in table.items() if name != "building"}
    return [
        {
            name: None if isinstance(value, float) and math.isnan(value) else value
            for name, value in zip(columns, row, strict=True)
        }
        for row in zip(*columns.values(), strict=True)
    ]
