"""A figure's expression three ways: as an Excel formula, in symbols, and with the numbers put in."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from drafts.model.figure import Excerpt, Figure
from drafts.model.lines import catalogue, line
from drafts.model.wording.text import Text, format_number, joined, phrase

_PRECEDENCE = {"<": 0, "<=": 0, "=": 0, "+": 1, "-": 1, "*": 2, "/": 2, "neg": 3, "^": 4}
ATOM = 5
NAMED = ("input", "blank", "line", "helper")
Part = tuple[str, int]  # text, and how tightly it binds


class Ranges(NamedTuple):
    """Where an excerpt of a table stands in the workbook."""

    levels: str
    headings: str
    values: str


LookUp = Callable[[str, list[str], Ranges], str]


def _binary(op: str, left: Part, right: Part, sign: str) -> Part:
    """Brackets keep the order of working exactly, and every minus clear of a power."""
    level = _PRECEDENCE[op]
    least_unbracketed = level + 1 if op == "^" else level
    first = left[0] if left[1] >= least_unbracketed else f"({left[0]})"
    second = right[0] if right[1] > level and right[1] != _PRECEDENCE["neg"] else f"({right[0]})"
    return f"{first}{sign}{second}", level


def _negated(part: Part, sign: str) -> Part:
    return f"{sign}{part[0] if part[1] == ATOM else f'({part[0]})'}", _PRECEDENCE["neg"]


def excel_formula(
    figure: Figure,
    cell_of: Callable[[Figure], str],
    ranges_of: Callable[[Excerpt], Ranges],
    looked_up: LookUp | None = None,
) -> str:
    """The Excel formula of a named figure. The double ROUND keeps a decimal tie from being missed in binary."""
    text = _InExcel(cell_of, ranges_of, looked_up or from_table)[figure.args[0]][0]
    return text if figure.decimals is None else f"ROUND(ROUND({text},9),{figure.decimals})"


class _InExcel(dict[Figure, Part]):
    """Writes each part when it is first asked for: a lookup names its row and its share many times."""

    def __init__(
        self, cell_of: Callable[[Figure], str], ranges_of: Callable[[Excerpt], Ranges], looked_up: LookUp
    ) -> None:
        self.cell_of, self.ranges_of, self.looked_up = cell_of, ranges_of, looked_up

    def __missing__(self, node: Figure) -> Part:
        part = self[node] = self._write(node)
        return part

    def _write(self, node: Figure) -> Part:
        op, args = node.op, node.args
        if op in NAMED:
            return self.cell_of(node), ATOM
        if op == "constant":
            return f"{node.value:.15g}", ATOM if node.value >= 0 else _PRECEDENCE["neg"]
        if op == "lookup":
            return self[args[0]]
        if op == "neg":
            return _negated(self[args[0]], "-")
        if op in _PRECEDENCE:
            return _binary(op, self[args[0]], self[args[1]], op)
        texts = [self[arg][0] for arg in args]
        if op == "require":
            return f"IF({texts[0]},{texts[1]},NA())", ATOM
        if node.excerpt:
            return self.looked_up(op, texts, self.ranges_of(node.excerpt)), ATOM
        if op == "SUM" and len(texts) > 200:  # Excel takes no more than 255 arguments
            return "+".join(texts), _PRECEDENCE["+"]
        return f"{op}({','.join(texts)})", ATOM


def from_table(op: str, args: list[str], ranges: Ranges) -> str:
    axis = ranges.levels if op in ("row", "level") else ranges.headings
    if op in ("row", "column"):  # MATCH is #N/A below the first by itself
        return f"IF({args[0]}>MAX({axis}),NA(),MATCH({args[0]},{axis},1))"
    if op == "cell":
        return f"INDEX({ranges.values},{args[0]},{args[1]})"
    return f"INDEX({axis},{args[0]},1)" if op == "level" else f"INDEX({axis},1,{args[0]})"


def decimals_of(figure: Figure) -> int:
    usual = line(figure.key).decimals if figure.key in catalogue() else 3
    return max(usual, figure.decimals or 0)


def label_of(figure: Figure) -> Text:
    return joined(*figure.owner, line(figure.key).label)


_SIGNS = {"+": " + ", "-": " − ", "*": " × ", "/": " / ", "^": "^"}


def written_out(figure: Figure, language: str, numbers: bool) -> str:
    """A line's formula in symbols, or with the numbers put in. Only the branch that was taken is shown.

    In symbols, it opens with the line's short name, if it has one.
    """
    formula, name = _written(figure.args[0], language, numbers)[0], line(figure.key).short
    return f"{name.say(language)} = {formula}" if name and not numbers else formula


def _called(op: str, parts: list[Part], language: str) -> Part:
    return f"{phrase(f'function_{op}').say(language)}({'; '.join(text for text, _ in parts)})", ATOM


def _written(node: Figure, language: str, numbers: bool) -> Part:
    while (inner := _shown_for(node, numbers)) is not None:
        node = inner
    op, args = node.op, node.args
    if op == "lookup":
        return _called(op, [_written(arg, language, numbers) for arg in args[1:]], language)
    if op in NAMED and not numbers:
        item = line(node.key)
        return item.symbol or (item.short or item.label).say(language), ATOM
    if op in NAMED or op == "constant" or node.excerpt:
        text = format_number(round(node.value, 7), ".10g", language).replace("-", "−")
        return text, ATOM if node.value >= 0 else _PRECEDENCE["neg"]
    parts = [_written(arg, language, numbers) for arg in args if op != "SUM" or arg.op != "blank"]
    return _operation(op, parts, language, numbers)


def _operation(op: str, parts: list[Part], language: str, numbers: bool) -> Part:
    """An operation written out, from its arguments as they are written."""
    if op == "neg":
        return _negated(parts[0], "−")
    if op in _SIGNS:
        text, level = _binary(op, parts[0], parts[1], _SIGNS[op])
        return text.removesuffix("^2") + "²" if op == "^" and text.endswith("^2") else text, level
    if op == "SUM":
        alike = len(parts) > 2 and not numbers and len(set(parts)) == 1
        return (f"Σ {parts[0][0]}" if alike else " + ".join(text for text, _ in parts).replace("+ −", "− ")) or "0", 1
    if op == "ABS":
        return f"|{parts[0][0]}|", ATOM
    return _called(op, parts, language)


def _shown_for(node: Figure, numbers: bool) -> Figure | None:
    """The one argument that stands for the whole of a node, if one does."""
    op, args = node.op, node.args
    if op == "helper" or (op == "lookup" and numbers) or op == "ROUND":
        return args[0]
    if op == "IF" or op == "require":
        return args[1 if args[0].value else 2]
    if op == "+" and args[1].op == "*" and args[1].args[1].op == "helper" and not args[1].args[1].value:
        return args[0]  # on a row of the table there is nothing to interpolate
    return None


def steps_to(figure: Figure, done: set[int], steps: list[Figure]) -> list[Figure]:
    """Adds the worked lines that a figure rests on and that are not in `done` yet, then the figure itself."""
    done.add(id(figure))
    for arg in figure.args[1:] if figure.op == "lookup" else figure.args:  # a lookup's own steps are helpers
        if arg.args and id(arg) not in done:
            steps_to(arg, done, steps)
    if figure.op == "line":
        steps.append(figure)
    return steps
