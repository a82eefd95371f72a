"""The methods that join a result's betas. They check their arguments, and `laws` does the work."""

from __future__ import annotations

import pandas as pd

from ..arguments import checked_beta, whole_number
from . import laws
from .histograms import HistogramMethods
from .labels import Choice, Where, combined, listed, one_name


class DistributionMethods(HistogramMethods):
    def distribution(
        self,
        observable: str,
        *,
        beta: float | None = None,
        bins: int = 100,
        where: Where | None = None,
        **labels: Choice,
    ) -> pd.DataFrame:
        """Give the probability of each value of an observable among uniform animals.

        For a weighted run this joins all the betas, and so reaches far into the tails. For any
        other run it is the plain histogram, with binomial errors.

        Parameters
        ----------
        observable : str
            A scalar observable.
        beta : float, optional
            Gives the distribution at this beta instead of at 0.
        bins : int
            A real observable is put in so many equal bins, each named by its middle.
        where : dict, optional
            Labels as a dict. ``where={"beta": [...]}`` takes only some betas.
        **labels
            Enough labels to choose one lattice and size.

        Returns
        -------
        DataFrame
            The columns are value, log10_probability, and the error of that logarithm. If the values
            were put in bins, the probability is that of a whole bin, and ``attrs["bin_width"]`` is
            not None. ``attrs["rough_values"]`` lists those that were too seldom seen.

        Raises
        ------
        ResultError
            If the labels leave a choice, or the values of single animals were not kept.

        Warns
        -----
        ResultWarning
            If the chains or the betas do not support the answer. The table keeps the sentences in
            ``attrs["warnings"]``, and their codes in ``attrs["warning_codes"]``.

        Examples
        --------
        >>> job = {"experiment": "pyramids", "lattice": "square", "sizes": 6, "weight": "height"}
        >>> result = da.run({**job, "beta": [-1, 0, 1], "samples": 20, "moves": 5000, "seed": 1})
        >>> result.distribution("height").tail(2).round(1)
           value  log10_probability  error
        2      5               -0.3    0.0
        3      6               -0.5    0.0
        """
        count, chosen = whole_number("bins", bins, 1), combined(where, labels)
        if self.kind == "custom" and not self.weight:  # beta is one of the user's parameters
            chosen, beta = combined(chosen, {"beta": beta}), None
        at = 0 if beta is None else checked_beta(beta)
        return laws.distribution(self, one_name(observable, self.names), at, count, chosen)

    def means_at(
        self, observable: str, beta: Choice, *, where: Where | None = None, **labels: Choice
    ) -> pd.DataFrame:
        """Give the mean of an observable at any betas between those that were run.

        Parameters
        ----------
        observable : str
            A scalar observable.
        beta : float or list of float
            Where to give it.
        where, **labels
            As for `distribution`.

        Returns
        -------
        DataFrame
            The columns are beta, mean and stderr.

        Raises
        ------
        ResultError
            If the run had no weight, or as for `distribution`.

        Warns
        -----
        ResultWarning
            If the chains or the betas do not support the answer. The table keeps the sentences in
            ``attrs["warnings"]``, and their codes in ``attrs["warning_codes"]``.

        Examples
        --------
        >>> job = {"experiment": "pyramids", "lattice": "square", "sizes": 6, "weight": "height"}
        >>> result = da.run({**job, "beta": [-1, 0, 1], "samples": 20, "moves": 5000, "seed": 1})
        >>> result.means_at("height", [-0.5, 0.5])["mean"].round(1).tolist()
        [4.8, 5.4]
        """
        betas = list(map(checked_beta, listed(beta)))
        return laws.means_at(self, one_name(observable, self.names), betas, combined(where, labels))
