"""Files that versions 1.0.0 and 1.1.0 wrote. `tests/files/releases --fixtures` made them."""

import json
import shutil
from pathlib import Path

import h5py
import pytest
from launchers import MPIRUN, needs_mpi
from programs import (
    BUILD,
    DATA,
    RUN,
    animals,
    call,
    config,
    contents,
    cut_short,
    differences,
    run,
    saved_samples,
    shards,
    undisturbed,
)
from released import DISPUTED, PINNED, merge_as_told, shares

FIXTURES = DATA / "format-1" / "releases"
FILES = ["a.shard-0-of-2.h5", "a.shard-1-of-2.h5"]
GROUP = "square/point/n1100000"

records = pytest.mark.parametrize("record", ["samples", "summary"])
commits = pytest.mark.parametrize("knows_commit", [True, False])


def place(fixture, path, knows_commit=True):
    """A build from an archive records its commit as unknown."""
    shutil.copy(FIXTURES / fixture, path)
    if not knows_commit:
        with h5py.File(path, "r+") as file:
            file.attrs["commit"] = file["provenance/commit"][:] = "unknown"


def place_shards(record, *makers, knows_commit=True):
    config(base=DISPUTED, record=record)
    for index, maker in enumerate(makers):
        if maker:
            place(f"{record}-{maker}-{index}.h5", FILES[index], knows_commit)


def stripe_length(path):
    with h5py.File(path) as file:
        return file[f"{GROUP}/stripes"].attrs["length"]


def is_right(record="samples", **changes):
    return differences("a.h5", undisturbed(DISPUTED, record=record, **changes)) == []


@records
@commits
@pytest.mark.parametrize("version", ["1.0.0", "1.1.0"])
def test_shards_of_one_version_merge(record, knows_commit, version):
    place_shards(record, version, version, knows_commit=knows_commit)
    assert merge_as_told(FILES) == []
    assert is_right(record)


def test_shards_whose_counts_show_their_version_open_merge_and_extend():
    job = {"sizes": 1_200_000, "samples": 60}
    config(base=DISPUTED, **job)
    for index in (0, 1):
        place(f"uneven-1.0.0-{index}.h5", FILES[index])
    assert "2 finished" in animals("status", "a.h5").stdout
    assert merge_as_told(FILES) == []
    assert is_right(**job)
    assert "extending from 30" in run("a.yaml", "--shard", "0/2", "--samples", 70).stderr
    animals("merge", "--extend", "--output", "a.h5", *shards(2, "--samples", 70))
    assert is_right(sizes=1_200_000, samples=70)


@records
@commits
def test_shards_of_two_versions_are_refused_with_a_cure(record, knows_commit):
    place_shards(record, "1.0.0", "1.1.0", knows_commit=knows_commit)
    assert "misfit" in animals("snapshot", "a.h5", "--output", "now.h5", status=2).stderr
    assert merge_as_told(FILES) == ["0/2"]
    assert is_right(record)


@records
@commits
def test_a_shard_that_is_a_mixture_is_redone_to_fit_the_others(record, knows_commit):
    place_shards(record, "mixed", "1.0.0", knows_commit=knows_commit)
    assert "run shard 0/2 again" in animals("merge", *FILES, "--output", "a.h5", status=2).stderr
    assert "does not count" in animals("status", FILES[0]).stderr
    assert "does not count" in run("a.yaml", "--shard", "0/2").stderr
    assert merge_as_told(FILES) == []
    assert is_right(record)


@pytest.mark.parametrize(("sibling", "length"), [("1.0.0", 3), ("1.1.0", 16), (None, 16)])
def test_a_lost_shard_is_dealt_as_those_beside_it(sibling, length):
    place_shards("samples", None, sibling)
    run("a.yaml", "--shard", "0/2")
    assert stripe_length(FILES[0]) == length


