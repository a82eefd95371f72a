"""Paths as a shell would read them, and a config from the standard input."""

import os
from pathlib import Path

import pytest
from programs import TINY, animals, config, run


def results():
    return sorted(str(path) for path in Path().rglob("*.h5"))


@pytest.mark.parametrize("as_option", [False, True])
@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("$SCRATCH/x.h5", "big disk/x.h5"),
        ("r_${TASK}_b.h5", "r_7_b.h5"),
        ("~/x.h5", "home/x.h5"),
        ("./~/x.h5", "~/x.h5"),
        ("~old.h5", "~old.h5"),
        ("$$TASK.h5", "$TASK.h5"),
        ("5$.h5", "5$.h5"),
        ("$ODD.h5", "$TASK.h5"),
    ],
)
def test_an_output_is_expanded_once_and_opens_without_its_variables(written, meant, as_option):
    env = {"SCRATCH": "big disk", "TASK": "7", "ODD": "$TASK", "HOME": os.path.abspath("home")}
    path = config(base=TINY, output=None if as_option else written)
    run(path, *([f"--output={written}"] if as_option else []), env=env)
    assert results() == [meant]
    assert "finished" in animals("status", meant).stdout
    assert "finished" in animals("status", written, env=env).stdout


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("$ANIMALS_UNSET/x.h5", "the variable ANIMALS_UNSET is not set"),
        ("${ANIMALS_EMPTY}/x.h5", "the variable ANIMALS_EMPTY is not set, or is empty"),
        ("${HOME:-here}/x.h5", "is not a variable"),
        ("~nobody-at-all/x.h5", "names no home folder"),
    ],
)
def test_what_cannot_be_expanded_is_refused_by_name(written, cause):
    env = {"ANIMALS_EMPTY": ""}
    assert cause in run(config(base=TINY, output=written), env=env, status=2).stderr
    assert cause in animals("draw", "--size", 5, "--output", written, env=env, status=2).stderr
    assert os.listdir() == ["a.yaml"]
    run("a.yaml", "--output", "b.h5", env=env)


def test_a_dangling_link_on_the_way_is_named():
    Path("results").symlink_to("gone")
    stderr = run(config(base=TINY, output="results/a.h5"), status=None).stderr
    assert "results is a link to gone" in stderr


def test_configs_that_differ_after_a_point_get_a_result_each():
    for name in ("run_0.25", "run_0.75", "run_1.5.yaml"):
        run(config(base=TINY).rename(name))
    assert results() == ["run_0.25.h5", "run_0.75.h5", "run_1.5.h5"]


def test_a_config_from_the_standard_input():
    with config(base=TINY).open() as text:
        run("-", stdin=text)
    assert "nothing to do" in run("a.yaml", "--output", "stdin.h5").stderr
    with config(base=TINY, sizes="ten").open() as text:
        assert "stdin:1: sizes" in run("-", stdin=text, status=2).stderr


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32"])
def test_a_path_keeps_characters_beyond_16_bits(encoding):
    Path("a.yaml").write_text("sizes: 5\nsamples: 5\noutput: 𝜈.h5\n", encoding)
    run("a.yaml")
    assert Path("𝜈.h5").exists()
