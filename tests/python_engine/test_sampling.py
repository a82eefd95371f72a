"""animal, animals and measure, against the programs."""

import ast
import io
import multiprocessing
import re
import signal
import sys
import threading
import time

import directed_animals as da
import numpy as np
import pandas as pd
import pytest
from directed_animals import _engine
from programs import PACKAGE, ROOT, animals, call, config, finish, run, start

SCALARS = [name for name, kind in _engine.OBSERVABLES.items() if kind]
FAMILIES = [{"lattice": a, "source": b} for a in _engine.LATTICES for b in _engine.SOURCES]


def python(code, path=PACKAGE, launch=call, **options):
    code = f"import directed_animals as da\n{code}"
    return launch(sys.executable, "-B", "-c", code, env={"PYTHONPATH": str(path)}, **options)


@pytest.fixture(params=_engine.KERNELS)
def _each_kernel(request, monkeypatch):
    monkeypatch.setenv("ANIMALS_KERNELS", request.param)


@pytest.mark.usefixtures("_each_kernel")
def test_measure_gives_the_programs_rows():
    job = {"lattice": _engine.LATTICES, "source": _engine.SOURCES, "sizes": [1, 700]}
    run(config(base=job, samples=3010, observables=SCALARS, seed=2**64 - 1))
    result = da.Result("a.h5")
    for labels in result.ensembles[result.labels].to_dict("records"):
        for threads, first in [(1, 0), (3, 2977)]:
            ours = da.measure(
                count=3010 - first,
                observables=SCALARS,
                seed=2**64 - 1,
                first=first,
                threads=threads,
                **labels,
            )
            pd.testing.assert_frame_equal(
                ours, result.rows(SCALARS, first, **labels), check_exact=True
            )


@pytest.mark.parametrize("family", FAMILIES)
def test_the_cells_are_those_that_the_program_draws(family):
    options = [f"--{name}={value}" for name, value in family.items()]
    text = animals(
        "draw", *options, "--size=300", "--seed=5", "--index=7", "--count=35", "--output=-"
    ).stdout
    listed = pd.read_csv(io.StringIO(text))
    ours = list(da.animals(300, 35, seed=5, first=7, **family))
    assert np.array_equal(np.concatenate(ours), listed[["x", "y"]])
    assert np.array_equal(ours[20], da.animal(300, 5, 27, **family))
    heights = da.measure(300, 35, "height", 5, 7, **family)["height"]
    assert heights.to_dict() == (listed.groupby("index")["y"].max() + 1).to_dict()


def test_arrays_own_their_memory():
    for cells in (da.animal(50), *da.animals(50, 20)):
        assert (cells.dtype, cells.shape, cells.base) == (np.int32, (50, 2), None)
        assert cells.flags.owndata
        assert cells.flags.writeable


def test_numbers_and_names_may_be_written_as_users_write_them():
    expected = da.animal(1000, 3, 2, "triangular")
    assert np.array_equal(da.animal(1e3, np.uint64(3), np.int8(2), "Triangular"), expected)
    assert list(da.animals(5, 0)) == []
    assert da.measure(5, 0, iter(["holes", "HOLES"])).shape == (0, 1)
    assert da.measure(1, 1, first=2**50 - 1).index[0] == 2**50 - 1


@pytest.mark.parametrize(
    ("attempt", "kind", "cause"),
    [
        (lambda: da.animal(0), ValueError, "size must be from 1 to 1,000,000,000"),
        (lambda: da.animal(2**32 + 5), ValueError, "size must be from"),
        (lambda: da.animal(2.5), TypeError, "size must be a whole number"),
        (lambda: da.animal(float("nan")), TypeError, "size must be a whole number"),
        (lambda: da.animal([5, 6]), TypeError, "size must be a whole number"),
        (lambda: da.animal(True), TypeError, "size must be a whole number"),
        (lambda: da.animal(5, seed=-1), ValueError, "seed must be from 0"),
        (lambda: da.animal(5, seed=2**64), ValueError, "seed must be from 0"),
        (lambda: da.animal(5, seed=1e19), TypeError, "seed must be a whole number"),
        (lambda: da.animal(5, seed=None), TypeError, "seed must be a whole number"),
        (lambda: da.animal(5, index=2**50), ValueError, "index must be from 0"),
        (lambda: da.animal(5, lattice="sqaure"), ValueError, "did you mean 'square'"),
        (lambda: da.animal(5, source=1), TypeError, "source must be a name"),
        (lambda: da.animals(5, -1), ValueError, "count must be from 0"),
        (lambda: da.animals(5, 2, first=2**50 - 1), ValueError, "count must be from 0 to 1,"),
        (lambda: da.measure(5, 5, "hight"), ValueError, "did you mean 'height'"),
        (lambda: da.measure(5, 5, "hole_sizes"), ValueError, "many values"),
        (lambda: da.measure(5, 5, []), ValueError, "at least one"),
        (lambda: da.measure(5, 5, len), TypeError, "list of names"),
        (lambda: da.measure(5, 5, threads=0), ValueError, "threads must be from 1"),
        (lambda: da.measure(5, 1e15), MemoryError, "8,000,000.0 GB"),
        (lambda: da.count(5, "hexagon"), ValueError, "hexagon"),
        (lambda: da.count_by("height", 1000), ValueError, "40"),
    ],
)
def test_a_bad_argument_is_named(attempt, kind, cause):
    with pytest.raises(kind, match=re.escape(cause)):
        attempt()


