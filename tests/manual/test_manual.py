"""The manual's links lead somewhere, its examples work, and versions agree."""

import os
import re
import sys
from pathlib import Path

import pytest
from directed_animals import Result, __version__
from plugin_files import needs_numba
from programs import BUILD, ROOT, call, run

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
RUNNERS = {"sh": ("sh", "-ec"), "python": (sys.executable, "-B", "-c")}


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
        "PATH": f"bin:{BUILD}:{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT / "analysis/python"),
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


def test_the_readme_leads_to_an_observable_a_tail_and_a_figure():
    text = (ROOT / "README.md").read_text().split("activate")[1].split("In a [notebook]")[0]
    Path("configs").mkdir()
    tails = (ROOT / "configs/tails.yaml").read_text()
    for key, shorter in (("moves", 500), ("burn_in", 1)):
        tails = re.sub(rf"(?m)^{key}:.*", f"{key}: {shorter}", tails)
    Path("configs/tails.yaml").write_text(tails)
    follow(text.replace("samples: 1e4", "samples: 300"))
    assert "single_layers" in Result("mine.h5").observables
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
