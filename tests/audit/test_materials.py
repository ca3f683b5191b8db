import pytest

from audit.errors import InputError
from audit.materials import find_material, layers_u_w_m2k

FILMS_M2K_W = 1 / 8.7 + 1 / 23


@pytest.mark.parametrize("text", ["0.5:0.25; 0.04:0.1", "0,5:0,25, 0,04:0,1", "0.5:0.25+0.04:0.1;"])
def test_layers_add_their_resistances(text):
    assert layers_u_w_m2k(text) == pytest.approx(1 / (FILMS_M2K_W + 0.5 + 2.5))


def test_a_damp_wall_conducts_more_than_a_dry_one():
    brick = find_material("CLAY-brick")
    assert brick.conductivity_w_mk("A") < brick.conductivity_w_mk("B") == brick.conductivity_w_mk()


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("clay_brick", "is not MATERIAL:METRES"),
        ("clay_brik:0.5", "did you mean clay_brick"),
        ("zzz:0.5", "known: "),
        ("clay_brick:510", "thickness of 510 m is outside the model's range of 0 to 3 m"),
        ("clay_brick:nan", "thickness of nan m"),
        ("0:0.1", "conductivity of 0 W"),
        # U-values of 6.3 and 0.029, just outside 0.03 to 6.
        ("1:0", "U-value of 6.3"),
        ("0.03:1.02", "U-value of 0.029"),
    ],
)
def test_a_fault_is_named(text, told):
    with pytest.raises(InputError, match=told):
        layers_u_w_m2k(text)


@pytest.mark.parametrize("resistance_m2k_w", [0.01, 33])
def test_layers_just_within_the_plausible_u_values_are_taken(resistance_m2k_w):
    u_w_m2k = layers_u_w_m2k(f"0.05:{0.05 * resistance_m2k_w}")
    assert u_w_m2k == pytest.approx(1 / (FILMS_M2K_W + resistance_m2k_w))


def test_a_part_of_a_name_suggests_the_materials_that_have_it():
    with pytest.raises(InputError, match=r"did you mean .*mineral_wool"):
        find_material("wool")
    with pytest.raises(InputError, match="known: "):
        find_material("")
