"""From a survey workbook, and the vessel workbook of its ship, to a job for the method."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from drafts.method.bills import with_bills
from drafts.method.job import Job
from drafts.method.reported import SURVEY_LINES
from drafts.method.weights.tanks import is_measured
from drafts.model.figure import Figure, typed
from drafts.model.findings import Finding, RefusalError, finding
from drafts.model.lines import DRAUGHTS, line
from drafts.model.survey import STARTING, Fields, Restated, Stage, Survey, Value
from drafts.model.wording.spelling import fold
from drafts.model.wording.text import phrase
from drafts.reading.contents import Contents, read_contents
from drafts.reading.formats.raw import fingerprint
from drafts.reading.formats.sheet import Sheet
from drafts.reading.forms.certificates import TOTALS, fold_unread_rows, reported_total
from drafts.reading.forms.sources import OBSERVED
from drafts.reading.her_folder import IDENTITY, OF_THE_SHIP, is_the_ships, read_folder
from drafts.reading.returned.copied_book import trace_to_her_book
from drafts.reading.settling import settle
from drafts.tables.ship import ShipTables

ONMU_TABLE_DENSITY = 1.025
_OF_THE_VISIT = (*OF_THE_SHIP, "hydrometer", "hydrometer_correction", "conditions")
_PARTICULARS = (*IDENTITY, "breadth", "light_ship", "declared_constant", "summer_tpc", "summer_displacement")


@dataclass
class Vessel:
    """A vessel workbook: what is typed once for all her surveys."""

    source: str
    fields: Fields
    tables: ShipTables
    fingerprint: str = ""
    findings: Sequence[Finding] = ()  # those that could bear on a survey


def job_of(sheets: Sequence[Sheet], source: str, spellings: Mapping[str, str], content: str) -> Job:
    """The job that sheets in our layout give, read by their labels."""
    job = Job(source, fingerprint=content)
    try:
        contents = read_contents(sheets, spellings)
    except RefusalError as refusal:
        return replace(job, findings=[refusal.finding])
    fields = contents.lines.fields
    job.fields, job.tables, job.components = fields[None], contents.tables, contents.lines.components
    has_draughts = any(key in group.places for group in fields.values() for key in DRAUGHTS)
    total = reported_total(contents, sheets)
    job.holds, job.account = contents.holds, contents.account
    job.reported = total is not None
    if not has_draughts and not job.reported:
        job.findings = [finding("not-a-survey.tables" if contents.tables else "not-a-survey", contents.first_cell)]
        job.findings += [item for item in contents.findings if item.code == "row-not-understood"]
        return job
    job.findings, job.surveys = list(contents.findings), _surveys(contents, job.reported)
    job.restated = [*contents.restated, *_copied_lines(contents, job.surveys)]
    if job.reported:
        job.findings.append(finding("reported-figures", total))
        fold_unread_rows(job)
    if "vessel" not in job.fields or isinstance(job.fields.values["vessel"], Finding):
        place = job.fields.places.get("vessel")
        missing = finding(
            f"value-missing.{'main' if place else 'no_line'}",
            place or contents.first_cell,
            line=line("vessel").label,
            form=phrase("form_A"),
        )
        broken = job.fields.values.get("vessel")
        job.findings.append(broken if isinstance(broken, Finding) else missing)
    _place_tanks(job, contents)
    _operation_from_label(job, contents.cargo_label)
    if contents.onmu_labels and not job.reported:
        _onmu_page(job, contents.onmu_labels)
    return settle(with_bills(job, contents.bills))


def _copied_lines(contents: Contents, surveys: Sequence[Survey]) -> Iterator[Restated]:
    """The copies to check.

    A calculated line that stands under no survey repeats one of theirs, as the constant's lines on Form E do.
    """
    for key, value in contents.lines.fields[None].values.items():
        overridden = all(survey.fields.values.get(key) is not value for survey in surveys)
        if isinstance(value, Figure) and line(key).paired and line(key).computed and overridden:
            yield Restated(value, line(key).label.say(), None, lines=((key,),))


def _surveys(contents: Contents, reported: bool) -> list[Survey]:
    """The surveys that have been made, each with the lines that stand under no survey."""
    fields, common = contents.lines.fields, contents.lines.fields[None]
    stages = sorted(_observed(contents, reported) or [min(contents.stages, default=STARTING)])
    surveys = [
        Survey(stage, fields[stage].over(Fields(_shared_with(stage, stages, contents), common.places)))
        for stage in stages
    ]
    for survey in surveys:
        _inherit(survey, surveys)
    return surveys


def _observed(contents: Contents, reported: bool) -> set[Stage]:
    """The stages that have figures. A column with nothing observed in it is a survey that has not been made."""
    fields = contents.lines.fields
    telling = {*SURVEY_LINES, "date"} - {"table_density"} if reported else OBSERVED
    observed = {stage for stage, of_stage in fields.items() if stage is not None and telling & set(of_stage.values)}
    observed |= {stage for stage, tank in contents.tanks if stage is not None and is_measured(tank)}
    if reported and "cargo" not in fields[None]:  # a date alone does not make a survey that the cargo waits for
        return {stage for stage in observed if {*TOTALS, "deductibles"} & set(fields[stage].values)}
    return observed


def _shared_with(stage: Stage, stages: Sequence[Stage], contents: Contents) -> dict[str, Value]:
    """What a survey takes of the lines that stand under none."""
    fields, common = contents.lines.fields, contents.lines.fields[None]
    shared = {key: value for key, value in common.values.items() if line(key).paired}
    for key in list(shared) if len(stages) > 1 else ():
        if line(key).computed and any(key in fields[other].places for other in stages):
            del shared[key]  # a copy, to be checked
        elif key in DRAUGHTS or key.startswith("freeboard") or line(key).computed:
            shared[key] = finding("survey-unknown", common.places[key]).about(line(key).label)
    if stage == stages[0]:
        return {key: value for key, value in shared.items() if not key.endswith(("_consumed", "_received"))}
    return shared


def _inherit(survey: Survey, surveys: Sequence[Survey]) -> None:
    """Fills in the lines that a survey takes from another.

    A repeat has the ship's lines of the survey it repeats. So has any survey on a form with no column for it.
    """
    original = next((other for other in surveys if other.stage == survey.stage.repeats), None)
    for key in (*_OF_THE_VISIT, "surveyor", "density") if original else _OF_THE_VISIT:
        has_column = key in survey.fields.places
        if key in survey.fields or (has_column and (original is None or key == "density")):
            continue
        sources = [other.fields for other in ([original] if original else surveys) if key in other.fields.places]
        if (value := _the_same(fields.values.get(key) for fields in sources)) is not None:
            survey.fields.values[key], survey.fields.places[key] = value, sources[0].places[key]


def _the_same(values: Iterable[Value | None]) -> Value | None:
    distinct = {value.value if isinstance(value, Figure) else str(value): value for value in values}
    return next(iter(distinct.values())) if len(distinct) == 1 else None


def _place_tanks(job: Job, contents: Contents) -> None:
    by_stage = {survey.stage: survey for survey in job.surveys}
    for stage, tank in contents.tanks:
        survey = (
            job.surveys[0]
            if stage is None and len(job.surveys) == 1
            else by_stage.get(stage)
            if stage is not None
            else None
        )
        if survey:
            survey.tanks.append(tank)
        elif is_measured(tank) and not any(item.code == "survey-unknown" for item in job.findings):
            job.findings.append(finding("survey-unknown.tanks", tank.place))


def _operation_from_label(job: Job, label: str) -> None:
    for word, operation in (("loaded", "loading"), ("discharged", "discharging")):
        if word in fold(label).split() and "operation" not in job.fields:
            job.fields.values["operation"], job.fields.places["operation"] = operation, job.fields.places["cargo"]


def _onmu_page(job: Job, labelled: set[str]) -> None:
    """Applies the conventions of the ONMU guide's page.

    The guide's page has no table density, and gives the after marks' distance inboard of the perpendicular.
    """
    for survey in job.surveys:
        fields = survey.fields
        if "table_density" not in fields.places:
            fields.values["table_density"] = typed(ONMU_TABLE_DENSITY, "table_density")
            job.findings.append(finding("convention-evident.table_density", fields.places.get("density")))
        after = fields.values.get("marks_after")
        if "marks_after" not in labelled or not isinstance(after, Figure) or after.unit or not after.value:
            continue
        lbm, lbp, forward = fields.number("lbm"), job.fields.number("lbp"), fields.number("marks_forward")
        by_lbm = lbm - lbp + forward if lbm and lbp and forward is not None else None
        if by_lbm is not None and abs(abs(by_lbm) - abs(after.value)) < 0.06 < abs(after.value):
            fields.values["marks_after"] = typed(
                abs(after.value) * (1 if by_lbm > 0 else -1), "marks_after", after.place
            )
        elif after.value > 0:
            fields.values["marks_after"] = typed(-after.value, "marks_after", after.place)
            job.findings.append(finding("convention-evident.inboard", after.place))
        else:
            fields.values["marks_after"] = finding("sign-unknown.marks", after.place, distance=-after.value)


def read_vessel(files: Mapping[str, bytes], spellings: Mapping[str, str] | None = None) -> Vessel:
    """The workbook first, then the files of her folder. Raises RefusalError if the workbook is bad."""
    contents, findings = read_folder(files, spellings or {})
    return Vessel(next(iter(files)), particulars_of(contents), contents.tables, fingerprint(*files.values()), findings)


def particulars_of(contents: Contents) -> Fields:
    """What a workbook says of the ship herself. A paired line counts if all its columns agree."""
    columns = [fields for stage, fields in contents.lines.fields.items() if stage is not None]
    values, places = dict(contents.lines.fields[None].values), dict(contents.lines.fields[None].places)
    for key in OF_THE_SHIP:
        given = [column for column in columns if key in column]
        if key not in values and (value := _the_same(column.values[key] for column in given)) is not None:
            values[key], places[key] = value, given[0].places[key]
    return Fields({key: value for key, value in values.items() if is_the_ships(key)}, places)


def with_vessel(job: Job, vessel: Vessel) -> Job:
    """What the survey workbook holds overrides the vessel workbook."""
    if job.self_contained:
        return job
    if job.layout:  # a firm's own form is proved as it stands, so it takes nothing that could change its figure
        particulars = {key: value for key, value in vessel.fields.values.items() if key in _PARTICULARS}
        vessel = Vessel(vessel.source, Fields(particulars, vessel.fields.places), ShipTables(), vessel.fingerprint)
    paired = Fields(
        {key: value for key, value in vessel.fields.values.items() if line(key).paired}, vessel.fields.places
    )
    fields = job.fields.over(vessel.fields)
    has_lcf_table = "lcf" in job.tables.hydrostatics.tables
    if has_lcf_table and "lcf_origin" not in job.fields:  # her book's convention says nothing of another table
        fields.values.pop("lcf_origin", None)
        fields.places = {key: place for key, place in fields.places.items() if key != "lcf_origin"} | job.fields.places
    trace_to_her_book(job.tables, vessel.tables)
    completed = replace(
        job,
        fields=fields,
        surveys=[replace(survey, fields=survey.fields.over(paired)) for survey in job.surveys],
        findings=[*job.findings, *vessel.findings],
        tables=job.tables.over(vessel.tables),
        fingerprint=fingerprint(job.fingerprint.encode(), vessel.fingerprint.encode()),
    )
    return settle(completed)
