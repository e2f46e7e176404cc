"""Measures what one call of ``from_arrays`` takes on a 3x3x3:23 scheme."""

import contextlib
import statistics
import timeit
from functools import partial
from typing import Any

import numpy as np

import fewadds

CALLS = 500


def check(legs: list[Any]) -> None:
    with contextlib.suppress(fewadds.Refuted):
        fewadds.from_arrays(legs[0], legs[1], legs[2], shape=(3, 3, 3))


def main() -> None:
    u, v, w = fewadds.verify("@laderman").legs
    cases = {
        "int64": [u, v, w],
        "float32": [leg.astype(np.float32) for leg in (u, v, w)],
        "lists": [leg.tolist() for leg in (u, v, w)],
        "refuted": [u, v, np.roll(w, 1, axis=0)],
    }
    for name, legs in cases.items():
        times = timeit.repeat(partial(check, legs), number=CALLS, repeat=5)
        print(f"{name}: {statistics.median(times) / CALLS * 1000:.3f} ms a call")


if __name__ == "__main__":
    main()
