"""Another party's report is checked and compared. It is not ours to sign, and its form is not ours to confirm."""

from __future__ import annotations

from dataclasses import replace

from drafts.method.job import Job
from drafts.model.summary import is_received


def as_received(job: Job) -> Job:
    """The job, without the request to confirm a map if it is another party's."""
    if not is_received(job.source):
        return job
    return replace(job, findings=[item for item in job.findings if item.code != "layout-unconfirmed"])
