"""The flags that several commands share, as the keywords of their functions."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Literal, TypedDict, TypeVar

from ._call import Progress

Path = str | os.PathLike[str]
Function = TypeVar("Function", bound=Callable[..., Any])


def naming(keywords: type) -> Callable[[Function], Function]:
    """Has ``help()`` show each of these ``keywords``, in place of a function's ``**keywords``."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = [own for own in signature.parameters.values() if own.kind != own.VAR_KEYWORD]
        for name, annotation in keywords.__annotations__.items():
            kind = inspect.Parameter.KEYWORD_ONLY
            text = annotation.__forward_arg__
            parameters.append(inspect.Parameter(name, kind, default=None, annotation=text))
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        return function

    return decorate


class Reading(TypedDict, total=False):
    """How an input is read."""

    ring: str | None
    format: str | None
    shape: Sequence[int] | str | None
    tensor: Path | None
    matrix: Path | None
    entries: Literal["rows", "columns"] | None
    third: Literal["c", "ct"] | None
    first_index: int | None
    field: int | str | None


class Verifying(Reading, total=False):
    """The claims that are checked too."""

    claim: int | None
    claim_operations: int | None
    max_depth: int | None
    basis: Literal["fixed", "free"] | None
    ternary: bool
    in_place: bool
    cost: Literal["additions", "adders"] | None
    input_bits: int | None
    show: bool
    time: float | None
    threads: int | None


class Running(Reading, total=False):
    """The budget of a job, the place for its result, and who hears of its progress."""

    basis: Literal["fixed", "free"] | None
    time: float | None
    steps: int | None
    seed: int | None
    threads: int | None
    output: Path | None
    progress: Callable[[Progress], object] | None


class Demanding(Running, total=False):
    """What a program is judged by."""

    cost: Literal["additions", "operations", "adders", "gates"] | None
    max_depth: int | None
    max_growth: float | None


class Optimizing(Demanding, total=False):
    """How a program is optimized. Only a sweep takes several values of ``alpha`` and ``rho``."""

    method: Literal["auto", "greedy-potential", "local", "exact"] | None
    alpha: float | Fraction | Sequence[float] | None
    rho: float | Fraction | Sequence[float] | None
    bases: int | None
    draw: Literal["whole", "stepwise"] | None


class Seeking(Demanding, total=False):
    """What a search is after."""

    target: int | None
    ternary: bool
    rank: int | None


class Searching(Seeking, total=False):
    """Where a search starts, and what it keeps on the way."""

    no_atlas: bool
    atlas: Path | None
    collect: Path | None
    collect_limit: int | None


class Bounding(Running, total=False):
    """How a bound is proved."""

    method: Literal["auto", "exhaustive", "ilp", "sat"] | None
    orbit: bool
    lp: Path | None


class Lifting(Running, total=False):
    """How a scheme is lifted."""

    coefficients: Literal["signs", "integers", "fractions"] | None
    solver: Literal["sat", "backtrack", "both"] | None
    dimacs: Path | None


class Sweeping(Optimizing, Seeking, total=False):
    """What a sweep does to each input, and what it keeps."""

    shard: str | None
    keep: Literal["best", "all", "none"] | None
    orbit: bool
    classes: bool
    search: bool
