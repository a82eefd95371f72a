"""No constant of the program that reads a file decides how that file is laid out."""

import shutil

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
    differences,
    run,
    saved_samples,
    shards,
    undisturbed,
)
from released import WEIGHTED

FIXTURES = DATA / "format-1" / "releases"
# Built with max_weighted_states = 100 and default_weighted_burn_in = 7: see tests/CMakeLists.txt.
RETUNED = BUILD / "tests" / "retuned"

both_builds = pytest.mark.parametrize("programs", [BUILD, RETUNED], ids=["today", "retuned"])


def states_in(path):
    with h5py.File(path) as file:
        group = file["bcc/n8/beta0.5"]
        assert len(group["states/height"]) == file.attrs["states"] * group.attrs["samples"]
        return file.attrs["states"]


def write_stored_config(programs, path):
    with open("a.yaml", "w") as file:
        file.write(call(programs / "animals", "config", path).stdout)


@both_builds
@pytest.mark.parametrize(
    ("fixture", "name"), [("weighted.h5", "a.h5"), ("weighted.checkpoint", "a.h5.checkpoint")]
)
def test_weighted_chains_of_version_1_2_are_read_and_continued(programs, fixture, name):
    shutil.copy(FIXTURES / fixture, name)
    saved = saved_samples()
    call(programs / "animals", "snapshot", "a.h5", "--output", "now.h5")
    assert states_in("now.h5") == 4096
    write_stored_config(programs, "a.h5")
    said = call(programs / "run_experiment", "a.yaml", "--samples", 20).stderr
    assert f"from {saved} sample" in said
    assert differences("a.h5", undisturbed(WEIGHTED, samples=20)) == []


@both_builds
def test_shards_are_merged_as_they_were_written(programs):
    config(base=WEIGHTED, samples=40)
    call(programs / "animals", "merge", *shards(2), "--output", "a.h5")
    assert differences("a.h5", undisturbed(WEIGHTED, samples=40)) == []


@pytest.mark.parametrize("record", ["samples", "summary"])
@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=needs_mpi)])
def test_a_job_goes_on_with_the_states_that_it_began_with(record, ranks):
    config(base=WEIGHTED, record=record, samples=20)
    call(RETUNED / "run_experiment", "a.yaml", "--output", "whole.h5")
    call(RETUNED / "run_experiment", "a.yaml", "--samples", 3)
    with h5py.File("a.h5") as file:
        assert "measured_states 100\n" in file.attrs["stored_layout"]
        assert "burn_in: 7\n" in file.attrs["config"]
    write_stored_config(BUILD, "a.h5")
    launcher = [*MPIRUN, "-n", ranks] if ranks > 1 else []
    call(*launcher, RUN, "a.yaml", "--samples", 20, "--threads", 1)
    assert differences("a.h5", contents("whole.h5")) == []


def test_a_checkpoint_records_its_layout():
    config(base=WEIGHTED, burn_in=7, samples=1e9)
    while not saved_samples():
        call(RETUNED / "run_experiment", "a.yaml", "--time-limit", "0.03s", status=75)
    run("a.yaml", "--time-limit", "0.03s", status=75)
    animals("snapshot", "a.h5", "--output", "now.h5")
    assert states_in("now.h5") == 100


def test_shards_with_different_layouts_are_not_merged():
    config(base=WEIGHTED, burn_in=7)
    files = shards(2)
    call(RETUNED / "run_experiment", "a.yaml", "--shard", "1/2", "--overwrite")
    assert (
        "another version laid it out" in animals("merge", *files, "--output=a.h5", status=2).stderr
    )


def rewrite_layout(old, new):
    with h5py.File("a.h5", "r+") as file:
        assert old in file.attrs["stored_layout"]
        file.attrs["stored_layout"] = file.attrs["stored_layout"].replace(old, new)


def test_other_types_and_stages_are_read_as_they_were_written_and_never_mixed():
    run(config(base=WEIGHTED, moves=1))
    rewrite_layout("integer height", "large_integer height")
    rewrite_layout("bounds 1 2 4 8 12 16", "bounds 1 2 3 4 5 6")
    said = animals("snapshot", "a.h5", "--output", "now.h5").stderr
    assert "cannot check them for drift" in said
    with h5py.File("now.h5") as file:
        assert file["bcc/n8/beta0.5/samples/height"].dtype == "float64"
        assert file["bcc/n8/beta0.5/stages/height/from"][0] == 1 / 6
    assert "another version laid it out" in run("a.yaml", "--samples", 5, status=2).stderr


@pytest.mark.parametrize(
    ("old", "new"), [("4096", "4094"), ("4096", "4o96"), ("watched", "watches")]
)
def test_a_damaged_layout_is_refused(old, new):
    run(config(base=WEIGHTED))
    rewrite_layout(old, new)
    assert "layout" in animals("status", "a.h5", status=2).stderr
