"""Prints how often the fits' errors cover a known truth, for docs/fitting.md.

    tests/calibration/run fits [--sets N] [--beside COMMIT]

`--beside` adds, for the table by cells, what the package of that commit gives for the same sets.
The fits' constants were chosen on other sets. Keep these seeds out of any further tuning.
"""

import argparse
import importlib
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import directed_animals
import numpy as np
import synthetic
from synthetic import cluster_design, corrected, even_design, like_the_study, study_design

SLOW, WEAK, STRONG = (0.325, 0.5), (3e-4, 0.03), (0.01, 0.5)


def exponent(*data, delta=None, package=directed_animals):
    found = package.fit_exponent(*data, delta, compare=False)
    return found.exponent, found.error


def slope(*data, package=directed_animals):
    found = package.fit_slope(*data)
    return found.slope, found.error


def cases():
    """The sizes and errors, the truth, the case, and the method."""
    for lattice in ("triangular", "square"):
        name, design = f"study, {lattice}", study_design(lattice)
        yield name, "closest curve, D = 0.4", like_the_study(lattice, 0.4), exponent
        yield name, "closest curve, D = 0.325", like_the_study(lattice, 0.325, 4e-5), exponent
        yield name, "weak and slow", corrected(design, SLOW, WEAK), exponent
        yield name, "weak and slow, and two faster", corrected(design, SLOW, WEAK, 2), exponent
    yield name, "strong, D from 0.5 to 1.4", corrected(design, (0.5, 1.4), STRONG), exponent
    yield (
        "study, triangular",
        "closest curve, D = 0.4, given as `--delta`",
        like_the_study("triangular", 0.4),
        lambda *data: exponent(*data, delta=0.4),
    )
    for first, last, samples in [(64, 65536, 190_000), (8, 4096, 20_000), (8, 256, 1000)]:
        case = corrected(even_design(first, last, samples), SLOW, STRONG)
        yield f"{first} to {last:,}, {samples:,} samples", "strong and slow", case, exponent
    yield "8 to 262,144", "three corrections, 0.4 to 2", synthetic.three_corrections, exponent
    yield "8 to 65,536", "a slope, like the holes'", synthetic.like_the_holes, slope
    yield name, "too slow: D from 0.1 to 0.2", corrected(design, (0.1, 0.2), STRONG), exponent
    yield "8 to 4,096, 20,000 samples", "a ratio that levels off", synthetic.like_a_ratio, exponent


def by_design(count):
    print("| Sizes and errors | Truth | Within 1 error | 2 | 3 | Median error |")
    print("|---|---|---|---|---|---|")
    for seed, (design, truth, case, method) in enumerate(cases(), 91_000):
        distances, errors = synthetic.trials(case, method, count, seed)
        shares = " | ".join(f"{share:.0%}" for share in synthetic.coverage(distances))
        print(f"| {design} | {truth} | {shares} | {np.median(errors):.1e} |", flush=True)


def timed_trials(*arguments):
    """The share within two errors, the median error, and the processor's seconds."""
    start = time.process_time()
    distances, errors = synthetic.trials(*arguments)
    return np.mean(distances < 2), np.median(errors), time.process_time() - start


def by_cells(count, other):
    print("| Cells in all | Like the height | Stray exponents | A slope, with stray terms |")
    print("|---|---|---|---|")
    for power in range(9, 18, 2):
        design, texts = cluster_design(10.0**power), []
        for case, method in [
            (synthetic.like_the_height(design), exponent),
            (synthetic.with_strays(design), exponent),
            (synthetic.holes_with_strays(10.0**power), slope),
        ]:
            seed = [92_000, power, len(texts)]
            share, error, seconds = timed_trials(case, method, count, seed)
            texts.append(f"{share:.0%}, {error:.1e}")
            if other:
                old = timed_trials(case, partial(method, package=other), count, seed)
                texts[-1] += f" ({old[0]:.0%}; error x{error / old[1]:.2f}, "
                texts[-1] += f"time x{seconds / old[2]:.1f})"
        print(f"| 1e{power} | {' | '.join(texts)} |", flush=True)


def package_of(commit, folder):
    tree = f"{commit}:analysis/python/directed_animals"
    archive = ["git", "-C", Path(__file__).parents[2], "archive", "--prefix=other/", tree]
    subprocess.run(["tar", "-xC", folder], input=subprocess.check_output(archive), check=True)
    sys.path.append(folder)
    return importlib.import_module("other")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--sets", type=int, default=200)
    parser.add_argument("--beside")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        by_cells(options.sets, options.beside and package_of(options.beside, folder))
    print()
    by_design(options.sets)


if __name__ == "__main__":
    main()
