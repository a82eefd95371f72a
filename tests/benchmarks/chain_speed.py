"""What it costs to save a chain, and the built-in chains beside those of another program."""

import json
import os
from functools import partial
from pathlib import Path

from timing import BUILD, in_rounds, measured, ratios, spread, table

PYRAMIDS = {"experiment": "pyramids", "lattice": "bcc", "samples": 4}
WEIGHTED = PYRAMIDS | {"lattice": "square", "weight": "height", "beta": 0.5}
GAS = {"experiment": "gas", "activities": 2}
CHAINS = {
    "animals, size 10, one state each": PYRAMIDS | {"sizes": 10, "samples": 2e4},
    "animals, size 30, every move": PYRAMIDS | {"sizes": 30, "moves": 4e5},
    "animals, size 3,000": PYRAMIDS | {"sizes": 3000},
    "weighted animals, size 100": WEIGHTED | {"sizes": 100, "moves": 1e5},
    "the gas, side 4": GAS | {"side": 4, "burn_in": 50, "samples": 4e4},
    "the gas, side 96": GAS | {"side": 96, "burn_in": 2000, "samples": 12},
}


def seconds(job, *options, program=BUILD / "run_experiment", of_processor=False):
    Path("a.yaml").write_text(json.dumps(job | {"seed": 1}))
    command = [program, "a.yaml", "--quiet", "--overwrite", "--threads", "1", *options]
    return measured(command, os.environ, of_processor)[0]


def chains_beside(rival):
    rows = []
    for name, job in CHAINS.items():
        work = partial(seconds, job, of_processor=True)
        theirs, own = in_rounds([partial(work, program=rival), work], 7)
        rows.append([name, spread(ratios(theirs, own))])
    return table(["Chains", "Speed-up"], rows)


def saving():
    """A run saves more often while it is young, so the chain is timed after its start."""
    job = PYRAMIDS | {"sizes": 100_000, "samples": 1}
    often = 0.05
    started, seldom, saved = in_rounds(
        [
            partial(seconds, job | {"burn_in": 0.001}),
            partial(seconds, job | {"burn_in": 0.1}),
            partial(seconds, job | {"burn_in": 0.1}, "--checkpoint-every", f"{often}s"),
        ],
        5,
    )
    each = [(c - b) / ((b - a) / often) for a, b, c in zip(started, seldom, saved)]
    cells = [spread([1e3 * cost for cost in each], ".1f"), f"{max(each) / 300:.3%}"]
    return table(["Milliseconds for one save", "At most this share of five minutes"], [cells])
