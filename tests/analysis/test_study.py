"""Today's programs give the study's stored data, and today's analysis its printed figures."""

import re
import sys
from pathlib import Path

import pandas as pd
import pytest
from directed_animals import Result
from legibility import faults_of
from programs import ROOT, animals, run
from synthetic import STUDY

sys.path.append(str(ROOT / "analysis/study"))

from pages import filled
from pyramid_tables import CUTOFFS
from redraw import Study


@pytest.fixture(scope="module")
def study():
    return Study()


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("pilot", {"lattice": "triangular", "sizes": 8, "samples": 4_500_000}),
        ("components", {"lattice": "square", "sizes": 8, "samples": 4e6}),
        ("collapse", {"sizes": 32, "beta": 1}),
    ],
)
def test_a_stored_ensemble_comes_out_again(name, part):
    text = (STUDY.parent / f"configs/{name}.yaml").read_text()
    for key, value in part.items():
        text = re.sub(rf"(?m)^{key}:.*(\n  .*)*", f"{key}: {value}", text)
    Path("a.yaml").write_text(text)
    run("a.yaml", "--output", "a.h5")
    again = Result("a.h5")
    where = again.ensembles.iloc[0][list(again.labels)].to_dict()
    stored = Result(STUDY / f"{name}.h5").table("summary", **where)
    pd.testing.assert_frame_equal(again.table("summary"), stored, check_exact=True)


@pytest.mark.parametrize("lattice", ["square", "triangular"])
def test_the_stored_counts_by_height_come_out_again(lattice):
    counted = animals("count", "--lattice", lattice, "--max-size", 16, "--by", "height").stdout
    assert "\n16,16," in counted
    assert (STUDY / f"exact-heights-{lattice}.csv").read_text().startswith(counted)


@pytest.mark.parametrize(
    "page", ["README.md", pytest.param("docs/results.md", marks=pytest.mark.long)]
)
def test_a_page_has_the_studys_figures(study, page):
    text = (ROOT / page).read_text()
    assert "<!-- headline -->" in text
    assert text.splitlines() == filled(text, study.blocks()).splitlines(), (
        "run analysis/study/redraw.py"
    )


@pytest.mark.long
def test_the_studys_figures_are_legible(study):
    figures = study.figures()
    assert {name: faults_of(one) for name, one in figures.items()} == dict.fromkeys(figures, [])


def test_a_stale_figure_is_noticed(study):
    text = (ROOT / "README.md").read_text()
    stale = text.replace("**ν = 0.8173", "**ν = 0.8174")
    assert stale != text == filled(stale, study.blocks())


def test_the_quoted_lengths_agree_in_three_dimensions(study):
    height, along = study.lengths["height"], study.lengths["gyration_along"]
    assert abs(along.exponent / 2 - height.exponent) < height.error


def test_the_null_test_passes_at_every_cutoff(study):
    assert max(map(study.null.errors_from_zero, CUTOFFS)) < 2.5
