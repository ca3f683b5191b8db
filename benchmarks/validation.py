"""`python -m benchmarks.validation DATA`: the model against meters, TABULA and a register.

DATA is a folder of third-party files, laid out as docs/validation.md describes.
"""

from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

import audit
from audit.estimate.cohort import build_cohort
from audit.pipeline import Case
from audit.sources import Request, Sources
from benchmarks import bills, dating, levels, metered, ranges

Figures = dict[str, Any]

_PANEL_CITIES = ("Уфа", "Москва", "Київ", "Якутск")


def tabula(data: Path) -> Figures:
    path = data / "tabula" / "multi_family.csv"
    reference, ours = pd.read_csv(path), audit.assess(path, strict=True).results
    loss_error = ours["heat_loss_w_k"] / reference["ref_heat_loss_w_k"] - 1
    need_error = ours["need_kwh_m2"] / reference["ref_need_full_heating_kwh_m2"] - 1
    return {
        "types": len(ours),
        "heat loss, worst error %": 100 * loss_error.abs().max(),
        "need, median error %": 100 * need_error.abs().median(),
        "need, worst error %": 100 * need_error.abs().max(),
        "need, median bias %": 100 * need_error.median(),
    }


def panel_block(_: Path) -> Figures:
    """Savings in per cent for an unmodernised five-floor panel block of 1968."""
    block = {"floors": 5, "area_m2": 3500, "year_built": 1968, "wall_material": "panel"}
    figures: Figures = {}
    for city in _PANEL_CITIES:
        tables = audit.assess(pd.DataFrame([block]), city=city)
        share = 100 / tables.results["heat_kwh"][0]
        alone = tables.measures.set_index("measure")["saving_kwh"] * share
        deep = (
            tables.package_steps.query("package == 'deep'").set_index("measure")["saving_kwh"]
            * share
        )
        behind = audit.assess(pd.DataFrame([block | {"control": "weather"}]), city=city).measures
        controlled = behind.set_index("measure")["saving_percent"]
        figures |= {
            f"{city}: substation": alone["weather_control"],
            f"{city}: balancing": alone["balancing"],
            f"{city}: balancing behind a substation": controlled["balancing"],
            f"{city}: valves behind a substation": controlled["trv"],
            f"{city}: valves": alone["trv"],
            f"{city}: deep retrofit": deep.sum(),
            f"{city}: walls alone": alone["walls"],
            f"{city}: walls with controls": deep["walls"],
        }
    return figures


def geometry(data: Path) -> Figures:
    path = data / "registers" / "moscow.csv"
    sources = Sources(Request(path, city="Москва"))
    buildings = [item.building for item in sources if isinstance(item, Case)]
    estimates = []
    for floors in {building.values.floors for building in buildings}:
        alike = [building for building in buildings if building.values.floors == floors]
        inputs = build_cohort(alike, [()] * len(alike), sources.settings).inputs
        if inputs.stated.roof_area_m2.given.any() or inputs.stated.wall_area_m2.given.any():
            raise click.ClickException(
                "the register's own areas were read, so nothing is estimated"
            )
        facade_m2 = inputs.wall_area_m2 + inputs.window_area_m2
        estimates.append(
            pd.DataFrame(
                {"facade": facade_m2, "roof": inputs.roof_area_m2}, inputs.stated.building_id.values
            )
        )
    register = pd.read_csv(path, dtype=str).drop_duplicates("HOUSE_ID").set_index("HOUSE_ID")
    figures: Figures = {}
    for name, column in (("facade", "FACADE_AREA_TOT"), ("roof", "ROOF_AREA_TOT")):
        stated_m2 = pd.to_numeric(register[column], errors="coerce")
        ratio = (pd.concat(estimates)[name] / stated_m2[stated_m2 > 0]).dropna()
        low, high = np.log(ratio.quantile([0.1, 0.9]))
        figures |= {
            f"{name}: houses": len(ratio),
            f"{name}: median error %": 100 * (ratio - 1).abs().median(),
            f"{name}: median bias %": 100 * (ratio.median() - 1),
            # P10 and P90 of a normal distribution lie 2.563 deviations apart.
            f"{name}: scatter %": 100 * (high - low) / 2.563,
        }
    return figures


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    """Print every figure of docs/validation.md."""
    for check in (
        *metered.CHECKS,
        *levels.CHECKS,
        panel_block,
        *bills.CHECKS,
        dating.kinds_of_file,
        tabula,
        geometry,
        ranges.ranges,
    ):
        click.echo(check.__name__.replace("_", " "))
        for name, value in check(data).items():
            click.echo(f"  {name:64}{value:10.4g}")


if __name__ == "__main__":
    main()
