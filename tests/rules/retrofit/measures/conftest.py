from dataclasses import dataclass

import numpy as np
import pytest

from rules.cohort import Cohort
from rules.retrofit.measures import MEASURES
from rules.retrofit.measures.measure import Scope
from tests.estimated import cohort_of, settings_with


@dataclass(frozen=True)
class Worked:
    cohort: Cohort
    scope: Scope

    def after(self, **fitted):
        """The block with the measure, where a fit or earlier works had set these values."""
        blocks = self.cohort.blocks.changed(True, **fitted)
        return self.scope.change(blocks, np.array([0]), np.array([True]))


@pytest.fixture(scope="package")
def worked():
    """Work out a measure, by its name, for the usual block with these cells."""
    usual = cohort_of()

    def work_out(name, settings=None, **cells):
        cohort = cohort_of(settings, **cells) if cells else usual
        (measure,) = (measure for measure in MEASURES if measure.name == name)
        return Worked(cohort, measure.scope(cohort, settings or settings_with()))

    return work_out
