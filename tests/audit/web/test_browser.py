"""In Chromium, against a real server."""

import re
import shutil

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from audit.config.edits_file import read_edits
from tests.audit.web.support import Visitor, controls, table_of
from tests.support import FIXTURES

expect.set_options(timeout=60_000)


def settle(tab):
    tab.wait_for_selector("html:not([aria-busy], :has([data-running]))", state="attached")


def enter(tab, selector, text):
    tab.fill(selector, text)
    tab.press(selector, "Enter")
    settle(tab)


def figures(text):
    return [float(one.replace(",", "")) for one in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def downloaded_text(tab, name):
    with tab.expect_download(timeout=60_000) as download:
        tab.get_by_role("link", name=name).click(timeout=60_000)
    return [page.extract_text() for page in PdfReader(download.value.path()).pages]


def test_from_an_uploaded_register_to_a_pdf_and_a_plan(serve, tabs, tmp_path):
    folder, register = tmp_path / "project", tmp_path / "register.csv"
    rows = ["a,5,3500,1968,55.79,49.12", "b,5,4400,1972,55.80,49.13", "c,5,2600,1961,55.78,49.14"]
    register.write_text("\n".join(["id,how tall,area_m2,year_built,lat,lon", *rows, "d,,,,,5"]))
    tab = tabs.new_page()
    tab.goto(serve(folder).address)
    tab.set_input_files("[name=buildings]", register)
    expect(tab.locator(".task")).to_contain_text("no column for floors")
    tab.get_by_label("how tall").select_option("floors")
    expect(tab.locator(".task")).to_contain_text("have no city")
    enter(tab, "#f-city", "Kazan")
    tab.get_by_label("Prices").select_option("ru")
    settle(tab)
    expect(tab.locator(".reading")).to_contain_text("3 accepted, 1 rejected")
    tab.get_by_role("link", name="See the stock").click()

    expect(tab.locator("#buildings tbody tr")).to_have_count(3)
    before = table_of(tab.inner_text("#command"), folder).set_index("building_id")
    assert figures(tab.inner_text("#totals .figure"))[0] == pytest.approx(
        before["heat_kwh"].sum(), rel=0.005
    )
    tab.fill("#q", "b")
    expect(tab.locator("#buildings tbody tr")).to_have_count(1)
    tab.click(".pins circle")

    enter(tab, "#f-wall_u", "0,4")
    tab.get_by_label("Weather control of the heat supply").check()
    settle(tab)
    pages = downloaded_text(tab, "Download the PDF")
    packages = table_of(tab.inner_text("#command"), folder, "packages")
    chosen = packages.set_index(["building_id", "package"]).loc["b", "chosen"]
    heat, _, saving, payback = map(figures, tab.locator("#headline .figure").all_inner_texts())
    assert chosen["measures"] == "weather_control"
    assert saving[0] == pytest.approx(chosen["saving_kwh"] / 1163, rel=0.005)
    assert payback[0] == pytest.approx(chosen["payback_years"], abs=0.06)
    assert heat[0] < before["heat_kwh_m2"]["b"] - 1
    assert f"{heat[0]:.0f} kWh/m" in pages[0]
    assert pages == [one.extract_text() for one in PdfReader(folder / "out/reports/b.pdf").pages]

    tab.get_by_role("link", name="The plan").click()
    tab.fill("#f-years", "2")
    enter(tab, "#f-budget", "5 000 000")
    tab.get_by_role("button", name="Bar: a").click()
    settle(tab)
    command = tab.inner_text("#command").replace(" -o out/plan", " --format html -o by-command")
    funded = table_of(command, folder, "plan")
    assert sorted(funded["building_id"]) == ["b", "c"]
    total = figures(tab.inner_text("#programme section:last-child tr.total"))
    assert (total[0], total[3]) == (2, funded["cost"].sum())
    tab.get_by_role("link", name="Report to the council").click()
    assert "funds 2 buildings" in downloaded_text(tab, "plan.pdf")[0]
    assert (folder / "out/plan/plan.csv").read_text() == (
        folder / "by-command/plan.csv"
    ).read_text()
    assert (folder / "register.csv").read_bytes() == register.read_bytes()


def test_by_keyboard_in_two_tabs_nothing_typed_is_lost(serve, tabs, tmp_path):
    shutil.copy(FIXTURES / "district.csv", tmp_path)
    server, one, other = serve(tmp_path), tabs.new_page(), tabs.new_page()
    one.set_viewport_size({"width": 768, "height": 1024})
    for tab in (one, other):
        tab.goto(f"{server.address}en/building?id=panel-5")
        tab.wait_for_selector("#f-wall_u")

    # Typing goes on while the answers come.
    one.focus("#f-wall_area_m2")
    for text in ("2000", "44"):
        one.keyboard.type(text)
        one.keyboard.press("Tab")
    settle(one)
    expect(one.locator("#f-wall_u")).to_have_value("44")
    expect(one.locator("#f-wall_u-fault")).to_contain_text("0.03 … 6")
    expect(one.locator("#f-wall_layers")).to_be_focused()
    assert one.evaluate("document.documentElement.scrollWidth") <= 768

    def saved():
        return read_edits(tmp_path / "edits.toml").changed["panel-5"]

    enter(other, "#f-wall_area_m2", "2100")
    expect(other.locator("#f-wall_area_m2-fault")).to_contain_text("changed this to “2000”")
    assert saved() == {"wall_area_m2": "2000"}
    other.get_by_role("button", name="Put mine instead").press("Enter")
    settle(other)
    assert saved() == {"wall_area_m2": "2100"}

    markup = '<img src=x onerror="document.title=1"></script>'
    enter(other, "#f-address", markup)
    expect(other.locator("#building > .heading h1")).to_have_text(markup)
    assert other.locator("img").count() == 0

    server.kill()
    server.wait()
    enter(other, "#f-roof_u", "0.3")
    expect(other.locator("#notice")).to_contain_text("Not saved")
    expect(other.locator("#f-roof_u")).to_have_value("0.3")
    assert controls(Visitor(tmp_path).get("building?id=panel-5"))["wall_area_m2"] == "2100"
