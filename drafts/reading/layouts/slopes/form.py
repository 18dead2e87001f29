"""A firm's form as a function: move any cell, and see what follows. formualizer calculates it.

It runs no macro and follows no link: a linked cell has the value that was stored with the workbook.
"""

from __future__ import annotations

import io
import math
import re
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any
from zipfile import ZipFile

from drafts.model.place import Place
from drafts.reading.formats.sheet import Broken
from drafts.reading.formats.spreadsheets.calculator import calculator_for
from drafts.reading.layouts.grid import WorkbookCells, decimals_of
from drafts.reading.layouts.slopes.parsing import PLAIN, ROUNDING, Addresses, Formula, parse, span, unrounded

MOST_FORMULAS = 60_000
LONGEST_EVALUATION, LONGEST_IN_ALL = 4.0, 15.0  # seconds
DEEPEST_DRAUGHT = 30.0  # m
STEP = 1e-4  # of a cell's value, or of 1, by which it is moved for a slope
BROKEN_LOOK_UP = 0.2  # of its value: taking the rounding off its key has not moved it by a row, but lost it


class UnworkableError(Exception):
    """`why` is a wording of `layout-formulas`."""

    def __init__(self, why: str, place: Place | None = None) -> None:
        super().__init__(why)
        self.why, self.place = why, place


def form_of(data: bytes, grid: WorkbookCells) -> Form | None:
    """The workbook's formulas, ready to calculate.

    None if the workbook has no formulas, or is of a format whose formulas cannot be had.
    """
    if not data.startswith(b"PK"):
        return None
    with ZipFile(io.BytesIO(data)) as archive:
        parts = [name for name in archive.namelist() if re.match(r"xl.worksheets.[^/]+\.xml", name)]
        count = sum(len(re.findall(rb"<(?:\w+:)?f[ >]", archive.read(name))) for name in parts)
    if count > MOST_FORMULAS:
        raise UnworkableError("enormous")
    return Form(data, grid) if count else None


def is_near(one: float, other: float, share: float = 1e-5) -> bool:
    return math.isclose(one, other, rel_tol=share, abs_tol=1e-6)


