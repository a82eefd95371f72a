"""A plug-in's values come from its own code, as that is now."""

import functools
import importlib
import os
import sys
import textwrap
from pathlib import Path

import directed_animals as da
import numpy as np
import pandas as pd
import pytest
from directed_animals.plugins.digests import Closure
from plugin_files import complaint, needs_numba, script
from programs import call, config, run

JOB = {"sizes": 5, "samples": 4, "observables": "mine", "plugins": "mine.py", "seed": 1}
USES_HELPERS = "import helpers\n@da.observable\ndef {}(cells): return helpers.K"
IMPORTS_LATE = "@da.observable\ndef {}(cells):\n  import helpers\n  return helpers.K"


def means(**changes):
    run(config(base=JOB, **changes), "--overwrite")
    return list(da.Result("a.h5").summary["mean"])


def measured(observable="mine", **options):
    return da.measure(5, 1, observable, **options).iloc[0, 0]


def in_python(text):
    Path("session.py").write_text("import directed_animals as da\n" + textwrap.dedent(text))
    return call(sys.executable, "session.py").stdout.split()


def edit_unseen(name, text):
    """The file keeps its time, as after two edits in one second."""
    stamp = os.stat(name)
    Path(name).write_text(text)
    os.utime(name, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))


@pytest.mark.parametrize("form", [USES_HELPERS, IMPORTS_LATE])
def test_modules_of_one_name_in_two_folders_are_not_confused(form):
    for value, name in enumerate(["one", "two"], 1):
        Path(name).mkdir()
        Path(name, "helpers.py").write_text(f"K = {value}")
        script(form.format(name), f"{name}/mine.py")
        assert measured(name, plugins=f"{name}/mine.py") == value
    both = {"plugins": ["one/mine.py", "two/mine.py"], "observables": ["one", "two"]}
    assert "imports helpers from" in complaint(run(config(base=JOB, **both), status=2))
    with pytest.raises(da.PluginError, match="two/helpers.py.*one/helpers.py"):
        da.measure(5, 1, **both)
    script("@da.observable\ndef two(cells): return 7", "two/mine.py")
    assert means(**both) == [1, 7]
    script(form.format("two"), "two/mine.py")
    Path("two/helpers.py").write_text("K = 1")
    assert list(da.measure(5, 1, **both).iloc[0]) == [1, 1]


def test_an_edited_module_is_read_again(monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE")
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    script(USES_HELPERS.format("mine"))
    Path("helpers.py").write_text("from constants import K")
    Path("constants.py").touch()
    for value in (1, 2):
        edit_unseen("constants.py", f"K = {value}")
        assert [measured(plugins="mine.py")] == means() == [value]
    assert not {"mine", "helpers", "constants"} & sys.modules.keys()


def test_a_module_of_the_session_counts_until_its_file_is_edited(monkeypatch):
    script(USES_HELPERS.format("mine"))
    Path("helpers.py").write_text("K = 1")
    monkeypatch.syspath_prepend(Path.cwd())
    helpers = importlib.import_module("helpers")
    try:
        helpers.K = 2
        assert measured(plugins="mine.py") == 2
        Path("helpers.py").write_text("K = 30")
        assert measured(plugins="mine.py") == 30
        importlib.reload(helpers).K = 4
        assert measured(plugins="mine.py") == 4
    finally:
        del sys.modules["helpers"]


@needs_numba
def test_numbas_cache_does_not_keep_an_edited_constant():
    Path("constants.py").write_text("K = 1")
    Path("helpers.py").write_text(
        "import numba\nfrom constants import K\n@numba.njit('i8()', cache=True)\ndef k(): return K"
    )
    call(sys.executable, "-c", "import helpers")
    assert list(Path().rglob("*.nbi"))
    script("import helpers\n@da.observable\ndef mine(cells): return helpers.k()")
    Path("constants.py").write_text("K = 20")
    assert [measured(plugins="mine.py")] == means() == [20]


@needs_numba
def test_compiled_functions_follow_their_globals():
    import numba

    names = {"__name__": "__main__", "da": da, "numba": numba, "A": 1, "B": 10}
    text = """
        @numba.njit
        def helper(): return B
        @da.observable(jit=True)
        def jitted(cells): return A + helper()
        def plain(cells): return A + helper()
    """
    exec(textwrap.dedent(text), names)
    for change, value in [({}, 11), ({"A": 2}, 12), ({"B": 20}, 22)]:
        names |= change
        assert measured(names["plain"]) == measured(names["jitted"]) == value
    code = list(names["helper"].overloads.values())
    measured(names["jitted"])
    assert list(names["helper"].overloads.values())[0] is code[0], "nothing has changed"


@needs_numba
def test_indices_are_checked_in_the_helpers_of_a_compiled_function():
    script("""
        import numba
        @numba.njit
        def beyond(cells): return cells[len(cells), 0]
        @da.observable(jit=True)
        def mine(cells): return beyond(cells)
    """)
    assert "IndexError" in complaint(run(config(base=JOB), status=1))
    with pytest.raises(da.PluginError, match="IndexError"):
        measured(plugins="mine.py")


@needs_numba
def test_parallel_loops_that_ran_before_the_fork():
    script("""
        import numba, signal
        @numba.njit(parallel=True)
        def total(n):
            found = 0
            for i in numba.prange(n): found += i
            return found
        total(3)
        @da.observable
        def mine(cells):
            time.sleep(0.01)
            return total(len(cells))
    """)
    assert means() == [10]
    assert in_python("""
        import signal
        signal.signal(signal.SIGTERM, lambda *_: None)
        print(*set(da.measure(5, 40, "mine", plugins="mine.py", threads=2)["mine"]))
    """) == ["10.0"]


@needs_numba
def test_measure_warns_of_numbas_own_generator():
    @da.observable(jit=True)
    def noisy(cells):
        return np.random.random()

    with pytest.warns(RuntimeWarning, match="noisy draws from Numba's global random generator"):
        measured(noisy)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (np.ma.masked, "masked value"),
        (np.ma.array(3.0, mask=True), "masked value"),
        (np.ma.array([1.0, 2.0], mask=[False, True]), "masked value"),
        (pd.Series([5, 5, 7]).value_counts(), "index is not 0, 1, 2"),
        (pd.Series([1, 1, 0]).value_counts(), "index is not 0, 1, 2"),
    ],
)
def test_values_that_an_array_would_misread_are_refused(value, cause):
    def mine(rng):
        return value

    with pytest.raises(da.PluginError, match=cause):
        da.run({"experiment": mine, "samples": 2})


