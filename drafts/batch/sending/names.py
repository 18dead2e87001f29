"""Which of a job's documents a client may see, and the names of their copies."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from drafts.batch.store.disk import short_hash
from drafts.batch.store.folders import safe_name
from drafts.model.summary import Summary
from drafts.writing.records.overview import Listed

# Characters. A whole name stays near 100, which leaves half of Excel's longest path to the folders.
NUMBER, SHIP, DOCUMENT = 22, 28, 36
_KINDS = ("notice", "certificate", "report", "letter")
_FOR_CLIENTS = re.compile(
    r"(?:certificate-(?:bill|parcel)-.+|(?:notice|certificate|report|letter-of-reserve)(?:-en)?(?:-ru|-uk)?)"
    r"\.(?:pdf|html)"
)


class Delivery(NamedTuple):
    """What goes to one job's client."""

    job: Listed
    title: str  # with which each name begins
    email: str
    copies: dict[str, str]  # the documents in the job's folder, by the names of their copies

    @property
    def names(self) -> list[str]:
        return [self.email, *self.copies]


def for_the_client(job: Listed) -> tuple[str, ...]:
    """The documents that may be sent: none while there is a query, or if the survey is not ours."""
    if job.summary.queries or not job.summary.is_ours:
        return ()
    documents = _documents(tuple(filter(_FOR_CLIENTS.fullmatch, job.files)))
    notices = tuple(name for name in documents if name.startswith("notice"))
    # Without figures, report.html is the surveyor's list of errors.
    return notices if notices or not job.summary.has_figures else documents


@lru_cache(maxsize=256)
def _documents(files: tuple[str, ...]) -> tuple[str, ...]:
    """The documents in reading order, each once: as PDF if there is one."""
    once = (name for name in files if name.endswith(".pdf") or name.removesuffix("html") + "pdf" not in files)
    return tuple(sorted(once, key=lambda name: (_KINDS.index(re.split(r"[-.]", name)[0]), name.rpartition(".")[0])))


def parcels(jobs: Sequence[Listed]) -> list[Delivery]:
    """One for each job with something to send. Jobs whose names would be alike, in any case, each get a tag."""
    found = [_parcel(job, _title(job.summary), documents) for job in jobs if (documents := for_the_client(job))]
    while clashing := _clashing(found):
        for at in clashing:
            job, title, _, copies = found[at]
            found[at] = _parcel(job, f"{title} ~{short_hash(title + job.folder)}", tuple(copies.values()))
    return found


def _clashing(found: Sequence[Delivery]) -> list[int]:
    keys = [{name.upper().casefold() for name in (parcel.title, *parcel.names)} for parcel in found]
    counts = Counter(key for names in keys for key in names)
    shared = {key for key, count in counts.items() if count > 1}
    return [at for at, names in enumerate(keys) if not shared.isdisjoint(names)]


def _parcel(job: Listed, title: str, documents: Sequence[str]) -> Delivery:
    revision = f"rev{job.summary.revision}"
    copies = {f"{title} {_called(name)} {revision}.{name.rpartition('.')[2]}": name for name in documents}
    return Delivery(job, title, f"{title} e-mail {revision}.eml", copies)


def _title(survey: Summary) -> str:
    """The day stands for a number that is missing."""
    number = survey.survey_no or (survey.finished or "")[:10]
    parts = [_fitted(text, longest) for text, longest in ((number, NUMBER), (survey.vessel, SHIP)) if text]
    return " ".join(parts) or "survey"


@lru_cache(maxsize=256)
def _called(document: str) -> str:
    stem = document.rpartition(".")[0]
    called = stem.replace("-", " ", 3 if stem.startswith("letter") else 2 if stem.startswith("certificate") else 1)
    fitted = _fitted(called, DOCUMENT)
    return fitted if fitted == called else f"{_fitted(called, DOCUMENT - 7)}~{short_hash(stem)}"


def one_line(text: str) -> str:
    """A user's text without line breaks, or characters that cannot be seen."""
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(text.split())


def _fitted(text: str, longest: int) -> str:
    """A safe part of a name. Some file systems count bytes, so it has two a character at most."""
    text = unicodedata.normalize("NFC", one_line(text))
    name, limit = safe_name(text, longest), 2 * longest
    while len(name.encode()) > limit:
        longest -= 1
        name = safe_name(text, longest)
    return name
