from contextlib import nullcontext

import pytest

from audit.config.settings_file import _merged, load_settings, unused_country_notes
from audit.errors import InputError
from reports.language import language
from reports.messages import translated
from rules.retrofit.measures import MEASURES
from tests.support import FIXTURES, assess, settings_file


def test_every_measure_has_a_price():
    assert set(load_settings().costs) == {measure.name for measure in MEASURES}


def test_a_file_changes_only_what_it_names(tmp_path):
    settings = load_settings(settings_file(tmp_path, "[costs.walls]\nunit = 99"))
    assert settings.costs["walls"] == load_settings().costs["walls"].model_copy(update={"unit": 99})
    assert settings.money == load_settings().money


def test_prices_are_illustrative_until_they_are_replaced(tmp_path):
    copied = load_settings(FIXTURES.parent / "audit" / "data" / "settings.toml")
    assert copied == load_settings()
    assert copied.illustrative_tariff and "walls" in copied.illustrative_costs
    own = load_settings(
        settings_file(tmp_path, "[money]\nheat_price = 31\n[costs.walls]\nunit = 99")
    )
    assert not own.illustrative_tariff
    assert set(copied.illustrative_costs) - set(own.illustrative_costs) == {"walls"}


def test_a_new_currency_with_euro_costs_is_noticed(tmp_path):
    assert load_settings(settings_file(tmp_path, '[money]\ncurrency = "UAH"')).mixed_currencies
    converted = '[money]\ncurrency = "UAH"\ncost_factor = 45'
    assert not load_settings(settings_file(tmp_path, converted)).mixed_currencies


def test_a_country_can_have_its_own_prices_norm_and_typology():
    own = {
        "money": {"heat_price": 10.0},
        "norms": {"standard": "sp50"},
        "typology": {"identity": {"flat_m2": 100.0}},
    }
    config = {"money": {"heat_price": 50.0}, "countries": {"ua": own}}
    tables = assess({}, {"city": "Київ"}, config=config)
    results = tables.results
    assert (results["heat_cost"] / results["heat_kwh"]).tolist() == pytest.approx(
        [0.05, 0.01], 1e-3
    )
    assert results["flats"].tolist() == [64, 35]
    assert not tables.findings["message"].str.contains("DBN").any()
    assert assess({"city": "Київ"}).findings["message"].str.contains("DBN").any()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    path = tmp_path / "settings.toml"
    path.write_bytes('[report]\r\norganisation = "ОСББ № 5"\r\n'.encode(encoding))
    assert load_settings(path).report.organisation == "ОСББ № 5"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[money]\nheat_prise = 3", "money.heat_prise; did you mean heat_price"),
        ("[costs.wall]\nunit = 3", "did you mean walls"),
        ("[money]\nheat_price = 3,5", "line 2"),
        ('[money]\nheat_price = "3"', "money.heat_price"),
        ("[money]\nheat_price = true", "money.heat_price"),
        ("[money]\nheat_price = nan", "money.heat_price"),
        ("[money]\ngrant_share = 40", "grant_share = 40"),
        ('[money]\nheat_price_unit = "BTU"', "'Gcal'"),
        ("money = 5", "money = 5"),
        ("[emitters.mine]\nsection_w = 100", "emitters.mine.rating_excess_k"),
        ("[norms.envelope.sp50]\nwall = [1, 2]", "one value for each"),
        ('[norms]\nstandard = "din"', "sp50"),
        ("[typology.geometry]\nslab_m = -1", "typology.geometry.slab_m must be like 0.3"),
        ("[typology.geometry]\ndepth_m_by_floors = [[5, 9], [2, 9]]", "depth_m_by_floors must"),
        ("[typology.geometry]\nslab = 1", "did you mean slab_m"),
        ("typology = 1", "typology must be like"),
        ("[countries.Latvia.money]\nheat_price = 1", "such as ua or lv"),
        ("[countries.lv.money]\ncurrency = 'LVL'", "currency cannot differ by country"),
        ("[countries.lv.money]\nheat_price = -1", "heat_price = -1"),
        ('[report]\nlogo = "absent.png"', "absent.png"),
        ('[report]\nlogo = "settings.toml"', "PNG, JPEG or SVG"),
    ],
)
def test_a_fault_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_settings(settings_file(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("[money]\ngrant_share = 40", "должно быть не больше 1"),
        ("[money]\nheat_price = -1", "должно быть не меньше 0"),
        ("[money]\ncost_factor = 0", "должно быть больше 0"),
        ("[money]\nloan_years = 1.5", "нужно целое число"),
        ("[money]\nheat_price = '3'", "нужно конечное число"),
        ("[money]\nheat_price_unit = 'BTU'", "нужно 'Gcal' или 'MWh' или 'GJ' или 'kWh'"),
        ("[money]\ncurrency = 5", "нужен текст"),
        ("[money]\ncurrency = ''", "не должно быть пустым"),
        ("[money]\ncurrency = 'thirteen sign'", "предела в 12"),
        ("[report]\ndate = 'soon'", "нужна дата"),
        ("money = 5", "нужна таблица"),
        ("[works]\ninsulation_sizes_mm = 50", "нужен список в"),
        ("[works]\ninsulation_sizes_mm = [50, 50]", "возрастающих"),
        ("[emitters.mine]\nsection_w = 100", "rating_excess_k: не указано"),
        ("[norms]\nstandard = 'din'", "одним из: "),
        ("[norms.envelope.sp50]\nroof = [1, 2]", "в roof нужно по одному"),
        ("[norms.class_scheme]\nclasses = ['A']", "на один элемент больше"),
        ("[norms.class_scheme]\ngate_class = 'Z'", "одним из classes"),
        ("[norms.class_scheme]\nbase_kwh_m2 = [[1]]", "нужна строка для каждого"),
        ("[norms.class_scheme.monthly.room_control]\nnone = 2", "КПД"),
        ("[money]\nheat_prise = 3", "имелось в виду heat_price?"),
        ("[money]\n\nheat_price = 3,5", "ошибка TOML в строке 3."),
        ("[money]\n[money]\n", "в строке 2 повторяется"),
        ("[report]\nlogo = 'absent.png'", "такого файла"),
        ('[report]\nlogo = "\\u0000"', "не может быть именем"),
    ],
)
def test_a_fault_is_told_in_the_readers_language(tmp_path, text, told):
    with pytest.raises(InputError) as caught:
        load_settings(settings_file(tmp_path, text))
    assert told in translated(caught.value, language("ru"))


