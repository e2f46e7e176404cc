from fractions import Fraction

import numpy as np
import pytest

import fewadds


def test_the_legs_multiply_matrices_as_they_stand(legs):
    u, v, w = legs
    a, b = np.arange(6).reshape(2, 3), np.arange(12).reshape(3, 4) ** 2
    assert np.array_equal((((u @ a.ravel()) * (v @ b.ravel())) @ w).reshape(2, 4), a @ b)


@pytest.mark.parametrize(
    "change",
    [
        *(lambda x, dtype=dtype: x.astype(dtype) for dtype in ("i1", ">i4", "f2", "f4", "g", object)),
        np.asfortranarray,
        lambda x: np.repeat(x, 2, axis=1)[:, ::2],
        lambda x: x[::-1, ::-1].copy()[::-1, ::-1],
        lambda x: x.tolist(),
        lambda x: list(x),
        lambda x: x[:, None, :],
        lambda x: [[Fraction(entry) for entry in row] for row in x.tolist()],
    ],
)
def test_any_way_to_hold_the_same_numbers_gives_the_same_scheme(legs, change):
    scheme = fewadds.from_arrays(*map(change, legs))
    assert scheme.shape == [2, 3, 4]
    assert all(np.array_equal(own, given) for own, given in zip(scheme.legs, legs, strict=True))


@pytest.mark.parametrize("dtype", [bool, "u1", "u8"])
def test_zeros_and_ones_that_hold_mod_two_are_over_f2(legs, dtype):
    unsigned = [(leg % 2).astype(dtype) for leg in legs]
    assert fewadds.from_arrays(*unsigned).ring == "F2"
    with pytest.raises(fewadds.Refuted):
        fewadds.from_arrays(*unsigned, ring="z")


def test_fractions_and_long_integers_stay_exact(legs):
    u, v, w = legs
    assert fewadds.from_arrays(u * 0.25, v * 4, w).legs[0].max() == Fraction(1, 4)
    for factor in (3, 2**63 + 1):
        scheme = fewadds.from_arrays(u.astype(object) * factor, v, w.astype(object) * Fraction(1, factor))
        assert (scheme.ring, scheme.legs[0].max()) == ("Q", factor)
    assert fewadds.from_matrix(np.array([[2**64 - 1]], dtype="u8")).legs[0][0, 0] == 2**64 - 1
    assert fewadds.from_matrix([[2**60 + 1, 0.5]]).legs[0][0, 0] == 2**60 + 1


@pytest.mark.parametrize("entry", [1 / 3, 0.1, 1 + 1e-12, np.nan, np.inf, 1e30, 1j, "1", None])
def test_other_entries_are_refused_and_not_rounded(entry):
    for matrix in ([[1, entry]], np.array([[1, entry]])):
        with pytest.raises(fewadds.Unusable):
            fewadds.from_matrix(matrix)


@pytest.mark.parametrize("u", [[], [[]], [1, 2], [[1, 2], [3]], np.zeros((20, 5)), np.zeros((19, 6)), 7])
def test_arrays_that_do_not_fit_are_unusable(legs, u):
    with pytest.raises(fewadds.Unusable):
        fewadds.from_arrays(u, *legs[1:], shape=(2, 3, 4))


def test_other_layouts_have_keywords_that_a_failure_names(legs):
    u, v, w = legs
    transposed = w.reshape(-1, 2, 4).transpose(0, 2, 1).reshape(-1, 8)
    for arrays, keywords, hint in [
        ((u, v, transposed), {"third": "ct"}, 'third="ct"'),
        ((u.T, v.T, w.T), {"columns": True}, "columns=True"),
        ((u.T, v.T, transposed.T), {"columns": True, "third": "ct"}, 'columns=True.*third="ct"'),
    ]:
        assert np.array_equal(fewadds.from_arrays(*arrays, shape=(2, 3, 4), **keywords).legs[2], w)
        with pytest.raises(fewadds.Error, match=hint):
            fewadds.from_arrays(*arrays, shape=(2, 3, 4))
    by_columns = u.reshape(-1, 2, 3).transpose(0, 2, 1), v.reshape(-1, 3, 4).transpose(0, 2, 1)
    assert np.array_equal(fewadds.from_arrays(*by_columns, w, entries="columns").legs[0], u)


def test_one_wrong_sign_is_refuted_with_its_term(legs):
    u, v, w = (leg.copy() for leg in legs)
    w[3] *= -1
    with pytest.raises(fewadds.Refuted, match=r"c\d\d is wrong"):
        fewadds.from_arrays(u, v, w, shape=(2, 3, 4))


def test_another_bilinear_map_is_named_or_guessed():
    factors, sums = [[1, 0], [1, 1], [0, 1]], [[1, -1, 0], [0, 1, 0], [0, -1, 1]]
    assert fewadds.from_arrays(factors, factors, sums, tensor="poly:2x2").guesses == []
    assert fewadds.from_arrays(factors, factors, sums).tensor == "poly:2x2"
    with pytest.raises(fewadds.Refuted):
        fewadds.from_arrays(factors, factors, sums[::-1], tensor="poly:2x2")
