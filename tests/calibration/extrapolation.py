"""Prints how often the extrapolation's errors cover a known truth, for docs/cylinders.md.

    tests/calibration/run extrapolation [SETS]

The method's constants were chosen on other sets. Keep these seeds out of any further tuning.
"""

import contextlib
import sys

import numpy as np
from directed_animals import TooLittleData, extrapolate
from synthetic import gaps_with, with_slower

CASES = [
    (31, (2.2, 3.8), 0.3),
    (31, (1.6, 2.0), 0.03),
    (31, (1.0, 1.3), 0.003),
    (18, (2.2, 3.8), 0.3),
]


# The amplitude of a further term with D' = 0.2, and the options, given the true D.
OPTIONS = [
    (0, "`delta` right", lambda delta: {"delta": delta}),
    (0, "`delta` too large by 0.05", lambda delta: {"delta": delta + 0.05}),
    (1e-3, "`slower=0.2`", lambda _: {"slower": 0.2}),
    (1e-3, "`slower=0.3`", lambda _: {"slower": 0.3}),
    (1e-3, "none", lambda _: {}),
    (1e-5, "none", lambda _: {}),
]


def options(count):
    print("| Amplitude of a term with D' = 0.2 | Option | Settled ", end="")
    print("| ν within 1 error | 3 | Median error of ν |")
    print("|---" * 6 + "|")
    for amplitude, name, given in OPTIONS:
        chance, rows = np.random.default_rng(7100), []
        for _ in range(count):
            nu, delta, gaps = gaps_with(chance, *CASES[0])
            with contextlib.suppress(TooLittleData):
                one = extrapolate(with_slower(gaps, 0.2, amplitude), **given(delta))
                rows.append([abs(one.exponent - nu) / one.error, one.error])
        distances, errors = np.array(rows).T
        shares = " | ".join(f"{np.mean(distances < k):.0%}" for k in (1, 3))
        print(
            f"| {amplitude:g} | {name} | {len(rows)} of {count} | {shares} "
            f"| {np.median(errors):.0e} |",
            flush=True,
        )


def strays(count):
    print("| Widest | Stray exponent | Its amplitude | Settled ", end="")
    print("| ν within 1 error | 3 | D within 1 error | 3 | Median error of ν |")
    print("|---" * 9 + "|")
    for seed, (widest, stray, amplitude) in enumerate(CASES, 7000):
        chance, rows = np.random.default_rng(seed), []
        for _ in range(count):
            nu, delta, gaps = gaps_with(chance, widest, stray, amplitude)
            with contextlib.suppress(TooLittleData):
                one = extrapolate(gaps)
                rows.append(
                    [
                        abs(one.exponent - nu) / one.error,
                        abs(one.delta - delta) / one.delta_error,
                        one.error,
                    ]
                )
        *distances, errors = np.array(rows).T
        shares = " | ".join(f"{np.mean(each < k):.0%}" for each in distances for k in (1, 3))
        print(
            f"| {widest} | {stray[0]} to {stray[1]} | {amplitude} | {len(rows)} of {count} "
            f"| {shares} | {np.median(errors):.0e} |",
            flush=True,
        )


if __name__ == "__main__":
    sets = int(sys.argv[1]) if sys.argv[1:] else 40
    options(sets)
    print()
    strays(sets)
