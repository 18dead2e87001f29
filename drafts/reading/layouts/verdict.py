"""What a map's proof comes to, and what the user is told of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from drafts.checks.what_if import Setting, what_if
from drafts.method.job import Job
from drafts.method.working import work
from drafts.model.findings import ERROR, NOTE, Finding, finding
from drafts.model.layout_map import PROVED, UNPROVED, Entry, Found, Layout, LayoutMap
from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS, line
from drafts.model.place import Place
from drafts.model.statement import Statement
from drafts.model.survey import FINISHING, STARTING, Stage
from drafts.model.wording.text import joined
from drafts.reading.layouts.applying import Application
from drafts.reading.layouts.grid import Grid
from drafts.reading.layouts.meanings import meanings
from drafts.reading.layouts.proof import Fault, Proof, prove
from drafts.reading.layouts.weighing import doubts_of_deductibles, label_of
from drafts.reading.layouts.workings import Workings

MOST_FAULTS = 3  # in one survey; with more, it is likelier that the map is wrong
ROUNDING_WORTH_TELLING = 1.0  # t
_REPEATED = ("lbp", "table_density", "mtc_span", *(f"marks_{end}" for end in ENDS))
_NO_INPUTS = {"lbm", "constant", "light_ship"}  # a form may use them where the method does not
NAMED = 5  # gaps in one message
# A line, and the inputs that can stand in its place.
_NEEDED = {
    **dict.fromkeys(DRAUGHTS, ()),
    **{f"marks_{end}": (f"{end}_correction",) for end in ENDS},
    "table_displacement": ("rows_displacement", "curve_displacement"),
    "tpc": ("rows_tpc",),
    "lcf": ("rows_lcf", "total_trim"),
    **dict.fromkeys(("mtc_plus", "mtc_minus"), ("rows_mtc", "mtc_rate", "total_trim")),
    "density": (),
    "table_density": (),
    "ballast": CATEGORIES,
}


def gaps_in(layout: LayoutMap, stages: list[Stage], trusted: bool) -> tuple[list[Entry], list[Entry]]:
    """The inputs and the worked lines that a proof needs, and the map lacks."""
    inputs, lines = (
        {(own.stage, own.key) for own in group if not own.is_gap} for group in (layout.inputs, layout.lines)
    )
    lacking = [] if (None, "lbp") in inputs else [Entry("lbp")]
    unshown = [] if (None, "cargo") in lines or len(stages) < 2 else [Entry("cargo")]
    for stage in stages:
        for key, others in _NEEDED.items():
            if not any((own, name) in inputs for own in (stage, None) for name in (key, *others)):
                lacking.append(Entry(key, stage))
        unshown += [Entry(key, stage) for key in ("quarter_mean", "displacement") if (stage, key) not in lines]
    if trusted and all((stage, "net_displacement") in lines for stage in stages):
        unshown = [entry for entry in unshown if entry.key != "cargo"]  # a form may stop at the nets
    return lacking, unshown


class Verdict:
    """`job` has no surveys if the map is not proved, unless `refused`: then the method's own errors say why."""

    def __init__(self, layout: LayoutMap, grid: Grid, workings: Workings | None, source: str) -> None:
        self.grid, self.workings, self.is_saved = grid, workings, bool(layout.source)
        self.application = Application(layout, grid, source)
        self.job, self.proof = self.application.job, Proof()
        stages = [survey.stage for survey in self.job.surveys]
        lacking, unshown = gaps_in(layout, stages or [STARTING, FINISHING], self.is_saved or bool(grid.worked))
        inputs, lines = ([own for own in group if not own.is_gap] for group in (layout.inputs, layout.lines))
        self.map = replace(layout, inputs=(*inputs, *lacking), lines=(*lines, *unshown))
        told = work(self.job).ledger.all_findings() if stages and not lacking else []
        self.errors = [item for item in told if item.severity == ERROR]
        self.refused = bool(self.errors)
        self.has_gaps = bool(lacking or unshown or not stages)
        self.obstacle = self._obstacle([*lacking, *unshown])
        self.layout = Layout(UNPROVED if self.obstacle else PROVED, self.map, self._found())

    @property
    def is_clean(self) -> bool:
        return not self.obstacle and not self.proof.faults

    @property
    def first_cell(self) -> Place:
        return next(
            (entry.cells[0] for entry in self.map.inputs if entry.cells), Place(next(iter(self.grid.sheets)), 0, 0)
        )

    def _obstacle(self, gaps: list[Entry]) -> Finding | None:
        if not self.job.surveys:
            return finding("layout-unproved.blank", self.first_cell)
        if gaps:
            return finding(
                "layout-unproved",
                self.first_cell,
                lines=joined(*map(label_of, gaps[:NAMED]), "…" * (len(gaps) > NAMED), between="; "),
                count=len(gaps),
            )
        if self.map.rival:
            return finding("layout-unproved.rival", self.map.rival, first=self.first_cell)
        if scale := self._deadweight_scale():
            return finding("layout-unproved.deadweight", scale)
        if self.refused:
            return self.errors[0]
        self.proof = prove(self.job, self.map, self.grid)
        linked = {link.entry for link in self.proof.links}
        needed = ("quarter_mean", "displacement", "cargo")
        for entry in self.map.lines:
            made = entry.stage in self.application.surveys or (entry.stage is None and len(self.job.surveys) > 1)
            if entry.key in needed and made and entry not in linked:
                return finding("layout-unproved.unworked", entry.cells[0], line=label_of(entry))
        counts = Counter(fault.link.entry.stage for fault in self.proof.faults)
        for fault in self.proof.faults:
            if (
                counts[fault.link.entry.stage] > MOST_FAULTS and not fault.link.entry.key.endswith("_correction")
            ) or not self._is_the_forms(fault):
                link = fault.link
                return finding(
                    "layout-unproved.differs",
                    link.entry.cells[0],
                    line=label_of(link.entry),
                    theirs=link.theirs,
                    ours=link.ours,
                )
        return self._looked_up_astray()

    def _looked_up_astray(self) -> Finding | None:
        """A displacement that was looked up by hand, where the form's draught is wrong, cannot be put right."""
        for fault in self.proof.faults:
            entry = fault.link.entry
            result = next((own for own in what_if(self.job).surveys if own.stage == entry.stage), None)
            if result and line(entry.key).kind in ("draught", "offset") and result.is_looked_up:
                values = {"line": label_of(entry), "theirs": fault.link.theirs, "ours": fault.link.ours}
                return finding("layout-unproved.looked_up", entry.cells[0], tonnes=fault.tonnes, **values)
        return None

    def _deadweight_scale(self) -> Place | None:
        """Its figures go through the same arithmetic as a displacement, but the density must not."""
        entries = (own for own in (*self.map.inputs, *self.map.lines) if own.key == "table_displacement" and own.cells)
        words = {own.cells[0]: meanings(self.grid.label(own.cells[0])) for own in entries}
        return next((place for place, own in words.items() if "deadweight" in own and "displacement" not in own), None)

    def _is_the_forms(self, fault: Fault) -> bool:
        """Whether the form is at fault, and not the map: there is nothing in that line that we do not know of."""
        link, place = fault.link, fault.link.entry.cells[0]
        twins = [own for own in self.proof.links if own.entry.key == link.entry.key and own is not link]
        by_its_twin = any(own.holds for own in twins) or link.entry.key == "cargo"
        if not (self.workings and self.workings.formula(place)):
            alone = sum(own.link.entry.stage == link.entry.stage for own in self.proof.faults) == 1
            typed_over = bool(self.grid.worked) or (self.is_saved and alone)  # figures alone cannot show it
            return abs(link.theirs + link.ours) <= link.slack or (by_its_twin and typed_over)
        formula = self.workings.formula(place)
        if (
            formula
            and link.entry.key in ("deductibles", "net_displacement", "cargo")
            and any(own > 1 for own in formula.literals)
        ):
            return False
        if not self.grid.worked:
            return False  # the map came from its figures, and may have missed what the formula takes
        mapped = frozenset(
            cell
            for entry in (*self.map.inputs, *self.map.lines)
            for cell in (*entry.cells, *entry.draughts)
            if entry.stage in (None, link.entry.stage) or link.entry.stage is None or entry.key == "density"
        )
        for cell in self.workings.behind(place, mapped).keys() - mapped:
            if not self.workings.formula(cell) and (value := self.grid.number(cell)):
                moves = abs(self.workings.slopes(cell, 0.01 * value, [place]).get(place, 1)) > 1e-9
                named = meanings(self.grid.label(cell)) & _NO_INPUTS
                if moves and not named and not self._repeats_an_input(value):
                    return False
        return True

    def _repeats_an_input(self, value: float) -> bool:
        """A form may have its length between marks, or a density, typed a second time."""
        found = self.application.found
        known = [own.value for entry, own in found.items() if isinstance(own.value, float) and entry.key in _REPEATED]
        lbms = [result.value("lbm") or 0 for result in what_if(self.job).surveys]
        return any(abs(abs(value) - abs(own)) < 1e-6 for own in (*known, *lbms, 0.5))

    def _found(self) -> dict[Entry, Found]:
        found = dict(self.application.found)
        for link in self.proof.links:
            found[link.entry] = Found(self.grid.words_beside(link.entry.cells[0]), link.theirs, link.ours, link.holds)
        for entry in (entry for entry in self.map.lines if entry.cells and entry not in found):
            found[entry] = Found(self.grid.words_beside(entry.cells[0]), self.grid.number(entry.cells[0]))
        return found

    def finished_job(self) -> Job:
        job = replace(self.job, layout=self.layout, foreign=True)
        if self.obstacle:
            return job if self.refused else replace(job, surveys=[], findings=[self.obstacle])
        statement = self._choose_rounding()
        job.fields.values |= {"operation": statement.operation} if statement.operation else {}
        for entry in self.map.inputs:
            if entry.how and entry.how == statement.operation:
                self.application.put(entry)
        self.layout.found = self._found()
        weighing = doubts_of_deductibles(self.map, self.grid, self.workings) if self.workings else []
        job.findings = [*map(self._tell_of, self.proof.faults), *weighing, *self._remarks(statement)]
        return job

    def _their_cargo(self) -> float | None:
        return next((abs(link.theirs) for link in self.proof.links if link.entry.key == "cargo"), None)

    def _choose_rounding(self) -> Statement:
        """Ours is the form's, if it rounds every line as it prints it; else none."""
        plain, theirs = what_if(self.job), self._their_cargo()
        if theirs is not None and not self.proof.faults:
            printed = what_if(self.job, Setting("rounding", "printed"))
            if abs((printed.value("cargo") or 0) - theirs) < abs((plain.value("cargo") or 0) - theirs) / 10:
                self.job.fields.values["rounding"] = "printed"
                return printed
        return plain

    def _tell_of(self, fault: Fault) -> Finding:
        link, place = fault.link, fault.link.entry.cells[0]
        wording = "figure" if not self.workings else "formula" if self.workings.formula(place) else "typed"
        wording = "sign" if abs(link.theirs + link.ours) <= link.slack else wording
        values = {"line": label_of(link.entry), "theirs": link.theirs, "ours": link.ours}
        return finding(f"layout-form-wrong.{wording}", place, tonnes=fault.tonnes, **values)

    def _remarks(self, statement: Statement) -> Iterator[Finding]:
        if not self.job.fields.text("vessel"):
            yield finding("layout-note.nameless", self.first_cell)
        for entry in self.map.inputs:
            trim = next((abs(own.lines["trim"].value) for own in statement.surveys if own.stage == entry.stage), 0)
            if entry.key == "mtc_rate" and entry.number == 0 and trim:
                lacking = finding("layout-form-wrong.no_second", self.first_cell, trim=trim).about(
                    entry.stage and entry.stage.label
                )
                yield lacking if trim > 1 else lacking.rated(NOTE)
        theirs, ours = self._their_cargo(), statement.value("cargo")
        if theirs and ours and not self.proof.faults and abs(theirs - ours) >= ROUNDING_WORTH_TELLING:
            place = next(link.entry.cells[0] for link in self.proof.links if link.entry.key == "cargo")
            yield finding("layout-note.rounding", place, theirs=theirs, ours=ours)
        for link in self.proof.links:
            stored = self.grid.stored(link.entry.cells[0])
            if (
                link.entry.key == "cargo"
                and isinstance(stored, float)
                and abs(abs(stored) - abs(link.theirs)) > ROUNDING_WORTH_TELLING
            ):
                yield finding(
                    "layout-form-wrong.stale", link.entry.cells[0], tonnes=abs(stored) - abs(link.theirs), theirs=stored
                )
