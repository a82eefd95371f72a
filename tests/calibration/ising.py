"""Prints how often the Ising model's errors cover Kaufman's formula, and tau beside pyerrors's.

    tests/calibration/run ising [coverage|tau]

It needs a C compiler and pytest, and pyerrors for tau. It takes about three minutes.
"""

import os
import sys
import tempfile
import warnings
from pathlib import Path

import directed_animals as da
import kaufman
import numpy as np
import pandas as pd
from plugin_files import library
from programs import ROOT

SEEDS = 300


def wolff(sizes, betas, sweeps):
    plugin = library((ROOT / "examples/wolff.c").read_text(), "wolff.c", "-O2")
    job = {"plugins": plugin, "experiment": "Wolff", "parameters": {"size": sizes}}
    return job | {"weight": "bonds", "beta": betas, "burn_in": 100, "sweeps": sweeps}


def coverage():
    job, lines, warned = wolff([4, 8], [0.38, 0.43, 0.48], 500), [], 0
    for seed in range(SEEDS):
        result = da.run(job | {"samples": 20, "seed": seed}, output=f"{seed}.h5", quiet=True)
        codes = set(result.warning_codes)
        for name, (formula, exact) in kaufman.QUANTITIES.items():
            between = result.derive_at(formula, [0.4, kaufman.CRITICAL_BETA, 0.465])
            codes |= set(between.attrs["warning_codes"])
            for method, table in {
                "derive": result.derive_all(formula),
                "derive_at": between,
            }.items():
                for line in table.itertuples():
                    errors = (line.value - exact(line.size, line.beta)) / line.error
                    lines.append([method, name, errors, *(abs(errors) < np.array([1, 2, 3]))])
        warned += bool(codes)
        Path(f"{seed}.h5").unlink()
    columns = ["method", "of", "mean miss", "within 1 error", "2", "3"]
    print(pd.DataFrame(lines, columns=columns).groupby(["method", "of"]).mean().round(3))
    print(f"With 20 chains, Student's t gives 0.670, 0.940 and 0.993. {warned} of {SEEDS} warned.")


def tau():
    """With so few sweeps every state is stored, and pyerrors sees what the run saw."""
    import pyerrors

    jobs = [
        wolff([8, 32], 0.44, 4096),
        {"experiment": "pyramids", "lattice": "square", "sizes": 30, "observables": "height"},
        {
            "experiment": "gas",
            "lattice": "square",
            "side": 8,
            "activities": [0.3, 2],
            "burn_in": 500,
        },
    ]
    for job in jobs:
        result = da.run({"sweeps": 4096, "samples": 20, "seed": 1} | job, quiet=True)
        table = result.table("chains").dropna()
        theirs = []
        for line in table.to_dict("records"):
            states = result.table("states", where={name: line[name] for name in result.labels})
            chains = [one.to_numpy() for _, one in states.groupby("index")[line["observable"]]]
            mean = pyerrors.Obs(chains, [f"all|{number:02}" for number in range(len(chains))])
            mean.gamma_method()
            theirs.append([mean.e_tauint["all"], mean.e_dtauint["all"]])
        table[["pyerrors", "its error"]] = theirs
        print(table.drop(columns=["variance", "effective_samples"]).round(3), end="\n\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", da.ResultWarning)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for check in (coverage, tau):
            if check.__name__ in (sys.argv[1:] or [check.__name__]):
                check()
