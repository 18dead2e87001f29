"""A firm's own formulas: what each is made from, and what a changed cell moves. formualizer works them.

It runs no macro and follows no link: a linked cell has the value that was stored with the workbook.
"""

from __future__ import annotations

import io
import math
import re
import time
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple
from zipfile import ZipFile

from drafts.model.place import Place, column_number
from drafts.reading.formats.sheet import Broken
from drafts.reading.formats.spreadsheets.calculator import calculator_for
from drafts.reading.layouts.grid import Grid

MOST_FORMULAS = 60_000
LONGEST_EVALUATION, LONGEST_IN_ALL = 4.0, 15.0  # seconds
LONGEST_LIST = 600  # cells of a range that is added up; a larger one is a table
_ADDING = {"SUM", "AVERAGE", "SUBTOTAL", "SUMPRODUCT", "SUMIF", "MIN", "MAX"}
_TRANSPARENT = {"IF", "IFERROR", "ROUND", "ROUNDUP", "ROUNDDOWN", "TRUNC", "ABS", "POWER", *_ADDING}
_REFERENCE = re.compile(
    r"(?:(?:'((?:[^']|'')+)'|([^'!]+))!)?\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?", re.IGNORECASE
)
_SCRATCH = 16_000  # a column far from any form, where parts of formulas are worked


class UnworkableError(Exception):
    """`why` is a wording of `layout-formulas`."""

    def __init__(self, why: str, place: Place | None = None) -> None:
        super().__init__(why)
        self.why, self.place = why, place


class Formula(NamedTuple):
    cells: tuple[Place, ...] = ()  # that it takes, blank ones too; not those of the tables that it looks up
    literals: tuple[float, ...] = ()
    parts: tuple[str, ...] = ()  # its sub-expressions, as formulas
    looks_up: bool = False
    is_alias: bool = False  # it only repeats another cell
    is_a_sum: bool = False  # it is SUM of its cells, and nothing more
    wraps: bool = False  # it only rounds, or guards, one of its parts
    operands: tuple[Place, ...] = ()  # the cells that go into its arithmetic, and do not merely steer it


def workings_of(data: bytes, grid: Grid) -> Workings | None:
    """None if the workbook has no formulas, or is of a format whose formulas cannot be had."""
    if not data.startswith(b"PK"):
        return None
    with ZipFile(io.BytesIO(data)) as archive:
        parts = [name for name in archive.namelist() if re.match(r"xl.worksheets.[^/]+\.xml", name)]
        count = sum(len(re.findall(rb"<(?:\w+:)?f[ >]", archive.read(name))) for name in parts)
    if count > MOST_FORMULAS:
        raise UnworkableError("enormous")
    return Workings(data, grid) if count else None


