"""Recomputes every number and figure of docs/results.md, and the README's headline, from data/."""

import textwrap
from pathlib import Path

import checks
import cylinder_tables
import pyramid_tables
from box_dimension import box_table
from checks import LATTICES
from directed_animals import (
    Extrapolation,
    Fit,
    JointFit,
    Result,
    extrapolate,
    figures,
    fit,
)
from directed_animals.report import dimensions
from directed_animals.text import with_error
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


def headline(best: Extrapolation, fits: dict[str, Fit]) -> str:
    return textwrap.fill(
        f"The mean height grows as n^ν, with **ν = {shown(best)}**, extrapolated from exact "
        f"transfer matrices on cylinders. Sampling checks it: {shown(fits['square'])} on the "
        f"square lattice and {shown(fits['triangular'])} on the triangular one. The leading "
        f"correction dies as n^-D, with D = {with_error(best.delta, best.delta_error)}. The old "
        "guess of 9/11 = 0.81818 is excluded.",
        100,
    )


def exponents(result: Result, fits: dict[str, Fit], best: Extrapolation) -> str:
    def against_cylinders(one: Fit | JointFit) -> list[str]:
        return [shown(one), f"{(one.exponent - best.exponent) / one.error:+.1f}"]

    rows = [
        [
            name,
            *against_cylinders(free),
            *against_cylinders(fit(result, "height", name, delta=best.delta)),
        ]
        for name, free in fits.items()
    ]
    joint = (fit(result, "height", jointly=True, delta=delta) for delta in (None, best.delta))
    rows.append(["both, jointly", *(text for one in joint for text in against_cylinders(one))])
    away_title = "Errors from the cylinders' ν"
    return table(["Lattice", "ν", away_title, "ν with the cylinders' D", away_title], rows)


def amplitudes(result: Result, best: Extrapolation) -> str:
    rows = []
    for name in LATTICES:
        one = fit(result, "height", name, delta=best.delta, exponent=best.exponent)
        rows.append(
            [
                name,
                with_error(one.amplitude, one.amplitude_error),
                with_error(one.correction, one.correction_error),
                f"{one.best['chi2']:.1f} for {one.best['dof']}",
            ]
        )
    return table(["Lattice", "A", "A a", "χ² for its degrees of freedom"], rows)


def distribution(result: Result) -> str:
    ratios = (result.spread, result.skewness, result.kurtosis)
    return table(
        ["Lattice", "Size", "σ / mean", "Skewness", "Excess kurtosis"],
        [
            [
                lattice,
                f"{size:,}",
                *(ratio("height", lattice=lattice, size=size) for ratio in ratios),
            ]
            for lattice in LATTICES
            for size in (512, 2048, 131_072)
        ],
    )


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
    lines = {lattice: fit(result, "holes", lattice, density=True) for lattice in LATTICES}
    return table(
        ["Lattice", "Holes per cell", "From size", "χ² for its degrees of freedom"],
        [
            [
                name,
                with_error(one.density, one.error),
                f"{one.min_size:,}",
                f"{one.chi2:.1f} for {one.dof}",
            ]
            for name, one in lines.items()
        ],
    )


def main() -> None:
    heights = Result(HERE / "data/pilot.h5", *sorted(HERE.glob("data/height-*.h5")))
    shapes = Result(HERE / "data/shape.h5")
    pyramids = Result(HERE / "data/pyramids.h5")
    fits = {lattice: fit(heights, "height", lattice) for lattice in LATTICES}
    fractal = dimensions(shapes)
    gaps = cylinder_tables.read_all(HERE / "data")
    best = extrapolate(gaps["square", "0"])
    nu = best.exponent
    blocks = {
        "effort": effort(heights),
        "sequences": cylinder_tables.sequences(gaps, best),
        "predictions": cylinder_tables.predictions(gaps["square", "0"], best),
        "ratios": cylinder_tables.ratios(gaps, best),
        "slower": cylinder_tables.slower(gaps["square", "0"], best),
        "fractions": cylinder_tables.fractions(best),
        "exponents": exponents(heights, fits, best),
        "amplitudes": amplitudes(heights, best),
        "boxes": box_table(shapes, nu),
        "cutoffs": checks.cutoffs(heights),
        "exact_widths": checks.exact_widths(heights),
        "exact_heights": checks.exact_heights(fits, HERE / "data"),
        "distribution": distribution(heights),
        "compact": compact(Result(HERE / "data/compact.h5")),
        "holes": holes(Result(HERE / "data/shape.h5", HERE / "data/holes.h5")),
        "dimensions": table(list(fractal), fractal.to_numpy()),
        "guesses": f"With the cylinders' ν, these are {1 / nu:.3f} and {3 - 2 * nu:.3f}.",
        "pyramid_verdict": textwrap.fill(pyramid_tables.verdict(pyramids), 100),
        "pyramid_exponents": pyramid_tables.exponents(pyramids),
        "headline": headline(best, fits),
    }
    for page in ("docs/results.md", "README.md"):
        fill(ROOT / page, blocks)
    for name, figure in {
        "cylinder-exponent": cylinder_tables.figure(gaps, best),
        "height-exponent": figures.local_exponents(fits, "height", ("9/11", 9 / 11)),
        "pyramid-exponent": figures.local_exponents(
            fit(pyramids, jointly=True).separate, "height", None
        ),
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
