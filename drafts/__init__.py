"""Draught surveys from Excel workbooks. The functions are described in docs/python.md.

They are imported on first use, so that `drafts --help` does not wait for pandas.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from drafts.model.errors import DraftsError
from drafts.model.version import VERSION

if TYPE_CHECKING:
    from drafts.api import RejectedError, check_tables, compare, compute, init, learn, new, observations, run, watch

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
    return getattr(import_module("drafts.api"), name)
