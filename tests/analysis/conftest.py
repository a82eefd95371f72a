"""Results that the real program writes once, for all the tests of both packages."""

import os
import shutil

import h5py
import pytest
from programs import ROOT, animals, call, config, run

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
    "pyramids": {
        "experiment": "pyramids",
        "lattice": ["bcc", "cubic-nnn"],
        "sizes": {"from": 8, "to": 256, "factor": 2},
        "samples": 60,
        "moves": 2000,
        "seed": 7,
    },
    "weighted": {
        "experiment": "pyramids",
        "lattice": "square",
        "sizes": [10, 14],
        "weight": "bonds",
        "beta": [0, 0.7, 1.4],
        "observables": ["bonds", "height"],
        "samples": 40,
        "moves": 4000,
        "burn_in": 30,
        "seed": 8,
    },
    "gas": {
        "experiment": "gas",
        "lattice": ["chain", "square"],
        "side": [4, 12],
        "activities": [0.1, 1],
        "burn_in": 100,
        "samples": 300,
        "seed": 5,
    },
    "rushed": {
        "experiment": "gas",
        "lattice": "chain",
        "side": 100,
        "activities": 16,
        "burn_in": 20,
        "samples": 300,
        "seed": 6,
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


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """Where R CMD check has installed the R package."""
    folder = tmp_path_factory.mktemp("r")
    call("R", "CMD", "build", ROOT / "analysis" / "r", cwd=folder)
    # With no repository to ask, the check needs no network.
    (folder / "src" / "contrib").mkdir(parents=True)
    (folder / "src" / "contrib" / "PACKAGES").touch()
    (folder / "profile").write_text(f'options(repos = c(CRAN = "{folder.as_uri()}"))\n')
    check = call(
        "R",
        "CMD",
        "check",
        "--no-manual",
        *folder.glob("*.tar.gz"),
        cwd=folder,
        env={"R_PROFILE_USER": str(folder / "profile")},
    )
    assert "Status: OK" in check.stdout, check.stdout
    return folder / "directedanimals.Rcheck"


@pytest.fixture
def snapshot():
    """now.h5 has a third of whole.h5, and holes.h5 another observable of the same animals."""
    job = {"sizes": 3000, "samples": 9000, "seed": 1}
    run(config("whole", job))
    run(config("holes", job, observables="holes"))
    run("whole.yaml", "--shard", "1/3")
    animals("snapshot", "whole.shard-1-of-3.h5", "--output", "now.h5")


@pytest.fixture
def discordant():
    """Sound a.h5 and b.h5, and the same as b.h5 with its means 1.5% too high, as version 1.0 would
    store them: with no warning."""
    for seed, name in enumerate("ab"):
        run(config(name, {"sizes": 100, "samples": 40_000, "record": "summary", "seed": seed}))
    shutil.copy("b.h5", "biased.h5")
    with h5py.File("biased.h5", "r+") as file:
        file["summary/mean"][:] *= 1.015
