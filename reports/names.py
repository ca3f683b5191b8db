"""The reader's names for the codes in results: measures, rules, inputs and the like."""

from reports.language import UNITS, Language
from reports.language import translatable as _

MEASURES = {
    "glycol_removal": _("Take glycol out of the boiler"),
    "frost_protection": _("Frost protection for the recuperator"),
    "bypasses": _("Bypasses at the radiators"),
    "pipe_insulation": _("Insulation of basement pipes"),
    "weather_control": _("Weather control of the heat supply"),
    "node_adjustment": _("Turning down the heat node: a smaller nozzle"),
    "trv": _("Thermostatic radiator valves"),
    "residual_stop": _("Residual-heat stop devices"),
    "two_pipe": _("Conversion to a two-pipe system"),
    "air_inlets": _("Air inlets and duct cleaning"),
    "air_sealing": _("Sealing of windows, doors and joints"),
    "roof": _("Insulation of the roof or attic floor"),
    "windows": _("New windows"),
    "walls": _("Insulation of the walls"),
    "floor": _("Insulation of the floor over the basement"),
    "moving_layer": _("Cladding with a moving air layer"),
    "recuperator": _("Ventilation with heat recovery"),
    "four_stage": _("Four-stage heat recovery"),
    "balancing": _("Balancing of the risers"),
    "allocators": _("Heat cost allocators, with billing by use"),
    "exhaust_heat_pump": _("Exhaust-air heat pump"),
    "circulation": _("Insulation and balancing of the hot-water pipes"),
    "lighting": _("LED lighting with sensors on the stairs"),
}

PACKAGES = {
    "safety": _("Safety fixes"),
    "quick_wins": _("Quick wins"),
    "best_npv": _("Best value"),
    "deep": _("Deep retrofit"),
    "chosen": _("The client’s choice"),
    "none": _("No works"),
}

RULES = {
    "condemned": _("The building is condemned"),
    "non_residential": _("Not a residential building"),
    "glycol_boiler": _("Glycol in the boiler"),
    "glycol_freezing": _("The coolant can freeze"),
    "glycol_pumping": _("Glycol is harder to pump"),
    "valves_without_bypass": _("Valves on risers with no bypass"),
    "underheating": _("Rooms are too cold"),
    "overheating": _("Rooms are overheated"),
    "undersized_radiators": _("Radiators give too little heat"),
    "high_return": _("The return water is too hot"),
    "low_ventilation": _("Too little fresh air"),
    "envelope_below_norm": _("Insulation below the norm"),
    "residual_heat": _("Residual heat of shut radiators"),
    "recuperator_frost": _("Frost in the recuperator"),
    "layer_condensation": _("Condensation in the moving air layer"),
    "meter_not_used": _("The meter readings could not be used"),
    "meter_outliers": _("Doubtful meter readings"),
    "odd_heat_price": _("A doubtful tariff"),
    "chosen_package": _("The client’s package is incomplete"),
    "meter_change": _("A lasting change in heat use"),
    "already_renovated": _("The building looks renovated already"),
    "meter_implies_area": _("The meter suggests another area"),
}

# The same, where a finding rests on assumptions alone.
SUSPICIONS = RULES | {
    "underheating": _("Rooms may be too cold"),
    "overheating": _("Rooms may be overheated"),
    "high_return": _("The return water may be too hot"),
    "low_ventilation": _("Fresh air may be short"),
    "envelope_below_norm": _("Insulation is probably below the norm"),
}

SEVERITIES = {
    "critical": _("Critical"),
    "warning": _("Warning"),
    "check": _("To check"),
    "info": _("Note"),
}

BASES = {"measured": _("measurements"), "stated": _("given values"), "assumed": _("assumptions")}

