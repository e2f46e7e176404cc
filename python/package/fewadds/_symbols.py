"""Symbols that write down each operation on them as a line of a listing."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Number
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ._errors import Unusable
from ._numbers import exact

MAX_LINES = 4_000_000


class Step(NamedTuple):
    """A sum, a product or a scaling. An operand is a constant, or a name with its sign."""

    name: str
    left: str | Fraction
    operator: str
    right: str

    def __str__(self) -> str:
        return f"{self.name} = {self.left} {self.operator} {self.right}"


@dataclass
class Tape:
    """The steps so far, and the kinds of operations among them."""

    steps: list[Step] = field(default_factory=list)
    has_carries: bool = False
    has_scalings: bool = False
    has_fractions: bool = False
    has_xors: bool = False
    has_remainders: bool = False
    has_block_products: bool = False
    """Whether two entries have met in ``@``, which numbers cannot."""

    def write(self, left: str | Fraction, operator: str, right: str) -> str:
        """Adds a step, and returns its name."""
        if len(self.steps) == MAX_LINES:
            raise Unusable(f"the function goes past the limit of {MAX_LINES} operations")
        name = f"t{len(self.steps)}"
        self.steps.append(Step(name, left, operator, right))
        return name


def constant_of(value: object) -> Fraction | None:
    """``value`` as an exact number, unless it is no number at all."""
    if isinstance(value, Number | np.number | np.bool_):
        return Fraction(exact("the function", value))
    return None


def _branches(*_: object) -> NoReturn:
    raise Unusable("the function compares or branches on an entry, so it is no straight-line program")


def _rounds(*_: object) -> NoReturn:
    raise Unusable("the function rounds an entry or turns it into an integer, which is not linear")


def _converts(*_: object) -> NoReturn:
    raise Unusable(
        "the function turns an entry into a float, which would round it;"
        " leave out the dtype, and make its arrays with np.zeros or np.empty"
    )


def _is_not_linear(*_: object) -> NoReturn:
    raise Unusable("the function divides by an entry, or takes a power or an absolute value of one")


class Symbol:
    """An entry, or a value that was computed from entries. It never changes."""

    __slots__ = ("_is_negative", "_name", "_tape", "is_reduced")

    def __init__(self, tape: Tape, name: str | None, is_negative: bool = False, is_reduced: bool = False):
        """Without a ``name`` it stands for an element of ``np.empty``."""
        self._tape = tape
        self._name = name
        self._is_negative = is_negative
        self.is_reduced = is_reduced

    @property
    def name(self) -> str:
        if self._name is None:
            raise Unusable("the function uses an element of np.empty that it never assigned")
        return self._name

    def spelled(self, tape: Tape) -> str:
        """Its name with its sign, for a line of ``tape``."""
        if tape is not self._tape:
            raise Unusable("the function uses a value that an earlier trace left behind")
        return f"-{self.name}" if self._is_negative else self.name

    def __repr__(self) -> str:
        return "unset" if self._name is None else self.spelled(self._tape)

    def _sum(self, other: object) -> Any:
        if isinstance(other, Symbol):
            second = other.spelled(self._tape)
            return Symbol(self._tape, self._tape.write(self.spelled(self._tape), "+", second))
        constant = constant_of(other)
        if constant is None:
            return NotImplemented
        if constant != 0:
            raise Unusable(f"the function adds the constant {constant}, so it is affine and not linear")
        return self

    def _product(self, other: Symbol) -> Symbol:
        right = other.spelled(self._tape).removeprefix("-")
        name = self._tape.write(self.name, "*", right)
        is_reduced = self.is_reduced and other.is_reduced
        return Symbol(self._tape, name, self._is_negative != other._is_negative, is_reduced)

    def _scaled(self, factor: Fraction | None) -> Any:
        if factor is None:
            return NotImplemented
        if factor == 0:
            return 0
        if abs(factor) == 1:
            return self if factor == 1 else -self
        self._tape.has_scalings = True
        self._tape.has_fractions |= factor.denominator > 1
        signed = -factor if self._is_negative else factor
        return Symbol(self._tape, self._tape.write(signed, "*", self.name))

    def _reduced(self) -> Symbol:
        self._tape.has_remainders = True
        return Symbol(self._tape, self.name, self._is_negative, is_reduced=True)

    def __add__(self, other: object) -> Any:
        self._tape.has_carries |= isinstance(other, Symbol)
        return self._sum(other)

    def __neg__(self) -> Symbol:
        self._tape.has_carries = True
        return Symbol(self._tape, self.name, not self._is_negative)

    def __pos__(self) -> Symbol:
        return self

    def __sub__(self, other: object) -> Any:
        return self + (-other if isinstance(other, Symbol) else other) if _is_term(other) else NotImplemented

    def __rsub__(self, other: object) -> Any:
        return -self + other if _is_term(other) else NotImplemented

    def __mul__(self, other: object) -> Any:
        if isinstance(other, Symbol):
            return self._product(other)
        return self._scaled(constant_of(other))

    def __matmul__(self, other: object) -> Any:
        if not isinstance(other, Symbol):
            return NotImplemented
        self._tape.has_block_products = True
        return self._product(other)

    def __truediv__(self, other: object) -> Any:
        if isinstance(other, Symbol):
            _is_not_linear()
        divisor = constant_of(other)
        return NotImplemented if divisor is None else self._scaled(1 / divisor)

    def __lshift__(self, other: object) -> Any:
        if not isinstance(other, int | np.integer) or not 0 <= other < 256:
            raise Unusable("the function shifts an entry by something else than a small constant")
        return self._scaled(Fraction(2 ** int(other)))

    def __xor__(self, other: object) -> Any:
        self._tape.has_xors = True
        result = self._sum(other)
        if isinstance(other, Symbol):
            result.is_reduced = self.is_reduced and other.is_reduced
        return result

    def __and__(self, other: object) -> Any:
        if isinstance(other, Symbol):
            self._tape.has_xors = True
            return self._product(other)
        mask = constant_of(other)
        if mask is None:
            return NotImplemented
        if mask not in (0, 1):
            _rounds()
        return self._reduced() if mask == 1 else 0

    def __mod__(self, other: object) -> Any:
        if constant_of(other) != 2:
            raise Unusable("the function takes a remainder, and only one mod 2 can be checked")
        return self._reduced()

    def copy(self) -> Symbol:
        return self

    def __copy__(self) -> Symbol:
        return self

    def __deepcopy__(self, _: object) -> Symbol:
        return self

    def __hash__(self) -> int:
        return id(self)

    __radd__ = __add__
    __rmul__ = __mul__
    __rxor__ = __xor__
    __rand__ = __and__
    __bool__ = __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _branches
    __int__ = __index__ = __round__ = __floor__ = __ceil__ = __trunc__ = _rounds
    __floordiv__ = __rshift__ = rint = _rounds
    __float__ = __complex__ = _converts
    __rtruediv__ = __rfloordiv__ = __pow__ = __rpow__ = __abs__ = _is_not_linear


def _is_term(value: object) -> bool:
    return isinstance(value, Symbol) or constant_of(value) is not None
