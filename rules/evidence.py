"""One building's audit in full: everything that its report shows.

Rows of the result tables keep the column names of the CSV files. A figure that does not exist, such
as a payback that never comes, is None.
"""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from physics.glycol_system import GlycolAssessment
from rules.findings.finding import Finding
from rules.meter_fit import MeterFit
from rules.retrofit.roadmap import Roadmap
from rules.settings import Settings

Row: TypeAlias = dict[str, Any]
Origin: TypeAlias = Literal["given", "estimated", "calibrated", "station", "weather_file"]


@dataclass(frozen=True)
class InputValue:
    """One input and its origin. `name` is its column; a choice has a code, such as `one_pipe`."""

    name: str
    value: float | str | bool
    origin: Origin


@dataclass(frozen=True)
class LearntEffect:
    """How much the meters of the `blocks` in one level of a group changed the estimated heat."""

    group: str
    level: str
    percent: float
    blocks: int


@dataclass(frozen=True)
class DecisiveFact:
    """An unknown that would add or drop measures, if it were much higher or lower."""

    unknown: str
    is_higher: bool
    added: tuple[str, ...]
    dropped: tuple[str, ...]


@dataclass(frozen=True)
class HeatBalance:
    """A season's losses and sources of heat, in kWh. The two have the same sum."""

    # wall, window, roof, floor, air (net of recovery), airing (opened windows), mains
    losses_kwh: dict[str, float]
    # heating (what the meter sees), heat_pump; household and sun, or gains where a survey gave them
    sources_kwh: dict[str, float]
    need_kwh: float
    t_room_mean_c: float


@dataclass(frozen=True)
class RiserFloor:
    """One floor of a riser. Each list has a value for each of `Season.t_outdoor_c`."""

    floor: int
    t_in_c: list[float]
    # The radiator's outlet, and the water that goes on once the bypass has joined it.
    t_out_c: list[float]
    t_mixed_c: list[float]
    output_w: list[float]
    pipe_w: list[float]
    t_room_c: list[float]
    residual_w: list[float]
    nominal_w: float
    flow_share: float
    sections: float
    # None where the water that arrives could not carry the load through any radiator.
    required_sections: float | None
    # In the design cold: the air that stack and wind drive in, and all the air.
    infiltration_m3_h: float
    exhaust_m3_h: float


@dataclass(frozen=True)
class RiserProfile:
    """One riser, with the temperatures and outputs of its floors."""

    # "middle" and "corner" unless the risers were surveyed.
    riser_id: str
    # How many of the building's risers it stands for.
    count: float
    feed: Literal["top", "bottom"]
    flow_kg_h: float
    t_return_c: list[float]
    # From the lowest floor up; a surveyed riser may leave floors out.
    floors: list[RiserFloor]


@dataclass(frozen=True)
class Season:
    """The building in one state: as it is today, or after a package."""

    # The design cold, which has no hours, and then the season's bins from cold to mild.
    t_outdoor_c: list[float]
    hours: list[float]
    t_supply_c: list[float]
    # Before the heat node; what the network gets back; and what its schedule asks for.
    t_network_c: list[float]
    t_return_c: list[float]
    t_scheduled_return_c: list[float]
    # The diameter of an elevator's nozzle, over today's.
    nozzle_share: float
    heat_kw: list[float]
    system: Literal["one_pipe", "one_pipe_no_bypass", "two_pipe"]
    has_valves: bool
    risers: list[RiserProfile]
    balance: HeatBalance
    # Of wall, window, roof and floor, in m²·K/W.
    resistances: dict[str, float]


@dataclass(frozen=True)
class PackageDetail:
    """One package in full. `row` is from packages.csv, and `steps` from package_steps.csv."""

    row: Row
    steps: list[Row]
    after: Season
    # From the year of the works to the horizon.
    cash_flow: list[float]
    discounted_cash_flow: list[float]
    energy_kwh: dict[str, float]


@dataclass(frozen=True)
class ResidualHeat:
    """The shut radiator that gives the most heat, in the weather in which it gives the most."""

    diameter_mm: float
    length_m: float
    nominal_w: float
    excess_k: float
    residual_w: float
    threshold_w: float
    with_stop_device_w: float
    # The same radiator on other connections.
    curve_length_m: list[float]
    curve_residual_w: list[float]


