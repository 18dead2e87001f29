"""The errors of the public interface."""

from collections.abc import Sequence

from drafts.model.records.result import Result


class DraftsError(Exception):
    """The job could not be done at all. Its text is for the user, and says what to do."""


class RejectedError(DraftsError):
    """A workbook that the job needs was rejected. `results` has each such workbook's result."""

    def __init__(self, results: Sequence[Result]) -> None:
        super().__init__(f"Rejected: {', '.join(result['source'] for result in results)}.")
        self.results = results


class FirmFileError(DraftsError):
    """A mistake in a firm's own template or Excel report. It is that file's fault, and no survey's."""

    def __init__(self, file: str, reason: str) -> None:
        super().__init__(file, reason)  # both, so that it can be sent back from a worker
        self.file, self.reason = file, reason

    def __str__(self) -> str:
        return f"{self.file}: {self.reason}"
