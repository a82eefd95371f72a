"""The tutorial notebook runs, and finds what it says."""

import nbformat
from nbclient import NotebookClient
from programs import PACKAGE, ROOT

NOTEBOOK = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
CODE = [cell for cell in NOTEBOOK.cells if cell.cell_type == "code"]


def test_it_runs_and_finds_what_it_says(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE))
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    # Each of these fails for one seed in a thousand at most.
    claims = "assert abs(found.exponent - (1 - nu)) < 3.5 * found.error < 0.1\n"
    claims += "assert abs(height.exponent - nu) < 3.5 * height.error < 0.02"
    NOTEBOOK.cells.append(nbformat.v4.new_code_cell(f"nu = 0.81735\n{claims}"))
    NotebookClient(NOTEBOOK, timeout=600).execute()
    pictures = [out for cell in CODE for out in cell.outputs if "image/png" in out.get("data", {})]
    assert len(pictures) == 3
