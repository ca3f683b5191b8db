"""The page's currency, its unit of savings, and the documents that go with a report."""

import io
import re

import pandas as pd
import pytest

from tests.audit.web.support import Visitor, table_of, words
from tests.support import blocks


def opened(folder, *variants):
    blocks(*variants).to_csv(folder / "buildings.csv", index=False)
    return Visitor(folder)


@pytest.mark.parametrize(
    ("variants", "prices", "sign"),
    [
        ([{}, {"city": "Омск"}], "ru", "₽"),
        ([{"city": "Kyiv"}], "ua", "₴"),
        ([{}, {"city": "Kyiv"}], "", "€"),
        # That tariff is in euros, unless a list is named.
        ([{"heat_price": 40.0}], "", "€"),
    ],
)
def test_a_new_project_of_one_country_opens_in_its_currency(tmp_path, variants, prices, sign):
    visitor = opened(tmp_path, *variants)
    assert set(re.findall("[₽₴€]", words(visitor.get("stock")))) == {sign}
    assert visitor.edits.prices == prices


def test_the_currency_follows_a_new_inventory_until_the_user_picks_one(tmp_path):
    visitor = opened(tmp_path, {})
    visitor.get("stock")
    kyiv = io.BytesIO(blocks({"city": "Kyiv"}).to_csv(index=False).encode())
    visitor.client.post("/en/upload", data={"buildings": (kyiv, "kyiv.csv")})
    assert "₴" in visitor.get("stock")
    visitor.post("start", {"prices": ""})
    assert "₴" not in Visitor(tmp_path).get("stock")


@pytest.mark.parametrize(
    ("name", "text"), [("edits.toml", 'city = "Омск"'), ("settings.toml", "[money]\ngrant_cap = 9")]
)
def test_an_older_project_and_the_users_own_amounts_stay_in_euros(tmp_path, name, text):
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert "₽" not in opened(tmp_path, {}).get("stock")


@pytest.mark.parametrize(
    ("city", "unit", "kwh", "other"),
    [("Казань", "Gcal", 1163, "MWh"), ("Riga", "MWh", 1000, "Gcal")],
)
def test_a_saving_has_one_unit_from_the_table_to_the_building(tmp_path, city, unit, kwh, other):
    visitor = opened(tmp_path, {"city": city})
    stock = visitor.get("stock")
    saving = re.findall(r'<td class="n">([^<]*)</td>', stock)[6]
    expected_kwh = table_of(words(stock, "command"), tmp_path)["saving_kwh"].item()
    assert float(saving) * kwh == pytest.approx(expected_kwh, rel=0.005)
    assert f"Saving: {saving} {unit}" in words(stock, "sums")
    assert f"Heat saved a year {saving} {unit}" in words(stock)
    building = words(visitor.get("building?id=0"))
    assert f"Heat saved a year {saving} {unit}" in building
    assert f"{saving} {unit}, likely" in building
    assert not re.search(rf"likely [\d–.]+ {other}", building)


@pytest.mark.parametrize("name", ["class", "roadmap"])
def test_the_page_offers_each_attachment(tmp_path, name):
    visitor = opened(tmp_path, {"roof_repair_year": pd.Timestamp.today().year + 5})
    assert f"attach={name}" in visitor.get("building?id=0")
    answer = visitor.client.get(f"/en/building.pdf?id=0&attach={name}")
    assert answer.data.startswith(b"%PDF")
    assert f"0-{name}.pdf" in answer.headers["Content-Disposition"]
    visitor.get("building.pdf?id=0&attach=other", status=404)
