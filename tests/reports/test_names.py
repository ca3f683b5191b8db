"""Every code that the audit can produce has words."""

import ast
from pathlib import Path
from typing import get_args

import pytest

from audit.config.settings_file import load_settings
from audit.detail.inputs import _FITTED, _NOT_MODELLED
from audit.meters.unknowns import ENTERED_AS, UNKNOWNS
from audit.reading.cells.text import data_file
from audit.reading.tables.columns import catalogue
from audit.reading.tables.row_models import BuildingRow
from physics.blocks import ELEMENTS
from physics.coolants.boiler import Suitability
from reports import names
from reports.building import explanations
from reports.findings import MESSAGES
from reports.language import UNITS, language
from rules.evidence import Origin
from rules.findings.basis import HEADINGS, RESTS_ON
from rules.findings.finding import Basis
from rules.findings.glycol import _BOILER_REMEDIES
from rules.meter_fit import Refusal
from rules.retrofit.measures import MEASURES

RULES_FOLDER = Path(__file__).parents[2] / "rules"
FINDING_FIELDS = ("building", "rule", "severity", "value", "threshold", "unit", "remedies")


def texts_in(node):
    """The strings that an expression can give, and not those of its conditions."""
    if isinstance(node, ast.Constant):
        return {node.value} if isinstance(node.value, str) else set()
    children = [node.body, node.orelse] if isinstance(node, ast.IfExp) else None
    return set().union(*map(texts_in, children or ast.iter_child_nodes(node)))


def findings_in_source():
    """The strings in each argument, of each place where a finding is made."""
    for path in RULES_FOLDER.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Finding":
                arguments = dict(zip(FINDING_FIELDS, node.args, strict=False))
                arguments |= {keyword.arg: keyword.value for keyword in node.keywords}
                yield {name: texts_in(argument) for name, argument in arguments.items()}


def test_every_rule_and_case_has_a_name_and_a_message():
    computed = {"glycol_boiler": get_args(Suitability), "meter_not_used": get_args(Refusal)}
    computed |= {
        "meter_change": ("fall", "rise"),
        "already_renovated": ("insulated", "controlled", "perhaps", "perhaps_controlled"),
    }
    cases = {
        (rule, case)
        for finding in findings_in_source()
        for rule in finding["rule"]
        for case in computed.get(rule) or finding.get("case", {""})
    }
    # These cases reach their finding through a helper function.
    cases |= {("high_return", "schedule"), ("high_return", "chosen")}
    cases |= {("chosen_package", "left_out"), ("chosen_package", "lacks")}
    assert cases == set(MESSAGES)
    assert {rule for rule, _ in cases} == set(names.RULES)


def test_every_remedy_has_a_name():
    remedies = set().union(*(finding["remedies"] for finding in findings_in_source()))
    remedies = remedies.union(*_BOILER_REMEDIES.values()) - set(_BOILER_REMEDIES)
    assert remedies - set(names.REMEDIES) == set()


def test_every_measure_and_its_unit_has_a_name():
    assert {measure.name for measure in MEASURES} == set(names.MEASURES)
    assert {measure.unit for measure in MEASURES} <= set(UNITS)


def test_every_note_is_explained():
    tree = ast.parse((RULES_FOLDER / "results.py").read_text(encoding="utf-8"))
    (reasons,) = [
        node.value
        for node in ast.walk(tree)
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "reasons"
    ]
    assert {key.value for key in reasons.keys} == set(explanations.NOTES)


def test_every_unknown_says_what_to_measure():
    assert set(ENTERED_AS) == set(explanations.UNKNOWNS)


def test_every_input_and_choice_has_a_name():
    fields = BuildingRow.model_fields
    assert set(fields) - _NOT_MODELLED | set(_FITTED) == set(names.INPUTS)
    lists = data_file("words.toml") | {"wall_material": data_file("construction.toml")["words"]}
    types = {column.type for column in catalogue("buildings").columns.values()} - {"flag"}
    choices = {choice for name in types for choice in lists.get(name, ())} - {"unknown"}
    assert choices | set(load_settings().emitters) == set(names.KINDS["choice"])
    assert set(names.INPUT_UNITS.values()) <= {*UNITS, "", "°C", "%"}
    assert set().union(*RESTS_ON.values()) <= set(names.INPUTS)


@pytest.mark.parametrize(
    ("codes", "table"),
    [
        (HEADINGS, names.SEVERITIES),
        (get_args(Basis), names.BASES),
        (UNKNOWNS.keys() - {"geometry"}, explanations.FACTS),
        (ELEMENTS, names.ELEMENTS),
        (get_args(Origin), names.ORIGINS),
        ([norm.title for norm in load_settings().norms.envelope.values()], names.STANDARDS),
    ],
)
def test_other_codes_have_names(codes, table):
    assert set(codes) == set(table)


def test_a_code_of_the_users_own_stays_as_it_is():
    assert names.name_of("choice", "my_bimetal", language("ru")) == "my_bimetal"
