"""`heataudit calc riser`: one surveyed riser, floor by floor."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from audit.cli.calculators.output import json_option, print_result
from audit.cli.calculators.quantity import quantity
from audit.cli.options import INPUT_FILE, config_option, encoding_option
from audit.errors import InputError

if TYPE_CHECKING:
    from audit.reading.buildings.risers import Surveys
    from audit.reading.tables.row_models import RiserRow

# Option, its name in a message, and the range that the model takes.
_RANGES = (
    ("t_outdoor_c", "outdoor temperature", -65, 20, "°C"),
    ("t_supply_c", "supply temperature", 20, 150, "°C"),
    ("t_indoor_c", "indoor temperature", 5, 30, "°C"),
    ("design_drop_k", "design drop", 2, 80, "K"),
    ("leakage_kg_h_m2", "window leakage", 0, 50, "kg/(h·m²)"),
    ("storey_m", "storey height", 2, 7, "m"),
    *(
        (f"{name}_u", f"{name} U-value", 0.03, 7, "W/(m²·K)")
        for name in ("wall", "window", "roof", "floor")
    ),
)


@click.command()
@click.argument("file", type=INPUT_FILE)
@quantity("--t-outdoor-c", "Outdoor temperature.", required=True)
@quantity("--t-supply-c", "Water entering the riser.", required=True)
@quantity("--t-indoor-c", "Room temperature that radiators are sized for.", default=20.0)
@quantity("--design-drop-k", "Sets the flow, where the file gives none.", default=25.0)
@click.option("--two-pipe", is_flag=True, help="Every radiator gets supply water.")
@click.option("--building-id", help="Which building, where the file has several.")
@click.option("--riser-id", help="Which riser, where the file has several.")
@quantity("--wall-u", "Walls' U-value, for rooms that are given by their areas.")
@quantity("--window-u", "Windows' U-value, for those rooms.")
@quantity("--roof-u", "Roof's U-value, for those rooms.")
@quantity("--floor-u", "Floor's U-value, for those rooms.")
@quantity("--leakage-kg-h-m2", "Air through a m² of window at 10 Pa (assumed).", default=6.0)
@quantity("--storey-m", "From floor to floor (assumed).", default=2.8)
@quantity("--riser-diameter-mm", "Riser's size, for floors without a flow_share.", default=25.0)
@quantity("--bypass-diameter-mm", "Bypass's size, for those floors.", default=20.0)
@quantity("--connection-diameter-mm", "Connections' size, for those floors.", default=20.0)
@quantity("--connection-length-m", "Length of each connection, for those floors.", default=0.35)
@quantity("--valve-kv", "Valve's Kv in m³/h, for those floors.  [default: the old hand valve]")
@config_option
@encoding_option
@json_option
def riser(
    file: Path,
    building_id: str | None,
    riser_id: str | None,
    config: Path | None,
    encoding: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Water and room temperatures along one riser, and the sections that each floor needs.

    FILE has the columns of a risers file. Windows stay shut, and pipes give no heat unless the
    file has pipe_w_k.

    \b
    Example:
      heataudit calc riser fixtures/reference_riser.csv --t-outdoor-c -23 --t-supply-c 95
    """
    from audit.config.settings_file import load_settings
    from audit.one_riser import Conditions, solve_one_riser
    from audit.reading.buildings.risers import read_risers
    from audit.reading.options import ReadOptions
    from physics.blocks import ELEMENTS
    from physics.ranges import require_within

    for option, name, low, high, unit in _RANGES:
        if given[option] is not None:
            require_within(name, given[option], low, high, unit)
    settings = load_settings(config)
    options = ReadOptions(
        encoding=encoding, columns=settings.columns, emitters=tuple(settings.emitters)
    )
    rows = _one_riser(read_risers(file, options, need_building_id=False), building_id, riser_id)
    u_w_m2k = {element: given.pop(f"{element}_u") for element in ELEMENTS}
    print_result(solve_one_riser(rows, Conditions(u_w_m2k=u_w_m2k, **given), settings), as_json)


def _one_riser(
    surveys: "Surveys", building_id: str | None, riser_id: str | None
) -> "list[RiserRow]":
    """Return the rows of the one riser that the options pick, or say which there are."""
    file = surveys.understanding.file
    for owner, fault in surveys.spoiled.items():
        if building_id in (None, owner):
            raise InputError(
                f"{file}, row {fault.row}, {fault.column or 'the row'}: {fault.reason}"
            )
    everything = [row for rows in surveys.by_building.values() for row in rows]
    rows = [
        row
        for row in everything
        if building_id in (None, row.building_id) and riser_id in (None, row.riser_id)
    ]
    if len({(row.building_id, row.riser_id) for row in rows}) == 1:
        return rows
    if not everything:
        raise InputError(f"{file}: there is no riser in it")
    listed = dict.fromkeys(f"{row.building_id} / {row.riser_id}" for row in rows or everything)
    raise InputError(
        f"{file}: choose one riser with --building-id and --riser-id; "
        f"it has {', '.join(list(listed)[:8])}"
    )
