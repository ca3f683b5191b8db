"""The way in: reading files, estimating what is missing, the jobs and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from audit.errors import InputError

if TYPE_CHECKING:
    from audit.config.settings_file import load_settings
    from audit.jobs.assess import Tables, assess
    from audit.jobs.learn import learn
    from audit.jobs.plan import plan
    from audit.jobs.report import report
    from audit.jobs.summary import Observer, Summary
    from audit.jobs.verify import verify

__all__ = [
    "InputError",
    "Observer",
    "Summary",
    "Tables",
    "assess",
    "learn",
    "load_settings",
    "plan",
    "report",
    "verify",
]
_MODULES = {
    "Observer": "jobs.summary",
    "Summary": "jobs.summary",
    "Tables": "jobs.assess",
    "load_settings": "config.settings_file",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `heataudit --help` need not import pandas.
    if name in __all__:
        return getattr(import_module(f"audit.{_MODULES.get(name, f'jobs.{name}')}"), name)
    raise AttributeError(f"module 'audit' has no attribute {name!r}")
