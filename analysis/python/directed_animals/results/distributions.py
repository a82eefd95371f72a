"""The methods that join a result's betas. They check their arguments, and `laws` does the work."""

from __future__ import annotations

import pandas as pd

from ..arguments import checked_beta, whole_number
from . import laws
from .estimates import Formula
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
        """Give the probability of each value of an observable, without any weight.

        For a weighted run this joins all the betas, and so reaches far into the tails. For other
        chains it counts the stored states, with errors over whole chains. For independent samples
        it is the plain histogram, with binomial errors.

        Parameters
        ----------
        observable : str
            A scalar observable.
        beta : float, optional
            Gives the distribution at this beta instead of at 0.
        bins : int
            A real observable is put in so many equal bins, each named by its middle. If its values
            lie on a grid, each bin has equally many of its points, and there may be fewer bins.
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
            A scalar observable, or a formula of single states as for `derive`.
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

    def derive_at(
        self, formula: Formula, beta: Choice, *, where: Where | None = None, **labels: Choice
    ) -> pd.DataFrame:
        """Give a function of means at any betas within reach of those that were run.

        The means are those of the stored states, reweighted. The error is from a jackknife over
        whole chains, which joins the betas anew each time.

        Parameters
        ----------
        formula : callable
            As for `derive`. Its ``m["beta"]`` is the beta that is asked for.
        beta : float or list of float
            Where to give it.
        where : dict, optional
            Labels as a dict. ``where={"beta": [...]}`` joins only some betas.
        **labels
            Labels that choose ensembles, such as ``size=[16, 32]``. By default, all are taken.

        Returns
        -------
        DataFrame
            The labels, with beta last, then value and error. Both are NaN where beta is out of
            reach: where too few of the stored states are like those that it makes common.

        Raises
        ------
        ResultError
            If the run had no weight or kept no states, or as for `derive`.

        Warns
        -----
        ResultWarning
            As for `means_at`. A beta out of reach has the code ``"beta-out-of-range"``.

        Examples
        --------
        >>> job = {"experiment": "pyramids", "lattice": "square", "sizes": 6, "weight": "height"}
        >>> result = da.run({**job, "beta": [-1, 0, 1], "samples": 20, "moves": 5000, "seed": 1})
        >>> result.derive_at(lambda m: m["height**2"] - m["height"] ** 2, [-0.5, 0.5]).round(1)
          lattice  size  beta  value  error
        0  square     6  -0.5    0.6    0.0
        1  square     6   0.5    0.5    0.0
        """
        betas = list(map(checked_beta, listed(beta)))
        return laws.derive_at(self, formula, betas, combined(where, labels))
