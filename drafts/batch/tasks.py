"""What a worker does. Each task writes only into the run's work folder and its caches; the run itself publishes."""

from __future__ import annotations

import pickle
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from statistics import fmean
from typing import Generic, NamedTuple, TypeVar
from uuid import uuid4

from drafts.batch.intake.fleet import Fleet, Identity, InputChangedError, VesselFiles, identity_of, read_unchanged
from drafts.batch.intake.maps import MapFile, maps_in
from drafts.batch.intake.received import as_received
from drafts.batch.issued import identity as known
from drafts.batch.store.copies import COPY, essence, kept_workbook
from drafts.batch.store.disk import digest
from drafts.batch.store.folders import read_result, stage
from drafts.batch.store.hypothesis_cache import HypothesisCache
from drafts.batch.store.vessel_cache import VesselCache
from drafts.batch.survey_files import survey_files
from drafts.checks.compute import compute, examine
from drafts.method.job import Job
from drafts.model.figure import typed
from drafts.model.findings import ERROR, Finding, RefusalError, finding, in_order
from drafts.model.firm import Firm
from drafts.model.records.result import Result
from drafts.model.records.run import Origin, Run
from drafts.model.records.voyage import VoyageRecord
from drafts.model.statement import Revision, Statement
from drafts.model.wording.text import Text, joined, phrase
from drafts.reading.formats.raw import fingerprint
from drafts.reading.opening import maps_resembling, open_survey
from drafts.reconcile.history import History
from drafts.reconcile.pairing import Second
from drafts.reconcile.voyage import reconcile
from drafts.writing.documents.render import look_of
from drafts.writing.documents.survey_documents import findings_page
from drafts.writing.documents.voyage_documents import certificate, voyage_documents
from drafts.writing.documents.writer import DocumentWriter, Files
from drafts.writing.records.result import result_json
from drafts.writing.records.voyage_record import history_json, voyage_json

RESULT, VOYAGE, SHIP = "result.json", "voyage.json", "ship.json"
Kind = TypeVar("Kind", bound=Mapping[str, object])  # of record


_last_writer: dict[Path | None, DocumentWriter] = {}  # at most one, by its folder of compiled templates


def writer_for(firm: Firm, compiled: Path | None) -> DocumentWriter:
    """The writer that this process used last, with its compiled templates, unless the settings have changed."""
    writer = _last_writer.get(compiled)
    if writer is None or writer.firm != firm:
        _last_writer.clear()
        writer = _last_writer[compiled] = DocumentWriter(firm, compiled)
    return writer


@dataclass
class Setup:
    """What all the tasks of a run share. It reaches the workers as a file, once."""

    firm: Firm
    work: Path  # on the output's drive
    spool: Path  # private and local
    compiled: Path | None = None  # where its processes share compiled templates; kept workers outlive any such folder
    fleet: Fleet = field(default_factory=Fleet)
    maps: tuple[MapFile, ...] = ()

    @cached_property
    def look(self) -> str:
        return look_of(self.firm)

    @property
    def vessels(self) -> VesselCache:
        return VesselCache(self.work.with_name("vessels"), self.spool, tuple(self.firm.spellings.items()))

    @property
    def hypotheses(self) -> HypothesisCache:
        return HypothesisCache(self.work.with_name("hypotheses"))

    def writer(self) -> DocumentWriter:
        return writer_for(self.firm, self.compiled)

    def share(self, name: str) -> Path:
        (path := self.spool / f"{name}.setup").write_bytes(pickle.dumps(self))
        return path

    def stamp(self, content: str, identity: Identity, maps: Sequence[str] = ()) -> str:
        """Everything that a survey's folder is made from. `maps` are the sources of those that resemble it."""
        resembling = (file.source + file.content for file in self.maps if file.source in maps)
        vessels = (self.fleet.vessels[source].fingerprint for source in self.fleet.of(identity))
        return digest(*(part.encode() for part in (self.look, content, *vessels, *resembling)))

    def new_folder(self) -> Path:
        return self.work / uuid4().hex

    def open(self, data: bytes, source: str) -> Job:
        return as_received(open_survey(data, source, self.firm.spellings, maps_in(self.maps), self.complete))

    def complete(self, job: Job) -> Job:
        return self.fleet.complete(job, self.vessels.read)


