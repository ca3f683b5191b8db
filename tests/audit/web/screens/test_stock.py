"""The stock's screen, and the lists of what could not be used."""

import pytest

from tests.audit.web.support import listed_ids, words


def test_the_stock_counts_its_problems_and_has_no_alert(site):
    page = site.get("stock")
    assert "2 buildings assessed · Rejected rows: 1 · Warnings: 1" in words(page)
    assert "Check the input files" not in page
    assert words(page, "command").endswith("buildings.csv --edits edits.toml -o out/stock")


@pytest.mark.parametrize(
    ("query", "title", "ids"),
    [
        ("", "Rejected rows", ["2"]),
        ("kind=results", "Rejected rows", ["2"]),
        ("kind=warnings", "Warnings", ["1"]),
        ("kind=warnings&cause=not_a_number&column=wall_u", "Warnings", ["1"]),
        ("kind=warnings&cause=not_a_number&column=roof_u", "Warnings", []),
        ("kind=warnings&cause=missing&column=wall_u", "Warnings", []),
    ],
)
def test_problems_are_listed_by_kind_and_by_both_cause_and_column(site, query, title, ids):
    page = site.get(f"problems?{query}")
    assert f"<h1>{title}</h1>" in page
    assert listed_ids(page) == ids


def test_a_mended_cell_loses_its_warning_and_its_building_keeps_its_place(site):
    site.get("stock")
    project = site.project
    first = project.stock(site.edits)
    edited = project.stock(site.edits.but(changed={"1": {"wall_u": "0.3"}}))
    assert edited.tables["warnings"].empty
    assert edited.tables["rejected"]["building_id"].tolist() == ["2"]
    assert edited.results["building_id"].to_dict() == {0: "0", 1: "1"}
    assert (edited.results["heat_kwh"] < first.results["heat_kwh"]).tolist() == [False, True]
