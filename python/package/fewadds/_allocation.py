"""Has NumPy make arrays that can hold symbols, for the time of one call."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._symbols import Symbol, Tape

# Two traces at once would each put back what the other has put in.
_LOCK = threading.RLock()


def _of_objects(original: Callable[..., Any], filling: object, tape: Tape) -> Callable[..., Any]:
    """``original``, with an array of objects for the traced function, and unchanged for any other caller."""
    thread = threading.get_ident()

    def allocate(*arguments: Any, **keywords: Any) -> Any:
        array = original(*arguments, **keywords)
        is_numpy = sys._getframe(1).f_globals.get("__name__", "").partition(".")[0] == "numpy"
        if is_numpy or threading.get_ident() != thread:
            return array
        tape.has_whole_arrays |= array.dtype.kind in "biu"
        objects = array.astype(object)
        objects.fill(filling)
        return objects

    return allocate


@contextmanager
def arrays_of_objects(function: Callable[..., Any], tape: Tape) -> Iterator[None]:
    """Replaces ``np.zeros``, ``np.empty`` and their kin, also where ``function`` imports them by name."""
    unset = Symbol(tape, None)
    fillings = {"zeros": 0, "zeros_like": 0, "empty": unset, "empty_like": unset}
    namespaces: list[dict[str, Any]] = [vars(np), getattr(function, "__globals__", {})]
    replaced: list[tuple[dict[str, Any], str, object]] = []
    with _LOCK:
        try:
            for name, filling in fillings.items():
                original: Any = getattr(np, name)
                for namespace in namespaces:
                    if name in namespace and namespace[name] is original:
                        replaced.append((namespace, name, original))
                        namespace[name] = _of_objects(original, filling, tape)
            yield
        finally:
            for namespace, name, before in replaced:
                namespace[name] = before
