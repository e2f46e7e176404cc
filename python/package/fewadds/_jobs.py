"""The commands, as functions. ``fewadds COMMAND --help`` explains each keyword."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Unpack, cast

from numpy.typing import ArrayLike

from . import _native
from ._call import run, spelled
from ._errors import Interrupted, Unusable, error_of
from ._keywords import (
    Bounding,
    Lifting,
    Optimizing,
    Path,
    Reading,
    Running,
    Searching,
    Sweeping,
    Verifying,
    naming,
)
from ._numbers import Entries, as_array, entries_of
from ._results import Report, Result, result_of

Input = Path | Result


def _replies(
    command: str,
    inputs: Sequence[Input],
    keywords: Mapping[str, Any],
    factors: Sequence[Entries] | None = None,
) -> list[_native.Reported]:
    programs: list[tuple[str, str, _native.Program]] = []

    def argument(given: Input) -> str:
        if isinstance(given, Result):
            # No path has this character.
            programs.append((f"\0{len(programs)}", given.input, given._program))
            return programs[-1][0]
        if not isinstance(given, str | os.PathLike):
            kind = type(given).__name__
            raise Unusable(f"an input is a path, a built-in or a Result, and not {kind}; see from_arrays")
        return os.fsdecode(given)

    flags, arguments = dict(keywords), [argument(given) for given in inputs]
    progress = flags.pop("progress", None)
    if flags.get("onto") is not None:
        flags["onto"] = argument(flags["onto"])
    replies, stopped = run(command, arguments, flags, programs, factors, progress)
    if stopped is None:
        return replies
    best = result_of(replies[0]) if replies else None
    if isinstance(stopped, KeyboardInterrupt):
        raise Interrupted(best) from None
    cast(Any, stopped).best = best
    raise stopped


def _one(replies: list[_native.Reported]) -> Any:
    result, failure = result_of(replies[0]), replies[0].parts()[3]
    if failure is not None:
        raise error_of(*failure, result)
    return result


def _result(command: str, inputs: Sequence[Input], keywords: Mapping[str, Any]) -> Result:
    return cast(Result, _one(_replies(command, inputs, keywords)))


@naming(Verifying)
def verify(input: Input, **keywords: Unpack[Verifying]) -> Result:
    """Checks a scheme or a certificate exactly, and counts its operations."""
    replies = _replies("verify", [input], keywords)
    if len(replies) > 1:
        raise Unusable(f"the file holds {len(replies)} programs; name one as FILE:KEY, or use verify_all")
    return cast(Result, _one(replies))


@naming(Verifying)
def verify_all(*inputs: Input, **keywords: Unpack[Verifying]) -> list[Report]:
    """Checks every program in files, folders and archives. One that fails is a ``Report`` with ``error``."""
    return [result_of(reply) for reply in _replies("verify", inputs, keywords)]


@naming(Optimizing)
def optimize(
    input: Input,
    *,
    front: bool = False,
    in_place: bool = False,
    input_bits: int | None = None,
    **keywords: Unpack[Optimizing],
) -> Result:
    """Finds the fewest additions for a scheme's products or a plain matrix; with ``front``, ``by_depth``."""
    own = {"front": front, "in_place": in_place, "input_bits": input_bits}
    return _result("optimize", [input], {**own, **keywords})


@naming(Searching)
def search(*inputs: Input, **keywords: Unpack[Searching]) -> Result:
    """Finds the fewest additions, changing the products too. A missed target raises ``Undecided``."""
    return _result("search", inputs, keywords)


@naming(Bounding)
def bound(input: Input, **keywords: Unpack[Bounding]) -> Result:
    """Finds a program together with a proved lower bound. A gap raises ``Undecided``."""
    return _result("bound", [input], keywords)


@naming(Lifting)
def lift(input: Input, *, onto: Input | None = None, **keywords: Unpack[Lifting]) -> Result:
    """Gives signs or other coefficients to what is known mod 2. A proof of no lift raises ``Refuted``."""
    return _result("lift", [input], {"onto": onto, **keywords})


def best(
    shape: Sequence[int] | str | None = None,
    *,
    tensor: Path | None = None,
    rank: int | None = None,
    cost: Literal["additions", "gates"] | None = None,
    max_depth: int | None = None,
    in_place: bool = False,
    basis: Literal["fixed", "free"] | None = None,
    ring: str | None = None,
    atlas: Path | None = None,
    output: Path | None = None,
) -> Result:
    """The atlas's best program for a shape, a layer such as ``@aes``, or the bilinear map ``tensor``."""
    keywords = {"tensor": tensor, "rank": rank, "cost": cost, "basis": basis, "ring": ring, "atlas": atlas}
    inputs = [] if shape is None else [spelled("shape", shape)]
    return _result(
        "best", inputs, {**keywords, "max_depth": max_depth, "in_place": in_place, "output": output}
    )


def records(
    *, basis: Literal["fixed", "free"] | None = None, ring: str | None = None, atlas: Path | None = None
) -> list[Result]:
    """The atlas's best program beside each published record, as ``best --list`` has them."""
    keywords = {"list": True, "basis": basis, "ring": ring, "atlas": atlas}
    return [result_of(reply) for reply in _replies("best", [], keywords)]


@naming(Reading)
def export(
    input: Input,
    to: str,
    *,
    output: Path | None = None,
    input_bits: int | None = None,
    pipeline: int | None = None,
    **keywords: Unpack[Reading],
) -> Result:
    """Writes another format: to ``output``, or else as the result's ``text``."""
    hardware = {"input_bits": input_bits, "pipeline": pipeline}
    return _result("export", [input], {"to": to, "output": output, **hardware, **keywords})


@naming(Running)
def schedule(
    input: Input, *, to: Literal["listing", "c"] | None = None, **keywords: Unpack[Running]
) -> Result:
    """Orders a program so that it needs few ``temporaries``. The schedule is its ``text``."""
    return _result("schedule", [input], {"to": to, **keywords})


@naming(Reading)
def multiply(
    input: Input,
    a: ArrayLike | Path | None = None,
    b: ArrayLike | Path | None = None,
    *,
    size: int | None = None,
    seed: int | None = None,
    output: Path | None = None,
    **keywords: Unpack[Reading],
) -> Result:
    """Runs a scheme recursively on two arrays, two files or random matrices. See its ``product``."""
    flags: dict[str, Any] = {"a": a, "b": b, "size": size, "seed": seed, "output": output, **keywords}
    factors = None
    if not all(factor is None or isinstance(factor, str | os.PathLike) for factor in (a, b)):
        factors = [entries_of(name, as_array(name, flags[name])) for name in "ab"]
        flags.update(a="array", b="array")
    return cast(Result, _one(_replies("multiply", [input], flags, factors)))


@naming(Sweeping)
def sweep(*paths: Path, **keywords: Unpack[Sweeping]) -> Report:
    """Optimizes a whole collection, into the folder ``output``. The same call resumes it."""
    if any(isinstance(path, Result) for path in cast(Any, paths)):
        raise Unusable("a sweep reads files, so that it can be resumed; save the results first")
    return cast(Report, _one(_replies("sweep", paths, keywords)))


def report(folder: Path) -> Report:
    """Merges a sweep into tables, a CSV file and an HTML page."""
    return cast(Report, _one(_replies("report", [folder], {})))
