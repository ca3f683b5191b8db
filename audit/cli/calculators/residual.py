"""`heataudit calc residual`: the heat of a shut-off radiator, and what would stop it."""

import math
from typing import Any

import click

from audit.cli.calculators.output import json_option, print_result

_HOURS_PER_LEAP_YEAR = 8784.0


@click.command(context_settings={"show_default": True})
@click.option("--diameter-mm", default=20.0, help="Nominal size of the connections: 15, 20 or 25.")
@click.option("--nominal-w", default=1295.0, help="Radiator's output at 70 K.")
@click.option("--height-m", default=0.5, help="Distance between the two connections.")
@click.option("--length-m", default=0.35, help="Length of the lower connection.")
@click.option("--excess-k", default=70.0, help="Riser's water less the room air.")
@click.option("--exponent-n", default=0.3, help="Output grows as the excess to the power 1 + n.")
@click.option(
    "--allocator",
    type=click.Choice(["electronic", "evaporative"]),
    default="electronic",
    help="Kind of heat cost allocator. An evaporative one counts any output.",
)
@click.option(
    "--start-excess-k",
    type=float,
    help="Mean excess at which the allocator starts to count.  [default: 5 if electronic, assumed]",
)
@click.option("--hours", default=1000.0, help="Hours a season with the valve shut, at this excess.")
@click.option("--price-per-kwh", type=float, help="Price of heat, to cost the unwanted energy.")
@json_option
def residual(
    diameter_mm: float,
    nominal_w: float,
    height_m: float,
    length_m: float,
    excess_k: float,
    exponent_n: float,
    allocator: str,
    start_excess_k: float | None,
    hours: float,
    price_per_kwh: float | None,
    as_json: bool,
) -> None:
    """Heat that a radiator gives with its valve shut, and three remedies.

    \b
    Example:
      heataudit calc residual --diameter-mm 20 --nominal-w 1295 --length-m 0.2 --excess-k 70
    """
    from physics import residual as model
    from physics.radiator import rated_output_w
    from physics.ranges import require_within
    from physics.residual.regression import is_sound

    require_within("time shut", hours, 0.0, _HOURS_PER_LEAP_YEAR, "h")
    if price_per_kwh is not None:
        require_within("price", price_per_kwh, 0.0, 1e6, "per kWh")
    if start_excess_k is None:
        start_excess_k = model.ELECTRONIC_START_EXCESS_K if allocator == "electronic" else 0.0

    case = (diameter_mm, nominal_w, height_m, length_m, excess_k, exponent_n)
    heat_w = float(model.residual_w(*case))
    threshold_w = float(model.counting_threshold_w(nominal_w, exponent_n, start_excess_k))
    limit = (excess_k, threshold_w, exponent_n)
    enough_m = float(model.sufficient_length_m(diameter_mm, nominal_w, height_m, *limit))
    low_enough_m = float(model.sufficient_height_m(diameter_mm, nominal_w, length_m, *limit))
    sound = is_sound(nominal_w, height_m, length_m, excess_k)

    def remedy(name: str, new_height_m: float, new_length_m: float) -> dict[str, Any]:
        left_w = model.residual_w(
            diameter_mm, nominal_w, new_height_m, new_length_m, excess_k, exponent_n
        )
        return outcome(name, new_height_m, new_length_m, float(left_w))

    def outcome(name: str, height: float, length: float, left_w: float) -> dict[str, Any]:
        return {
            "remedy": name,
            "height_m": height,
            "length_m": length,
            "residual_w": left_w,
            "suffices": left_w <= threshold_w,
            "saving_kwh": (heat_w - left_w) * hours / 1000,
        }

    # Where nothing in range suffices, show how far the most that is in range would go.
    longer_m = model.LENGTH_RANGE_M[1] if math.isnan(enough_m) else max(enough_m, length_m)
    lower_m = model.HEIGHT_RANGE_M[0] if math.isnan(low_enough_m) else min(low_enough_m, height_m)
    unwanted_kwh = heat_w * hours / 1000
    result = {
        "residual_w": heat_w,
        "basis": "regression" if sound else "regression's edge, scaled by the loop",
        "regression_w": float(model.regression_w(*case)),
        "loop_w": float(model.loop_w(*case)),
        "loop_radiator_w": float(model.loop_radiator_w(*case)),
        "open_output_w": float(rated_output_w(nominal_w, exponent_n, excess_k)),
        "threshold_w": threshold_w,
        "counted": heat_w > threshold_w,
        "hours": hours,
        "unwanted_kwh": unwanted_kwh,
        "unwanted_cost": None if price_per_kwh is None else unwanted_kwh * price_per_kwh,
        "sufficient_length_m": None if math.isnan(enough_m) else enough_m,
        "sufficient_height_m": None if math.isnan(low_enough_m) else low_enough_m,
        "remedies": [
            # Assumed tight: it leaves the loop no way into the radiator.
            outcome("stop_device", height_m, length_m, 0.0),
            remedy("longer_connection", height_m, longer_m),
            remedy("lower_emitter", lower_m, length_m),
        ],
    }
    print_result(result, as_json)
