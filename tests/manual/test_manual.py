"""The manual's links lead somewhere, its examples work, and versions agree."""

import math
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from directed_animals import Result, __version__
from plugin_files import needs_numba
from programs import BUILD, PACKAGE, ROOT, call, run

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
RUNNERS = {"sh": ("sh", "-ec"), "python": (sys.executable, "-B", "-c")}
needs_engine = pytest.mark.skipif(not PACKAGE.exists(), reason="needs the Python engine")


def anchors_in(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_leads_here(page):
    prose = re.sub("```.*?```", "", page.read_text(), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors_in(target), anchor
    if page.parent.name == "docs":
        assert f"(docs/{page.name})" in (ROOT / "README.md").read_text()


def follow(text):
    """Does as a reader would: saves the blocks that have a file's name before them, runs the
    commands and the Python, and compares what is shown with what was printed."""
    Path("bin").mkdir()
    Path("bin/python").write_text(f'#!/bin/sh\nexec "{sys.executable}" -B "$@"\n')
    Path("bin/python").chmod(0o755)
    env = {
        "PATH": f"bin:{ROOT}/tests/support/slurm:{BUILD}:{os.environ['PATH']}",
        "PYTHONPATH": str(PACKAGE if PACKAGE.exists() else ROOT / "analysis/python"),
        "ANIMALS_PYTHON": sys.executable,
    }
    printed = ""
    for before, language, block in re.findall(r"([^\n]*)\n\n```(\w+)\n(.*?)```", text, re.DOTALL):
        if name := re.search(r"(?:Save this as|config,) `(\S+)`", before):
            Path(name[1]).write_text(block)
        elif language == "text":
            assert " ".join(block.split()) in " ".join(printed.split())
        else:
            printed = call(*RUNNERS[language], block, env=env).stdout


def readme_section(title):
    return (ROOT / "README.md").read_text().split(f"## {title}")[1].split("\n## ")[0]


def shorten(config, **values):
    """Copies the example configs, and gives some keys of one of them other values."""
    shutil.copytree(ROOT / "configs", "configs")
    text = Path(config).read_text()
    for key, value in values.items():
        text = re.sub(rf"(?m)^{key}:.*", f"{key}: {value}", text)
    Path(config).write_text(text)


def test_the_readme_adds_an_observable():
    text = readme_section("Add an observable").split("activate")[1]
    follow(text.replace("samples: 1e4", "samples: 300"))
    assert "single_layers" in Result("mine.h5").observables


def test_the_readme_plans_a_job_and_submits_it_to_a_stand_in_for_slurm():
    shorten("configs/pilot.yaml", samples=1000)
    text = readme_section("Plan a cluster job")
    follow(text.replace("--core-hours 1000", "--core-hours 0.0002").replace(" 200 ", " 2 "))
    assert Path("big.shard-1-of-2.h5").exists()
    assert Result("big.h5").ensembles["samples"].min() >= 100


@needs_engine
def test_the_readmes_chain_finds_the_exact_mean():
    follow(readme_section("Write a Markov chain").replace("1e4", '2e3, "seed": 1'))
    [found] = Result(*Path().glob("*.h5")).summary.to_dict("records")
    exact = math.gamma(3 / 4) / math.gamma(1 / 4)
    assert abs(found["mean"] - exact) < 5 * found["stderr"] < 0.03  # a false alarm in 10^4


@needs_engine
def test_the_readme_draws_a_tail():
    shorten("configs/tails.yaml", moves=500, burn_in=1)
    follow(readme_section("Get a tail"))
    assert Path("tail.pdf").read_bytes().startswith(b"%PDF")


def test_the_tutorial_prints_what_it_shows():
    follow((ROOT / "docs/tutorial.md").read_text().split("## 2.")[1])
    assert all(map(os.path.exists, ["first.html", "figures/height-exponent.png", "tallest.png"]))


@needs_numba
def test_the_guide_to_chains_ends_with_curves_that_cross_at_the_critical_point():
    follow((ROOT / "docs/chains.md").read_text().replace("sweeps: 1e4", "sweeps: 2e3"))
    assert all(map(os.path.exists, ["traces.png", "binder.png"]))
    # At either end, the curves are over six errors apart.
    curves = Result("ising.h5").derive_at(lambda m: -m["m**4"] / m["m**2"] ** 2, [0.42, 0.46])
    small, large = curves["value"].to_numpy().reshape(2, 2)
    assert large[0] < small[0] and large[1] > small[1]


def test_every_part_has_the_same_version():
    assert __version__ in run("--version").stdout
    assert f"Version: {__version__}\n" in (ROOT / "analysis/r/DESCRIPTION").read_text()
    assert f"## {__version__}\n" in (ROOT / "CHANGELOG.md").read_text()
