"""Wording that the stock's report and the workbooks share."""

from collections.abc import Sequence
from itertools import takewhile

from reports.language import Language, translatable
from rules.settings import Settings
from rules.stock.profile import Band

CAUSES = {
    "missing": translatable("A required value is missing"),
    "not_a_number": translatable("Text where a number belongs"),
    "ambiguous_number": translatable("A number that can be read in two ways"),
    "out_of_range": translatable("A value outside the allowed range"),
    "implausible": translatable("An implausible value"),
    "placeholder": translatable("A placeholder instead of a value"),
    "contradiction": translatable("Values that contradict each other"),
    "other_city": translatable("Two sources disagree on the city or its climate"),
    "stale_local": translatable("Local corrections that were learnt for other defaults"),
    "illustrative_list": translatable("An illustrative tariff in the place of the country's"),
    "not_learnt": translatable("Meters that are too far from the estimates to learn from"),
    "known_heat": translatable("A known total that may count rejected rows"),
    "partial_survey": translatable("The surveyed risers leave out floors"),
    "areas_disagree": translatable("Areas that do not agree"),
    "unknown_value": translatable("A word that was not recognised"),
    "unknown_city": translatable("No climate is known for the city"),
    "no_climate": translatable("No city or climate is given"),
    "unknown_unit": translatable("A unit that was not recognised"),
    "unknown_building": translatable("A building that the other files do not have"),
    "duplicate_id": translatable("The same ID twice"),
    "duplicate_address": translatable("The same address twice"),
    "duplicate_floor": translatable("The same floor of a riser twice"),
    "missing_floor": translatable("A floor of a riser is missing"),
    "riser_above_roof": translatable("A riser that is higher than its building"),
    "duplicate_period": translatable("Meter periods that overlap"),
    "bad_period": translatable("An impossible period"),
    "overlapping_works": translatable("Works that overlap"),
    "no_prediction": translatable("No saving can be predicted"),
    "blank_reading": translatable("An empty meter reading"),
    "running_total": translatable("A break in a running total"),
    "not_a_date": translatable("A date that could not be read"),
    "ambiguous_date": translatable("A date that can be read in two ways"),
    "error_cell": translatable("An error in a spreadsheet's cell"),
    "uncalculated_formula": translatable("A formula that was never calculated"),
    "overruled": translatable("A value that another column overrules"),
    "made_a_date": translatable("A value that a spreadsheet turned into a date"),
    "several_heights": translatable("Several numbers of floors; the greatest is taken"),
    "unknown_use": translatable("A use of the building that was not recognised"),
    "changed_headings": translatable("Headings that change and cannot be followed"),
    "too_long": translatable("A cell that is too long"),
    "broken_row": translatable("A damaged row"),
    "uneven_row": translatable("A row with too many or too few cells"),
    "total_row": translatable("A caption or a row of totals, not a building"),
    "disagreement": translatable("The file disagrees with its own figures"),
    "doubtful_reading": translatable("The file can be read in two ways"),
    "left_out": translatable("A part of the file is left out"),
    "outside_model_range": translatable("Outside the range of the model"),
    "model_failure": translatable("The calculation failed"),
}


def cause_name(cause: str, language: Language) -> str:
    """Name the cause of a rejected row or of a warning."""
    return language.gettext(CAUSES.get(cause, cause.replace("_", " ")))


def band_name(band: Band, language: Language) -> str:
    """Name a band of years or of floors.

    >>> [band_name(Band(*ends), Language("en")) for ends in ((None, 2), (3, 4), (5, 5), (17, None))]
    ['up to 2', '3–4', '5', '17 and up']
    """
    _ = language.gettext
    if band.low is None:
        return _("not known") if band.high is None else _("up to {high}").format(high=band.high)
    if band.high is None:
        return _("{low} and up").format(low=band.low)
    return str(band.low) if band.low == band.high else f"{band.low}–{band.high}"


def saving_range(low_kwh: float, high_kwh: float, language: Language) -> str:
    """Tell the likely range of a saving. The text is empty if the range has no width."""
    _ = language.gettext
    if low_kwh == high_kwh:
        return ""
    text = _(
        "The saving is an estimate: expect between {low} and {high} a year (eight chances in ten)."
    ).format(low=language.kwh(low_kwh, 2, high_kwh), high=language.kwh(high_kwh, 2))
    if low_kwh < 0:
        text += " " + _(
            "Below zero means more heat is used, as when works warm up flats that are cold today."
        )
    return text


def common_start(addresses: Sequence[str]) -> str:
    """Return the region and town that every address begins with, but never street or house.

    >>> common_start(["Tatarstan, Kazan, Lipovaya, 1", "Tatarstan, Kazan, Lipovaya, 3", ""])
    'Tatarstan, Kazan, '
    """
    leading = [address.split(", ")[:-2] for address in addresses if address]
    shared = takewhile(lambda parts: len(set(parts)) == 1, zip(*leading, strict=False))
    return "".join(f"{parts[0]}, " for parts in shared)


def price_caveat(settings: Settings, language: Language) -> str:
    """Warn of prices that are only illustrative. The text is empty once all are the user's."""
    _ = language.gettext
    if settings.mixed_currencies:
        return _(
            "The currency was changed, but some costs of works are still the illustrative figures "
            "in euros. Do not use any sum of money here until they are set."
        )
    if settings.illustrative_tariff or settings.illustrative_costs:
        return _(
            "Some prices are illustrative. Put the local tariff and costs of works into the "
            "settings before deciding on money."
        )
    return ""