class Form:
    """Its values are those of the form without its rounding, which match the method to many digits or not at all."""

    def __init__(self, data: bytes, grid: WorkbookCells) -> None:
        import formualizer  # a workbook in our own layout never needs it

        self.grid, self._deadline = grid, time.process_time() + LONGEST_IN_ALL
        self._tokens: Any = formualizer.tokenize
        self._book: Any = self._guarded(lambda: calculator_for(data, LONGEST_EVALUATION))
        self.written = self._read_formulas()  # as the workbook has them
        self.formulas = {place: item for place, item in self.written.items() if item.cells or item.looks_up}
        self.trouble: UnworkableError | None = None  # the first formula that could not be calculated
        self.stale: set[Place] = set()  # plain arithmetic that was saved without being recalculated
        self._held: dict[Place, float] = {}
        self._users: dict[Place, list[Place]] = defaultdict(list)
        for place, formula in self.formulas.items():
            for cell in formula.cells:
                self._users[cell].append(place)
        self._behind: dict[Place, frozenset[Place]] = {}
        self._slopes: dict[Place, dict[Place, float]] = {}
        self.values = self._evaluate(self.written)
        self._pin_where_the_engine_differs()
        self.rounded = dict(self.values)  # with the form's rounding
        self._take_rounding_off()

    def value(self, place: Place) -> float | None:
        if place in self._held:
            return self._held[place]
        return self.values.get(place) if place in self.written else self.grid.number(place)

    def __getitem__(self, place: Place) -> float:
        return self.value(place) or 0.0

    def operands(self, place: Place) -> tuple[Place, ...]:
        """The cells that its formula draws on.

        Nothing for a typed cell. A sum of plain numbers, such as =412.3+88, is typed too.
        """
        return self.formulas[place].cells if place in self.formulas else ()

    def inputs(self) -> list[Place]:
        """The typed cells that a formula takes, blank ones too."""
        return sorted((place for place in self._users if place not in self.formulas), key=self.grid.order)

    def behind(self, place: Place) -> frozenset[Place]:
        """Every cell that goes into this one."""
        if place not in self._behind:
            self._behind[place] = _reach([place], self.operands)
        return self._behind[place]

    def written_behind(self, place: Place) -> frozenset[Place]:
        """The same, whatever has been pinned."""
        return _reach([place], lambda cell: self.written[cell].cells if cell in self.written else ())

    def after(self, *places: Place) -> frozenset[Place]:
        """Every cell that these go into."""
        return _reach(places, lambda cell: (user for user in self._users.get(cell, ()) if user in self.formulas))

    def in_order(self, places: Iterable[Place]) -> list[Place]:
        """The cells in the order of calculation: each after those that go into it."""
        return sorted(places, key=lambda place: (len(self.behind(place)), self.grid.order(place)))

    def literals(self, places: Iterable[Place]) -> list[float]:
        return sorted({number for at in places if at in self.formulas for number in self.formulas[at].literals})

    def origin(self, place: Place) -> Place:
        """The cell that this one only repeats, rounds or guards."""
        while place in self.formulas and not self.formulas[place].looks_up:
            same = [cell for cell in self.operands(place) if is_near(self[cell], self[place], 1e-9)]
            if len(self.operands(place)) > 1 or not same or place in self.behind(place):
                break
            place = same[0]
        return place

    def slopes(self, place: Place) -> dict[Place, float]:
        """How far each cell after this one moves, for each unit that it is moved."""
        if place not in self._slopes:
            step = STEP * max(abs(self[place]), 1)
            moved = self.at({place: self[place] + step}, self.after(place))
            self._slopes[place] = {cell: (new - self[cell]) / step for cell, new in moved.items()} | {place: 1.0}
        return self._slopes[place]

    def slope(self, result: Place, *cells: Place) -> float:
        """The slope of a result to these cells, moved together."""
        return sum(self.slopes(cell).get(result, 0.0) for cell in set(cells))

    def shares(self, place: Place) -> dict[Place, float]:
        """The slope of a formula to each of its own operands, while the others stand still."""
        cells = [cell for cell in self.operands(place) if not self.grid.text(cell)]
        still = {cell: self[cell] for cell in cells if cell in self.formulas and self.value(cell) is not None}
        with self._holding(still):
            moved = {cell: self.at({cell: self[cell] + STEP}, [place]).get(place, self[place]) for cell in cells}
        return {cell: round((value - self[place]) / STEP, 4) for cell, value in moved.items()}

    def at(self, moves: Mapping[Place, float], targets: Collection[Place]) -> dict[Place, float]:
        """What the targets would be. One that is then no number is left out."""
        with self._holding(moves):
            return self._evaluate(targets)

    @contextmanager
    def moved(self, moves: Mapping[Place, float]) -> Iterator[None]:
        """Holds the whole form at other inputs, inside the block."""
        before = self.values, self._slopes
        with self._holding(moves):
            changed = self.after(*moves)
            self.values = {at: value for at, value in self.values.items() if at not in changed}
            self.values |= self._evaluate(changed)
            self._slopes = {}
            try:
                yield
            finally:
                self.values, self._slopes = before

    def pin(self, place: Place, value: float) -> None:
        """Makes it a typed cell."""
        self.formulas.pop(place, None)
        self._held[place] = value
        self._put(place)
        self._behind, self._slopes = {}, {}

    @contextmanager
    def _holding(self, moves: Mapping[Place, float]) -> Iterator[None]:
        before = {place: self._held[place] for place in moves if place in self._held}
        self._held |= moves
        try:
            for place in moves:
                self._put(place)
            yield
        finally:
            for place in moves:
                del self._held[place]
            self._held |= before
            for place in moves:
                self._put(place)

    def _put(self, place: Place) -> None:
        """Gives the engine what the cell now holds."""
        formula = self.formulas.get(place) or self.written.get(place)
        if formula and place not in self._held:
            self._guarded(lambda: self._book.set_formula(*_address(place), formula.text))
        else:
            cell = self._held.get(place, self.grid.stored(place))
            value = cell if isinstance(cell, str | float | int) and cell != "" else None
            self._guarded(lambda: self._book.set_value(*_address(place), value))

    def _evaluate(self, places: Collection[Place]) -> dict[Place, float]:
        results = self._guarded(lambda: self._book.evaluate_cells(list(map(_address, places)))) if places else []
        numbers = (
            (place, result) for place, result in zip(places, results, strict=True) if type(result) in (int, float)
        )
        return {place: float(result) for place, result in numbers if math.isfinite(result)}

    def _guarded(self, call: Callable[[], Any]) -> Any:
        started = time.monotonic()
        if time.process_time() > self._deadline:
            raise UnworkableError("enormous")
        try:
            return call()
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # its panics are no Exception
            slow = time.monotonic() - started >= LONGEST_EVALUATION
            raise UnworkableError("enormous" if slow else "unsupported") from error

    def _read_formulas(self) -> dict[Place, Formula]:
        names = {
            (name["scope_sheet"], name["name"].casefold()): span(
                name["sheet"], name["start_row"], name["start_col"], name["end_row"], name["end_col"]
            )
            for name in self._book.get_named_ranges()
            if name.get("kind") in ("cell", "range") and name.get("sheet") in self.grid.sheets
        }
        addresses = Addresses({name.casefold(): name for name in self.grid.sheets}, names)
        found, waiting = dict[Place, Formula](), [place for place, _ in self.grid.filled()]
        for place in waiting:  # it grows, since a formula that shows nothing is met only as an operand
            if place not in found and (text := self._book.get_formula(*_address(place))):
                text = f"={text.removeprefix('=')}"
                found[place] = parse(text, self._guarded(partial(self._tokens, text)), place.sheet, addresses)
                waiting += found[place].cells
        return found

    def _pin_where_the_engine_differs(self) -> None:
        """Doubts the engine and not the user, one root at a time: what follows from a root may then agree."""
        stored = {at: number for at in self.written if (number := _stored_number(self.grid, at)) is not None}
        shown: list[Place] = []  # rounded as they are displayed
        while True:
            values, settled = self.values, self._held.keys() | self.stale | self.after(*self.stale)
            wrong = {at for at in stored.keys() - settled if not is_near(values.get(at, math.inf), stored[at], 1e-9)}
            if not wrong:
                break
            circular = [] if (roots := wrong - self.after(*wrong)) else [at for at in wrong if at in self.behind(at)]
            for place in sorted(roots or circular or wrong, key=self.grid.order):
                if _is_as_displayed(stored[place], values.get(place, math.inf)):
                    shown.append(place)
                    self._held[place] = stored[place]
                    self._put(place)
                elif place in values and self._is_plain(place):
                    self.stale.add(place)
                else:
                    if place not in values and not self.trouble:
                        self.trouble = UnworkableError("circular" if circular else "unsupported", place)
                    self.pin(place, stored[place])
            self.values = self._evaluate(self.written)
        for place in shown:
            del self._held[place]
            self._put(place)

    def _is_plain(self, place: Place) -> bool:
        formula = self.written[place]
        has_text = any(isinstance(cell := self.grid.stored(at), str) and cell for at in formula.cells)
        return formula.functions <= PLAIN and not formula.looks_up and not has_text

    def _take_rounding_off(self) -> None:
        """A look-up whose key needs the rounding keeps its value, as if it had been looked up by hand."""
        look_ups = {place for place, formula in self.formulas.items() if formula.looks_up}
        keys = _reach(look_ups, self.operands)
        for place, formula in self.formulas.items():
            if formula.functions & ROUNDING:
                is_taken_off = partial(_is_no_choice_of_a_row, self[place], place in keys)
                self.formulas[place] = formula._replace(text=unrounded(self._tokens(formula.text), is_taken_off))
                self._put(place)
        while True:
            self.values = self._evaluate(self.written)
            lost = {
                place
                for place in look_ups & self.formulas.keys() & self.rounded.keys()
                if not is_near(self.values.get(place, math.inf), self.rounded[place], BROKEN_LOOK_UP)
            }
            if not lost:
                return
            for place in lost:
                self.pin(place, self.rounded[place])


