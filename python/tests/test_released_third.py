"""A script written against commit 59a5011, which uses each public name that it added, still runs."""

import inspect

import numpy as np

import fewadds
from fewadds import trace


def test_a_function_is_traced():
    assert trace(function=lambda a, b: a @ b, shape=(2, 2, 2), ring="z").rank == 8
    assert trace(lambda x: [x[0] + x[1], x[1]], matrix=[[1, 1], [0, 1]]).additions == 1
    square = trace(lambda a, b: [a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[1] * b[1]], tensor="poly:2x2")
    assert square.rank == 4


def test_a_front_has_its_rows(tmp_path):
    shortest = fewadds.optimize("@laderman", front=True, steps=100_000, output=tmp_path)
    keys = {"max_depth", "depth", "additions", "scalings", "optimal", "output"}
    assert all(keys <= row.keys() for row in shortest.front)
    assert fewadds.verify(shortest.front[-1]["output"]).additions == shortest.additions
    assert shortest.plot.endswith("front.svg")


def test_a_matrix_of_bytes_is_read(tmp_path):
    (tmp_path / "bytes.txt").write_text("2 3 1 1\n1 2 3 1\n1 1 2 3\n3 1 1 2\n")
    for field in (0x11B, "0x11b"):
        assert fewadds.verify(tmp_path / "bytes.txt", field=field, time=10, threads=1).additions == 152


def test_the_atlas_takes_a_tensor_and_a_folder(tmp_path):
    assert fewadds.best(tensor="gf2:0x11b").ring == "F2"
    fewadds.verify("@winograd").save(tmp_path / "own.json")
    best = fewadds.best("2x2x2", atlas=tmp_path)
    assert (best.record_rank, best.record_additions, best.stated_bound) == (7, 15, 15)
    assert best.built_from and best.record_source
    assert fewadds.records(atlas=tmp_path)[0].additions == 15
    assert fewadds.search("@strassen", atlas=tmp_path, steps=np.int64(100)).additions == 15


def test_help_shows_the_keywords_and_a_count_may_be_a_float():
    assert "max_depth" in inspect.signature(fewadds.optimize).parameters
    assert fewadds.optimize("@laderman", steps=1e5).additions == 62
