"""The errors that a user can cause."""


class PasserbyError(Exception):
    """Bad input. The message names the file, line or object, and says what to do."""


class CancelledError(PasserbyError):
    """Raised by a progress callback to stop long work."""

    def __init__(self) -> None:
        super().__init__("Cancelled")
