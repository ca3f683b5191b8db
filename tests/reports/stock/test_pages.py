import re

import pytest

from tests.support import blocks, run, settings_file


def page(folder, command, buildings, *options):
    """The visible text."""
    result = run(command, buildings, "-o", folder, "--format", "html", *options)
    assert result.exit_code == 0, result.output
    html = (folder / ("plan.html" if command == "plan" else "stock.html")).read_text("utf-8")
    return " ".join(re.sub(r"<[^>]*>", " ", html.partition("<body>")[2]).split())


def inventory(folder, *variants):
    blocks(*variants).to_csv(folder / "in.csv", index=False)
    return folder / "in.csv"


@pytest.mark.parametrize("lang", ["ru", "uk"])
@pytest.mark.parametrize("call", ["plan --budget 1e5 --years 2", "assess --stock-report"])
def test_no_english_is_left(tmp_path, lang, call):
    command, *options = call.split()
    path = inventory(tmp_path, {"latitude": 55.8, "longitude": 49.1}, {"floors": None}, {})
    text = page(tmp_path, command, path, "--lang", lang, *options)
    text = re.sub(r"\w+\.(csv|xlsx)|heataudit|\b[0-9a-f]{16}\b", "", text)
    assert re.findall(r"[A-Za-z]{3,}|[{}]", text) == []


def test_stock_report_accounts_for_the_data(tmp_path):
    town = [{"latitude": 55.8, "longitude": 49.1 + step / 1000} for step in range(6)]
    far = {"latitude": 56.8, "longitude": 49.1}
    path = inventory(tmp_path, *town, far, {"year_built": None}, {"floors": None}, {"floors": None})
    text = page(tmp_path, "assess", path, "--stock-report")
    assert "1 building lies outside the map, up to 110 km" in text
    assert "1 building has no coordinates" in text
    assert "A required value is missing (Number of floors: 2) 2 20.0" in text
    assert "Without a year of construction 1 12.5" in text
    assert "programme" not in text


def test_free_heat_makes_nothing_worth_doing(tmp_path):
    config = settings_file(tmp_path, "[money]\nheat_price = 0.0\nelectricity_price_kwh = 0.0")
    options = "--budget", "1e6", "--objective", "npv", "--config", config
    text = page(tmp_path, "plan", inventory(tmp_path, {}), *options)
    assert "no package of works brings a gain" in text
    assert "no works pay for themselves" in text


def test_a_stock_of_condemned_houses(tmp_path):
    text = page(tmp_path, "plan", inventory(tmp_path, {"condemned": "yes"}), "--budget", "1e6")
    assert "No building that may get money has works to fund" in text
