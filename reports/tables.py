"""The result tables, with the columns and the rounding that they have in files and in Python."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reports.findings import finding_message
from reports.language import language
from rules.evidence import BuildingAudit
from rules.findings.finding import Finding
from rules.results import CohortAudit, Table

# Decimals by column, or else by the ending of its name. Whole numbers are written without a point.
_DECIMALS = {
    "year_built": 0, "thickness_mm": 0, "new_bypasses": 0,
    "cost": 0, "own_cost": 0, "heat_cost": 0, "npv": 0, "yearly_saving": 0,
    "bill": 0, "energy_cost": 0, "programme_npv": 0, "owners_npv": 0,
    "extra_cost": 0, "bill_saving": 0,
    "heat_price": 4, "break_even_heat_price": 4,
    "latitude": 6, "longitude": 6, "cv_rmse": 4, "nmbe": 4, "cost_per_kwh": 4,
    "u_after": 3, "value": 3, "threshold": 3, "co2_t": 3, "degree_days": 1,
}  # fmt: skip
_DECIMALS_BY_ENDING = {"_kwh": 0, "_w": 1}
_USUAL_DECIMALS = 2

_FINDING_DETAILS = (
    "hours",
    "sufficient_length_m",
    "sufficient_height_m",
    "unwanted_kwh",
    "unwanted_cost",
)
_FLOOR_FIGURES = ("t_in_c", "t_out_c", "output_w", "t_room_c", "residual_w", "t_mixed_c", "pipe_w")

REJECTED_COLUMNS = ("row", "building_id", "column", "value", "reason", "cause")
WARNING_COLUMNS = ("file", *REJECTED_COLUMNS)
FLOOR_COLUMNS = (
    "building_id",
    "riser_id",
    "floor",
    "t_outdoor_c",
    *_FLOOR_FIGURES,
    "hours",
    "riser_count",
)
ROADMAP_COLUMNS = (
    *("building_id", "stage", "year", "measures", "cost", "saving_kwh", "heat_kwh", "energy_class"),
    *("extra_cost", "bill_saving", "payback_years", "co2_t", "primary_kwh_m2", "t_room_min_c"),
    "reasons",
)


@dataclass(frozen=True, eq=False)
class Tables(Mapping[str, pd.DataFrame]):
    """Each table is one CSV file of the same name, as `tables.results` or `tables["results"]`."""

    results: pd.DataFrame
    findings: pd.DataFrame
    measures: pd.DataFrame
    packages: pd.DataFrame
    package_steps: pd.DataFrame
    rejected: pd.DataFrame
    warnings: pd.DataFrame

    def __getitem__(self, name: str) -> pd.DataFrame:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))


TABLE_NAMES = tuple(Tables.__dataclass_fields__)


def decimals(column: str) -> int:
    """Return the number of decimals that a column has in the tables."""
    by_ending = (count for ending, count in _DECIMALS_BY_ENDING.items() if column.endswith(ending))
    return _DECIMALS.get(column, next(by_ending, _USUAL_DECIMALS))


def audit_tables(audit: CohortAudit, rows: Sequence[int]) -> dict[str, pd.DataFrame]:
    """Return the tables of assessed buildings, indexed by each building's row in the inventory."""
    ids = audit.facts.cohort.inputs.stated.building_id.values
    tables = {
        "results": audit.buildings | {"row": np.array(rows)},
        "findings": _findings_table(audit.findings, audit.facts.settings.money.currency),
        "measures": audit.measures,
        "packages": audit.packages,
        "package_steps": audit.steps,
    }
    return {
        name: _frame(
            {"building_id": ids[table["building"]]}
            | {column: values for column, values in table.items() if column != "building"},
            index=np.array(rows)[table["building"]],
        )
        for name, table in tables.items()
    }


