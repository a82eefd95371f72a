"""Result files as pandas objects. Only the summary is read at first, and no file is kept open."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]
Label = str | int | float

FORMAT_VERSION = 1
_VALUES = ["observable", "samples", "mean", "stderr", "exact"]


class ResultError(ValueError):
    """A file cannot be used, or does not hold what was asked for."""


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    if not path.exists():
        is_running = Path(f"{path}.checkpoint").exists()
        raise ResultError(
            f"{path} "
            + ("is not finished; see `animals status`" if is_running else "does not exist")
        )
    try:
        with _without_lock(path) as file:
            yield file
    except (OSError, KeyError) as error:
        raise ResultError(f"{path} is not a readable result: {error}") from error


def _without_lock(path: Path) -> h5py.File:
    """Results are never changed in place, and some cluster file systems have no locks."""
    try:
        return h5py.File(path, "r", locking=False)
    except OSError:  # HDF5 refuses, if this process already has the file open with a lock
        return h5py.File(path, "r")


def _table(group: h5py.Group) -> pd.DataFrame:
    return pd.DataFrame(
        {
            name: column.asstr()[()] if h5py.check_string_dtype(column.dtype) else column[()]
            for name, column in group.items()
        }
    )


def _pool(samples: Array, means: Array, errors: Array) -> tuple[Array, Array]:
    """The mean and its error over parts, which lie along the first axis."""
    total = samples.sum()
    if len(samples) == 1:
        return means[0], errors[0]
    mean = samples @ means / total
    squares = (samples * (samples - 1)) @ np.nan_to_num(errors) ** 2 + samples @ (means - mean) ** 2
    return mean, np.sqrt(squares / (total * (total - 1)))


@dataclass(frozen=True)
class ResultFile:
    """Where some samples came from."""

    path: Path
    seed: int
    sampler: str
    config: str
    version: str
    commit: str


@dataclass(frozen=True)
class _Part:
    """One ensemble in one file."""

    file: ResultFile
    group: str
    labels: dict[str, Label]
    samples: int


class Result:
    """One result, or several with different seeds or ensembles, whose samples are pooled.

    Methods choose an ensemble by keywords, as in `size=1024, lattice="square"`. A keyword may be
    left out when there is only one choice.
    """

    def __init__(self, *paths: str | os.PathLike[str]) -> None:
        if not paths:
            raise ResultError("name at least one result file")
        self.files: list[ResultFile] = []
        self.labels: list[str] = []
        self._parts: list[_Part] = []
        self._means: dict[Path, dict[tuple[Label, ...], float]] = {}
        lines = pd.concat([self._add_file(Path(path)) for path in paths])
        self._refuse_repeats()

        pooled = []
        for key, parts in lines.groupby([*self.labels, "observable"], sort=False):
            samples, means, errors = (
                parts[name].to_numpy(float) for name in ("samples", "mean", "stderr")
            )
            pooled.append(
                [*key, int(samples.sum()), *_pool(samples, means, errors), parts["exact"].iloc[0]]
            )
        #: A row for each ensemble and scalar observable.
        self.summary = pd.DataFrame(pooled, columns=self.labels + _VALUES).sort_values(
            self.labels, kind="stable", ignore_index=True
        )
        parts = pd.DataFrame([{**part.labels, "samples": part.samples} for part in self._parts])
        #: A row for each ensemble, with its number of samples.
        self.ensembles = parts.groupby(self.labels, as_index=False).sum()

    def __repr__(self) -> str:
        samples = self.ensembles["samples"]
        return f"<Result: {len(samples)} ensembles, {samples.sum():,} samples>"

    @property
    def observables(self) -> list[str]:
        """Those with one value for each sample."""
        return list(self.summary["observable"].unique())

    @property
    def provenance(self) -> pd.DataFrame:
        tables = []
        for source in self.files:
            with _opened(source.path) as file:
                tables.append(_table(file["provenance"]).assign(file=str(source.path)))
        return pd.concat(tables, ignore_index=True)

    def available(self, kind: str, **labels: Label) -> list[str]:
        """The names of an ensemble's "samples", "histograms" or "profiles"."""
        return sorted({name for _, group in self._groups(labels) for name in group.get(kind, ())})

    def rows(
        self,
        observables: str | Sequence[str] | None = None,
        start: int = 0,
        stop: int | None = None,
        **labels: Label,
    ) -> pd.DataFrame:
        """Samples `start` to `stop` of each file, by index, and by seed if there are several."""
        names = [observables] if isinstance(observables, str) else observables
        tables = {}
        for part, group in self._groups(labels):
            stored = group.get("samples", {})
            if stored and all(name in stored for name in names or ()):
                span = range(part.samples)[start:stop]
                columns = {name: stored[name][span.start : span.stop] for name in names or stored}
                tables[part.file.seed] = pd.DataFrame(
                    columns, index=pd.RangeIndex(span.start, span.stop, name="index")
                )
        if not tables:
            raise ResultError(
                f"there are no rows of {names or 'any observable'} for {labels}; `record: samples` "
                "keeps them"
            )
        return pd.concat(tables, names=["seed"]) if len(tables) > 1 else next(iter(tables.values()))

    def histogram(self, observable: str, **labels: Label) -> pd.DataFrame:
        """Columns `value`, `count` and `width`: a bin holds `width` integers, from `value` up."""
        found = [
            (_table(group), int(group.attrs.get("bin_width", 1)))
            for _, group in self._members(f"histograms/{observable}", labels)
        ]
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
        found = [
            (part.samples, _table(group))
            for part, group in self._members(f"profiles/{name}", labels)
        ]
        bins = max((table for _, table in found), key=len)[["lower", "upper"]].astype(np.int64)
        means, errors = (
            np.array([table[column].reindex(bins.index, fill_value=0) for _, table in found])
            for column in ("mean", "stderr")
        )
        mean, error = _pool(np.array([samples for samples, _ in found], float), means, errors)
        return bins.assign(mean=mean, stderr=error)

    def moments(self, observables: Sequence[str], **labels: Label) -> tuple[int, Array, Array]:
        """The count, means and covariance of the samples that have all these observables."""
        counts, means, scatter = [], [], np.zeros((len(observables),) * 2)
        for part, matrix in self._members("covariance", labels):
            names = list(matrix.attrs.get("names", ()))
            if all(name in names for name in observables):
                places = [names.index(name) for name in observables]
                counts.append(part.samples)
                means.append(
                    [
                        self._means[part.file.path][(*part.labels.values(), name)]
                        for name in observables
                    ]
                )
                scatter += (part.samples - 1) * np.nan_to_num(matrix[()][np.ix_(places, places)])
        if not counts:
            raise ResultError(f"no file measures all of {list(observables)} for {labels}")
        mean = np.average(means, axis=0, weights=counts)
        scatter += (np.array(means) - mean).T * counts @ (np.array(means) - mean)
        return sum(counts), mean, scatter / (sum(counts) - 1 or np.nan)

    def covariance(self, observables: Sequence[str] | None = None, **labels: Label) -> pd.DataFrame:
        names = list(observables or select(self.summary, **labels)["observable"].unique())
        return pd.DataFrame(self.moments(names, **labels)[2], index=names, columns=names)

    def _add_file(self, path: Path) -> pd.DataFrame:
        with _opened(path) as file:
            attributes = file.attrs
            if "format_version" not in attributes or "summary" not in file:
                raise ResultError(f"{path} was not written by run_experiment")
            if attributes["format_version"] > FORMAT_VERSION:
                raise ResultError(
                    f"{path} is in format {attributes['format_version']}, newer than this "
                    f"package's {FORMAT_VERSION}; upgrade the package"
                )
            if not attributes["complete"]:
                raise ResultError(
                    f"{path} is only part of a job; join the shards with `animals merge`"
                )
            source = ResultFile(
                path,
                int(attributes["seed"]),
                *(str(attributes[name]) for name in ("sampler", "config", "version", "commit")),
            )
            lines = _table(file["summary"])
            labels = sorted(
                set(lines) - set(_VALUES), key=lambda name: _label_order(file["summary"][name])
            )
            if self.files and labels != self.labels:
                raise ResultError(
                    f"{path} and {self.files[0].path} are different kinds of experiment"
                )
            self.labels = labels
            self._parts += [
                _Part(
                    source,
                    group.name,
                    {name: _plain(group.attrs[name]) for name in labels},
                    int(group.attrs["samples"]),
                )
                for group in _ensembles_in(file)
            ]
        self.files.append(source)
        self._means[path] = lines.set_index([*labels, "observable"])["mean"].to_dict()
        return lines.reindex(columns=labels + _VALUES)

    def _refuse_repeats(self) -> None:
        seen: dict[tuple[str, int, str], _Part] = {}
        for part in self._parts:
            first = seen.setdefault((part.file.sampler, part.file.seed, part.group), part)
            if first is not part:
                raise ResultError(
                    f"{first.file.path} and {part.file.path} both hold {part.group} with seed "
                    f"{part.file.seed}, so its samples would count twice"
                )

    def _groups(self, labels: dict[str, Label]) -> Iterator[tuple[_Part, h5py.Group]]:
        parts = [part for part in self._parts if labels.items() <= part.labels.items()]
        groups = sorted({part.group for part in parts})
        if len(groups) != 1:
            choices = groups or sorted({part.group for part in self._parts})
            raise ResultError(
                f"{len(groups)} ensembles match {labels}; give {', '.join(self.labels)} to choose "
                f"one of {', '.join(choices[:8])}" + (", ..." if choices[8:] else "")
            )
        for part in parts:
            with _opened(part.file.path) as file:
                yield part, file[part.group]

    def _members(self, name: str, labels: dict[str, Label]) -> Iterator[tuple[_Part, Any]]:
        is_found = False
        for part, group in self._groups(labels):
            if name in group:
                is_found = True
                yield part, group[name]
        if not is_found:
            raise ResultError(f"there is no {name} for {labels}")


def select(table: pd.DataFrame, **values: Label) -> pd.DataFrame:
    """The rows of a table that have these values."""
    for name, value in values.items():
        table = table[table[name] == value]
    return table


def _label_order(column: h5py.Dataset) -> tuple[int, str]:
    """Names, then whole numbers, then reals: the order of an ensemble's path."""
    return {"i": 1, "f": 2}.get(column.dtype.kind, 0), column.name


def _plain(value: Any) -> Label:
    plain: Label = value.item() if isinstance(value, np.generic) else value
    return plain


def _ensembles_in(group: h5py.Group) -> Iterator[h5py.Group]:
    for member in group.values():
        if "samples" in member.attrs:
            yield member
        elif isinstance(member, h5py.Group):
            yield from _ensembles_in(member)
