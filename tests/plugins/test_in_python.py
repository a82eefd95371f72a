"""Functions in place of names, in `measure` and `run`."""

import functools
import importlib
import os
import sys
import time
from pathlib import Path

import directed_animals as da
import nbformat
import numpy as np
import pytest
from directed_animals.plugins.digests import Closure
from nbclient import NotebookClient
from plugin_files import c_observable, examples, needs_numba
from programs import ROOT, call


@da.observable
def top_layer(cells) -> int:
    return (cells[:, -1] == cells[:, -1].max()).sum()


@pytest.mark.parametrize("options", [{}, {"lattice": "bcc", "burn_in": 1}])
def test_measure_gives_the_function_of_each_animal(options):
    options = {"seed": 2, "first": 5, **options}
    table = da.measure(30, 40, [top_layer, "height"], **options)
    assert list(table["top_layer"]) == [top_layer(cells) for cells in da.animals(30, 40, **options)]
    assert table["height"].equals(da.measure(30, 40, "height", **options)["height"])
    assert list(table.dtypes) == [np.int32, np.int32]


def test_measure_shares_slow_work_among_processes_and_raises_their_errors():
    def process(cells):
        time.sleep(0.005)
        return os.getpid()

    table = da.measure(30, 120, [process, top_layer], threads=3)
    assert table["process"].nunique() == 3
    assert table["top_layer"].equals(da.measure(30, 120, top_layer, threads=1)["top_layer"])

    last = da.animal(30, index=119)

    def picky(cells):
        time.sleep(0.005)
        return 1 / (not np.array_equal(cells, last))

    with pytest.raises(da.PluginError, match="picky failed on sample 119 .*ZeroDivisionError"):
        da.measure(30, 120, picky, threads=3)


@needs_numba
def test_measure_takes_files_in_all_three_forms():
    examples()
    names = ["single_layers", "single_layers_jit", "single_layers_c"]
    table = da.measure(50, 100, names, plugins=["mine.py", "jitted.py", "compiled.so"])
    assert table[names[0]].nunique() > 5 and (table.nunique(axis=1) == 1).all()


def test_measure_sees_a_library_that_was_built_again():
    for value in (1, 2):
        library = c_observable(f"call->values[0] = {value}")
        assert list(da.measure(5, 1, "mine", plugins=library)["mine"]) == [value]


def test_measure_refuses_what_it_cannot_record():
    def height(cells):
        return 1

    def profile(cells) -> np.ndarray:
        return cells[:, 0]

    def whole(cells) -> int:
        return 2**31

    def nothing(cells):
        pass

    for wanted, kind, cause in [
        (height, ValueError, "clashes"),
        (profile, ValueError, "many values"),
        (whole, da.PluginError, "annotate it as np.int64"),
        (nothing, da.PluginError, "nothing is None, and not a number"),
        (lambda cells: 1, TypeError, "needs a name"),
        ([top_layer, da.observable(len, name="top_layer")], ValueError, "two plug-ins"),
        (da.experiment(height), TypeError, "is an experiment"),
    ]:
        with pytest.raises(kind, match=cause):
            da.measure(5, 5, wanted)
    with pytest.raises(da.PluginError, match="mine.so.* failed on sample 0 .*: no"):
        da.measure(5, 5, "mine", plugins=c_observable('return "no"'))


def test_functions_from_the_cells_of_a_notebook():
    cells = [
        "import directed_animals as da, numpy as np\nK = 1",
        "def count(cells): return (np.bincount(cells[:, 1]) == K).sum()",
        "@da.observable\ndef layers(cells) -> int: return count(cells)",
        """job = {"sizes": 40, "samples": 300, "observables": [layers], "seed": 1, "output": "a.h5"}
assert list(da.run(job).rows()["layers"]) == list(da.measure(40, 300, layers)["layers"])""",
        """K = 2
try:
    da.run(job, samples=400)
except da.ConfigError as error:
    with open("refusal", "w") as file: file.write(str(error))""",
    ]
    book = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(book, timeout=300).execute()
    assert "accept_changed_code=True" in Path("refusal").read_text()
    source = da.Result("a.h5").plugins["source"][0]
    assert all(part in source for part in ["def layers", "def count", "K = 1"])


def test_run_takes_a_module_as_it_is_in_memory(monkeypatch):
    Path("scaling.py").write_text("SCALE = 1\ndef scaled(rng, size: int): return SCALE * size")
    monkeypatch.syspath_prepend(Path.cwd())
    module = importlib.import_module("scaling")
    job = {"experiment": module.scaled, "parameters": {"size": np.arange(2, 4)}, "samples": 2}
    module.SCALE = 10
    assert list(da.run(job, seed=1).summary["mean"]) == [20, 30]
    module.SCALE = 100
    assert list(da.run(job, seed=1).summary["mean"]) == [200, 300]


def test_a_failure_in_a_run_is_a_plugin_error():
    def broken(cells):
        raise ValueError("boom")

    with pytest.raises(da.PluginError, match="broken failed on sample .*boom"):
        da.run({"sizes": 5, "samples": 5, "observables": broken, "precision": {broken: 0.1}})


def test_a_digest_follows_what_can_change_the_values_and_nothing_else():
    def digest(setting, body="return helper(cells)", before=""):
        names = {"__name__": "__main__", "np": np, "functools": functools}
        exec(f"{before}\nX = {setting}\ndef helper(c): return X\ndef f(cells):\n  {body}", names)
        return Closure(da.observable(names["f"])).identity.digest

    settings = ["1", "1.0", "[1]", "[2]", "{'a': 1}", "np.zeros(2000)", "np.eye(1, 2000, 900)[0]"]
    settings += ["lambda: 1", "lambda: 2", "np.sin", "np.cos", "functools.partial(max, 1)"]
    settings += [f"type('C', (), {{'k': {k}}})()" for k in (1, 2)]
    for k in (1, 2):
        settings += [f"{{{k}, 'a'}}", f"{{'a': {k}}}.get", f"functools.cache(lambda: {k})"]
        settings += [f"(lambda k: lambda: k)({k})", f"lambda: lambda: np.{('sin', 'cos')[k - 1]}"]
        settings += [f"type('C', (), {{'p': property(lambda self: {k})}})"]
        settings += [f"type('C', (), {{'k': {k}, 'm': lambda self: self.k}})().m"]
    assert len({digest(setting) for setting in settings}) == len(settings)
    for setting in settings:
        assert digest(setting) == digest(setting, "return helper(cells)  # why", "unused = 5\n")
    assert digest("1") != digest("1", "return -helper(cells)")


def test_the_header_is_where_the_package_says():
    folder = call(sys.executable, "-m", "directed_animals.include").stdout.strip()
    assert (
        Path(folder, "animals/plugin.h").read_text()
        == (ROOT / "engine/animals/plugin.h").read_text()
    )
