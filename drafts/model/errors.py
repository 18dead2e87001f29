"""The one error of the public interface."""


class DraftsError(Exception):
    """The job could not be done at all. Its text is for the user, and says what to do."""