# A remedy is a measure, or one of these, which are not priced.
REMEDIES = MEASURES | {
    "structural_survey": _("Have the structure surveyed before any other spending"),
    "check_use": _("Check how the building is used"),
    "insulate_risers": _("Insulate the risers in the warmest rooms"),
    "add_sections": _("Add radiator sections in the cold rooms"),
    "drain_layer": _("Drain the layer and build it of frost-proof materials"),
    "slow_starts": _("Start the boiler at minimum power and raise it slowly"),
    "renew_glycol": _("Replace the glycol at least every two years"),
    "boiler_circulation": _("Keep forced circulation through the boiler"),
    "stronger_glycol": _("Use a mix with a lower freezing point"),
    "check_pump": _("Check the pump and the expansion vessel"),
    "longer_connections": _("Make the radiator connections longer"),
    "lower_emitter": _("Use a lower emitter, such as a convector"),
    "return_limiters": _("Fit return temperature limiters on the risers"),
    "restore_flow": _("Flush the riser and restore its flow"),
    "more_readings": _("Collect readings for a whole heating season"),
    "check_price": _("Check the tariff’s currency and unit"),
    "check_choice": _("Check the choice, and what the inventory says of the building"),
    "find_change": _("Find out what was done to the building or the meter then"),
    "check_works": _("Look at the facade and the substation before ordering anything"),
    "check_area": _("Check the heated area, and what else the meter serves"),
    "check_meter": _("Check the meter, its unit and the readings"),
}

ELEMENTS = {
    "wall": _("Walls"),
    "window": _("Windows"),
    "roof": _("Roof or attic floor"),
    "floor": _("Floor over the basement"),
}

ORIGINS = {
    "given": _("given"),
    "estimated": _("estimated"),
    "calibrated": _("calibrated"),
    "station": _("climate table"),
    "weather_file": _("weather file"),
}

