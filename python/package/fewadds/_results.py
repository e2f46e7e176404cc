"""What the jobs return."""

from __future__ import annotations

import json
import os
from typing import Any, NamedTuple

from numpy.typing import NDArray

from . import _native
from ._call import run
from ._errors import Unusable
from ._numbers import array_of

# A larger graph takes long to lay out, and shows nothing.
MAX_LINES_IN_PICTURE = 400


class Line(NamedTuple):
    """One operation of a program."""

    result: str
    operation: str
    """``add``, ``multiply``, ``scale``, ``zero`` or ``copy``."""
    operands: list[str]
    """Names, with a minus where one is subtracted. A scaling has its constant first."""


class Report:
    """The keys of a command's ``--json`` as attributes. It prints as the command does."""

    def __init__(self, reported: _native.Reported) -> None:
        self._json, self._shown, self.text, _ = reported.parts()
        self._keys: dict[str, Any] = json.loads(self._json)

    def __getattr__(self, key: str) -> Any:
        try:
            return self.__dict__["_keys"][key]
        except KeyError:
            raise AttributeError(f"{type(self).__name__} has no key {key!r}") from None

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._keys})

    def __repr__(self) -> str:
        return self._shown

    def to_dict(self) -> dict[str, Any]:
        """All the keys."""
        return dict(json.loads(self._json))


class Result(Report):
    """A program that the kernel has accepted, with its report. It is an input to any other job."""

    input: str
    valid: bool
    ring: str
    shape: list[int] | None
    tensor: str | None
    rank: int | None
    basis: str
    additions: int
    negations: int
    scalings: int
    operations: int
    gates: int | None
    shifts: int | None
    adder_bits: int | None
    depth: int
    layers: int | None
    output_wires: list[int]
    growth: float | None
    basis_additions: int
    lower_bound: int | None
    optimal: bool
    gap: int | None
    scope: str | None
    from_atlas: bool
    guesses: list[str]
    notes: list[str]

    def __init__(self, reported: _native.Reported, program: _native.Program) -> None:
        super().__init__(reported)
        self._program = program
        product = reported.product()
        self.product: NDArray[Any] | None = array_of(product) if product else None
        self.by_depth: dict[int, Result] = {depth: result_of(part) for depth, part in reported.front()}
        """After ``optimize(front=True)``, the best program within each depth at which the count falls."""

    @property
    def legs(self) -> tuple[NDArray[Any], ...]:
        """U, V and W with a row for each product, and C not transposed; or the one plain matrix."""
        return tuple(array_of(leg) for leg in self._program.legs())

    @property
    def leg_reports(self) -> list[dict[str, Any]]:
        """The JSON key ``legs``: the counts of each leg."""
        return list(self._keys["legs"])

    @property
    def lines(self) -> list[Line]:
        """The operations, in order."""
        return [Line(*line) for line in self._program.lines()]

    def _exported(self, to: str, path: str | os.PathLike[str] | None) -> Report:
        programs = [("\0", self.input, self._program)]
        replies, interruption = run("export", ["\0"], {"to": to, "output": path}, programs)
        if interruption is not None:
            raise interruption
        return Report(replies[0])

    def export(self, format: str, path: str | os.PathLike[str] | None = None) -> str:
        """The text in a format of ``fewadds export --to``; or, with a path, the names of what was written."""
        exported = self._exported(format, path)
        return "\n".join(exported.files) if exported.text is None else exported.text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Saves the certificate. One that is there gets a backup name, unless this improves on it."""
        self._exported("certificate", path)

    def _repr_svg_(self) -> str | None:
        try:
            return self.export("svg") if len(self._program.lines()) <= MAX_LINES_IN_PICTURE else None
        except Unusable:
            return None


def result_of(reported: _native.Reported) -> Any:
    """A ``Result`` where the reply has a program, and else a ``Report``."""
    program = reported.program()
    return Report(reported) if program is None else Result(reported, program)
