"""Every Python test runs in a folder of its own, and leaves no process behind."""

import os
import sys

import programs
import pytest

# The package with its engine, if that was built. Its sources are links to the same files.
if programs.PACKAGE.exists():
    sys.path.insert(0, str(programs.PACKAGE))

# conda-forge's Open MPI loads UCX, whose default hooks add 0.4 s to each start of a program.
os.environ.setdefault("UCX_MEM_MMAP_HOOK_MODE", "reloc")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)  # it would limit the programs' threads
    yield
    programs.end_all()
