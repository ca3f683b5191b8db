"""A finding in plain sentences, with its figure, limit and place.

A city has close to a million findings, so nothing here is slower than `str.format`.
"""

from collections.abc import Callable

from reports.language import Language
from reports.language import translatable as _
from reports.names import ELEMENTS, name_of
from rules.findings.finding import Finding

_MOST_DATES = 6

# By rule and case.
MESSAGES = {
    ("condemned", ""): _(
        "The register lists this building as condemned, so no energy works are proposed for it."
    ),
    ("non_residential", ""): _(
        "The register suggests that this is not a residential building. "
        "The estimates and norms used here are those of housing, and may not fit it."
    ),
    ("envelope_below_norm", "given"): _(
        "{element}: thermal resistance {value}, where {standard} requires {limit}."
    ),
    ("envelope_below_norm", "estimated"): _(
        "{element}: thermal resistance probably {value}, where {standard} requires {limit}."
    ),
    ("overheating", ""): _(
        "With the windows kept shut, rooms would reach {value} ({place}). The warmest would be "
        "above {limit} for {share} of the season. Residents open the windows instead, and air "
        "away about {aired} a year."
    ),
    ("underheating", ""): _(
        "Rooms are calculated to cool to {value}, against a minimum of {limit} ({place})."
    ),
    ("low_ventilation", ""): _(
        "The air is changed {value} times an hour, and the norm asks for {limit}. "
        "Stale air, damp and mould are likely."
    ),
    ("low_ventilation", "estimated"): _(
        "With the windows shut, the air is probably changed only {value} times an hour, and the "
        "norm asks for {limit}."
    ),
    ("high_return", "schedule"): _(
        "Over the season, the water returns {value} hotter than the network's schedule, and "
        "{limit} is allowed. The utility may charge for that."
    ),
    ("high_return", "chosen"): _(
        "With the client's package, the water would return {value} hotter than the network's "
        "schedule, and {limit} is allowed. The utility may charge for that."
    ),
    ("valves_without_bypass", ""): _(
        "With no bypass, {value} of a riser's water must pass each valve, where at most {limit} "
        "should. One closed valve stops the heating of every flat on that riser ({place})."
    ),
    ("high_return", ""): _(
        "At {outdoor} outdoors, closing valves raise the return water by {value}, to {t_return}; "
        "the limit is {limit}. Hot water goes back to the source unused."
    ),
    ("undersized_radiators", "small"): _(
        "The radiator on floor {floor} has {value} of the output that its room needs in the "
        "design cold, and should have at least {limit} ({place})."
    ),
    ("undersized_radiators", "starved"): _(
        "The water that reaches floor {floor} is too cool or too scarce for a radiator of any "
        "size to give even {limit} of what its room needs ({place})."
    ),
    ("residual_heat", "existing"): _(
        "A radiator with its valve shut still gives up to {value}, and a heat cost allocator "
        "counts from {limit} ({place}).{waste}"
    ),
    ("residual_heat", "proposed"): _(
        "Once working valves are fitted, a shut radiator will still give up to {value}, and a heat "
        "cost allocator counts from {limit} ({place}).{waste}"
    ),
    ("recuperator_frost", "existing"): _(
        "Without protection the recuperator ices up below {value} outdoors, for about {hours} a "
        "season. It should work down to {limit}."
    ),
    ("recuperator_frost", "proposed"): _(
        "A new recuperator would ice up below {value} outdoors, for about {hours} a season, and "
        "must work down to {limit}. Its saving is calculated with frost protection."
    ),
    ("layer_condensation", ""): _(
        "Exhaust air would condense in the wall's moving layer below {value} outdoors, for about "
        "{hours} a season, and freeze below {freezing}. The design temperature is {limit}."
    ),
    ("glycol_boiler", "unsuitable"): _(
        "Glycol must not be used in a flow-through boiler. Its wall reaches {value} ({water} "
        "with water); near {limit} glycol breaks down and fouls the boiler."
    ),
    ("glycol_boiler", "slow_start_only"): _(
        "A cast-iron boiler may run on glycol only if it starts slowly, from minimum power. Its "
        "wall reaches {value} ({water} with water); glycol breaks down near {limit}."
    ),
    ("glycol_boiler", "local_overheating_risk"): _(
        "Glycol moves slowly in this boiler and can overheat at the furnace. The wall reaches "
        "{value} ({water} with water); glycol breaks down near {limit}."
    ),
    ("glycol_freezing", ""): _(
        "The coolant freezes at {value}, above the design outdoor temperature of {limit}. "
        "If the heating stops in a hard frost, it will not stay liquid."
    ),
    ("glycol_pumping", ""): _(
        "For the same heat, glycol needs {flow} times the flow of water and meets {value} times "
        "the friction ({cold} at a cold start). It expands by {glycol}, against {water}."
    ),
    ("meter_not_used", "wrong_scale"): _(
        "The model was not calibrated: the ratio of the readings to the estimate is {value}, "
        "beyond the limit of {limit}. The unit, the area or the building may be wrong."
    ),
    ("meter_not_used", "no_weather_response"): _(
        "The model was not calibrated: the readings do not rise in cold weather. The ratio of "
        "cold periods to mild ones is {value}, and must be above {limit}."
    ),
    ("meter_not_used", "poor_fit"): _(
        "The model was not calibrated: even the best fit misses the readings by {value}, and the "
        "limit is {limit}."
    ),
    ("meter_change", "fall"): _(
        "From {date} the meter shows {value} less heat for the same weather, and it stays so. Only "
        "the readings from then on are used."
    ),
    ("meter_change", "rise"): _(
        "From {date} the meter shows {value} more heat for the same weather, and it stays so. Only "
        "the readings from then on are used."
    ),
    ("already_renovated", "insulated"): _(
        "The building uses so little heat that it is probably insulated and controlled already "
        "(probability {value}). Those works are not proposed again. If they have not been done, "
        "give wall_u and control."
    ),
    ("already_renovated", "controlled"): _(
        "The readings suggest that the supply already follows the weather (probability {value}), "
        "so weather control is not proposed. If there is none, give control."
    ),
    ("already_renovated", "perhaps"): _(
        "Is the facade insulated already? The building uses little heat for its kind (probability "
        "{value}). If not, the works shown save {saving}; if so, {otherwise}. They are kept "
        "until you give wall_u."
    ),
    ("already_renovated", "perhaps_controlled"): _(
        "Does the supply already follow the weather? The readings leave it open (probability "
        "{value}). If not, the works shown save {saving}; if so, {otherwise}. They are kept "
        "until you give heat_node or control."
    ),
    ("meter_implies_area", ""): _(
        "The readings fit a building of about {value} better than the stated {limit}. Heat and "
        "savings follow the meter, but quantities and costs follow the stated area."
    ),
    ("meter_not_used", "too_few_periods"): _(
        "The model was not calibrated: the usable readings cover {value} days of heating, and "
        "{limit} are needed."
    ),
    ("odd_heat_price", ""): _(
        "This building's tariff is {value}, where the others have {limit}. It may be in "
        "another currency or unit, and all sums of money rest on it."
    ),
    ("chosen_package", "left_out"): _(
        "Left out of the client's package, as not needed or not possible here: {measures}."
    ),
    ("chosen_package", "lacks"): _(
        "The client's package is calculated as chosen, but to be safe and to save as it "
        "should, it also needs: {measures}."
    ),
    ("chosen_package", "chills"): _(
        "With the client's package, rooms would cool to {value}, against a minimum of {limit}."
    ),
    ("meter_outliers", ""): _(
        "Readings that are zero or far from the rest were left out: {value} in all, for the "
        "periods that begin on {dates}."
    ),
}