# Each input's name, and its unit.
_INPUTS = {
    "year_built": (_("Year built"), ""),
    "series": (_("Design series"), ""),
    "wall_material": (_("Wall material"), ""),
    "floors": (_("Number of floors"), ""),
    "area_m2": (_("Heated area"), "m2"),
    "non_residential_area_m2": (_("Area of shops and offices"), "m2"),
    "entrances": (_("Entrances"), ""),
    "flats": (_("Number of flats"), ""),
    "residents": (_("Residents"), ""),
    "ceiling_height_m": (_("Ceiling height"), "m"),
    "t_design_c": (_("Design outdoor temperature"), "°C"),
    "heating_days": (_("Heating season"), "day"),
    "t_season_mean_c": (_("Mean temperature of the season"), "°C"),
    "wall_area_m2": (_("Wall area, net of windows"), "m2"),
    "wall_u": (_("U-value of the walls"), "W/m2K"),
    "window_area_m2": (_("Window area"), "m2"),
    "window_u": (_("U-value of the windows"), "W/m2K"),
    "roof_area_m2": (_("Roof area"), "m2"),
    "roof_u": (_("U-value of the roof"), "W/m2K"),
    "floor_area_m2": (_("Area over the basement"), "m2"),
    "floor_u": (_("U-value over the basement"), "W/m2K"),
    "t_indoor_c": (_("Indoor set point"), "°C"),
    "t_room_measured_c": (_("Measured room temperature"), "°C"),
    "air_changes_per_h": (_("Air change rate"), "1/h"),
    "internal_gains_w_m2": (_("Household gains"), "W/m2"),
    "solar_gains_kwh_m2": (_("Solar gains in a season"), "kWh/m2"),
    "indoor_rh_percent": (_("Indoor humidity"), "%"),
    "system": (_("Heating system"), ""),
    "feed": (_("Feed of the risers"), ""),
    "control": (_("Controls"), ""),
    "heat_node": (_("Heat node"), ""),
    "t_network_design_c": (_("Network’s design supply"), "°C"),
    "t_network_kink_c": (_("Network’s lowest supply"), "°C"),
    "t_network_cutoff_c": (_("Network’s highest supply"), "°C"),
    "t_supply_design_c": (_("Design supply temperature"), "°C"),
    "t_return_design_c": (_("Design return temperature"), "°C"),
    "t_supply_cold_c": (_("Measured supply at −10 °C"), "°C"),
    "t_supply_mild_c": (_("Measured supply at +5 °C"), "°C"),
    "radiator": (_("Type of radiator"), ""),
    "radiator_height_m": (_("Radiator height"), "m"),
    "connection_diameter_mm": (_("Connection diameter"), "mm"),
    "connection_length_m": (_("Connection length"), "m"),
    "riser_diameter_mm": (_("Riser diameter"), "mm"),
    "bypass_diameter_mm": (_("Bypass diameter"), "mm"),
    "valve_kv": (_("Kv of the radiator valve"), "m3/h"),
    "flow_share": (_("Flow share of a radiator"), ""),
    "allocator": (_("Heat cost allocators"), ""),
    "residual_stop": (_("Residual-heat stop devices"), ""),
    "balanced": (_("Risers are balanced"), ""),
    "mains_insulated": (_("Basement pipes are insulated"), ""),
    "heat_source": (_("Heat source"), ""),
    "substation": (_("Substation"), ""),
    "contract_load_kw": (_("Contract heating load"), "kW"),
    "boiler_kw": (_("Boiler output"), "kW"),
    "boiler_wetted_area_m2": (_("Wetted area of the boiler"), "m2"),
    "coolant": (_("Coolant"), ""),
    "coolant_freeze_c": (_("Freezing point of the coolant"), "°C"),
    "coolant_density_kg_m3": (_("Density of the coolant"), "kg/m3"),
    "coolant_heat_capacity_j_kg_k": (_("Heat capacity of the coolant"), "J/kgK"),
    "coolant_conductivity_w_m_k": (_("Conductivity of the coolant"), "W/mK"),
    "coolant_viscosity_mm2_s": (_("Viscosity of the coolant"), "mm2/s"),
    "ventilation": (_("Ventilation"), ""),
    "recuperator_area_m2": (_("Plate area of the recuperator"), "m2"),
    "recuperator_flow_kg_h": (_("Supply air flow"), "kg/h"),
    "recuperator_exhaust_flow_kg_h": (_("Exhaust air flow"), "kg/h"),
    "recuperator_film_w_m2k": (_("Film coefficient of the plates"), "W/m2K"),
    "frost_protection": (_("Frost protection"), ""),
    "attic": (_("Attic"), ""),
    "wall_layers": (_("Layers of the walls"), ""),
    "roof_layers": (_("Layers of the roof"), ""),
    "floor_layers": (_("Layers over the basement"), ""),
    "hot_water": (_("Hot water"), ""),
    "led_lighting": (_("LED lighting"), ""),
    "supply_factor": (_("Supply against the design curve"), ""),
    "mains_w_k": (_("Heat loss of basement pipes"), "W/K"),
}
INPUTS = {column: name for column, (name, _unit) in _INPUTS.items()}
INPUT_UNITS = {column: unit for column, (_name, unit) in _INPUTS.items()}

# A code means the same in every input that has it.
CHOICES = {
    "central": _("central"),
    "substation": _("from its own substation"),
    "none": _("none"),
    "panel": _("concrete panel"),
    "brick": _("brick"),
    "block": _("large block"),
    "monolith": _("cast concrete"),
    "wood": _("wood"),
    "insulated": _("insulated facade"),
    "one_pipe": _("one-pipe, with bypasses"),
    "one_pipe_no_bypass": _("one-pipe, no bypasses"),
    "two_pipe": _("two-pipe"),
    "top": _("top feed"),
    "bottom": _("bottom feed"),
    "weather": _("weather control"),
    "trv": _("thermostatic valves"),
    "weather_trv": _("weather control and valves"),
    "cast_iron": _("cast iron"),
    "steel_panel": _("steel panel, type 11"),
    "steel_panel_12": _("steel panel, type 12"),
    "aluminium": _("aluminium"),
    "convector": _("convector"),
    "electronic": _("electronic"),
    "evaporative": _("evaporative"),
    "district": _("district heating"),
    "flow_through_boiler": _("flow-through boiler"),
    "cast_iron_boiler": _("cast-iron boiler"),
    "steel_boiler": _("steel boiler"),
    "individual": _("heaters in each flat"),
    "water": _("water"),
    "ethylene_glycol": _("ethylene glycol"),
    "propylene_glycol": _("propylene glycol"),
    "natural": _("natural"),
    "exhaust": _("mechanical exhaust"),
    "recuperator": _("with a recuperator"),
    "preheat": _("preheating"),
    "bypass": _("air bypass"),
    "cold": _("cold"),
    "warm": _("warm"),
}