def _findings_table(findings: Sequence[Finding], currency: str) -> Table:
    english = language("en")

    def text(cells: list[str]) -> Any:
        return np.array(cells, dtype=object)

    def numbers(cells: list[Any]) -> Any:
        return np.array(cells, dtype=float)

    return (
        {
            "building": np.array([finding.building for finding in findings], dtype=np.intp),
            "rule": text([finding.rule for finding in findings]),
            "severity": text([finding.severity for finding in findings]),
            "value": numbers([finding.value for finding in findings]),
            "threshold": numbers([finding.threshold for finding in findings]),
            "unit": text([finding.unit for finding in findings]),
            "message": text([finding_message(finding, english, currency) for finding in findings]),
            "floors": text([";".join(map(str, finding.place.floors)) for finding in findings]),
            "riser_id": text([finding.place.riser_id for finding in findings]),
            "t_outdoor_c": numbers([finding.place.t_outdoor_c for finding in findings]),
            "element": text([finding.place.element for finding in findings]),
            "remedies": text([";".join(finding.remedies) for finding in findings]),
            "case": text([finding.case for finding in findings]),
        }
        | {
            name: numbers([finding.details.get(name) for finding in findings])
            for name in _FINDING_DETAILS
        }
        | {
            "basis": text([finding.basis for finding in findings]),
            "saving_if_done_kwh": numbers(
                [finding.details.get("saving_if_done_kwh") for finding in findings]
            ),
        }
    )


def problems_table(
    problems: Sequence[Any], columns: Sequence[str] = WARNING_COLUMNS
) -> pd.DataFrame:
    """Return a row for each problem. The reasons stay `Message`s, so they can be translated."""
    types = {"row": int, "reason": object}
    return pd.DataFrame(
        {
            name: pd.Series(
                [getattr(problem, name) for problem in problems], dtype=types.get(name, str)
            )
            for name in columns
        }
    )


def with_plain_reasons(problems: pd.DataFrame) -> pd.DataFrame:
    """Return a table of problems as the Python API gives it, with plain English text."""
    reasons = pd.Series(list(map(str, problems["reason"])), index=problems.index, dtype=str)
    return problems.assign(reason=reasons)


def floors_table(audit: BuildingAudit) -> pd.DataFrame:
    """Return a building's rows of floors.csv: one for each riser, floor and outdoor temperature."""
    today = audit.today
    rows = [
        (
            audit.building_id,
            riser.riser_id,
            floor.floor,
            t_outdoor_c,
            *(getattr(floor, name)[column] for name in _FLOOR_FIGURES),
            today.hours[column],
            riser.count,
        )
        for riser in today.risers
        for floor in riser.floors
        for column, t_outdoor_c in enumerate(today.t_outdoor_c)
    ]
    columns = zip(FLOOR_COLUMNS, zip(*rows, strict=True), strict=True)
    return _frame(
        {
            name: np.array(cells, dtype=object if name.endswith("_id") else None)
            for name, cells in columns
        }
    )


def roadmap_table(audit: BuildingAudit) -> pd.DataFrame:
    """Return a building's rows of roadmap.csv: one for each stage."""
    rows = [
        vars(stage.after)
        | vars(stage)
        | {"building_id": audit.building_id, "stage": number}
        | {"measures": ";".join(stage.measures), "reasons": ";".join(stage.reasons)}
        for number, stage in enumerate(audit.roadmap.stages if audit.roadmap else [], 1)
    ]
    table = pd.DataFrame(rows, columns=ROADMAP_COLUMNS).astype({"payback_years": float})
    return _frame({name: table[name].to_numpy() for name in ROADMAP_COLUMNS})


def _frame(table: Table, index: Any = None) -> pd.DataFrame:
    # Adding zero turns a rounded −0.0 into 0.0.
    columns = {
        name: values.round(decimals(name)) + 0.0 if values.dtype.kind == "f" else values
        for name, values in table.items()
    }
    return pd.DataFrame(columns, index=index, copy=False)
