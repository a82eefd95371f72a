"""Result files as pandas objects. Only the summary is read at first, and no file is kept open."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import h5py
import numpy as np
import pandas as pd

from . import sampling
from .arguments import whole_number
from .doubts import ResultWarning, doubts_about
from .estimates import Estimate, Formula, derived, moment_ratios
from .files import FORMAT_VERSION as FORMAT_VERSION
from .files import VALUES, Part, Reader, table_in
from .files import Array as Array
from .files import Label as Label
from .files import ResultError as ResultError
from .files import ResultFile as ResultFile
from .files import require_known as require_known
from .pooling import by_seed, check_poolable, columns_of, independent, pool

PathLike = str | os.PathLike[str]


class NotMeasured(ResultError):
    """What was asked for was not measured, or not on the same samples."""


class Result:
    """One result or several. Samples with different seeds are pooled, and different observables of
    one seed's animals are joined.

    Methods choose an ensemble by keywords, as in `size=1024, lattice="square"`. A keyword may be
    left out when there is only one choice.
    """

    def __init__(self, *paths: PathLike | Iterable[PathLike]) -> None:
        self._readers = [
            Reader(path)
            for given in paths
            for path in ([given] if isinstance(given, str | os.PathLike) else given)
        ]
        if not self._readers:
            raise ResultError("name at least one result file")
        self.files = [reader.file for reader in self._readers]
        self.labels = self._readers[0].labels
        self._parts: dict[str, list[Part]] = {}
        for reader in self._readers:
            if reader.labels != self.labels:
                raise ResultError(
                    f"{reader.file.path} and {self.files[0].path} are different kinds of experiment"
                )
            for part in reader.parts:
                self._parts.setdefault(part.group, []).append(part)

        lines: list[list[Any]] = []
        ensembles = []
        #: A sentence for each reason to doubt a number.
        self.warnings: list[str] = []
        for parts in sorted(self._parts.values(), key=lambda parts: [*parts[0].labels.values()]):
            check_poolable(parts)
            lines += _summary_of(parts)
            ensembles.append(
                [*parts[0].labels.values(), sum(p.samples for p in independent(parts))]
            )
            self.warnings += doubts_about(parts, names_files=len(self.files) > 1)
        #: A row for each ensemble and scalar observable.
        self.summary = pd.DataFrame(lines, columns=self.labels + VALUES)
        #: A row for each ensemble, with its number of samples.
        self.ensembles = pd.DataFrame(ensembles, columns=[*self.labels, "samples"])
        if self.warnings:
            more = [f"and {len(self.warnings) - 5} more in `warnings`"] * (len(self.warnings) > 5)
            warnings.warn("\n".join(self.warnings[:5] + more), ResultWarning, stacklevel=2)

    def __repr__(self) -> str:
        samples = self.ensembles["samples"]
        facts = [counted(len(samples), "ensemble"), counted(samples.sum(), "sample")]
        facts += ["partial"] * self.is_partial
        facts += [counted(len(self.warnings), "warning")] * bool(self.warnings)
        return f"<Result: {', '.join(facts)}>"

    @property
    def is_partial(self) -> bool:
        """True if a file is a snapshot of an unfinished job."""
        return any(file.is_partial for file in self.files)

    @property
    def observables(self) -> list[str]:
        """Those with one value for each sample."""
        return list(self.summary["observable"].unique())

    @property
    def provenance(self) -> pd.DataFrame:
        tables = []
        for reader in self._readers:
            with reader.opened() as file:
                tables.append(table_in(file["provenance"]).assign(file=str(reader.file.path)))
        return pd.concat(tables, ignore_index=True)

    def available(self, kind: str, **labels: Label) -> list[str]:
        """The names of an ensemble's "samples", "histograms" or "profiles"."""
        return sorted({name for _, group in _members(self._choose(labels), kind) for name in group})

    def rows(
        self,
        observables: str | Sequence[str] | None = None,
        start: int = 0,
        stop: int | None = None,
        **labels: Label,
    ) -> pd.DataFrame:
        """Rows `start` to `stop` of each seed, by the sample's index, and by seed if there are
        several."""
        tables = self.rows_by_seed(observables, start, stop, **labels)
        return pd.concat(tables, names=["seed"]) if len(tables) > 1 else next(iter(tables.values()))

    def rows_by_seed(
        self,
        observables: str | Sequence[str] | None = None,
        start: int = 0,
        stop: int | None = None,
        **labels: Label,
    ) -> dict[int, pd.DataFrame]:
        """The same, with a table for each seed."""
        names = [observables] if isinstance(observables, str) else list(observables or ())
        parts = self._choose(labels, names)
        tables = {}
        for same in by_seed(parts):
            if (table := _joined_rows(same, names, slice(start, stop))) is not None:
                tables[same[0].file.seed] = table
        if not tables:
            raise ResultError(
                f"there are no rows of {names or 'any observable'} for {parts[0].group}; "
                "`record: samples` keeps them"
            )
        return tables

    def histogram(self, observable: str, **labels: Label) -> pd.DataFrame:
        """Columns `value`, `count` and `width`: a bin holds `width` integers, from `value` up."""
        parts = independent(self._choose(labels, [observable]), observable)
        found = [
            (table_in(group), int(group.attrs.get("bin_width", 1)))
            for _, group in _members(parts, f"histograms/{observable}")
        ]
        if not found:
            raise ResultError(
                f"{observable} is no whole number, so it has no histogram; see `rows`"
            )
        width = max(own for _, own in found)
        bins = pd.concat([table for table, _ in found]).astype(np.int64)
        return (
            bins.assign(value=bins["value"] // width * width)
            .groupby("value", as_index=False)
            .sum()
            .assign(width=width)
        )

    def profile(self, name: str, **labels: Label) -> pd.DataFrame:
        """Columns `lower`, `upper`, `mean` and `stderr`."""
        parts = self._choose(labels)
        require_known(name, {name for part in parts for name in part.profiles}, "profiles")
        found = [
            (part.samples, table_in(group))
            for part, group in _members(independent(parts, name), f"profiles/{name}")
        ]
        bins = max((table for _, table in found), key=len)[["lower", "upper"]].astype(np.int64)
        return _pooled_onto(bins, found)

    def stages(self, quantity: str = "density", **labels: Label) -> pd.DataFrame:
        """A mean between fractions of the burn-in: a gas's "density" or "disorder", or an
        observable of pyramids."""
        found = [
            (part.watched, table_in(group))
            for part, group in _members(independent(self._choose(labels)), f"stages/{quantity}")
        ]
        if not found:
            raise NotMeasured(
                f"there are no stages of {quantity!r}; pyramids have them, and so has a gas "
                "unless version 1.0 made it"
            )
        return _pooled_onto(found[0][1][["from", "to"]], found)

    def moments(self, observables: Sequence[str], **labels: Label) -> tuple[int, Array, Array]:
        """The count, means and covariance of the samples that have all these observables."""
        names = list(observables)
        parts = self._choose(labels, names)
        found = [moments for same in by_seed(parts) if (moments := _moments_of(same, names))]
        if not found:
            raise NotMeasured(f"no animals of {parts[0].group} have all of {names}")
        counts, means, covariances = (np.array(column) for column in zip(*found))
        mean = np.average(means, axis=0, weights=counts)
        scatter = np.tensordot(counts - 1, np.nan_to_num(covariances), 1)
        scatter += (means - mean).T * counts @ (means - mean)
        return int(counts.sum()), mean, scatter / (counts.sum() - 1 or np.nan)

    def covariance(self, observables: Sequence[str] | None = None, **labels: Label) -> pd.DataFrame:
        every = dict.fromkeys(name for part in self._choose(labels) for name in part.lines)
        names = list(observables or every)
        return pd.DataFrame(self.moments(names, **labels)[2], index=names, columns=names)

    def derive(self, formula: Formula, **labels: Label) -> Estimate:
        """A function of the means, with its error: `derive(lambda m: m["height"] / m["width"])`.
        It may also read the ensemble's labels, such as `m["size"]`."""
        parts = self._choose(labels)
        means = {name: mean for *_, name, _, mean, _, _ in _summary_of(parts)}
        return derived(formula, means, parts[0], lambda names: self.moments(names, **labels))

    def derive_all(self, formula: Formula, **labels: Label) -> pd.DataFrame:
        """`derive` for every ensemble with these labels, in the columns `value` and `error`."""
        ensembles = self.matching(**labels)
        found = [self.derive(formula, **own) for own in ensembles[self.labels].to_dict("records")]
        return ensembles.join(pd.DataFrame(found))

    def spread(self, observable: str, **labels: Label) -> Estimate:
        """The standard deviation over the mean, from the histogram."""
        return moment_ratios(self.histogram(observable, **labels))["spread"]

    def skewness(self, observable: str, **labels: Label) -> Estimate:
        """From the histogram. It is NaN if all samples are equal."""
        return moment_ratios(self.histogram(observable, **labels))["skewness"]

    def kurtosis(self, observable: str, **labels: Label) -> Estimate:
        """The excess over a normal distribution's, likewise."""
        return moment_ratios(self.histogram(observable, **labels))["kurtosis"]

    def animal(self, index: int, seed: int | None = None, **labels: Label) -> sampling.Cells:
        """The cells of the sample with this index. Pooled files need its `seed` too. Of a
        sample that is a mean over a chain, this is the first state."""
        same = [part for part in self._choose(labels) if seed in (None, part.file.seed)]
        if len(by_seed(same)) != 1:
            seeds = sorted({part.file.seed for part in self._choose(labels)})
            raise ResultError(f"give seed=, one of {seeds}")
        part = by_seed(same)[0][0]
        if "size" not in part.labels:
            raise ResultError(f"{part.file.path} holds no animals")
        index = whole_number("index", index, 0)
        if index >= part.samples and not any(one.file.is_partial for one in same):
            raise ResultError(
                f"{part.group} has {counted(part.samples, 'sample')}, numbered from 0"
            )
        return sampling.rebuild(part.file, index, part.labels)

    def matching(self, **labels: Label) -> pd.DataFrame:
        """The rows of `ensembles` that have these labels. There must be some."""
        for name in labels:
            require_known(name, self.labels, "keywords that choose an ensemble")
        if (found := select(self.ensembles, **labels)).empty:
            raise ResultError(f"no ensemble matches {labels}")
        return found.reset_index(drop=True)

    def _choose(self, labels: dict[str, Label], scalars: Iterable[str] = ()) -> list[Part]:
        """The parts of one ensemble, which must have these observables among them."""
        for name in labels:
            require_known(name, self.labels, "keywords that choose an ensemble")
        groups = sorted(
            group
            for group, parts in self._parts.items()
            if labels.items() <= parts[0].labels.items()
        )
        if len(groups) != 1:
            choices = groups or sorted(self._parts)
            raise ResultError(
                f"{len(groups)} ensembles match {labels}; give {', '.join(self.labels)} to choose "
                f"one of {', '.join(choices[:8])}" + (", ..." if choices[8:] else "")
            )
        parts = self._parts[groups[0]]
        for name in scalars:
            measured = {name for part in parts for name in part.lines}
            require_known(name, measured, "scalar observables measured")
        return parts


def select(table: pd.DataFrame, **values: Label) -> pd.DataFrame:
    """The rows of a table that have these values."""
    for name, value in values.items():
        table = table[table[name] == value]
    return table


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (int(count) != 1)}"


