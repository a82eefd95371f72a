"""Measures how well weighted chains give exact answers, for the tables of docs/weights.md.

    tests/calibration/run weights [coverage] [burn_in] [slow] [tail]

It needs `./quickstart test` to have built the Python package, and takes about ten minutes.
"""

import os
import sys
import tempfile
import warnings
from time import perf_counter

import directed_animals as da
import numpy as np
import pandas as pd
from exact_laws import deviations, law_of, weighted
from programs import ROOT
from timing import table, write_in_docs


def exact_mean(law, beta):
    weights = np.log(10) * law + beta * law.index
    return np.average(law.index, weights=np.exp(weights - weights.max()))


def coverage():
    exact = law_of(da.count_by("height", 40))
    betas = [-1.4, -0.8, -0.3, 0, 0.25, 0.55, 0.9, 1.4, 2.1, 3]
    laws, means = [], []
    for seed in range(1, 201):
        result = weighted(40, "height", betas, samples=20, moves=2000, burn_in=30, seed=seed)
        laws.append(deviations(result.distribution("height"), exact)["errors"].loc[14:40])
        for beta, mean, error in result.means_at("height", [-1, 0.4, 2.5]).to_numpy():
            means.append((mean - exact_mean(exact, beta)) / error)
    found = {"probabilities of the heights 14 to 40": pd.concat(laws), "means between betas": means}
    rows = [
        [name, *(f"{np.mean(np.abs(errors) < limit):.1%}" for limit in (1, 2, 3))]
        for name, errors in found.items()
    ]
    return table(["Of", "Within 1 error", "2", "3"], rows)


def who_warns(result, weight):
    """The run, or only `distribution`."""
    if "not-equilibrated" in result.warning_codes:
        return "run"
    later = result.distribution(weight).attrs["warning_codes"]
    return "`distribution`" if "not-equilibrated" in later else "none"


def burn_in():
    rows = []
    cases = [
        ("height", 40, -3),
        ("height", 40, 3),
        ("right_width", 256, 0.5),
        ("right_width", 256, 2),
    ]
    for weight, size, beta in cases:
        truth = exact_mean(law_of(da.count_by(weight, size)), beta)
        cells = []
        for moves in (4, 40, None):
            result = weighted(size, weight, beta, samples=100, burn_in=moves)
            line = result.summary.iloc[0]
            bias = (line["mean"] - truth) / line["stderr"]
            cells.append(f"{bias:+.1f}{', warned' * bool(result.warnings)}")
        rows.append([f"`{weight}`", size, beta, *cells])
    return table(["Weight", "Size", "Beta", "Burn-in 4", "40", "400"], rows)


def slow():
    exact = law_of(da.count_by("right_width", 256))
    betas = [*np.arange(0, 1, 0.1), *np.arange(1, 3.1, 0.2)]
    result = weighted(
        256, "right_width", [round(float(beta), 1) for beta in betas], samples=10, moves=20_000
    )
    found = deviations(result.distribution("right_width"), exact)
    parts = {
        "down to 1e-60": found[exact[found.index] > -60],
        "beyond that": found[exact[found.index] <= -60],
    }
    warner = who_warns(result, "right_width")
    rows = [
        [
            f"`right_width`, {name}",
            f"{part['gap'].abs().max():.2f}, or {part['errors'].abs().max():.1f} errors",
            warner,
        ]
        for name, part in parts.items()
    ]
    result = weighted(256, "bonds", 1.5, samples=20, moves=20_000)
    rows.append(["`bonds` at beta 1.5", "not known", who_warns(result, "bonds")])
    return table(["At size 256", "Largest miss of log10 P", "Warning from"], rows)


def tail():
    start = perf_counter()
    result = da.run(ROOT / "configs/tails.yaml", output="tails.h5", quiet=True)
    law = result.distribution("height").set_index("value")
    seconds = perf_counter() - start
    top, error = law.loc[256]
    exact = 255 * np.log10(2) - np.log10(float(da.count(256)))
    row = [
        f"{seconds:.0f}",
        f"{law['error'].loc[116:].max():.3f}",
        f"{top:.3f} ± {error:.3f}",
        f"{exact:.3f}",
    ]
    return table(["Seconds", "Largest error above the mean", "log10 P(256)", "Exact"], [row])


if __name__ == "__main__":
    warnings.simplefilter("ignore", da.ResultWarning)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for maker in (coverage, burn_in, slow, tail):
            if not sys.argv[1:] or maker.__name__ in sys.argv:
                print(text := maker(), flush=True)
                write_in_docs("weights.md", maker.__name__, text)
