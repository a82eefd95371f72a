"""configs/array.sbatch, against stand-ins for Slurm. tests/cluster/slurm has the real one."""

import os
from pathlib import Path

import pytest
from programs import BUILD, ROOT, SHARED, call, config, differences, undisturbed


def submit(*arguments, status=0, **env):
    path = f"{ROOT}/tests/support/slurm:{BUILD}:{os.environ['PATH']}"
    return call(ROOT / "configs/array.sbatch", *arguments, env={"PATH": path, **env}, status=status)


def submissions():
    return Path("sbatch.log").read_text().splitlines()


def test_an_array_is_merged_and_the_same_command_extends_it():
    for samples in (3000, 4000):
        submit(config(base=SHARED, samples=samples), "the result.h5", 3)
        assert differences("the result.h5", undisturbed(SHARED, samples=samples)) == []


@pytest.mark.parametrize(
    ("options", "env"),
    [
        (["--array=0-2%1"], {}),
        (["--array", "0-2%1"], {}),
        (["-a", "0-2%1"], {}),
        (["-a0-2%1"], {}),
        ([], {"SBATCH_ARRAY_INX": "0-2%1"}),
    ],
)
def test_a_throttle_holds_and_there_is_one_merge(options, env):
    submit(
        config(base=SHARED, samples=10), "a.h5", 3, "--account=ours", *options, "--mem=1G", **env
    )
    assert submissions() == [
        "array 0-2%1: --parsable --account=ours --mem=1G",
        "array none: --account=ours --mem=1G --dependency=afterok:1 --kill-on-invalid-dep=yes",
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["a.yaml", "a.h5"], "usage"),
        (["a.yaml", "a.h5", "two"], "usage"),
        (["-", "a.h5", 2], "must be a file"),
        (["a.yaml", "a.h5", 2], "stated seed"),
    ],
)
def test_a_bad_request_submits_nothing(arguments, cause):
    config(base=SHARED, seed=None)
    assert cause in submit(*arguments, status=2).stderr
    assert not Path("sbatch.log").exists()
