"""Sums over a stock, gathered one part at a time."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import pandas as pd

from rules.retrofit.packages import NO_PACKAGE
from rules.settings import KWH_PER_UNIT, Settings
from rules.stock.saving_range import SavingRange

# Assumed: a meter this many times off the defaults is far from them.
FAR_RATIO = 1.25
_SUMMED = (
    *("area_m2", "heat_kwh", "heat_cost", "bill"),
    *("cost", "saving_kwh", "npv", "co2_t"),
)


@dataclass
class StockTotals:
    """Running counts and sums over the rows of results.csv."""

    buildings: int = 0
    calibrated: int = 0
    condemned: int = 0
    non_residential: int = 0
    area_m2: float = 0.0
    heat_kwh: float = 0.0
    heat_cost: float = 0.0
    bill: float = 0.0
    by_country: Counter[str] = field(default_factory=Counter)
    heat_kwh_by_country: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    by_climate: Counter[str] = field(default_factory=Counter)
    by_class: Counter[str] = field(default_factory=Counter)
    by_level_basis: Counter[str] = field(default_factory=Counter)
    heat_p10_kwh: float = 0.0
    heat_p90_kwh: float = 0.0
    # Metered buildings that use far less and far more than the defaults give; and those whose
    # meters were taken to show works that are then not proposed.
    far_below: int = 0
    far_above: int = 0
    found_renovated: int = 0
    # The rest are sums over the recommended packages.
    recommended: int = 0
    cost: float = 0.0
    saving_kwh: float = 0.0
    saving_p10_kwh: float = 0.0
    saving_p90_kwh: float = 0.0
    npv: float = 0.0
    co2_t: float = 0.0
    _range: SavingRange = field(default_factory=SavingRange)
    _heat_range: SavingRange = field(default_factory=SavingRange)

    def add(self, results: pd.DataFrame) -> None:
        """Add a batch of rows."""
        self.buildings += len(results)
        self.recommended += int((results["package"] != NO_PACKAGE).sum())
        self.by_country.update(results["country"].tolist())
        for country, heat_kwh in results.groupby("country")["heat_kwh"].sum().items():
            self.heat_kwh_by_country[str(country)] += heat_kwh
        self.by_climate.update(results["climate"].tolist())
        self.by_class.update(results["energy_class"].tolist())
        self.by_level_basis.update(results["level_basis"].tolist())
        self.heat_p10_kwh, self.heat_p90_kwh = self._heat_range.add_heat(results).deciles_kwh
        ratio = (results["heat_kwh"] / results["default_heat_kwh"])[results["calibrated"]]
        self.far_below += int((ratio < 1 / FAR_RATIO).sum())
        self.far_above += int((ratio > FAR_RATIO).sum())
        self.found_renovated += int((results["works_found_done"] != "").sum())
        self.saving_p10_kwh, self.saving_p90_kwh = self._range.add(results).deciles_kwh
        for name in ("calibrated", "condemned", "non_residential", *_SUMMED):
            setattr(self, name, getattr(self, name) + results[name].to_numpy().sum().item())

    def settings_for(self, settings: Settings) -> Settings:
        """Return the settings of the commonest country, with the stock's mean tariff and CO₂."""
        local = settings.for_country(
            max(self.by_country, key=self.by_country.__getitem__, default="")
        )
        money = local.money
        if not self.heat_kwh:
            return local
        co2_kg = sum(
            heat_kwh * settings.for_country(country).money.heat_co2_kg_kwh
            for country, heat_kwh in self.heat_kwh_by_country.items()
        )
        means = {"heat_co2_kg_kwh": co2_kg / self.heat_kwh}
        tariff = self.heat_cost / self.heat_kwh * KWH_PER_UNIT[money.heat_price_unit]
        if not math.isclose(tariff, money.heat_price, rel_tol=1e-3):
            means["heat_price"] = float(f"{tariff:.4g}")
        return local.model_copy(update={"money": money.model_copy(update=means)})

    def classes(self, settings: Settings) -> list[str]:
        """Return the classes of every scheme that rated a building, the best first."""
        schemes = [
            settings.for_country(code).norms.class_scheme for code in self.by_country or [""]
        ]
        longest_first = sorted((scheme.classes for scheme in schemes), key=len, reverse=True)
        return list(dict.fromkeys(name for classes in longest_first for name in classes))

    @property
    def heat_kwh_m2(self) -> float:
        """The heat for each m² of the whole stock."""
        return self.heat_kwh / self.area_m2 if self.area_m2 else 0.0

    @property
    def saving_percent(self) -> float:
        """The share of the stock's heat that the recommended packages save."""
        return percent_of(self.saving_kwh, self.heat_kwh)


def percent_of(part: float, whole: float) -> float:
    """Return a part as a percentage of its whole, or 0 if the whole is 0.

    >>> percent_of(1, 8), percent_of(0, 0)
    (12.5, 0.0)
    """
    return 100 * part / whole if whole else 0.0
