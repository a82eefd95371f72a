"""What animals status and animals config say of a job, and the notes beside its means."""

import os
import shutil
from pathlib import Path

import h5py
import pytest
from plugin_files import c_observable
from programs import (
    DATA,
    ENDLESS,
    SHARED,
    TINY,
    animals,
    config,
    cut_short,
    differences,
    run,
    saved_samples,
    shards,
    undisturbed,
)


def percent_in(*files, of=4000):
    samples = sum(saved_samples(file) for file in files)
    return f"{1000 * samples // of / 10:.1f}%"


def test_a_lost_shard_is_named_and_counts_as_undone():
    config(base=SHARED)
    first, lost, last = shards(3)
    os.remove(lost)
    percent = percent_in(first, last)
    for names in (["a.h5"], [first, last]):
        assert animals("status", *names).stdout.splitlines()[2:] == [
            f"a.h5: shard 1 of 3 is missing, and the job is {percent} done",
            f"3 jobs: 2 finished, 1 missing, {percent} done",
        ]
    said = animals("snapshot", "a.h5", "--output", "now.h5").stderr
    assert "nothing from shard 1 of 3" in said
    assert f"partial, at {percent}" in said

    os.remove(last)
    assert f"1 finished, 2 missing, {percent_in(first)} done" in animals("status", "a.h5").stdout
    assert "missing: shards 1, 2 of 3" in animals("status", first).stderr


def test_a_lost_shard_among_files_with_names_of_their_own():
    config(base=SHARED)
    for index in (0, 2):
        run("a.yaml", "--shard", f"{index}/3", "--shard-file", f"part{index}.h5")
    assert "shard 1 of 3 is missing" in animals("status", "part0.h5", "part2.h5").stdout


def test_a_pattern_that_misses_an_unfinished_shard_and_shards_that_lag_behind():
    config(base=SHARED)
    for index in (0, 1):
        run("a.yaml", "--shard", f"{index}/3")
    cut_short("a.yaml", "--shard", "2/3", "--samples", 1e12, output="a.shard-2-of-3.h5")
    shown = animals("status", *Path().glob("a.shard-*.h5")).stdout
    assert "shards 0, 1 of 3 are not yet run with the latest config" in shown
    assert "3 jobs: 2 finished, 1 stopped, 0.0% done" in shown


def test_shards_of_another_count_or_seed_fill_no_gap():
    config(base=SHARED)
    shards(2)
    run("a.yaml", "--shard", "0/3")
    run("a.yaml", "--shard", "1/3", "--seed", 2)
    shown = animals("status", "a.h5").stdout
    assert f"1, 2 of 3 are missing, and the job is {percent_in('a.shard-0-of-3.h5')}" in shown
    assert "0, 2 of 3 are missing" in shown
    assert "of 2 " not in shown
    assert "different jobs" in animals("config", "a.h5", status=2).stderr


def test_a_merged_result_beside_its_shards():
    config(base=SHARED)
    files = shards(3)
    animals("merge", "--output", "a.h5", *files)
    os.remove(files.pop())
    shown = animals("status", "a.h5")
    assert (shown.stdout.splitlines()[0], shown.stderr) == ("a.h5: finished", "")
    assert "3 jobs: 3 finished, 100.0% done" in animals("status", "a.h5", *files).stdout

    for index in (0, 1):
        run("a.yaml", "--shard", f"{index}/3", "--samples", 9000)
    shown = animals("status", "a.h5")
    assert "a.h5 is an earlier result" in shown.stderr
    assert f"2 finished, 1 missing, {percent_in(*files, of=9000)} done" in shown.stdout
    animals("snapshot", "a.h5", "--output", "now.h5")
    assert saved_samples("now.h5") == sum(map(saved_samples, files))
    assert "samples: 9000" in animals("config", "a.h5").stdout


def stored_config(path):
    with h5py.File(path) as file:
        return file.attrs["config"]


