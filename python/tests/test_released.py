"""A script written against commit 2161ffb, which uses each of its public names, still runs."""

import signal

import numpy as np
import pytest

import fewadds
from fewadds import (
    Error,
    InternalError,
    Interrupted,
    Line,
    Progress,
    Refuted,
    Report,
    Result,
    Undecided,
    Unusable,
    __version__,
)

BUDGET = {"basis": "fixed", "steps": 100_000, "seed": 0, "threads": 1, "time": None, "output": None}
READING = dict.fromkeys(["ring", "format", "shape", "tensor", "matrix", "entries", "third", "first_index"])
CRITERIA = {"cost": "additions", "max_depth": None, "max_growth": None}
POTENTIAL = dict.fromkeys(["alpha", "rho", "bases", "draw"])
KEYS = """input valid ring shape tensor rank basis additions negations scalings operations depth growth
    basis_additions lower_bound optimal gap scope guesses notes""".split()


def test_a_result_has_its_attributes(tmp_path):
    result = fewadds.verify("@winograd", claim=15, claim_operations=15, max_depth=9, show=False, **READING)
    assert isinstance(result, Result)
    assert {key: getattr(result, key) for key in KEYS}.items() <= result.to_dict().items()
    assert [leg["additions"] for leg in result.leg_reports] == [4, 4, 7]
    line = result.lines[0]
    assert line == Line(result=line.result, operation="add", operands=line.operands)
    assert "align" in result.export(format="latex", path=None)
    result.save(path=tmp_path / "saved.json")
    (report,) = fewadds.verify_all(tmp_path / "saved.json")
    assert isinstance(report, Report)
    assert report.additions == 15
    assert __version__[0].isdigit()


def test_the_jobs_take_their_keywords():
    common = BUDGET | READING
    assert fewadds.optimize("@laderman", method="auto", **common, **CRITERIA, **POTENTIAL).additions == 62
    options = {"target": 15, "ternary": True, "rank": 7, "collect": None, "collect_limit": None}
    assert fewadds.search("@strassen", no_atlas=True, **options, **common, **CRITERIA).additions == 15
    assert fewadds.bound("@winograd", method="auto", orbit=False, lp=None, **common).optimal
    options = {"onto": "@winograd", "coefficients": "signs", "solver": "both", "dimacs": None}
    assert fewadds.lift("@winograd", **options, **common).ring == "Z"
    assert fewadds.best(shape=(3, 3, 3), rank=23, basis="fixed", ring="z", output=None).additions == 55
    assert fewadds.records(basis="fixed", ring="z")[0].shape == [2, 2, 2]
    assert "fewadds_multiply" in fewadds.export("@winograd", to="c", output=None, **READING).text
    assert fewadds.schedule("@winograd", to="listing", **common).temporaries == 4
    a = np.arange(4).reshape(2, 2)
    assert (fewadds.multiply("@winograd", a=a, b=a, size=None, output=None).product == a @ a).all()


def test_arrays_are_checked():
    u, v, w = fewadds.verify("@winograd").legs
    options = {"tensor": None, "ring": "z", "columns": False, "third": "c", "entries": "rows"}
    assert fewadds.from_arrays(u=u, v=v, w=w, shape=(2, 2, 2), **options).rank == 7
    assert fewadds.from_matrix(matrix=[[1, 1], [0, 1]], ring="f2").additions == 1


def test_a_sweep_is_made_and_reported(tmp_path):
    options = {"shard": None, "keep": "best", "orbit": False, "classes": True, "search": False}
    fewadds.sweep("@laderman", output=tmp_path / "out", **options)
    assert "62" in str(fewadds.report(folder=tmp_path / "out").to_dict())


def test_failures_have_their_classes():
    assert [kind.status for kind in (Refuted, Unusable, Undecided, InternalError)] == [1, 2, 3, 4]
    with pytest.raises(Error) as failure:
        fewadds.search("@winograd", target=14, steps=100)
    assert failure.value.best.additions == 15


def test_progress_is_told_until_ctrl_c():
    def interrupt(progress: Progress):
        assert progress.steps >= 0 and progress.messages == []
        assert progress.done is None and progress.total is None
        if progress.additions and progress.rank:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(Interrupted) as interruption:
        fewadds.search("@laderman", time=600, progress=interrupt)
    assert interruption.value.best.rank == 23
