"""Has NumPy make arrays that can hold symbols, for the time of one call."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._symbols import Symbol, Tape

MAKERS = ("zeros", "zeros_like", "empty", "empty_like", "ones", "ones_like", "full", "full_like")

# Two traces at once would each put back what the other has put in.
_LOCK = threading.RLock()


@dataclass
class Made:
    """An array of objects that the function got in place of NumPy's own."""

    objects: NDArray[Any]
    is_whole: bool
    """Whether it asked for integers, which would round a fraction."""

    def is_constant(self) -> bool:
        return not any(isinstance(entry, Symbol | np.ndarray) for entry in self.objects.flat)

    def is_table(self) -> bool:
        """Whether it holds constants alone, and not only zeros, as a cleared scratch array does."""
        return self.is_constant() and bool(self.objects.any())


@dataclass
class Allocations:
    """The arrays of one call, which go by the order in which it makes them."""

    tape: Tape
    constant: set[int]
    """Those that an earlier call has shown to hold no symbol. They stay NumPy's own."""
    made: dict[int, Made] = field(default_factory=dict)
    count: int = 0

    def wrapped(self, name: str, original: Callable[..., Any]) -> Callable[..., Any]:
        """``original``, with an array of objects for the traced function, and unchanged for any other."""
        thread = threading.get_ident()

        def allocate(*arguments: Any, **keywords: Any) -> Any:
            array = original(*arguments, **keywords)
            is_numpy = sys._getframe(1).f_globals.get("__name__", "").partition(".")[0] == "numpy"
            if is_numpy or threading.get_ident() != thread:
                return array
            self.count += 1
            if self.count in self.constant:
                return array
            objects = array.astype(object)
            if name.startswith("empty"):
                objects.fill(Symbol(self.tape, None))
            self.made[self.count] = Made(objects, array.dtype.kind in "biu")
            return objects

        return allocate

    def further_constants(self) -> set[int]:
        """The arrays that the next call should leave to NumPy: the tables, or else the zeros."""
        tables = {number for number, made in self.made.items() if made.is_table()}
        return tables or {number for number, made in self.made.items() if made.is_constant()}

    def may_round(self) -> bool:
        return any(made.is_whole and not made.is_table() for made in self.made.values())

    @contextmanager
    def in_force(self, function: Callable[..., Any]) -> Iterator[None]:
        """Replaces ``np.zeros`` and its kin, also where ``function`` imports them by name."""
        namespaces: list[dict[str, Any]] = [vars(np), getattr(function, "__globals__", {})]
        replaced: list[tuple[dict[str, Any], str, object]] = []
        with _LOCK:
            try:
                for name in MAKERS:
                    original: Any = getattr(np, name)
                    for namespace in namespaces:
                        if name in namespace and namespace[name] is original:
                            replaced.append((namespace, name, original))
                            namespace[name] = self.wrapped(name, original)
                yield
            finally:
                for namespace, name, before in replaced:
                    namespace[name] = before
