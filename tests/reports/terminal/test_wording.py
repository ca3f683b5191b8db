"""The figures of the commands' summaries, from made-up totals."""

from collections import Counter
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest

from reports.terminal.jobs import JobWording
from reports.terminal.verify import VerifyWording
from rules.findings.basis import TO_CHECK
from rules.stock.totals import StockTotals

ENGLISH = JobWording()
TOTALS = {"buildings": 1200, "area_m2": 25_000.0, "heat_kwh": 4_000_000.0}


@pytest.mark.parametrize(("calibrated", "aside"), [(0, ""), (7, " (7 calibrated to meters)")])
def test_the_stock_today(calibrated, aside):
    assert ENGLISH.stock(StockTotals(**TOTALS, calibrated=calibrated)) == (
        f"Assessed 1,200 buildings{aside}: 25,000 m², 4,000 MWh of heat a year, 160 kWh/m²."
    )


@pytest.mark.parametrize(
    ("saving_kwh", "saved"), [(1e6, "1,000 MWh a year (25%)"), (-2e5, "-200 MWh a year (-5%)")]
)
def test_the_recommended_works(saving_kwh, saved):
    totals = StockTotals(**TOTALS, recommended=1, cost=12_345.6, saving_kwh=saving_kwh)
    line = f"The recommended works on 1 building cost 12,346 EUR and save {saved}."
    assert ENGLISH.works(totals, "EUR") == line
    assert "nothing pays" in ENGLISH.works(StockTotals(**TOTALS), "EUR")


def test_findings_are_counted_with_the_commonest_first():
    rules = Counter(overheating=2, underheating=1500)
    assert ENGLISH.findings("warning", rules) == "Warnings: underheating (1,500), overheating (2)."


@pytest.mark.parametrize(
    ("kept", "failed", "ending"),
    [(0, 0, "."), (2, 0, "; 2 more were up to date."), (0, 3, "; 3 failed.")],
)
def test_reports_are_counted(kept, failed, ending):
    line = ENGLISH.reports(1, ("pdf", "html"), kept, failed)
    assert line == f"Wrote 1 report (PDF, HTML){ending}"


@pytest.mark.parametrize(("count", "ending"), [(10, ""), (11, ", …")])
def test_ten_removed_files_are_named(count, ending):
    line = ENGLISH.removed(list("abcdefghijk")[:count])
    assert line.endswith(f"({count}): a, b, c, d, e, f, g, h, i, j{ending}")


def review(**changes):
    """What the summary of `verify` asks of a review."""
    fields = {
        "buildings": {
            "a": SimpleNamespace(has_supply=False),
            "b": SimpleNamespace(has_supply=True),
        },
        "sites": {name: SimpleNamespace(curve=SimpleNamespace(t_outdoor_c=-30)) for name in "ab"},
        "span": (date(2021, 1, 1), date(2023, 12, 31)),
        "changes": "xxx",
        "faults": "xxxx",
        "visits": "x",
        "outcomes": [],
        "total": None,
        "realised": None,
        "without_weather": 0,
    }
    return SimpleNamespace(**fields | changes)


def test_a_verification_without_works():
    first, caveat, last = (
        VerifyWording("en").summary(review(), Path("out"), "a.pdf", ["!"]).split("\n")
    )
    assert first.startswith("Buildings read: 2, ")
    assert first.endswith("Lasting changes: 3; findings: 4; buildings to visit: 1.")
    assert (caveat, last) == ("!", "Files are in out; start with a.pdf.")


def test_the_saving_of_a_verification():
    total = SimpleNamespace(kwh=250_000, percent=12.34, range_percent=(-1.5, 20.0))
    verdicts = Counter(saving=2, no_saving=1)
    found = review(outcomes="xxx", verdicts=verdicts, total=total, realised=(0.8, 5))
    assert VerifyWording("en").summary(found, Path(), "", []).splitlines()[1:-1] == [
        "Works: saving (2), no_saving (1).",
        "Saved since the works: 250,000 kWh, or 12.3% (P10 to P90: -1.5% to 20.0%).",
        "Where a saving was predicted, 80% of it was achieved.",
    ]


@pytest.mark.parametrize(("name", "is_told"), [("a", False), ("b", True)])
def test_a_missing_design_curve_is_told_only_for_a_meter_that_logs_the_supply(name, is_told):
    found = review(without_weather=3)
    found.sites[name].curve.t_outdoor_c = None
    first, *rest = VerifyWording("en").unchecked(found)
    assert "only the meter itself could be checked: 3." in first
    assert ["design curve" in line for line in rest] == [True] * is_told
    assert list(VerifyWording("en").unchecked(review())) == []


@pytest.mark.parametrize("heading", ["critical", "warning", TO_CHECK])
def test_only_a_finding_to_check_is_worded_as_a_doubt(heading):
    line = JobWording("ru").findings(heading, Counter(overheating=2))
    assert line.endswith(
        ": Возможен перетоп (2)." if heading == TO_CHECK else ": Перетоп помещений (2)."
    )
