"""Which files' samples may be put together, and how their means combine."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .files import Array, Part, Reader, ResultError

#: With a file's `label_keys`, the keys that only say which samples are taken, and what is kept.
#: Any other is physical.
_BOOKKEEPING = {
    "sampler",
    "seed",
    "samples",
    "precision",
    "observables",
    "record",
    "output",
    "plugins",
}


def check_same_kind(readers: Sequence[Reader]) -> None:
    def kind_of(reader: Reader) -> tuple[str, list[str], bool]:
        return reader.file.kind, reader.labels, bool(reader.file.weight)

    first = readers[0]
    for reader in readers:
        if kind_of(reader) != kind_of(first):
            raise ResultError(
                f"{reader.file.path} and {first.file.path} are different kinds of experiment"
            )


def check_poolable(parts: Sequence[Part]) -> None:
    """Of one ensemble, from several files."""
    first = parts[0].file
    for part in parts[1:]:
        one, other = first.settings, part.file.settings
        ignored = _BOOKKEEPING.union(parts[0].reader.label_keys, part.reader.label_keys)
        for key in sorted({*one, *other} - ignored):
            if one.get(key) != other.get(key):
                raise ResultError(
                    f"{first.path} and {part.file.path} cannot be pooled: they hold {part.group} "
                    f"with `{key}: {one.get(key)}` and `{key}: {other.get(key)}`"
                )
    for same in by_seed(parts):
        for part, twin in itertools.combinations(same, 2):
            if part.observables == twin.observables:
                raise ResultError(
                    f"{part.file.path} and {twin.file.path} both hold {part.group} with seed "
                    f"{part.file.seed}, so its samples would count twice"
                )


def check_same_code(readers: Sequence[Reader]) -> None:
    """Two files that both use a function of some name must share a version of it."""
    versions = [(reader.file.path, _versions_in(reader)) for reader in readers]
    for (path, one), (other_path, other) in itertools.combinations(versions, 2):
        for name in sorted(one.keys() & other.keys()):
            if not one[name] & other[name]:
                is_mixed = None in one[name] | other[name]
                how = "is built in for one and a plug-in for the other" if is_mixed else "differs"
                raise ResultError(
                    f"{path} and {other_path} cannot be pooled: the code of {name!r} {how}. If the "
                    "change was harmless, give accept_changed_code=True, or --accept-changed-code "
                    "on the command line"
                )


def _versions_in(reader: Reader) -> dict[str, set[str | None]]:
    """The digests of each function. A built-in observable has the one digest None."""
    measured = {name for part in reader.parts for name in part.observables}
    built_in: dict[str, set[str | None]] = {
        name: {None} for name in measured if reader.is_built_in(name)
    }
    return built_in | {name: set(rows["digest"]) for name, rows in reader.plugins.groupby("name")}


def by_seed(parts: Iterable[Part]) -> list[list[Part]]:
    """Parts in one list are of the same animals. Those with the most samples come first."""
    found: dict[tuple[str, int], list[Part]] = {}
    for part in parts:
        found.setdefault((part.file.sampler, part.file.seed), []).append(part)
    return [sorted(same, key=lambda part: -part.samples) for same in found.values()]


def independent(parts: Iterable[Part], *names: str) -> list[Part]:
    """Those that measure all these observables, with no animal counted twice."""
    measuring = [part for part in parts if part.observables.issuperset(names)]
    return [same[0] for same in by_seed(measuring)]


def columns_of(parts: Sequence[Part], observable: str) -> tuple[Array, Array, Array]:
    """Each part's count, mean and error."""
    samples, means, errors = (
        np.array([part.lines[observable][name] for part in parts], float)
        for name in ("samples", "mean", "stderr")
    )
    return samples, means, errors


def pool(samples: Array, means: Array, errors: Array) -> tuple[Array, Array]:
    """The mean and its error over parts, which lie along the first axis."""
    total = samples.sum()
    if len(samples) == 1:
        return means[0], errors[0]
    mean = samples @ means / total
    within = (samples * (samples - 1)) @ np.nan_to_num(errors) ** 2
    between = samples @ (means - mean) ** 2
    return mean, np.sqrt((within + between) / (total * (total - 1)))


def summary_lines(parts: Sequence[Part]) -> Iterator[list[Any]]:
    """Of one ensemble: its labels and then VALUES, for each scalar observable."""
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


def pooled_onto(bins: pd.DataFrame, found: Sequence[tuple[int, pd.DataFrame]]) -> pd.DataFrame:
    """A table that ends early has zeros in the other bins."""
    means, errors = (
        np.array([table[column].reindex(bins.index, fill_value=0) for _, table in found])
        for column in ("mean", "stderr")
    )
    mean, error = pool(np.array([samples for samples, _ in found], float), means, errors)
    return bins.assign(mean=mean, stderr=error)
