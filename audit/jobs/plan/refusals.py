"""The words for a plan that cannot be made."""

from audit.errors import InputError
from audit.jobs.plan.terms import some_of
from reports.messages import Message
from rules.plan.programme import Programme, draw_up
from rules.plan.solver import PlanError
from rules.plan.terms import Terms
from rules.settings import Money
from rules.stock.records import StockRecords


def programme_or_refusal(records: StockRecords, terms: Terms, money: Money) -> Programme:
    """Return the best programme, or raise an InputError that tells why there is none."""
    ids = records.buildings["building_id"]
    if lost := sorted(set(terms.include) - set(ids)):
        reason = Message(
            "included, but not assessed (see rejected.csv): {buildings}", buildings=some_of(lost)
        )
    else:
        try:
            return draw_up(records, terms, money)
        except PlanError as error:
            reason = _reason(error, terms.objective, some_of(ids.take(error.buildings).tolist()))
    raise InputError(Message("no plan: {reason}", reason=reason))


def _reason(error: PlanError, objective: str, buildings: str) -> Message:
    figures = {"buildings": buildings, **error.figures}
    match error.cause:
        case "barred":
            return Message("a building must be funded and is also barred ({buildings})", **figures)
        case "no_package":
            return Message("a building that must be funded has no package ({buildings})", **figures)
        case "over_any_year":
            return Message(
                "the cheapest package of a building that must be funded costs more than the "
                "largest yearly budget of {budget:,.0f} ({buildings})",
                **figures,
            )
        case "over_all_years":
            return Message(
                "the buildings that must be funded cost at least {cost:,.0f}, and the budgets "
                "come to {budget:,.0f} ({buildings})",
                **figures,
            )
        case "over_cap":
            return Message(
                "{count} buildings must be funded, and the cap allows {places} ({buildings})",
                **figures,
            )
        case "no_arrangement":
            return Message(
                "no way was found to share the buildings that must be funded among the years' "
                "budgets ({buildings})",
                **figures,
            )
        case "out_of_reach":
            return Message(
                "the target of {target:,.10g} is out of reach: the best plan found under these "
                "limits reaches {reachable:,.10g}, and none can exceed {bound:,.10g} {unit} a year",
                unit=Message("tonnes of CO₂") if objective == "co2" else Message("kWh"),
                **figures,
            )
