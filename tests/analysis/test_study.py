"""The figures in the README and in docs/results.md are those that the stored data give."""

import sys

import pytest
from legibility import faults_of
from programs import ROOT

sys.path.append(str(ROOT / "analysis/study"))

from pages import filled
from pyramid_tables import CUTOFFS
from redraw import PAGES, Study


@pytest.fixture(scope="module")
def study():
    return Study()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_has_the_studys_figures(study, page):
    text = page.read_text()
    assert "<!-- headline -->" in text
    assert text.splitlines() == filled(text, study.blocks()).splitlines(), (
        "run analysis/study/redraw.py"
    )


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
