"""Every line that a class sheet can have: its symbol, name and unit, and its formula or origin."""

from dataclasses import dataclass

from reports.language import translatable as _


@dataclass(frozen=True)
class SheetLine:
    """One quantity of the class sheet."""

    # Its name in `ClassWorking.terms`.
    term: str
    # In a symbol and in a formula, what follows an underscore is set as a subscript.
    symbol: str
    name: str
    unit: str = ""
    decimals: int = 0
    formula: str = ""
    # Where there is no formula: "norm", "model", or the input whose origin it shares.
    origin: str = "norm"


_Line = SheetLine
_ROOM = _Line("t_room_c", "t_in", _("Standard room temperature"), "°C", 1)

AREA = [_Line("area_m2", "A", _("Heated area"), "m2", 1, origin="area_m2")]
PREMISES = [_Line("premises_m2", "A_p", _("Area of flats and shops"), "m2", 1, origin="premises")]
SEASON = [_Line("heating_days", "z", _("Heating season"), "day", 1, origin="heating_days")]
BUILDING = [
    _Line("wall_area_m2", "A_1", _("Wall area, net of windows"), "m2", 1, origin="wall_area_m2"),
    _Line("window_area_m2", "A_2", _("Window area"), "m2", 1, origin="window_area_m2"),
    _Line("roof_area_m2", "A_3", _("Roof area"), "m2", 1, origin="roof_area_m2"),
    _Line("floor_area_m2", "A_4", _("Area over the basement"), "m2", 1, origin="floor_area_m2"),
    _Line("wall_u", "U_1", _("U-value of the walls"), "W/m2K", 3, origin="wall_u"),
    _Line("window_u", "U_2", _("U-value of the windows"), "W/m2K", 3, origin="window_u"),
    _Line("roof_u", "U_3", _("U-value of the roof"), "W/m2K", 3, origin="roof_u"),
    _Line("floor_u", "U_4", _("U-value over the basement"), "W/m2K", 3, origin="floor_u"),
    _Line("air_m3_h_m2", "v", _("Air by the norm, for a heated m²"), "m3/h/m2", 4, origin="model"),
    _Line("air_m3_h", "L", _("Air flow by the norm"), "m3/h", 0, "v·A"),
    _Line("recovered_share", "r", _("Share of the air’s heat recovered"), "", 3, origin="model"),
    _Line("pumped_kwh", "Q_hp", _("Heat from a heat pump"), "kWh", origin="model"),
    _ROOM,
    _Line("gains_w_m2", "q_int", _("Household gains"), "W/m2", 3),
]
_ENVELOPE = _Line(
    "envelope_w_k", "H_tr", _("Loss through the envelope"), "W/K", 1,
    "A_1·U_1 + A_2·U_2 + A_3·U_3 + A_4·U_4",
)  # fmt: skip

# fmt: off
SEASONAL_INPUTS = [
    _Line("t_mean_c", "t_m", _("Mean temperature of the season"), "°C", 2, "", "t_season_mean_c"),
    _Line("storey_m", "h", _("Height of a storey"), "m", 3, origin="ceiling_height_m"),
    _Line("volume_m3", "V", _("Heated volume"), "m3", 0, "A·h"),
    _Line("sun_kwh", "Q_sol", _("Solar gains in a season"), "kWh", origin="solar_gains_kwh_m2"),
    _Line("gain_use", "K", _("Factor for the controls"), "", 2),
    _Line("air_damping", "c", _("Factor for the air change"), "", 2),
    _Line("loss_factor", "k_sys", _("Factor for the system’s losses"), "", 3),
]
SEASONAL = [
    _Line("degree_days", "D", _("Degree days"), "K·day", 1, "(t_in − t_m)·z"),
    _ENVELOPE,
    _Line("density_kg_m3", "ρ", _("Density of the air"), "kg/m3", 4, "353/(273 + t_m)"),
    _Line("air_changes_per_h", "n", _("Air change rate"), "1/h", 3, "L/(0.85·V)"),
    _Line("k_envelope", "k_tr", _("Specific loss, envelope"), "W/m3K", 4, "H_tr/V"),
    _Line("k_air", "k_ve", _("Specific loss, ventilation"), "W/m3K", 4, "0.28·L·ρ·(1 − r)/V"),
    _Line("k_household", "k_int", _("Specific gain, household"), "W/m3K", 4,
          "q_int·A/(V·(t_in − t_m))"),
    _Line("k_sun", "k_sol", _("Specific gain, sun"), "W/m3K", 4, "Q_sol/(0.024·D·V)"),
    _Line("used_share", "β", _("Share of the gains used"), "", 4, "K/(1 + c·n)"),
    _Line("k_net", "q", _("Specific heat use"), "W/m3K", 4, "k_tr + k_ve − β·(k_int + k_sol)"),
    _Line("need_kwh", "Q_nd", _("Need for heating"), "kWh", 0, "max(0.024·D·V·q; 0)"),
    _Line("calculated_kwh", "Q_calc", _("Heating, calculated"), "kWh", 0,
          "max(Q_nd·k_sys − Q_hp; 0)"),
]

