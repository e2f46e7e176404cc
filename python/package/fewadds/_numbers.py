"""Exact numbers, from whatever arrays hold them and back."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Unusable

Entries = tuple[int, list[int | str]]

# Every float is some fraction. One beyond these bounds has most likely been rounded.
MAX_FLOAT_DENOMINATOR = 256
MAX_FLOAT_SIZE = 2**24


def as_array(name: str, values: ArrayLike) -> NDArray[Any]:
    """``values`` as an array. Lists keep their own numbers, which NumPy might round to a common type."""
    try:
        return np.asarray(values, dtype=object if isinstance(values, list | tuple) else None)
    except ValueError as error:
        raise Unusable(f"{name} is no array: {error}") from None


def exact(name: str, value: object) -> int | str:
    """A rational number as a small integer, or else as the text of its fraction."""
    if isinstance(value, int | np.integer | np.bool_):
        number = Fraction(int(value))
    elif isinstance(value, Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, float | np.floating):
        is_small = math.isfinite(value) and abs(float(value)) <= MAX_FLOAT_SIZE
        number = Fraction(*value.as_integer_ratio()) if is_small else Fraction(0)
        if not is_small or number.denominator > MAX_FLOAT_DENOMINATOR:
            raise Unusable(
                f"{name} has the float {value}, which is not exactly a small fraction;"
                " round it yourself, or give a Fraction"
            )
    else:
        raise Unusable(f"{name} has an entry of the type {type(value).__name__}, which is no rational number")
    return number.numerator if number.denominator == 1 and abs(number) < 2**63 else str(number)


def entries_of(name: str, array: NDArray[Any]) -> Entries:
    """The columns and the exact entries of an array with rows and columns."""
    if array.ndim != 2 or array.size == 0:
        raise Unusable(f"{name} needs rows and columns, all of one length, and has the shape {array.shape}")
    kind = array.dtype.kind
    if kind not in "biufO":
        raise Unusable(f"{name} has the dtype {array.dtype}, which holds no rational numbers")
    is_whole = kind in "bi" or (kind == "u" and array.itemsize < 8)
    if kind == "f":
        is_whole = bool(np.all(np.abs(array) <= 2**11) and np.all(array == np.rint(array)))
    if is_whole:
        return array.shape[1], [*array.astype(np.int64).ravel().tolist()]
    values = array.ravel().tolist()
    return array.shape[1], [x if type(x) is int and abs(x) < 2**63 else exact(name, x) for x in values]


def array_of(entries: Entries) -> NDArray[Any]:
    """An array of ``int64``, or of ``Fraction`` objects where an entry needs that."""
    columns, values = entries
    if all(isinstance(value, int) for value in values):
        return np.array(values, dtype=np.int64).reshape(-1, columns)
    return np.array([Fraction(value) for value in values], dtype=object).reshape(-1, columns)
