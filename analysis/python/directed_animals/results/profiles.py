"""Means bin by bin: profiles, and the stages of a burn-in."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .files import NotMeasured, Part, members, require_known, table_in
from .labels import Choice, Where, combined, one_name
from .pooled_files import PooledFiles
from .pooling import independent, pooled_onto


class ProfileMethods(PooledFiles):
    def profile(self, name: str, *, where: Where | None = None, **labels: Choice) -> pd.DataFrame:
        """Give the mean of a profile in each of its bins, for one ensemble.

        Parameters
        ----------
        name : str
            An observable with many values for each sample, such as ``"hole_sizes"``.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        DataFrame
            A bin reaches from the column lower to upper, and has a mean and a stderr. Bins differ
            in width, so plot density and density_stderr, which are for each single size, layer or
            fibre. They are NaN for ``box_counts`` and ``mass_within``, whose bins are scales.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or it has no such profile.

        Examples
        --------
        >>> job = {"sizes": [16, 64], "samples": 1000, "observables": "profile_across", "seed": 1}
        >>> result = da.run(job)
        >>> result.profile("profile_across", size=64)[["lower", "mean", "density"]].head(2).round(1)
           lower  mean  density
        0      0   6.1      6.1
        1      1  10.7      5.3
        """
        name, parts = one_name(name, self.names), self.parts_of(combined(where, labels))
        require_known(name, {name for part in parts for name in part.profiles}, "profiles")
        parts = independent(parts, name)
        found = [
            (part.samples, table_in(group)) for part, group in members(parts, f"profiles/{name}")
        ]
        bins = max((table for _, table in found), key=len)[["lower", "upper"]].astype(np.int64)
        return _with_density(pooled_onto(bins, found), name, parts[0])

    def stages(
        self, quantity: str = "density", *, where: Where | None = None, **labels: Choice
    ) -> pd.DataFrame:
        """Give a mean at each stage of the burn-in of Markov chains, to see whether it has settled.

        Parameters
        ----------
        quantity : str
            The ``"density"`` or ``"disorder"`` of a gas, or an observable of pyramids.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        DataFrame
            The columns from and to are fractions of the burn-in. Then come mean and stderr.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or it has no such stages.

        Examples
        --------
        >>> job = {"experiment": "pyramids", "lattice": "bcc", "sizes": 16, "samples": 50}
        >>> result = da.run(job, seed=1)
        >>> list(result.stages("height"))
        ['from', 'to', 'mean', 'stderr']
        """
        parts = independent(self.parts_of(combined(where, labels)))
        found = [
            (part.watched, table_in(group))
            for part, group in members(parts, f"stages/{one_name(quantity, self.names)}")
        ]
        if not found:
            raise NotMeasured(
                f"there are no stages of {quantity!r}; pyramids have them, and so has a gas "
                "unless version 1.0 made it"
            )
        return pooled_onto(found[0][1][["from", "to"]], found)


def _with_density(profile: pd.DataFrame, name: str, ensemble: Part) -> pd.DataFrame:
    lower, upper = profile["lower"], profile["upper"]
    places = upper - lower + 1
    if ensemble.reader.is_built_in(name):
        if name == "profile_across":  # each distance but 0 is a fibre on either side
            places = 2 * places - (lower == 0)
        elif name == "component_sizes":
            places = upper.clip(upper=ensemble.labels["size"]) - lower + 1
        elif name in ("box_counts", "mass_within"):  # their bins are scales, and divide nothing up
            places = np.nan
    return profile.assign(
        density=profile["mean"] / places, density_stderr=profile["stderr"] / places
    )