def test_the_engine_writes_only_into_arrays_that_fit():
    sampler = _engine.Sampler(1, _engine.Ensemble("square", "point", 9), "portable", ["height"])
    frozen = np.empty((9, 2), np.int32)
    frozen.flags.writeable = False
    for array in (
        np.empty((8, 2), np.int32),
        np.empty((9, 2)),
        np.empty((9, 4), np.int32)[:, ::2],
        frozen,
    ):
        with pytest.raises(ValueError, match="wrong type|read-only"):
            sampler.fill(0, [array])
    with pytest.raises(ValueError, match="wrong type"):
        sampler.measure(0, 5, [np.empty(4, np.int32)])


def test_an_allocation_is_respected(monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "100")
    with pytest.raises(MemoryError, match="may use 0.1 GB"):
        da.animal(1e8)


def test_other_threads_go_on_meanwhile():
    """With the GIL held, the other thread could run only between two calls, and this is one."""
    sampler = _engine.Sampler(1, _engine.Ensemble("square", "point", 10**9), "portable", ["height"])
    threading.Timer(0.05, sampler.cancel).start()
    with pytest.raises(RuntimeError, match="cancelled"):
        sampler.measure(0, 10**6, [np.empty(10**6, np.int32)])


@pytest.mark.parametrize(
    "work",
    [
        "da.measure(1e5, 1e7, 'holes', threads=2)",
        "da.measure(1e9, 1000, threads=2)",
        "sum(map(len, da.animals(1000, 1e12)))",
        "da.animal(1e5, lattice='bcc', burn_in=500)",
        "da.measure(1e5, 4, lattice='bcc', burn_in=500)",
    ],
)
def test_ctrl_c_ends_work_that_would_take_hours(work):
    code = f"try:\n  print(flush=True); {work}\nexcept KeyboardInterrupt:\n  print(da.count(5))"
    process = python(code, launch=start)
    process.stdout.readline()
    time.sleep(0.3)
    process.send_signal(signal.SIGINT)
    assert finish(process).stdout == "35\n"


def test_a_forked_process_can_measure_too():
    expected = da.measure(1000, 5000, threads=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(da.measure, (1000, 5000), {"threads": 2}).equals(expected)


def test_exact_counts_are_integers_that_obey_their_recurrence():
    counts = da.counts(60)
    assert counts[:6] == [0, 1, 2, 5, 13, 35]
    assert all(
        n * counts[n + 1] == (2 * n + 2) * counts[n] + 3 * (n - 1) * counts[n - 1] - counts[n + 1]
        for n in range(2, 60)
    )
    assert da.count(10_000, source="compact") == 3**9999
    assert sum(da.count_by("height", 12, "triangular").values()) == da.count(12, "triangular")
    assert da.mean_width(60) * counts[60] == 2 * 3**59 - 2 * counts[60]


def test_without_the_engine_its_functions_say_how_to_get_it():
    code = """
for attempt in (da.animal, da.count, lambda n: da.measure(n, 1), lambda n: da.run({"sizes": n})):
    try:
        attempt(5)
    except da.EngineMissing as error:
        print(error)"""
    assert python(code, ROOT / "analysis/python").stdout.count("`pip install .`") == 4


def test_the_stub_names_what_the_engine_has():
    stub = (PACKAGE / "directed_animals/_engine.pyi").read_text()
    bodies = [
        node.body
        for node in ast.walk(ast.parse(stub))
        if isinstance(node, ast.Module | ast.ClassDef)
    ]
    named = [
        getattr(node, "name", None) or node.target.id
        for body in bodies
        for node in body
        if not isinstance(node, ast.ImportFrom)
    ]
    real = [
        *dir(_engine),
        *dir(_engine.Sampler),
        *dir(_engine.Ensemble),
        *dir(_engine.CompiledFunction),
    ]
    assert set(named) - {"__init__"} == {name for name in real if not name.startswith("_")}


def test_the_engine_loads_no_hdf5_beside_h5pys():
    assert not re.search("hdf5|mpi", call("ldd", _engine.__file__).stdout)
