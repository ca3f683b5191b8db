import pytest
from click.testing import CliRunner

from audit.cli import heataudit

GOOD = "building_id,city,floors,area_m2\nhouse-1,Уфа,5,3000\n"


def check(*arguments):
    return CliRunner().invoke(heataudit, ["check", *map(str, arguments)])


def test_it_shows_how_the_file_was_understood(write):
    table = (
        "Адрес;Город;Этажность;Общая площадь;Год пострйки;Лифты\n"
        "Мира 1;Уфа;5;3000,5;1965;0\nМира 2;Уфа;2006;3000;1965;0\nМира 3;Масква;5;3000;1965;0\n"
    )
    result = check(write(table, "cp1251"))
    assert result.exit_code == 0
    for expected in (
        *("cp1251", "semicolons", "→ floors", "Лифты", "did you mean year_built?", "Estimated"),
        *("1 accepted, 2 rejected", "1 × out of range in floors", 'row 3 "2006"', "Москва"),
    ):
        assert expected in result.stdout
    assert "2 of 3 rows rejected" in result.stderr


@pytest.mark.parametrize(
    ("table", "options", "status"),
    [
        (GOOD, ["--strict"], 0),
        (GOOD + "Итого,,,3000", ["--strict"], 0),
        (GOOD + "b,Уфа,,3000", [], 0),
        (GOOD + "b,Уфа,,3000", ["--strict"], 1),
        ("city,floors,area_m2\nУфа,0,0", [], 1),
        ("a,b\n1,2", [], 1),
        (GOOD, ["--no-such-option"], 2),
    ],
)
def test_exit_status(write, table, options, status):
    result = check(write(table), *options)
    assert result.exit_code == status
    assert not isinstance(result.exception, Exception)


def test_users_text_is_not_markup(write):
    result = check(write("city,floors,area_m2,[/bold]\nУфа,5,3000,\nУфа,[red]\x1b[2J,3000,"))
    assert "[/bold]" in result.stdout
    assert "[red]" in result.stdout
    assert "\x1b" not in result.stdout


def test_risers_and_meters_are_checked_against_the_buildings(write):
    risers = write("id,riser,floor,sections\nhouse-1,1,1,7\nhouse-1,1,3,7", name="risers.csv")
    meters = write("id,month,heat_gcal\nhouse-01,2023-01,90", name="meters.csv")
    result = check(write(GOOD), "--risers", risers, "--meters", meters, "--strict")
    assert "no row for floor 2" in result.stdout
    assert 'did you mean "house-1"?' in result.stdout
    assert result.exit_code == 1


def test_the_settings_map_columns(write):
    config = write('[columns]\nfloors = "Korruseid"', name="settings.toml")
    result = check(write("Korruseid,area_m2\n5,3000"), "--city", "Уфа", "--config", config)
    assert "1 accepted" in result.stdout


def test_the_counts_over_an_inventory(write):
    """Of 17 key inputs for each of 4 buildings, 3 + 1 are given: 64 of 68 are estimated."""
    rows = ["a,5,3000,1965,0.9", "b,5,3000,1970,", "c,5,3000,1975,", "d,5,3000,,", "e,,3000,,"]
    table = "\n".join(["id,floors,area_m2,year_built,wall_u", *rows, "Итого,,15000,,"])
    result = check(write(table), "--city", "Уфа")
    lines = {" ".join(line.split()) for line in result.stdout.splitlines()}
    assert lines >= {
        "4 accepted, 1 rejected, 1 captions or totals skipped",
        "Heated area: as given (4)",
        "Estimated: 94% of the key inputs",
        "year_built 1 of 4 (25.0%)",
        "wall_u 3 of 4 (75.0%)",
    }
    (never_given,) = (line for line in lines if line.startswith("For every building"))
    assert never_given.count(",") == 14
    assert "1 of 5 rows rejected" in result.stderr


@pytest.mark.parametrize(("count", "ending"), [(8, "(1)"), (10, "(1), 2 more")])
def test_eight_climates_are_named(write, count, ending):
    cities = "Уфа Омск Казань Пермь Тула Томск Орел Курск Псков Чита"
    rows = [f"{city},5,3000" for city in cities.split()[:count]]
    lines = check(write("\n".join(["city,floors,area_m2", *rows]))).stdout.splitlines()
    (climates,) = (line for line in lines if line.startswith("  Climate"))
    assert climates.endswith(ending)
    assert climates.count("(1)") == 8


def test_meters_alone_that_have_no_usable_row_are_explained_and_fail(write):
    result = check("--meters", write("id,month,heat_gcal\na,2023-01,plenty", name="meters.csv"))
    assert result.exit_code == 1
    assert 'row 2 "plenty"' in result.stdout


def test_strict_counts_the_faults_of_every_file(write):
    meters = write("id,month,heat_gcal\nhouse-1,2023-01,90\nx,2023-01,9\ny,2023-01,9", name="m.csv")
    result = check(write(GOOD + "b,Уфа,,3000"), "--meters", meters, "--strict")
    assert "headings in row 1" in result.stdout
    assert "3 accepted; buildings covered: 3" in result.stdout
    assert result.stderr.endswith("--strict allows no faults; found 3\n")
