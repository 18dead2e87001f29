"""Reads a workbook in a firm's own form: by a saved map if one fits and is proved, else by learning the form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from drafts.method.job import Job
from drafts.model.findings import Finding, finding
from drafts.model.layout_map import CONFIRMED, LayoutMap
from drafts.model.lines import CATEGORIES, DRAUGHTS
from drafts.model.survey import FINISHING
from drafts.reading.layouts.grid import Grid
from drafts.reading.layouts.learning.clues import Clues
from drafts.reading.layouts.learning.learner import landmarks, propose
from drafts.reading.layouts.meanings import meanings
from drafts.reading.layouts.recognising import has_moved, resembles
from drafts.reading.layouts.verdict import Verdict
from drafts.reading.layouts.workings import UnworkableError, Workings, workings_of

_OF_A_SURVEY = {"draught", "displacement", "density", "ballast"}
_TELLING = (*DRAUGHTS, "density", *CATEGORIES)


class OwnForm:
    def __init__(self, data: bytes, grid: Grid, source: str) -> None:
        self.data, self.grid, self.source = data, grid, source
        self.trouble: UnworkableError | None = None
        self.workings: Workings | None = None
        try:
            self.workings = workings_of(data, grid)
        except UnworkableError as trouble:
            self.trouble = trouble

    def read(self, maps: Sequence[LayoutMap]) -> Job | None:
        """None if it is no survey."""
        known = [layout for layout in maps if resembles(layout, self.grid)]
        saved = [self._verdict(layout, self.workings) for layout in known if not has_moved(layout, self.grid)]
        for verdict in saved:
            if verdict.is_clean and _is_complete(verdict):
                return self._confirmed(verdict, verdict.map)
        fresh = self._learn()
        if fresh and not fresh.obstacle and all(len(own.job.surveys) <= len(fresh.job.surveys) for own in saved):
            if same := next((layout for layout in known if self._is_the_same(layout, fresh)), None):
                return self._confirmed(fresh, same)
            if not any(own.is_clean and len(own.job.surveys) >= len(fresh.job.surveys) for own in saved):
                job = self._finished(fresh)
                key = "layout-unconfirmed" + ".changed" * bool(known)
                job.findings.insert(0, finding(key, fresh.first_cell, name=known[0].source if known else ""))
                return job
        for verdict in sorted(saved, key=lambda own: (bool(own.obstacle), not own.refused)):
            return self._confirmed(verdict, verdict.map)
        if fresh is None and sum(map(self._says, _OF_A_SURVEY)) == len(_OF_A_SURVEY):
            fresh = Verdict(LayoutMap((), (), landmarks([], Clues(self.grid, None))), self.grid, None, self.source)
        return self._finished(fresh) if fresh else None

    def _says(self, meaning: str) -> bool:
        return any(meaning in meanings(text) for text in self.grid.texts.values())

    def _verdict(self, layout: LayoutMap, workings: Workings | None) -> Verdict:
        try:
            return Verdict(layout, self.grid, workings, self.source)
        except UnworkableError as trouble:
            self.trouble = trouble
            return Verdict(layout, self.grid, None, self.source)

    def _attempts(self) -> Iterator[Verdict]:
        """By its formulas; then, since some of it may have been worked by hand, by its figures."""
        if self.workings:
            try:
                copy = Grid(list(self.grid.sheets.values()))  # learning moves its inputs, and takes its rounding off
                maps = list(propose(Clues(copy, learning := Workings(self.data, copy))))
                self.workings.work([place for place in copy.worked if self.workings.text(place)])
                self.trouble = learning.trouble
                yield from (self._verdict(layout, self.workings) for layout in maps)
            except UnworkableError as trouble:
                self.trouble = trouble
            self.grid.worked = {}
        yield from (self._verdict(layout, self.workings) for layout in propose(Clues(self.grid, None)))

    def _learn(self) -> Verdict | None:
        tried: list[Verdict] = []
        for verdict in self._attempts():
            by_formulas = bool(self.grid.worked)
            whole = by_formulas or len(verdict.job.surveys) > 1  # else the other survey may only have been missed
            # What the formulas have shown to be amiss, the figures must not be allowed to explain away.
            if (verdict.is_clean and whole) or (by_formulas and not verdict.has_gaps):
                return verdict
            tried.append(verdict)
        return min(
            tried,
            key=lambda own: (
                -min(2, len(own.job.surveys)),
                bool(own.obstacle),
                sum(entry.is_gap for entry in own.map.inputs),
            ),
            default=None,
        )

    def _is_the_same(self, saved: LayoutMap, fresh: Verdict) -> bool:
        """Whether the form that was learnt afresh is the one that the user confirmed, but for where its rows stand."""

        def outline(layout: LayoutMap) -> dict[object, object]:
            told = {(own.stage, own.key): own for own in layout.inputs if own.cells}
            found: dict[object, object] = {key: own.how for key, own in told.items() if own.key.endswith("lcf")}
            places = {key: own.cells[0] for key, own in told.items() if own.key in _TELLING}
            order = sorted(places, key=lambda key: (places[key], str(key)))
            moved = has_moved(saved, self.grid)
            return found | {key: (places[key].sheet, order.index(key)) if moved else places[key] for key in order}

        ours, theirs = outline(fresh.map), outline(saved)
        common = ours.keys() & theirs.keys()
        return len(common) >= len(DRAUGHTS) and all(ours[key] == theirs[key] for key in common)

    def _confirmed(self, verdict: Verdict, saved: LayoutMap) -> Job:
        job = self._finished(verdict)
        assert job.layout
        job.layout.map = replace(job.layout.map, source=saved.source)
        if not verdict.obstacle:
            job.layout.state = CONFIRMED
            job.findings += [finding("layout-note.moved", verdict.first_cell)] if has_moved(saved, self.grid) else []
        return job

    def _finished(self, verdict: Verdict) -> Job:
        with suppress(UnworkableError):
            return self._with_trouble(verdict.finished_job())
        verdict.workings = None
        return self._with_trouble(verdict.finished_job())

    def _with_trouble(self, job: Job) -> Job:
        if self.trouble:
            told: Finding = finding(f"layout-formulas.{self.trouble.why}", self.trouble.place)
            job.findings.append(told)
        return job


def _is_complete(verdict: Verdict) -> bool:
    """A map that was made before the form was filled to its end may not know where the last survey goes."""
    return verdict.job.surveys[-1].stage == FINISHING
