"""The tables of docs/results.md on the pieces of an animal, and of its complement."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

import pandas as pd
from checks import LATTICES
from directed_animals import Result, fit, fit_joint, fit_limit, limit_law, plot
from directed_animals.fits import shape
from directed_animals.fits.text import with_error
from directed_animals.reports.figures import of_panels
from directed_animals.results.labels import select
from enumeration import compact_animals, piece_sizes
from matplotlib.figure import Figure
from pages import LIMIT_COLUMNS, limit_cells, quantile_table, shown, table
from scipy.stats import chisquare

PROBABILITIES = [0.01, 0.1, 0.25, 0.5, 0.75, 0.9]
#: The size at which the samples are compared with every animal.
SMALL = 8
#: The counts of small animals, by their observables.
COUNTS = Path(__file__).parents[2] / "tests/data/distributions.csv"

FORMULAS = {
    "`components` / n^(1/2)": lambda m: m["components"] / m["size"] ** 0.5,
    "`source_size` / n^(1/2)": lambda m: m["source_size"] / m["size"] ** 0.5,
    "`components` / `source_size`": lambda m: m["components"] / m["source_size"],
    "`largest_component` / n": lambda m: m["largest_component"] / m["size"],
}


class Components:
    def __init__(self, data: Path) -> None:
        self.pieces = Result(data / "components.h5")
        self.holes = Result(data / "complement.h5")

    @cached_property
    def laws(self) -> dict[str, pd.DataFrame]:
        return {
            title: limit_law(self.pieces, name, PROBABILITIES, scale=scale, jointly=True)
            for title, name, scale in [
                ("`components` / mean", "components", "mean"),
                ("`largest_component` / n", "largest_component", "size"),
            ]
        }

    def constants(self) -> str:
        fits = {name: fit_limit(self.pieces, own, jointly=True) for name, own in FORMULAS.items()}
        for name in ("components", "largest_component"):
            for statistic in ("spread", "skewness"):
                fits[f"{statistic} of `{name}`"] = fit_limit(
                    self.pieces, name, statistic=statistic, jointly=True
                )
        rows = [[name, *limit_cells(found)] for name, found in fits.items()]
        return table(["At infinite size", *LIMIT_COLUMNS], rows)

    def quantiles(self) -> str:
        return quantile_table(self.laws)

    def size_exponents(self, size: int = 65536) -> str:
        """The local slopes of the density of component sizes, between bins a factor of 8 wide."""
        slopes = {}
        for lattice in LATTICES:
            profile = self.pieces.profile("component_sizes", lattice=lattice, size=size)
            density = shape.size_density(profile[profile["upper"] < size / 8], merged=16)
            found = shape.local_slopes(density["x"], density["mean"], density["stderr"])
            found = found[found["x"] > 20][:-1]  # the last bin is not whole
            slopes[lattice] = list(map(with_error, -found["slope"], found["error"]))
        header = ["Cells in a component", *(f"{place:,.0f}" for place in found["x"])]
        return table(header, [[lattice, *row] for lattice, row in slopes.items()])

    def hole_law(self) -> str:
        variances = select(self.holes.table("moments", "holes"), statistic="variance")
        variances[["value", "error"]] = variances[["value", "error"]].div(variances["size"], axis=0)
        fits = {"variance / n": fit_limit(variances, "holes", jointly=True)}
        for statistic in ("skewness", "kurtosis"):
            fits[statistic] = fit_limit(self.holes, "holes", statistic=statistic, jointly=True)
        rows = [[name, *limit_cells(found)] for name, found in fits.items()]
        return table(["Of `holes`", *LIMIT_COLUMNS], rows)

    def largest_hole(self) -> str:
        rows = []
        for min_size in (64, 1024, 16384):
            fits = [fit(self.holes, "largest_hole", one, min_size=min_size) for one in LATTICES]
            joint = fit_joint(self.holes, "largest_hole", min_size=min_size)
            rows.append([f"{min_size:,}", *map(shown, fits), shown(joint)])
        return table(["Smallest size used", *LATTICES, "Both, jointly"], rows)

    def enumerated(self) -> str:
        rows = []
        for lattice in LATTICES:
            animals = [
                (cells, piece_sizes(cells, lattice)) for cells in compact_animals(lattice, SMALL)
            ]
            counts = {
                "source_size": Counter(sum(y == 0 for _, y in cells) for cells, _ in animals),
                "components": Counter(len(sizes) for _, sizes in animals),
                "largest_component": Counter(max(sizes) for _, sizes in animals),
            }
            cells = [_chance(self.pieces, name, lattice, own) for name, own in counts.items()]
            stored = select(pd.read_csv(COUNTS), lattice=lattice, source="point", size=SMALL)
            holes = select(stored, observable="holes").set_index("value")["count"].to_dict()
            rows.append([lattice, *cells, _chance(self.holes, "holes", lattice, holes)])
        return table(["Lattice", *(f"`{name}`" for name in [*counts, "holes"])], rows)

    def figure(self) -> Figure | None:
        largest = {"size": [4096, 32768]}
        return of_panels(
            [
                lambda ax: plot.collapse(self.pieces, "components", ax=ax, where=largest),
                lambda ax: plot.collapse(
                    self.pieces, "largest_component", scale="size", ax=ax, where=largest
                ),
            ]
        )


def _chance(result: Result, name: str, lattice: str, counts: Mapping[int, int]) -> str:
    """Of Pearson's chi-square between the samples and the counts."""
    seen = result.histogram(name, lattice=lattice, size=SMALL).set_index("value")["count"]
    expected = pd.Series(counts) / sum(counts.values()) * seen.sum()
    seen, expected = seen.align(expected, fill_value=0)
    return f"{chisquare(seen, expected).pvalue:.2f}"
