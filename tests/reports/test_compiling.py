import pickle

import jinja2
import pytest

from reports import compiling


@pytest.fixture
def compilations(monkeypatch):
    """The names that are compiled in a process that has adopted another's templates."""
    sent, names = pickle.dumps(compiling.compile_report_templates()), []
    monkeypatch.setattr(compiling._COMPILED, "by_key", {})
    compiling.adopt_compiled(pickle.loads(sent))
    compile_source = jinja2.Environment.compile

    def noting(environment, source, name, *more):
        names.append(name)
        return compile_source(environment, source, name, *more)

    monkeypatch.setattr(jinja2.Environment, "compile", noting)
    return names


@pytest.mark.parametrize(
    ("is_sandboxed", "expected"), [(False, []), (True, ["base.html", "building/summary.html"])]
)
def test_only_the_sandbox_compiles_adopted_templates_again(compilations, is_sandboxed, expected):
    loader = compiling.packaged_templates()
    environment = compiling.new_environment(loader, is_sandboxed=is_sandboxed)
    for name in ("base.html", "building/summary.html"):
        environment.get_template(name)
    assert compilations == expected