def _is_no_choice_of_a_row(value: float, is_a_key: bool, function: str, digits: int) -> bool:
    """A draught that is cut to the decimetre, or cut down to the centimetre, names a row of a table."""
    if not 0 < value < DEEPEST_DRAUGHT or value != round(value, digits):
        return True
    return (digits >= 2 or not is_a_key) if function == "ROUND" else digits >= 3


def _stored_number(grid: WorkbookCells, place: Place) -> float | None:
    cell = grid.stored(place)
    return None if isinstance(cell, str | Broken | bool) or not isinstance(cell, float | int) else float(cell)


def _is_as_displayed(stored: float, calculated: float) -> bool:
    """Whether the stored number is the calculated one, rounded to the digits that it has."""
    off = abs(calculated - stored)
    return bool(stored) and off <= 0.5001 * 10.0 ** -decimals_of(stored) and off < abs(stored) / 50


def _reach(starts: Iterable[Place], neighbours: Callable[[Place], Iterable[Place]]) -> frozenset[Place]:
    found, edge = set[Place](), set(starts)
    while edge := {cell for place in edge for cell in neighbours(place)} - found:
        found |= edge
    return frozenset(found)


def _address(place: Place) -> tuple[str, int, int]:
    return place.sheet, place.row + 1, place.column + 1
