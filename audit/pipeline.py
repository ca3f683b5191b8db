"""The whole audit of buildings that are alike enough to share their arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from audit.estimate.cohort import build_cohort
from audit.estimate.survey import riser_ids
from audit.meters.calibrate import Calibration, with_hot_water
from audit.meters.prior import prior_of
from audit.meters.ranges import ranges_of
from audit.meters.returns import with_metered_return
from audit.meters.states import StatePosterior
from audit.meters.unknowns import Unknowns
from audit.reading.buildings.inventory import Building
from audit.reading.problems import Problem
from audit.reading.tables.row_models import RiserRow
from physics.arrays import Mask
from rules import results
from rules.findings import find_all
from rules.findings.finding import SEVERITIES, Facts
from rules.meter_fit import MeterFit
from rules.metering.log import MeterLog
from rules.results import CohortAudit
from rules.retrofit.packages import choose_packages
from rules.retrofit.scenarios import Scenarios
from rules.settings import Settings


@dataclass(frozen=True)
class Case:
    """One building with all its input, so that it can be audited on any machine."""

    building: Building
    risers: tuple[RiserRow, ...] = ()
    meters: MeterLog | None = None
    # Its rows in the risers and meters files that could not be used.
    set_aside: tuple[Problem, ...] = ()

    @property
    def ignored_cells(self) -> list[tuple[str, str]]:
        """The input cells that could not be used, each as its place and its text."""
        own = [
            (warning.column, warning.value)
            for warning in self.building.warnings
            if warning.value and warning.cause != "other_city"
        ]
        return own + [
            (f"{problem.file}:{problem.row} {problem.column}".strip(), problem.value)
            for problem in self.set_aside
        ]

    @property
    def shape(self) -> tuple[int, int, str | None]:
        """The floors, surveyed risers and country. Cases that share them are audited together."""
        return (
            self.building.values.floors,
            len(riser_ids(self.risers)),
            self.building.climate.country,
        )


@dataclass(frozen=True)
class Fitted:
    """A cohort's model, with its unknowns set by what was learnt and by its own meters."""

    as_estimated: Scenarios
    scenarios: Scenarios
    unknowns: Unknowns
    posterior: StatePosterior
    fits: dict[int, MeterFit]

    @property
    def calibrated(self) -> Mask:
        """Tell which buildings are calibrated against their own meters."""
        buildings = range(len(self.scenarios.cohort))
        return np.array(
            [building in self.fits and self.fits[building].is_used for building in buildings]
        )


def audit_alike(cases: Sequence[Case], settings: Settings) -> CohortAudit:
    """Audit buildings that have the same `Case.shape`."""
    return audit_fitted(fit_alike(cases, settings))


def fit_alike(cases: Sequence[Case], settings: Settings) -> Fitted:
    """Estimate the model of buildings of one shape, and calibrate it against their meters."""
    settings = settings.for_country(cases[0].building.climate.country)
    meters = [case.meters for case in cases]
    estimated = build_cohort(
        [case.building for case in cases], [case.risers for case in cases], settings, meters
    )
    unknowns, as_estimated = Unknowns(estimated, settings), Scenarios(estimated, settings)
    prior = prior_of(as_estimated, unknowns)
    posterior, fits = Calibration(as_estimated, unknowns, prior, meters).fitted()
    shift, done = posterior.adopted(posterior.shift), posterior.adopted(posterior.done)
    scenarios = as_estimated
    if shift.any() or fits:
        cohort = with_hot_water(unknowns.calibrated(estimated, shift), fits)
        scenarios = as_estimated.of_fitted(with_metered_return(cohort, meters, fits), done)
    return Fitted(as_estimated, scenarios, unknowns, posterior, fits)


def audit_fitted(fitted: Fitted) -> CohortAudit:
    """Choose packages for a calibrated cohort, and make its ranges, findings and tables."""
    scenarios, fits, estimated = fitted.scenarios, fitted.fits, fitted.as_estimated.cohort
    packages, estimate_kwh = choose_packages(scenarios), estimated.today.heat_kwh
    facts = Facts(
        scenarios.cohort, scenarios.settings, scenarios, packages, fitted.calibrated, estimate_kwh
    )
    ranges = ranges_of(
        fitted.as_estimated, scenarios, facts.packages, fitted.unknowns, fitted.posterior
    )

    findings = find_all(facts) + [
        replace(finding, basis="measured")
        for building, fit in fits.items()
        for finding in fit.findings(
            building,
            estimated.inputs.area_m2[building],
            {name: kwh[building] for name, kwh in ranges.saving_by_state_kwh.items()},
        )
    ]
    findings.sort(key=lambda finding: (finding.building, SEVERITIES.index(finding.severity)))
    packages_table = results.packages_table(facts, ranges)
    return CohortAudit(
        facts=facts,
        estimated=estimated,
        buildings=results.buildings_table(facts, ranges, packages_table, fits),
        measures=results.measures_table(facts),
        packages=packages_table,
        steps=results.steps_table(facts),
        findings=findings,
        meter_fits=fits,
    )
