"""Prints how often a gas's short burn-in is caught, for docs/diagnostics.md.

    tests/calibration/run drift [FIRST SEED]    # about seven minutes on two cores

The check was chosen on seeds below 1000. Keep the default ones out of any further tuning.
"""

import json
import subprocess
import sys
import tempfile

import h5py
import numpy as np
import pandas as pd
from programs import BUILD

FIRST_SEED = int(sys.argv[1]) if sys.argv[1:] else 1000

# The plane gases order at activities of 3.80 and 11.09.
GRID = {
    "chain": {"side": [100, 400], "activities": [1, 4, 16, 100]},
    "square": {"side": [8, 16, 24], "activities": [1, 2.5, 3.8, 6]},
    "hexagonal": {"side": [6, 12, 24], "activities": [1, 5, 11, 16]},
}
BURN_INS = [5, 20, 80, 320, 1280]
SAMPLES, RUNS = 300, 8
LONG = {"burn_in": 5000, "samples": 600}
CELL = ["lattice", "side", "activity"]


def densities(lattice, seed, **settings):
    """A row for each ensemble of one run."""
    config = {"experiment": "gas", "lattice": lattice, **GRID[lattice], "seed": seed, **settings}
    with tempfile.TemporaryDirectory() as folder:
        command = [BUILD / "run_experiment", "-", "--output", f"{folder}/a.h5"]
        subprocess.run(command, input=json.dumps(config).encode(), capture_output=True, check=True)
        with h5py.File(f"{folder}/a.h5") as file:
            names = ("side", "activity", "mean", "stderr", "exact")
            for side, activity, *values in zip(*(file["summary"][name][::2] for name in names)):
                group = file[f"{lattice}/side{side}/t{activity:g}"]
                said = " ".join(group["warnings"].asstr()) if "warnings" in group else ""
                yield {
                    **dict(zip(["lattice", *names], [lattice, side, activity, *values])),
                    "burn_in": settings["burn_in"],
                    "early": group["stages/density/mean"][1],
                    "late": group["stages/density/mean"][-2:].mean(),
                    "drift": "still changed" in said,
                    "starts": "an empty start" in said,
                    "any": bool(said),
                }


def table_of(runs):
    truth = runs.set_index(CELL)["exact"]
    long = [row for name in ("square", "hexagonal") for row in densities(name, FIRST_SEED, **LONG)]
    estimated = pd.DataFrame(long).set_index(CELL)["late"]
    runs = runs.assign(truth=truth.fillna(estimated.reindex(truth.index)).to_numpy())

    cells = runs.groupby([*CELL, "burn_in"])
    error = np.sqrt(cells["stderr"].transform(lambda errors: np.mean(errors**2)))
    bias, early = (
        abs(cells[name].transform("mean") - runs["truth"]) / error for name in ("mean", "early")
    )
    names = ["under 1 only by its end", "1 to 2", "2 to 4", "4 to 8", "over 8"]
    sort = pd.cut(bias, [0, 1, 2, 4, 8, np.inf], labels=names, right=False)
    settled = "under 1 from early in the burn-in on: any warning is false"
    sort = sort.cat.set_categories([settled, *names]).mask((bias < 1) & (early < 1), settled)
    return runs.groupby(sort, observed=True)


def main():
    runs = pd.DataFrame(
        row
        for lattice in GRID
        for place, burn_in in enumerate(BURN_INS)
        for seed in range(FIRST_SEED + 1 + place * RUNS, FIRST_SEED + 1 + (place + 1) * RUNS)
        for row in densities(lattice, seed, burn_in=burn_in, samples=SAMPLES)
    )
    print("| Bias, in errors of one run | Runs | Drift | Two starts | Any of the three |")
    print("|---|---|---|---|---|")
    for name, group in table_of(runs):
        shares = " | ".join(f"{group[check].mean():.1%}" for check in ("drift", "starts", "any"))
        print(f"| {name} | {len(group):,} | {shares} |")


if __name__ == "__main__":
    main()
