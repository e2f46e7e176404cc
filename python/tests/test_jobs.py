import json
import pickle
import pydoc
import re
import signal
import subprocess
import sys
import threading
import typing
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import fewadds

COMMAND = Path(sys.executable).with_name("fewadds")


def command(*arguments):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, timeout=600)


def test_the_example_in_the_readme_runs():
    readme = (Path(__file__).parents[2] / "README.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1], names)
    assert (names["best"].additions, names["best"].optimal) == (62, True)
    assert command("verify", "c.json", "--claim", "62").returncode == 0


def test_the_way_from_weights_to_a_module_runs():
    page = (Path(__file__).parents[2] / "docs" / "adders.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert (names["best"].legs[0] == names["weights"]).all()
    assert names["best"].shifts > 0
    assert "3 bits after the point" in Path("layer.v").read_text()


def test_the_command_comes_along_with_its_exit_statuses():
    assert command("verify", "@laderman", "--claim", "62").returncode == 1
    assert command("verify", "missing").returncode == 2
    assert "Usage: fewadds" in command("--help").stdout


@pytest.mark.parametrize(
    "job",
    ["verify", "optimize", "search", "bound", "lift", "best", "export", "schedule", "multiply", "sweep"],
)
def test_each_flag_is_a_typed_keyword(job):
    flags = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(job, "--help").stdout, re.MULTILINE))
    hints = typing.get_type_hints(getattr(fewadds, job))
    keywords = set(hints).union(*map(typing.get_type_hints, typing.get_args(hints.get("keywords"))))
    assert len(flags) > 5
    assert {flag.replace("-", "_") for flag in flags} - keywords <= {"help", "json", "quiet", "list"}


def test_a_result_has_the_keys_that_the_command_prints():
    printed = json.loads(
        command("optimize", "@strassen", "--steps", "999", "--threads", "1", "--json").stdout
    )
    result = fewadds.optimize("@strassen", steps=999, threads=1)
    assert result.to_dict() == printed
    assert all(getattr(result, key) == value for key, value in printed.items() if key != "legs")
    assert result.leg_reports == printed["legs"]
    assert sum(line.operation == "add" for line in result.lines) == result.additions == 18


def test_a_front_has_a_program_for_each_depth(tmp_path):
    shortest = fewadds.optimize("@laderman", front=True, steps=100_000, output=tmp_path)
    assert [row["max_depth"] for row in shortest.front] == [3, 4]
    assert fewadds.verify(tmp_path / "depth-4.json").additions == shortest.additions == 62


def test_every_job_takes_a_result():
    winograd = fewadds.search(fewadds.verify("@strassen"), target=15, steps=100_000, no_atlas=True)
    assert fewadds.bound(winograd, basis="free").lower_bound == 12
    assert fewadds.lift(fewadds.verify(winograd, ring="f2"), onto=winograd).additions == 15
    assert fewadds.schedule("@winograd").temporaries == 2
    assert "def multiply" in fewadds.export(winograd, "python").text
    a, b = np.arange(15).reshape(3, 5), np.arange(10).reshape(5, 2)
    assert np.array_equal(fewadds.multiply(winograd, a, b).product, a @ b)
    assert fewadds.multiply(winograd, size=4).counted["multiplications"] == 49
    assert fewadds.optimize(fewadds.from_matrix([[1, 1, 0], [1, 1, 1]], ring="f2")).additions == 2
    assert fewadds.records()[0].record_additions == 15


def test_a_sweep_is_made_and_reported():
    assert fewadds.sweep("@strassen", "@winograd", output=Path("out"), basis="free").optimal == 2
    assert fewadds.report("out").classes[0]["histogram"] == {"12": 2}
    assert [own.valid for own in fewadds.verify_all("@strassen", "@winograd", claim=15)] == [False, True]


def test_exceptions_match_the_exit_statuses():
    with pytest.raises(fewadds.Refuted, match="98"):
        fewadds.verify("@laderman", claim=62)
    for wrong in ({"threads": 0}, {"metod": "local"}, {"time": -1}, {"alpha": 0.2}, {"output": "-"}):
        with pytest.raises(fewadds.Unusable):
            fewadds.optimize("@strassen", **wrong)
    with pytest.raises(fewadds.Undecided) as raised:
        fewadds.search("@winograd", target=14, steps=1000)
    assert pickle.loads(pickle.dumps(raised.value)).best.additions == 15
    assert raised.value.status == 3


def test_a_path_is_never_taken_for_a_flag():
    fewadds.verify("@winograd").save("--json")
    assert fewadds.verify("--json").additions == 15


def test_a_pickle_is_checked_again_when_it_is_loaded():
    result = fewadds.bound("@winograd")
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), copy.export("listing")) == (result.to_dict(), result.export("listing"))
    with pytest.raises(Exception, match="wrong"):
        pickle.loads(pickle.dumps(result).replace(b"a21 + a22", b"a21 - a22"))


def test_a_notebook_gets_a_picture():
    assert ElementTree.fromstring(fewadds.verify("@strassen")._repr_svg_()).tag.endswith("svg")


def test_other_threads_run_and_ctrl_c_keeps_the_best():
    has_best = threading.Event()

    def interrupt():
        has_best.wait(timeout=600)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        fewadds.search("@laderman", steps=10**15, progress=lambda news: news.additions and has_best.set())
    assert fewadds.verify(raised.value.best).additions <= 98


def test_a_callback_that_raises_stops_its_job():
    def progress(news):
        if news.steps > 0:
            raise TimeoutError

    with pytest.raises(TimeoutError) as raised:
        fewadds.search("@laderman", steps=10**15, progress=progress)
    assert raised.value.best.rank == 23


def test_numbers_and_truths_of_numpy():
    result = fewadds.search("@strassen", steps=1e5, target=np.int64(15), no_atlas=np.True_, ternary=np.False_)
    assert result.additions == 15
    with pytest.raises(fewadds.Unusable, match="steps"):
        fewadds.optimize("@strassen", steps=1.5)


def test_warnings_reach_python(tmp_path):
    path = tmp_path / "kept.json"
    fewadds.optimize("@strassen", steps=100, output=path)
    with pytest.warns(UserWarning, match="moved to the backup") as caught:
        fewadds.export("@strassen", "c", output=path)
    assert caught[0].filename == __file__


def test_help_names_the_keywords():
    assert "max_depth" in pydoc.render_doc(fewadds.search)
    assert "first_index" in pydoc.render_doc(fewadds.export)


def test_a_front_keeps_its_programs_without_an_output():
    shortest = fewadds.optimize("@laderman", front=True, steps=100_000)
    assert list(shortest.by_depth) == [3, 4]
    for row in shortest.front:
        program = fewadds.verify(shortest.by_depth[row["max_depth"]], max_depth=row["max_depth"])
        assert program.additions == row["additions"]


def test_a_matrix_may_lie_in_a_field():
    rows = [[2, 3, 1, 1], [1, 2, 3, 1], [1, 1, 2, 3], [3, 1, 1, 2]]
    for field in (0x11B, "0x11b"):
        assert (fewadds.from_matrix(rows, field=field).legs[0] == fewadds.verify("@aes").legs[0]).all()
    with pytest.raises(fewadds.Unusable, match="256 lies outside"):
        fewadds.from_matrix([[1, 256]], field=0x11B)


def test_a_message_names_keywords_and_leaves_the_users_text_alone(tmp_path):
    path = tmp_path / "a --ring b.txt"
    path.write_text("y0 = x0 + x1\n")
    with pytest.raises(fewadds.Unusable, match=r"a --ring b\.txt.*give that with matrix="):
        fewadds.verify(path)
