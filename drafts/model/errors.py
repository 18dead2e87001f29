"""The errors of the public interface."""


class DraftsError(Exception):
    """The job could not be done at all. Its text is for the user, and says what to do."""


class FirmFileError(DraftsError):
    """A mistake in a firm's own template or Excel report. It is that file's fault, and no survey's."""

    def __init__(self, file: str, reason: str) -> None:
        super().__init__(file, reason)  # both, so that it can be sent back from a worker
        self.file, self.reason = file, reason

    def __str__(self) -> str:
        return f"{self.file}: {self.reason}"
