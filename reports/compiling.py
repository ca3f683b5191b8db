"""Compiling templates. Another process can do it ahead of time, so this module imports little."""

from importlib.resources import files

import jinja2
from jinja2.bccache import Bucket
from jinja2.sandbox import SandboxedEnvironment

# The folders of the building report's templates, and the files in them that it does not use.
_REPORT_FOLDERS = ("", "building")
_ATTACHMENTS = ("building/attachment.", "building/class.", "building/roadmap.")


class _Bytecode(jinja2.BytecodeCache):
    """Compiled templates in memory. Jinja checks each against its source before using it."""

    def __init__(self) -> None:
        self.by_key: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        if bucket.key in self.by_key:
            bucket.bytecode_from_string(self.by_key[bucket.key])

    def dump_bytecode(self, bucket: Bucket) -> None:
        self.by_key[bucket.key] = bucket.bytecode_to_string()


_COMPILED = _Bytecode()


def packaged_templates() -> jinja2.BaseLoader:
    """Return a loader of the templates that come with heataudit."""
    return jinja2.FileSystemLoader(str(files("templates")))


def new_environment(loader: jinja2.BaseLoader, *, is_sandboxed: bool) -> jinja2.Environment:
    """Return an environment that escapes all text, and in which an unknown name is an error."""
    return (SandboxedEnvironment if is_sandboxed else jinja2.Environment)(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        auto_reload=False,
        # The sandbox compiles its checks into the code, so it must not share that code.
        bytecode_cache=None if is_sandboxed else _COMPILED,
    )


def compile_report_templates() -> dict[str, bytes]:
    """Compile the templates of a building's report, and return them for `adopt_compiled`."""
    environment = new_environment(packaged_templates(), is_sandboxed=False)
    for name in environment.list_templates(extensions=("html", "css")):
        if name.rpartition("/")[0] in _REPORT_FOLDERS and not name.startswith(_ATTACHMENTS):
            environment.get_template(name)
    return _COMPILED.by_key


def adopt_compiled(compiled: dict[str, bytes]) -> None:
    """Take the templates that another process has compiled, so that this one need not."""
    _COMPILED.by_key.update(compiled)