def _summary_of(parts: Sequence[Part]) -> Iterator[list[Any]]:
    exact = {name: line["exact"] for part in parts for name, line in part.lines.items()}
    for name, value in exact.items():
        samples, means, errors = columns_of(independent(parts, name), name)
        yield [
            *parts[0].labels.values(),
            name,
            int(samples.sum()),
            *pool(samples, means, errors),
            value,
        ]


def _members(parts: Iterable[Part], name: str) -> Iterator[tuple[Part, Any]]:
    for part in parts:
        with part.opened() as group:
            if name in group:
                yield part, group[name]


def _pooled_onto(bins: pd.DataFrame, found: Sequence[tuple[int, pd.DataFrame]]) -> pd.DataFrame:
    """A table that ends early has zeros in the other bins."""
    means, errors = (
        np.array([table[column].reindex(bins.index, fill_value=0) for _, table in found])
        for column in ("mean", "stderr")
    )
    mean, error = pool(np.array([samples for samples, _ in found], float), means, errors)
    return bins.assign(mean=mean, stderr=error)


def _moments_of(same: Sequence[Part], names: list[str]) -> tuple[int, Array, Array] | None:
    """Of one seed's animals. Observables from different files can be related only by their rows."""
    for part, matrix in _members(independent(same, *names), "covariance"):
        places = [list(matrix.attrs["names"]).index(name) for name in names]
        means = np.array([part.lines[name]["mean"] for name in names])
        return part.samples, means, matrix[()][np.ix_(places, places)]
    rows = _joined_rows(same, names, slice(None)) if len(same) > 1 else None
    if rows is None or len(rows) < 2:
        return None
    return len(rows), rows[names].mean().to_numpy(), rows[names].cov().to_numpy()


def _joined_rows(same: Sequence[Part], names: list[str], span: slice) -> pd.DataFrame | None:
    """Of one seed's animals that have all the named observables, or all that are kept."""
    holders: dict[str, Part] = {}
    for part, stored in _members(same, "samples"):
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
    return pd.Index(
        places + (first + count - ends)[ends.searchsorted(places, "right")], name="index"
    )
