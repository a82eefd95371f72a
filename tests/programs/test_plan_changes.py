"""A config that changes between runs continues its job, and the result is that of a fresh run."""

import os
import re
import stat
from pathlib import Path

import h5py
import numpy as np
import pytest
from programs import (
    ENDLESS,
    MIXED,
    SHARED,
    animals,
    config,
    contents,
    cut_short,
    differences,
    left_behind,
    run,
    shards,
    undisturbed,
)

BASE = {**MIXED, "lattice": "triangular", "source": "point", "samples": [3, 2001, 150]}
PRECISE = {"sizes": [20, 500], "samples": 1e9, "precision": {"height": 1e-2}, "seed": 3}


@pytest.mark.parametrize("record", ["samples", "summary"])
@pytest.mark.parametrize(
    "change",
    [
        {"lattice": ["square", "triangular"]},
        {"source": ["compact", "point"]},
        {"sizes": [3000, 1, 50], "samples": [150, 3, 2001]},
        {"observables": ["hole_sizes", "gyration_x", "width", "hole_area", "height"]},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_finished_job_gains_ensembles_or_is_reordered(change, record):
    run(config(base=BASE, record=record))
    assert "extending from 2,154 samples" in run(config(base=BASE, record=record, **change)).stderr
    assert differences("a.h5", undisturbed(BASE, record=record, **change)) == []


def test_a_stopped_job_is_reordered_again_and_again():
    names = ["box_counts", "height", "gyration_x", "hole_sizes", "holes"]
    job = {"sizes": [9, 4000], "samples": 6000, "seed": 1}
    for turn in range(3):
        cut_short(config(base=job, observables=names[turn:] + names[:turn]), "--threads", 1)
    run(config(base=job, observables=names[::-1], lattice=["triangular", "square"]))
    expected = undisturbed(job, observables=names[::-1], lattice=["triangular", "square"])
    assert differences("a.h5", expected) == []


@pytest.mark.parametrize("shard", [(), ("--shard", "1/3")])
def test_samples_can_be_lowered_to_the_count_that_the_refusal_names(shard):
    name = "a.shard-1-of-3.h5" if shard else "a.h5"
    cut_short(config(base=ENDLESS), *shard, output=name)
    refusal = run("a.yaml", "--samples", 1, *shard, status=2).stderr
    least = int(re.search(r"must be at least (\d+)", refusal)[1])
    run("a.yaml", "--samples", least - 1, *shard, status=2)
    assert "resuming" in run("a.yaml", "--samples", least, *shard).stderr
    run("a.yaml", "--samples", least, *shard, "--output", "b.h5")
    assert differences(name, contents("b" + name[1:])) == []


@pytest.mark.parametrize("tighter", [{"height": 1e-3}, {"width": 2e-3, "height": 1e-2}])
def test_precision_can_be_tightened_and_not_loosened(tighter):
    run(config(base=PRECISE))
    assert "extending" in run(config(base=PRECISE, precision=tighter)).stderr
    assert differences("a.h5", undisturbed(PRECISE, precision=tighter)) == []
    assert "precision: was" in run(config(base=PRECISE), status=2).stderr


@pytest.mark.parametrize("seed", [5, None])
def test_the_advice_for_a_new_observable_does_measure_the_same_animals(seed):
    job = {"sizes": 100, "samples": 50, "seed": seed}
    run(config(base=job))
    heights = "square/point/n100/samples/height"
    before = contents("a.h5")[heights]
    stderr = run(config(base=job, observables=["width", "height", "holes"]), status=2).stderr
    run("a.yaml", *re.search(r"(--overwrite.*) measures the same animals again", stderr)[1].split())
    assert contents("a.h5")[heights] == before


def test_extending_keeps_the_mode_and_what_the_user_added():
    run(config(base=ENDLESS, samples=10))
    with h5py.File("a.h5", "r+") as file:
        file.attrs["note"] = "first try"
        file["square/point/n1000/samples/height"].attrs["unit"] = "layers"
        file["square/point/n1000/mine"] = np.arange(3)
        file["notes/words"] = ["a", "bc"]
        file["latest"] = h5py.SoftLink("/square/point/n1000")
    os.chmod("a.h5", 0o600)
    run("a.yaml", "--samples", 20)
    assert (stat.S_IMODE(Path("a.h5").stat().st_mode), left_behind()) == (0o600, ["a.h5"])
    with h5py.File("a.h5") as file:
        heights = file["latest/samples/height"]
        assert (len(heights), heights.attrs["unit"], file.attrs["note"]) == (
            20,
            "layers",
            "first try",
        )
        assert file["latest/mine"][:].tolist() == [0, 1, 2]
        assert file["notes/words"].asstr()[:].tolist() == ["a", "bc"]


def test_an_addition_that_cannot_be_carried_over_keeps_the_earlier_file():
    run(config(base=ENDLESS, samples=10))
    with h5py.File("a.h5", "r+") as file:
        file.attrs["favourite"] = file["square"].ref
    before = Path("a.h5").read_bytes()
    assert "kept as a.h5.earlier" in run("a.yaml", "--samples", 20).stderr
    assert Path("a.h5.earlier").read_bytes() == before
    with h5py.File("a.h5", "r+") as file:
        file.attrs["second"] = file["square"].ref
    later = Path("a.h5").read_bytes()
    run("a.yaml", "--samples", 30)
    assert [Path(name).read_bytes() for name in left_behind()[1:]] == [before, later]


def test_merge_extends_only_a_result_that_the_shards_contain():
    job = SHARED
    config(base=job)
    files = shards(2)
    run("a.yaml", "--samples", 4001, "--output", "more.h5")
    assert (
        "holds work" in animals("merge", "--extend", "--output", "more.h5", *files, status=2).stderr
    )
    run("a.yaml", "--samples", 10)
    animals("merge", "--extend", "--output", "a.h5", *files)
    assert differences("a.h5", undisturbed(job)) == []
