"""The manual's links lead somewhere, its tutorial prints what it shows, and versions agree."""

import os
import re
import sys
from pathlib import Path

import pytest
from directed_animals import __version__
from programs import BUILD, ROOT, call, run

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def anchors_in(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_leads_here(page):
    prose = re.sub("```.*?```", "", page.read_text(), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors_in(target), anchor
    if page.parent.name == "docs":
        assert f"(docs/{page.name})" in (ROOT / "README.md").read_text()


def test_the_tutorial_prints_what_it_shows():
    text = (ROOT / "docs/tutorial.md").read_text().split("## 2.")[1]
    Path("bin").mkdir()
    Path("bin/python").write_text(f'#!/bin/sh\nexec "{sys.executable}" -B "$@"\n')
    Path("bin/python").chmod(0o755)
    env = {"PATH": f"bin:{BUILD}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT / "analysis/python")}
    printed = ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "yaml":
            Path("first.yaml").write_text(block)
        elif language == "sh":
            printed = call("sh", "-ec", block, env=env).stdout
        else:
            assert " ".join(block.split()) in " ".join(printed.split())
    assert all(map(os.path.exists, ["first.html", "figures/height-exponent.png", "tallest.png"]))


def test_every_part_has_the_same_version():
    assert __version__ in run("--version").stdout
    assert f"Version: {__version__}\n" in (ROOT / "analysis/r/DESCRIPTION").read_text()
    assert f"## {__version__}\n" in (ROOT / "CHANGELOG.md").read_text()
