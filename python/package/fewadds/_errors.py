"""The exceptions, one for each exit status."""

from __future__ import annotations

import re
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


def _keyword(flag: re.Match[str]) -> str:
    name, value = flag[1].replace("-", "_"), flag[2]
    if value:
        return f'{name}="{value}"'
    return f"{name}="


def error_of(status: int, message: str, best: Any = None) -> Error:
    """The exception for an exit status, with the flags in its first line worded as keywords."""
    cause, newline, quote = message.partition("\n")
    cause = re.sub(r"(?<![^\s'(])--([a-z][a-z-]*)(?: (f2|ct|c|q|z)\b| <[^>]*>)?", _keyword, cause)
    kinds = (Refuted, Unusable, Undecided, InternalError)
    return kinds[status - 1](cause + newline + quote, best)