class Workings:
    def __init__(self, data: bytes, grid: Grid) -> None:
        import formualizer  # a workbook in our own layout never needs it

        self._engine: Any = formualizer
        self.grid, self.deadline = grid, time.monotonic() + LONGEST_IN_ALL
        self.pinned: set[Place] = set()
        self.moved: dict[Place, float] = {}
        self.trouble: UnworkableError | None = None  # the first formula that could not be worked
        self._book: Any = self._guarded(lambda: calculator_for(data, LONGEST_EVALUATION))
        self._sheets = {name.casefold(): name for name in grid.sheets}
        self._parsed = cache(self._parse)

    def _guarded(self, call: Any) -> Any:
        started = time.monotonic()
        if started > self.deadline:
            raise UnworkableError("enormous")
        try:
            return call()
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # its panics are no Exception
            slow = time.monotonic() - started >= LONGEST_EVALUATION
            raise UnworkableError("enormous" if slow else "unsupported") from error

    def text(self, place: Place) -> str | None:
        if place in self.pinned or place.sheet not in self.grid.sheets:
            return None
        found: str | None = self._book.get_formula(place.sheet, place.row + 1, place.column + 1)
        return f"={found.removeprefix('=')}" if found else None

    def formula(self, place: Place) -> Formula | None:
        """None for a typed cell. A sum of plain numbers, such as =412.3+88, is typed too."""
        formula = None if place in self.pinned else self._parsed(place)
        return formula if formula and (formula.cells or formula.looks_up) else None

    def behind(self, place: Place, stop: frozenset[Place] = frozenset()) -> dict[Place, int]:
        """Every cell that goes into this one, with its distance in formulas. What is behind `stop` is left out."""
        found, edge = dict[Place, int](), [place]
        for distance in range(1, 200):
            formulas = (self.formula(cell) for cell in edge if cell == place or cell not in stop)
            edge = list({cell: 0 for own in formulas if own for cell in own.cells if cell not in found})
            if not edge:
                break
            found |= dict.fromkeys(edge, distance)
        return found

    def written_behind(self, place: Place) -> set[Place]:
        """The same as the workbook has it, whatever has been pinned since."""
        found, edge = set[Place](), {place}
        while edge := {cell for own in edge for cell in (self._parsed(own) or Formula()).cells} - found:
            found |= edge
        return found

    def origin(self, place: Place) -> Place:
        """The cell that a chain of plain references leads back to."""
        for _ in range(20):
            if not ((formula := self.formula(place)) and formula.is_alias):
                break
            place = formula.cells[0]
        return place

    def work(self, places: Sequence[Place]) -> None:
        """Gives the grid fresh results. A function that cannot be worked keeps its stored result."""
        for _ in range(8):
            results = dict(zip(places, self._evaluate(places), strict=True))
            failed = {
                place: str(result.get("kind"))
                for place, result in results.items()
                if isinstance(result, dict) and not (isinstance(cell := self.grid.stored(place), Broken) and cell.error)
            }
            roots = [place for place in failed if not failed.keys() & (self._parsed(place) or Formula()).cells]
            if circular := [place for place, kind in failed.items() if kind == "Circ"]:
                self.trouble = self.trouble or UnworkableError("circular", circular[0])
            roots = [place for place in roots if self.grid.number(place) is not None]
            if not roots:
                break
            self.trouble = self.trouble or UnworkableError("unsupported", roots[0])
            for place in roots:
                self.pin(place)
        self.grid.worked = self.moved | {
            place: number
            for place, result in results.items()
            if (number := _number(result)) is not None and isinstance(self.grid.stored(place), float | int | Broken)
        }

    def unround(self, places: Sequence[Place]) -> None:
        """Without its rounding, a form's arithmetic matches to many digits or not at all. Look-ups keep theirs."""
        keys = {
            cell for place in places if (own := self.formula(place)) and own.looks_up for cell in self.behind(place)
        }
        for place in places:
            if "ROUND(" in (text := self.text(place) or "").upper():
                may_pick_a_row = place in keys or 0.1 < abs(self.grid.number(place) or 0) < 30
                unrounded = _unrounded(
                    self._engine.tokenize(text), (0, 3, 4, 5, 6)[place in keys :] if may_pick_a_row else range(7)
                )
                self._guarded(lambda place=place, text=unrounded: self._book.set_formula(*_address(place), text))

    def move(self, place: Place, value: float) -> None:
        self._set(place, value)
        self.moved[place] = value

    def pin(self, place: Place) -> None:
        """From now on the cell counts as typed."""
        self._parsed(place)
        self._set(place, self.grid.number(place))
        self.pinned.add(place)

    def slopes(self, place: Place, step: float, targets: Sequence[Place]) -> dict[Place, float]:
        """How far each target moves for each unit that this cell is moved."""
        before, formula = self.grid.cell(place), self.text(place)
        self._set(place, (self.grid.number(place) or 0.0) + step)
        try:
            moved = self._evaluate(targets)
        finally:
            if formula:
                self._book.set_formula(place.sheet, place.row + 1, place.column + 1, formula)
            else:
                self._set(place, before if isinstance(before, str | float | int) and before != "" else None)
        pairs = zip(targets, map(_number, moved), map(self.grid.number, targets), strict=True)
        return {target: (new - old) / step for target, new, old in pairs if new is not None and old is not None}

    def part_values(self, place: Place) -> list[float]:
        """What the sub-expressions of a formula come to."""
        parts = (self.formula(place) or Formula()).parts[:40]
        spots = [Place(place.sheet, row, _SCRATCH) for row in range(len(parts))]
        for spot, part in zip(spots, parts, strict=True):
            self._guarded(lambda spot=spot, part=part: self._book.set_formula(*_address(spot), part))
        values = [number for result in self._evaluate(spots) if (number := _number(result)) is not None]
        for spot in spots:
            self._set(spot, None)
        return values

    def _set(self, place: Place, value: object) -> None:
        self._guarded(lambda: self._book.set_value(*_address(place), value))

    def _evaluate(self, places: Sequence[Place]) -> list[object]:
        return list(self._guarded(lambda: self._book.evaluate_cells(list(map(_address, places))))) if places else []

    @cached_property
    def _names(self) -> dict[tuple[str | None, str], list[Place]]:
        return {
            (name["scope_sheet"], name["name"].casefold()): _span(
                name["sheet"], name["start_row"], name["start_col"], name["end_row"], name["end_col"]
            )
            for name in self._book.get_named_ranges()
            if name.get("kind") in ("cell", "range") and name.get("sheet")
        }

    def _parse(self, place: Place) -> Formula | None:
        if not (text := self.text(place)):
            return None
        tree = self._guarded(lambda: self._engine.parse(text))
        cells, operands, literals, parts, looks_up = [], [], [], [], False
        for node, function, visible in _walk(tree):
            kind = node.node_type()
            if kind == "Reference":
                span = self._cells_of(node.get_reference_string(), place.sheet)
                listed = len(span) == 1 or (span and (function in _ADDING or len(span) <= 4))
                cells += span if listed else []
                operands += span if listed and visible else []
                looks_up |= not listed and not node.get_reference_string().startswith("[")
            elif kind == "Literal" and visible and (number := _number(node.get_literal_value())) is not None:
                literals.append(number)
            elif kind in ("BinaryOp", "Function") and visible and node is not tree:
                parts.append(node.to_formula())
        while tree.node_type() == "UnaryOp" and tree.get_operator() == "+":
            tree = tree.children()[0]
        is_alias = tree.node_type() == "Reference" and len(cells) == 1
        wraps = (tree.get_function_name() or "").upper().startswith(("IF", "ROUND", "TRUNC"))
        is_a_sum = tree.get_function_name() == "SUM" and all(own.node_type() == "Reference" for own in tree.children())
        return Formula(
            tuple(dict.fromkeys(cells)),
            tuple(literals),
            tuple(dict.fromkeys(parts)),
            looks_up,
            is_alias,
            is_a_sum,
            wraps,
            tuple(dict.fromkeys(operands)),
        )

    def _cells_of(self, reference: str, sheet: str) -> list[Place]:
        """Nothing for a table, or for a cell of another workbook."""
        if not (match := _REFERENCE.fullmatch(reference)):
            name = reference.rpartition("!")[2].casefold()
            return self._names.get((sheet, name)) or self._names.get((None, name), [])
        named = (match[1] or "").replace("''", "'") or match[2] or sheet
        left, right = (column_number(letters.upper()) + 1 for letters in (match[3], match[5] or match[3]))
        own = self._sheets.get(named.casefold())
        return _span(own, int(match[4]), left, int(match[6] or match[4]), right) if own else []


