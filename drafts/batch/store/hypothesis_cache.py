"""The hypotheses about each suspicious voyage, kept between runs. Deleting or damaging it costs only time.

They rest on the voyage's own workbooks. When another survey moves her usual constant, they are only ranked again.
"""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from drafts.batch.store.disk import keep_only, unsealed, write_sealed
from drafts.batch.store.plain_data import from_json, to_json
from drafts.reconcile.diagnosis.case import Hypothesis


class HypothesisCache(NamedTuple):
    """A `stamp` is a hash of the results of a voyage's surveys."""

    folder: Path

    def read(self, stamp: str) -> list[Hypothesis] | None:
        kept = unsealed(self.folder / stamp)
        return None if kept is None else list(from_json(kept))

    def write(self, stamp: str, hypotheses: list[Hypothesis]) -> None:
        with suppress(OSError, TypeError):
            write_sealed(self.folder / stamp, to_json(hypotheses))

    def keep_only(self, stamps: Collection[str]) -> None:
        keep_only(self.folder, stamps)
