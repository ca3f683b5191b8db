import pytest

from audit.errors import InputError
from audit.pipeline import Case
from audit.sources import Request, Sources

NO_ID = "month;heat_mwh\n2023-01;140\n2023-02;\n"
BLOCKS = "id;address;floors;area_m2\nb1;ул. Мира, д. 5;5;3000\n"
SECOND = "b2;ул. Мира, д. 7;5;3000\n"


@pytest.fixture
def joined(write):
    def joined(buildings, meters, name="meters.csv"):
        return Sources(Request(write(buildings), city="Уфа", meters=write(meters, name=name)))

    return joined


def metered(sources):
    cases = [case for case in sources if isinstance(case, Case)]
    return [
        (case.meters.building_id, len(case.set_aside))
        for case in cases
        if case.meters
        for _ in case.meters.start
    ]


def test_a_file_with_no_id_is_the_only_buildings(joined):
    assert metered(joined(BLOCKS, NO_ID)) == [("b1", 1)]


def test_among_several_its_name_or_its_title_must_tell(joined):
    assert metered(joined(BLOCKS + SECOND, NO_ID, "b2.csv")) == [("b2", 1)]
    assert metered(joined(BLOCKS + SECOND, f"Адрес: ул. Мира, д.7\n{NO_ID}")) == [("b2", 1)]
    with pytest.raises(InputError, match='none of the 2 buildings is called "meters"'):
        joined(BLOCKS + SECOND, NO_ID)


def test_readings_of_a_rejected_building(joined):
    sources = joined(BLOCKS + "b1a;;5;0\n", "id;month;heat_mwh\nb1a;2023-01;140")
    assert metered(sources) == []
    (problem,) = sources.problems_of(sources.meters)
    assert problem.reason.startswith("b1a was rejected in row 3")
