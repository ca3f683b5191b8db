import pytest

from audit.config.toml_file import read_bytes, read_toml
from audit.errors import InputError


def test_a_file_may_be_as_large_as_the_limit_and_no_larger(tmp_path):
    file = tmp_path / "large.toml"
    file.write_bytes(b"#" * 1_000_000)
    assert read_toml(file) == {}
    file.write_bytes(b"#" * 1_000_001)
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        read_toml(file)
    assert len(read_bytes(file, 2_000_000)) == 1_000_001


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("a = 1\nb = [1,", "not valid TOML at its end. Text needs"),
        ("a = 1\n\nb = “x”\n", "not valid TOML in line 3. Text needs"),
        ("a = 1\na = 2\n", "is repeated in line 2$"),
    ],
)
def test_a_fault_of_syntax_is_placed(tmp_path, text, told):
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=told):
        read_toml(tmp_path / "a.toml")
