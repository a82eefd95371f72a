"""Results that the real program writes once, for all the tests of both packages."""

import os

import pytest
from programs import config, run

LADDER = {
    "lattice": ["square", "triangular"],
    "sizes": {"from": 8, "to": 4096, "factor": 2},
    "samples": 20_000,
    "observables": [
        "width",
        "height",
        "holes",
        "hole_area",
        "gyration_x",
        "hole_sizes",
        "box_counts",
        "mass_within",
        "profile_along",
    ],
    "seed": 2**64 - 1,
}
JOBS = {
    "ladder": LADDER,
    "more": {**LADDER, "sizes": [64, 512], "samples": [1, 7000], "seed": 2},
    "plain": {"sizes": [1, 16], "source": "compact", "samples": 5, "record": "summary", "seed": 3},
    "profiles": {"sizes": 9, "samples": 50, "observables": "profile_across", "seed": 4},
    "gas": {
        "experiment": "gas",
        "lattice": ["chain", "square"],
        "side": [4, 12],
        "activities": [0.1, 1],
        "burn_in": 30,
        "samples": 300,
        "seed": 5,
    },
}


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    folder, before = tmp_path_factory.mktemp("results"), os.getcwd()
    os.chdir(folder)
    for name, job in JOBS.items():
        run(config(name, job))
    os.chdir(before)
    return {name: folder / f"{name}.h5" for name in JOBS}
