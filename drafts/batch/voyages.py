"""Brings the voyages, barges' statements, ships' certificates and the overall files up to date with the surveys."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from jinja2 import TemplateError

from drafts.batch import tasks
from drafts.batch.context import RunContext
from drafts.batch.sending.addresses import later_addresses
from drafts.batch.sending.outbox import Outbox
from drafts.batch.store.disk import digest, replace_file, short_hash
from drafts.batch.store.folders import FolderStore, read_voyage, safe_name, stage
from drafts.batch.surveys import Surveys
from drafts.model.firm import Firm
from drafts.model.records.voyage import VoyageRecord
from drafts.model.summary import Summary
from drafts.model.wording.text import phrase
from drafts.reconcile.history import History, earlier_constants, port_histories, ship_histories, usual_constant
from drafts.reconcile.pairing import Unpaired, Voyage, pair
from drafts.reconcile.transhipment import Transhipment, transhipments
from drafts.writing.documents.papers.barge_statement import barge_statement
from drafts.writing.documents.writer import DocumentWriter
from drafts.writing.records import overview
from drafts.writing.records.index_page import index_page, voyage_brief
from drafts.writing.records.registers import write_reconciliation_xlsx, write_register
from drafts.writing.records.voyage_record import transhipment_json

TRANSHIPMENT = "transhipment.json"


def _stamp(*parts: object) -> str:
    return digest(repr(parts).encode(errors="replace"))


class Voyages:
    def __init__(self, context: RunContext, surveys: Surveys, shared: Path) -> None:
        self.context, self.surveys, self.shared = context, surveys, shared
        self.store = FolderStore(context.output, "voyages", tasks.VOYAGE, voyage_brief, context.cache["voyages"])
        self.ships = FolderStore(context.output, "ships", tasks.SHIP, lambda record: None, context.cache["ships"])
        self.barges = FolderStore(
            context.output, "transhipments", TRANSHIPMENT, lambda record: None, context.cache["barges"]
        )
        context.tell_unreadable(self.barges)
        context.tell_unreadable(self.store)
        context.tell_unreadable(self.ships)
        self.summaries = surveys.summaries()

    def update(self) -> None:
        context, summaries = self.context, list(self.summaries.values())
        pairing, by_key = pair(summaries), ship_histories(summaries)
        voyages = {_folder_of(voyage.loads[0]): voyage for voyage in pairing.voyages}
        current = self._reconcile(voyages, earlier_constants(summaries, by_key))
        for voyage in (voyage for folder, voyage in voyages.items() if folder not in current):
            pairing.unpaired += [Unpaired(port.source, "waiting", phrase("unpaired_failed")) for port in voyage.ports]
        summed = transhipments(summaries, {entry.source for entry in pairing.unpaired if entry.kind == "duplicate"})
        barges = {source for one in summed for source in one.sources}
        pairing.unpaired = [entry for entry in pairing.unpaired if entry.source not in barges]
        histories = {
            f"{safe_name(history.name, 40)} {short_hash(key)}": history for key, history in sorted(by_key.items())
        }
        self._certify(histories)
        statements = self._state(summed)
        addresses = later_addresses(context, self.surveys, self.shared)
        if not context.workers.kept:
            context.workers.dismiss()  # before the registers take their memory
        outcome = context.outcome
        outcome.surveys, outcome.unpaired, outcome.transhipments = summaries, pairing.unpaired, summed
        outcome.voyages = {f"voyages/{folder}": self.store.stored[folder].brief for folder in current}
        outcome.archived = [*self.surveys.store.archived, *self.store.archived, *self.ships.archived]
        outcome.archived += self.barges.archived
        listed = [self._listed(source, summary, addresses.get(source)) for source, summary in self.summaries.items()]
        emails = Outbox(context).update(listed)
        ships = {f"ships/{folder}": history for folder, history in histories.items()}
        ports = port_histories(summaries)
        whole = overview.Overview(listed, pairing.unpaired, ships, ports, summed, statements, emails)
        self._write_overview(whole, current)

    def _listed(self, source: str, summary: Summary, address: str | None) -> overview.Listed:
        store, folder = self.surveys.store, self.surveys.folders[source]
        run, written = store.stored[folder].run, store.stored[folder].written
        return overview.Listed(
            summary, f"surveys/{folder}", run["files"], written, run["checksum"], folder in store.added_to, address
        )

    def _checksum(self, source: str) -> str:
        return self.surveys.store.stored[self.surveys.folders[source]].run["checksum"]

    def _is_current(self, store: FolderStore, folder: str, *stamps: str) -> bool:
        stored = store.stored.get(folder)
        return stored is not None and stored.intact and stored.run["stamp"] in stamps and not self.context.force

    def _reconcile(self, voyages: Mapping[str, Voyage], before: Callable[[Any], list[float]]) -> list[str]:
        """The folders that are up to date."""
        context, due, stamps = self.context, {}, set()
        context.archive(self.store, self.store.stored.keys() - voyages.keys())
        for folder, voyage in voyages.items():
            members = [*voyage.ports, *(second.survey for second in voyage.seconds)]
            remarks = [remark for port in voyage.ports if (remark := self.surveys.remarks.get(port.source))]
            plain = _stamp(context.setup.look, [self._checksum(survey.source) for survey in members], *remarks)
            stamps.add(plain)
            if not self._is_current(self.store, folder, plain):
                constants = before(voyage.loads[0])
                usual = usual_constant(constants, [port.declared_constant for port in voyage.ports])
                if not self._is_current(self.store, folder, with_history := _stamp(plain, usual)):
                    due[folder] = constants, (plain, with_history), remarks
        context.setup.hypotheses.keep_only(() if context.force else stamps)
        calls = (
            (
                folder,
                (
                    self.shared,
                    [self.surveys.workbook(port.source) for port in voyages[folder].ports],
                    voyages[folder].seconds,
                    *rest,
                ),
            )
            for folder, rest in due.items()
        )
        done = set(self._publish("Voyages", self.store, tasks.write_voyage, calls, len(due)))
        context.outcome.reconciled = [f"voyages/{folder}" for folder in voyages if folder in done]
        return [folder for folder in voyages if folder in done or folder not in due]

    def _certify(self, histories: Mapping[str, History]) -> None:
        self.context.archive(self.ships, self.ships.stored.keys() - histories.keys())
        stamps = {
            folder: _stamp(
                self.context.setup.look, [self._checksum(entry.survey.source) for entry in history.observations]
            )
            for folder, history in histories.items()
        }
        due = [folder for folder in histories if not self._is_current(self.ships, folder, stamps[folder])]
        calls = ((folder, (self.shared, histories[folder], stamps[folder])) for folder in due)
        self._publish("Ships", self.ships, tasks.write_certificate, calls, len(due))

    def _state(self, summed: Sequence[Transhipment]) -> dict[str, str]:
        """The folders of the statements that are up to date, by the ship's workbook."""
        stated = {_folder_of(one.ship): (one, one.ship) for one in summed if one.ship}
        self.context.archive(self.barges, self.barges.stored.keys() - stated.keys())
        stamps = {}
        for folder, (one, ship) in stated.items():
            sources = [ship.source, *one.sources, *(barge.source for barge in one.near_misses)]
            stamps[folder] = _stamp(self.context.setup.look, list(map(self._checksum, sources)), str(one.remark))
        due = [folder for folder in stated if not self._is_current(self.barges, folder, stamps[folder])]
        calls = ((folder, (self.shared, *stated[folder], stamps[folder])) for folder in due)
        failed = set(due) - set(self._publish("Barges", self.barges, _write_statement, calls, len(due)))
        return {ship.source: f"transhipments/{folder}" for folder, (_, ship) in stated.items() if folder not in failed}

    def _publish(
        self,
        doing: str,
        store: FolderStore,
        task: Callable[..., Any],
        calls: Iterator[tuple[str, tuple[Any, ...]]],
        count: int,
    ) -> list[str]:
        done = []
        for folder, result in self.context.each(doing, task, calls, count):
            if isinstance(result, BaseException):
                self.context.leave(
                    f"{store.kind}/{folder}", f"could not be written ({type(result).__name__}: {result})"
                )
            elif self.context.publish(store, folder, result):
                done.append(folder)
                self.context.log.write(f"{store.kind}/{folder}: {result.record.get('verdict', 'written')}")
        return done

    def _records(self, folders: list[str]) -> Iterator[VoyageRecord]:
        for folder in folders:
            if record := read_voyage(self.store.root / folder / tasks.VOYAGE):
                del record["run"]
                yield record | {"report": f"voyages/{folder}/report.html"}

    def _write_overview(self, whole: overview.Overview, voyages: list[str]) -> None:
        context, language = self.context, self.context.setup.firm.language
        checksums = [(entry.folder, self._checksum(entry.summary.source)) for entry in whole.surveys]
        stamp = _stamp(context.setup.look, checksums, [self.store.stored[folder].run["checksum"] for folder in voyages])
        writers: dict[str, Callable[[Path], object]] = {
            "reconciliation.json": lambda path: overview.write_reconciliation_json(
                path, self._records(voyages), whole, language
            ),
            "reconciliation.xlsx": lambda path: write_reconciliation_xlsx(
                path, self._records(voyages), whole, language
            ),
            "register.xlsx": lambda path: write_register(path, whole, language),
        }
        written = context.cache["overview"]
        for name, write in writers.items():
            if context.force or written.get(name) != [stamp, _signature(context.output / name)]:
                context.progress("Registers", list(writers).index(name), len(writers))
                written[name] = [stamp, _signature(context.output / name)] if self._replace(name, write) else None
                context.progress("Registers", list(writers).index(name) + 1, len(writers))
        messages = list(dict.fromkeys([*context.outcome.messages[:20], *self.surveys.remarks.values()]))
        try:
            page = index_page(
                context.setup.writer(),
                whole,
                context.outcome.voyages,
                messages,
                datetime.now(),
            )
        except TemplateError as error:
            context.blame_firm_file("index.html", error)
            plain = DocumentWriter(Firm(languages=context.setup.firm.languages))
            messages = list(dict.fromkeys([*messages, *context.outcome.messages[-1:]]))
            page = index_page(plain, whole, context.outcome.voyages, messages, datetime.now())
        self._replace("index.html", lambda path: path.write_bytes(page))

    def _replace(self, name: str, write: Callable[[Path], object]) -> bool:
        try:
            replace_file(self.context.output / name, self.context.setup.work, write)
        except PermissionError:
            self.context.leave(name, "is open in another program")
            return False
        return True


def _write_statement(shared: Path, one: Transhipment, ship: Summary, stamp: str) -> tasks.Staged[Mapping[str, object]]:
    """A worker's task."""
    setup, writer = tasks.opened(shared)
    folder, record = setup.new_folder(), transhipment_json(one, setup.firm.language)
    files = barge_statement(one, ship, writer)
    return tasks.Staged(folder, record, stage(folder, TRANSHIPMENT, record, {"stamp": stamp}, files))


def _signature(path: Path) -> list[int] | None:
    return [path.stat().st_size, path.stat().st_mtime_ns] if path.is_file() else None


def _folder_of(first: Summary) -> str:
    name = " ".join(filter(None, (first.vessel, first.voyage or (first.started or "")[:10])))
    return f"{safe_name(name, 45)} {short_hash(first.source)}"
