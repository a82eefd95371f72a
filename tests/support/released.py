"""What tests/files/releases shares with the tests of the files that it keeps."""

import re

from programs import animals, call, config, run

# Versions 1.0 and 1.1 dealt this in stripes of 3 and of 16, and yet gave each shard the same count.
DISPUTED = {"sizes": 1_100_000, "samples": 192, "observables": ["height", "holes"], "seed": 1}
EVERYTHING = [
    *("width", "right_width", "height", "source_size", "components", "perimeter", "holes"),
    *("hole_area", "largest_hole", "gyration_x", "gyration_y", "box_counts", "mass_within"),
    *("component_sizes", "hole_sizes", "profile_across", "profile_along"),
]
# Between them, these show every bin, stage, type, default and look that a stored file relies on.
PINNED = {
    "animals": {
        "lattice": "triangular",
        "source": "compact",
        "sizes": 70_000,
        "samples": 4,
        "observables": EVERYTHING,
        "seed": 1,
    },
    "gas": {
        "experiment": "gas",
        "side": 6,
        "activities": 0.5,
        "burn_in": 40,
        "samples": 9,
        "seed": 1,
    },
    "pyramids": {"experiment": "pyramids", "sizes": 12, "samples": 9, "seed": 1},
    "precise": {"sizes": [1, 50], "samples": 1e9, "precision": {"height": 0.004}, "seed": 1},
    "rare": {
        "lattice": "triangular",
        "sizes": 6,
        "samples": 1e9,
        "observables": "holes",
        "precision": {"holes": 0.01},
        "record": "summary",
        "seed": 1,
    },
}

# Version 1.2 measured 4,096 of the states, and kept them in each row.
WEIGHTED = {
    "experiment": "pyramids",
    "sizes": 8,
    "observables": "height",
    "weight": "height",
    "beta": 0.5,
    "moves": 5000,
    "samples": 4,
    "seed": 1,
}


def shares(programs, job):
    """How many samples of each ensemble one shard is dealt. That depends on all of the stripes."""
    path = config("dry", job, samples=1_000_003, seed=1)
    words = [path, "--dry-run", "--threads", 1, "--shard", "1/3"]
    table = call(programs / "run_experiment", *words).stdout
    found = re.findall(r" 0 +([\d,]+)$", table, re.MULTILINE)
    assert found, table
    return [int(count.replace(",", "")) for count in found]


def merge_as_told(files):
    """Merges the shards of a.yaml into a.h5, after doing once what a refusal says. Gives that."""
    merge = animals("merge", *files, "--output", "a.h5", status=None)
    if merge.returncode == 0:
        return []
    cures = re.findall(r"run shard (\S+) again(?:, with (\S+) (\S+))?", merge.stderr)
    assert merge.returncode == 2 and cures, merge.stderr
    for cure in cures:
        run("a.yaml", "--shard", *filter(None, cure))
    animals("merge", *files, "--output", "a.h5")
    return [cure[0] for cure in cures]