def test_a_plain_series_and_an_empty_mask_are_taken():
    def mine(rng):
        return {"series": pd.Series([3, 4]), "unmasked": np.ma.array([5, 6], mask=False)}

    result = da.run({"experiment": mine, "samples": 2})
    assert list(result.profile("series")["mean"]) == [3, 4]
    assert list(result.profile("unmasked")["mean"]) == [5, 6]


@pytest.mark.parametrize(
    "wrapper",
    [
        np.vectorize,
        functools.lru_cache,
        lambda helper: np.frompyfunc(helper, 1, 1),
        lambda helper: np.vectorize(helper, otypes=[float]),
    ],
)
def test_a_digest_sees_through_a_wrapper_but_not_its_cache(wrapper):
    def digest(constant, is_called=False):
        names = {"__name__": "__main__", "wrapper": wrapper, "K": constant}
        exec("@wrapper\ndef helper(x): return K\ndef mine(cells): return helper(1)", names)
        if is_called:
            names["mine"](None)
        return Closure(da.observable(names["mine"])).identity.digest

    assert digest(1) == digest(1, is_called=True) != digest(2)


NOTEBOOK = """
    import abc, functools, numba, numpy as np
    from directed_animals.plugins.declaring import declaration_of
    from directed_animals.plugins.digests import Closure

    @functools.lru_cache
    def fibonacci(n): return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)
    @numba.njit
    def jitted(): return 100
    vectorized = np.vectorize(lambda x: 1000 * x, otypes=[float])
    vectorized(1)

    class Base(abc.ABC):
        tags = {"a", "b", "c"}
        def __init__(self, rng): self.x = 0
        @staticmethod
        def static(): return 10000
        @classmethod
        def of_class(cls): return 20000
        @functools.cached_property
        def lazy(self): return 40000

    @da.chain
    class Mine(Base):
        def __init__(self, rng): super().__init__(rng)
        def sweep(self, rng): self.x = fibonacci(10) + jitted() + float(vectorized(2))
        def measure(self): return self.x + self.static() + self.of_class() + self.lazy
"""


@needs_numba
def test_a_notebooks_chain_runs_and_has_one_digest_in_every_process():
    show = "    print(Closure(declaration_of(Mine)).identity.digest)\n"
    job = '{"experiment": Mine, "samples": 2, "burn_in": 1, "sweeps": 9, "seed": 1}'
    use = f"    Mine(None).sweep(None)\n    print(da.run({job}, quiet=True).summary['mean'][0])\n"
    before, mean, after = in_python(NOTEBOOK + show + use + show)
    assert float(mean) == 55 + 100 + 2000 + 70000
    assert [before] == [after] == in_python(NOTEBOOK + show)

    def digest(text):
        names = {"__name__": "__main__", "da": da}
        exec(textwrap.dedent(text), names)
        return Closure(names["declaration_of"](names["Mine"])).identity.digest

    edits = ["", "n < 2", "return 100\n", "1000 * x", "x = 0", "10000", "20000", "40000", "(10)"]
    texts = [NOTEBOOK.replace(old, old.replace("0", "7").replace("2", "3")) for old in edits]
    assert len(set(map(digest, texts))) == len(edits)
