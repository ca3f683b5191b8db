import pytest

from audit.config.local_file import local_text, model_digest, read_local
from audit.config.settings_file import load_settings
from audit.errors import InputError
from rules.local import Effect, Local


def city(name, percent):
    effect = Effect(percent=percent, doubt_percent=3.0, blocks=12)
    return Local(
        format=2,
        city=name,
        model_digest="abc",
        own_percent=9.5,
        unseen_percent={"series": 4.0},
        effects={"stock": {"all": effect}, "series": {'П-44 "Т"': effect}},
    )


def test_what_is_written_is_read_back(tmp_path):
    local = Local.of_cities([city("Уфа", -8.5), city("Rīga", 6.0), city("Омск", 1.0)])
    (tmp_path / "local.toml").write_text(local_text(local), encoding="utf-8")
    assert read_local(tmp_path / "local.toml") == local


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('city = "Уфа"', "", "city is missing"),
        ("own_percent = 9.5", "own_percent = 0", "own_percent = 0: should be greater than 0"),
        ("known_heat = false", "known_heat = 1", "should be true or false"),
        ("known_heat", "know_heat", "know_heat = False: is not a known key"),
        ("[effects.", "[costs.", "settings go to --config"),
    ],
)
def test_a_fault_is_named(tmp_path, old, new, told):
    text = local_text(city("Уфа", -8.5)).replace(old, new)
    (tmp_path / "local.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"local.toml: .*{told}"):
        read_local(tmp_path / "local.toml")


def test_the_digest_follows_the_model_and_not_the_prices():
    configs = {}, {"money": {"heat_price": 1}}, {"assumptions": {"wind_m_s": 1}}
    default, priced, windless = (model_digest(load_settings(config)) for config in configs)
    assert default == priced != windless
