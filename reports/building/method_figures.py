"""The charts of the engineering studies."""

from collections.abc import Sequence

from reports.charts.drawing import AFTER, ALERT, INK, MUTED, TODAY, Drawing
from reports.charts.plots import Series, line_chart
from reports.language import Language
from reports.names import name_of
from rules.evidence import BuildingAudit, Glycol, MovingLayer, Recuperator, ResidualHeat

_HEIGHT = 95.0


def method_charts(audit: BuildingAudit, language: Language) -> dict[str, Drawing]:
    """Draw the charts of the studies that this building has, under the templates' names."""
    charts = {}
    if audit.residual_heat:
        charts["residual_heat"] = _residual_heat(audit.residual_heat, language)
    if audit.glycol and audit.glycol.system.wall_curve:
        charts["boiler_wall"] = _boiler_wall(audit.glycol, language)
    if audit.recuperator:
        charts["plate"] = _plate(audit.recuperator, language)
        charts["recovery"] = _recovery(audit.recuperator, language)
    if audit.moving_layer:
        charts["layer"] = _layer(audit.moving_layer, language)
    return charts


def _limit(name: str, across: Sequence[float], level: float) -> Series:
    """Return a dotted level line over the range of `across`."""
    return Series(name, [min(across), max(across)], [level, level], ALERT, "dotted")


def _residual_heat(heat: ResidualHeat, language: Language) -> Drawing:
    series = [
        Series("", heat.curve_length_m, heat.curve_residual_w),
        Series(
            language.gettext("This building"), [heat.length_m], [heat.residual_w], INK, "points"
        ),
        Series(
            language.gettext("With a stop device"),
            [heat.length_m],
            [heat.with_stop_device_w],
            INK,
            "hollow",
        ),
        _limit(language.gettext("An allocator counts"), heat.curve_length_m, heat.threshold_w),
    ]
    x_title = language.gettext("Connection length, m")
    return line_chart(series, language, x_title, language.unit("W"), height=_HEIGHT)


def _boiler_wall(glycol: Glycol, language: Language) -> Drawing:
    shares, water_c, glycol_c = zip(*glycol.system.wall_curve, strict=True)
    percent = [100 * share for share in shares]
    series = [
        Series(language.gettext("Glycol"), percent, glycol_c, TODAY),
        Series(language.gettext("Water"), percent, water_c, AFTER, "dashed"),
        _limit(language.gettext("Glycol breaks down"), percent, glycol.breakdown_c),
    ]
    x_title = language.gettext("Boiler load, %")
    return line_chart(series, language, x_title, "°C", height=_HEIGHT, from_zero=False)


def _plate(unit: Recuperator, language: Language) -> Drawing:
    series = [
        Series("", unit.curve_t_outdoor_c, unit.curve_t_plate_min_c),
        _limit(language.gettext("A wet plate freezes"), unit.curve_t_outdoor_c, 0.0),
    ]
    x_title = language.gettext("Outdoor temperature, °C")
    return line_chart(series, language, x_title, "°C", height=_HEIGHT)


def _recovery(unit: Recuperator, language: Language) -> Drawing:
    def percent(protection: str) -> list[float]:
        return [100 * share for share in unit.curve_recovery[protection]]

    t_outdoor_c = unit.curve_t_outdoor_c
    series = [
        Series(language.gettext("no protection"), t_outdoor_c, percent("none"), TODAY),
        Series(
            name_of("choice", "preheat", language), t_outdoor_c, percent("preheat"), AFTER, "dashed"
        ),
        Series(
            name_of("choice", "bypass", language), t_outdoor_c, percent("bypass"), MUTED, "dotted"
        ),
    ]
    x_title = language.gettext("Outdoor temperature, °C")
    return line_chart(series, language, x_title, "%", height=_HEIGHT)


def _layer(layer: MovingLayer, language: Language) -> Drawing:
    series = [
        Series("", layer.curve_air_m3_h_m2, layer.curve_resistance_m2k_w),
        Series(
            language.gettext("With this building's exhaust"),
            [layer.available_air_m3_h_m2],
            [layer.resistance_reached_m2k_w],
            INK,
            "points",
        ),
        _limit(language.gettext("Norm"), layer.curve_air_m3_h_m2, layer.resistance_required_m2k_w),
    ]
    x_title = language.gettext("Air flow for a m² of wall, m³/h")
    return line_chart(series, language, x_title, language.unit("m²·K/W"), height=_HEIGHT)
