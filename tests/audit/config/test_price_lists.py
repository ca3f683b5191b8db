import tomllib

import pytest

import audit
from audit import load_settings
from audit.config.price_lists import (
    illustrative_list_note,
    in_given_unit,
    price_list,
    price_list_names,
    price_list_text,
    price_status,
    prices_without_list,
)
from audit.sources import Request, Sources
from tests.support import assess, blocks, of, run

LISTS = {name: tomllib.loads(price_list_text(name)) for name in price_list_names()}
MOSCOW_RUB_GCAL = 3738.37


@pytest.mark.parametrize("name", LISTS)
def test_a_list_prices_every_measure_in_its_own_currency_or_in_euros(name):
    listed, named = LISTS[name], load_settings(prices=name)
    assert set(listed["costs"]) == set(load_settings().costs) >= set(listed["verified"])
    assert "202" in named.price_list_title
    assert named.money.currency == listed["money"]["currency"]
    assert named.for_country("ru").money == named.for_country("ua").money == named.money
    assert set(named.illustrative_costs) == set(listed["costs"]) - set(listed["verified"])
    for country in listed["countries"]:
        local, rate = load_settings().for_country(country), listed["per_euro"]
        assert local.money.currency == "EUR"
        for price in ("heat_price_kwh", "electricity_price_kwh"):
            assert rate * getattr(local.money, price) == pytest.approx(
                getattr(named.money, price), rel=1e-3
            )


def test_a_block_gets_the_same_advice_in_roubles_as_in_euros():
    euros, roubles = (assess({}, prices=name).packages for name in (None, "ru"))
    assert roubles["measures"].equals(euros["measures"])
    for column in ("cost", "energy_cost", "yearly_saving", "bill"):
        assert roubles[column].to_numpy() == pytest.approx(95 * euros[column], rel=1e-3)


def test_each_building_has_its_countrys_tariff_unless_it_has_its_own():
    tables = assess({}, {"city": "Минск"}, {"heat_price": 50}, {"heat_price": MOSCOW_RUB_GCAL})
    results, expected = tables.results, [MOSCOW_RUB_GCAL / 1.163 / 95, 70, 50, MOSCOW_RUB_GCAL]
    assert (1000 * results["heat_cost"] / results["heat_kwh"]).tolist() == pytest.approx(
        expected, rel=1e-3
    )
    assert tables.findings.query("rule == 'odd_heat_price'")["building_id"].tolist() == ["3"]


@pytest.mark.parametrize(
    ("config", "is_listed"),
    [
        ({"money": {"discount_rate_percent": 6, "grant_share": 0.3}}, True),
        ({"works": {"new_window_u": 1.0}}, True),
        ({"money": {"heat_price": 70}}, False),
        ({"money": {"currency": "EUR"}}, False),
        ({"money": {"electricity_price_kwh": 0.1}}, False),
        ({"money": {"cost_factor": 1.0}}, False),
        ({"costs": {"trv": {"unit": 40}}}, False),
    ],
)
def test_any_price_of_the_users_own_switches_the_lists_off(config, is_listed):
    settings = load_settings(config).for_country("ru")
    assert bool(settings.price_list_title) == is_listed
    assert (settings.money.heat_price != 70) == is_listed
    assert (settings.costs["walls"].unit != 55) == is_listed


def test_own_prices_go_over_a_list_that_is_named():
    for config, prices in (({"price_list": "ru"}, None), ({}, "ru")):
        settings = load_settings({"money": config | {"heat_price": 2412.7}}, prices)
        assert settings.money.heat_price_kwh == pytest.approx(2412.7 / 1163)
        assert settings.costs == load_settings(prices="ru").costs
        assert not settings.listed_tariff