class Workbook(NamedTuple):
    source: str
    path: str
    content: str  # its fingerprint
    kept: bool = False  # `path` is that of the copy in its report's folder

    def data(self) -> bytes:
        if not self.kept:
            return read_unchanged(self.path, self.content)
        if (data := kept_workbook(Path(self.path))) is None:
            raise InputChangedError(phrase("intake_needs_original", source=self.source))
        return data

    def read(self, setup: Setup) -> Job:
        if (spooled := self.spooled(setup)).exists():
            job: Job = pickle.loads(spooled.read_bytes())  # our own, from a folder that only this user can write
            return job
        return setup.open(self.data(), self.source)

    def spool(self, setup: Setup, job: Job) -> int:
        """The bytes that it took to keep what was read, for this run's later tasks."""
        with suppress(OSError):  # it can be read again
            part = self.spooled(setup).with_suffix(".part")
            size = part.write_bytes(pickle.dumps(job))
            part.replace(self.spooled(setup))
            return size
        return 0

    def resembled(self, setup: Setup) -> list[str]:
        """The sources of the saved maps that are tried on it."""
        if not setup.maps:
            return []
        data = read_unchanged(self.path, self.content)
        return [found.source for found in maps_resembling(data, self.source, maps_in(setup.maps))]

    def spooled(self, setup: Setup) -> Path:
        return setup.spool / f"{fingerprint(self.source.encode(), self.content.encode())}.job"


class Staged(NamedTuple, Generic[Kind]):
    """A folder that is written and not yet published."""

    folder: Path
    record: Kind
    run: Run


@lru_cache(maxsize=1)
def opened(path: Path) -> tuple[Setup, DocumentWriter]:
    setup: Setup = pickle.loads(path.read_bytes())  # our own, from a folder that only this user can write
    return setup, setup.writer()


def identify(shared: Path, files: VesselFiles) -> Identity | Text:
    """Which ship a vessel workbook is of; or why that cannot be told."""
    setup, _ = opened(shared)
    try:
        return identity_of(setup.vessels.read(files))
    except RefusalError as refusal:
        return refusal.finding.message


def tell_map(file: MapFile, language: str) -> bool | str:
    """Whether it is a map; or for a map that cannot be used, where and why."""
    try:
        return file.read() is not None
    except RefusalError as refusal:
        return joined(refusal.finding.place, refusal.finding.message).say(language)


def match_maps(shared: Path, workbook: Workbook) -> list[str]:
    return workbook.resembled(opened(shared)[0])


def weigh(shared: Path, workbook: Workbook, keep: bool) -> tuple[known.Identity, int]:
    """Which report a workbook is, with its constant: Form E of her later surveys in this same run needs it.

    This first pass makes no search for slips.
    With `keep`, what was read is spooled for the second pass and the voyage, and its size is given.
    """
    setup, _ = opened(shared)
    job = workbook.read(setup)
    result = result_json(examine(setup.complete(job), values_only=True))
    size = workbook.spool(setup, job) if keep else 0  # only now: its tables remember what was looked up
    return known.Identity.of(result, workbook.content), size


def worked_from(setup: Setup, workbook: Workbook, job: Job) -> Files:
    """The workbook, her tables and the map, by their sources."""
    others = [file for source in setup.fleet.of(identity_of(job)) for file in setup.fleet.vessels[source].files]
    used = job.layout.map.source if job.layout else None
    others += [(file.source, file.path, file.content) for file in setup.maps if file.source == used]
    return {workbook.source: workbook.data()} | {name: read_unchanged(path, content) for name, path, content in others}


def with_history(job: Job, earlier_constants: Sequence[float]) -> Job:
    job = replace(job, earlier_constants=tuple(earlier_constants))
    if earlier_constants and "mean_constant" not in job.fields:
        return job.with_values({"mean_constant": typed(round(fmean(earlier_constants), 3), "mean_constant")})
    return job


def _tell_of_twin(statement: Statement, twin: known.Twin) -> None:
    """Another workbook has its number. If that one is issued, this one is a draft whatever its date of issue."""
    fields = statement.fields
    place, number = fields.places.get("survey_no"), fields.text("survey_no")
    if twin.is_issued:
        code = "number-issued.archived" if twin.is_archived else "number-issued"
        found = finding(code if number else "number-issued.copy", place, number=number, other=twin.source)
        statement.fields = replace(
            fields, values={key: fields.values[key] for key in fields.values if key != "issued_on"}
        )
    else:
        found = finding("number-shared", place, number=number, other=twin.source)
    statement.findings = in_order([*statement.findings, found])


