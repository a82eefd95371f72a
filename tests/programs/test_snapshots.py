"""Looking at a job that is not finished: animals snapshot and animals status."""

import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from programs import (
    ENDLESS,
    OFTEN,
    RUN,
    animals,
    config,
    cut_short,
    differences,
    finish,
    interrupted,
    run,
    start,
    undisturbed,
    wait_for_checkpoint,
)

LADDER = {**ENDLESS, "sizes": [16, 256, 4096], "samples": 1e7}
SPLIT = {"sizes": [30, 3000], "samples": 9000, "seed": 1}


def assert_rows_are_those_of(path, whole):
    """Returns the number of rows of each size."""
    counts = {}
    with h5py.File(path) as part, h5py.File(whole) as full:
        assert (part.attrs["partial"], part.attrs["complete"]) == (1, 0)
        means = iter(part["summary/mean"][1::2])
        for size in part["summary/size"][1::2]:
            group = part[f"square/point/n{size}"]
            spans = zip(group["indices/first"], group["indices/count"], strict=True)
            indices = np.concatenate([np.arange(first, first + n, dtype=int) for first, n in spans])
            rows = group["samples/height"][:]
            assert np.array_equal(rows, full[group.name]["samples/height"][:][indices])
            assert next(means) == pytest.approx(rows.mean(), rel=1e-14)
            assert group["histograms/height/count"][:].sum() == group.attrs["samples"] == len(rows)
            counts[size] = len(rows)
    return counts


def test_a_job_cut_short_has_its_share_of_every_size():
    interrupted(config(base=LADDER), 200_000)
    checkpoint = Path("a.h5.checkpoint").read_bytes()
    assert "it is partial" in animals("snapshot", "a.h5", "--output", "now.h5").stderr
    assert Path("a.h5.checkpoint").read_bytes() == checkpoint
    with h5py.File("now.h5") as file:
        counts = file["summary/samples"][:]
    assert len(counts) == 6
    assert counts.min() > counts.max() / 2


def test_a_snapshot_of_a_running_job_leaves_it_alone():
    job = {**LADDER, "samples": 150_000}
    process = start(RUN, config(base=job), "--threads", 1, *OFTEN)
    wait_for_checkpoint(1e5)
    process.send_signal(signal.SIGSTOP)  # so that it cannot finish first
    try:
        animals("snapshot", "a.h5", "--output", "now.h5")
    finally:
        process.send_signal(signal.SIGCONT)
    finish(process)
    assert differences("a.h5", undisturbed(job)) == []
    assert_rows_are_those_of("now.h5", "a.h5")


def test_a_snapshot_of_some_shards_and_of_all():
    run(config(base=SPLIT), "--output", "whole.h5")
    run("a.yaml", "--shard", "2/3")
    run("a.yaml", "--shard", "0/3", "--samples", 5000)
    animals("snapshot", "a.h5", "--output", "now.h5")
    assert 0 < assert_rows_are_those_of("now.h5", "whole.h5")[3000] < 9000
    assert "partial: a snapshot" in animals("status", "now.h5").stdout

    for index in (0, 1):
        run("a.yaml", "--shard", f"{index}/3")
    animals("snapshot", *Path().glob("a.shard-*"), "--output", "now.h5", "--overwrite")
    assert differences("now.h5", undisturbed(SPLIT)) == []


def test_an_animal_is_drawn_from_its_row_in_a_snapshot():
    run(config(base=SPLIT, sizes=3000), "--shard", "1/3")
    animals("snapshot", "a.h5", "--output", "now.h5")
    animals(
        "draw", "--from", "now.h5", "--size", 3000, "--largest", "height", "--output", "tall.csv"
    )
    layers = np.genfromtxt("tall.csv", delimiter=",", names=True)["y"]
    with h5py.File("now.h5") as file:
        assert len(np.unique(layers)) == file["square/point/n3000/samples/height"][:].max()


def test_a_snapshot_never_passes_for_the_job_or_replaces_it():
    cut_short(config(base=LADDER))
    run(config("b", LADDER, seed=2), "--time-limit", "0.05s", status=75)
    animals("snapshot", "a.h5", "--output", "now.h5")
    for arguments, cause in [
        (["a.h5", "--output", "now.h5"], "--overwrite"),
        (["a.h5", "--output", "a.h5", "--overwrite"], "one of the shards or jobs"),
        (["a.h5", "--output", "a.h5.checkpoint", "--overwrite"], "one of the shards or jobs"),
        (["a.h5", "--output", "b.h5", "--overwrite"], "an unfinished job"),
        (["a.h5", "b.h5", "--output", "c.h5"], "seed: was 2, is now 1"),
        (["now.h5", "--output", "c.h5"], "itself a snapshot"),
        (["none.h5", "--output", "c.h5"], "no result"),
    ]:
        assert cause in animals("snapshot", *arguments, status=2).stderr
    assert "is a snapshot" in run("a.yaml", "--output", "now.h5", status=2).stderr
    assert "is a snapshot" in animals("merge", "now.h5", "--output", "c.h5", status=2).stderr
    assert not Path("c.h5").exists()


def test_status_of_many_files_is_not_stopped_by_a_bad_one():
    run(config(base=SPLIT), "--shard", "0/2")
    cut_short("a.yaml", "--shard", "1/2", "--samples", 1e12, output="a.shard-1-of-2.h5")
    shown = animals("status", "a.h5").stdout
    assert shown == animals("status", *sorted(Path().glob("a.shard-*"))).stdout
    assert "a.shard-0-of-2.h5: finished" in shown
    assert "2 jobs: 1 finished, 1 stopped" in shown
    mixed = animals("status", "a.yaml", "a.h5", "--means", status=2)
    assert "a.yaml is not a readable result" in mixed.stderr
    assert mixed.stdout.count("observable") == 2


def test_a_snapshot_counts_no_sample_twice():
    config(base=SPLIT)
    for shard in ("0/2", "0/3"):
        run("a.yaml", "--shard", shard)
    half, output = "a.shard-0-of-2.h5", ["--output", "now.h5"]
    shutil.copy(half, "copy.h5")
    for other, cause in [("copy.h5", "the same samples"), ("a.shard-0-of-3.h5", "shards, not of")]:
        assert cause in animals("snapshot", half, other, *output, status=2).stderr
    assert not Path("now.h5").exists()