@pytest.mark.parametrize(
    ("money", "prices", "named"),
    [
        ({"currency": "EUR", "heat_price": 70}, "ru", "EUR.*RUB"),
        ({"price_list": "ua"}, "ru", "ua.*ru"),
        ({"price_list": "mars"}, None, "baltic, ru, ua"),
        ({"price_list": "auto", "currency": "RUB"}, None, "RUB.*EUR"),
        ({}, "mars", "baltic, ru, ua"),
    ],
)
def test_prices_that_conflict_are_refused(money, prices, named):
    with pytest.raises(audit.InputError, match=named):
        audit.assess(blocks({}), config={"money": money}, prices=prices)


@pytest.mark.parametrize("name", [None, *LISTS])
def test_init_writes_a_file_that_means_what_the_option_does(tmp_path, name):
    assert run("init", tmp_path, *(["--prices", name] if name else [])).exit_code == 0
    written, named = load_settings(tmp_path / "settings.toml"), load_settings(prices=name)
    for country in ("ru", "ua", "lt", None):
        ours, theirs = (
            settings.for_country(country).model_dump(exclude={"money": {"price_list"}})
            for settings in (written, named)
        )
        assert ours == theirs


def test_the_option_reaches_the_results(tmp_path):
    blocks({}).to_csv(tmp_path / "in.csv", index=False)
    outcome = run(
        "assess", tmp_path / "in.csv", "--prices", "ru", "--jobs", 1, "-o", tmp_path / "o"
    )
    assert outcome.exit_code == 0
    assert str(MOSCOW_RUB_GCAL) in (tmp_path / "o" / "results.csv").read_text("utf-8")


def test_a_cost_has_design_and_repairs_in_it_and_the_energy_cost_has_no_repairs():
    walls = of(assess({"wall_area_m2": 2000}, prices="ru").measures, 0, "measure").loc["walls"]
    energy_cost = 2000 * (4200 + 12.5 * walls["thickness_mm"]) * 1.045
    assert walls[["energy_cost", "cost"]].tolist() == pytest.approx(
        [energy_cost, energy_cost + 2000 * 2000 * 1.045], abs=1
    )


def test_another_unit_alone_does_not_change_a_lists_tariff():
    settings = load_settings({"money": {"heat_price_unit": "MWh"}}, "ru")
    assert settings.money.heat_price_kwh == pytest.approx(MOSCOW_RUB_GCAL / 1163, rel=1e-4)


@pytest.mark.parametrize(
    "key", [{"grant_share": 0.5}, {"repair": 0.0}, {"lifetime_years": 25}, {"upkeep_percent": 1}]
)
def test_what_is_no_price_leaves_the_countries_lists_in_force(key):
    money = load_settings({"costs": {"walls": key}}).for_country("ru").money
    assert money.heat_price_kwh == pytest.approx(MOSCOW_RUB_GCAL / 1163 / 95, rel=1e-3)


def test_auto_puts_own_prices_over_each_countrys_list():
    settings = load_settings({"money": {"price_list": "auto"}, "costs": {"trv": {"unit": 40}}})
    russian = settings.for_country("ru")
    assert russian.money.heat_price_kwh == pytest.approx(MOSCOW_RUB_GCAL / 1163 / 95, rel=1e-3)
    assert (russian.costs["trv"].unit, russian.costs["walls"].unit) == pytest.approx(
        (40, 4200 / 95)
    )
    assert settings.for_country("by").money.heat_price == 70


@pytest.mark.parametrize(
    ("config", "is_noted", "is_warned"),
    [
        ({"costs": {"trv": {"fixed": 40}}}, True, True),
        ({"money": {"cost_factor": 2}}, True, True),
        ({"money": {"heat_price": 30}}, True, False),
        ({"money": {"heat_price": 30, "price_list": "auto"}}, False, False),
        ({"money": {"heat_price": 3000, "price_list": "ru"}}, False, False),
        ({"costs": {"lighting": {"unit": 40}, "walls": {"lifetime_years": 25}}}, False, False),
    ],
)
def test_the_run_says_when_the_illustrative_list_is_behind_own_prices(config, is_noted, is_warned):
    sources = Sources(Request(blocks({}), config=config))
    assert any("name no price list" in note for note in sources.notes) == is_noted
    assert bool(sources.level_warnings) == is_warned


