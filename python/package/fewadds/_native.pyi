from collections.abc import Callable, Sequence
from typing import final

_Array = tuple[int, list[int | str]]

__all__ = [
    "__version__",
    "Failure",
    "Program",
    "Reported",
    "call",
    "check_matrix",
    "check_legs",
    "check_listing",
    "sizes_of",
    "run_command",
]
__version__: str

class Failure(Exception): ...

@final
class Program:
    def __new__(cls, certificate: str) -> Program: ...
    def __getnewargs__(self) -> tuple[str]: ...
    def legs(self) -> list[_Array]: ...
    def lines(self) -> list[tuple[str, str, list[str]]]: ...

@final
class Reported:
    def parts(self) -> tuple[str, str, str | None, tuple[int, str] | None]: ...
    def program(self) -> Program | None: ...
    def front(self) -> list[tuple[int, Reported]]: ...
    def product(self) -> _Array | None: ...

def call(
    arguments: Sequence[str],
    programs: Sequence[tuple[str, str, Program]],
    factors: Sequence[_Array] | None,
    progress: Callable[..., object] | None,
) -> tuple[list[Reported], BaseException | None]: ...
def check_matrix(matrix: _Array, ring: str | None, field: str | None) -> Reported: ...
def check_legs(
    legs: Sequence[_Array],
    shape: Sequence[int] | None,
    tensor: str | None,
    ring: str | None,
    is_transposed: bool | None,
    by_columns: bool,
) -> Reported: ...
def check_listing(
    name: str,
    listing: str,
    shape: Sequence[int] | None,
    tensor: str | None,
    matrix: str | None,
    ring: str | None,
    notes: Sequence[str],
) -> Reported: ...
def sizes_of(shape: Sequence[int] | None, tensor: str | None, matrix: str | None) -> list[int]: ...
def run_command(arguments: Sequence[str]) -> int: ...