def _walk(node: Any, function: str = "", visible: bool = True) -> Iterator[tuple[Any, str, bool]]:
    """Each node, the function that it stands in, and whether it is plain arithmetic and no part of a look-up."""
    yield node, function, visible
    name = (node.get_function_name() or "").upper()
    for at, child in enumerate(node.children()):
        steers = (name == "IF" and at == 0) or (name.startswith(("ROUND", "TRUNC")) and at == 1)
        yield from _walk(child, name or function, visible and not steers and (not name or name in _TRANSPARENT))


def _unrounded(tokens: Iterable[Any], digits: Container[int]) -> str:
    """The formula with 9 in place of each of those counts of digits, outside any look-up."""
    pieces, functions = ["="], []
    for token in tokens:
        if str(token.token_type) == "Func" and str(token.subtype) == "Open":
            functions.append(token.value.upper().rstrip("("))
        elif str(token.token_type) == "Func":
            last = max(at for at, piece in enumerate(pieces) if piece.strip())
            if (
                functions[-1] == "ROUND"
                and set(functions) <= _TRANSPARENT
                and pieces[last].isdecimal()
                and int(pieces[last]) in digits
            ):
                pieces[last] = "9"
            functions.pop()
        pieces.append(token.value)
    return "".join(pieces)


def _span(sheet: str, top: int, left: int, bottom: int, right: int) -> list[Place]:
    if (bottom - top + 1) * (right - left + 1) > LONGEST_LIST:
        return []
    return [Place(sheet, row, column) for row in range(top - 1, bottom) for column in range(left - 1, right)]


def _address(place: Place) -> tuple[str, int, int]:
    return place.sheet, place.row + 1, place.column + 1


def _number(result: object) -> float | None:
    is_number = isinstance(result, float | int) and not isinstance(result, bool) and math.isfinite(result)
    return float(result) if is_number else None  # type: ignore[arg-type]
