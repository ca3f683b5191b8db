import pytest

from audit.climate.names import name_key, transliterate


@pytest.mark.parametrize(
    ("text", "latin"),
    [
        ("Елец", "Yelets"),
        ("Грозный", "Grozny"),
        ("Подъезд Щучье", "Podyezd Shchuchye"),
        ("ХМАО, г. Я", "KHMAO, g. Ya"),
        # Examples of Ukraine's national system of 2010.
        ("Єнакієве", "Yenakiieve"),
        ("Їжакевич", "Yizhakevych"),
        ("Кам’янець-Подільський", "Kamianets-Podilskyi"),
    ],
)
def test_a_name_is_written_by_the_system_of_its_language_and_keeps_its_case(text, latin):
    assert transliterate(text) == latin


def test_a_given_language_wins_over_the_letters():
    assert transliterate("Згорани", ukrainian=True) == "Zghorany"
    assert transliterate("Згорани") == "Zgorani"


def test_different_names_keep_different_keys():
    assert len({name_key(name) for name in ("Omsk", "Tomsk", "Orsk", "Омск", "Орск")}) == 5
