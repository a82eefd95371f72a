"""Job arrays: --shard, and animals merge."""

from pathlib import Path

import h5py
import pytest
from programs import SHARED, animals, config, differences, left_behind, run, shards, undisturbed


@pytest.mark.parametrize(("count", "record"), [(1, "samples"), (3, "samples"), (7, "summary")])
def test_merged_shards_equal_one_run(count, record):
    config(record=record)
    animals("merge", "--output", "a.h5", *reversed(shards(count)))
    assert (differences("a.h5", undisturbed(record=record)), left_behind()) == ([], ["a.h5"])
    assert "nothing to do" in run("a.yaml").stderr


def test_shards_and_merged_results_can_be_extended():
    config(base=SHARED)
    animals("merge", "--output", "a.h5", *shards(2, "--samples", 2001))
    run("a.yaml")
    animals("merge", "--output", "b.h5", *shards(2))
    assert (
        differences("a.h5", undisturbed(SHARED)) == differences("b.h5", undisturbed(SHARED)) == []
    )


def test_a_shard_does_not_pass_for_the_whole():
    config(base=SHARED)
    first, _ = shards(2)
    with h5py.File(first) as file:
        assert (file.attrs["complete"], file.attrs["shard"]) == (0, "0/2")
    assert "shard: was 0/2" in run("a.yaml", "--output", first, status=2).stderr


def test_merge_names_every_fault_at_once():
    config(base=SHARED)
    files = shards(6)
    run(config("b", SHARED, seed=2), "--shard", "2/6")
    run(config("c", SHARED, samples=4001), "--shard", "2/6")
    run("a.yaml", "--shard", "0/2")
    run("a.yaml", "--output", "whole.h5")
    run(config("d", SHARED, samples=1e12), "--shard", "3/6", "--time-limit", "0.01s", status=75)
    Path(files[4]).rename(files[4] + ".checkpoint")
    others = [
        "b.shard-2-of-6.h5",
        "c.shard-2-of-6.h5",
        "a.shard-0-of-2.h5",
        "whole.h5",
        "d.shard-3-of-6.h5",
        "a.yaml",
    ]
    stderr = animals(
        "merge", "--output", "a.h5", *others, files[0], files[1], files[1], files[5], status=2
    ).stderr
    for fault in [
        "missing: shards 2-4 of 6",
        f"repeated: {files[1]} and {files[1]}",
        "unfinished: d.shard-3-of-6.h5",
        f"unfinished: {files[4]}",
        f"foreign: b.shard-2-of-6.h5 differs from {files[0]} (seed: was 1, is now 2)",
        "foreign: c.shard-2-of-6.h5",
        "one of 2 shards, not of 6",
        "foreign: whole.h5",
        "a.yaml is not a readable result",
    ]:
        assert fault in stderr
    assert left_behind() == []


def test_merge_loses_no_file():
    config(base=SHARED)
    files = shards(2)
    Path("a.h5").write_text("mine")
    assert "--overwrite" in animals("merge", "--output", "a.h5", *files, status=2).stderr
    assert (
        "one of the shards"
        in animals("merge", "--overwrite", "--output", files[0], *files, status=2).stderr
    )
    assert Path("a.h5").read_text() == "mine"
    animals("merge", "--overwrite", "--output", "a.h5", *files)
    assert differences("a.h5", undisturbed(SHARED)) == []


def test_shards_need_a_seed_and_a_fixed_number_of_samples():
    assert "stated seed" in run(config(base=SHARED, seed=None), "--shard", "0/2", status=2).stderr
    assert (
        "'precision'"
        in run(config(base=SHARED, precision={"height": 0.01}), "--shard", "0/2", status=2).stderr
    )
