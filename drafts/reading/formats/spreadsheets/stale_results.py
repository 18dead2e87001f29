"""Under manual calculation, finds the stored results that their formulas no longer give.

The formula engine is not Excel. It is believed on plain arithmetic, and on a formula for which it gives the stored
result from the stored inputs. Any other disagreement proves nothing, and is only told.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from drafts.model.findings import finding
from drafts.model.place import Place
from drafts.reading.formats.sheet import Broken, Cell, Sheet
from drafts.reading.formats.spreadsheets.calculator import calculator_for
from drafts.reading.formats.stored_results import REFERENCE

_VOLATILE = re.compile(r"\b(?:TODAY|NOW|RAND\w*|CELL|INFO)\(|\[", re.IGNORECASE)
_PLAIN = re.compile(r"(?:(?:SUM|SUMPRODUCT|AVERAGE|MIN|MAX|ABS)\(|[-+*/(),.@\d\s])*")
_ROUNDED = re.compile(r"ROUND\((.*),\s*(\d)\)")
_TIE = 1.5  # steps of rounding: the engine may round a tie the other way


class _Formula(NamedTuple):
    sheet: Sheet
    row: int
    column: int
    text: str

    @property
    def position(self) -> tuple[int, int]:
        return self.sheet.position(self.row, self.column)

    @property
    def stored(self) -> Cell:
        return self.sheet.at(*self.position)

    @property
    def place(self) -> Place:
        return self.sheet.place(*self.position)

    @property
    def shown(self) -> str:
        return f"{self.stored:.10g}" if self.stored != "" else '""'


def mark_stale(data: bytes, texts: Mapping[Sheet, Mapping[tuple[int, int], str]], full_precision: bool) -> None:
    """A result that is proved out of date becomes a broken cell. The first that is only in doubt gets a finding."""
    every = [_Formula(sheet, *at, text) for sheet, found in texts.items() for at, text in found.items()]
    volatile = [formula for formula in every if _VOLATILE.search(formula.text)]
    if not (formulas := [formula for formula in every if not _VOLATILE.search(formula.text)]):
        return
    try:
        stale = _disagreements(data, formulas, volatile)
        plain = [formula for formula, fresh in stale.items() if full_precision and _is_beyond_doubt(formula, fresh)]
        doubted = _disagreements(data, _without(stale, plain), [*volatile, *plain])
        if doubted:
            stale = _disagreements(data, _without(stale, doubted), [*volatile, *doubted])
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the engine's panics are no Exception
        if isinstance(error, OSError) and error.errno:
            raise
        formulas[0].sheet.findings.append(finding("calculation-manual", formulas[0].place))
        return
    if first := next(iter(doubted), None):
        first.sheet.findings.append(finding("calculation-manual.doubt", first.place, text=first.shown))
    for formula in stale:
        formula.sheet.put(*formula.position, Broken(formula.shown, "cell-stale"))


def _without(formulas: Iterable[_Formula], others: Iterable[_Formula]) -> list[_Formula]:
    left_out = set(others)
    return [formula for formula in formulas if formula not in left_out]


def _disagreements(data: bytes, formulas: list[_Formula], held: Iterable[_Formula]) -> dict[_Formula, Any]:
    """The engine's result for each formula that stores another, while the `held` cells keep their stored results."""
    if not formulas:
        return {}
    engine = calculator_for(data)
    for sheet, row, column, _ in held:
        if not isinstance(stored := sheet.at(*sheet.position(row, column)), Broken):
            engine.set_value(sheet.name, row + 1, column + 1, stored)
    results = engine.evaluate_cells([(sheet.name, row + 1, column + 1) for sheet, row, column, _ in formulas])
    return {formula: fresh for formula, fresh in zip(formulas, results, strict=True) if _differs(formula.stored, fresh)}


def _is_beyond_doubt(formula: _Formula, fresh: object) -> bool:
    shape, stored = REFERENCE.sub("@", formula.text), formula.stored
    if (rounded := _ROUNDED.fullmatch(shape)) and isinstance(stored, float | int) and isinstance(fresh, float | int):
        return bool(_PLAIN.fullmatch(rounded[1])) and abs(stored - fresh) > _TIE / 10 ** int(rounded[2])
    return bool(_PLAIN.fullmatch(shape))


def _differs(stored: Cell, fresh: object) -> bool:
    """A formula that the engine cannot calculate proves nothing."""
    if isinstance(stored, bool) or isinstance(fresh, bool):
        return False
    if isinstance(stored, float | int) and (fresh is None or isinstance(fresh, float | int)):
        return not math.isclose(stored, fresh or 0, rel_tol=1e-8, abs_tol=1e-6)
    if stored == "":
        return isinstance(fresh, float | int) and fresh != 0
    return isinstance(stored, float | int) and fresh == ""