def finding_message(
    finding: Finding, language: Language, currency: str, with_basis: bool = True
) -> str:
    """Return a finding as sentences in the reader's language.

    Turn `with_basis` off where a heading already says that the finding is only assumed.
    """
    message = language.gettext(MESSAGES[finding.rule, finding.case])
    message = message.format_map(_FIGURES[finding.rule](finding, language, currency))
    if with_basis and finding.basis == "assumed":
        return language.gettext("To check, as it is only assumed. {finding}").format(
            finding=message
        )
    return message


def _place(finding: Finding, language: Language) -> str:
    """Write where a finding applies: its floors and, where known, the worst riser and weather."""
    place = finding.place
    where = _("floor {floors}") if len(place.floors) == 1 else _("floors {floors}")
    floors = language.gettext(where).format(floors=language.floors(place.floors))
    if not place.riser_id:
        return floors
    riser = name_of("riser", place.riser_id, language)
    if place.t_outdoor_c is None or finding.rule == "undersized_radiators":
        return language.gettext("{floors}; worst riser: {riser}").format(floors=floors, riser=riser)
    return language.gettext("{floors}; worst riser: {riser}, at {outdoor} outdoors").format(
        floors=floors, riser=riser, outdoor=language.temperature(place.t_outdoor_c)
    )


