"""The settings, checked and frozen. Values and sources stand in `audit/data`."""

import datetime
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError

from physics.radiator import nominal_from_rating_w
from rules.local import Local

KWH_PER_UNIT = {"kWh": 1.0, "MWh": 1000.0, "Gcal": 1163.0, "GJ": 1000.0 / 3.6}
# In `Settings.countries`: a country that is known, but has no settings of its own.
OTHER_COUNTRY = "other"


def _rising(values: tuple[float, ...]) -> tuple[float, ...]:
    if not values or any(low >= high for low, high in pairwise(values)):
        raise PydanticCustomError("not_rising", "must be a list of rising numbers")
    return values


# Strict, so that `true` is not read as 1.
Number = Annotated[float, Field(strict=True)]
Price = Annotated[Number, Field(ge=0, le=1e12)]
Positive = Annotated[Number, Field(gt=0, le=1e12)]
Share = Annotated[Number, Field(ge=0, le=1)]
Percent = Annotated[Number, Field(ge=0, le=100)]
Years = Annotated[int, Field(strict=True, ge=1, le=100)]
Rising = Annotated[tuple[Number, ...], AfterValidator(_rising)]
Resistances = tuple[Annotated[Number, Field(ge=0.1, le=20)], ...]


class Section(BaseModel):
    """A table of the settings. It cannot be changed, and refuses unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )


class Report(Section):
    """The letterhead and the date of the reports."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    auditor: str = Field(max_length=200)
    organisation: str = Field(max_length=200)
    number: str = Field(max_length=60)
    # A file name in the settings file; once loaded, the picture itself as a data URL.
    logo: str
    date: datetime.date | None = None


class Money(Section):
    """Tariffs, rates, the grant and the loan."""

    price_list: str | None = None
    currency: str = Field(min_length=1, max_length=12)
    heat_price: Price
    heat_price_unit: Literal["Gcal", "MWh", "GJ", "kWh"]
    electricity_price_kwh: Price
    cost_factor: Positive
    design_share: Share
    discount_rate_percent: Percent
    price_growth_percent: Number = Field(ge=-20, le=50)
    horizon_years: Years
    grant_share: Share
    grant_cap: Price | None = None
    loan_rate_percent: Percent
    loan_years: Years
    heat_co2_kg_kwh: Number = Field(ge=0, le=3)
    electricity_co2_kg_kwh: Number = Field(ge=0, le=3)
    quick_payback_years: Positive

    @property
    def heat_price_kwh(self) -> float:
        """The heat tariff for one kWh."""
        return self.heat_price / KWH_PER_UNIT[self.heat_price_unit]

    @property
    def saving_unit(self) -> str:
        """The unit in which the page shows savings: Gcal where heat is sold by it, or else MWh."""
        return "Gcal" if self.heat_price_unit == "Gcal" else "MWh"

    @property
    def carriers(self) -> dict[str, tuple[float, float]]:
        """The price and the kg of CO₂ of one kWh, by energy carrier."""
        return {
            "heat": (self.heat_price_kwh, self.heat_co2_kg_kwh),
            "electricity": (self.electricity_price_kwh, self.electricity_co2_kg_kwh),
            "exhaust_air": (0.0, 0.0),
        }


class Cost(Section):
    """The price, the life and the upkeep of one measure."""

    unit: Price
    per_cm: Price = 0.0
    repair: Price = 0.0
    fixed: Price = 0.0
    # It replaces `money.grant_share` for this measure.
    grant_share: Share | None = None
    lifetime_years: Years
    upkeep_percent: Percent


class Assumptions(Section):
    """How residents, controls and the building behave, where no input tells it."""

    t_airing_c: Number = Field(ge=20, le=40)
    # Both `valve_excess_k` and `curve_shortfall_k`, for a file that gives neither of them.
    control_band_k: Annotated[Number, Field(ge=0, le=4)] | None = None
    valve_excess_k: Number = Field(ge=0, le=4)
    warm_valve_share: Share
    warm_valve_k: Number = Field(ge=0, le=6)
    curve_percentile: Number = Field(ge=1, le=50)
    curve_shortfall_k: Number = Field(ge=0, le=4)
    neighbour_u_w_m2k: Number = Field(ge=0, le=6)
    airing_band_k: Number = Field(ge=0, le=6)
    airing_m3_h_m2_k: Number = Field(ge=0, le=100)
    gain_swing: Share
    loss_swing: Number = Field(ge=0, le=0.5)
    unbalanced_flow_share: Number = Field(ge=0.3, le=1)
    t_curve_end_c: Number = Field(ge=0, le=60)
    curve_margin_k: Number = Field(ge=0, le=20)
    idle_valve_share: Share
    substation_boost_k: Number = Field(ge=0, le=50)
    substation_flow_share: Number = Field(ge=1, le=10)
    t_basement_c: Number = Field(ge=-10, le=25)
    wind_m_s: Number = Field(ge=0, le=20)
    allocator_start_excess_k: Number = Field(ge=0, le=30)
    flats_to_heated_area: Number = Field(ge=1, le=2)
    # The mixed water at the network's kink. Where it is given, the kink follows from it.
    t_supply_min_c: Annotated[Number, Field(ge=0, le=80)] | None = None


