"""Sentences that tell how sure a stock's total heat is, and where its level comes from."""

from reports.language import Language
from rules.settings import Settings
from rules.stock.totals import FAR_RATIO, StockTotals

# Fewer meters than this say nothing of a stock as a whole.
_LEAST_METERS = 5


def level_lines(totals: StockTotals, settings: Settings, language: Language) -> list[str]:
    """Return the range of the total heat, and what its level was checked or corrected by."""
    _, fixed, bases = language.gettext, language.fixed, totals.by_level_basis
    lines = [
        _("The total is likely {low}–{high} MWh.").format(
            low=language.number(totals.heat_p10_kwh / 1000),
            high=language.number(totals.heat_p90_kwh / 1000),
        )
    ]
    if bases["none"]:
        lines.append(
            _(
                "Buildings in a country where our defaults have not been checked against meters: "
                "{count}. Defaults have been 75% off in such a case, so the ranges are wide. "
                "Meters or --known-heat would narrow them."
            ).format(count=fixed(bases["none"]))
        )
    by_bills = [
        code.upper()
        for code in totals.by_country
        if settings.for_country(code).typology["evidence"]["checked_by"] == "bills"
    ]
    if bases["country"] and by_bills:
        lines.append(
            _(
                "Defaults that have been checked only against published mean bills, and so have "
                "wider ranges: {countries}."
            ).format(countries=", ".join(by_bills))
        )
    return [*lines, *_of_cities(totals, settings, language), *_of_meters(totals, language)]


def _of_cities(totals: StockTotals, settings: Settings, language: Language) -> list[str]:
    """Tell how local meters or a known total have corrected the estimates of each city."""
    _, lines = language.gettext, []
    for city in settings.local.cities if settings.local else ():
        # A climate that is given by its figures has no name in the results.
        if not (totals.by_climate[city.city or ""] or totals.by_climate[""]):
            continue
        if city.blocks:
            message = _(
                "{city}: the estimates are corrected by local meters ({count}). On blocks left "
                "out, the median error is {error}, and that of guessing their median {guessing}."
            )
            lines.append(
                message.format(
                    city=city.city,
                    count=language.fixed(city.blocks),
                    error=language.percent(city.error_percent),
                    guessing=language.percent(city.guessing_error_percent),
                )
            )
        if city.known_heat:
            message = _("{city}: the known heat sets the level at {share} of the defaults.")
            lines.append(
                message.format(city=city.city, share=language.percent(100 + city.level.percent))
            )
    uncorrected = totals.by_level_basis["country"] + totals.by_level_basis["none"]
    if settings.local and uncorrected:
        message = _("Buildings in other cities, which these corrections do not reach: {count}.")
        lines.append(message.format(count=language.fixed(uncorrected)))
    return lines


def _of_meters(totals: StockTotals, language: Language) -> list[str]:
    """Tell if most meters are far from the defaults, and if any show works that are done."""
    _, fixed, lines = language.gettext, language.fixed, []
    far = max(totals.far_below, totals.far_above)
    if totals.calibrated >= _LEAST_METERS and 2 * far > totals.calibrated:
        if totals.far_below > totals.far_above:
            ratio = 1 / FAR_RATIO
            message = _(
                "This stock lies far from the defaults: {count} of {metered} metered buildings use "
                "under {share} of the heat that those give."
            )
        else:
            ratio = FAR_RATIO
            message = _(
                "This stock lies far from the defaults: {count} of {metered} metered buildings use "
                "over {share} of the heat that those give."
            )
        figures = {"count": fixed(far), "metered": fixed(totals.calibrated)}
        lines.append(message.format(share=language.percent(100 * ratio), **figures))
    if totals.found_renovated:
        message = _(
            "Buildings whose meters show works that are done already, and so are not proposed: "
            "{count}. See works_found_done."
        )
        lines.append(message.format(count=fixed(totals.found_renovated)))
    return lines
