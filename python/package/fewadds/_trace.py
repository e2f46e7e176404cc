"""Checks a Python function by calling it on arrays of symbols."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._allocation import Allocations
from ._confirm import Trace, Unconfirmed, confirm
from ._errors import Unusable, error_of
from ._from_arrays import choice, sides_of
from ._keywords import Path
from ._numbers import as_array, entries_of
from ._results import Result, result_of
from ._symbols import Symbol, Tape, constant_of

Sides = tuple[int, ...]

MAX_TRACES = 8
"""The most calls on symbols, each of which leaves more constant arrays to NumPy."""


class Listing(NamedTuple):
    """A confirmed trace, as the reader takes it."""

    text: str
    notes: list[str]
    ring: str | None


def trace(
    function: Callable[..., Any],
    shape: Sequence[int] | str | None = None,
    *,
    tensor: Path | None = None,
    matrix: ArrayLike | Path | None = None,
    ring: str | None = None,
) -> Result:
    """Calls ``function`` on arrays of symbols, and checks what it computes exactly, or raises ``Refuted``.

    With ``shape=(n, m, p)`` it gets A and B, and returns their product. With ``tensor`` it gets the vectors
    a and b, and returns c. With ``matrix`` it gets a vector, and returns the product or leaves it in that
    vector. Every operation that it performs is counted. XORs and remainders mod 2 make the ring F2.
    It is also called on numbers several times, and must give what its trace does.
    """
    if sum(goal is not None for goal in (shape, tensor, matrix)) != 1:
        raise Unusable("say what the function computes, with one of shape=, tensor= and matrix=")
    if not callable(function):
        raise Unusable(f"expected a function, and not {type(function).__name__}; a file is read by verify")
    ring = choice("ring", ring, ("z", "q", "f2"))
    try:
        if shape is not None:
            return _trace_product(function, sides_of(shape), ring)
        if tensor is not None:
            return _trace_tensor(function, os.fsdecode(tensor), ring)
        if isinstance(matrix, str | os.PathLike):
            return _trace_matrix(function, os.fsdecode(matrix), ring)
        with tempfile.TemporaryDirectory() as folder:
            return _trace_matrix(function, _saved(cast(ArrayLike, matrix), folder), ring)
    except _native.Failure as failure:
        raise error_of(*failure.args) from None


def _trace_product(function: Callable[..., Any], shape: list[int], ring: str | None) -> Result:
    _native.sizes_of(shape, None, None)
    n, m, p = shape
    listing = _record(function, {"a": (n, m), "b": (m, p)}, "c", (n, p), ring)
    return _checked(function, listing, shape=shape, ring=listing.ring or "q")


def _trace_tensor(function: Callable[..., Any], tensor: str, ring: str | None) -> Result:
    a, b, c = _native.sizes_of(None, tensor, None)
    is_binary = tensor.startswith("gf2:")
    listing = _record(function, {"a": (a,), "b": (b,)}, "c", (c,), ring, is_binary)
    return _checked(function, listing, tensor=tensor, ring=listing.ring or (None if is_binary else "q"))


def _trace_matrix(function: Callable[..., Any], matrix: str, ring: str | None) -> Result:
    columns, _, rows = _native.sizes_of(None, None, matrix)
    listing = _record(function, {"x": (columns,)}, "y", (rows,), ring)
    return _checked(function, listing, matrix=matrix, ring=listing.ring or "q")


def _saved(matrix: ArrayLike, folder: str) -> str:
    """The path of a file in ``folder`` that holds ``matrix``."""
    columns, entries = entries_of("the matrix", as_array("the matrix", matrix))
    path = os.path.join(folder, "matrix.txt")
    with open(path, "w") as file:
        print(len(entries) // columns, columns, file=file)
        for start in range(0, len(entries), columns):
            print(*entries[start : start + columns], file=file)
    return path


def _checked(
    function: Callable[..., Any],
    listing: Listing,
    *,
    ring: str | None,
    shape: Sequence[int] | None = None,
    tensor: str | None = None,
    matrix: str | None = None,
) -> Result:
    name = getattr(function, "__name__", "function")
    reported = _native.check_listing(name, listing.text, shape, tensor, matrix, ring, listing.notes)
    return cast(Result, result_of(reported))


def _name(letter: str, index: Sides) -> str:
    """Rows and columns count from 1, and the entries of a vector from 0."""
    if len(index) == 1:
        return f"{letter}{index[0]}"
    return f"{letter}{index[0] + 1}_{index[1] + 1}"


def _symbols(tape: Tape, letter: str, sides: Sides) -> NDArray[Any]:
    array = np.empty(sides, dtype=object)
    for index in np.ndindex(sides):
        array[index] = Symbol(tape, _name(letter, index))
    return array


def _record(
    function: Callable[..., Any],
    inputs: dict[str, Sides],
    letter: str,
    sides: Sides,
    ring: str | None,
    is_binary: bool = False,
) -> Listing:
    """The listing of the first trace that real calls confirm. Its outputs are named by ``letter``."""
    constant: set[int] = set()
    failures: list[Exception] = []
    while len(failures) < MAX_TRACES:
        allocations = Allocations(Tape(), constant)
        try:
            traced = _call_on_symbols(function, inputs, sides, ring, allocations)
            notes = confirm(function, traced, is_binary or traced.ring == "f2")
        except Exception as failure:
            if isinstance(failure, Unusable) and not isinstance(failure, Unconfirmed) and not failures:
                raise
            failures.append(failure)
        else:
            lines = [str(step) for step in traced.tape.steps]
            for index, output in zip(np.ndindex(sides), traced.outputs, strict=True):
                lines.append(f"{_name(letter, index)} = {output}")
            return Listing("\n".join(lines), notes, traced.ring)
        # An array of objects indexes, wraps and negates in its own way.
        further = allocations.further_constants()
        if not further:
            break
        constant = constant | further
    raise failures[0]


def _call_on_symbols(
    function: Callable[..., Any],
    inputs: dict[str, Sides],
    sides: Sides,
    ring: str | None,
    allocations: Allocations,
) -> Trace:
    tape = allocations.tape
    arguments = [_symbols(tape, name, input_sides) for name, input_sides in inputs.items()]
    names = [np.vectorize(repr, otypes=[object])(argument) for argument in arguments]
    with allocations.in_force(function):
        try:
            returned = function(*arguments)
        except (TypeError, ValueError) as error:
            # NumPy wraps what a symbol raises, as it stores one in an array of floats.
            if isinstance(error.__cause__, Unusable):
                raise error.__cause__ from None
            raise
    if returned is None and len(arguments) == 1:
        returned = arguments[0]
    outputs = _as_outputs(returned, sides)
    spelled = [_spelled(output, tape) for output in outputs.flat]
    if tape.has_fractions and (tape.has_remainders or allocations.may_round()):
        raise Unusable("the function has fractions, and an array of integers or a remainder that rounds them")
    return Trace(tape, names, spelled, _ring_of(tape, outputs, ring))


def _as_outputs(returned: object, sides: Sides) -> NDArray[Any]:
    if returned is None:
        raise Unusable("the function returns nothing; wrap it in one that returns the product")
    outputs = np.asarray(returned, dtype=object)
    is_flat = outputs.squeeze().ndim <= 1 and outputs.size == np.prod(sides)
    if outputs.shape != sides and not is_flat:
        raise Unusable(f"the function returns an array of shape {outputs.shape}, and not {sides}")
    return outputs.reshape(sides)


def _spelled(output: object, tape: Tape) -> str:
    if isinstance(output, Symbol):
        return output.spelled(tape)
    if constant_of(output) != Fraction(0):
        raise Unusable(f"the function returns {output!r} as an entry, which is not linear in its inputs")
    return "0"


def _ring_of(tape: Tape, outputs: NDArray[Any], ring: str | None) -> str | None:
    """F2 if the function works mod 2, and otherwise the caller's ring."""
    if not (tape.has_xors or tape.has_remainders):
        return ring
    if ring not in (None, "f2"):
        raise Unusable(f"the function works mod 2, so it cannot be checked over {ring}")
    if all(output.is_reduced for output in outputs.flat if isinstance(output, Symbol)):
        return "f2"
    if tape.has_xors and tape.has_scalings:
        raise Unusable("the function scales or shifts a word among XORs, which is not linear mod 2")
    if ring is None and (tape.has_carries or tape.has_remainders):
        raise Unusable('the function works mod 2 only in part; give ring="f2" if all is meant mod 2')
    return "f2"