def test_the_printed_config_continues_a_stopped_job_with_its_drawn_seed():
    cut_short(config(base=ENDLESS, seed=None))
    animals("snapshot", "a.h5", "--output", "now.h5")
    shutil.copy("a.h5.checkpoint", "backup")
    for name in ("a.h5", "a.h5.checkpoint", "now.h5", "backup"):
        assert animals("config", name).stdout == stored_config("now.h5")
    Path("again.yaml").write_text(animals("config", "a.h5").stdout)
    saved = saved_samples()
    assert f"resuming from {saved:,}" in run("again.yaml", "--samples", 2 * saved + 10**5).stderr
    shown = animals("config", "a.h5")
    assert (shown.stdout, shown.stderr) == (stored_config("a.h5"), "")


def test_the_printed_config_comes_with_the_options_that_it_lacks():
    plugin = c_observable("call->values[0] = 1")
    config(base=SHARED, observables=["height", "mine"])
    files = shards(2, "--plugin", plugin)
    said = animals("config", files[1]).stderr
    assert said.endswith(f"CONFIG --shard 1/2 --plugin {Path(plugin).absolute()}\n")
    Path("moved").mkdir()
    for file in files:
        shutil.move(file, "moved")
    shown = animals("config", "moved/a.h5")
    assert shown.stdout == stored_config(f"moved/{files[0]}")
    assert "--shard K/2 --output moved/a.h5" in shown.stderr


@pytest.mark.parametrize("name", ["a.h5", "a.h5.checkpoint"])
def test_the_config_of_a_released_file(name):
    shutil.copy(DATA / "format-1" / name, name)
    Path("again.yaml").write_text(animals("config", name).stdout)
    said = run("again.yaml").stderr
    assert ("nothing to do" if name == "a.h5" else "resuming from") in said


def test_a_file_of_the_wrong_kind_is_called_what_it_is():
    run(config(base=TINY, samples=200_000))
    cut_short(config("b", ENDLESS), output="b.h5")
    for name, kind in [("a.h5", "result"), ("b.h5.checkpoint", "checkpoint")]:
        said = run(name, status=2).stderr
        assert f"{name} is a {kind}, not a config" in said
        assert f"animals config {name}" in said
    for words in (
        ["status"],
        ["config"],
        ["merge", "--output=c.h5"],
        ["snapshot", "--output=c.h5"],
    ):
        assert "it is a config" in animals(*words, "a.yaml", status=2).stderr
    drawn = animals("draw", "--from", "b.h5.checkpoint", "--output", "a.svg", status=2)
    assert "it is a checkpoint" in drawn.stderr


def test_merge_leaves_another_stopped_job_alone_but_completes_its_own():
    cut_short(config("b", ENDLESS), output="b.h5")
    config(base=SHARED)
    files = shards(2)
    for output in ("b.h5", "b.h5.checkpoint"):
        refused = animals("merge", *files, "--output", output, "--overwrite", status=2)
        assert "of an unfinished job" in refused.stderr
    assert "resuming" in run("b.yaml", "--time-limit", "0.01s", status=75).stderr

    run("a.yaml", "--time-limit", "0.0001s", status=75)
    animals("merge", *files, "--output", "a.h5")
    assert "nothing to do" in run("a.yaml").stderr
    assert differences("a.h5", undisturbed(SHARED)) == []


def test_constants_are_explained_once_beside_every_table_of_means():
    names = ["components", "largest_component", "source_size"]
    config(base=SHARED, sizes=[1, 30], observables=names)
    files = shards(2)
    for shown in (
        run("a.yaml", "--output", "whole.h5"),
        animals("status", *files, "--means"),
        animals("snapshot", *files, "--output", "now.h5"),
        animals("merge", *files, "--output", "a.h5"),
        animals("status", "a.h5"),
    ):
        for phrase in ("\ncomponents is always 1", "always the size", "source_size is", "size 1,"):
            assert f"\n{shown.stderr}".count(phrase) == 1
        assert "'source: compact', and 'holes'" in shown.stderr
        assert "always" not in shown.stdout
    assert "always" not in run("a.yaml", "--quiet").stderr
    assert "always" not in run(config("b", TINY, source="compact", observables=names)).stderr
