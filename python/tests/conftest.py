import signal

import pytest

import fewadds


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def with_ctrl_c():
    """A shell starts a background job with Ctrl-C ignored, and a search that waits for it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def legs():
    """A scheme whose three sides differ, so that no transposition goes unnoticed."""
    return fewadds.best((2, 3, 4)).legs
