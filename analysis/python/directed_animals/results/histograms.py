"""Histograms of one observable or two."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..arguments import whole_number
from .bins import are_whole, distinct, step_between
from .files import Array, Label, NotMeasured, Part, ResultError, members, table_in
from .labels import Choice, Where, combined, name_of, one_name, unused
from .pooling import independent
from .rows import RowMethods
from .scales import Scale, scale_or_label, scaled_name
from .states import states_of

#: With so many points of a grid in each bin, it hardly matters that some bins have one more.
_FINE_GRID = 100


class HistogramMethods(RowMethods):
    def histogram(
        self, observable: str, *, where: Where | None = None, **labels: Choice
    ) -> pd.DataFrame:
        """Count how often each value of an observable occurred in one ensemble.

        Parameters
        ----------
        observable : str
            One whose values are whole numbers. Of chains, the stored states are counted. They are
            correlated, so take errors from `distribution`.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        DataFrame
            The columns are value, count and width: a bin holds ``width`` whole numbers, from
            ``value`` up. The width is 1 unless over 65,536 values occur. Empty bins are left out.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or the observable has no histogram.

        See Also
        --------
        distribution : Probabilities with errors, also for real values and from weighted runs.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.histogram("height", size=16).head(2)
           value  count  width
        0      7      9      1
        1      8     33      1
        """
        observable = one_name(observable, self.names)
        parts = self.parts_of(combined(where, labels), [observable])
        found = [
            (table_in(group), int(group.attrs.get("bin_width", 1)))
            for _, group in members(independent(parts, observable), f"histograms/{observable}")
        ]
        if parts[0].is_of_chain_means and are_whole(states := states_of(parts, observable).ravel()):
            values, places = distinct(states)
            found = [(pd.DataFrame({"value": values, "count": np.bincount(places)}), 1)]
        if not found:
            raise ResultError(
                f"{observable} is no whole number, so it has no histogram; see `distribution`"
            )
        width = max(own for _, own in found)
        bins = pd.concat([table for table, _ in found]).astype(np.int64)
        return (
            bins.assign(value=bins["value"] // width * width)
            .groupby("value", as_index=False)
            .sum()
            .assign(width=width)
        )

    def joint_histogram(
        self,
        x: str,
        y: str,
        *,
        bins: int = 50,
        scale: Choice = None,
        where: Where | None = None,
        **labels: Choice,
    ) -> pd.DataFrame:
        """Count how often each pair of values of two observables occurred, from the rows.

        Parameters
        ----------
        x, y : str
            Two scalar observables.
        bins : int
            The most bins along each. On a grid, such as whole numbers, a bin has whole steps.
        scale : str, optional
            Rescales both, so that sizes can be compared: ``"mean"``, ``"standard"`` or ``"size"``,
            as for `quantiles`.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        DataFrame
            A row for each bin that is not empty. The columns named after ``x`` and ``y`` have its
            lower edges, and those with ``_step`` added have its sides. Then come count, probability
            and stderr. With a scale, a whole number fills the step around it, the bins stop at the
            outermost values, and a last column has the density.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, its rows were not kept, they are means over
            chains, or the scale divides by 0.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> joint = result.joint_histogram("width", "height", bins=2, size=64)
        >>> joint[["width", "height", "count"]]
           width  height  count
        0      7      20    419
        1      7      38    451
        2     19      20     87
        3     19      38     43
        """
        names = [one_name(x, self.names), one_name(y, self.names)]
        scale, chosen = scale_or_label(scale, None, self.labels, combined(where, labels))
        most = whole_number("bins", bins, 1, 1 << 30)
        if names[0] == names[1]:
            raise ResultError(
                f"give two different observables, or see `histogram` for the {names[0]}"
            )
        parts = self.parts_of(chosen, names)
        require_single_states(parts)
        rows = pd.concat(self.rows_by_seed(names, where=chosen).values())
        if rows.empty:
            raise NotMeasured(f"no samples have both {names[0]} and {names[1]}")
        axes = [_Bins.of(rows[name].to_numpy(), most) for name in names]
        cells, counts = np.unique(axes[0].places * most + axes[1].places, return_counts=True)
        edges, sides = {}, {}
        for name, axis, places in zip(names, axes, divmod(cells, most)):
            edge = axis.start + axis.step * places
            side = np.full(len(edge), axis.step)
            if scale:
                edge, side = _rescaled(edge, side, rows[name], scale, parts[0].labels)
            edges[name], sides[f"{name}_step"] = edge, side
        added = {**sides, "count": counts, **probabilities(counts)}
        if scale:
            added["density"] = added["probability"] / np.prod(list(sides.values()), axis=0)
        return pd.DataFrame(edges | {unused(name, names): one for name, one in added.items()})


def require_single_states(parts: Iterable[Part]) -> None:
    for file in (part.file for part in parts if part.is_of_chain_means):
        cure = "see `distribution` and the table of states"
        if not file.states:
            cure = (
                "run with `record: samples`, and " + cure if file.sweeps else "run with `moves: 1`"
            )
        raise ResultError(f"each sample is a mean over a chain, and not one state; {cure}")


def probabilities(counts: ArrayLike) -> dict[str, Array]:
    """Each bin's share of independent samples, with its binomial error."""
    total = np.sum(counts)
    share = np.divide(counts, total)
    return {"probability": share, "stderr": np.sqrt(share * (1 - share) / total)}


class _Bins(NamedTuple):
    start: float
    step: float
    #: The bin of each value.
    places: NDArray[np.int64]

    @classmethod
    def of(cls, values: NDArray[Any], most: int) -> _Bins:
        """Values on a grid get whole steps, or some bins would hold more points than others."""
        start, span = values.min().item(), values.max().item() - values.min().item()
        if are_whole(values):
            start, step = int(start), int(span) // most + 1
            return cls(start, step, (values.astype(np.int64) - start) // step)
        spacing = step_between(np.unique(values))
        if spacing and span / spacing < _FINE_GRID * most:  # each point fills the step around it
            steps = np.rint((values - start) / spacing).astype(np.int64)
            points = steps.max() // most + 1
            return cls(start - spacing / 2, points * spacing, steps // points)
        width = span / most or 1.0
        return cls(start, width, np.minimum((values - start) / width, most - 1).astype(np.int64))


def _rescaled(
    edges: Array, sides: Array, values: pd.Series, name: str, labels: Mapping[str, Label]
) -> tuple[Array, Array]:
    """The lower edges and the sides of some bins of these values."""
    scale = Scale.of(name, values.mean(), values.std(), labels)
    if not abs(scale.unit) > 0:
        raise ResultError(f"{scaled_name(values.name, name)} divides by 0 for {name_of(labels)}")
    ends = np.array([edges, edges + sides])
    if are_whole(values.to_numpy()):
        ends = np.minimum(ends, float(values.max()) + 1) - 0.5
    lower, upper = np.sort(scale.applied_to(ends), axis=0)
    return lower, upper - lower
