"""Calls a function on real numbers, and compares what it gives with its trace.

Symbols may take another path through a function than numbers do.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._errors import Unusable
from ._symbols import Tape

Kind = Literal["bits", "whole numbers", "real numbers"]

CALLS: dict[Kind, int] = {"bits": 16, "whole numbers": 4, "real numbers": 3}
# Single precision may round, and a different path gives a far larger error.
TOLERANCE = 1e-4
WHOLE_ONLY = "the function is right for whole numbers only: on real ones it rounds or fails"


class Unconfirmed(Unusable):
    """The function does on numbers what it did not do on symbols."""


@dataclass
class Trace:
    """What one call did to its symbols."""

    tape: Tape
    inputs: list[NDArray[Any]]
    """The names of the entries of each argument."""
    outputs: list[str]
    """The names of the entries of the result, with their signs."""
    ring: str | None


def confirm(function: Callable[..., Any], trace: Trace, is_mod_two: bool) -> list[str]:
    """The notes on a function that does what its trace does. Any other is ``Unconfirmed``."""
    if is_mod_two:
        _compare(function, trace, "bits")
        return []
    try:
        _compare(function, trace, "real numbers")
    except Unconfirmed as on_reals:
        try:
            _compare(function, trace, "whole numbers")
        except Unconfirmed:
            raise on_reals from on_reals.__cause__
        return [WHOLE_ONLY]
    return []


def _numbers(kind: Kind, sides: tuple[int, ...], random: np.random.Generator) -> NDArray[Any]:
    if kind == "bits":
        return random.integers(0, 2, sides)
    if kind == "whole numbers":
        return random.integers(1, 6, sides)
    # Odd eighths are exact as floats, and change if they are rounded.
    return (2 * random.integers(-16, 16, sides) + 1) / 8


def _compare(function: Callable[..., Any], trace: Trace, kind: Kind) -> None:
    random = np.random.default_rng(0)
    for _ in range(CALLS[kind]):
        arguments = [_numbers(kind, names.shape, random) for names in trace.inputs]
        expected = np.array(_evaluated(trace, arguments, kind == "bits"), dtype=float)
        try:
            found = _called(function, arguments, trace.tape.has_block_products)
        except Exception as error:
            raise Unconfirmed(
                f"on {kind} the function raises {error!r}, so its trace is not confirmed"
            ) from error
        if kind == "bits":
            found %= 2
        most = TOLERANCE * max(1.0, np.abs(expected).max())
        if found.shape != expected.shape or not np.allclose(found, expected, rtol=0, atol=most):
            raise Unconfirmed(
                f"on {kind} the function gives other results than on symbols;"
                " it may tell them apart, or keep something from one call to the next"
            )


def _called(function: Callable[..., Any], arguments: list[NDArray[Any]], takes_blocks: bool) -> NDArray[Any]:
    """The entries that the function gives, one after the other."""
    if takes_blocks:
        arguments = [_as_blocks(argument) for argument in arguments]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        returned = function(*arguments)
        entries = np.asarray(arguments[0] if returned is None else returned, dtype=object)
        return np.array([np.asarray(entry, dtype=float).item() for entry in entries.flat])


def _as_blocks(numbers: NDArray[Any]) -> NDArray[Any]:
    blocks = np.empty(numbers.shape, dtype=object)
    for index in np.ndindex(numbers.shape):
        blocks[index] = np.array([[numbers[index]]])
    return blocks


def _evaluated(trace: Trace, arguments: list[NDArray[Any]], is_mod_two: bool) -> list[Fraction | int]:
    """What the trace makes of these numbers, exactly."""
    values: dict[str, Fraction | int] = {"0": 0}
    for names, numbers in zip(trace.inputs, arguments, strict=True):
        for name, number in zip(names.flat, numbers.flatten().tolist(), strict=True):
            values[name] = number if isinstance(number, int) else Fraction(number)

    def value_of(operand: str | Fraction) -> Fraction | int:
        if isinstance(operand, Fraction):
            return operand.numerator if is_mod_two else operand
        return -values[operand[1:]] if operand.startswith("-") else values[operand]

    for step in trace.tape.steps:
        left, right = value_of(step.left), value_of(step.right)
        value = left + right if step.operator == "+" else left * right
        values[step.name] = value % 2 if is_mod_two else value
    outputs = [value_of(output) for output in trace.outputs]
    return [output % 2 for output in outputs] if is_mod_two else outputs
