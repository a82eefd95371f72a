"""Users' experiments: their streams, their parameters, and a known answer."""

import hashlib
import math
import re
from pathlib import Path

import directed_animals as da
import h5py
import numpy as np
import pytest
from plugin_files import complaint, examples, library, needs_numba, script
from programs import ROOT, config, contents, differences, run

COINS = """
    @da.experiment
    def coins(rng, size: int, bias: float = 0.5) -> dict[str, float]:
        return {"heads": (rng.random(size) < bias).sum(), "odd": rng.integers(9, dtype=np.uint32)}
"""
JOB = {"plugins": "mine.py", "experiment": "coins", "samples": 30, "seed": 1}


def generator(seed, path, index):
    key = int.from_bytes(hashlib.sha256(f"{seed}/{path}".encode()).digest()[:16], "little")
    return np.random.Generator(np.random.Philox(key=key, counter=[0, 0, index, 0]))


def test_a_stream_depends_only_on_the_seed_the_name_the_parameters_and_the_index():
    script(COINS)
    run(config(base=JOB, parameters={"size": [10, 100], "bias": [0.5, 0.6]}))
    run(config("b", JOB, parameters={"size": 10}), "--threads", 1)
    for name, size, bias in [("a", 10, 0.5), ("a", 100, 0.6), ("b", 10, 0.5)]:
        streams = [generator(1, f"coins/bias={bias}/size={size}", i) for i in range(30)]
        rows = da.Result(f"{name}.h5").rows(size=size, bias=bias)
        assert list(rows["heads"]) == [(rng.random(size) < bias).sum() for rng in streams]
        assert list(rows["odd"]) == [rng.integers(9, dtype=np.uint32) for rng in streams]
    assert {"size", "bias"} <= set(da.Result("a.h5").summary)


def test_the_manuals_recipe_gives_that_stream():
    recipe = re.search(r"import hashlib.*?(?=```)", (ROOT / "docs/extending.md").read_text(), re.S)
    exec(recipe[0], names := {})
    assert names["rng"].random() == generator(1, "coins/bias=0.5/size=10", 7).random()


