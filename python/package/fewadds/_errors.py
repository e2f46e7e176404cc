"""The exceptions, one for each exit status."""

from __future__ import annotations

from typing import Any, ClassVar


class Error(Exception):
    """What all failures have in common. ``best`` is the result that there is all the same, if any."""

    status: ClassVar[int]

    def __init__(self, message: str, best: Any = None) -> None:
        super().__init__(message)
        self.best = best


class Refuted(Error):
    """The input is shown to be wrong, or to have no lift."""

    status = 1


class Unusable(Error, ValueError):
    """The input or the call cannot be used."""

    status = 2


class Undecided(Error):
    """The budget ended before there was an answer."""

    status = 3


class InternalError(Error):
    """A bug in fewadds."""

    status = 4


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a job. ``best`` is its best result so far, if it had one."""

    def __init__(self, best: Any = None) -> None:
        super().__init__()
        self.best = best


def error_of(status: int, message: str, best: Any = None) -> Error:
    """The exception for an exit status."""
    kinds = (Refuted, Unusable, Undecided, InternalError)
    return kinds[status - 1](message, best)