def test_the_line_in_another_encoding_is_named(tmp_path):
    path = tmp_path / "settings.toml"
    path.write_bytes(b"\xef\xbb\xbf[report]\n\n\xc8 = 1")
    with pytest.raises(InputError, match="line 3 is not UTF-8"):
        load_settings(path)


def test_settings_of_an_unknown_kind_are_not_ignored():
    with pytest.raises(InputError, match="config must be"):
        load_settings([("money", {"heat_price": 30})])


def test_a_table_for_a_country_without_stations_is_noted():
    tables = {code: {"money": {"heat_price": 30}} for code in ("uk", "ua")}
    (note,) = unused_country_notes(load_settings({"countries": tables}))
    assert "[countries.uk] has no effect" in note


def test_an_older_key_still_sets_both_of_its_successors():
    assumed = {"control_band_k": 2.5, "curve_shortfall_k": 0.5, "idle_valve_share": 0.4}
    settings = load_settings({"assumptions": assumed, "works": {"billed_waste_share": 0.25}})
    assert (settings.assumptions.valve_excess_k, settings.assumptions.curve_shortfall_k) == (
        2.5,
        0.5,
    )
    assert settings.works.billed_idle_valve_share == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("value", "default", "is_taken"),
    [
        *((value, 0.3, True) for value in (0.001, 7)),
        *((value, 0.3, False) for value in (0, -1, True, "1", float("inf"))),
        (-2, -5, True),
        (2, -5, False),
        (0, 0, True),
        (-0.1, 0, False),
        *((steps, [[1, 9]], True) for steps in ([[0, 0.5]], [[1, 9], [2, 8]])),
        *((steps, [[1, 9]], False) for steps in ([], 5, [5], [[1, 2, 3]], [[-1, 9]], [[1, 0]])),
        ([[1, 8], [1, 9]], [[1, 9]], False),
        ([[1, 0]], [[1, 0], [2, 9]], True),
    ],
)
def test_a_value_of_the_typology_has_the_shape_and_the_sign_of_its_default(
    value, default, is_taken
):
    with nullcontext() if is_taken else pytest.raises(InputError, match="must be like"):
        assert _merged({"key": default}, {"key": value}, ("typology",)) == {"key": value}


def test_a_country_without_a_scale_gets_no_letters_and_its_own_scale_no_foreign_sources():
    own = {"classes": ["good", "bad"], "upper_kwh_m2": [100]}
    settings = load_settings({"countries": {"by": {"norms": {"class_scheme": own}}}})
    russian, given, lacking = (
        settings.for_country(code).norms.class_scheme for code in ("ru", "by", "kz")
    )
    assert (bool(russian.source), bool(russian.gate_class)) == (True, True)
    assert (given.code, given.source, given.gate_class, given.is_verified) == ("own", "", "", False)
    assert (lacking.code, list(lacking.classes), lacking.is_verified) == ("none", [], True)


@pytest.mark.parametrize("tables", [5, {"ua": 5}, {"UA": {}}, {"u": {}}, {"ukr": {}}])
def test_a_country_is_a_table_under_two_small_letters(tables):
    with pytest.raises(InputError, match="must be a table under a code"):
        load_settings({"countries": tables})
