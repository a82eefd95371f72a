"""How the time and memory of a run and its analysis grow with ten times the data."""

import os
import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path
from time import perf_counter

from timing import BUILD, ROOT, in_rounds, measured, ratios, spread, table

PYTHON = [sys.executable, "-B", "-W", "ignore"]
RUN = [BUILD / "run_experiment", "a.yaml", "--quiet"]


def python(code):
    return [*PYTHON, "-c", f"import directed_animals as da; result = da.Result('a.h5'); {code}"]


def r(code):
    return ["Rscript", "-e", f"library(directedanimals); result <- read_result('a.h5'); {code}"]


def parameters(scale):
    return (
        "plugins: [cheap.so]\nexperiment: cheap\nsamples: 10000\nseed: 1\nparameters:\n"
        "  size: {from: 2, to: 1024, factor: 2}\n"
        f"  variant: {{from: 1, to: {20 * scale}, step: 1}}\n"
    )


def betas(scale):
    return (
        "experiment: pyramids\nlattice: square\nsizes: 32\nweight: height\nobservables: height\n"
        f"beta: {{from: -1, to: 1.9, step: {0.1 / scale}}}\n"
        "samples: 10\nburn_in: 30\nmoves: 4096\nseed: 1\n"
    )


def sizes(scale):
    ladder = [round(20 * 320 ** (step / (10 * scale))) for step in range(10 * scale)]
    return f"sizes: {ladder}\nsamples: 1000\nseed: 1\n"


JOBS = {
    parameters: {
        "the run": RUN,
        "extending it by a twentieth": [*RUN, "--samples=10500"],
        "the summary, in Python": python("result.summary"),
        "the table of rows": python("result.table('rows')"),
        "the table of histograms": python("result.table('histograms')"),
        "the report": [*PYTHON, "-m", "directed_animals", "report", "a.h5"],
        "the table of rows, in R": r("rows <- result_table(result, 'rows')"),
    },
    sizes: {
        "a run of 100 sizes": RUN,
        "reading and fitting them": python("da.fit(result)"),
        "reading and fitting them, in R": r("fit <- fit_result(result)"),
    },
    betas: {
        "a weighted run": RUN,
        "its distribution": python("result.distribution('height')"),
    },
}


def more_data():
    compiler = ["cc", "-O2", "-shared", "-fPIC", "-I", ROOT / "engine"]
    subprocess.run([*compiler, ROOT / "tests/benchmarks/cheap.c", "-o", "cheap.so"], check=True)
    install = ["R", "CMD", "INSTALL", "--library=.", ROOT / "analysis/r"]
    subprocess.run(install, check=True, capture_output=True)
    environment = os.environ | {"PYTHONPATH": str(BUILD / "python"), "R_LIBS": "."}
    environment["OPENBLAS_NUM_THREADS"] = "1"
    rows = []
    for config, steps in JOBS.items():
        costs = []
        for scale in (1, 10):
            Path("a.yaml").write_text(config(scale))
            Path("a.h5").unlink(missing_ok=True)
            costs.append([measured(command, environment, True) for command in steps.values()])
        for name, (seconds, memory), (more_seconds, more_memory) in zip(steps, *costs):
            growth = f"{more_seconds / seconds:.1f}", f"{more_memory / memory:.1f}"
            rows.append([name, f"{more_seconds:.1f}", growth[0], f"{more_memory:,.0f}", growth[1]])
    return table(["Step", "Seconds", "Grown by", "Peak MiB", "Grown by"], rows)


def more_states():
    sys.path.insert(0, str(BUILD / "python"))
    import directed_animals as da

    warnings.simplefilter("ignore", da.ResultWarning)
    job = {"experiment": "pyramids", "lattice": "square", "sizes": 32, "observables": "height"}
    job |= {"burn_in": 30, "moves": 4096, "seed": 1}
    curve = [step / 100 for step in range(101)]
    steps = {
        "`derive_at`, at 101 betas": lambda result, top: result.derive_at(
            lambda m: m["height**4"] / m["height**2"] ** 2, [top * share for share in curve]
        ),
        "`distribution` of the weight": lambda result, _: result.distribution(result.weight),
    }

    def seconds(step, *arguments):
        start = perf_counter()
        step(*arguments)
        return perf_counter() - start

    rows = []
    for weight, top in {"height": 1, "gyration_along": 0.1}.items():
        keys = {"weight": weight, "beta": [0, top / 2, top]}
        results = [da.run(job | keys | {"samples": n}, quiet=True) for n in (40, 400)]
        for name, step in steps.items():
            few, many = in_rounds([partial(seconds, step, one, top) for one in results], 5)
            rows.append([name, f"`{weight}`", spread(many), spread(ratios(many, few), ".1f")])
    return table(["Step", "Weight", "Seconds", "Grown by"], rows)
