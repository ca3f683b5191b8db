"""What the page calls the things that the reports have no name for."""

from reports.language import Language
from reports.language import translatable as _
from reports.messages import translated
from reports.names import INPUTS
from reports.stock.words import cause_name

# Each begins at this column, and holds those that are declared after it.
GROUPS = {
    "address": _("The building"),
    "city": _("Climate"),
    "wall_area_m2": _("Walls, windows, roof and floor"),
    "t_indoor_c": _("Rooms and air"),
    "system": _("Heating system"),
    "heat_source": _("Heat source"),
    "ventilation": _("Ventilation"),
    "attic": _("Other inputs"),
}

COLUMNS = INPUTS | {
    "building_id": _("Name or number"),
    "address": _("Address"),
    "street": _("Street"),
    "house_number": _("House number"),
    "latitude": _("Latitude"),
    "longitude": _("Longitude"),
    "year_commissioned": _("Year of commissioning"),
    "condemned": _("The building is condemned"),
    "non_residential": _("Not a residential building"),
    "house_type": _("Kind of building"),
    "floors_min": _("Least number of floors"),
    "total_area_m2": _("Total area"),
    "flats_area_m2": _("Area of the flats"),
    "premises_area_m2": _("Area of flats and shops"),
    "city": _("City"),
    "province": _("Region"),
    "heat_price": _("Heat tariff"),
    "chosen_measures": _("The client’s choice"),
    "roof_repair_year": _("Year of the roof’s repair"),
    "facade_repair_year": _("Year of the facade’s repair"),
    "heating_repair_year": _("Year of the heating system’s repair"),
    "house_block": _("Block of the house"),
    "house_structure": _("Structure of the house"),
    "house_letter": _("Letter of the house"),
    "facade_insulation": _("Note on the facade"),
    "condition": _("Note on the building's state"),
    "life_stage": _("Stage of the building's life"),
    "further_use": _("Further use"),
    "condemnation_reason": _("Reason for condemning"),
    "condemnation_date": _("Date of condemning"),
    "demolition_date": _("Date of demolition"),
    "institution": _("Institution"),
    "footprint_m2": _("Area of the outline on a map"),
    "purpose": _("Use of the building"),
    "use_class": _("Class of use"),
    "meter_id": _("Meter"),
    "service": _("Heating or hot water"),
    "month": _("Month"),
    "year": _("Year"),
    "date": _("Date"),
    "time": _("Date and time"),
    "read_date": _("Date of the reading"),
    "start": _("First day"),
    "end": _("Last day"),
    "days": _("Days"),
    "hours": _("Hours"),
    "heat": _("Heat in the period"),
    "reading": _("Running total"),
    "previous_reading": _("Previous running total"),
    "hot_water_heat": _("Heat for hot water"),
    "hot_water_m3": _("Volume of hot water"),
    "includes_hot_water": _("Includes hot water"),
    "unit": _("Unit of the readings"),
    "t_outdoor_c": _("Outdoor temperature, °C"),
    "t_supply_c": _("Supply water temperature"),
    "t_return_c": _("Return water temperature"),
    "flow_t": _("Mass of water"),
    "return_flow_t": _("Mass of the return water"),
    "billing_method": _("Metered, or billed by a norm"),
    "features": _("Note on the equipment"),
    "network_schedule": _("The network's schedule, as text"),
    "temperature_schedule": _("The building's schedule, as text"),
    "exponent_n": _("Exponent of the radiator"),
    "room_loss_w_k": _("Heat loss of the room"),
    "gains_w": _("Heat gains of the room"),
    "flow_kg_h": _("Flow through the riser"),
    "pipe_w_k": _("Output of the bare pipe"),
    "count": _("Number of such risers"),
    "riser_id": _("Name of the riser"),
    "floor": _("Number of the floor"),
    "nominal_w": _("Rated output of the radiator"),
    "sections": _("Sections of the radiator"),
    "room_area_m2": _("Area of the room"),
    "measures": _("Works"),
    "predicted_saving_kwh": _("Predicted for a year"),
}

ROLES = {
    "buildings": _("Register of buildings"),
    "meters": _("Heat meter readings"),
    "risers": _("Survey of the risers"),
    "works": _("Works that were done"),
    "temperatures": _("Outdoor temperatures"),
    "weather": _("Weather file (EPW)"),
    "config": _("Settings"),
    "local": _("What was learnt from local meters"),
}

CAUSES = {
    "conflict": _("Another tab has changed this to “{value}”."),
    "no_climate": _("No city is given."),
    "taken": _("Another building has this name."),
    "twice": _("Two columns cannot be read as the same thing."),
    "bad_budget": _(
        "Give an amount in figures, without commas, such as 2 000 000. "
        "For several years, put “;” between the amounts."
    ),
    "bad_target": _(
        "Give a share below 100%, such as 12.5%, or an amount above zero with kWh, MWh, Gcal or t."
    ),
    "bad_years": _(
        "A plan lasts 50 years at most. With an amount for each year, leave this blank."
    ),
    "bad_objective": _("This does not fit the saving to reach. Change one of the two."),
    "zero": _("Give a number above zero, or leave the field blank."),
    "whole": _("Give a whole number above zero."),
}


def column_name(name: str, language: Language) -> str:
    """Return the name that people know a column by."""
    return language.gettext(COLUMNS[name]) if name in COLUMNS else name


def read_as(meaning: str, language: Language) -> str:
    """Name what a heading was read as: a column, which may have a remark such as its unit.

    >>> read_as("heat (×1163)", Language("en"))
    'Heat in the period (×1163)'
    """
    name, space, remark = translated(meaning, language).partition(" ")
    return column_name(name, language) + space + remark


def fault_words(cause: str, reason: str, language: Language) -> tuple[str, str]:
    """Return the sentence that names a fault, and the reader's detail if it adds to that."""
    if cause not in CAUSES:
        return f"{cause_name(cause, language)}.", translated(reason, language)
    return language.gettext(CAUSES[cause]).format(value=reason), ""
