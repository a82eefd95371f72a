"""Prints how well plans foresee, and how good their designs are, for docs/planning.md.

    tests/calibration/run plans [real|simulated]

The real runs take about five minutes on one thread, and need a quiet machine.
"""

import sys
import tempfile
from pathlib import Path

import directed_animals as da
import numpy as np
import synthetic

EXAMPLES = Path(__file__).parents[2] / "examples"
SEEDS = (101, 102, 103, 104)
CORE_SECONDS = 12


def ladder(last):
    return {"from": 8, "to": last, "factor": 2}


#: For each case, its pilot and what `plan` and `fit` are given.
CASES = {
    "height": ({"sizes": ladder(65536), "samples": 10_000}, {}),
    "components, compact source": (
        {
            "source": "compact",
            "sizes": ladder(32768),
            "samples": 10_000,
            "observables": "components",
        },
        {"observable": "components"},
    ),
    "height in three dimensions": (
        {"experiment": "pyramids", "sizes": ladder(256), "samples": 100, "moves": 2000},
        {},
    ),
    "a random walk in Python": (
        {
            "plugins": [EXAMPLES / "walks.py"],
            "experiment": "walk",
            "parameters": {"steps": ladder(4096)},
            "samples": 10_000,
        },
        {"observable": "returns", "against": "steps"},
    ),
}


def real():
    print("| Case | Error / foreseen | Cost / foreseen |\n|---|---|---|")
    for name, (config, options) in CASES.items():
        ratios = []
        for seed in SEEDS:
            with tempfile.TemporaryDirectory() as folder:
                pilot = da.run(config, seed=seed, output=f"{folder}/a.h5", threads=1, quiet=True)
                plan = da.plan(pilot, core_hours=CORE_SECONDS / 3600, **options)
                result = da.run(plan.config, output=f"{folder}/b.h5", threads=1, quiet=True)
                hours = result.provenance["seconds"].sum() / 3600
                ratios.append(
                    [da.fit(result, **options).error / plan.error, hours / plan.core_hours]
                )
        texts = (", ".join(f"{ratio:.2f}" for ratio in column) for column in np.transpose(ratios))
        print(f"| {name} | {' | '.join(texts)} |", flush=True)


def exponent(*data):
    found = da.fit_exponent(*data, compare=False)
    return found.exponent, found.error


def simulated():
    with tempfile.TemporaryDirectory() as folder:
        config = {"sizes": ladder(65536), "samples": 10_000, "seed": 100}
        plan = da.plan(da.run(config, output=f"{folder}/a.h5", quiet=True), core_hours=1000)
    sizes, samples, hours = plan.sizes.to_numpy(float).T
    even = 2.0 ** np.arange(5, 23)
    seconds = np.exp(np.interp(np.log(even), np.log(sizes), np.log(hours / samples)))
    designs = {
        f"the plan, which foresees {plan.error:.1e}": (sizes, samples),
        "equal hours for each size from 32 to 2^22": (even, hours.sum() / len(even) / seconds),
    }
    print("| Design | Median error | Root mean square miss | Within 2 errors |\n|---|---|---|---|")
    for name, (n, counts) in designs.items():
        noise = 0.156 / np.sqrt(counts)  # with the control variate
        distances, errors = synthetic.trials(
            synthetic.like_the_height((n, noise)), exponent, 200, 93_000
        )
        miss = np.sqrt(np.mean((distances * errors) ** 2))
        print(f"| {name} | {np.median(errors):.1e} | {miss:.1e} | {np.mean(distances < 2):.0%} |")


if __name__ == "__main__":
    for part in (real, simulated):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
