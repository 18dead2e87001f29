"""Joins a printed minus that stands apart, as in an accounting format, to its number."""

from __future__ import annotations

import math
from collections.abc import Sequence

from drafts.reading.formats.printed.print_headings import column_headings, headed_columns, heading_widths
from drafts.reading.formats.printed.print_lines import Extent, PrintLine, columns_of, nearest, overlap
from drafts.reading.formats.signs import MINUSES, SIGNS, runs_smoothly, size_of


def with_signs(body: Sequence[PrintLine], above: Sequence[PrintLine], before: Sequence[Extent]) -> list[PrintLine]:
    """The rows of a table, under the lines `above`. `before` has the columns of the table or page before it."""
    if all(SIGNS.isdisjoint(line.words) for line in body):
        return list(body)
    figures = [_without_signs(line) for line in body]
    columns = columns_of(figures) if any(line.placed for line in body) else None
    if columns:
        headings = column_headings(above, len(columns))
        body = [_with_trailing(line, columns, headings) for line in body]
        figures = [_without_signs(line) for line in body]
        homes = [[nearest(columns, extent) for extent in line.extents] for line in figures]
        taken = [*columns, *_columns_of_nils(body, columns, above, before)]
        signs = [_placed_signs(line, home, taken) for line, home in zip(body, homes, strict=True)]
    elif _has_words_to_spare(body, figures, above):
        homes = [list(range(len(line.words))) for line in figures]
        signs = [_leading(line) for line in body]
    else:
        return list(body)
    refuted = _refuted(body, homes, signs)
    return [
        _joined(line, {at for at, figure in found.items() if home[figure] not in refuted})
        for line, home, found in zip(body, homes, signs, strict=True)
    ]


def _without_signs(line: PrintLine) -> PrintLine:
    kept = [at for at, word in enumerate(line.words) if word not in SIGNS]
    return PrintLine([line.words[at] for at in kept], [line.extents[at] for at in kept], line.placed)


def _with_trailing(line: PrintLine, columns: Sequence[Extent], headings: Sequence[Sequence[Extent]]) -> PrintLine:
    """The line with a minus joined to the number before it, if that is the nearer one and its heading covers both."""
    gaps = [*line.gaps(), math.inf]

    def trails(at: int) -> bool:
        if line.words[at] not in MINUSES or size_of(line.words[at - 1]) is None or gaps[at - 1] >= gaps[at]:
            return False
        if at == 1:  # a level has no sign, and its heading is often wider than its column
            return False
        number, dash = line.extents[at - 1 : at + 1]
        over = [extents[nearest(columns, number)] for extents in headings]
        is_apart = all(overlap(column, dash) <= 0 for column in columns)  # or else it may be a nil
        return is_apart and any(overlap(heading, number) > 0 and overlap(heading, dash) > 0 for heading in over)

    return line.joined(map(trails, range(1, len(line.words))), "")


def _leading(line: PrintLine) -> dict[int, int]:
    """The positions of signs that stand before an unsigned number, each with that number's place among the figures."""
    return {
        at: sum(word not in SIGNS for word in line.words[:at])
        for at, word in enumerate(line.words[:-1])
        if word in SIGNS and size_of(line.words[at + 1]) is not None
    }


def _placed_signs(line: PrintLine, homes: Sequence[int], columns: Sequence[Extent]) -> dict[int, int]:
    """A dash may be the nil of any column that this row leaves empty between the figures on either side of it."""
    empty = [column for at, column in enumerate(columns) if at not in homes]
    signs = {}
    for at, figure in _leading(line).items():
        start = line.extents[at - 1][1] if at else line.extents[0][0]
        if not any(overlap(column, (start, line.extents[at + 1][0])) > 0 for column in empty) or (
            at and line.words[at - 1] in SIGNS and all(overlap(column, line.extents[at]) <= 0 for column in empty)
        ):
            signs[at] = figure
    return signs


def _columns_of_nils(
    body: Sequence[PrintLine], columns: Sequence[Extent], above: Sequence[PrintLine], before: Sequence[Extent]
) -> list[Extent]:
    """The columns of nothing but dashes that have a heading of their own, here or on the page before."""
    dashes = {extent for line in body for word, extent in zip(line.words, line.extents, strict=True) if word in SIGNS}
    apart = [PrintLine(["-"], [dash], True) for dash in dashes if all(overlap(dash, column) <= 0 for column in columns)]
    headless = not any(heading_widths(above))
    nils = []
    for dash in columns_of(apart) or ():
        every = sorted([*columns, dash])
        at = every.index(dash)
        if any({at, at + 1} <= headed for headed in headed_columns(above, every)):
            nils.append(dash)
        elif headless and before and at + 1 < len(every):
            home = before[nearest(before, dash)]
            if overlap(home, dash) > 0 >= overlap(home, every[at + 1]):
                nils.append(dash)
    return nils


def _has_words_to_spare(body: Sequence[PrintLine], figures: Sequence[PrintLine], above: Sequence[PrintLine]) -> bool:
    """Whether every row is full without its dashes, as the rows that have none show, or the headings."""
    counts, widths = {len(line.words) for line in figures}, {len(line.words) for line in body}
    if len(counts) > 1:
        return False
    headings = set(heading_widths(above))
    return counts <= widths or (counts <= headings and headings.isdisjoint(widths))


def _refuted(body: Sequence[PrintLine], homes: Sequence[Sequence[int]], signs: Sequence[dict[int, int]]) -> set[int]:
    """The columns that would jump from minus to plus. The first row is left out: it may be a line of trims."""
    values: dict[int, list[float]] = {}
    for line, home, found in list(zip(body, homes, signs, strict=True))[1:]:
        negative = {figure for at, figure in found.items() if line.words[at] in MINUSES}
        for figure, word in enumerate(_without_signs(line).words):
            if (size := size_of(word.lstrip("-−–"))) is not None:
                values.setdefault(home[figure], []).append(-size if figure in negative or word[0] in MINUSES else size)
    return {column for column, signed in values.items() if not runs_smoothly(signed)}


def _joined(line: PrintLine, signs: set[int]) -> PrintLine:
    return line.joined((at in signs for at in range(len(line.words) - 1)), "")
