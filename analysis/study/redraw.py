"""Recomputes every number and figure of docs/results.md, and the README's headline, from data/."""

from pathlib import Path

import checks
import numpy as np
from checks import LATTICES
from directed_animals import Fit, Result, figures, fit, shape
from directed_animals.report import dimensions
from directed_animals.result import select
from directed_animals.text import table_of_fits, with_error
from pages import fill, shown, table

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


def effort(result: Result) -> str:
    cells = (
        (result.ensembles["samples"] * result.ensembles["size"].astype(float))
        .groupby(result.ensembles["lattice"])
        .sum()
    )
    return (
        f"The height data are the pilot and {len(result.files) - 1} runs, each with its own seed: "
        f"{result.ensembles['samples'].sum():.2g} animals of up to "
        f"{result.ensembles['size'].max():,} cells, with "
        f"{cells['square']:.2g} cells in all on the square lattice and {cells['triangular']:.2g} "
        "on the triangular one."
    )


def headline(square: Fit, triangular: Fit) -> str:
    return (
        f"The mean height grows as n^ν, with **ν = {shown(square)}** on the square lattice and\n"
        f"{shown(triangular)} on the triangular one. The old guess of 9/11 = 0.81818 is "
        f"{(9 / 11 - square.exponent) / square.error:.0f} errors above the first.\n"
        "That excludes it, unless a correction to scaling dies as slowly as about n^-0.3."
    )


def exponents(fits: dict[str, Fit]) -> str:
    rows = [
        [
            name,
            f"**{shown(one)}**",
            f"{one.statistical:.1e}",
            f"{one.systematic:.1e}",
            f"{(9 / 11 - one.exponent) / one.error:.1f} errors",
            with_error(one.amplitude, one.amplitude_error),
        ]
        for name, one in fits.items()
    ]
    square, triangular = fits.values()
    gap = abs(square.exponent - triangular.exponent) / np.hypot(square.error, triangular.error)
    return (
        table(["Lattice", "ν", "Statistical", "Systematic", "Below 9/11 by", "Amplitude A"], rows)
        + f"\n\nThe two lattices differ by {gap:.1f} of their combined error. "
        + f"The total error on the square lattice is {square.error:.1e}, and the aim is 5e-05."
    )


def corrections(result: Result, fits: dict[str, Fit]) -> str:
    rows = []
    for name, free in fits.items():
        shares = (free.deltas.cumsum() - free.deltas / 2) / free.deltas.sum()
        low, high = np.interp([0.16, 0.84], shares, shares.index)
        fixed = fit(result, "height", name, delta=2 * fits["square"].exponent - 1)
        rows.append(
            [
                name,
                f"{low:.2f} to {high:.2f}",
                shown(fixed),
                with_error(fixed.amplitude, fixed.amplitude_error),
            ]
        )
    best = table_of_fits(fits["square"].fits.nlargest(5, "weight"))
    return (
        table(
            ["Lattice", "D, central 68% of the weight", "ν if D = 2ν - 1", "A if D = 2ν - 1"], rows
        )
        + "\n\nThe fits of most weight on the square lattice:\n\n"
        + table(list(best), best.to_numpy())
    )


def distribution(result: Result) -> str:
    rows = []
    for lattice in LATTICES:
        for size in (512, 2048, 131_072):
            histogram = result.histogram("height", lattice=lattice, size=size)
            rows.append(
                [
                    lattice,
                    f"{size:,}",
                    f"{histogram['count'].sum():.1e}",
                    *(f"{value:.4f}" for value in shape.reduced_moments(histogram).values()),
                ]
            )
    return table(["Lattice", "Size", "Animals", "σ / mean", "Skewness", "Excess kurtosis"], rows)


def compact(result: Result) -> str:
    fits = {lattice: fit(result, "height", lattice) for lattice in LATTICES}
    return table(
        ["Lattice", "ν", "Amplitude A"],
        [
            [name, shown(one), with_error(one.amplitude, one.amplitude_error)]
            for name, one in fits.items()
        ],
    )


def holes(result: Result) -> str:
    """The mean number of holes is fitted by a n + b sqrt(n) + c, from size 1,024 up."""
    rows = []
    for lattice in LATTICES:
        lines = select(result.summary, lattice=lattice, observable="holes").query("size >= 1024")
        n, mean, error = lines[["size", "mean", "stderr"]].to_numpy(float).T
        line, covariance = np.polyfit(n**0.5, mean, 2, w=1 / error, cov="unscaled")
        chi2 = np.sum(((np.polyval(line, n**0.5) - mean) / error) ** 2)
        dof = len(n) - len(line)
        variance = covariance[0, 0] * max(1, chi2 / dof)
        rows.append([lattice, with_error(line[0], np.sqrt(variance)), f"{chi2:.1f} for {dof}"])
    return table(["Lattice", "Holes per cell", "χ² for its degrees of freedom"], rows)


def main() -> None:
    heights = Result(HERE / "data/pilot.h5", *sorted(HERE.glob("data/height-*.h5")))
    shapes = Result(HERE / "data/shape.h5")
    fits = {lattice: fit(heights, "height", lattice) for lattice in LATTICES}
    fractal = dimensions(shapes)
    nu = fits["square"].exponent
    blocks = {
        "effort": effort(heights),
        "exponents": exponents(fits),
        "corrections": corrections(heights, fits),
        "cutoffs": checks.cutoffs(heights),
        "nine_elevenths": checks.nine_elevenths(fits),
        "exact_widths": checks.exact_widths(heights),
        "exact_heights": checks.exact_heights(fits, HERE / "data"),
        "distribution": distribution(heights),
        "compact": compact(Result(HERE / "data/compact.h5")),
        "holes": holes(Result(HERE / "data/shape.h5", HERE / "data/holes.h5")),
        "dimensions": table(list(fractal), fractal.to_numpy()),
        "guesses": f"With the measured ν, these are {1 / nu:.3f} and {3 - 2 * nu:.3f}.",
        "headline": headline(*fits.values()),
    }
    for page in ("docs/results.md", "README.md"):
        fill(ROOT / page, blocks)
    for name, figure in {
        "height-exponent": figures.local_exponents(fits, "height", ("9/11", 9 / 11)),
        "height-distribution": figures.distributions(heights, "height"),
        "hole-sizes": figures.size_distribution(shapes, "hole_sizes"),
        "box-dimension": figures.local_dimensions(
            shapes, "box_counts", "side of a box", "local box dimension"
        ),
        "mass-dimension": figures.local_dimensions(
            shapes, "mass_within", "distance from the source", "local mass dimension"
        ),
    }.items():
        assert figure is not None
        figures.save(figure, ROOT / f"docs/figures/{name}.svg", "svg")


if __name__ == "__main__":
    main()
