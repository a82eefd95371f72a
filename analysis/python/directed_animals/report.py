"""One page that shows whatever a result holds."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import pandas as pd
from scipy.special import chdtrc

from . import figures, shape
from .fitting import Fit, TooLittleData, families, fit
from .linear import LINEAR_OBSERVABLES, fit_linear
from .page import Page
from .result import Result, counted, select
from .text import describe_fit, table_of_fits, with_error

_Found = TypeVar("_Found")

#: For each observable whose exponent is fitted, a value to compare it with, if there is one.
_Marks = dict[str, tuple[str, float] | None]
_MARKS: _Marks = {"height": ("9/11", 9 / 11), "width": ("1/2", 1 / 2)}
_CROSSING = "About two thirds of the bars should cross the line."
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
    is_gas = "activity" in result.labels
    verdict, is_sound = _check_exact_means(result, "density" if is_gas else "width")
    page.section("Warnings")
    page.warnings(result.warnings + [verdict] * (not is_sound))

    page.section("Answer")
    is_chain = not is_gas and "source" not in result.labels
    marks = _marks_of_pyramids(result) if is_chain else _MARKS
    fits = {} if is_gas else _add_answers(page, result, marks)
    samples = result.ensembles["samples"]
    page.text(
        f"This rests on {counted(samples.sum(), 'sample')} in {counted(len(samples), 'ensemble')}"
        + (", a snapshot of an unfinished job. " if result.is_partial else ". ")
        + verdict * is_sound
    )
    if is_gas:
        _add_gas(page, result)
    elif is_chain:
        _add_exponents(page, fits, marks)
        _add_distributions(page, result)
        _add_burn_in(page, result)
    else:
        _add_exponents(page, fits, marks)
        for add in (_add_distributions, _add_holes, _add_dimensions, _add_width_check):
            add(page, result)
    _add_means(page, result)
    _add_runs(page, result)
    return page


def _fit_each(
    page: Page, result: Result, observable: str, method: Callable[[Result, str, str, str], _Found]
) -> dict[str, _Found]:
    """By lattice and source. The page is told of those that cannot be fitted."""
    found = {}
    for lattice, source in families(result, observable) if observable in result.observables else ():
        try:
            found[f"{lattice}, {source}"] = method(result, observable, lattice, source)
        except TooLittleData as error:
            page.text(f"{lattice}, {source}: no fit of the {observable}; {error}.")
    return found


def _marks_of_pyramids(result: Result) -> _Marks:
    """The exponent across is known exactly, and differs between two dimensions and three."""
    in_plane = result.ensembles["lattice"].isin(["square", "triangular"])
    across = ("1", 1.0) if in_plane.all() else None if in_plane.any() else ("5/6", 5 / 6)
    return {"height": None, "gyration_along": None, "gyration_across": across}


def _add_answers(page: Page, result: Result, marks: _Marks) -> dict[str, dict[str, Fit]]:
    fits = {}
    for observable, mark in marks.items():
        fits[observable] = _fit_each(page, result, observable, fit)
        for name, found in fits[observable].items():
            answer = f"{name}: the {observable} has {describe_fit(found)}."
            if mark:
                errors = abs(found.exponent - mark[1]) / found.error
                answer += f" The exponent is {errors:.1f} errors from {mark[0]}."
            page.text(answer)
    for observable in LINEAR_OBSERVABLES:
        for name, line in _fit_each(page, result, observable, fit_linear).items():
            page.text(f"{name}: {observable}: {line}.")
    return fits


def _check_exact_means(result: Result, observable: str) -> tuple[str, bool]:
    """A verdict on all the ensembles together, and whether it is a good one."""
    deviations = shape.exact_check(result, observable).query("samples >= 30")["deviation"]
    if deviations.empty:
        return "", True
    chi2 = deviations @ deviations
    chance = chdtrc(len(deviations), chi2)
    if chance >= 0.01:
        verdict = "agrees with its exact values"
    elif chance >= 1e-4:
        verdict = (
            "is further from its exact values than chance often gives; check with another seed"
        )
    else:
        verdict = "disagrees with its exact values; do not trust this result"
    evidence = f"chi-square {chi2:.1f} for {counted(len(deviations), 'ensemble')}, p = {chance:.2g}"
    return f"The mean {observable} {verdict} ({evidence}).", bool(chance >= 0.01)


def _add_runs(page: Page, result: Result) -> None:
    page.section("Config")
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
    if "size" in result.labels:
        page.figure("means", figures.means(result), "Means against size.")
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


def _add_exponents(page: Page, fits: dict[str, dict[str, Fit]], marks: _Marks) -> None:
    for observable, mark in marks.items():
        page.section(f"Exponent of the {observable}")
        page.figure(
            f"{observable}-exponent",
            figures.local_exponents(fits[observable], observable, mark),
            "Slopes between sizes about a factor of two apart (points), those of the best fit "
            "(lines), and the extrapolation with its total error (open, at 0). The right panel "
            "leaves out the smallest sizes.",
        )
        for name, found in fits[observable].items():
            page.table(table_of_fits(found.fits), f"Every form and cut-off: {name}")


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
            f"The {quantity}, by scale. Near the size of the whole animal it means nothing. The "
            "bars take the bins to be independent, and so are only a guide.",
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


def _add_width_check(page: Page, result: Result) -> None:
    page.section("Check against the exact width")
    page.figure("width-check", figures.width_check(result), _CROSSING)


def _add_burn_in(page: Page, result: Result) -> None:
    page.section("Equilibration")
    page.text(
        "These animals come from Markov chains, and are uniform only in the limit of a long "
        "burn-in. Each chain is watched for drift, and a warning is given if any is found."
    )
    caption = "The mean height during the burn-in. At equilibrium, each curve is flat."
    page.figure("height-stages", figures.pyramid_stages(result), caption)


def _add_gas(page: Page, result: Result) -> None:
    caption = "Density against activity. Lines join the exact values, where they are known."
    page.figure("gas-density", figures.gas_density(result), caption)
    page.section("Equilibration")
    caption = "The mean density during the burn-in. At equilibrium, each curve ends flat."
    page.figure("gas-stages", figures.gas_stages(result), caption)
    page.section("Check against the exact density")
    page.figure("gas-check", figures.gas_check(result), _CROSSING)