@records
@pytest.mark.parametrize("maker", ["1.0.0", "1.1.0", "mixed"])
def test_a_checkpoint_of_an_unknown_commit_is_judged_by_its_samples(record, maker):
    config(base=DISPUTED, record=record)
    place(f"{record}-{maker}-0.checkpoint", f"{FILES[0]}.checkpoint")
    said = run("a.yaml", "--shard", "0/2").stderr
    assert ("resuming" in said, "does not count" in said) == (maker != "mixed", maker == "mixed")
    place_shards(record, None, "1.0.0" if maker == "1.0.0" else "1.1.0")
    assert merge_as_told(FILES) == []
    assert is_right(record)


def test_a_shard_that_is_dealt_anew_can_be_stopped_and_resumed_without_being_told_again():
    place_shards("samples", None, "1.1.0")
    place("samples-1.0.0-0.checkpoint", f"{FILES[0]}.checkpoint")
    words = ["a.yaml", "--shard", "0/2", "--samples", 1e6]
    cut_short(*words, output=FILES[0])
    run(*words, "--deal-like", FILES[1], "--time-limit", "0.001s", status=75)
    samples = max(192, 2 * saved_samples(FILES[0]) + 200)
    animals("merge", "--output", "a.h5", *shards(2, "--samples", samples))
    assert is_right(samples=samples)


def test_a_model_must_be_a_shard_of_the_same_job():
    place_shards("samples", None, "1.0.0")
    for words in (["--shard", "0/3"], ["--shard", "0/2", "--seed", 2]):
        assert "is not one of" in run("a.yaml", *words, "--deal-like", FILES[1], status=2).stderr


@needs_mpi
def test_every_rank_keeps_the_stored_stripes():
    place_shards("samples", "1.0.0", "1.0.0")
    call(*MPIRUN, "-n", 2, RUN, "a.yaml", "--shard", "0/2", "--samples", 260)
    animals("merge", "--output", "a.h5", *shards(2, "--samples", 260))
    assert is_right(samples=260)


@records
@commits
def test_a_result_that_was_merged_wrongly_is_found_out_and_redone(record, knows_commit):
    config(base=DISPUTED, record=record)
    place(f"{record}-merged.h5", "a.h5", knows_commit)
    assert "repeated or out of order" in animals("status", "a.h5").stderr
    run("a.yaml")
    assert is_right(record)


@records
def test_a_sound_result_with_the_same_history_is_left_alone(record):
    run(config("sound", DISPUTED, record=record))
    config(base=DISPUTED, record=record)
    place(f"{record}-merged.h5", "a.h5")
    with h5py.File("a.h5", "r+") as old, h5py.File("sound.h5") as sound:
        for name in (GROUP, "summary"):
            del old[name]
            sound.copy(name, old, name)
    assert animals("status", "a.h5").stderr == ""
    assert "nothing to do" in run("a.yaml").stderr


def test_new_shards_are_dealt_as_version_1_1_dealt_them():
    for line in (FIXTURES / "deals.jsonl").read_text().splitlines():
        job, expected = json.loads(line)
        assert shares(BUILD, job) == expected


@pytest.mark.parametrize("name", ["animals", "gas", "pyramids", "precise"])
def test_bins_stages_types_defaults_and_looks_mean_what_they_did(name):
    run(config(base=PINNED[name]))
    assert differences("a.h5", contents(FIXTURES / f"{name}.h5")) == []
    with h5py.File("a.h5") as new, h5py.File(FIXTURES / f"{name}.h5") as old:
        assert new.attrs["config"] == old.attrs["config"]
    place(f"{name}.h5", "a.h5")
    assert "nothing to do" in run("a.yaml").stderr


def test_a_result_that_stopped_before_any_event_opens_and_goes_on():
    place("rare.h5", "a.h5")
    assert "holes was 0 in all 256 samples" in animals("status", "a.h5").stderr
    assert "extending from 256" in run(config(base=PINNED["rare"])).stderr
    assert differences("a.h5", undisturbed(PINNED["rare"])) == []
    assert not Path("a.h5.checkpoint").exists()
