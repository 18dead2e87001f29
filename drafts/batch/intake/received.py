"""Another party's report is checked and compared. It is not ours to sign, and its form is not ours to confirm."""

from __future__ import annotations

from dataclasses import replace

from drafts.batch.intake.inputs import DOCUMENTS, is_reported
from drafts.method.job import Job


def is_received(source: str) -> bool:
    """Whether it is another party's: it lies in their folder, or is a PDF or Word file."""
    return is_reported(source) or source.lower().endswith(DOCUMENTS)


def as_received(job: Job) -> Job:
    """The job, without the request to confirm a map if it is another party's."""
    if not is_received(job.source):
        return job
    return replace(job, findings=[item for item in job.findings if item.code != "layout-unconfirmed"])
