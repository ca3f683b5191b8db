"""A riser, drawn a floor at a time so that it can run through the rows of a table."""

from reports.charts.drawing import ALERT, INK, WHITE, Drawing, Shape, blend, box, line
from reports.scales import Scale
from rules.evidence import RiserFloor, RiserProfile, Season

_WIDTH, _HEIGHT = 84.0, 14.0
_PIPE_X, _RETURN_X, _RADIATOR_X = 6.0, 13.0, 30.0
_UPPER_Y, _LOWER_Y = 4.0, 10.5
_MOST_RIBS, _RIB_PITCH = 13, 4.0
_COOL = "#f0c08a"


def riser_floors(season: Season, riser: RiserProfile) -> list[tuple[RiserFloor, Drawing]]:
    """Return each floor with its drawing, from the top down, in the design cold.

    Hotter water is darker, and a radiator's length follows its rated output.
    """
    warmth = Scale(
        min(floor.t_out_c[0] for floor in riser.floors),
        max(floor.t_in_c[0] for floor in riser.floors),
        0,
        1,
    )
    size = Scale(0, max(floor.nominal_w for floor in riser.floors), 0, _MOST_RIBS)
    return [
        (floor, _floor(season, riser, floor, warmth, max(round(size(floor.nominal_w)), 1)))
        for floor in reversed(riser.floors)
    ]


def _floor(
    season: Season, riser: RiserProfile, floor: RiserFloor, warmth: Scale, ribs: int
) -> Drawing:
    """Draw one floor's pipes, radiator and valve, and an arrow where the water enters the riser."""
    inlet, outlet, mixed = (
        blend(_COOL, ALERT, warmth(t_c[0]))
        for t_c in (floor.t_in_c, floor.t_out_c, floor.t_mixed_c)
    )
    from_top = riser.feed == "top"
    if season.system == "two_pipe":
        shapes = [
            _pipe(f"M{_PIPE_X} 0V{_HEIGHT}M{_PIPE_X} {_UPPER_Y}H{_RADIATOR_X}", inlet),
            _pipe(f"M{_RETURN_X} 0V{_HEIGHT}M{_RETURN_X} {_LOWER_Y}H{_RADIATOR_X}", outlet),
        ]
    else:
        upper, lower = (inlet, mixed) if from_top else (mixed, inlet)
        shapes = [
            _pipe(f"M{_PIPE_X} 0V{_UPPER_Y}H{_RADIATOR_X}", upper),
            _pipe(f"M{_PIPE_X} {_HEIGHT}V{_LOWER_Y}H{_RADIATOR_X}", lower),
        ]
        if floor.flow_share < 1:
            shapes.append(Shape(f"M{_PIPE_X} {_UPPER_Y}V{_LOWER_Y}", stroke=inlet, width=1.2))
    body = "".join(
        box(_RADIATOR_X + rib * _RIB_PITCH, _UPPER_Y - 2, _RIB_PITCH - 0.8, _LOWER_Y - _UPPER_Y + 4)
        for rib in range(ribs)
    )
    shapes.append(Shape(body, blend(inlet, outlet, 0.5)))
    if season.has_valves:
        corners = [(-3, -2), (3, 2), (3, -2), (-3, 2)]
        valve = line((_RADIATOR_X - 8 + dx, _UPPER_Y + dy) for dx, dy in corners)
        shapes.append(Shape(valve + "z", WHITE, INK, 0.6))
    if floor is riser.floors[-1 if from_top else 0]:
        base, tip = (0.0, 4.0) if from_top else (_HEIGHT, _HEIGHT - 4.0)
        arrow = line([(_PIPE_X - 3.5, base), (_PIPE_X + 3.5, base), (_PIPE_X, tip)])
        shapes.append(Shape(arrow + "z", INK))
    return Drawing(_WIDTH, _HEIGHT, shapes)


def _pipe(path: str, colour: str) -> Shape:
    return Shape(path, stroke=colour, width=2.0)
