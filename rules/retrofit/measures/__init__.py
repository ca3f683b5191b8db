"""The catalogue of measures, in the order of works.

Safety comes first. Controls come before the envelope, whose savings need them. Ventilation is sized
for the finished envelope, and the risers are balanced last, for the loads that remain.
"""

from functools import partial

from rules.retrofit.measures import envelope, heating, services, ventilation
from rules.retrofit.measures.measure import Measure

_ON_PIPES = partial(Measure, on_shared_pipes=True)
_ON_RADIATORS = partial(_ON_PIPES, unit="radiator")
# Lower losses save little until the heat node is turned down, so the two are always built together.
_ON_LOSSES = partial(Measure, unit="m2", lowers_need=True, requires=("node_adjustment",))
_WITH_INLETS = partial(_ON_LOSSES, requires=("node_adjustment", "air_inlets"))

MEASURES = (
    Measure("glycol_removal", heating.glycol_removal, "kW", for_safety=True),
    Measure("frost_protection", ventilation.frost_protection, "m3/h", for_safety=True),
    _ON_RADIATORS("bypasses", heating.bypasses, for_safety=True, controls="radiators"),
    _ON_PIPES("pipe_insulation", heating.pipe_insulation, "m", bundle_rank=1),
    _ON_PIPES(
        "weather_control",
        heating.weather_control,
        "kW",
        controls="supply",
        replaces=("node_adjustment",),
    ),
    _ON_PIPES("node_adjustment", heating.node_adjustment, "kW", in_deep_retrofit="never"),
    _ON_RADIATORS("trv", heating.trv, controls="radiators"),
    _ON_RADIATORS(
        "residual_stop",
        heating.residual_stop,
        requires=("trv", "bypasses"),
        in_deep_retrofit="if_it_helps",
    ),
    _ON_RADIATORS(
        "two_pipe",
        heating.two_pipe,
        controls="radiators",
        excludes=("trv", "bypasses", "residual_stop"),
        in_deep_retrofit="if_it_pays",
    ),
    _ON_RADIATORS(
        "allocators",
        heating.allocators,
        requires=("trv", "bypasses", "residual_stop"),
        or_requires=("two_pipe",),
        in_deep_retrofit="if_it_pays",
    ),
    Measure("air_inlets", envelope.air_inlets, "flat", in_deep_retrofit="never"),
    _WITH_INLETS("air_sealing", envelope.air_sealing, grows_with="window_area_m2", bundle_rank=4),
    _ON_LOSSES("roof", envelope.roof, grows_with="roof_area_m2", bundle_rank=3),
    _WITH_INLETS("windows", envelope.windows, grows_with="window_area_m2"),
    _WITH_INLETS("walls", envelope.walls, grows_with="wall_area_m2", bundle_rank=4),
    _ON_LOSSES("floor", envelope.floor, grows_with="floor_area_m2", bundle_rank=2),
    _WITH_INLETS(
        "moving_layer",
        ventilation.moving_layer,
        grows_with="wall_area_m2",
        excludes=("walls", "recuperator", "four_stage"),
        in_deep_retrofit="never",
    ),
    _ON_LOSSES("recuperator", ventilation.recuperator, unit="m3/h", in_deep_retrofit="if_it_pays"),
    _ON_LOSSES(
        "four_stage",
        ventilation.four_stage,
        grows_with="wall_area_m2",
        excludes=("recuperator",),
        in_deep_retrofit="if_it_pays",
    ),
    _ON_PIPES(
        "exhaust_heat_pump",
        ventilation.exhaust_heat_pump,
        "m3/h",
        requires=("weather_control", "air_inlets"),
        excludes=("recuperator", "four_stage", "moving_layer"),
        in_deep_retrofit="if_it_pays",
    ),
    _ON_PIPES("balancing", heating.balancing, "riser", in_deep_retrofit="if_it_helps"),
    Measure("circulation", services.circulation, "flat"),
    Measure("lighting", services.lighting, "flat"),
)
