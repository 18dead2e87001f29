"""Draught surveys from Excel workbooks. The functions are described in docs/python.md.

They are imported on first use, so that a command waits only for what it needs.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from drafts.model.errors import DraftsError, RejectedError
from drafts.model.version import VERSION

if TYPE_CHECKING:
    from drafts.api.blanks import init, new
    from drafts.api.nightly import run, watch
    from drafts.api.single import check_tables, compare, compute, learn, observations

__version__ = VERSION
__all__ = [
    "DraftsError",
    "RejectedError",
    "check_tables",
    "compare",
    "compute",
    "init",
    "learn",
    "new",
    "observations",
    "run",
    "watch",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'drafts' has no attribute {name!r}")
    module = "nightly" if name in ("run", "watch") else "blanks" if name in ("init", "new") else "single"
    return getattr(import_module(f"drafts.api.{module}"), name)
