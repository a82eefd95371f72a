"""Model averaging: one value and error from a table of fits, with a row for each."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr


def weigh(models: pd.DataFrame, error: str) -> pd.Series:
    """Adds the column `weight`, and returns how much the data alone favour each row.

    The data seldom fix D. To cover the slowest correction that fits, and not only the typical one,
    each D counts in proportion to the variance that it leaves in the answer.
    """
    likelihood = np.exp((models["score"].min() - models["score"]) / 2)
    step = models.get("step", 1)  # how much of the range of D a row stands for
    prior = step * models[error] ** 2
    weight = likelihood * prior / prior.groupby(models["min_size"]).transform("sum")
    models["weight"] = weight / weight.sum()
    return likelihood * step


def exponent_of(models: pd.DataFrame) -> tuple[float, float, float]:
    return estimate_of(models, "exponent", "error")


def estimate_of(models: pd.DataFrame, value: str, error: str) -> tuple[float, float, float]:
    """With its statistical and systematic errors."""
    middle, total = mixture(models, value, error)
    statistical = min(float(np.exp(models["weight"] @ np.log(models[error]))), total)
    return middle, statistical, float(np.sqrt(total**2 - statistical**2))


def mixture(models: pd.DataFrame, value: str, error: str) -> tuple[float, float]:
    """The median, and half the range of the central 68%, of the fits' normal distributions mixed by
    weight. Unlike a mean and a variance, these are not swayed by a wild fit of almost no weight.
    """
    values, errors, weights = models[[value, error, "weight"]].to_numpy(float).T
    ends = values.min() - 10 * errors.max(), values.max() + 10 * errors.max()

    def quantile(share: float) -> float:
        def excess(x: float) -> float:
            return float(weights @ ndtr((x - values) / errors) - share)

        return float(brentq(excess, *ends, xtol=1e-6 * errors.min(), maxiter=500))

    return quantile(0.5), (quantile(ndtr(1)) - quantile(ndtr(-1))) / 2


def curve_of_most_weight(models: pd.DataFrame) -> Any:
    """That of the heaviest cut-off, at its best D."""
    cut = models.groupby("min_size")["weight"].sum().idxmax()
    return models.at[models.loc[models["min_size"] == cut, "score"].idxmin(), "curve"]


def best_of_each(models: pd.DataFrame) -> pd.DataFrame:
    """Each form and cut-off at its best D, with its weight over all D."""
    groups = models.groupby(["form", "min_size"], sort=False)
    best = models.loc[groups["score"].idxmin()].assign(weight=groups["weight"].sum().to_numpy())
    return best[
        ["form", "min_size", "delta", "exponent", "error", "amplitude", "chi2", "dof", "weight"]
    ].reset_index(drop=True)