def worst_deviation(result):
    """In errors, from the exact means of a simple random walk."""
    table = result.summary
    exact = [
        (n + 1) * math.comb(n, n // 2) / 2**n - 1 if name == "returns" else n
        for n, name in zip(map(int, table["steps"]), table["observable"])
    ]
    return ((table["mean"] - exact) / table["stderr"]).abs().max()


def test_the_walks_have_their_exact_means_and_are_the_same_in_c():
    """18 means within 4.5 errors: a false alarm once in 8,000 seeds."""
    examples()
    run("walks.yaml", "--samples", 3000)
    assert worst_deviation(da.Result("walks.h5")) < 4.5
    Path("c.yaml").write_text(Path("walks.yaml").read_text().replace("[walks.py", "[compiled.so"))
    run("c.yaml", "--samples", 3000)
    assert all(name.startswith("plugins/") for name in differences("c.h5", contents("walks.h5")))

    library(Path("compiled.c").read_text().replace("< 0.5", "< 0.51"), "compiled.c")
    run("c.yaml", "--samples", 3000, "--overwrite")
    assert worst_deviation(da.Result("c.h5")) > 4.5


def test_parameters_arrive_in_their_types_and_label_the_ensembles():
    script("""
        @da.experiment
        def echo(rng, L, T, mode, is_fast, *, tag: str, step: float, unused=None, word="7"):
            types = [type(value) for value in (L, T, mode, is_fast, tag, step, word)]
            assert types == [int, float, str, bool, str, float, str] and unused is None
            return L * T + len(mode) + is_fast + len(tag) + step
    """)
    parameters = {
        "l": {"from": -1, "to": 1, "step": 1},
        "T": [1, -2.5e-3],
        "mode": ["a/b", "a%2Fb", 'é "x"'],
        "is_fast": [False, True],
        "tag": 10,
        "step": 2,
    }
    run(config(base=JOB, experiment="echo", parameters=parameters, samples=2))
    table = da.Result("a.h5").summary
    assert len(table) == 36 and set(table["observable"]) == {"echo"}
    expected = table["L"] * table["T"] + table["mode"].str.len() + table["is_fast"] + 4
    assert list(table["mean"]) == pytest.approx(list(expected))

    with h5py.File("a.h5") as file:
        Path("again.yaml").write_text(file.attrs["config"])
    run("again.yaml", "--output", "again.h5")
    assert not differences("again.h5", contents("a.h5"))


def test_outputs_of_several_types_without_parameters():
    script("""
        from typing import NamedTuple
        class Roll(NamedTuple):
            total: int
            share: float
            faces: np.ndarray
        @da.experiment
        def dice(rng) -> Roll:
            faces = np.bincount(rng.integers(6, size=5), minlength=8)
            return Roll(faces @ np.arange(8), faces[0] / 5, faces)
    """)
    run(config(base=JOB, experiment="dice"))
    result = da.Result("a.h5")
    assert list(result.rows().dtypes[["total", "share"]]) == [np.int32, np.float64]
    means = result.profile("faces")["mean"]
    assert len(means) == 8 and means @ np.arange(8) == pytest.approx(result.rows()["total"].mean())


@needs_numba
def test_numba_draws_the_same_numbers():
    script("@da.experiment(jit=True)\ndef coins(rng, size: int): return rng.random(size).sum()")
    run(config(base=JOB, parameters={"size": 3}))
    expected = [generator(1, "coins/size=3", i).random(3).sum() for i in range(30)]
    assert list(da.Result("a.h5").rows()["coins"]) == expected


def test_a_global_generator_gets_a_warning_and_repeats_no_samples():
    script("""
        own = np.random.default_rng(1)
        @da.experiment
        def coins(rng):
            time.sleep(0.002)
            return {"a": np.random.random(), "b": own.random()}
    """)
    stderr = run(config(base=JOB, samples=200), "--threads", 2).stderr
    assert "coins draws from a global random generator" in stderr
    assert list(da.Result("a.h5").rows()[["a", "b"]].nunique()) == [200, 200]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({}, "coins (mine.so) needs the parameter 'size'"),
        ({"parameters": {"size": 1, "bais": 0.1}}, "did you mean 'bias'"),
        ({"parameters": {"size": 1.5}}, "parameters.size: '1.5' is not a whole number"),
        ({"parameters": {"size": 2**31}}, "out of range"),
        ({"parameters": {"size": 1, "bias": [0.5, "1/2"]}}, "0.5 is repeated"),
        ({"parameters": {"size": 1, "bias": "nan"}}, "parameters.bias"),
        ({"parameters": {"size": {"from": 0, "to": 9, "factor": 2}}}, "needs a 'step'"),
        ({"parameters": [1, 2]}, "give each name with its values"),
        ({"parameters": {"size": [*range(101)], "bias": [*range(100)]}}, "10,000 ensembles"),
        ({"sizes": 5}, "this key belongs to 'experiment: animals'"),
        ({"experiment": "coin"}, "did you mean 'coins'"),
        ({"experiment": None, "parameters": {"size": 1}}, "belongs to 'experiment: coins'"),
    ],
)
def test_a_bad_grid_is_refused_by_name(changes, cause):
    built = library("""static const char* f(animals_call* call) { return NULL; }
        static const animals_function all[] = {{"coins", "size:integer bias:real", "a:real", f}};
        ANIMALS_PLUGIN(all);""")
    assert cause in complaint(run(config(base=JOB, plugins=built, **changes), status=2))


def test_a_parameter_may_be_called_beta():
    @da.experiment
    def spin(rng, beta: float) -> int:
        return rng.random() < 1 / (1 + math.exp(-2 * beta))

    job = {"experiment": spin, "parameters": {"beta": [0, 1]}, "samples": 200, "seed": 1}
    result = da.run(job, quiet=True)
    for beta in (0, 1):
        share = 10 ** result.distribution("spin", beta=beta)["log10_probability"][1]
        assert share == pytest.approx(result.rows(beta=beta)["spin"].mean())
