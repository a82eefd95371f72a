"""Recomputes every number and figure of docs/results.md, and the README's headline, from data/."""

import textwrap
from functools import cached_property
from pathlib import Path

import checks
import cylinder_tables
import pyramid_tables
import weighted_tables
from box_dimension import box_table
from checks import LATTICES
from component_tables import Components
from directed_animals import (
    Extrapolation,
    Fit,
    JointFit,
    Result,
    extrapolate,
    fit,
    fit_joint,
    fit_linear,
)
from directed_animals.fits.text import with_error
from directed_animals.reports import figures
from directed_animals.reports.report import dimensions
from height_law import HeightLaw
from matplotlib.figure import Figure
from pages import Blocks, filled, shown, table

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
PAGES = [ROOT / "README.md", ROOT / "docs/results.md"]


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
    joint = (fit_joint(result, "height", delta=delta) for delta in (None, best.delta))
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
    lines = {lattice: fit_linear(result, "holes", lattice) for lattice in LATTICES}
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


def fractal_dimensions(result: Result) -> str:
    found = dimensions(result)
    return table(list(found), found.to_numpy())


class Study:
    """The stored data, and the fits that several tables and figures share."""

    def __init__(self) -> None:
        self.heights = Result(HERE / "data/pilot.h5", *sorted(HERE.glob("data/height-*.h5")))
        self.shapes = Result(HERE / "data/shape.h5")
        self.pyramids = Result(HERE / "data/pyramids.h5")
        self.compact = Result(HERE / "data/compact.h5")
        self.law = HeightLaw(self.heights, self.compact)
        self.components = Components(HERE / "data")
        self.gaps = cylinder_tables.read_all(HERE / "data")
        self.tails = weighted_tables.read_all(HERE / "data")
        self.lower_tail = weighted_tables.LowerTail.read(HERE / "data", self.heights)

    @cached_property
    def fits(self) -> dict[str, Fit]:
        return {lattice: fit(self.heights, "height", lattice) for lattice in LATTICES}

    @cached_property
    def best(self) -> Extrapolation:
        return extrapolate(self.gaps["square", "0"])

    @cached_property
    def null(self) -> pyramid_tables.NullTest:
        return pyramid_tables.NullTest.of(self.pyramids)

    @cached_property
    def lengths(self) -> dict[str, JointFit]:
        return pyramid_tables.lengths(self.pyramids)

    def blocks(self) -> Blocks:
        gaps, best, heights = self.gaps, self.best, self.heights
        nu = best.exponent
        return {
            "effort": lambda: effort(heights),
            "sequences": lambda: cylinder_tables.sequences(gaps, best),
            "predictions": lambda: cylinder_tables.predictions(gaps["square", "0"], best),
            "ratios": lambda: cylinder_tables.ratios(gaps, best),
            "slower": lambda: cylinder_tables.slower(gaps["square", "0"], best),
            "fractions": lambda: cylinder_tables.fractions(best),
            "exponents": lambda: exponents(heights, self.fits, best),
            "amplitudes": lambda: amplitudes(heights, best),
            "boxes": lambda: box_table(self.shapes, nu),
            "cutoffs": lambda: checks.cutoffs(heights),
            "exact_widths": lambda: checks.exact_widths(heights),
            "exact_heights": lambda: checks.exact_heights(self.fits, HERE / "data"),
            "height_ratios": self.law.ratio_table,
            "height_quantiles": self.law.quantile_table,
            "component_constants": self.components.constants,
            "component_quantiles": self.components.quantiles,
            "component_sizes": self.components.size_exponents,
            "hole_law": self.components.hole_law,
            "largest_hole": self.components.largest_hole,
            "enumerated": self.components.enumerated,
            "tail_places": lambda: weighted_tables.reach(self.tails),
            "upper_tail": lambda: weighted_tables.upper_exponents(self.tails, nu),
            "lower_tail": lambda: weighted_tables.lower_exponents(self.lower_tail, nu),
            "compact": lambda: compact(self.compact),
            "holes": lambda: holes(Result(HERE / "data/shape.h5", HERE / "data/holes.h5")),
            "dimensions": lambda: fractal_dimensions(self.shapes),
            "guesses": lambda: (
                f"With the cylinders' ν, these are {1 / nu:.3f} and {3 - 2 * nu:.3f}."
            ),
            "pyramid_verdict": lambda: textwrap.fill(
                pyramid_tables.verdict(self.pyramids, self.lengths), 100
            ),
            "pyramid_cutoffs": lambda: pyramid_tables.cutoffs(self.pyramids, self.null),
            "pyramid_exponents": lambda: pyramid_tables.exponents(self.lengths),
            "headline": lambda: headline(best, self.fits),
        }

    def figures(self) -> dict[str, Figure | None]:
        return {
            "cylinder-exponent": cylinder_tables.figure(self.gaps, self.best),
            "height-exponent": figures.local_exponents(self.fits, "height", ("9/11", 9 / 11)),
            "pyramid-exponent": figures.local_exponents(
                self.lengths["height"].separate, "height", None
            ),
            "height-distribution": figures.distributions(self.heights, "height"),
            "height-ratios": self.law.figure(),
            "components": self.components.figure(),
            "height-tails": weighted_tables.tails_figure(self.tails),
            "lower-tail": weighted_tables.lower_figure(self.lower_tail, self.best.exponent),
            "collapse": weighted_tables.collapse_figure(HERE / "data"),
            "hole-sizes": figures.size_distribution(self.shapes, "hole_sizes"),
            "box-dimension": figures.local_dimensions(
                self.shapes, "box_counts", "side of a box", "local box dimension"
            ),
            "mass-dimension": figures.local_dimensions(
                self.shapes, "mass_within", "distance from the source", "local mass dimension"
            ),
        }


def main() -> None:
    study = Study()
    for page in PAGES:
        page.write_text(filled(page.read_text(), study.blocks()))
    study.law.write_percentiles(HERE / "height-limit-law.csv")
    for name, figure in study.figures().items():
        assert figure is not None
        figures.save(figure, ROOT / f"docs/figures/{name}.svg", "svg")


if __name__ == "__main__":
    main()