class Limits(Section):
    """The thresholds of the findings."""

    t_room_min_c: Number = Field(ge=5, le=25)
    overheated_season_share: Share
    return_rise_k: Number = Field(ge=0, le=50)
    return_excess_share: Share
    envelope_tolerance: Number = Field(ge=0.005, le=0.5)
    undersized_share: Share


class Works(Section):
    """What the measures achieve."""

    insulation_conductivity_w_mk: Number = Field(ge=0.005, le=0.2)
    insulation_homogeneity: Number = Field(ge=0.3, le=1)
    insulation_sizes_mm: Annotated[
        tuple[Annotated[Number, Field(ge=5, le=1000)], ...], AfterValidator(_rising)
    ]
    bridges_w_m2k: Number = Field(ge=0, le=1)
    billed_cooler_k: Number = Field(ge=0, le=2)
    billed_waste_share: Share
    billed_idle_valve_share: Share
    billed_warm_valve_share: Share
    least_nozzle_share: Number = Field(ge=0.1, le=1)
    circulation_loss_share: Share
    warmer_rooms_k: Number = Field(ge=0, le=4)
    new_window_u: Number = Field(ge=0.3, le=3)
    new_window_leakage_kg_h_m2: Number = Field(ge=0, le=20)
    new_window_sun_share: Share
    sealed_share: Share
    insulated_mains_w_mk: Number = Field(ge=0, le=2)
    most_valved_flow_share: Number = Field(ge=0.05, le=1)
    residual_stop_leak_share: Share
    recuperator_ntu: Number = Field(ge=0.1, le=10)
    recuperator_frost_protection: Literal["preheat", "bypass"]
    glazed_facade_share: Number = Field(ge=0.05, le=1)
    layer_cladding_m2k_w: Number = Field(ge=0.1, le=5)
    stage_gap_years: int = Field(strict=True, ge=1, le=15)
    heating_repair_share: Share


class Uncertainty(Section):
    seed: int = Field(strict=True, ge=0)


class EnvelopeNorm(Section):
    """A standard's table of required thermal resistances, by degree days."""

    title: str
    degree_days: Rising
    wall: Resistances
    roof: Resistances
    attic_floor: Resistances
    floor: Resistances
    window: Resistances
    # Where zones go by region, these regions take the table's first column, and others its last.
    mild_regions: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _one_value_for_each_climate(self) -> Self:
        for element in ("wall", "roof", "attic_floor", "floor", "window"):
            if len(getattr(self, element)) != len(self.degree_days):
                raise PydanticCustomError(
                    "resistances_by_climate",
                    "{element} needs one value for each of degree_days",
                    {"element": element},
                )
        return self


class ClassNorm(Section):
    """A table of base levels by degree days and floors, and the bounds of the classes."""

    degree_days: Rising
    floors: Rising
    base_kwh_m2: tuple[tuple[Positive, ...], ...]
    classes: tuple[str, ...]
    upper_deviation_percent: Rising

    @model_validator(mode="after")
    def _table_is_whole(self) -> Self:
        if [len(row) for row in self.base_kwh_m2] != [len(self.floors)] * len(self.degree_days):
            raise PydanticCustomError(
                "ragged_base_levels",
                "base_kwh_m2 needs a row for each of degree_days, as long as floors",
            )
        name, bounds = self._bounds
        if self.classes and len(self.classes) != len(bounds) + 1:
            raise PydanticCustomError(
                "classes_and_bounds", "classes needs one more entry than {bounds}", {"bounds": name}
            )
        return self

    @property
    def _bounds(self) -> tuple[str, tuple[float, ...]]:
        return "upper_deviation_percent", self.upper_deviation_percent

    @property
    def is_by_zone(self) -> bool:
        """Whether the table is one of two zones, which it shows by rows one degree day apart."""
        return 0 < self.degree_days[-1] - self.degree_days[0] <= 1


class ByControl(Section):
    """A figure for each kind of control that a building may have."""

    none: Positive
    weather: Positive
    trv: Positive
    weather_trv: Positive


class Generation(Section):
    """Efficiencies of the heat source. The last four are for district heat with no substation."""

    boiler: Positive
    substation: Positive
    constant_supply: Positive
    uncut_schedule: Positive
    hot_cut_schedule: Positive
    cool_cut_schedule: Positive


class MonthlyMethod(Section):
    """The constants of the monthly method of rating."""

    capacity_wh_m2k: Number = Field(ge=10, le=200)
    two_panes_g: Share
    three_panes_g: Share
    three_panes_below_u: Positive
    stratification: Share
    embedding: Share
    room_control: ByControl
    one_pipe_unbalanced: Positive
    one_pipe_balanced: Positive
    two_pipe_unbalanced: Positive
    two_pipe_balanced: Positive
    mains_excess_k: Number = Field(ge=0, le=100)
    generation: Generation

    @model_validator(mode="after")
    def _control_is_an_efficiency(self) -> Self:
        if max(share for _, share in self.room_control) > 1:
            raise PydanticCustomError(
                "efficiency_above_one", "room_control holds efficiencies, of at most 1"
            )
        return self


