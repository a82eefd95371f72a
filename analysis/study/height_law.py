"""The tables of docs/results.md on the height's law at infinite size."""

from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from directed_animals import LimitFit, Result, fit_limit, limit_law, plot
from directed_animals.reports.figures import of_panels
from matplotlib.figure import Figure
from pages import LIMIT_COLUMNS, limit_cells, quantile_table, table

STATISTICS = {"spread": "σ / mean", "skewness": "skewness", "kurtosis": "excess kurtosis"}
PROBABILITIES = [0.001, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 0.999]


class HeightLaw:
    def __init__(self, point: Result, compact: Result) -> None:
        self.results = {"point": point, "compact": compact}

    @cached_property
    def ratios(self) -> dict[tuple[str, str], LimitFit]:
        return {
            (source, statistic): fit_limit(result, "height", statistic=statistic, jointly=True)
            for source, result in self.results.items()
            for statistic in STATISTICS
        }

    @cached_property
    def laws(self) -> dict[str, pd.DataFrame]:
        return {
            source: limit_law(result, "height", PROBABILITIES, jointly=True)
            for source, result in self.results.items()
        }

    def ratio_table(self) -> str:
        rows = [
            [source, STATISTICS[statistic], *limit_cells(found)]
            for (source, statistic), found in self.ratios.items()
        ]
        rows.insert(3, ["point", "correlation with the width", *limit_cells(self.correlation())])
        return table(["Source", "Of the height", *LIMIT_COLUMNS], rows)

    def quantile_table(self) -> str:
        return quantile_table({f"{source} source": law for source, law in self.laws.items()})

    def correlation(self) -> LimitFit:
        """The runs kept no rows, so the noise of one sample comes from the scatter between runs.
        It hardly depends on the size, and is taken from all the sizes together."""
        runs = pd.concat(
            Result(file.path).table("correlations") for file in self.results["point"].files
        )
        runs["total"] = runs["samples"] * runs["correlation"]
        ensembles = runs.groupby(["lattice", "size"])
        pooled = ensembles["total"].transform("sum") / ensembles["samples"].transform("sum")
        squares = runs["samples"] @ (runs["correlation"] - pooled) ** 2
        variance = squares / (len(runs) - ensembles.ngroups)
        sums = ensembles[["total", "samples"]].sum()
        values = {"value": sums["total"] / sums["samples"]}
        values["error"] = np.sqrt(variance / sums["samples"])
        return fit_limit(pd.DataFrame(values), jointly=True)

    def figure(self) -> Figure | None:
        return of_panels(
            [
                lambda ax: plot.limit(self.ratios["point", "spread"], ax=ax, zoom=True),
                lambda ax: plot.limit(self.ratios["point", "skewness"], ax=ax, zoom=True),
            ]
        )

    def write_percentiles(self, path: Path) -> None:
        laws = {source: limit_law(one, jointly=True) for source, one in self.results.items()}
        rows = pd.concat(laws, names=["source"]).reset_index("source")
        rows.round({"value": 6, "error": 6, "chance": 3}).to_csv(path, index=False)
