"""Programs and pickles that name the modules of earlier releases go on working."""

import importlib
import pickle
import shutil
import sys

import directed_animals as da
import numpy as np
import pandas as pd
import pytest
from programs import DATA, PACKAGE, call

LINES = (DATA / "released_python_names.txt").read_text().splitlines()
RELEASED = [line.split() for line in LINES if not line.startswith("#")]


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: "-".join(line[:2]))
def test_every_released_name_imports(line):
    path, names = f"directed_animals.{line[1]}".removesuffix(".__init__"), line[2:]
    exec(f"from {path} import {', '.join(names)}", {})
    for name in names:
        found = pickle.loads(f"c{path}\n{name}\n.".encode())
        assert found is getattr(importlib.import_module(path), name)
    if not line[1].startswith("_"):
        starred = {}
        exec(f"from {path} import *", starred)
        assert starred.keys() >= {name for name in names if not name.startswith("_")}


def test_released_modules_give_todays_objects_in_a_new_process():
    script = """
import sys, directed_animals as da
assert da.result.Result is da.Result and da.fitting.fit is da.fit
assert da.weights.laws.families is da.results.laws.families
assert da.results.tables.table is da.Result.table
assert "matplotlib" not in sys.modules
import directed_animals.linear as linear
from directed_animals import figures, power
from directed_animals.fits.shape import cell_density, is_gas
assert (linear.MIN_SIZES, power.MIN_SIZES) == (4, 6) and "means" in dir(figures)
assert all(map(callable, [da.animals, da.fit, da.run, da.count, da.measure, da.picture]))
"""
    call(sys.executable, "-c", script, env={"PYTHONPATH": str(PACKAGE)})


def test_names_that_never_were_are_still_errors():
    for statement in (
        "import directed_animals.fiting",
        "from directed_animals.text import fit",
        "from directed_animals.weights import law",
        "from directed_animals.results.tables import tabel",
    ):
        with pytest.raises(ImportError):
            exec(statement, {})
    assert not hasattr(da, "fiting")


def test_replaced_functions_give_what_their_successors_do(results):
    result = da.Result(results["ladder"])
    points = da.ladders.ladder(result, "height", "square", None, True, 8, 6)
    assert list(points["mean"]) == list(da.fit(result, lattice="square").points["mean"])
    for kind, pieces in {"summary": da.export.summary_of, "rows": da.export.rows_of}.items():
        table = pd.concat(pieces(result, ["height"], {"size": 8}), ignore_index=True)
        assert table.equals(result.table(kind, "height", size=8))
    for lattice in ("square", "bcc"):
        ensemble = da.ensembles.ensemble_of(lattice, "point", 20, None)
        cells = np.empty(ensemble.shape, np.int32)
        ensemble.sampler(3, []).fill(0, [cells])
        assert (cells == da.animal(20, 3, lattice=lattice)).all()


def test_a_result_that_a_release_pickled_reads_its_files_again(results):
    result = da.Result(shutil.copy(results["plain"], "a.h5"))
    old = object.__new__(da.Result)
    vars(old).update(files=result.files, summary=result.summary)
    stored = pickle.dumps(old, 0).replace(b"results.result", b"result")
    assert pickle.loads(stored).table("histograms").equals(result.table("histograms"))
    shutil.copy(results["gas"], "a.h5")
    assert pickle.loads(stored).summary.equals(result.summary)
    assert isinstance(pickle.loads(b"cdirected_animals.result\n_Part\n."), type)


def test_a_result_that_version_1_2_pickled_has_its_weight_and_its_methods():
    """That version wrote both files. The pickle names the result by its name alone."""
    old = pd.read_pickle(DATA / "version-1.2" / "weighted.pickle")
    assert (old.kind, old.weight, old.files[0].states) == ("pyramids", "height", 4096)
    new = da.Result(shutil.copy(DATA / "version-1.2" / "weighted.h5", "."))
    for ask in (lambda one: one.means_at("height", 0.5), lambda one: one.table("rows")):
        assert ask(old).equals(ask(new))
    assert (old.animal(3, beta=1) == new.animal(3, beta=1)).all()
    assert old.timings.empty
