"""A row for each sample, joined from the files that hold them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import h5py
import numpy as np
import pandas as pd

from ..arguments import whole_number
from .files import Array, Part, ResultError, members
from .labels import Choice, Names, Where, as_stored, combined, listed, names_in, unused
from .pooled_files import PooledFiles
from .pooling import by_seed, independent


class RowMethods(PooledFiles):
    def rows(
        self,
        observables: Names = None,
        start: int = 0,
        stop: int | None = None,
        *,
        where: Where | None = None,
        **labels: Choice,
    ) -> pd.DataFrame:
        """Give the value of each scalar observable for each sample, or for a range of them.

        Parameters
        ----------
        observables : str or list of str, optional
            By default, all.
        start, stop : int, optional
            Which rows of each seed, as in a slice.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        DataFrame
            Indexed by the sample's number, and by the seed if there are several. A label that is
            given a list, as in ``size=[64, 128]``, is in the index too.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or its rows were not kept.

        See Also
        --------
        table : The rows of all ensembles, with the labels as columns.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.rows(["width", "height"], stop=2, size=64)
               width  height
        index
        0         17      33
        1         14      37
        """
        names = names_in(observables, self.names)
        chosen = {as_stored(key, self.labels): one for key, one in combined(where, labels).items()}
        lists = {name: listed(one) for name, one in chosen.items() if _is_list(one)}
        chosen |= lists
        choices: list[dict[str, Choice]] = [{}]
        if lists:
            choices = self.matching(where=chosen)[list(lists)].drop_duplicates().to_dict("records")
        tables = {
            (*own.values(), seed): table
            for own in choices
            for seed, table in self.rows_by_seed(names, start, stop, where=chosen | own).items()
        }
        if not lists and len(tables) == 1:
            return next(iter(tables.values()))
        rows = pd.concat(tables, names=[*lists, unused("seed", lists), unused("index", lists)])
        seeds = {seed for *_, seed in tables}
        return rows if len(seeds) > 1 else rows.droplevel(-2)

    def rows_by_seed(
        self,
        observables: Names = None,
        start: int = 0,
        stop: int | None = None,
        *,
        where: Where | None = None,
        **labels: Choice,
    ) -> dict[int, pd.DataFrame]:
        """Give what `rows` does, with a table for each seed.

        Parameters
        ----------
        observables, start, stop, where, **labels
            As for `rows`, but each label takes one value.

        Returns
        -------
        dict
            From each seed to its DataFrame.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or its rows were not kept.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.rows_by_seed(size=64)[1].shape
        (1000, 2)
        """
        names = names_in(observables, self.names)
        span = slice(_row("start", start), _row("stop", stop))
        parts = self.parts_of(combined(where, labels), names)
        tables: dict[int, pd.DataFrame] = {}
        for same in by_seed(parts):
            if (table := joined_rows(same, names, span)) is not None:
                seed = same[0].file.seed  # two samplers make other animals of one seed
                tables[seed] = pd.concat([tables[seed], table]) if seed in tables else table
        if not tables:
            raise ResultError(
                f"there are no rows of {names or 'any observable'} for {parts[0].group}; "
                "`record: samples` keeps them"
            )
        return tables


def samples_with_any(result: PooledFiles, names: Sequence[str], where: Where) -> int:
    """How many rows there would be of these scalars, or of all, if every file had kept them."""
    samples, wanted = 0, set(names or result.observables)
    for labels in result.matching(where=where)[result.labels].to_dict("records"):
        measuring = [part for part in result.parts_of(labels) if wanted & part.lines.keys()]
        samples += sum(part.samples for part in independent(measuring))
    return samples


def pooled_rows(parts: Sequence[Part], names: list[str]) -> Array:
    """Of all seeds, with a column for each name. There may be none."""
    found = (joined_rows(same, names, slice(None)) for same in by_seed(parts))
    tables = [rows.to_numpy(float) for rows in found if rows is not None]
    return np.concatenate([np.empty((0, len(names))), *tables])


def joined_rows(same: Sequence[Part], names: list[str], span: slice) -> pd.DataFrame | None:
    """Of one seed's animals that have all the named observables, or all that are kept."""
    holders: dict[str, Part] = {}
    for part, stored in members(same, "samples"):
        holders = dict.fromkeys(stored, part) | holders
    if not holders or not holders.keys() >= set(names):
        return None
    names = list(dict.fromkeys(names or sorted(holders)))
    parts = list(dict.fromkeys(holders[name] for name in names))
    # The rows of a snapshot do not line up with another file's, so they are cut after joining.
    is_aligned = len(parts) == 1 or not any(part.file.is_partial for part in parts)
    tables = []
    for part in parts:
        rows = range(min(p.samples for p in parts))[span] if is_aligned else range(part.samples)
        with part.opened() as group:
            own = (name for name in names if holders[name] is part)
            columns = {name: group["samples"][name][rows.start : rows.stop] for name in own}
            tables.append(pd.DataFrame(columns, index=_indices(group, rows)))
    table = pd.concat(tables, axis=1, join="inner")[names]
    return table if is_aligned else table.iloc[span]


def _indices(group: h5py.Group, rows: range) -> pd.Index:
    if "indices" not in group:
        return pd.RangeIndex(rows.start, rows.stop, name="index")
    first, count = (group["indices"][name][()].astype(np.int64) for name in ("first", "count"))
    ends, places = count.cumsum(), np.arange(rows.start, rows.stop)
    skipped_before = first + count - ends  # for each run of consecutive samples
    run = ends.searchsorted(places, "right")
    return pd.Index(places + skipped_before[run], name="index")


def _is_list(choice: Choice) -> bool:
    return (
        not isinstance(choice, str)
        and isinstance(choice, Iterable)
        and getattr(choice, "ndim", 1) > 0
    )


def _row(name: str, number: float | None) -> int | None:
    """As in a slice, a negative one counts from the end."""
    is_open = number is None or (isinstance(number, float) and number == math.inf)
    return None if is_open else whole_number(name, number, -math.inf)