@dataclass(frozen=True)
class Glycol:
    """The study of a system on glycol, and the temperature at which glycol breaks down."""

    system: GlycolAssessment
    breakdown_c: float


@dataclass(frozen=True)
class FourStages:
    """What each stage of warming the supply air gives: facade, attic, exchanger and ducts."""

    # The fall in the season's need
    saving_kwh: dict[str, float]
    # The supply air after the stage, in the season's usual weather
    t_air_c: dict[str, float]
    t_outdoor_c: float


@dataclass(frozen=True)
class Recuperator:
    """The study of the recuperator that is installed, recommended or chosen."""

    installed: bool
    protection: Literal["none", "preheat", "bypass"]
    frost_onset_c: float | None
    frost_hours: float
    # Over the season
    recovered_kwh: float
    preheater_kwh: float
    fan_kwh: float
    curve_t_outdoor_c: list[float]
    curve_t_plate_min_c: list[float]
    # By protection: the share of the air's need that is recovered, net of any preheating.
    curve_recovery: dict[str, list[float]]
    four_stages: FourStages | None
    # Users' templates may ask for it. A unit that is not proposed is in `considered`.
    on_deep_retrofit: None = None


@dataclass(frozen=True)
class MovingLayer:
    """The study of a wall with exhaust air behind a cladding."""

    resistance_today_m2k_w: float
    resistance_reached_m2k_w: float
    resistance_required_m2k_w: float
    available_air_m3_h_m2: float
    # Of a well-mixed layer fed with room exhaust, to make the wall comply. With air at room
    # temperature the flow is the same in any weather; the heat is not.
    required_air_m3_h_m2: float
    schedule_t_outdoor_c: list[float]
    schedule_heat_w_m2: list[float]
    condensation_onset_c: float
    freezing_onset_c: float
    # The resistance that other flows would reach.
    curve_air_m3_h_m2: list[float]
    curve_resistance_m2k_w: list[float]


@dataclass(frozen=True)
class ClassWorking:
    """The calculation of the class, for today or for the state after a package."""

    energy_class: str
    is_capped: bool
    # By name, as in `rules.rating`. One that begins with `month_` is a list of twelve.
    terms: dict[str, Any]


@dataclass(frozen=True)
class BuildingAudit:
    """All the evidence on one building. A report's templates get it as `audit`."""

    building_id: str
    # The building's row of results.csv.
    result: Row
    inputs: list[InputValue]
    # Critical ones first.
    findings: list[Finding]
    # Rows of measures.csv, in the order of works.
    measures: list[Row]
    # By name, the packages that the building has: safety, quick_wins, best_npv, deep, chosen.
    packages: dict[str, PackageDetail]
    # The package to draw "after" for: the recommended one, or the deep one where nothing pays.
    shown_package: str | None
    today: Season
    # A year's space_heating, hot_water and electricity
    energy_kwh: dict[str, float]
    surveyed: bool
    # The number of risers by which works are priced. A surveyed sample stands for them all.
    risers_priced: float
    # Special measures that are neither recommended nor chosen, each as it would be in the deep
    # retrofit: `measure`, `cost`, `saving_kwh` and `npv`.
    considered: list[Row]
    standard_title: str
    required_resistances: dict[str, float]
    base_level_kwh_m2: float | None
    # Today; and after the shown package, if there is one.
    class_workings: list[ClassWorking]
    premises_origin: Origin
    # None unless a roadmap was asked for.
    roadmap: Roadmap | None
    # The unknowns that are worth measuring, the most useful first.
    measure_next: list[str]
    decisive_fact: DecisiveFact | None
    # How far the return may lie above the network's schedule, as a mean of the season.
    allowed_return_excess_k: float
    # By unknown: the columns that take its measurement; none for the file of risers.
    entered_as: dict[str, tuple[str, ...]]
    meter_fit: MeterFit | None
    learnt: list[LearntEffect]
    # Each of these is None where its method does not apply.
    residual_heat: ResidualHeat | None
    glycol: Glycol | None
    recuperator: Recuperator | None
    moving_layer: MovingLayer | None
    # Cells of the input that were set aside for an estimate, as (column, value).
    ignored_cells: list[tuple[str, str]]
    # A digest of this building's input and of the settings.
    input_hash: str
    settings: Settings
