"""The report's longer texts for codes: notes on savings, what to measure, and the like."""

from reports.language import translatable as _

FLOWS = {
    "air": _("Ventilation and draughts"),
    "airing": _("Windows opened to cool the rooms"),
    "mains": _("Basement pipes"),
    "heating": _("Heating, as the meter sees it"),
    "household": _("People and appliances"),
    "sun": _("Sun"),
    "gains": _("People, appliances and sun, as surveyed"),
    "heat_pump": _("Exhaust-air heat pump"),
}

STAGES = {
    "facade": _("Glazed facade"),
    "attic": _("Warm attic"),
    "exchanger": _("Plate exchanger"),
    "ducts": _("Shared ducts"),
}

PACKAGES = {
    "safety": _("Removes dangers, whether or not that pays."),
    "quick_wins": _("Only what pays back quickly."),
    "best_npv": _("The largest gain over the years."),
    "deep": _("The envelope up to the norm, and full controls."),
    "chosen": _("What the client asked for."),
}

# Why a saving is negative, or smaller than one would think.
NOTES = {
    "less_pipe_heat": _(
        "Heating rises a little, since the pipes had warmed the flats. The saving is in hot water."
    ),
    "fresh_air": _("Heat use rises, because the flats get the fresh air that they now lack."),
    "supply_air": _(
        "Heat use rises: the fans bring in more fresh air than the flats get now, or the "
        "recovered heat only overheats them."
    ),
    "warms_cold_rooms": _("Heat use rises, because rooms that are now cool get warmer."),
    "hotter_radiators": _("Heat use rises, because the radiators run hotter."),
    "cools_rooms": _("Part of the saving comes from leaving some rooms too cold."),
    "needs_controls": _(
        "With the heat node only turned down, much of the gain is aired away in mild weather. "
        "Weather control would keep more of it."
    ),
    "less_airing": _(
        "Part of this saving is heat that now leaves by open windows. Cooler flats are aired less, "
        "and these are short of air: check the ventilation. Air inlets would take back much of it."
    ),
    "hot_return": _("By itself, this leaves the return water hotter than the network allows."),
    "no_spare_heat": _(
        "The coldest room has no heat to spare in the design cold, so the node can be turned "
        "down only after insulation."
    ),
}

# For each unknown: what to measure, and how.
UNKNOWNS = {
    "heated_area": (
        _("The heated area"),
        _(
            "Check it against the floor plans in the technical passport, with the staircases but "
            "without balconies or a cold basement, and measure the footprint."
        ),
    ),
    "geometry": (
        _("The area of the outer walls"),
        _(
            "Take the outer dimensions from the technical passport or with a laser rangefinder, "
            "and count the windows by size."
        ),
    ),
    "wall": (
        _("The thermal resistance of the walls"),
        _(
            "Find the layers in the design drawings or by a test bore. Better, log a heat flux "
            "meter on a north wall for a cold week, and scan the joints with a thermal camera."
        ),
    ),
    "window": (
        _("The windows"),
        _("Count from outside how many are original and how many replaced, and note the glazing."),
    ),
    "roof_and_floor": (
        _("The insulation of the roof and over the basement"),
        _(
            "Open it in a few places, note its material, thickness and dampness, and measure the "
            "attic and basement temperatures on a cold day."
        ),
    ),
    "air": (
        _("The air change"),
        _(
            "On a cold day, measure the flow at kitchen and bathroom grilles with an anemometer, "
            "in flats on the lowest, a middle and the top floor. If it is below the norm, the "
            "flats need air inlets, and the saving will be smaller."
        ),
    ),
    "gains": (
        _("Heat from residents, appliances and the sun"),
        _(
            "Get the number of residents and a winter's electricity and gas use, and note which "
            "way the facades look and what shades them."
        ),
    ),
    "radiators": (
        _("The radiators"),
        _(
            "Record the type and the number of sections on every floor of a middle and a corner "
            "riser, with any that residents have replaced."
        ),
    ),
    "supply": (
        _("The supply temperature in cold weather"),
        _(
            "Log it after the jet pump or boiler on days near −10 °C, or add the heat meter's "
            "temperatures to its readings."
        ),
    ),
    "mild_supply": (
        _("The supply temperature in mild weather"),
        _("Log it after the jet pump in autumn or spring, on days warmer than 3 °C."),
    ),
    "mains": (
        _("The basement pipes"),
        _("See whether they are well insulated, or largely bare."),
    ),
    "residents": (
        _("Room temperatures"),
        _(
            "Leave loggers in several flats on different floors for two winter weeks, and take "
            "their mean."
        ),
    ),
}

# For each unknown: what it means if it is lower than we take it to be, and if it is higher.
FACTS = {
    "heated_area": (_("the heated area is smaller"), _("the heated area is larger")),
    "wall": (_("the walls lose less heat"), _("the walls lose more heat")),
    "window": (_("the windows lose less heat"), _("the windows lose more heat")),
    "roof_and_floor": (
        _("the roof and the floor lose less heat"),
        _("the roof and the floor lose more heat"),
    ),
    "air": (_("the flats get less air"), _("the flats get more air")),
    "gains": (
        _("residents and the sun give less heat"),
        _("residents and the sun give more heat"),
    ),
    "radiators": (_("the radiators give less heat"), _("the radiators give more heat")),
    "supply": (_("the supply water is cooler"), _("the supply water is hotter")),
    "mild_supply": (
        _("the supply in mild weather is cooler"),
        _("the supply in mild weather is hotter"),
    ),
    "mains": (_("the basement pipes lose less heat"), _("the basement pipes lose more heat")),
    "residents": (_("residents want cooler rooms"), _("residents want warmer rooms")),
    "airing": (_("residents open the windows less"), _("residents open the windows more")),
    "commissioning": (_("the controls are set cooler"), _("the controls are set hotter")),
    "bridges": (_("thermal bridges lose less heat"), _("thermal bridges lose more heat")),
    "level": (_("blocks in this city lose less heat"), _("blocks in this city lose more heat")),
    "valve_use": (_("fewer residents use their valves"), _("more residents use their valves")),
}
