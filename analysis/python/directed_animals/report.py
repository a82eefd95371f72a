"""One page that shows whatever a result holds."""

from __future__ import annotations

from pathlib import Path

import pandas as pd
from scipy.special import chdtrc

from . import figures, shape
from .fitting import TooLittleData, families, fit
from .page import Page
from .result import Result, select
from .text import describe_fit, table_of_fits, with_error

_MARKS = {"height": ("9/11", 9 / 11), "width": ("1/2", 1 / 2)}
_DIMENSIONS = {
    "box_counts": ("side of a box", "local box dimension"),
    "mass_within": ("distance from the source", "local mass dimension"),
    "hole_sizes": ("sites in the hole", "local hole-size exponent"),
}


def write_report(
    result: Result, output: Path, figure_folder: Path | None = None, image_format: str = "pdf"
) -> None:
    page = build_report(result)
    page.write(output)
    if figure_folder:
        figure_folder.mkdir(parents=True, exist_ok=True)
        for name, figure in page.figures.items():
            figures.save(figure, figure_folder / f"{name}.{image_format}", image_format)


def build_report(result: Result) -> Page:
    more = f" and {len(result.files) - 1} more" if result.files[1:] else ""
    page = Page(f"Report on {result.files[0].path.name}{more}")
    sections = _GAS_SECTIONS if "activity" in result.labels else _ANIMAL_SECTIONS
    for add in (_add_runs, _add_means, *sections):
        add(page, result)
    return page


def _add_runs(page: Page, result: Result) -> None:
    page.section("Config")
    page.text(
        f"{result.ensembles['samples'].sum():,} samples in {len(result.ensembles)} ensembles."
    )
    for file in result.files:
        page.code(
            f"{file.path.name}: version {file.version}, commit {file.commit}",
            file.config,
            is_open=len(result.files) == 1,
        )
    page.table(
        result.provenance[["file", "started", "host", "threads", "ranks", "seconds"]].round(1),
        "Provenance",
    )


def _add_means(page: Page, result: Result) -> None:
    page.section("Means")
    lines = result.summary
    shown = lines.assign(shown=[with_error(*pair) for pair in zip(lines["mean"], lines["stderr"])])
    table = (
        shown.set_index([*result.labels, "observable"])["shown"]
        .unstack()
        .reindex(columns=result.observables)
    )
    counts = result.ensembles.set_index(result.labels)["samples"].map("{:,}".format)
    page.text("The figures in brackets are the standard error of the last places.")
    page.table(
        counts.to_frame().join(table).reset_index(), "Table of means" if len(counts) > 24 else None
    )


def _add_exponents(page: Page, result: Result) -> None:
    page.figure("means", figures.means(result), "Means against size.")
    for observable, mark in _MARKS.items():
        page.section(f"Exponent of the {observable}")
        fits = {}
        for lattice, source in (
            families(result, observable) if observable in result.observables else ()
        ):
            name = f"{lattice}, {source}"
            try:
                fits[name] = found = fit(result, observable, lattice, source)
            except TooLittleData as error:
                page.text(f"{name}: {error}.")
                continue
            page.text(
                f"{name}: {describe_fit(found)}. That is "
                f"{abs(found.exponent - mark[1]) / found.error:.1f} errors from {mark[0]}."
            )
            page.table(table_of_fits(found.fits), "Every form and cut-off")
        page.figure(
            f"{observable}-exponent",
            figures.local_exponents(fits, observable, mark),
            "Slopes between sizes (points), those of the best fit (lines), and the extrapolation "
            "with its total error (open, at 0). The right panel leaves out the smallest sizes. "
            "Slopes too noisy for the scale are not shown.",
        )


def _add_distributions(page: Page, result: Result) -> None:
    page.section("Distributions")
    for observable in _MARKS:
        page.figure(
            f"{observable}-distribution",
            figures.distributions(result, observable),
            f"The {observable} over its mean. Curves that coincide have reached the limiting "
            "shape.",
        )
    for name, distance in [
        ("profile_along", "layer"),
        ("profile_across", "distance from the axis"),
    ]:
        page.figure(
            name,
            figures.density_profile(result, name, distance),
            f"Where the cells are, by {distance}.",
        )


def _add_holes(page: Page, result: Result) -> None:
    page.section("Holes and components")
    page.figure(
        "holes-per-cell", figures.holes_per_cell(result), "The mean number of holes, over the size."
    )
    for name in ("hole_sizes", "component_sizes"):
        page.figure(
            name,
            figures.size_distribution(result, name),
            f"The distribution of {name.replace('_', ' ')}, at the largest size.",
        )


def _add_dimensions(page: Page, result: Result) -> None:
    page.section("Fractal dimensions")
    table = dimensions(result)
    if not table.empty:
        page.text(
            "Effective values at the size and over the scales shown. The uncertainty is the "
            "drift over those scales, and is not a standard error."
        )
        page.table(table)
    for name, (scale, quantity) in _DIMENSIONS.items():
        page.figure(
            f"{name}-slope",
            figures.local_dimensions(result, name, scale, quantity),
            f"The {quantity}, by scale.",
        )


def dimensions(result: Result) -> pd.DataFrame:
    rows = []
    for name, (_, quantity) in _DIMENSIONS.items():
        for family, ensembles in shape.ensembles_with(result, "profiles", name):
            if name == "mass_within":  # an animal has many boxes and holes, but only one source
                counts = [
                    select(result.ensembles, **labels)["samples"].item() for labels in ensembles
                ]
                ensembles = [
                    labels
                    for labels, count in zip(ensembles, counts)
                    if count >= min(max(counts), 1000)
                ]
            if found := shape.plateau(shape.slopes_of(result, name, ensembles[-1])):
                rows.append(
                    [
                        quantity.removeprefix("local "),
                        family,
                        f"{ensembles[-1]['size']:,}",
                        with_error(*found[:2]),
                        f"{found[2]:,.0f} to {found[3]:,.0f}",
                    ]
                )
    return pd.DataFrame(rows, columns=["quantity", "ensemble", "size", "value", "scales"])


def _add_exact_check(page: Page, result: Result, observable: str) -> None:
    page.section(f"Check against the exact {observable}")
    deviations = shape.exact_check(result, observable).query("samples >= 30")["deviation"]
    if len(deviations):
        chi2 = deviations @ deviations
        chance = chdtrc(len(deviations), chi2)
        verdict = "They agree." if chance > 1e-3 else "THEY DISAGREE: do not trust this result."
        page.text(
            f"Means against their exact values: chi-square {chi2:.1f} for {len(deviations)} "
            f"ensembles (p = {chance:.2g}). {verdict}"
        )


def _add_width_check(page: Page, result: Result) -> None:
    _add_exact_check(page, result, "width")
    caption = "About two thirds of the bars should cross the line."
    page.figure("width-check", figures.width_check(result), caption)


def _add_gas(page: Page, result: Result) -> None:
    page.section("Density")
    caption = "Density against activity. Lines join the exact values, where they are known."
    page.figure("gas-density", figures.gas_density(result), caption)
    _add_exact_check(page, result, "density")


_ANIMAL_SECTIONS = [
    _add_exponents,
    _add_distributions,
    _add_holes,
    _add_dimensions,
    _add_width_check,
]
_GAS_SECTIONS = [_add_gas]