def write_survey(
    shared: Path,
    workbook: Workbook,
    earlier_constants: Sequence[float],
    revision: Revision | None = None,
    twin: known.Twin | None = None,
    folder: str = "",
    job: Job | None = None,
) -> Staged[Result]:
    """A survey's folder. `job` is the workbook, if it has been read already."""
    setup, writer = opened(shared)
    job = job or workbook.read(setup)
    inputs = worked_from(setup, workbook, job)
    maps = workbook.resembled(setup) if job.foreign else None
    identity, job = identity_of(job), with_history(setup.complete(job), earlier_constants)
    statement = compute(job)
    statement.revision = revision
    if twin:
        _tell_of_twin(statement, twin)
    files = survey_files(job, statement, writer, inputs)
    waits = any(item.code == "vessel-workbook" and item.severity != ERROR for item in statement.findings)
    unzipped = "" if COPY in files else essence(inputs[workbook.source])  # the copy can tell it, if ever it is asked
    filed: Origin = {
        "essence": unzipped,
        "folder": folder,
        "twin": twin.as_json() if twin else None,
        "constants": list(earlier_constants),
    }
    return _stage_survey(setup, statement, workbook, identity, maps, files, waits, filed)


def write_edited(shared: Path, workbook: Workbook, earlier_constants: Sequence[float], folder: str) -> Staged[Result]:
    """A draft's folder, with no first pass. What was read is spooled for the voyage."""
    setup, _ = opened(shared)
    job = workbook.read(setup)
    workbook.spool(setup, job)
    return write_survey(shared, workbook, earlier_constants, folder=folder, job=job)


def write_failure(setup: Setup, workbook: Workbook, failure: Finding) -> Staged[Result]:
    """Stages the result of a workbook whose task failed.

    This is done in the run's process, with the built-in templates: the firm's may be what failed.
    """
    statement = Statement(workbook.source, findings=[failure], fingerprint=workbook.content)
    files = {"report.html": findings_page(statement, DocumentWriter(Firm(languages=setup.firm.languages)))}
    return _stage_survey(setup, statement, workbook, (None, None), None, files, retry=True)


def _stage_survey(
    setup: Setup,
    statement: Statement,
    workbook: Workbook,
    identity: Identity,
    maps: list[str] | None,
    files: Files,
    retry: bool,
    filed: Origin | None = None,
) -> Staged[Result]:
    """Writes a survey's result and files into a staging folder. `maps` is None where no map could change the result."""
    origin: Origin = {
        "stamp": "" if retry else setup.stamp(workbook.content, identity, maps or ()),
        "content": workbook.content,
        "essence": "",
        "ship": list(identity),
        "vessels": setup.fleet.of(identity),
        "maps": maps,
    }
    origin.update(filed or {})
    folder = setup.new_folder()
    record = result_json(statement, setup.firm.language, setup.firm.languages)
    return Staged(folder, record, stage(folder, RESULT, record, origin, files))


def write_voyage(
    shared: Path,
    ports: Sequence[tuple[Workbook, Path]],
    seconds: Sequence[Second],
    earlier_constants: Sequence[float],
    stamps: tuple[str, str],
    remarks: Sequence[str],
) -> Staged[VoyageRecord]:
    """Reconciles a voyage, and stages its record and documents.

    `ports` come with their result.json. Only a suspicious voyage depends on her history: the second stamp.
    """
    setup, writer = opened(shared)
    results = [result for _, path in ports if (result := read_result(path))]
    if len(results) < len(ports):
        raise InputChangedError(phrase("intake_lost_record"))

    def jobs() -> list[Job]:
        return [setup.complete(workbook.read(setup)) for workbook, _ in ports]

    plain, with_history = stamps
    kept = setup.hypotheses.read(plain)
    voyage = reconcile(results, jobs, earlier_constants, seconds, kept)
    if kept is None and voyage.hypotheses is not None:
        setup.hypotheses.write(plain, voyage.hypotheses)
    folder, stamp = setup.new_folder(), with_history if voyage.verdict == "suspicious" else plain
    files = voyage_documents(voyage, writer, remarks)
    record = voyage_json(voyage, setup.firm.language)
    return Staged(folder, record, stage(folder, VOYAGE, record, {"stamp": stamp}, files))


def write_certificate(shared: Path, history: History, stamp: str) -> Staged[Mapping[str, object]]:
    setup, writer = opened(shared)
    folder, record = setup.new_folder(), history_json(history, "vessel", "constant_t")
    return Staged(folder, record, stage(folder, SHIP, record, {"stamp": stamp}, certificate(history, writer)))