def test_later_measures_get_the_median_rate_of_a_files_own_costs():
    costs = {"walls": {"unit": 550}, "roof": {"unit": 2500}, "floor": {"unit": 360}}

    def lighting(**money):
        return load_settings({"money": money, "costs": costs}).costs["lighting"].unit

    assert lighting(currency="KZT") == 30 * 20
    assert lighting(currency="KZT", cost_factor=2) == lighting(currency="EUR") == 30


def test_check_tells_of_the_illustrative_list_too(tmp_path):
    blocks({}).to_csv(tmp_path / "in.csv", index=False)
    (tmp_path / "own.toml").write_text("[costs.walls]\nunit = 40")
    outcome = run("check", tmp_path / "in.csv", "--config", tmp_path / "own.toml")
    assert "give costs.walls.unit and name no price list" in outcome.output


def test_prices_in_euros_are_rounded_to_a_cent_a_mwh_and_a_hundredth_of_a_cent_a_kwh():
    # 3,738.37 / 1.163 / 95 = 33.8360, and 7.87 / 95 = 0.082842.
    euros = price_list("ru", in_euros=True)
    assert (euros["money"]["heat_price"], euros["money"]["electricity_price_kwh"]) == (
        33.84,
        0.0828,
    )
    assert euros["costs"]["walls"] == pytest.approx(
        LISTS["ru"]["costs"]["walls"] | {"unit": 4200 / 95, "per_cm": 125 / 95, "repair": 2000 / 95}
    )
    assert price_list("ru") == LISTS["ru"]


@pytest.mark.parametrize(
    ("title", "unit", "price"), [("A list", "kWh", 0.07), ("A list", "BTU", 70), ("", "kWh", 70)]
)
def test_only_a_countrys_tariff_is_converted_to_the_users_unit(title, unit, price):
    listed = {"title": title, "money": {"heat_price": 70, "heat_price_unit": "MWh"}}
    money = in_given_unit(listed, {"money": {"heat_price_unit": unit}})
    assert money["heat_price"] == pytest.approx(price)


def test_the_note_names_the_first_key_that_brought_in_the_illustrative_list():
    given = {"money": {"cost_factor": 2}, "costs": {"walls": {"per_cm": 1}, "roof": 5}}
    keys = prices_without_list(given, None)
    assert keys == ("money.cost_factor", "costs.walls.per_cm")
    assert illustrative_list_note(keys).startswith("The settings give money.cost_factor and")
    assert prices_without_list(given, "auto") == ()


@pytest.mark.parametrize(
    ("money", "walls", "is_default_tariff", "is_mixed"),
    [
        ({}, 55, True, False),
        ({"heat_price": 30}, 55, False, False),
        ({"heat_price_unit": "Gcal"}, 55, False, False),
        ({"currency": "UAH"}, 55, True, True),
        ({"currency": "UAH"}, 2500, True, False),
        ({"currency": "UAH", "cost_factor": 45}, 55, True, False),
    ],
)
@pytest.mark.parametrize("title", ["", "A list"])
def test_the_status_tells_which_prices_are_still_the_lists(
    title, money, walls, is_default_tariff, is_mixed
):
    usual = {"heat_price": 70, "heat_price_unit": "MWh", "currency": "EUR", "cost_factor": 1}
    listed = {"title": title, "verified": [], "money": usual, "costs": {"walls": {"unit": 55}}}
    values = {"money": usual | money, "costs": {"walls": {"unit": walls}}}
    assert price_status(values, listed, listed) == {
        "price_list_title": title,
        "listed_tariff": is_default_tariff and title == "A list",
        "illustrative_tariff": is_default_tariff and title == "",
        "illustrative_costs": ("walls",) if walls == 55 else (),
        "mixed_currencies": is_mixed,
    }
