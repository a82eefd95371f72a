"""One page that shows whatever a result holds."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ..fits import shape
from ..fits.fit import fit
from ..fits.forms import MIN_SIZES
from ..fits.linear import LINEAR_OBSERVABLES, fit_linear
from ..fits.power_law import Fit
from ..fits.size_series import SizeSeries, TooLittleData
from ..fits.text import describe_fit, table_of_fits, with_error
from ..plot.distributions import draw_laws
from ..results import laws
from ..results.export import draft_of
from ..results.files import ResultError, files_kept_open, require_known
from ..results.labels import as_stored, counted, name_of, select
from ..results.result import Result
from ..results.warning_codes import ResultWarning
from . import figures
from .chains import add_chains
from .limits import add_limits
from .page import Page

_Found = TypeVar("_Found")

#: For each observable whose exponent is fitted, a value to compare it with, if there is one.
_Marks = dict[str, tuple[str, float] | None]
_MARKS: _Marks = {"height": ("9/11", 9 / 11), "width": ("1/2", 1 / 2)}
_OLD_GUESS = " It takes longer runs to exclude that old guess, as the manual's results do."
_CROSSING = "About two thirds of the bars should cross the line."


def write_report(
    result: Result,
    output: Path,
    figure_folder: Path | None = None,
    image_format: str = "pdf",
    against: str | None = None,
) -> None:
    page = build_report(result, against)
    page.write(output)
    if figure_folder:
        figure_folder.mkdir(parents=True, exist_ok=True)
        for name, figure in page.figures.items():
            with draft_of(figure_folder / f"{name}.{image_format}") as draft:
                figures.save(figure, draft, image_format)


@files_kept_open()
def build_report(result: Result, against: str | None = None) -> Page:
    """`against` is the label of a user's experiment that plays the size."""
    more = f" and {len(result.files) - 1} more" if result.files[1:] else ""
    page = Page(f"Report on {result.files[0].path.name}{more}")
    is_own, is_gas = result.kind == "custom", result.kind == "gas"
    numeric = list(result.ensembles[result.labels].select_dtypes("number"))
    if against is not None:
        choices = [name for name in numeric if is_own or name == "size"]
        against = as_stored(against, choices)
        require_known(against, choices, "labels that can play the size")
    elif "size" in numeric:
        against = "size"
    verdict, is_sound = _check_exact_means(result, "density" if is_gas else "width")
    page.section("Warnings")
    page.warnings(result.warnings if is_sound else [*result.warnings, verdict])

    if result.weight:
        _add_weighted(page, result, result.weight)
        add_chains(page, result)
        _add_means(page, result, None)
        _add_runs(page, result)
        return page

    page.section("Answer")
    marks = {name: mark for name, mark in _marks_of(result).items() if result.is_built_in(name)}
    fits = _add_answers(page, result, marks, against) if against else {}
    samples = result.ensembles["samples"]
    page.text(
        f"This rests on {counted(samples.sum(), 'sample')} in {counted(len(samples), 'ensemble')}"
        + (", a snapshot of an unfinished job. " if result.is_partial else ". ")
        + (verdict if is_sound else "")
    )
    if is_own:  # its means are its answer
        scanned = max(numeric, key=lambda name: result.ensembles[name].nunique(), default=None)
        _add_means(page, result, against or scanned)
    _add_exponents(page, result, fits, marks)
    if is_gas:
        _add_gas(page, result)
    elif not is_own:
        for add in (_add_distributions, _add_holes, _add_dimensions, _add_width_check):
            add(page, result)
    if result.kind == "pyramids":
        _add_burn_in(page, result)
    add_chains(page, result)
    _add_own_observables(page, result)
    if against and not result.files[0].chain_means:
        add_limits(page, result, against)
    if not is_own:
        _add_means(page, result, against)
    _add_runs(page, result)
    return page


def _add_weighted(page: Page, result: Result, weight: str) -> None:
    page.section(f"The distribution of the {weight}")
    betas = np.unique(result.ensembles["beta"])
    # A user's model may be of interest only far from beta 0.
    is_far = result.kind == "custom" and not betas[0] <= 0 <= betas[-1]
    beta = betas[len(betas) // 2] if is_far else 0
    tables = {}
    for family in laws.families(result, {}):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ResultWarning)
                law = result.distribution(weight, beta=beta, where=family)
            tables[name_of(family)] = law
            page.warnings([f"{name_of(family)}: {text}" for text in law.attrs["warnings"]])
        except ResultError as error:
            page.text(f"{name_of(family)}: no distribution; {error}.")
    if tables:
        place = f"at beta {beta:g}" if result.kind == "custom" else "among uniform animals"
        caption = f"The probability of each {weight} {place}, from all the betas."
        page.figure(
            f"{weight}-law", figures.of_panels([partial(draw_laws, tables, weight)]), caption
        )
    page.section("Means against beta")
    caption = "The lines only join the points."
    page.figure("means-by-beta", figures.means(result, "beta"), caption)