# The texts for the placeholders of a message. Each function below returns those of some rules.
Figures = dict[str, str]


def _plain(finding: Finding, language: Language, currency: str) -> Figures:
    if finding.unit == "%":
        return {
            "value": language.percent(finding.value),
            "limit": language.percent(finding.threshold),
        }
    return {"value": language.number(finding.value), "limit": language.number(finding.threshold)}


def _temperatures(finding: Finding, language: Language, decimals: int = 0) -> Figures:
    return {
        "value": language.temperature(finding.value, decimals),
        "limit": language.temperature(finding.threshold, decimals),
    }


def _envelope(finding: Finding, language: Language, currency: str) -> Figures:
    unit = language.unit(finding.unit)
    return {
        "element": language.gettext(ELEMENTS[finding.place.element]),
        "value": f"{language.fixed(finding.value, 2)}\u00a0{unit}",
        "limit": f"{language.fixed(finding.threshold, 2)}\u00a0{unit}",
        "standard": name_of("standard", finding.details["standard"], language),
    }


def _overheating(finding: Finding, language: Language, currency: str) -> Figures:
    return _temperatures(finding, language, 1) | {
        "place": _place(finding, language),
        "share": language.percent(100 * finding.details["season_share"]),
        "aired": language.energy(float(finding.details["aired_kwh"]), 2),
    }


def _underheating(finding: Finding, language: Language, currency: str) -> Figures:
    return _temperatures(finding, language, 1) | {"place": _place(finding, language)}


def _air_changes(finding: Finding, language: Language, currency: str) -> Figures:
    return {
        "value": language.fixed(finding.value, 2),
        "limit": language.fixed(finding.threshold, 2),
    }


def _no_bypass(finding: Finding, language: Language, currency: str) -> Figures:
    return {
        "value": language.percent(100 * finding.value),
        "limit": language.percent(100 * finding.threshold),
        "place": _place(finding, language),
    }


def _high_return(finding: Finding, language: Language, currency: str) -> Figures:
    figures = {
        "value": language.quantity(finding.value, "K", 2),
        "limit": language.quantity(finding.threshold, "K", 2),
    }
    if finding.case:
        return figures
    return figures | {
        "outdoor": language.temperature(finding.place.t_outdoor_c),
        "t_return": language.temperature(finding.details["t_return_c"]),
    }


def _undersized(finding: Finding, language: Language, currency: str) -> Figures:
    return _plain(finding, language, currency) | {
        "floor": str(finding.details["floor"]),
        "place": _place(finding, language),
    }


def _residual_heat(finding: Finding, language: Language, currency: str) -> Figures:
    unit = language.unit("W")
    return {
        "value": f"{language.fixed(finding.value)}\u00a0{unit}",
        "limit": f"{language.fixed(finding.threshold)}\u00a0{unit}",
        "place": _place(finding, language),
        "waste": _waste(finding, language, currency) if finding.details["unwanted_kwh"] else "",
    }


