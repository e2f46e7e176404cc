"""From keywords to a command's flags, and from its failures to exceptions."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from warnings import warn

import numpy as np

from . import _native
from ._errors import error_of
from ._numbers import Entries


@dataclass(frozen=True)
class Progress:
    """How far a job has come. A ``progress`` callback gets one up to twenty times a second."""

    steps: int
    """The steps so far."""
    additions: int | None
    """The additions of the best program that the kernel has accepted."""
    rank: int | None
    """Its rank, or the lowest so far in a descent."""
    done: int | None
    """In a sweep, the lines that are written."""
    total: int | None
    """In a sweep, the lines that there will be."""
    messages: list[str]
    """Warnings and finds since the last call."""


def spelled(name: str, value: object) -> str:
    """A keyword's value as its flag takes it."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Sequence) and not isinstance(value, str):
        return ("x" if name == "shape" else ",").join(spelled(name, part) for part in value)
    if isinstance(value, float) and value.is_integer():
        # A count may be written as 1e5.
        return str(int(value))
    return str(value)


def run(
    command: str,
    inputs: Sequence[str],
    flags: Mapping[str, object],
    programs: Sequence[tuple[str, str, _native.Program]] = (),
    factors: Sequence[Entries] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> tuple[list[_native.Reported], BaseException | None]:
    """The replies of a command, and the exception that stopped it early, if one did."""
    arguments = [command]
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool | np.bool_):
            if value:
                arguments.append(flag)
        elif value is not None:
            arguments.append(f"{flag}={spelled(name, value)}")

    heard: list[str] = []

    def tell(warnings: list[str], **news: Any) -> None:
        heard.extend(warnings)
        if progress is not None:
            progress(Progress(**news))

    try:
        return _native.call([*arguments, "--", *inputs], programs, factors, tell)
    except _native.Failure as failure:
        raise error_of(*failure.args) from None
    finally:
        # A filter may turn a warning into an exception, which must not stop the job.
        for message in heard:
            warn(message, stacklevel=_frames_in_package())


def _frames_in_package() -> int:
    """The ``stacklevel`` that puts a warning of the caller down to the user's own line."""
    level = 1
    frame = sys._getframe(1)
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    return level
