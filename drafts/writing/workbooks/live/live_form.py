"""The one-page form: joins its typed cells to the formulas of the method, and those to the page."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from drafts.method.job import Job
from drafts.method.ledger import WIDE_STEP
from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS, STORES, line
from drafts.model.survey import FINISHING, STARTING, Stage
from drafts.model.wording.text import Text, joined, phrase
from drafts.writing.workbooks.blank import Filling, Forms
from drafts.writing.workbooks.live import live_checks, typed_text
from drafts.writing.workbooks.live.derived import stores
from drafts.writing.workbooks.live.further_sheets import FurtherSheets
from drafts.writing.workbooks.live.live_plan import LivePlan
from drafts.writing.workbooks.live.live_workings import Workings
from drafts.writing.workbooks.live.page import DEDUCTIBLES, NOT_FOR_THE_CARGO, PAIRED, PARTICULARS, TOP, FormPage
from drafts.writing.workbooks.live.specimen import STAGES, specimen
from drafts.writing.workbooks.live.tanks.tank_list import TankList
from drafts.writing.workbooks.live.tanks.tanks_to_sign import TanksToSign

_MAY_STAY_BLANK = ("keel", *DEDUCTIBLES[1:])  # then she has none; blank at one survey, it is waited for
_MARKS = {f"marks_{end}": end for end in ENDS}


def live_form(languages: Sequence[str] = ("en",), filling: Filling | None = None, vessel: Job | None = None) -> bytes:
    """The form that calculates in Excel. With `vessel`, her hydrostatics and tank tables are in it."""
    return _Form(Forms(languages, _for_every_survey(filling or Filling(), vessel)), vessel).write()


def _for_every_survey(filling: Filling, vessel: Job | None) -> Filling:
    """The filling with her own lines at every survey, but for distances that would overrule her list of the marks."""
    hers = filling.surveys.get(STARTING, {}) if vessel else {}
    listed = {f"marks_{end}" for row in (vessel.tables.marks if vessel else ()) for end in row.distances}
    surveys = {
        stage: {key: value for key, value in filling.surveys.get(stage, hers).items() if key not in listed}
        for stage in STAGES
    }
    return replace(filling, surveys=surveys)


class _Form:
    def __init__(self, forms: Forms, vessel: Job | None) -> None:
        self.forms, self.book, self.method = forms, forms.book, specimen()
        self.page = FormPage(forms)
        self.further = FurtherSheets(forms, {*TOP, *PARTICULARS, *PAIRED}, vessel)
        tanks = vessel.tables.tanks.values() if vessel else ()
        self.workings = Workings(self.book, [table for tank in tanks for table in tank.tables.values()])
        self.vessel = vessel
        self.used: dict[Stage, str] = {}  # whether the survey counts: it is begun, or the figure cannot do without it

    def write(self) -> bytes:
        self.page.write_labels()
        sounded = self._surveys_used()
        for key in PARTICULARS:
            self._typed(key, None)
        for stage in STAGES:
            for key in (key for key in PAIRED if not line(key).computed):
                self._typed(key, stage)
        self._other_cargo()
        self._marks()
        self._choices()
        self._deductibles(sounded)
        self._worked()
        self._checks()
        self.page.finish(self.workings)
        return self.book.close()

    def _value(self, key: str, stage: Stage | None = None) -> str:
        """The cell of that line among the workings."""
        survey = self.method.surveys[STAGES.index(stage)].lines if stage else {}
        owner, lines = ((str(stage.label),), survey) if stage and key in survey else ((), self.method.lines)
        return self.workings.homes.get((key, *owner)) or self.workings.of(lines[key])

    def _latest(self, key: str) -> str:
        """The cell of that line at the latest survey that is used."""
        if ("latest", key) not in self.workings.homes:
            formula = self._value(key, STARTING)
            for stage in STAGES[1:]:
                formula = f"IF({self.used[stage]},{self._value(key, stage)},{formula})"
            self.workings.set("latest", [key], self.workings.add(line(key).label, formula))
        return self.workings.homes["latest", key]

    def _surveys_used(self) -> dict[Stage, Callable[[str], None]]:
        """Adds the cells that say which surveys are in use.

        Returns, for each survey, the function that takes the test of whether its tanks are sounded.
        """
        sounded = {}
        add = self.workings.add
        for stage in STAGES:
            cells = ",".join(self.page.cell(key, stage) for key in (*DRAUGHTS, "density", *DEDUCTIBLES))
            in_the_list, sounded[stage] = self.workings.promise(stage.label)
            self.used[stage] = add(stage.label, "TRUE" if stage == STARTING else f"OR(COUNTA({cells})>0,{in_the_list})")
        self.used[FINISHING] = add(FINISHING.label, f"OR({self.used[FINISHING]},NOT({self._any_intermediate}))")
        self.workings.set("finished", (), self.used[FINISHING])
        return sounded

    @property
    def _any_intermediate(self) -> str:
        return f"OR({','.join(self.used[stage] for stage in STAGES[1:-1])})"

    def _if_used(self, value: str, stage: Stage | None, otherwise: str = "0") -> str:
        return f"IF({self.used[stage]},{value},{otherwise})" if stage else value

    def _typed(self, key: str, stage: Stage | None) -> None:
        item, cell = line(key), self.page.put_input(key, stage)
        if not item.numeric:
            return
        owner, workings = [stage.label] if stage else [], self.workings
        label = joined(*owner, item.label)
        value = workings.number(item, cell, label)
        self.page.say(key, f'AND({cell}<>"",NOT(ISNUMBER({value})))', joined(*owner, phrase("live_unreadable")))
        workings.set(key, owner, value)
        if key == "keel":
            value = workings.add(label, f"IF({self._always_blank(key)},0,{value})")
            workings.set(key, owner, value)
        if key not in (*NOT_FOR_THE_CARGO, *DEDUCTIBLES, *_MARKS, "other_cargo"):
            self._wait_for(self._if_used(value, stage), cell, label)

    def _always_blank(self, key: str) -> str:
        return f"COUNTA({','.join(self.page.cell(key, stage) for stage in STAGES)})=0"

    def _wait_for(self, value: str, cell: str, label: Text) -> None:
        where = cell.replace("$", "").replace("'", "").removeprefix(f"{self.page.sheet.name}!")
        self.workings.wait_for(value, phrase("live_waiting", cell=where, line=label))

    def _or_none(self, key: str, cell: str, label: Text) -> str:
        """The cell of the number of a line where blank means that there is none."""
        return self.workings.add(label, f'IF(TRIM({cell})="",0,{self.workings.number(line(key), cell, label)})')

    def _other_cargo(self) -> None:
        key, label = "other_cargo", line("other_cargo").label
        cell = self.further.cells.get((key, None)) or self.page.cell(key, None)
        value = self._or_none(key, cell, label)
        self.workings.set(key, (), value)
        self._wait_for(value, cell, label)

    def _marks(self) -> None:
        """A distance that is typed for the survey, or else the one in the list."""
        workings, marks = self.workings, self.further.marks
        for stage in STAGES:
            for key, end in _MARKS.items():
                cell, label = self.page.cell(key, stage), joined(stage.label, line(key).label)
                by_list = workings.add(label, f'AND(TRIM({cell})="",{marks.filled})')
                listed = marks.distance(workings, end, self._value(f"{end}_mean", stage))
                value = workings.add(label, f"IF({by_list},{listed},{self._value(key, stage)})")
                self._wait_for(self._if_used(f"IF({by_list},0,{value})", stage), cell, label)
                lacking = phrase("live_waiting_marks", sheet=marks.sheet.name, line=label)
                workings.wait_for(self._if_used(value, stage), lacking)
                self.page.say(key, by_list, joined(stage.label, phrase("live_from_the_marks")), value)
                too_far = live_checks.marks_too_far(end, value, self._value("lbp"))
                plausible = workings.add(label, f"IF({too_far},NA(),{value})")
                workings.wait_for(self._if_used(plausible, stage), phrase("live_marks_too_far", line=label))
                workings.set(key, [stage.label], plausible)

    def _choices(self) -> None:
        workings, label = self.workings, line("lcf_origin").label
        declared = typed_text.choice("lcf_origin", self.further.lcf_origin)
        origin = workings.add(label, f"IF({workings.lcf_lettered},1,{declared})")  # letters count from midship
        workings.set("lcf_origin", (), origin)
        self._wait_for(origin, self.further.lcf_origin, label)
        for stage in STAGES:  # kinds that only the further sheets have
            for key in set(CATEGORIES) - set(DEDUCTIBLES):
                workings.set(key, [stage.label], "0")

    def _deductibles(self, sounded: dict[Stage, Callable[[str], None]]) -> None:
        totals = self._tank_list().totals
        for stage, keep in sounded.items():
            keep(f"OR({','.join(used for (whose, _), (used, _) in totals.items() if whose == stage)})")
        for key in DEDUCTIBLES:
            self._deductible(key, [totals.get((stage, key), ("FALSE", "0")) for stage in STAGES])

    def _deductible(self, key: str, lists: Sequence[tuple[str, str]]) -> None:
        """Adds the workings of one deductible.

        `lists` has, for each survey, whether the tank list gives the line, and its tonnes.
        """
        workings, name = self.workings, line(key).label
        none = workings.add(name, f"AND({self._always_blank(key)},NOT(OR({','.join(used for used, _ in lists)})))")
        values, given = [], []
        for stage, (used, tonnes) in zip(STAGES, lists, strict=True):
            label, cell, typed = joined(stage.label, name), self.page.cell(key, stage), self._value(key, stage)
            typed = f"IF({none},0,{typed})" if key in _MAY_STAY_BLANK else typed
            values.append(workings.add(label, f"IF({used},{tonnes},{typed})"))
            given.append(workings.add(label, f'OR({none},{used},TRIM({cell})<>"")'))
            self.page.say(key, used, joined(stage.label, phrase("live_from_the_list")), f"ROUND({values[-1]},3)")
        if key in STORES:
            values = self._carried_over(key, values, given, none)
        for stage, value in zip(STAGES, values, strict=True):
            workings.set(key, [stage.label], value)
            self._wait_for(self._if_used(value, stage), self.page.cell(key, stage), joined(stage.label, name))

    def _carried_over(self, key: str, values: Sequence[str], given: Sequence[str], none: str) -> list[str]:
        """The cells of a store's weights, with those that consumption and deliveries give."""
        workings, surveys = self.workings, []
        for stage, value, is_given in zip(STAGES, values, given, strict=True):
            keys = f"{key}_consumed", f"{key}_received"
            out, into = (self.further.cells[moved, stage] for moved in keys)
            consumed = workings.number(line(keys[0]), out, joined(stage.label, line(keys[0]).label))
            received = self._or_none(keys[1], into, joined(stage.label, line(keys[1]).label))
            moved = f"COUNTA({out},{into})>0"
            surveys.append(stores.Store(self.used[stage], is_given, value, moved, consumed, received))
        weights = stores.weights(workings, key, surveys)
        any_moved = workings.add(line(key).label, f"OR({','.join(survey.moved for survey in surveys)})")
        self.page.say(key, f"AND({none},{any_moved})", phrase("live_only_moved"))
        for stage, survey, weight in zip(STAGES, surveys, weights, strict=True):
            is_carried = f"AND({survey.used},NOT({survey.given}),{any_moved})"
            label = joined(stage.label, line(key).label)
            lacking = phrase("live_waiting_store", line=label, sheet=self.further.stores.name)
            workings.wait_for(f"IF({is_carried},{weight},0)", lacking)
            self.page.say(key, is_carried, joined(stage.label, phrase("live_carried_over")), weight)
        return weights

    def _tank_list(self) -> TankList:
        """Writes the list and its printed page, and repeats its cautions beside the page's totals."""
        tanks = TankList(self.forms, self.further.tanks, self.workings, self.vessel)
        trims = {stage: self._value("trim", stage) for stage in STAGES}
        TanksToSign(self.workings, trims).write(tanks.sections, self.used)
        for stage, category, words, names in tanks.cautions:
            if category in DEDUCTIBLES:
                self.page.say(
                    category, f'{names}<>""', joined(stage.label, phrase("tanks_named", caution=words)), names
                )
        return tanks

    def _worked(self) -> None:
        workings = self.workings
        for stage in STAGES:
            for key in ("tpc", "table_displacement", "lcf", "mtc_rate"):
                value = self._if_used(self._value(key, stage), stage)
                label = joined(stage.label, line(key).label)
                if key == "lcf":
                    lettered = f"IF({workings.lcf_lettered},{value},0)"
                    workings.wait_for(lettered, phrase("live_waiting_letter", line=label))
                workings.wait_for(value, phrase("live_waiting_book", line=label))
        nets = self._net_displacements()
        cell, label = self.page.cell("operation", None), line("operation").label
        operation = workings.add(label, typed_text.choice("operation", cell, f"IF({nets[-1]}>{nets[0]},1,2)"))
        workings.set("loading", (), workings.add(label, f"{operation}=1"))
        workings.wait_for(self._value("cargo"), phrase("live_operation"))
        plain = workings.add(phrase("live_rarer_sheet"), f"IF({self.further.rarer_filled},NA(),0)")
        workings.wait_for(plain, phrase("live_rarer", sheet=self.further.rarer.name))
        # The total needs only the first and last surveys, but a run gives none while one between is half filled.
        complete = workings.add(line("cargo").label, f'IF({workings.waiting}="",0,NA())')
        for whose, lines in (
            (None, self.method.lines),
            *((result.stage, result.lines) for result in self.method.surveys),
        ):
            for key in (key for key in lines if line(key).computed):
                is_total = (key, whose) in (("cargo", None), ("running_total", FINISHING))
                value = self._if_used(f"{self._value(key, whose)}+{complete if is_total else plain}", whose, "NA()")
                self._show(
                    key, whose, f"IF({self._any_intermediate},{value},NA())" if line(key).form == "parcels" else value
                )
        self.page.put_result(
            "shore_difference", None, f"{self._value('cargo')}+{complete}-{self._value('shore_figure')}", 3
        )
        LivePlan(self.further, workings, self._latest, plain).write()

    def _net_displacements(self) -> list[str]:
        """Their cells. A survey that is not used has that of the one before, so the method passes over it."""
        nets = [self._value("net_displacement", STARTING)]
        for stage in STAGES[1:]:
            net = self._if_used(self._value("net_displacement", stage), stage, nets[-1])
            nets.append(self.workings.add(joined(stage.label, line("net_displacement").label), net))
            self.workings.set("net_displacement", [stage.label], nets[-1])
        return nets

    def _show(self, key: str, stage: Stage | None, value: str) -> None:
        if key in self.page.rows:
            self.page.put_result(key, stage, value, line(key).decimals)
        else:
            self.page.name(key, stage, self.workings.add(line(key).label, f'IFERROR({value},"")'))

    def _cautions(self, stage: Stage) -> None:
        """What a run says beside a figure that it still gives."""
        value = partial(self._value, stage=stage)

        def say(key: str, test: str, wording: str, shown: str = "") -> None:
            beside = key if key in self.page.rows else "net_displacement"
            self.page.say(beside, test, joined(stage.label, phrase(wording)), shown)

        low, high = value("mtc_low_draught"), value("mtc_high_draught")
        is_cut = f"AND(ISNUMBER({value('mtc_rate')}),ROUND({high}-{low},9)<1)"
        say("mtc_rate", is_cut, "live_span_cut", f'ROUND({low},3)&" – "&ROUND({high},3)')
        step = f"MAX({','.join(map(self.workings.step_at, (low, value('table_draught'), high)))})"
        say("table_displacement", f"AND(ISNUMBER({value('displacement')}),{step}>{WIDE_STEP})", "live_rows_apart", step)
        if stage != STARTING:
            say("parcel", f"AND({value('parcel')}<0,{value('cargo')}>0)", "live_parcel_negative")

    def _checks(self) -> None:
        self.page.words["cargo"].append(self.workings.waiting)
        for number, stage in enumerate(STAGES[1:-1], 2):
            later = ",".join(self.used[other] for other in STAGES[number:])
            is_last = f"AND({self.used[stage]},NOT(OR({later})),ISNUMBER({self._value('cargo')}))"
            self.page.say("cargo", is_last, phrase("live_interim", survey=stage.label))
        for stage in STAGES:
            for check in live_checks.of_a_survey(partial(self._value, stage=stage)):
                self.page.say(check.beside, check.test, joined(stage.label, phrase(check.wording)), check.shown)
            self._cautions(stage)
            draught = self._value("table_draught", stage)
            wanted = '&"; "&'.join(f"ROUND({draught}+{step},3)" for step in (-0.5, 0, 0.5))
            lacking = f"NOT(ISNUMBER({self._value('total_trim', stage)}+{self._value('table_displacement', stage)}))"
            beside = "table_draught" if STAGES.index(stage) % 2 else "quarter_mean"
            self.page.say(beside, lacking, joined(stage.label, phrase("live_look_up")), wanted)
        tpcs = ",".join(f"IFERROR({self._value('tpc', stage)},0)" for stage in STAGES)
        for check in live_checks.of_the_ship(self._value, f"MAX({tpcs})"):
            self.page.say(check.beside, check.test, phrase(check.wording), check.shown)
