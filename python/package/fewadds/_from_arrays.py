"""Schemes and matrices from arrays."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import Any, Literal, cast

from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import Unusable, error_of
from ._numbers import as_array, entries_of
from ._results import Result, result_of


def choice(name: str, value: str | None, choices: Sequence[str]) -> str | None:
    if value is not None and str(value).lower() not in choices:
        raise Unusable(f"{name} is one of {', '.join(choices)}, and not {value!r}")
    return value and value.lower()


def sides_of(shape: Sequence[int] | str) -> list[int]:
    try:
        sides = [int(str(side)) for side in (shape.split("x") if isinstance(shape, str) else shape)]
    except (TypeError, ValueError):
        sides = []
    if len(sides) != 3 or not all(0 < side < 2**32 for side in sides):
        raise Unusable(f"{shape!r} is not a shape such as (2, 3, 4)")
    return sides


def _by_products(array: NDArray[Any], columns: bool) -> NDArray[Any]:
    """The leg with a row for each product. Each factor may have been a matrix."""
    if array.ndim == 3 and array.size > 0:
        array = array.reshape(-1, array.shape[2]) if columns else array.reshape(len(array), -1)
    return array.T if columns else array


def _checked(check: Callable[..., _native.Reported], *arguments: Any) -> Result:
    try:
        return cast(Result, result_of(check(*arguments)))
    except _native.Failure as failure:
        raise error_of(*failure.args) from None


def from_arrays(
    u: ArrayLike,
    v: ArrayLike,
    w: ArrayLike,
    shape: Sequence[int] | str | None = None,
    *,
    tensor: str | os.PathLike[str] | None = None,
    ring: str | None = None,
    columns: bool = False,
    third: Literal["c", "ct"] | None = None,
    entries: Literal["rows", "columns"] | None = None,
) -> Result:
    """Checks the scheme with these legs exactly, or raises ``Refuted``.

    Each leg has a row for each product, or with ``columns`` a column. The entries of A, B and C stand row
    by row; ``third="ct"`` says that ``w`` is over C transposed. Without ``shape`` or ``tensor``, the sizes
    say what is computed.
    """
    named = zip("uvw", (u, v, w), strict=True)
    legs = [entries_of(name, _by_products(as_array(name, leg), columns)) for name, leg in named]
    if tensor is not None and (shape is not None or third is not None):
        raise Unusable("tensor= says all that is computed, so leave out shape= and third=")
    return _checked(
        _native.check_legs,
        legs,
        None if shape is None else sides_of(shape),
        None if tensor is None else os.fsdecode(tensor),
        choice("ring", ring, ("z", "q", "f2")),
        None if third is None else choice("third", third, ("c", "ct")) == "ct",
        choice("entries", entries, ("rows", "columns")) == "columns",
    )


def from_matrix(matrix: ArrayLike, *, ring: str | None = None, field: int | str | None = None) -> Result:
    """A plain matrix, written out naively. It is over Z unless ``ring="f2"`` says that its sums are XORs.

    With ``field``, a modulus such as ``0x11b``, the entries are elements of that field, and the result is
    their matrix of bits.
    """
    entries = entries_of("the matrix", as_array("the matrix", matrix))
    modulus = None if field is None else str(field)
    return _checked(_native.check_matrix, entries, choice("ring", ring, ("z", "q", "f2")), modulus)
