import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reports.csv_text import csv_lines, text_cell


@given(st.lists(st.text(st.characters(exclude_characters="=+-@\0")), min_size=1))
def test_text_comes_back_as_it_went(texts):
    lines = csv_lines(pd.DataFrame({"address": pd.Series(texts, dtype=object), "row": 1}))
    assert [row[0] for row in csv.reader(io.StringIO("".join(lines), newline=""))] == texts


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1", "-1+2"])
def test_no_text_becomes_a_formula(text):
    assert text_cell(text) == "'" + text


def test_numbers_flags_and_gaps():
    table = pd.DataFrame(
        {"heat_kwh": [1e9, -2.0], "payback_years": [np.nan, 0.25], "calibrated": [True, False]}
    )
    assert csv_lines(table) == ["1000000000,,true\n", "-2,0.25,false\n"]


def test_an_infinite_figure_is_blank_and_zero_has_no_sign():
    table = pd.DataFrame({"payback_years": [np.inf, -0.0], "cost": [-0.0, -np.inf], "row": [1, -2]})
    assert csv_lines(table) == [",0,1\n", "0.0,,-2\n"]
