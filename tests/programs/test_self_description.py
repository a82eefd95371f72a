"""A result says what it holds, and what its samples cost."""

import shutil
import time
from pathlib import Path

import h5py
import pytest
from launchers import MPIRUN, needs_mpi
from plugin_files import library
from programs import (
    DATA,
    ENDLESS,
    RUN,
    SHARED,
    TINY,
    animals,
    call,
    config,
    cut_short,
    run,
    saved_samples,
    shards,
)
from released import PINNED

CHAINS = {"experiment": "pyramids", "sizes": 6, "burn_in": 5, "samples": 4, "seed": 1}
WEIGHTED = {**CHAINS, "weight": "bonds", "beta": [0, 0.5]}


def description(path):
    with h5py.File(path) as file:
        return tuple(file.attrs[name] for name in ("kind", "weight", "chain_means", "states"))


def timings(path="a.h5"):
    """The samples that were timed and their seconds, by ensemble."""
    with h5py.File(path) as file:
        about = file["provenance"].attrs
        if not about:
            return {}
        pairs = zip(about["timed_samples"], about["timed_seconds"], strict=True)
        return dict(zip(about["timed_ensembles"], pairs, strict=True))


def timed_samples(path="a.h5"):
    return [samples for samples, _ in timings(path).values()]


@pytest.mark.parametrize(
    ("job", "expected"),
    [
        (TINY, ("animals", "", 0, 0)),
        (PINNED["gas"], ("gas", "", 0, 0)),
        (CHAINS, ("pyramids", "", 0, 0)),
        ({**CHAINS, "moves": 9}, ("pyramids", "", 1, 0)),
        (WEIGHTED, ("pyramids", "bonds", 0, 0)),
        ({**WEIGHTED, "moves": 9}, ("pyramids", "bonds", 1, 9)),
        ({**WEIGHTED, "moves": 5000}, ("pyramids", "bonds", 1, 4096)),
        ({**WEIGHTED, "moves": 9, "record": "summary"}, ("pyramids", "bonds", 1, 0)),
    ],
)
def test_runs_shards_merges_and_snapshots_state_their_kind(job, expected):
    run(config(base=job), "--output", "whole.h5")
    files = shards(2)
    animals("snapshot", *files, "--output", "now.h5")
    animals("merge", *files, "--output", "a.h5")
    assert {description(path) for path in ["whole.h5", "now.h5", "a.h5", *files]} == {expected}


def test_the_seconds_are_those_of_the_samples():
    began = time.monotonic()
    run(config(base=TINY, sizes=[100, 100_000], samples=1000), "--threads", 1)
    elapsed = time.monotonic() - began
    (few, small), (many, large) = (timings()[f"square/point/n{n}"] for n in (100, 100_000))
    assert (few, many) == (1000, 1000)
    assert 0 < small < large < elapsed
    assert large > 1e8 * 1e-11  # no processor drops a cell in 10 picoseconds


def test_timings_add_up_over_resuming_and_extending():
    config(base=ENDLESS)
    cut_short("a.yaml")
    cut_short("a.yaml")
    animals("snapshot", "a.h5", "--output", "now.h5")
    assert timed_samples("now.h5") == [saved_samples()]
    samples = 2 * saved_samples() + 100_000
    left_by_a_kill = Path("a.h5.checkpoint").read_bytes()
    run("a.yaml", "--samples", samples)
    Path("a.h5.checkpoint").write_bytes(left_by_a_kill)
    run("a.yaml", "--samples", samples + 5)
    assert timed_samples() == [samples + 5]


def test_timings_add_up_over_shards():
    config(base=SHARED)
    files = shards(2)
    animals("merge", *files, "--output", "a.h5")
    seconds = sum(timings(file)["square/point/n3000"][1] for file in files)
    assert timings() == {"square/point/n3000": (4000, seconds)}


@needs_mpi
def test_every_rank_is_timed():
    call(*MPIRUN, "-n", 2, RUN, config(base=SHARED), "--threads", 1)
    assert timed_samples() == [4000]


def test_the_work_of_a_release_is_not_timed():
    shutil.copy(DATA / "format-1" / "releases" / "pyramids.h5", "a.h5")
    animals("snapshot", "a.h5", "--output", "now.h5")
    assert timings("now.h5") == {}
    run(config(base=PINNED["pyramids"], samples=12))
    assert timed_samples() == [3]


def test_a_plug_ins_first_call_is_not_timed():
    plugin = library("""
        #include <unistd.h>
        static const char* slow_start(animals_call* call) {
          static int has_started;
          if (!has_started++) usleep(300000);
          call->values[0] = 1;
          return NULL;
        }
        static const animals_function functions[] = {{"slow_start", "", "one:real", slow_start}};
        ANIMALS_PLUGIN(functions);""")
    job = {"plugins": [plugin], "experiment": "slow_start", "samples": 10, "seed": 1}
    run(config(base=job), "--threads", 1)
    assert description("a.h5") == ("custom", "", 0, 0)
    samples, seconds = timings()["slow_start"]
    assert samples == 9
    assert seconds < 0.3
