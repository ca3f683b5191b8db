"""The findings, verdicts and refusals of a verification, in the reader's language."""

from collections.abc import Iterable
from datetime import date

from babel.dates import format_date

from reports.language import Language
from reports.language import translatable as _
from reports.messages import Message, translated
from rules.metering.group import LEAST_PEERS
from rules.settings import Settings
from rules.verification.faults import Fault
from rules.verification.saving import UnverifiedWorks

VERDICTS = {
    "saved": _("Saving confirmed"),
    "rose": _("Heat use rose"),
    "unclear": _("No clear change"),
    "too_little_data": _("Too little data"),
}
BASES = {
    "weather": _("Outdoor temperature"),
    "comparison": _("Comparison group"),
    "normal_year": _("The weather of a normal year"),
}
LEFT_OUT = {
    "works": _("The time of the works"),
    "short": _("The meter ran for less than half of the day"),
    "stuck": _("The meter had stopped or was stuck"),
    "impossible": _("Impossibly high readings"),
    "outlier": _("Far off the other months"),
    "no_driver": _("No temperature, or no buildings to compare with"),
    "unlike_baseline": _("Weather that the baseline never saw"),
}

_REFUSALS = {
    "bad_row": _("The row of the works cannot be read."),
    "unknown_building": _("No readings have this ID."),
    "overlapping_works": _("These works overlap others on the same building."),
    "outside_readings": _("The works lie outside the time of the readings."),
    "no_basis": _(
        "There are no outdoor temperatures, and no {peers} untouched buildings to compare with."
    ),
    "short_baseline": _(
        "The baseline is too short. Days of heating before the works: {found}; needed: {needed}."
    ),
    "few_readings": _(
        "The baseline is too short. Readings with heating before the works: {found}; "
        "needed: {needed}."
    ),
    "even_weather": _("The weather before the works varied too little to fit a baseline."),
    "hot_water_changed": _(
        "The readings include hot water on one side of the works only, and it cannot be taken out."
    ),
    "short_after": _(
        "It is too early to tell. Days of heating after the works: {found}; needed: {needed}."
    ),
}

_CROWDED = _(
    "Other works of this building lie too close to tell their savings apart. Give them as one row."
)

# Each rule's name, its evidence, and what to do.
_RULES = {
    "lasting_rise": (
        _("A lasting rise"),
        _(
            "Since {month} the building has taken {percent} more heat than before, weather for "
            "weather. Heated months at the new level: {months_after}."
        ),
        _("Check the controller, the valves and the meter, and look for leaks."),
    ),
    "lasting_fall": (
        _("A lasting fall"),
        _(
            "Since {month} the building has taken {percent} less heat than before, weather for "
            "weather. Heated months at the new level: {months_after}."
        ),
        _("If no works were done, check the meter and the temperature in the flats."),
    ),
    "meter_stopped": (
        _("No heat counted in cold weather"),
        _("The meter counted next to nothing in cold weather. Days: {days}."),
        _("Check the meter and its link, and whether the heating was cut off."),
    ),
    "meter_stuck": (
        _("The meter repeats itself"),
        _("The readings stay the same whatever the weather. Days: {days}."),
        _("Check the meter, and whether the building is billed by a norm."),
    ),
    "meter_impossible": (
        _("An impossible reading"),
        _("A reading is {value} times that of a usual winter day, which no weather explains."),
        _("Check the reading and its unit: it may hold the arrears of earlier periods."),
    ),
    "meter_unbalanced": (
        _("The heat disagrees with the water"),
        _("The water's flow and temperatures account for {percent} of the heat that was counted."),
        _("Have the flow meter and the pair of sensors tested."),
    ),
    "return_above_supply": (
        _("The return is hotter than the supply"),
        _("The return reads {kelvins} above the supply. Days: {days}."),
        _("Check whether the two sensors are swapped."),
    ),
    "warm_weather_heating": (
        _("Heating left on in warm weather"),
        _("In warm weather the heating ran at {winter_percent} of its winter load. Days: {days}."),
        _("Set the controller's summer cut-off, and check that the valve closes."),
    ),
    "no_weather_control": (
        _("The supply does not follow the weather"),
        _(
            "Between {t_warmest_c} and {t_coldest_c} outdoors, the supply rises by {kelvins} for "
            "each degree of cold. Working control gives at least {limit}."
        ),
        _("Check the outdoor sensor, the valve, and that the controller is not set to manual."),
    ),
    "supply_above_curve": (
        _("The supply is above the design curve"),
        _(
            "At about {t_outdoor_c} outdoors the supply is {kelvins} above the {curve} curve. "
            "Days: {days}."
        ),
        _("Lower the curve, or fit weather control."),
    ),
    "supply_below_curve": (
        _("The supply is below the design curve"),
        _(
            "At about {t_outdoor_c} outdoors the supply is {kelvins} below the {curve} curve. "
            "Days: {days}."
        ),
        _("Measure the coldest flats. If they are warm enough, the curve is higher than needed."),
    ),
    "hot_return": (
        _("The return water is too hot"),
        _(
            "The return averages {t_return_c}, which is {kelvins} more than the {curve} curve "
            "pairs with that supply. Days: {days}."
        ),
        _("Look for open bypasses, and balance the risers."),
    ),
    "small_drop": (
        _("The water cools too little"),
        _("The water cools by {kelvins}, where the {curve} curve gives {due_k} at that supply."),
        _("Reduce the flow: slow the pump, and balance the risers."),
    ),
    "rose_after_works": (
        _("More heat after the works"),
        _("After the works the building took {percent} more heat than it would have without."),
        _("Check the settings of the new equipment, and whether the flats were cold before."),
    ),
    "saving_shortfall": (
        _("The saving falls short"),
        _("The works give {signed_percent} of the predicted saving."),
        _("Check that the works are complete, and that the heating curve was lowered after them."),
    ),
}
HEATING_ALONE = _("Hot water was not metered throughout, so this result is for the heating alone.")
# Their excess is that of a year, and not of the days of their evidence.
_YEARLY = ("lasting_rise", "rose_after_works", "saving_shortfall")


