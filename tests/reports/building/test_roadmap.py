"""Every figure of the roadmap, for made-up stages."""

from dataclasses import replace

import pytest

from reports.building.roadmap import context
from reports.language import language
from rules.retrofit.roadmap import Roadmap, Stage, YearlyUse
from tests.reports.building.made_up import made_up, measure, package, page, rows, settings, text
from tests.reports.charts.reading import boxes


def use(heat_kwh_m2, energy_class):
    return YearlyUse(
        heat_kwh=2500 * heat_kwh_m2,
        heat_kwh_m2=heat_kwh_m2,
        final_kwh_m2=heat_kwh_m2 + 70,
        primary_kwh_m2=heat_kwh_m2 + 110,
        emitted_co2_t=heat_kwh_m2 / 2 + 0.26,
        bill=200 * heat_kwh_m2 + 5000,
        rated_kwh_m2=heat_kwh_m2 + 40,
        energy_class=energy_class,
        t_room_min_c=25 - heat_kwh_m2 / 40,
    )


FIRST = Stage(
    2026,
    ("trv",),
    20e3,
    20e3,
    125e3,
    9870.0,
    31.24,
    2.04,
    use(152.0, "D"),
    ("controls", "safety"),
    (),
)
SECOND = Stage(
    2031,
    ("walls",),
    300e3,
    240e3,
    250e3,
    20_100.0,
    62.56,
    None,
    use(52.0, "B"),
    ("facade",),
    ("reset_controls",),
)
WHOLE = Stage(2031, ("trv", "walls"), 320e3, 260e3, 375e3, 30e3, 93.8, 8.66, use(52.0, "B"), (), ())
ROADMAP = Roadmap(
    year=2025,
    today=use(200.0, "F"),
    stages=[FIRST, SECOND],
    whole=WHOLE,
    due={"facade": 2031, "heating": 2026},
    past={"roof": 2019},
    not_staged=("balancing",),
)


def audit_with(roadmap=ROADMAP, result=None):
    measures = [
        measure("trv", 0, 20_000.0, quantity=120.0, unit="radiator"),
        measure("walls", 0, 300_000.0, quantity=1540.0, thickness_mm=150.0),
    ]
    own = settings()
    factors = {"district_heat": 1.3, "gas": 1.1, "electricity": 2.4}
    norms = own.norms.model_copy(
        update={"primary_factors": own.norms.primary_factors.model_copy(update=factors)}
    )
    changes = {"roadmap": roadmap, "measures": measures, "settings": settings(norms=norms)}
    return made_up(result, [package("deep")], **changes)


def test_the_table_of_stages():
    assert rows(page(audit_with(), "roadmap"))[1:-1] == [
        "Today | Stage 1 2026 | Stage 2 2031 | All stages",
        "What each stage costs, and saves in a year",
        "Cost of the works, € | 20,000 | 300,000 | 320,000",
        "Extra cost, beyond the repairs due, € | 20,000 | 240,000 | 260,000",
        "Saving on the bill, € | 9,870 | 20,100 | 30,000",
        "Heating saved, MWh | 125.0 | 250.0 | 375.0",
        "CO₂ avoided, t | 31.2 | 62.6 | 93.8",
        "Payback of the extra cost | 2 years | never | 8.7 years",
        "The building after each stage, in a year",
        "Heating, kWh/m² | 200 | 152 | 52 | 52",
        "All energy bought, kWh/m² | 270 | 222 | 122 | 122",
        "Primary energy, kWh/m² | 310 | 262 | 162 | 162",
        "CO₂, t | 100.3 | 76.3 | 26.3 | 26.3",
        "Energy bill, € | 45,000 | 35,400 | 15,400 | 15,400",
        "Coldest room, °C | 20.0 | 21.2 | 23.7 | 23.7",
        "Rated for the class, by its own rules, kWh/m² | 240 | 192 | 92 | 92",
        "Indicative energy class | F | D | B | B",
    ]


@pytest.mark.parametrize(
    "sentences",
    [
        "By 2031, works for €320,000 would take heating from 200 to 52 kWh/m² a year, and the "
        "energy bill from €45,000 to €15,400. Of that cost, €60,000 is for repairs",
        "Stage 1 · 2026 Thermostatic radiator valves · 120 radiators · €20,000 Why here. Controls "
        "come early: without them, insulation mostly overheats the rooms. Safety fixes cannot "
        "wait, whether or not they pay. Stage 2 · 2031 Insulation of the walls · 1,540 m² · 150 mm "
        "· €300,000 Why here. The facade is one job",
        "Take care. Afterwards, reset the heating controls",
        "Repairs due: heating system, 2026; facade, 2031. These years of repair are past, and were "
        "not used: roof, 2019.",
        "once the block is insulated: balancing of the risers.",
        "is assumed to pay for 35% of the works",
        "heat at €70/MWh, and electricity at €0.18/kWh.",
        "1.3 for district heat, 1.1 for gas and 2.4 for electricity.",
        "which no meter of this building has checked. The saving of all the stages is likely to be "
        "70–170 MWh a year.",
    ],
)
def test_the_sentences(sentences):
    assert sentences in text(page(audit_with(), "roadmap"))


def test_the_time_line_falls_with_each_stage():
    drawing = context(audit_with(), language("en"))["time_line"]
    heights = [boxes(shape.path)[0][3] for shape in drawing.shapes[:-1:2]]
    assert [200 * height / heights[0] for height in heights] == pytest.approx([200, 152, 52])
    assert [label.text for label in drawing.labels] == [
        *("F", "200", "2025", "Today", "D", "152", "2026", "Stage 1", "B", "52", "2031", "Stage 2")
    ]


def test_without_repairs_there_is_no_extra_cost():
    roadmap = replace(ROADMAP, whole=replace(WHOLE, extra_cost=320e3), due={}, past={})
    words = text(page(audit_with(roadmap), "roadmap"))
    assert "xtra cost" not in words and "Of that cost" not in words and "Repairs due" not in words


@pytest.mark.parametrize(
    ("condemned", "lead"), [(False, "needs none of the works"), (True, "It is condemned")]
)
def test_a_roadmap_without_stages_shows_only_today(condemned, lead):
    audit = audit_with(replace(ROADMAP, stages=[], whole=None), {"condemned": condemned})
    whole = page(audit, "roadmap")
    assert lead in whole and rows(whole)[1:3] == ["Today", "Heating, kWh/m² | 200"]


def test_an_audit_without_a_roadmap_is_refused():
    with pytest.raises(ValueError, match="without a roadmap"):
        page(made_up(), "roadmap")
