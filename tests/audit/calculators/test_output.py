from audit.cli.calculators.output import print_result


def test_tables_have_four_digits_or_whole_numbers_and_a_dash_for_nothing(capsys):
    single = {"small": 0.123456, "mid": 999.46, "large": -1234.56, "vast": 123456.7, "gone": None}
    rows = [{"name": "a", "suffices": True}, {"name": "bb", "suffices": False}]
    print_result(single | {"empty": [], "rows": rows}, as_json=False)
    lines = [line.split() for line in capsys.readouterr().out.splitlines() if "─" not in line]
    assert [line for line in lines if line] == [
        ["quantity", "value"],
        ["small", "0.1235"],
        ["mid", "999.5"],
        ["large", "-1235"],
        ["vast", "123457"],
        ["gone", "–"],
        ["empty", "–"],
        ["rows"],
        ["name", "suffices"],
        ["a", "yes"],
        ["bb", "no"],
    ]


def test_a_wide_table_keeps_its_headings_whole(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    row = {f"a_long_heading_{number}_kwh": 1.0 for number in range(6)}
    print_result({"a": 1, "rows": [row]}, as_json=False)
    assert list(row) in [line.split() for line in capsys.readouterr().out.splitlines()]


def test_json_keeps_its_signs_and_a_plain_list_is_no_table(capsys):
    print_result({"city": "Уфа"}, as_json=True)
    assert '"city": "Уфа"' in capsys.readouterr().out
    print_result({"notes": ["first", "second"]}, as_json=False)
    lines = [line.split() for line in capsys.readouterr().out.splitlines() if "─" not in line]
    assert [line for line in lines if line][1:] == [["notes", "first"], ["second"]]


def test_text_is_set_to_the_left_and_numbers_to_the_right(capsys):
    print_result({"a": 1, "long_name": 22222}, as_json=False)
    short, long = (line.rstrip() for line in capsys.readouterr().out.rstrip().splitlines()[-2:])
    assert (short.index("a"), len(short)) == (long.index("long_name"), len(long))
