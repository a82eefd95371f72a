"""Every Python test runs in a folder of its own, and leaves no process behind."""

import programs
import pytest


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    programs.end_all()