class PrimaryFactors(Section):
    """The non-renewable primary energy behind a kWh that is bought."""

    district_heat: Number = Field(ge=0, le=5)
    gas: Number = Field(ge=0, le=5)
    electricity: Number = Field(ge=0, le=5)
    boiler_efficiency: Number = Field(ge=0.3, le=1.1)


class ClassScheme(ClassNorm):
    """A country's scale of classes, and the conditions under which it rates a building.

    A scheme without classes stands for a country whose scale we do not have.
    """

    code: str
    title: str
    # The edition, and how far it was checked.
    source: str
    # The figures of the class sheet that are our own assumptions.
    assumed: tuple[str, ...]
    is_verified: bool
    # Bounds that hold in any climate, in place of deviations from the table of base levels. The
    # base level is then what a renovated block must reach, if that is not 0.
    upper_kwh_m2: Rising | tuple[()]
    renovated_kwh_m2: Price
    # "primary" weights everything by carrier, and adds the flats' own electricity.
    counts: Literal["heating", "everything", "primary"]
    flats_electricity_kwh_m2: Price
    method: Literal["seasonal", "monthly"]
    monthly: MonthlyMethod
    area: Literal["heated", "premises"]
    # When the heating is taken from the model, and not calculated by the scheme's own formula.
    metered: Literal["never", "if_calibrated", "always"]
    # This class and better need weather control, LED lighting and meters in the flats.
    gate_class: str
    t_room_c: Number = Field(ge=15, le=25)
    gains_w_m2: Number = Field(ge=0, le=30)
    gain_use: ByControl
    air_damping: Share
    control_losses: ByControl
    imbalance_loss: Positive
    premises_m2_person: Positive
    hot_water_l_day: Positive

    @property
    def _bounds(self) -> tuple[str, tuple[float, ...]]:
        if self.upper_kwh_m2:
            return "upper_kwh_m2", self.upper_kwh_m2
        return "upper_deviation_percent", self.upper_deviation_percent

    @model_validator(mode="after")
    def _gate_is_a_class(self) -> Self:
        if self.gate_class not in ("", *self.classes):
            raise PydanticCustomError(
                "unknown_gate_class", "gate_class must be one of classes, or empty"
            )
        return self


class Norms(Section):
    """The standards by which a building is judged."""

    # The code of the country that these norms belong to.
    country: str
    standard: str
    ventilation_m3_h_m2: Number = Field(ge=0.5, le=10)
    envelope: dict[str, EnvelopeNorm]
    # A table of the user's own, for heating alone. Once it is changed, it is the class scheme.
    energy_class: ClassNorm
    class_scheme: ClassScheme
    primary_factors: PrimaryFactors

    @model_validator(mode="after")
    def _standard_is_listed(self) -> Self:
        if self.standard not in self.envelope:
            raise PydanticCustomError(
                "unknown_standard",
                "standard must be auto or one of {standards}",
                {"standards": ", ".join(self.envelope)},
            )
        return self

    @property
    def envelope_norm(self) -> EnvelopeNorm:
        """The table of required resistances that is in force."""
        return self.envelope[self.standard]


class Emitter(Section):
    """A kind of radiator, as its catalogue rates it."""

    section_w: Number = Field(ge=5, le=5000)
    rating_excess_k: Number = Field(ge=20, le=100)
    exponent_n: Number = Field(ge=0.05, le=0.6)
    exponent_p: Number = Field(default=0.0, ge=0, le=0.3)
    height_m: Number = Field(ge=0.1, le=1)

    @property
    def nominal_section_w(self) -> float:
        """The output of one section at the nominal temperature excess."""
        return float(nominal_from_rating_w(self.section_w, self.exponent_n, self.rating_excess_k))


class Settings(Section):
    """All the settings of a run."""

    report: Report
    money: Money
    costs: dict[str, Cost]
    assumptions: Assumptions
    limits: Limits
    works: Works
    uncertainty: Uncertainty
    norms: Norms
    emitters: dict[str, Emitter]
    columns: dict[str, str]
    typology: dict[str, dict[str, Any]]
    # What `learn` found, where a run is given its file.
    local: Local | None = None
    # By country: the fields that differ from these.
    countries: dict[str, dict[str, Any]] = {}
    # Set on loading: which prices are still the illustrative ones that the product ships with.
    illustrative_tariff: bool = True
    # The title of the country's list that the prices are from, if they are from one.
    price_list_title: str = ""
    # The heat tariff is still that of the list.
    listed_tariff: bool = False
    illustrative_costs: tuple[str, ...] = ()
    # The currency was changed, but the illustrative costs were not converted into it.
    mixed_currencies: bool = False
    # The user's keys that have put the illustrative list in the place of the countries' lists.
    prices_without_list: tuple[str, ...] = ()

    def for_country(self, code: str | None) -> Self:
        """Return the settings that hold in one country. They no longer know of other countries."""
        differing = self.countries.get(code, self.countries.get(OTHER_COUNTRY, {})) if code else {}
        return self.model_copy(update=differing | {"countries": {}})
