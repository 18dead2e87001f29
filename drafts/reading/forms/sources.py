"""Where a value may come from. A blank is never filled from a table's heading, a list of capacities or an old sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from drafts.method.weights.tanks import is_measured
from drafts.model.findings import Finding, finding
from drafts.model.lines import CATEGORIES, DRAUGHTS
from drafts.model.place import Place
from drafts.model.survey import Restated, Stage
from drafts.model.wording.names import tank_name
from drafts.model.wording.spelling import fold, pattern, words
from drafts.reading.forms.labels import form_titled
from drafts.reading.forms.lists.tank_lists import ListedTanks
from drafts.reading.forms.scanned_cells import Scan, Typed
from drafts.reading.values.numbers import is_nothing

OBSERVED = {*DRAUGHTS, "freeboard_port", "freeboard_starboard", "density", *CATEGORIES, "deductibles"}
_SAYS_OLD = pattern(
    r"\b(old(er)?|prev(ious)?|obsolete|superseded|backup|bak|стар(ый|ая|ое|ые|ий|а|е|і)?|прежн\w+|предыдущ\w+"
    r"|попередн\w+|устар\w+|застар\w+|архив|архів)\b"
)
_Slot: TypeAlias = tuple[Stage | None, object]  # a line's key or a tank's name, at a survey


@dataclass
class Source:
    """What one sheet offers."""

    scan: Scan
    lists: ListedTanks
    has_table: bool
    subtotals: Sequence[Restated] = ()

    @property
    def name(self) -> str:
        return self.scan.sheet.name

    def slots(self) -> Iterator[tuple[_Slot, Place, bool]]:
        """Each thing to be typed, its cell, and whether it is filled."""
        for entry in self.scan.typed:
            if not entry.line.computed:
                yield (entry.stage, entry.line.key), entry.place, not is_nothing(entry.cell)
        for stage, tank in self.lists.readings:
            yield (stage, (tank.category, tank_name(tank.name))), tank.place, is_measured(tank)

    def strike(self, places: set[tuple[Stage | None, Place]], rule: str) -> None:
        """Sets these lines and tanks aside."""
        tanks = [tank for stage, tank in self.lists.readings if (stage, tank.place) in places]
        self.scan.sheet.settle(rule, [place for tank in tanks for place in tank.fields.places.values()])
        self.scan.sheet.settle(rule, [place for _, place in places])
        self.scan.typed = [entry for entry in self.scan.typed if (entry.stage, entry.place) not in places]
        self.lists.readings = [item for item in self.lists.readings if (item[0], item[1].place) not in places]

    def set_aside(self, rule: str) -> None:
        """Sets the whole sheet aside, under this rule of the account."""
        self.scan.sheet.unread_because, self.scan.sheet.watched = rule, {}


def admit(sources: Sequence[Source]) -> tuple[list[Source], list[Finding]]:
    """The sheets that count, less what they may not give, and a finding for what is passed over."""
    old = [source for source in sources if _is_old(source, sources)]
    findings = [finding("value-elsewhere.old", source.scan.sheet.place(0, 0), name=source.name) for source in old]
    kept = [source for source in sources if not any(source is other for other in old)]
    for source in old:
        source.set_aside("copy")
    for source in kept:
        _strike_table_heading(source)
    findings += _strike_unheaded(kept)
    ranked = sorted((source for source in kept if source.scan.typed or source.lists.readings), key=_rank)
    for at, source in enumerate(ranked):
        for original in ranked[:at] if not source.scan.sheet.hidden else ():
            findings += _strike_copied(source, original)
    return kept, findings


def _is_old(source: Source, sources: Sequence[Source]) -> bool:
    """Returns whether its name says so and another sheet has the same lines: `Form C (old)` beside `Form C`."""
    if not _SAYS_OLD.search(fold(source.name).replace("_", " ")):
        return False
    current = (other for other in sources if not _SAYS_OLD.search(fold(other.name).replace("_", " ")))
    its_slots = {slot for slot, _, _ in source.slots()}
    return any(slot in its_slots for other in current for slot, _, _ in other.slots())


def _is_unheaded(entry: Typed) -> bool:
    return entry.stage is None and entry.line.key in OBSERVED


def _strike_table_heading(source: Source) -> None:
    """Sets aside the lines over a table, which describe the table, unless the survey itself is on that sheet.

    | Sea water density | 1.025        |
    | Draught           | Displacement |
    """
    typed = source.scan.typed
    if source.has_table and not any(entry.line.key in DRAUGHTS for entry in typed):
        source.strike({(None, entry.place) for entry in typed if _is_unheaded(entry)}, "beside-table")


def _strike_unheaded(sources: Sequence[Source]) -> Iterator[Finding]:
    """Returns a finding for each value that is set aside because its line also stands under the surveys' headers.

    | Fuel oil | 2100 |     |          | Starting | Finishing |
                            | Fuel oil | 1112.4   |           |
    """
    shown = [source for source in sources if not source.scan.sheet.hidden]
    headed = {tank.category: tank.place for source in shown for stage, tank in source.lists.readings if stage}
    headed |= {entry.line.key: entry.place for source in shown for entry in source.scan.typed if entry.stage}
    for source in sources:
        struck = [entry for entry in source.scan.typed if _is_unheaded(entry) and entry.line.key in headed]
        struck = [entry for entry in struck if entry.line.key not in DRAUGHTS]  # those are refused, not passed over
        struck = [entry for entry in struck if entry.line.key != "deductibles"]  # that is checked, as on Form E
        source.strike({(None, entry.place) for entry in struck}, "under-no-survey")
        for entry in struck:
            if not is_nothing(entry.cell):
                yield finding("value-elsewhere", entry.place, line=entry.line.label, name=headed[entry.line.key].sheet)


def _rank(source: Source) -> tuple[bool, bool, int, int]:
    """Returns a sort key that puts an original before its copy: visible, named as a form, fuller, shorter in name."""
    lines = len(source.scan.typed) + len(source.lists.readings)
    return source.scan.sheet.hidden, form_titled(source.name) is None, -lines, len(source.name)


def _is_named_after(copy: Source, original: Source) -> bool:
    """Whether its name is that of a copy: `Form C (2)`, `Copy of Form C`."""
    same_book = copy.scan.sheet.book == original.scan.sheet.book
    return same_book and not form_titled(copy.name) and set(words(original.name)) < set(words(copy.name))


def _strike_copied(source: Source, original: Source) -> Iterator[Finding]:
    """A finding if a copy's value is struck out.

    A sheet that is named after another, or repeats what was observed on it, fills none of its blanks.
    """
    theirs = list(original.slots())
    filled = {slot for slot, _, is_filled in theirs if is_filled}
    blanks = {slot: place for slot, place, _ in theirs if slot not in filled}
    offered = [(slot, place) for slot, place, is_filled in source.slots() if is_filled and slot in blanks]
    if not offered:
        return
    if not _is_named_after(source, original):
        repeats = _repeats_observations(source, theirs)
        offered = [(slot, place) for slot, place in offered if repeats and slot[0]]
    source.strike({(slot[0], place) for slot, place in offered}, "copy")
    for slot, place in offered[:1]:
        blank = str(blanks[slot]._replace(book=None))
        yield finding("value-on-copy", place, name=source.name, original=original.name, blank=blank)


def _repeats_observations(source: Source, theirs: Sequence[tuple[_Slot, Place, bool]]) -> bool:
    """Whether the sheet fills a line or a tank that the other has observed at some survey."""
    filled = {slot for slot, _, is_filled in theirs if is_filled}
    observed = {what for stage, what in filled if stage and (what in OBSERVED or not isinstance(what, str))}
    begun = {slot for slot, _, _ in theirs if slot[1] in observed}
    return any(slot in begun for slot, _, is_filled in source.slots() if is_filled)
