"""Plug-ins in each of their forms: as an observable, as a weight, and as a Markov chain."""

import json
import os
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path
from time import perf_counter

import h5py
from timing import BUILD, ROOT, in_rounds, ratios, spread, table

SIZE, SAMPLES, SWEEPS, ROUNDS = 10_000, 32_000, 80_000, 5
#: With so many steps, a sweep takes about 20 microseconds.
STEPS_IN_PYTHON, STEPS_IN_C = 1650, 11_000
EXAMPLES, HERE = ROOT / "examples", Path(__file__).resolve().parent
PYTHON = {
    "ANIMALS_PYTHON": sys.executable,
    "PYTHONPATH": f"{BUILD / 'python'}:{EXAMPLES}:{HERE}",
    "PYTHONDONTWRITEBYTECODE": "1",
}
ANIMALS_LOOP = f"""
import directed_animals as da, mine, time
start = time.perf_counter()
values = [mine.single_layers.code(cells) for cells in da.animals({SIZE}, {SAMPLES})]
print(time.perf_counter() - start, sum(values) / len(values))"""
CHAIN_LOOP = f"""
import numpy as np, plugin_forms, time
rng = np.random.Generator(np.random.Philox(1))
chain, total = plugin_forms.Springs(rng, {STEPS_IN_PYTHON}), 0
start = time.perf_counter()
for _ in range({SWEEPS}):
    chain.sweep(rng)
    total += chain.measure()["x"]
print(time.perf_counter() - start, total / {SWEEPS})"""


def compile_c(source, output, *options):
    compiler = ["cc", "-O3", "-ffp-contract=off", "-I", ROOT / "engine"]
    subprocess.run(
        [*compiler, *(options or ["-shared", "-fPIC"]), source, "-o", output], check=True
    )


def run(plugin, job, threads=1):
    """The seconds before the first sample, the seconds from then on, and the first mean."""
    program = "run_experiment" if plugin else "tests/benchmarks/with_single_layers"
    Path("a.yaml").write_text(json.dumps({**job, "record": "summary", "seed": 1}))
    command = [BUILD / program, "a.yaml", "--overwrite", f"--threads={threads}"]
    command += [f"--plugin={plugin}"] * bool(plugin)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    start = perf_counter()
    with subprocess.Popen(command, env=os.environ | PYTHON, **pipes) as process:
        assert "1 ensemble" in (line := process.stderr.readline()), line
        ready = perf_counter()
        process.communicate()
    end = perf_counter()
    assert process.returncode == 0
    with h5py.File("a.h5") as file:
        return ready - start, end - ready, file["summary/mean"][0]


def loop(*command):
    """The same, of a program that times itself."""
    printed = subprocess.check_output(list(map(str, command)), env=os.environ | PYTHON)
    return 0, *map(float, printed.split())


def timed(measures, tolerance):
    """The seconds of each measurement in each round, and its median start."""
    found = dict(zip(measures, in_rounds(measures.values(), ROUNDS)))
    means = [mean for runs in found.values() for _, _, mean in runs]
    assert max(means) - min(means) <= tolerance, "the forms must measure the same"
    times = {key: [seconds for _, seconds, _ in runs] for key, runs in found.items()}
    return times, {key: statistics.median(one[0] for one in runs) for key, runs in found.items()}


def plugins():
    compile_c(EXAMPLES / "compiled.c", "compiled.so")
    forms = {
        "built in": (None, "single_layers"),
        "C": ("compiled.so", "single_layers_c"),
        "Numba": (EXAMPLES / "jitted.py", "single_layers_jit"),
        "plain Python": (EXAMPLES / "mine.py", "single_layers"),
    }
    job = {"sizes": SIZE, "samples": SAMPLES}
    measures = {
        (form, threads): partial(run, plugin, {**job, "observables": name}, threads)
        for threads in (2, 1)
        for form, (plugin, name) in forms.items()
    }
    measures["loop", 1] = partial(loop, sys.executable, "-c", ANIMALS_LOOP)
    times, starts = timed(measures, 0.1)

    def row(form):
        rival = "loop" if form == "plain Python" else "built in"
        alone = times[form, 1]
        return [
            form,
            spread([seconds * 1e9 / SIZE / SAMPLES for seconds in alone]),
            "" if form == rival else spread(ratios(alone, times[rival, 1])),
            spread(ratios(alone, times[form, 2])),
            f"{starts[form, 1]:.1f}",
        ]

    header = ["Form", "ns a cell", "Time / its rival's", "One thread / two", "Start, s"]
    return table(header, map(row, forms))


def plugin_weights():
    compile_c(HERE / "plugin_forms.c", "forms.so")
    forms = {  # the slow ones make fewer sweeps
        "built in": (None, "width", 10),
        "C, `any_order`": ("forms.so", "width_c", 10),
        "C, sorted cells": ("forms.so", "width_sorted", 2),
        "Numba, `any_order`": (HERE / "plugin_forms.py", "width_jit", 1),
    }

    def cells(size, least_sweeps):
        job = {"experiment": "pyramids", "lattice": "square", "sizes": size, "beta": 0}
        job |= {"samples": 2, "burn_in": 1, "observables": "height"}
        jobs = {
            form: job | {"weight": name, "sweeps": factor * least_sweeps}
            for form, (_, name, factor) in forms.items()
        }
        # The mean heights agree only roughly, since a weight's name keys the streams.
        times, _ = timed({f: partial(run, forms[f][0], jobs[f]) for f in forms}, size / 4)
        moves = {form: 2 * size * (1 + jobs[form]["sweeps"]) for form in forms}
        micros = {form: [seconds * 1e6 / moves[form] for seconds in times[form]] for form in forms}
        for form, own in micros.items():
            ratio = "" if form == "built in" else spread(ratios(own, micros["built in"]))
            yield [f"{statistics.median(own):.1f}", ratio]

    rows = zip(forms, cells(100, 200), cells(1000, 8))
    header = [
        "Form",
        "µs a move at size 100",
        "Time / built in",
        "At size 1,000",
        "Time / built in",
    ]
    return table(header, ([form, *small, *large] for form, small, large in rows))


def plugin_chains():
    compile_c(HERE / "plugin_forms.c", "forms.so")
    compile_c(HERE / "plugin_forms.c", "bare", "-DBARE")

    def row(form, plugin, name, steps, bare, tolerance):
        job = {"experiment": name, "parameters": {"steps": steps}, "samples": 2}
        job |= {"burn_in": 0, "sweeps": SWEEPS // 2}
        times, _ = timed(
            {"run": partial(run, plugin, job), "loop": partial(loop, *bare)}, tolerance
        )
        micros = [seconds * 1e6 / SWEEPS for seconds in times["loop"]]
        return [form, spread(micros, ".1f"), spread(ratios(times["run"], times["loop"]))]

    in_python, in_c = [sys.executable, "-c", CHAIN_LOOP], ["./bare", STEPS_IN_C, SWEEPS]
    rows = [
        row("Python", HERE / "plugin_forms.py", "Springs", STEPS_IN_PYTHON, in_python, 0.02),
        row("C", "forms.so", "mixer", STEPS_IN_C, in_c, 10),
    ]
    return table(["Form", "µs a sweep in the bare loop", "Time of a run / the loop's"], rows)