# `substation` is a choice of hot water too, with other words.
HEAT_NODES = {
    "elevator": _("elevator"),
    "direct": _("direct connection"),
    "substation": _("own substation"),
}

# The generated risers. Surveyed ones keep the user's names.
RISERS = {"middle": _("middle"), "corner": _("corner")}

# The titles of the packaged norms, which Russian and Ukrainian write in their own letters.
STANDARDS = {
    title: title
    for title in (
        _("SP 50.13330"),
        _("DBN V.2.6-31:2021"),
        _("Latvian limits"),
        _("Lithuanian class C"),
        _("Estonian grant terms"),
    )
}

GROUPS = {
    "stock": _("The whole stock"),
    "era": _("Year built"),
    "floors": _("Number of floors"),
    "wall_material": _("Wall material"),
    "series": _("Design series"),
    "layout": _("Floors, entrances and material"),
    "section_size": _("Floor area of an entrance"),
    "flat_size": _("Size of the flats"),
    "shops": _("Area of shops and offices"),
    "network": _("Network"),
    "substation": _("Substation"),
    "contract_load": _("Contract heating load"),
}

# Likewise the titles of the class schemes and of the price lists.
TITLES = {
    title: title
    for title in (
        _("Russian Order 399/pr"),
        _("Ukrainian Orders 260 and 261"),
        _("Latvian classes for heating"),
        _("Estonian classes of January 2025"),
        _("Russia, July 2025, with Moscow's tariffs"),
        _("Ukraine, winter 2025–26, with Kyiv's tariffs"),
        _("The Baltic states, winter 2025–26"),
    )
}

# And what the packaged class schemes say of their sources.
SOURCES = {
    source: source
    for source in (
        _(
            "Order 399/pr of the Russian Ministry of Construction, of 6 June 2016, with the "
            "formulas of SP 50.13330.2012. Both are from third-party transcriptions. Whether a "
            "later order has replaced it was not established."
        ),
        _(
            "Orders 260 and 261 of 2020, in force from 4 January 2021, with the monthly method of"
            " DSTU 9190:2022 and the efficiencies of Order 169, of an unknown edition. All are "
            "from third-party transcriptions. Cooling, shading and sun on walls are left out."
        ),
        _(
            "Latvia's bounds for apartment blocks, from a third-party transcription of an unknown"
            " edition. The national method was not at hand, so a seasonal heat balance stands in "
            "for it. Conditions on primary energy are not checked."
        ),
        _(
            "Estonia's bounds and weights for apartment blocks, from a third-party transcription "
            "of January 2025. They were reworded in July 2026, and the new scale was not seen. "
            "The national method was not at hand, so a seasonal heat balance stands in for it."
        ),
    )
}

KINDS = {
    "source": SOURCES,
    "title": TITLES,
    "group": GROUPS,
    "standard": STANDARDS,
    "measure": MEASURES,
    "package": PACKAGES,
    "rule": RULES,
    "suspicion": SUSPICIONS,
    "basis": BASES,
    "severity": SEVERITIES,
    "remedy": REMEDIES,
    "element": ELEMENTS,
    "unit": UNITS,
    "origin": ORIGINS,
    "input": INPUTS,
    "choice": HEAT_NODES | CHOICES,
    "heat_node": HEAT_NODES,
    "riser": RISERS,
}


def name_of(kind: str, code: str, language: Language) -> str:
    """Return the reader's name for a code. `kind` is a key of KINDS.

    A code of the user's own, such as that of a radiator, comes back as it is.

    >>> name_of("package", "best_npv", Language("en"))
    'Best value'
    """
    message = KINDS[kind].get(code)
    return code if message is None else language.gettext(message)
