"""Glycol in the heating system."""

from collections.abc import Iterator

from physics.coolants.boiler import BREAKDOWN_C
from rules.findings.finding import Facts, Finding
from rules.retrofit.measures.heating import cannot_take_glycol

_BOILER_REMEDIES = {
    "unsuitable": ("glycol_removal",),
    "slow_start_only": ("slow_starts", "renew_glycol"),
    "local_overheating_risk": ("boiler_circulation", "renew_glycol"),
}


def glycol_boiler(facts: Facts) -> Iterator[Finding]:
    """Judge each boiler that runs on glycol by its kind and by the temperature of its wall."""
    for building, system in facts.cohort.glycol.items():
        if system.verdict is None or system.wall_glycol_c is None:
            continue
        unfit = cannot_take_glycol(system)
        yield Finding(
            building,
            "glycol_boiler",
            "critical" if unfit else "warning",
            system.wall_glycol_c,
            BREAKDOWN_C,
            "°C",
            _BOILER_REMEDIES["unsuitable" if unfit else system.verdict],
            case=system.verdict,
            details={"wall_water_c": system.wall_water_c},
        )


def glycol_freezing(facts: Facts) -> Iterator[Finding]:
    """Find a mix that would freeze if the heating stopped in the design cold."""
    inputs = facts.cohort.inputs
    for building in facts.cohort.glycol:
        freeze_c, t_design_c = inputs.coolant_freeze_c[building], inputs.t_design_c[building]
        if freeze_c > t_design_c:
            yield Finding(
                building,
                "glycol_freezing",
                "warning",
                freeze_c,
                t_design_c,
                "°C",
                ("stronger_glycol",),
            )


def glycol_pumping(facts: Facts) -> Iterator[Finding]:
    """Give each glycol system's friction over that with water, for the same heat."""
    for building, system in facts.cohort.glycol.items():
        yield Finding(
            building,
            "glycol_pumping",
            "info",
            system.friction_ratio,
            1.0,
            "",
            ("check_pump", "renew_glycol"),
            details={
                "flow_ratio": system.flow_ratio,
                "cold_start_ratio": system.cold_start_ratio,
                "expansion_glycol_l": system.expansion_glycol_l,
                "expansion_water_l": system.expansion_water_l,
            },
        )