def _fit_each(page: Page, series: SizeSeries, method: Callable[..., _Found]) -> dict[str, _Found]:
    """By family. The page is told of those that cannot be fitted, if a fit is to be expected."""
    found = {}
    for family in series.families():
        try:
            found[name_of(family)] = method(series, where=family)
        except TooLittleData as error:
            is_long = len(select(series.lines, **family)) >= MIN_SIZES
            if is_long or series.built_in_name in (*_MARKS, *LINEAR_OBSERVABLES, "components"):
                page.text(f"{name_of(family)}: no fit of the {series.observable}; {error}.")
    return found


def _marks_of(result: Result) -> _Marks:
    if result.kind != "pyramids":
        return _MARKS if result.kind == "animals" else {}
    # The exponent across is known exactly, and differs between two dimensions and three.
    in_plane = result.ensembles["lattice"].isin(["square", "triangular"])
    across = None
    if in_plane.all():
        across = ("1", 1.0)
    elif not in_plane.any():
        across = ("5/6", 5 / 6)
    return {"height": None, "gyration_along": None, "gyration_across": across}


def _add_answers(
    page: Page, result: Result, marks: _Marks, against: str
) -> dict[str, dict[str, Fit]]:
    """For every scalar observable, and first for those with marks."""
    fits: dict[str, dict[str, Fit]] = {}
    for observable in dict.fromkeys([*marks, *result.observables]):
        if observable not in result.observables:
            continue
        series = SizeSeries.of(result, observable, against)
        if series.built_in_name in LINEAR_OBSERVABLES:
            for name, line in _fit_each(page, series, fit_linear).items():
                page.text(f"{name}: {observable}: {line}.")
            continue
        fits[observable] = _fit_each(page, series, lambda data, where: fit(data, where=where))
        for name, found in fits[observable].items():
            answer = f"{name}: the {observable} has {describe_fit(found)}."
            if mark := marks.get(observable):
                errors = abs(found.exponent - mark[1]) / found.error
                answer += f" The exponent is {errors:.1f} errors from {mark[0]}."
                if mark == _MARKS["height"] and errors < 3:
                    answer += _OLD_GUESS
            page.text(answer)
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
    for plugin in result.plugins.drop_duplicates(["name", "digest"]).to_dict("records"):
        about = "{name}: {language} {role} from {file}, digest {digest}".format_map(plugin)
        page.code(about, plugin["source"] or "The result does not hold its source.", is_open=False)
    page.table(
        result.provenance[["file", "started", "host", "threads", "ranks", "seconds"]].round(1),
        "Provenance",
    )


def _add_means(page: Page, result: Result, against: str | None) -> None:
    page.section("Means")
    if against:
        page.figure("means", figures.means(result, against), f"Means against {against}.")
    lines = result.summary.set_index([*result.labels, "observable"])
    shown = dict(zip(lines.index, map(with_error, lines["mean"], lines["stderr"])))
    keys = list(result.ensembles[result.labels].itertuples(index=False, name=None))
    means = {name: [shown.get((*key, name), "") for key in keys] for name in result.observables}
    ensembles = result.ensembles.assign(samples=result.ensembles["samples"].map("{:,}".format))
    table = pd.concat([ensembles, pd.DataFrame(means)], axis=1).astype(str)
    page.text("The figures in brackets are the standard error of the last places.")
    page.table(table, "Table of means" if len(table) > 24 else None)


def _add_own_observables(page: Page, result: Result) -> None:
    page.section("Distributions and profiles from plug-ins")
    every = result.ensembles[result.labels].to_dict("records")
    captions = {"histograms": "The distribution of {}.", "profiles": "The mean of {} in each bin."}
    for kind, caption in captions.items():
        for name in sorted({name for own in every for name in result.available(kind, where=own)}):
            if not result.is_built_in(name):
                figure = figures.own_observable(result, kind, name)
                page.figure(f"{name}-{kind}", figure, caption.format(name))


def _add_exponents(
    page: Page, result: Result, fits: dict[str, dict[str, Fit]], marks: _Marks
) -> None:
    for observable in fits:
        if result.is_built_in(observable) and observable not in (*marks, "components"):
            continue
        mark = marks.get(observable)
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
    for observable in filter(result.is_built_in, _MARKS):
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
        "holes-per-cell",
        figures.holes_per_cell(result),
        "The mean number of holes over the size, and its limit for large animals.",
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
    for name, (scale, quantity) in shape.DIMENSIONS.items():
        page.figure(
            f"{name}-slope",
            figures.local_dimensions(result, name, scale, quantity),
            f"The {quantity}, by scale. Near the size of the whole animal it means nothing. The "
            "bars take the bins to be independent, and so are only a guide.",
        )


def dimensions(result: Result) -> pd.DataFrame:
    rows = []
    for name, (_, quantity) in shape.DIMENSIONS.items():
        for family, ensembles in shape.ensembles_with(result, "profiles", name):
            best = shape.best_for_dimension(result, name, ensembles)
            if found := shape.plateau(shape.slopes_of(result, name, best)):
                rows.append(
                    [
                        quantity.removeprefix("local "),
                        family,
                        f"{best['size']:,}",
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
