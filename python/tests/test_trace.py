"""Functions that are checked by a call on symbols."""

import runpy
import threading
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from numpy import zeros

import fewadds


def strassen(A, B, sign=1):
    n = len(A)
    if n == 1:
        return A * B
    h = n // 2
    a, b, c, d = A[:h, :h], A[:h, h:], A[h:, :h], A[h:, h:]
    e, f, g, k = B[:h, :h], B[:h, h:], B[h:, :h], B[h:, h:]
    m1 = strassen(a + d, e + k)
    m2 = strassen(c + d, e)
    m3 = strassen(a, f - k)
    m4 = strassen(d, g - e)
    m5 = strassen(a + b, k)
    m6 = strassen(c - a, e + f)
    m7 = strassen(b - d, g + k)
    return np.block([[m1 + m4 - m5 + m7, m3 + sign * m5], [m2 + m4, m1 - m2 + m3 + m6]])


def loops(allocate):
    def product(A, B):
        C = allocate((len(A), B.shape[1]))
        for i, k in np.ndindex(C.shape):
            C[i, k] = A[i, 0] * B[0, k]
            for j in range(1, len(B)):
                C[i, k] += A[i, j] * B[j, k]
        return C

    return product


def accumulate(A, B):
    C = zeros((2, 4), dtype=float)
    for j in range(3):
        C += A[:, j : j + 1] @ B[j : j + 1]
    return C


def test_recursive_strassen():
    result = fewadds.trace(strassen, shape=(4, 4, 4))
    assert (result.input, result.rank, result.additions, result.ring) == ("strassen", 49, 198, "Z")
    assert fewadds.optimize(result, steps=1000).additions <= 198
    with pytest.raises(fewadds.Refuted, match="c1_3"):
        fewadds.trace(lambda A, B: strassen(A, B, sign=-1), shape=(4, 4, 4))


@pytest.mark.parametrize(
    "product",
    [loops(lambda sides: np.zeros(sides)), loops(lambda sides: np.empty(sides)), accumulate, np.matmul],
)
def test_the_plain_product(product):
    result = fewadds.trace(product, shape=(2, 3, 4))
    assert (result.rank, result.additions) == (24, 16)


def test_the_entries_of_matrices_do_not_commute():
    with pytest.raises(fewadds.Refuted):
        fewadds.trace(lambda A, B: (B.T @ A.T).T, shape=(2, 2, 2))


def test_tensors():
    def karatsuba(a, b):
        low, high = a[0] * b[0], b[1] * a[1]
        return [low, (a[0] + a[1]) * (b[0] + b[1]) - low - high, high]

    def field(a, b):
        low = a[0] & b[0]
        return low ^ (a[1] & b[1]), low ^ ((a[0] ^ a[1]) & (b[0] ^ b[1]))

    assert fewadds.trace(karatsuba, tensor="poly:2x2").additions == 4
    assert fewadds.trace(field, tensor="gf2:0x7").ring == "F2"


def test_plain_matrices():
    def prefix(x):
        x[1] ^= x[0]
        x[2] ^= x[1]

    assert fewadds.trace(prefix, matrix=np.tri(3)).ring == "F2"
    halves = [[Fraction(1, 2), Fraction(1, 2)], [-2, 0], [0, 0]]
    result = fewadds.trace(lambda x: [(x[0] + x[1]) / 2, -(x[0] << 1), 0], matrix=halves)
    assert (result.ring, result.additions, result.scalings) == ("Q", 1, 2)
    with pytest.raises(fewadds.Refuted):
        fewadds.trace(lambda x: [x[0] + x[1] + x[1]], matrix=[[1, 0]])
    with pytest.raises(fewadds.Refuted):
        fewadds.trace(lambda x: x, matrix="@aes", ring="f2")


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda A, B: A @ B if A[0, 0] else B, "branches"),
        (lambda A, B: np.where(A > 0, A, B), "branches"),
        (lambda A, B: np.round(A @ B), "rounds"),
        (lambda A, B: (A @ B) * 2 // 2, "rounds"),
        (lambda A, B: (A @ B).astype(int), "rounds"),
        (lambda A, B: (A @ B).astype(float), "float"),
        (lambda A, B: np.array((A @ B).tolist(), dtype=float), "float"),
        (lambda A, B: np.zeros((2, 2), dtype=int) + (A @ B) / 2 * 2, "rounds"),
        (lambda A, B: A @ B * (1 / 3), "not exactly"),
        (lambda A, B: A @ B + 1, "affine"),
        (lambda A, B: A @ B + np.empty((2, 2)), "never assigned"),
        (lambda A, B: (A @ B)[0], "shape"),
        (lambda A, B: (A @ B) ^ (A @ B) ^ (A @ B), "only in part"),
        (lambda A, B: None, "returns nothing"),
    ],
)
def test_refusals(function, cause):
    with pytest.raises(fewadds.Unusable, match=cause):
        fewadds.trace(function, shape=(2, 2, 2))


def test_numpy_is_as_it_was():
    before = [np.zeros, np.empty, np.zeros_like, np.empty_like, zeros]
    in_other_thread = []

    def fails(A, B):
        thread = threading.Thread(target=lambda: in_other_thread.append(np.zeros(1).dtype))
        thread.start()
        thread.join(timeout=600)
        raise KeyError("own")

    fewadds.trace(accumulate, shape=(2, 3, 4))
    with pytest.raises(KeyError, match="own"):
        fewadds.trace(fails, shape=(2, 2, 2))
    assert before == [np.zeros, np.empty, np.zeros_like, np.empty_like, zeros]
    assert in_other_thread == [float]


def test_one_goal_is_needed():
    with pytest.raises(fewadds.Unusable, match="one of"):
        fewadds.trace(strassen)


def case(name):
    return runpy.run_path(str(Path(__file__).parents[2] / "fixtures/cases/code/traced.py"))[name]


@pytest.mark.parametrize("name", ["wrong_from_the_second_call", "wrong_on_numbers"])
def test_a_trace_that_numbers_do_not_confirm_is_refused(name):
    with pytest.raises(fewadds.Unusable, match="on real numbers the function"):
        fewadds.trace(case(name), shape=(2, 2, 2))


def test_constant_arrays_are_as_numpy_makes_them():
    with pytest.raises(fewadds.Refuted, match="255"):
        fewadds.trace(case("wrong_in_bytes"), matrix=[[1, 1], [1, -1]])
    assert fewadds.trace(case("right_with_a_mask"), matrix=[[0, 1]]).additions == 0
    assert fewadds.trace(case("right_with_indices"), matrix=[[0, 1], [1, 0]]).additions == 0


def test_only_a_function_that_rounds_reals_gets_the_note():
    assert fewadds.trace(case("right_with_full"), shape=(2, 2, 2)).notes == []
    (note,) = fewadds.trace(case("right_for_whole_numbers_only"), shape=(2, 2, 2)).notes
    assert "whole numbers only" in note


def test_entries_may_be_blocks():
    def on_blocks(A, B):
        return [[A[i, 0] @ B[0, k] + A[i, 1] @ B[1, k] for k in range(2)] for i in range(2)]

    assert fewadds.trace(on_blocks, shape=(2, 2, 2)).notes == []