def _waste(finding: Finding, language: Language, currency: str) -> str:
    message = language.gettext("Across the building that wastes {energy} a year, worth {cost}.")
    return " " + message.format(
        energy=language.kwh(float(finding.details["unwanted_kwh"]), 2),
        cost=language.money(float(finding.details["unwanted_cost"]), currency, 2),
    )


def _frost(finding: Finding, language: Language, currency: str) -> Figures:
    hours = language.quantity(float(finding.details["hours"]), "h", 2)
    return _temperatures(finding, language) | {"hours": hours}


def _condensation(finding: Finding, language: Language, currency: str) -> Figures:
    freezing = language.temperature(finding.details["freezing_onset_c"])
    return _frost(finding, language, currency) | {"freezing": freezing}


def _glycol_boiler(finding: Finding, language: Language, currency: str) -> Figures:
    water = language.temperature(finding.details["wall_water_c"])
    return _temperatures(finding, language) | {"water": water}


def _glycol_freezing(finding: Finding, language: Language, currency: str) -> Figures:
    return _temperatures(finding, language)


def _glycol_pumping(finding: Finding, language: Language, currency: str) -> Figures:
    details = finding.details
    return {
        "value": language.fixed(finding.value, 2),
        "flow": language.fixed(details["flow_ratio"], 2),
        "cold": language.fixed(details["cold_start_ratio"], 2),
        "glycol": language.quantity(details["expansion_glycol_l"], "l", 2),
        "water": language.quantity(details["expansion_water_l"], "l", 2),
    }


def _outliers(finding: Finding, language: Language, currency: str) -> Figures:
    starts = finding.details["starts"]
    dates = [f"{start:%d.%m.%Y}" for start in starts[:_MOST_DATES]]
    if len(starts) > _MOST_DATES:
        dates.append("…")
    return {"value": language.fixed(finding.value), "dates": ", ".join(dates)}


def _change(finding: Finding, language: Language, currency: str) -> Figures:
    date = f"{finding.details['start']:%d.%m.%Y}"
    return {"value": language.percent(abs(finding.value)), "date": date}


def _prices(finding: Finding, language: Language, currency: str) -> Figures:
    unit = language.unit(finding.unit.rpartition("/")[2])
    prices = {"value": finding.value, "limit": finding.threshold}
    return {name: f"{language.money(price, currency, 6)}/{unit}" for name, price in prices.items()}


def _measures(finding: Finding, language: Language, currency: str) -> Figures:
    if finding.case == "chills":
        limit = language.temperature(finding.threshold)
        return {"value": language.temperature(finding.value, 1), "limit": limit}
    named = (name_of("measure", name, language) for name in finding.details["measures"])
    return {"measures": "; ".join(named)}


def _renovated(finding: Finding, language: Language, currency: str) -> Figures:
    names = {"saving": "saving_kwh", "otherwise": "saving_if_done_kwh"}
    return _plain(finding, language, currency) | {
        name: language.kwh(max(float(finding.details[key]), 0), 2)
        for name, key in names.items()
        if key in finding.details
    }


def _areas(finding: Finding, language: Language, currency: str) -> Figures:
    return {
        "value": language.quantity(finding.value, "m2", 2),
        "limit": language.quantity(finding.threshold, "m2", 4),
    }


_FIGURES: dict[str, Callable[[Finding, Language, str], Figures]] = {
    "condemned": _plain,
    "non_residential": _plain,
    "envelope_below_norm": _envelope,
    "overheating": _overheating,
    "underheating": _underheating,
    "low_ventilation": _air_changes,
    "valves_without_bypass": _no_bypass,
    "high_return": _high_return,
    "undersized_radiators": _undersized,
    "residual_heat": _residual_heat,
    "recuperator_frost": _frost,
    "layer_condensation": _condensation,
    "glycol_boiler": _glycol_boiler,
    "glycol_freezing": _glycol_freezing,
    "glycol_pumping": _glycol_pumping,
    "meter_not_used": _plain,
    "meter_outliers": _outliers,
    "meter_change": _change,
    "odd_heat_price": _prices,
    "chosen_package": _measures,
    "already_renovated": _renovated,
    "meter_implies_area": _areas,
}
