"""Brings output/surveys up to date with the input, recomputing only what has changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, replace
from pathlib import Path
from statistics import fmean
from typing import Any

from pebble import ProcessExpired

from drafts.batch import tasks
from drafts.batch.context import RunContext
from drafts.batch.intake.fleet import InputChangedError, VesselFiles
from drafts.batch.intake.inputs import Input, fingerprints, is_vessel, vessel_files
from drafts.batch.issued.filing import Filing
from drafts.batch.issued.identity import Identity, Twin, twins
from drafts.batch.issued.review import Review, review
from drafts.batch.issued.revisions import announcement
from drafts.batch.saved_maps import SavedMaps
from drafts.batch.store.copies import COPY, essence, kept_workbook
from drafts.batch.store.folders import FolderNames, FolderStore, Stored
from drafts.batch.tasks import Workbook
from drafts.batch.workers import FEW_TASKS
from drafts.model.errors import DraftsError
from drafts.model.findings import Finding, finding
from drafts.model.records.result import Result
from drafts.model.statement import Revision
from drafts.model.summary import Summary
from drafts.model.wording.text import Text, phrase
from drafts.reconcile.history import earlier_constants

SPOOL_BUDGET = 500_000_000  # bytes of parsed workbooks kept until the run ends; the rest are read again


def _brief(record: Result) -> tuple[object, ...]:
    return astuple(Summary.of(record))


def _lacks_her_tables(record: Result) -> bool:
    notes = (item["code"] for item in record["findings"] if item["severity"] == "note")
    return record["status"] == "rejected" and "vessel-workbook" in notes


def _earlier_constants(live: Mapping[str, Identity]) -> Callable[[Summary], list[float]]:
    return earlier_constants([live[source].summary for source in sorted(live)])


class Surveys:
    def __init__(self, context: RunContext, inputs: Mapping[str, Input]) -> None:
        self.context, self.inputs = context, inputs
        self.store = FolderStore(context.output, "surveys", tasks.RESULT, _brief, context.cache["surveys"])
        self.filing = Filing(context, self.store)
        context.tell_unreadable(self.store)
        self.contents: dict[str, str] = {}  # the fingerprints of the inputs
        self.vessels_out_of_reach = False
        self.remarks: dict[str, str] = {}  # on issued reports, by source
        self.folders = self.filing.folders  # by source
        self._written_ahead: dict[str, tasks.Staged[Result]] = {}  # by source; not yet published

    def stored(self, source: str) -> Stored | None:
        return self.store.stored.get(self.folders.get(source, ""))

    def summaries(self) -> dict[str, Summary]:
        return {
            source: Summary(*stored.brief)
            for source in sorted(self.folders)
            if (stored := self.stored(source)) and stored.brief
        }

    def workbook(self, source: str) -> tuple[Workbook, Path]:
        """The workbook as it was when its result was made, and where that result is."""
        content, folder = self.store.stored[self.folders[source]].run["content"], self.store.root / self.folders[source]
        now = self.contents.get(source) or content
        if now != content and (folder / COPY).exists():
            return Workbook(source, str(folder / COPY), content, kept=True), folder / tasks.RESULT
        same = now if self._is_issued(source) and source not in self.context.outcome.rejected_edits else content
        return Workbook(source, self.inputs[source].path, same), folder / tasks.RESULT

    def update(self) -> Path:
        """The path of the setup, as the workers have it."""
        context = self.context
        contents, held = fingerprints(self.inputs, context.cache["inputs"])
        self.contents = contents
        saved_maps = SavedMaps(context, self.inputs, contents)
        sources = [source for source in self.inputs if not is_vessel(source) and source not in saved_maps.maps]
        if not sources and self.store.stored:
            raise DraftsError(
                phrase("intake_no_surveys", count=len(self.store.stored)).say(context.setup.firm.language)
            )
        for source, why in held.items():
            context.leave(source, why)
        self._muster_fleet(contents, held)
        shared = context.setup.share("surveys")
        self.filing.clear_away(set(sources))
        self.filing.release_unsigned()
        workbooks = [
            Workbook(source, self.inputs[source].path, contents[source])
            for source in sources
            if source in contents and source not in saved_maps.out_of_reach
        ]
        saved_maps.match(shared, [] if context.force else list(filter(self._is_foreign, workbooks)))
        by_source = {workbook.source: workbook for workbook in workbooks}
        self._bring_up_to_date(shared, by_source, saved_maps)
        self.filing.finish()
        self._remark_on_issued()
        for source in context.outcome.computed:
            if self._is_foreign(by_source[source]):
                maps = self.store.stored[self.folders[source]].run["maps"] or []
                saved_maps.remember(by_source[source].content, maps)
        return shared

    def _bring_up_to_date(self, shared: Path, workbooks: dict[str, Workbook], saved_maps: SavedMaps) -> None:
        """Writes the reports of these workbooks.

        Nothing is written for a workbook until it is known which report it is.
        """
        issued = {source: workbook for source, workbook in workbooks.items() if self._is_issued(source)}
        for gone in self.context.cache["issued"].keys() - issued.keys():
            del self.context.cache["issued"][gone]
        revised = self._review(shared, issued, saved_maps)
        live = {source: Identity.of_stored(stored) for source in self.folders if (stored := self.stored(source))}
        drafts = {source: workbook for source, workbook in workbooks.items() if not self._is_issued(source)}
        rivals = self._twins(live)
        due = [
            workbook
            for source, workbook in drafts.items()
            if self._is_due(workbook, saved_maps) or self._has_other_twin(source, rivals)
        ]
        if not due and not revised:
            return
        weighed = self._identities(shared, due, live, rivals)
        taken = self._take_back(weighed)
        for source in {workbook.source for workbook in due} - weighed.keys():
            del drafts[source]
            live.pop(source, None)
            if stored := self.stored(source):
                live[source] = Identity.of_stored(stored)
        revised |= self._review(shared, {source: workbooks[source] for source in taken}, saved_maps)
        former = {source: identity.summary.constant for source, identity in live.items()}
        live |= weighed
        revisions = self._numbered(revised, live)
        rivals = self._twins(live)
        others = (source for source in drafts if self._has_other_twin(source, rivals))
        sources = sorted({*weighed, *revisions, *others, *self._misled(drafts, former, live)})
        self._write(shared, [workbooks[source] for source in sources], live, revisions, rivals)

    def _misled(
        self, drafts: Iterable[str], former: Mapping[str, float | None], live: Mapping[str, Identity]
    ) -> Iterator[str]:
        """The drafts that rest on a constant which this run corrects, where that moves their mean by over r.

        `former` are the constants before this run.
        """
        corrected = {constant for source, constant in former.items() if constant != live[source].summary.constant}
        if not corrected:
            return
        before = _earlier_constants(live)
        for source in drafts:
            used = stored.run.get("constants", []) if (stored := self.stored(source)) else []
            if corrected.intersection(used):
                survey = live[source].summary
                now = before(survey)
                if not now or abs(fmean(now) - fmean(used)) > (survey.summer_tpc or 0):
                    yield source

    def _take_back(self, weighed: dict[str, Identity]) -> list[str]:
        """The workbooks that got their issued folders back. They leave `weighed`, as do those that must wait."""
        taken, waiting = self.filing.take_back(weighed)
        for source in waiting:
            self.context.leave(source, phrase("waits_for_issued"))
        for source in (*taken, *waiting):
            del weighed[source]
        return taken

    def _is_issued(self, source: str) -> bool:
        return self.filing.is_issued(self.folders.get(source, ""))

    def _twins(self, live: Mapping[str, Identity]) -> dict[str, Twin]:
        """A number stays taken when its report goes to the archive."""
        issued = set(filter(self._is_issued, live))
        rivals = twins(live, issued)
        for source in live.keys() - issued:
            has_issued_twin = source in rivals and rivals[source].source in issued
            if not has_issued_twin and (other := self.filing.archived_rival(live[source])):
                rivals[source] = Twin(other, is_issued=True, is_archived=True)
        return rivals

    def _has_other_twin(self, source: str, rivals: Mapping[str, Twin]) -> bool:
        """Whether what its folder says of another workbook with its number is out of date."""
        stored = self.stored(source)
        return stored is not None and Twin.of_stored(stored) != rivals.get(source)

    def _numbered(self, revised: Mapping[str, Review], live: dict[str, Identity]) -> dict[str, Revision]:
        """The revisions that may be made, each with a number that no paper has had. Brings `live` up to date."""
        revisions, rivals = {}, self._twins(live) if revised else {}
        for source, found in sorted(revised.items()):
            assert found.identity and found.revision
            today = found.identity
            if today.is_same(live[source]):
                holder = rivals[source].source if source in rivals else None
            else:
                holder = next((other for other in live if self._is_issued(other) and today.is_same(live[other])), None)
            if holder and holder != source and today.number:
                self.context.outcome.rejected_edits.append(source)
                self.context.tell(phrase("revision_number_taken", source=source, other=holder))
                continue
            archived = self.filing.archive.latest(today) if today.number else None
            number = max(found.revision.number, archived.identity.summary.revision + 1 if archived else 0)
            revisions[source] = found.revision._replace(number=number)
            live[source] = today._replace(summary=replace(today.summary, revision=number))
        return revisions

    def _remark_on_issued(self) -> None:
        """What is wrong with an issued report is said on every run, until it is put right."""
        context = self.context
        for source, entry in sorted(context.cache["issued"].items()):
            self.remarks |= {source: entry["remark"]} if entry["remark"] else {}
            if entry["rejected"]:
                context.outcome.rejected_edits.append(source)
                context.tell(entry["remark"])
        issued = {
            source: self.store.stored[folder] for source, folder in self.folders.items() if self._is_issued(source)
        }
        for source, stored in issued.items():
            if not stored.intact:
                folder = self.folders[source]
                context.tell(phrase("issued_damaged", folder=f"surveys/{folder}", files=self.store.damaged(folder)))
        numbered = {source: Identity.of_stored(stored) for source, stored in issued.items()}
        for source, twin in twins(numbered, numbered).items():
            if numbered[source].number:
                context.tell(phrase("issued_twice", source=source, other=twin.source))

    def _review(self, shared: Path, issued: Mapping[str, Workbook], saved_maps: SavedMaps) -> dict[str, Review]:
        """The reviews that call for a revision. The others are cached, as their folders do not change."""
        context, known, revised = self.context, self.context.cache["issued"], {}
        due = [source for source, workbook in issued.items() if self._is_review_due(workbook, saved_maps)]
        calls = ((source, (shared, issued[source], self.store.root / self.folders[source])) for source in due)
        for source, found in context.each("Issued", review, calls, len(due)):
            known.pop(source, None)
            if isinstance(found, BaseException):
                context.leave(source, phrase("run_not_compared", why=type(found).__name__))
            elif found.revision:
                revised[source] = found
            elif found.is_another:
                if self.filing.put_away(self.folders[source]):
                    del self.folders[source]
            else:
                known[source] = {key: getattr(found, key) for key in ("ship", "remark", "rejected")}
                known[source]["stamp"] = self._review_stamp(issued[source], found.ship)
                if found.remark and not found.rejected:
                    context.tell(found.remark)
                if found.translated:
                    self.store.refresh(self.folders[source])
                    context.tell(phrase("translation_added", source=source, files=found.translated))
        return revised

    def _review_stamp(self, workbook: Workbook, ship: list[str | None]) -> str:
        setup, run = self.context.setup, self.store.stored[self.folders[workbook.source]].run
        maps = [file.source for file in setup.maps] if run.get("maps") is not None else []
        return f"{run['checksum']} {setup.stamp(workbook.content, (ship[0], ship[1]), maps)}"

    def _is_review_due(self, workbook: Workbook, saved_maps: SavedMaps) -> bool:
        context, run = self.context, self.store.stored[self.folders[workbook.source]].run
        lacks_vessel = context.setup.fleet.unusable.keys() & run["vessels"]
        if lacks_vessel or saved_maps.out_of_reach.intersection(run.get("maps") or ()):
            if workbook.content != run["content"]:
                context.leave(workbook.source, phrase("run_waits_for_vessel_or_map"))
            return False
        if reviewed := context.cache["issued"].get(workbook.source):
            return context.force or reviewed["stamp"] != self._review_stamp(workbook, reviewed["ship"])
        return self._is_due(workbook, saved_maps)

    def _is_zipped_again(self, workbook: Workbook, stored: Stored) -> bool:
        try:
            copy = kept_workbook(self.store.root / self.folders[workbook.source] / COPY)
            return (essence(copy) if copy else stored.run.get("essence")) == essence(workbook.data())
        except (InputChangedError, OSError):
            return False

    def _is_foreign(self, workbook: Workbook) -> bool:
        """Whether it is unchanged since it was found not to be in our layout."""
        stored = self.stored(workbook.source)
        return stored is not None and stored.run["content"] == workbook.content and stored.run.get("maps") is not None

    def _muster_fleet(self, contents: Mapping[str, str], held: Mapping[str, Text]) -> None:
        """Puts each vessel workbook into the fleet, or among those that cannot be used."""
        context, fleet, known = self.context, self.context.setup.fleet, self.context.cache["vessels"]
        groups, present = vessel_files(self.inputs), {}
        self._tell_of_stray_books(groups)
        for source, names in groups.items():
            if waiting := [name for name in names if name in held]:
                fleet.unusable[source] = held[waiting[0]].say(context.setup.firm.language)
            else:
                present[source] = VesselFiles(tuple((name, self.inputs[name].path, contents[name]) for name in names))
        keys = {source: files.fingerprint + context.setup.look for source, files in present.items()}
        for gone in known.keys() - set(keys.values()):
            del known[gone]
        context.setup.vessels.keep_only(() if context.force else present.values())
        new = {source: files for source, files in present.items() if keys[source] not in known}
        known.update((keys[source], ship) for source, ship in self._identify(new))
        self.vessels_out_of_reach = bool(groups.keys() & fleet.unusable.keys() - set(context.outcome.rejected_vessels))
        for source, files in present.items():
            if keys[source] in known:
                fleet.add(source, files, tuple(known[keys[source]]))
            else:
                fleet.unusable.setdefault(source, "it could not be read")
                self.vessels_out_of_reach |= source not in context.outcome.rejected_vessels

    def _tell_of_stray_books(self, groups: Mapping[str, list[str]]) -> None:
        placed = {name for names in groups.values() for name in names}
        for stray in sorted(set(filter(is_vessel, self.inputs)) - placed):
            self.context.tell(phrase("run_stray_book", source=stray))

    def _identify(self, new: Mapping[str, VesselFiles]) -> Iterator[tuple[str, list[str | None]]]:
        """Each vessel workbook with its ship's number and name. One that cannot be read is rejected."""
        context, fleet = self.context, self.context.setup.fleet
        shared = context.setup.share("vessels")
        calls = ((source, (shared, files)) for source, files in new.items())
        for source, found in context.each("Vessels", tasks.identify, calls, len(new)):
            if isinstance(found, tuple):
                yield source, list(found)
            else:
                fleet.unusable[source] = self._failure(found).message if isinstance(found, BaseException) else found
                context.outcome.rejected_vessels.append(source)
                context.tell(phrase("run_vessel_rejected", source=source, why=fleet.unusable[source]))

    def _is_due(self, workbook: Workbook, saved_maps: SavedMaps) -> bool:
        stored, setup = self.stored(workbook.source), self.context.setup
        if stored is None:
            return True
        content = stored.run["content"]
        if content != workbook.content and not (
            stored.run.get("maps") is None and self._is_zipped_again(workbook, stored)
        ):
            return True
        if any(vessel in setup.fleet.unusable for vessel in stored.run["vessels"]):
            return False  # a good report is not given up for a vessel workbook that is out of reach
        if saved_maps.out_of_reach.intersection(stored.run.get("maps") or ()):
            return False  # nor for a map
        maps = saved_maps.resembling(content) if self._is_foreign(workbook) else []
        imo, name = stored.run["ship"]
        return (
            self.context.force
            or not stored.intact
            or maps is None
            or stored.run["stamp"] != setup.stamp(content, (imo, name), maps)
        )

    def _identities(
        self, shared: Path, due: Sequence[Workbook], live: Mapping[str, Identity], rivals: Mapping[str, Twin]
    ) -> dict[str, Identity]:
        """Which report each workbook is. A few edited drafts with numbers of their own need no first pass."""
        if len(due) > FEW_TASKS:
            return self._weigh(shared, due)
        edited = [workbook for workbook in due if workbook.source in live and workbook.source not in rivals]
        weighed, unknown = self._write_ahead(shared, edited, live)
        return weighed | self._weigh(shared, [*(workbook for workbook in due if workbook not in edited), *unknown])

    def _write_ahead(
        self, shared: Path, edited: Sequence[Workbook], live: Mapping[str, Identity]
    ) -> tuple[dict[str, Identity], list[Workbook]]:
        """Which report each edited workbook is; and those that still need the first pass, having no figures.

        An edit seldom changes a survey's place in her history, so its folder is written at once, with the constants
        known before this run. `_write` publishes it only if they prove to be the right ones.
        """
        if not edited:
            return {}, []
        by_source, weighed, unknown = {workbook.source: workbook for workbook in edited}, {}, []
        before = _earlier_constants(live)
        calls = (
            (source, (shared, workbook, before(live[source].summary), self.folders[source]))
            for source, workbook in by_source.items()
        )
        for source, result in self.context.each("Reading", tasks.write_edited, calls, len(edited)):
            if isinstance(result, BaseException):
                self._publish(by_source[source], result)
            elif (identity := Identity.of(result.record, result.run["content"])).summary.has_figures:
                weighed[source], self._written_ahead[source] = identity, result
            else:
                unknown.append(by_source[source])
        return weighed, unknown

    def _weigh(self, shared: Path, due: Sequence[Workbook]) -> dict[str, Identity]:
        """Which report each workbook is. One that fails gets its page of findings at once."""
        spooled, weighed, by_source = 0, {}, {workbook.source: workbook for workbook in due}

        def first_pass() -> Iterator[tuple[str, tuple[Any, ...]]]:
            return ((workbook.source, (shared, workbook, spooled < SPOOL_BUDGET)) for workbook in due)

        for source, result in self.context.each("Reading", tasks.weigh, first_pass(), len(due)):
            if isinstance(result, BaseException):
                self._name_folders([source])
                self._publish(by_source[source], result)
            else:
                weighed[source], spooled = result[0], spooled + result[1]
        return weighed

    def _name_folders(self, sources: Sequence[str]) -> None:
        if new := [source for source in sources if source not in self.folders]:
            names = FolderNames({*self.store.stored, *self.folders.values()})
            self.folders.update((source, names.new(source)) for source in new)

    def _write(
        self,
        shared: Path,
        due: Sequence[Workbook],
        live: Mapping[str, Identity],
        revisions: Mapping[str, Revision],
        rivals: Mapping[str, Twin],
    ) -> None:
        by_source = {workbook.source: workbook for workbook in due}
        self._name_folders(list(by_source))
        before = _earlier_constants(live)
        for source, staged in self._written_ahead.items():
            is_plain = source in by_source and source not in revisions and source not in rivals
            filed = staged.run["constants"], staged.run["folder"]
            if is_plain and filed == (before(live[source].summary), self.folders[source]):
                self._publish(by_source.pop(source), staged)

        def arguments(source: str) -> tuple[Any, ...]:
            twin = None if source in revisions else rivals.get(source)
            history = before(live[source].summary)
            return shared, by_source[source], history, revisions.get(source), twin, self.folders[source]

        calls = ((source, arguments(source)) for source in by_source)
        for source, result in self.context.each("Writing", tasks.write_survey, calls, len(by_source)):
            if self._publish(by_source[source], result) and source in revisions:
                self.context.tell(announcement(source, revisions[source]))

    def _publish(self, workbook: Workbook, result: tasks.Staged[Result] | BaseException) -> bool:
        """Whether its folder was written."""
        context = self.context
        staged = (
            tasks.write_failure(context.setup, workbook, self._failure(result))
            if isinstance(result, BaseException)
            else result
        )
        if self._is_issued(workbook.source) and not Summary.of(staged.record).has_figures:
            context.leave(workbook.source, phrase("run_not_revised"))
        elif self.vessels_out_of_reach and _lacks_her_tables(staged.record):
            context.leave(workbook.source, phrase("run_waits_for_vessel"))
        elif context.publish(self.store, self.folders[workbook.source], staged):
            context.outcome.computed.append(workbook.source)
            context.log.write(f"{workbook.source}: {staged.record['status']}, cargo {staged.record['cargo_t']}")
            if self._is_issued(workbook.source):
                self.filing.spares.keep(self.folders[workbook.source])
            return True
        return False

    def _failure(self, error: BaseException) -> Finding:
        if isinstance(error, TimeoutError):
            return finding("could-not-compute.timeout", seconds=float(self.context.workers.timeout))
        why = "its process ended" if isinstance(error, ProcessExpired) else f"{type(error).__name__}: {error}"
        return finding("could-not-compute", why=why[:300])
