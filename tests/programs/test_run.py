"""One run, from the command line to the file."""

import os
import pty
import re
import resource
from pathlib import Path

import h5py
import numpy as np
import pytest
from programs import (
    BUILD,
    MIXED,
    ROOT,
    RUN,
    TINY,
    config,
    contents,
    differences,
    finish,
    left_behind,
    run,
    start,
    undisturbed,
)

ENDLESS = {"sizes": 1000, "samples": 1e12, "seed": 1, "record": "summary"}


def test_the_file_has_the_documented_layout():
    run(config(seed=2**64 - 1, output="new/folder/r.h5"))
    with h5py.File("new/folder/r.h5") as file:
        assert file.attrs.keys() == {
            "format",
            "format_version",
            "sampler",
            "seed",
            "config",
            "version",
            "commit",
            "complete",
            "kind",
            "weight",
            "chain_means",
            "states",
            "stored_layout",
            "labels",
            "label_keys",
        }
        assert (file.attrs["seed"], file.attrs["format_version"], file.attrs["complete"]) == (
            str(2**64 - 1),
            1,
            1,
        )
        assert {name: len(column) for name, column in file["summary"].items()} == dict.fromkeys(
            ["lattice", "source", "size", "observable", "samples", "mean", "stderr", "exact"], 48
        )
        assert file["triangular/compact/n50"].attrs["samples"] == 20_001
        assert file["provenance/ranks"][:].tolist() == [1]

        def check_types(_, item):
            if isinstance(item, h5py.Dataset):
                assert item.dtype in (np.int32, np.float64) or item.dtype.kind == "S"
                assert item.compression == "gzip"

        file.visititems(check_types)
        Path("again.yaml").write_text(file.attrs["config"])
    run("again.yaml", "--output", "again.h5")
    assert differences("again.h5", contents("new/folder/r.h5")) == []
    assert os.listdir("new/folder") == ["r.h5"]


def test_every_statistic_follows_from_the_rows():
    run(config(lattice="triangular", source="compact", sizes=50, samples=150_001))
    with h5py.File("a.h5") as file:
        group = file["triangular/compact/n50"]
        names = list(group["covariance"].attrs["names"])
        assert names == file["summary/observable"].asstr()[:].tolist() == MIXED["observables"][:4]
        rows = np.array([group["samples"][name][:] for name in names])
        np.testing.assert_allclose(file["summary/mean"], rows.mean(axis=1), rtol=1e-13)
        np.testing.assert_allclose(
            file["summary/stderr"], rows.std(axis=1, ddof=1) / np.sqrt(150_001), rtol=1e-12
        )
        np.testing.assert_allclose(group["covariance"], np.cov(rows), rtol=1e-10)
        for name, column in zip(names[:3], rows):
            values, counts = np.unique(column, return_counts=True)
            assert group["histograms"][name]["value"][:].tolist() == values.tolist()
            assert group["histograms"][name]["count"][:].tolist() == counts.tolist()
        sizes = group["profiles/hole_sizes"]
        assert sizes["lower"][:] @ sizes["mean"][:] <= rows[2].mean() * (1 + 1e-12)
        assert sizes["upper"][:] @ sizes["mean"][:] >= rows[2].mean() * (1 - 1e-12)


@pytest.mark.parametrize(("threads", "kernels"), [(2, ""), (7, ""), (2, "portable")])
def test_threads_and_instruction_sets_change_nothing(threads, kernels):
    run(config(), "--threads", threads, env={"ANIMALS_KERNELS": kernels})
    assert differences("a.h5", undisturbed()) == []


def test_a_summary_is_the_same_without_its_rows():
    run(config(record="summary"))
    assert contents("a.h5") == {
        name: value for name, value in undisturbed().items() if "/samples/" not in name
    }


def test_a_sample_does_not_depend_on_the_rest_of_the_config():
    run(
        config(
            lattice="triangular",
            source="compact",
            sizes=[3000, 9],
            samples=1500,
            observables="height",
        )
    )
    name = "triangular/compact/n3000/samples/height"
    assert contents("a.h5")[name] == undisturbed()[name]


def test_profiles_may_be_all_that_is_asked():
    run(config(base=TINY, observables="profile_along"))
    run("a.yaml", "--samples", 200)
    with h5py.File("a.h5") as file:
        assert file["square/point/n10/profiles/profile_along/mean"][:].sum() == pytest.approx(10)


def test_the_table_shows_the_exact_width():
    stdout = run(config(base=TINY, sizes=4, samples=1000)).stdout
    assert re.search(
        rf"square +point +4 +1,000 +width +2\.\d+ +0\.0\d\d +{2 * 27 / 13 - 2:.3f}", stdout
    )
    quiet = run("a.yaml", "--quiet", "--overwrite")
    assert quiet.stdout + quiet.stderr == ""


def test_a_missing_seed_is_drawn_shown_and_stored():
    seeds = set()
    for _ in range(2):
        seed = re.search(
            r"seed: (\d+)", run(config(base=TINY, seed=None), "--overwrite", "--quiet").stderr
        )[1]
        run("a.yaml", "--seed", seed, "--output", "b.h5", "--overwrite")
        assert differences("a.h5", contents("b.h5")) == []
        seeds.add(seed)
    assert len(seeds) == 2