def refusal_message(refusal: UnverifiedWorks) -> Message:
    """Return the sentence that says why these works could not be verified."""
    if refusal.is_crowded:
        return Message(_CROWDED)
    found, needed = (round(count or 0) for count in (refusal.found, refusal.needed))
    return Message(_REFUSALS[refusal.cause], found=found, needed=needed, peers=LEAST_PEERS)


def refusal_reason(refusal: UnverifiedWorks, language: Language) -> str:
    """Return `refusal_message` in the reader's language."""
    return translated(refusal_message(refusal), language)


def fault_name(rule: str, language: Language) -> str:
    """Return the heading of a rule's findings."""
    return language.gettext(_RULES[rule][0])


def advice(rule: str, language: Language) -> str:
    """Return what to do about a rule's findings."""
    return language.gettext(_RULES[rule][2])


def fault_message(fault: Fault, language: Language, settings: Settings) -> str:
    """Return the evidence of a fault in sentences, with the heat wasted and its cost."""
    _, evidence = language.gettext, fault.evidence
    figures = {name: _figure(name, value, language) for name, value in evidence.items()} | {
        "value": language.number(fault.value, 2),
        "percent": language.percent(abs(fault.value)),
        "signed_percent": language.percent(fault.value),
        "kelvins": language.quantity(round(fault.value, 1), "K"),
        "limit": language.quantity(fault.threshold, "K"),
        # In the genitive, where the language has one.
        "month": format_date(fault.start, "MMMM y", language.code),
    }
    if has_curve := "curve_is_given" in evidence:
        design_c = evidence["t_supply_design_c"], evidence["t_return_design_c"]
        figures["curve"] = "/".join(map(language.fixed, design_c))
    sentences = [_(_RULES[fault.rule][1]).format(**figures)]
    if has_curve and not evidence["curve_is_given"]:
        sentences.append(_("That curve is assumed."))
    if fault.excess_kwh:
        money = settings.money
        cost = language.money(fault.excess_kwh * money.heat_price_kwh, money.currency, 2)
        message = (
            _("That is about {energy} a year, or {cost}.")
            if fault.rule in _YEARLY
            else _("That cost about {energy}, or {cost}.")
        )
        sentences.append(message.format(energy=language.kwh(fault.excess_kwh, 2), cost=cost))
    return " ".join(sentences)


def group_climates(climates: Iterable[str], language: Language) -> str:
    """Return the sentence that names the climates of the comparison groups."""
    _, places = language.gettext, ", ".join(filter(None, climates))
    if not places:
        return _("They are taken to share one weather, since no inventory gives their cities.")
    message = _("Each building is compared only with those of its own climate: {places}.")
    return message.format(places=places)


def dates(first: date | None, last: date | None, language: Language) -> str:
    """Return a span of days, or one day if the other is the same or is missing."""
    pattern = "d\u00a0MMM\u00a0y" if language.code == "en" else "dd.MM.y"
    days = dict.fromkeys(format_date(day, pattern, language.code) for day in (first, last) if day)
    return "\u00a0– ".join(days)


def _figure(name: str, value: float, language: Language) -> str:
    """Format a figure of the evidence by the unit that its name ends in."""
    if name.endswith("_c"):
        return language.temperature(value)
    if name.endswith("_k"):
        return language.quantity(round(value, 1), "K")
    return language.percent(value) if name.endswith("_percent") else language.fixed(value)