MONTHLY_INPUTS = [
    _Line("glass_g", "g", _("Solar transmittance of the glass"), "", 2),
    _Line("capacity_wh_m2k", "C", _("Heat capacity of the building"), "Wh/m2K"),
    _Line("stratification", "η_str", _("Efficiency: temperature profile"), "", 3),
    _Line("room_control", "η_ctr", _("Efficiency: room control"), "", 3),
    _Line("embedding", "η_emb", _("Efficiency: embedded surfaces"), "", 3),
    _Line("hydraulic", "f_hydr", _("Factor for hydraulic balance"), "", 2),
    _Line("mains_w_k", "H_dis", _("Heat loss of basement pipes"), "W/K", 1, origin="mains_w_k"),
    _Line("mains_excess_k", "Δt", _("Their excess over the basement"), "K", 1),
    _Line("generation", "η_gen", _("Efficiency: generation"), "", 2),
]
MONTHLY = [
    _ENVELOPE,
    _Line("air_w_k", "H_ve", _("Loss through ventilation"), "W/K", 1, "0.336·L·(1 − r)"),
    _Line("time_constant_h", "τ", _("Time constant"), "h", 2, "C·A/(H_tr + H_ve)"),
    _Line("inertia", "a", _("Parameter of inertia"), "", 3, "1 + τ/15"),
    _Line("need_kwh", "Q_nd", _("Need for heating"), "kWh", 0, "Σ Q_m"),
    _Line("emission", "η_em", _("Efficiency: emission"), "", 4, "1/(4 − (η_str + η_ctr + η_emb))"),
    _Line("mains_kwh", "Q_dis", _("Loss of basement pipes"), "kWh", 0, "0.024·H_dis·Δt·z"),
    _Line("calculated_kwh", "Q_calc", _("Heating, calculated"), "kWh", 0,
          "max(Q_nd·f_hydr/η_em + Q_dis − Q_hp; 0)/η_gen"),
]
# The columns of the table of months: those that all states share, and those of each.
MONTHS = [
    _Line("month_hours", "t", _("Length of the month"), "h"),
    _Line("month_t_outdoor_c", "t_e", _("Outdoor temperature"), "°C", 1),
    _Line("month_sun_w_m2", "I", _("Sun on a wall, as the mean of four sides"), "W/m2", 2),
    _Line("month_household_kwh", "Q_int", _("Household gains"), "kWh", 0, "q_int·A·t/1000"),
]
MONTHS_OF_A_STATE = [
    _Line("month_loss_kwh", "Q_ht", _("Heat lost"), "kWh", 0,
          "max((H_tr + H_ve)·(t_in − t_e)·t/1000; 0)"),
    _Line("month_sun_kwh", "Q_sol", _("Solar gains"), "kWh", 0, "0.9·0.7·g·A_2·I·t/1000"),
    _Line("month_gain_ratio", "γ", _("Gains over losses"), "", 3, "(Q_int + Q_sol)/Q_ht"),
    _Line("month_used_share", "η", _("Share of the gains used"), "", 4, "(1 − γ^a)/(1 − γ^(a+1))"),
    _Line("month_need_kwh", "Q_m", _("Need for heating"), "kWh", 0, "Q_ht − η·(Q_int + Q_sol)"),
]

MODELLED = [
    _Line("model_envelope_kwh", "Q_1", _("Loss through the envelope"), "kWh", origin="model"),
    _Line("model_air_kwh", "Q_2", _("Loss through ventilation"), "kWh", origin="model"),
    _Line("model_mains_kwh", "Q_3", _("Loss of basement pipes"), "kWh", origin="model"),
    _Line("model_gains_kwh", "Q_4", _("Household, sun and any heat pump"), "kWh", origin="model"),
    _Line("model_kwh", "Q_mod", _("Heating in a normal year"), "kWh", 0, "Q_1 + Q_2 + Q_3 − Q_4"),
]
FREEZING = [
    _Line("is_freezing", "f", _("Rooms are far too cold: 1, or else 0"), origin="model"),
    _Line("heating_kwh", "Q_h", _("Heating that counts"), "kWh", 0, "max(Q_mod; f·Q_calc)"),
]

SERVICES = [
    _Line("premises_m2_person", "a_p", _("Area for each resident"), "m2", 1),
    _Line("hot_water_l_day", "w", _("Hot water for each resident a day"), "l", 1),
    _Line("tap_kwh", "Q_tap", _("Hot water drawn"), "kWh", 0,
          "0.001163·w·A_p/a_p·(55·z + 40.5·max(350 − z; 0))"),
    _Line("circulation_w", "P", _("Loss of the hot-water pipes"), "W", origin="model"),
    _Line("circulation_kwh", "Q_cir", _("The same in a year"), "kWh", 0, "0.024·P·max(350; z)"),
    _Line("electricity_kwh", "W", _("Common electricity"), "kWh", origin="model"),
]
WEIGHTS = [
    _Line("flats_electricity_kwh_m2", "e", _("Lighting and appliances in the flats"), "kWh/m2", 1),
    _Line("heat_factor", "f_Q", _("Weight of heat"), "", 3),
    _Line("electricity_factor", "f_W", _("Weight of electricity"), "", 3),
]
AGAINST_BASE = [
    _Line("floors", "N", _("Number of floors"), origin="floors"),
    _Line("norm_degree_days", "D_20", _("Degree days at 20 °C"), "K·day", 1, origin="heating_days"),
    _Line("base_kwh_m2", "E_0", _("Base level"), "kWh/m2", 1, origin="table"),
    _Line("deviation_percent", "δ", _("Deviation from the base level"), "%", 1, "100·(E/E_0 − 1)"),
]
# fmt: on

# By what a scheme counts. {heating} stands for the symbol of the heating that counts.
_TOTALS = {
    "heating": "{heating}",
    "everything": "({heating} + Q_tap + Q_cir + W)",
    "primary": "(f_Q·({heating} + Q_tap + Q_cir) + f_W·(W + e·A))",
}


def rated_line(counts: str, heating: SheetLine, area: SheetLine) -> SheetLine:
    """Return the line of the rated energy, with the formula for what the scheme counts."""
    formula = f"{_TOTALS[counts].format(heating=heating.symbol)}/{area.symbol}"
    return _Line("rated_kwh_m2", "E", _("Rated energy in a year"), "kWh/m2", 1, formula)
