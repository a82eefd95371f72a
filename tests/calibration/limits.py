"""Prints how often the errors of limits cover laws that are known, for docs/limits.md.

    tests/calibration/run limits [SEEDS]

Each seed is a fresh run of real samples, and takes about seven seconds on one thread.
"""

import sys
import tempfile
import warnings
from collections import defaultdict

import directed_animals as da
import numpy as np
from scipy import stats

PROBABILITIES = [0.05, 0.25, 0.5, 0.75, 0.95]
#: For each known law: the source, the observable, and the scale of its quantiles.
LAWS = {
    "Rayleigh": (stats.rayleigh, "point", "right_width", "mean"),
    "half-normal": (stats.halfnorm, "compact", "source_size", "mean"),
    "normal": (stats.norm, "point", "holes", "standard"),
}
SIZES = [2**k for k in range(3, 14)]
DESIGNS = {
    "1,000 samples": 1000,
    "100,000 down to 3,000": [int(min(1e5, 2.5e7 / size)) for size in SIZES],
}


def distances(result, law, observable, scale):
    """By what was extrapolated: how many of its errors each value is from the truth."""
    mean, variance, skewness, kurtosis = law.stats(moments="mvsk")
    spread = variance**0.5 / mean if mean else 0
    for statistic, truth in {"spread": spread, "skewness": skewness, "kurtosis": kurtosis}.items():
        found = da.fit_limit(result, observable, statistic=statistic)
        yield statistic, [(found.limit - truth) / found.error]
    quantiles = da.limit_law(result, observable, PROBABILITIES, scale=scale)
    truths = law.ppf(PROBABILITIES) / (mean or 1)
    yield "quantiles", (quantiles["value"] - truths) / quantiles["error"]


def main():
    warnings.simplefilter("ignore", da.ResultWarning)
    found = defaultdict(lambda: defaultdict(list))
    for seed in range(94_000, 94_000 + (int(sys.argv[1]) if sys.argv[1:] else 60)):
        for name, (law, source, observable, scale) in LAWS.items():
            for design, samples in DESIGNS.items():
                job = {"source": source, "sizes": SIZES, "samples": samples, "record": "summary"}
                job |= {"observables": observable, "seed": seed}
                with tempfile.TemporaryDirectory() as folder:
                    result = da.run(job, output=f"{folder}/a.h5", threads=1, quiet=True)
                    for what, values in distances(result, law, observable, scale):
                        found[f"`{observable}`, {name} | {design}"][what].extend(values)
    print("| Law | At each size | Spread | Skewness | Kurtosis | Five quantiles |")
    print("|---|---|---|---|---|---|")
    for row, columns in found.items():
        shares = (f"{np.mean(np.abs(values) < 2):.0%}" for values in columns.values())
        print(f"| {row} | {' | '.join(shares)} |")


if __name__ == "__main__":
    main()
