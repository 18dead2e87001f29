"""A number that remembers how it was worked out.

The method does plain arithmetic on figures. The value, the live Excel formula and the worked
calculation all come from that one expression. A figure that could not be had is NaN: it spreads
through the arithmetic quietly, so that one pass reports every error and none twice.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from drafts.model.place import Place
from drafts.model.wording.text import Text

Floats: TypeAlias = NDArray[np.float64]
Number: TypeAlias = "Figure | float"
Amount = TypeVar("Amount", float, "Figure")  # for a formula that serves plain numbers too
NOISE_DECIMALS = 9  # binary floats are trusted this far and no further


def round_half_away(value: float, decimals: int) -> float:
    """Rounds a tie as a calculator does, though its binary form may fall just short.

    >>> round_half_away(4.6435, 3), round_half_away(-0.0365, 3)
    (4.644, -0.037)
    """
    if not abs(value) < 1e15:
        return value
    scaled = abs(value) * 10**decimals
    if abs(scaled % 1 - 0.5) > 0.01:  # nowhere near a tie
        return round(value, decimals) + 0.0
    exact = Decimal(f"{value:.{NOISE_DECIMALS}f}")
    return float(exact.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)) + 0.0


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The rows of a ship's table that a lookup can reach, as the live workbook carries them."""

    title: Text
    level_title: Text
    levels: Floats
    headings: Sequence[float | Text]
    values: Floats
    hydrostatic: bool


class Figure:
    """`op` is an arithmetic sign, an Excel function, or one of these:

    input, blank   typed by the user, or left empty
    constant       part of a formula
    line           a named result, rounded to `decimals` unless that is None
    helper         a step of a lookup: it has a cell of its own, but no line in the worked calculation
    lookup         an interpolation, followed by the coordinates it was made at
    require        its second argument, valid only while the first holds
    row, column, level, heading, cell    positions in and values of `excerpt`
    """

    __slots__ = ("args", "decimals", "excerpt", "key", "op", "owner", "place", "unit", "value")

    def __init__(self, value: float, op: str = "input", args: tuple[Figure, ...] = ()) -> None:
        self.value, self.op, self.args = value, op, args
        self.key = ""  # in the catalogue of lines
        self.owner: tuple[object, ...] = ()  # the survey and the tank that it belongs to
        self.unit = ""  # only where the line allows several
        self.decimals: int | None = None
        self.place: Place | None = None
        self.excerpt: Excerpt | None = None

    @property
    def known(self) -> bool:
        return math.isfinite(self.value)

    def __repr__(self) -> str:
        return f"Figure({self.key or self.op}={self.value})"

    def __add__(self, other: Number) -> Figure:
        other = as_figure(other)
        return Figure(self.value + other.value, "+", (self, other))

    def __radd__(self, other: float) -> Figure:
        return apply("+", other, self)

    def __sub__(self, other: Number) -> Figure:
        other = as_figure(other)
        return Figure(self.value - other.value, "-", (self, other))

    def __rsub__(self, other: float) -> Figure:
        return apply("-", other, self)

    def __mul__(self, other: Number) -> Figure:
        other = as_figure(other)
        return Figure(self.value * other.value, "*", (self, other))

    def __rmul__(self, other: float) -> Figure:
        return apply("*", other, self)

    def __truediv__(self, other: Number) -> Figure:
        return apply("/", self, other)

    def __rtruediv__(self, other: float) -> Figure:
        return apply("/", other, self)

    def __pow__(self, other: float) -> Figure:
        return apply("^", self, other)

    def __neg__(self) -> Figure:
        return apply("neg", self)

    def __abs__(self) -> Figure:
        return apply("ABS", self)


_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "ABS": abs,
    "MIN": min,
    "MAX": max,
    "INT": math.floor,
    "EXP": math.exp,
    "SQRT": math.sqrt,
    "TAN": math.tan,
    "ATAN": math.atan,
    "DEGREES": math.degrees,
    "RADIANS": math.radians,
    "SIGN": lambda value: 1 if value > 0 else -1 if value < 0 else 0,
    "SUM": lambda *values: math.fsum(values),
    "AVERAGE": lambda *values: math.fsum(values) / len(values),
    "ROUND": lambda value, decimals: round(value, int(decimals)),  # only ever to shed binary noise
}


def as_figure(number: Number) -> Figure:
    return number if isinstance(number, Figure) else Figure(float(number), "constant")


def unknown() -> Figure:
    return Figure(math.nan, "constant")


def typed(value: float, key: str = "", place: Place | None = None) -> Figure:
    figure = Figure(value)
    figure.key, figure.place = key, place
    return figure


def apply(op: str, *numbers: Number) -> Figure:
    args = tuple(map(as_figure, numbers))
    values = [arg.value for arg in args]
    try:
        value = math.nan if any(map(math.isnan, values)) else float(_OPERATIONS[op](*values))
    except (ArithmeticError, ValueError):
        value = math.nan
    return Figure(value, op, args)


def total(figures: Iterable[Figure]) -> Figure:
    terms = list(figures)
    return apply("SUM", *terms) if len(terms) > 1 else terms[0] if terms else as_figure(0)


def root_sum_of_squares(figures: Iterable[Figure]) -> Figure:
    return apply("SQRT", total(figure**2 for figure in figures))


def settled(number: Number) -> Figure:
    """The number without binary noise, so that it can be compared with a table's row or a limit."""
    return apply("ROUND", number, NOISE_DECIMALS)


def choose(condition: Figure, if_true: Number, if_false: Number) -> Figure:
    """A branch that stays live in the workbook."""
    args = (condition, as_figure(if_true), as_figure(if_false))
    return Figure(args[1 if condition.value else 2].value if condition.known else math.nan, "IF", args)


def require(condition: Figure, figure: Figure) -> Figure:
    """`figure`, but an error in the live workbook once an edit breaks the condition."""
    return Figure(figure.value if condition.value == 1 else math.nan, "require", (condition, figure))


def named(expression: Number, key: str, owner: tuple[object, ...], decimals: int | None, op: str = "line") -> Figure:
    """A result that gets a cell of its own."""
    inner = as_figure(expression)
    figure = Figure(inner.value if decimals is None else round_half_away(inner.value, decimals), op, (inner,))
    figure.key, figure.owner, figure.decimals = key, owner, decimals
    return figure
