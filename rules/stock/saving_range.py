"""The range of many buildings' savings together."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from physics.arrays import Array


@dataclass
class SavingRange:
    """Sums savings with their ranges. Shared errors add up, and own errors mostly cancel."""

    saving_kwh: float = 0.0
    # Each holds a pair, for the distance down to P10 and for that up to P90. Shared errors are
    # summed, and own errors are summed as squares.
    shared_kwh: Array = field(default_factory=lambda: np.zeros(2))
    own_kwh2: Array = field(default_factory=lambda: np.zeros(2))

    def add_heat(self, results: pd.DataFrame) -> "SavingRange":
        """Add today's heat of some buildings, whose ranges sum as those of savings do."""
        ends = {
            f"saving_p{end}_kwh": results[f"heat_p{end}_kwh_m2"] * results["area_m2"]
            for end in (10, 90)
        }
        shares = results["heat_shared_error_share"]
        return self.add(
            pd.DataFrame(ends).assign(saving_kwh=results["heat_kwh"], shared_error_share=shares)
        )

    def add(self, table: pd.DataFrame) -> "SavingRange":
        """Add the savings in a table's rows, and return this same sum."""
        saving_kwh, share = table["saving_kwh"].to_numpy(), table["shared_error_share"].to_numpy()
        distances_kwh = table[["saving_p10_kwh", "saving_p90_kwh"]].to_numpy().T - saving_kwh
        self.saving_kwh += float(saving_kwh.sum())
        self.shared_kwh += abs(distances_kwh) @ np.sqrt(share)
        self.own_kwh2 += distances_kwh**2 @ (1 - share)
        return self

    @property
    def deciles_kwh(self) -> tuple[float, float]:
        """The P10 and the P90 of the sum.

        >>> four = {"saving_kwh": [10] * 4, "saving_p10_kwh": 7, "saving_p90_kwh": 15}
        >>> [SavingRange().add(pd.DataFrame(four).assign(shared_error_share=share)).deciles_kwh
        ...  for share in (0, 1)]
        [(34.0, 50.0), (28.0, 60.0)]
        """
        down_kwh, up_kwh = np.sqrt(self.shared_kwh**2 + self.own_kwh2).round().tolist()
        return self.saving_kwh - down_kwh, self.saving_kwh + up_kwh
