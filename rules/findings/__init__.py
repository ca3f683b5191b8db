"""The engineering rules. Each is a function from the facts of a cohort to its findings."""

from rules.findings import building, comfort, exhaust, glycol, residual_heat, risers
from rules.findings.basis import with_basis
from rules.findings.finding import Facts, Finding

RULES = (
    building.status,
    building.odd_heat_price,
    building.chosen_package,
    building.chilling_choice,
    glycol.glycol_boiler,
    glycol.glycol_freezing,
    risers.valves_without_bypass,
    comfort.underheating,
    comfort.overheating,
    risers.undersized_radiators,
    risers.high_return,
    risers.return_over_schedule,
    comfort.low_ventilation,
    building.envelope_below_norm,
    residual_heat.residual_heat,
    exhaust.recuperator_frost,
    exhaust.layer_condensation,
    glycol.glycol_pumping,
)


def find_all(facts: Facts) -> list[Finding]:
    """Apply every rule to a cohort, and return the findings, each with its basis."""
    return [finding for rule in RULES for finding in with_basis(rule(facts), facts)]