def test_a_file_is_replaced_only_on_request_and_only_by_a_whole_result():
    Path("a.h5").write_text("my thesis")
    assert "--overwrite" in run(config(base=TINY), status=2).stderr
    run(config(base=ENDLESS), "--overwrite", "--time-limit", "0.1s", status=75)
    assert Path("a.h5").read_text() == "my thesis"
    run(config(base=TINY), "--overwrite")
    assert differences("a.h5", undisturbed(TINY)) == []
    assert left_behind() == ["a.h5"]


def test_an_output_that_is_a_link_stays_one():
    Path("scratch").mkdir()
    Path("a.h5").symlink_to("scratch/r.h5")
    run(config(base=TINY))
    assert Path("a.h5").is_symlink()
    assert differences("scratch/r.h5", undisturbed(TINY)) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--threads", "0"], "--threads: '0' is too small"),
        (["--seed", "-1"], "--seed: '-1' is negative"),
        (["--time-limit", "90"], "--time-limit: '90' is not a length of time"),
        (["--shard", "3/3"], "the last is 2/3"),
        (["--thraeds", "2"], "--thraeds"),
        (["--output", "."], "it is a folder"),
        (["--output", "a.yaml/r.h5"], "a.yaml is not a folder"),
        (["--output", "a.yaml", "--overwrite"], "is the config itself"),
        (["--output", "x" * 300], "cannot write the output"),
    ],
)
def test_bad_usage_is_refused_before_any_work(arguments, message):
    result = run(config(base=ENDLESS), *arguments, status=2)
    assert message in result.stderr
    assert (result.stdout, os.listdir()) == ("", ["a.yaml"])


def test_a_bad_config_is_refused_with_its_line():
    assert (
        "a.yaml:4: unknown key 'latice'" in run(config(base=TINY, latice="square"), status=2).stderr
    )
    assert "b.yaml: cannot read the config" in run("b.yaml", status=2).stderr


def test_a_run_that_cannot_fit_in_memory_is_refused():
    path = config(base=TINY, sizes=1e8, observables="mass_within")
    limit = {"SLURM_MEM_PER_NODE": "1500"}
    assert "pass --threads 1" in run(path, "--threads", 2, env=limit, status=2).stderr
    assert (
        "ask for smaller"
        in run(config(base=TINY, sizes=1e9, observables="mass_within"), env=limit, status=2).stderr
    )


@pytest.mark.skipif(
    "-fsanitize" in (BUILD / "compile_commands.json").read_text(), reason="sanitizers need far more"
)
def test_memory_does_not_grow_with_the_rows():
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (90 << 20, 90 << 20))

    path = config(
        base=TINY,
        sizes=1,
        samples=8e6,
        observables=["width", "height", "right_width", "source_size"],
    )
    run(path, "--threads", 2, preexec_fn=limit)  # 128 MB of rows
    with h5py.File("a.h5") as file:
        assert file["square/point/n1/samples/height"][:].sum() == 8e6


def test_default_threads_follow_the_affinity_mask_and_slurm():
    path = config(base=TINY)
    one_core = {min(os.sched_getaffinity(0))}
    assert ", 1 thread\n" in run(path, preexec_fn=lambda: os.sched_setaffinity(0, one_core)).stderr
    assert ", 1 thread\n" in run(path, "--overwrite", env={"SLURM_CPUS_PER_TASK": "1"}).stderr


@pytest.mark.parametrize(
    "path", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.name
)
def test_a_dry_run_of_each_shipped_config_writes_nothing(path):
    stdout = run(path, "--dry-run").stdout
    assert re.search(r"\ntime .*\d.*\nmemory .*B\nfile size .*B", stdout)
    assert os.listdir() == []


def test_a_terminal_gets_a_bar_and_a_log_does_not():
    leader, follower = pty.openpty()
    process = start(RUN, config(base=ENDLESS), stderr=follower, env={"TERM": "xterm"})
    os.close(follower)
    shown = b""
    while b"left" not in shown:
        shown += os.read(leader, 1000)
    process.terminate()
    finish(process, 75)
    os.close(leader)
    assert re.search(rb"\r\[\.+\] +0\.0%  [\d.]+ \w?cells/s", shown)
    assert "\r" not in run("a.yaml", "--time-limit", "0.5s", status=75, text=False).stderr.decode()


def test_help_lists_the_observables_that_the_docs_define():
    listed = re.findall(
        r"ANIMALS_OBSERVABLE\((\w+)\)", (ROOT / "engine/animals/observables/list.def").read_text()
    )
    stdout = run("--help").stdout
    manual = (ROOT / "docs/observables.md").read_text()
    assert len(listed) >= 17
    assert [
        name for name in listed if f"\n  {name} " not in stdout or f"`{name}`" not in manual
    ] == []
    assert re.match(r"run_experiment \d+\.\d+\.\d+ ", run("--version").stdout)
