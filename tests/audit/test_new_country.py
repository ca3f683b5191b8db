"""A country is data: docs/architecture.md is followed in a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import audit
from tests.support import blocks

COUNTRY = """
[country]
names = ["Ruritania"]

[norms]
standard = "zz"

[norms.envelope.zz]
title = "Ruritanian code"
degree_days = [4000]
wall = [5.0]
roof = [6.0]
attic_floor = [6.0]
floor = [4.0]
window = [0.9]

[norms.class_scheme]
code = "zz_stars"
title = "Ruritanian stars"
method = "monthly"
counts = "heating"
area = "heated"
classes = ["gold", "silver", "tin"]
upper_kwh_m2 = [20, 2000]
"""


def test_a_made_up_country_needs_no_python(tmp_path):
    package = Path(audit.__file__).parent
    data = shutil.copytree(package, tmp_path / "audit") / "data"
    (data / "countries" / "zz.toml").write_text(COUNTRY)
    # The second town's country has no file at all.
    with (data / "stations.csv").open("a") as stations:
        stations.write("zz,Strelsau,Crown,-20,standard,200,-1,,,,,,,,,,\n")
    with (data / "neighbour_stations.csv").open("a") as stations:
        stations.write("zy,Zendaburg,Marsh,-20,estimated,200,-1,estimated,,,,,,,\n")
    prices = (data / "prices" / "baltic.toml").read_text(encoding="utf-8").splitlines()
    prices = ['countries = ["zz"]' if one.startswith("countries") else one for one in prices]
    (data / "prices" / "zz.toml").write_text("\n".join(prices), encoding="utf-8")
    inventory = blocks({"city": "Strelsau, Ruritania"}, {"city": "Zendaburg"}, {})
    inventory.to_csv(tmp_path / "b.csv", index=False)

    job = "audit.report('b.csv', 'out', formats='html', attach='class,roadmap', strict=True)"
    path = os.pathsep.join(map(str, (tmp_path, package.parent)))
    done = subprocess.run(
        [sys.executable, "-c", f"import audit; {job}"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr

    results = pd.read_csv(tmp_path / "out" / "results.csv", keep_default_na=False)
    assert results["class_scheme"].tolist() == ["zz_stars", "none", "ru_399pr"]
    assert results["energy_class"][:2].tolist() == ["silver", ""]
    assert results["norms_stand_in"].tolist() == [False, True, False]
    walls = pd.read_csv(tmp_path / "out" / "measures.csv").query("measure == 'walls'")
    assert walls["u_after"].iloc[0] == pytest.approx(1 / 5.0)
    sheet = (tmp_path / "out" / "0-class.html").read_text(encoding="utf-8")
    assert "Ruritanian stars" in sheet and "Order 399" not in sheet
    assert results["heat_kwh"][2] == audit.assess(blocks({})).results["heat_kwh"][0]
