"""One result file: opening it, and making sure that it is still the one that was first read."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arguments import hint
from ..released import guesses
from .global_heap import GuardedFile
from .warning_codes import Finding

Array = NDArray[np.float64]
Label = str | int | float
PathLike = str | os.PathLike[str]

FORMAT_VERSION = 1
VALUES = ["observable", "samples", "mean", "stderr", "exact"]
PLUGIN_COLUMNS = ["name", "role", "language", "file", "digest", "source"]
#: How a file with a superblock of version 3 starts. Its byte 11 is not 0 while it is being written.
_SUPERBLOCK = b"\x89HDF\r\n\x1a\n\3"
#: Well within the usual limit on open files.
_MOST_KEPT_FILES = 100


class ResultError(ValueError):
    """A file cannot be used, or does not hold what was asked for. The message says why.

    Examples
    --------
    >>> da.Result("nothing.h5")
    Traceback (most recent call last):
    ResultError: nothing.h5 does not exist
    """


class NotMeasured(ResultError):
    """What was asked for was not measured, or not on the same samples."""


@dataclass(frozen=True)
class ResultFile:
    """Where some samples came from, and what they are."""

    path: Path
    seed: int
    sampler: str
    config: str
    version: str
    commit: str
    #: True for a snapshot of an unfinished job.
    is_partial: bool = False
    #: "animals", "pyramids", "gas", or "custom" for a user's experiment.
    kind: str = "animals"
    #: The observable that beta multiplies. Empty if there is no weight.
    weight: str = ""
    #: True if each sample is a mean over the states of a chain.
    chain_means: bool = False
    #: How many states each sample keeps in `states/NAME`.
    states: int = 0
    #: How many sweeps of each chain were measured. It is 0 for a config without that key.
    sweeps: int = 0
    #: With `sweeps`: how many of them lie between two stored states.
    state_stride: int = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "kind" not in state:
            vars(self).update(guesses.contents(self.settings))

    @cached_property
    def settings(self) -> dict[str, str]:
        return _settings_in(self.config)


@dataclass(frozen=True, eq=False)
class Part:
    """One ensemble in one file."""

    reader: Reader
    group: str
    labels: dict[str, Label]
    samples: int
    #: The rows of the file's summary, by observable.
    lines: dict[str, dict[str, Any]] = field(repr=False)
    profiles: frozenset[str]
    findings: list[Finding]
    #: How many of the samples were watched for drift.
    watched: int

    @property
    def file(self) -> ResultFile:
        return self.reader.file

    @property
    def is_of_chain_means(self) -> bool:
        return self.file.chain_means

    @property
    def warnings(self) -> list[str]:
        return [finding.text for finding in self.findings]

    @property
    def observables(self) -> frozenset[str]:
        return self.profiles.union(self.lines)

    @contextmanager
    def opened(self) -> Iterator[h5py.Group]:
        with self.reader.opened() as file:
            if self.group not in file or file[self.group].attrs["samples"] != self.samples:
                raise self.reader.change()
            yield file[self.group]


class Reader:
    """Reads a file's summary at once, and opens the file again for anything more."""

    def __init__(self, path: PathLike) -> None:
        path = expanded(path)
        self._place = path.absolute()
        with _opened(path, path) as file:
            self.file = _describe(path, file)
            self._identity = _identity(file)
            lines = table_in(file["summary"])
            self.labels = _strings(file, "labels") or guesses.labels(file["summary"], VALUES)
            #: The keys of the config that only choose ensembles.
            self.label_keys = _strings(file, "label_keys") or guesses.LABEL_KEYS
            self.plugins = _plugins_in(file)
            by_ensemble: dict[tuple[Label, ...], dict[str, dict[str, Any]]] = {}
            for line in lines.to_dict("records"):
                key = tuple(line[name] for name in self.labels)
                by_ensemble.setdefault(key, {})[line["observable"]] = line
            self.parts = []
            for group in _ensembles_in(file, self.labels, len(self.labels)):
                labels = {name: _plain(group.attrs[name]) for name in self.labels}
                self.parts.append(
                    Part(
                        self,
                        group.name,
                        labels,
                        int(group.attrs["samples"]),
                        by_ensemble.get(tuple(labels.values()), {}),
                        frozenset(group.get("profiles", ())),
                        _findings_in(group, self.file.kind),
                        int(group["stages"].attrs["samples"]) if "stages" in group else 0,
                    )
                )

    @contextmanager
    def opened(self) -> Iterator[h5py.File]:
        kept = _KEPT.get()
        if kept and self not in kept.files and len(kept.files) < _MOST_KEPT_FILES:
            kept.files[self] = kept.stack.enter_context(self._opened_anew())
        if kept and self in kept.files:
            with _failures_named(self.file.path):
                yield kept.files[self]
        else:
            with self._opened_anew() as file:
                yield file

    @contextmanager
    def _opened_anew(self) -> Iterator[h5py.File]:
        with _opened(self._place, self.file.path) as file:
            if _identity(file) != self._identity:
                raise self.change()
            yield file

    def timings(self) -> dict[str, tuple[int, float]]:
        """By the ensemble's group: how many samples were timed, and their seconds on one thread."""
        with self.opened() as file:
            provenance = file["provenance"]
            if not (paths := _strings(provenance, "timed_ensembles")):
                return {}
            samples = np.ravel(provenance.attrs["timed_samples"])
            seconds = np.ravel(provenance.attrs["timed_seconds"])
        return {f"/{path}": (int(n), float(t)) for path, n, t in zip(paths, samples, seconds)}

    def is_built_in(self, observable: str) -> bool:
        return self.file.kind != "custom" and observable not in set(self.plugins["name"])

    def change(self) -> ResultError:
        return ResultError(
            f"{self.file.path} has been extended or replaced since this Result read it; make a new "
            "Result"
        )


@dataclass
class _Kept:
    stack: ExitStack = field(default_factory=ExitStack)
    files: dict[Reader, h5py.File] = field(default_factory=dict)


_KEPT: ContextVar[_Kept | None] = ContextVar("kept", default=None)


@contextmanager
def files_kept_open() -> Iterator[None]:
    """For a loop over ensembles. Opening a file reads all its means, so doing that for each
    ensemble would take a time that grows as their number squared."""
    kept = _Kept()
    token = _KEPT.set(_KEPT.get() or kept)
    try:
        yield
    finally:  # not `with`, which would blame the files for any error of the caller's
        _KEPT.reset(token)
        kept.stack.close()


def expanded(path: PathLike) -> Path:
    """With ~, $NAME, ${NAME} and $$ as the programs read them, unless a file has that very name."""
    if os.path.exists(path):
        return Path(path)

    def value(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        if name and not os.environ.get(name):
            raise ResultError(
                f"{path}: the variable {name} is not set, or is empty; write $$ for a plain $"
            )
        return os.environ[name] if name else "$"

    variable = r"\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\}|\$)"
    return Path(re.sub(variable, value, os.path.expanduser(path), flags=re.ASCII))


def require_known(name: str, known: Collection[str], what: str) -> None:
    if name not in known:
        listed = ", ".join(sorted(known)) or "none"
        raise ResultError(f"{name!r} is not among the {what}: {listed}{hint(str(name), known)}")


def members(parts: Iterable[Part], name: str) -> Iterator[tuple[Part, Any]]:
    """Each part that has this group or dataset, and that member, which is open until the next."""
    for part in parts:
        with part.opened() as group:
            if name in group:
                yield part, group[name]


def table_in(group: h5py.Group) -> pd.DataFrame:
    return pd.DataFrame({name: _column(column) for name, column in group.items()})


def _column(dataset: h5py.Dataset) -> Any:
    is_text = h5py.check_string_dtype(dataset.dtype)
    return (dataset.asstr("utf-8", "replace") if is_text else dataset)[()]


def _findings_in(group: h5py.Group, kind: str) -> list[Finding]:
    if "warnings" not in group:
        return [Finding(*warning) for warning in guesses.unstored_warnings(group, kind)]
    return stored_findings(_column(group["warnings"]), _strings(group["warnings"], "codes"))


def stored_findings(texts: Sequence[str], codes: Sequence[str]) -> list[Finding]:
    if len(codes) != len(texts):
        codes = [guesses.warning_code(text) for text in texts]
    return list(map(Finding, codes, texts))


def _strings(file: h5py.HLObject, attribute: str) -> list[str]:
    return [str(_plain(item)) for item in np.ravel(file.attrs.get(attribute, []))]


def _plugins_in(file: h5py.File) -> pd.DataFrame:
    """A user may have added a group of this name to a file that has no plug-ins."""
    if not all(f"plugins/{name}" in file for name in PLUGIN_COLUMNS):
        return pd.DataFrame(columns=PLUGIN_COLUMNS)
    table = table_in(file["plugins"])
    record = file["provenance"].attrs.get("plugin_values", "")
    table["versions"] = "; ".join(re.findall("^versions (.*)", record, re.MULTILINE))
    return table[[*PLUGIN_COLUMNS, *table.columns.difference(PLUGIN_COLUMNS)]]


@contextmanager
def _opened(place: Path, name: Path) -> Iterator[h5py.File]:
    if not place.exists():
        is_begun = Path(f"{place}.checkpoint").exists() or any(
            other.name.startswith(f"{place.stem}.shard-")
            for other in place.parent.glob("*.shard-*")
        )
        if is_begun:
            raise ResultError(
                f"{name} is not finished; `animals snapshot` makes a result of the work so far"
            )
        raise ResultError(f"{name} does not exist")
    with _failures_named(name), GuardedFile(place) as stream, _through(stream, place) as file:
        yield file


@contextmanager
def _failures_named(name: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, KeyError, UnicodeError) as error:
        if "already open for write" in str(error):
            raise ResultError(
                f"{name} is open for writing in another program, or was when that program died. "
                f"Close it there. If the program is gone, `animals unlock {name}` keeps the data"
            ) from error
        raise ResultError(f"{name} is not a readable result: {error}") from error


def _through(stream: GuardedFile, path: Path) -> h5py.File:
    """Results are never changed in place, and some cluster file systems have no locks."""
    start = stream.read_at(0, 12)
    if not (start.startswith(_SUPERBLOCK) and any(start[11:])):
        return h5py.File(stream, "r")
    # The file is marked as open for writing. Only by its path can HDF5 tell who has it.
    try:
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        if "locking" not in str(error):
            raise
        return h5py.File(path, "r")  # this process already has the file open with a lock


def _describe(path: Path, file: h5py.File) -> ResultFile:
    about = file.attrs
    if "format_version" not in about or "summary" not in file:
        raise ResultError(f"{path} was not written by run_experiment")
    if about["format_version"] > FORMAT_VERSION:
        raise ResultError(
            f"{path} is in format {about['format_version']}, newer than this package's "
            f"{FORMAT_VERSION}; upgrade the package"
        )
    if not about["complete"] and not about.get("partial"):
        raise ResultError(
            f"{path} is only part of a job; join the shards with `animals merge`, or some of them "
            "with `animals snapshot`"
        )
    seed, sampler, config, version, commit = (
        str(_plain(about[name])) for name in ("seed", "sampler", "config", "version", "commit")
    )
    if not seed.isdecimal():
        raise ResultError(f"{path} is not a readable result: its seed is {seed!r}")
    contents = _contents(about) if "kind" in about else guesses.contents(_settings_in(config))
    is_partial = not about["complete"]
    return ResultFile(path, int(seed), sampler, config, version, commit, is_partial, **contents)


def _contents(about: h5py.AttributeManager) -> dict[str, Any]:
    return {
        "kind": _plain(about["kind"]),
        "weight": _plain(about["weight"]),
        "chain_means": bool(about["chain_means"]),
        "states": int(about["states"]),
        "sweeps": int(about.get("sweeps", 0)),
        "state_stride": int(about.get("state_stride", 0)),
    }


def _settings_in(config: str) -> dict[str, str]:
    """A stored config has one key on each line."""
    lines = filter(None, config.split("\n"))
    return {line.partition(":")[0]: line.partition(": ")[2] for line in lines}


def _identity(file: h5py.File) -> tuple[str, bytes]:
    """It changes with the samples, and not when a file is copied, or a user adds to it."""
    return file.attrs["config"], file["summary/mean"][()].tobytes()


def _plain(value: Any) -> Label:
    plain: Label | bytes = value.item() if isinstance(value, np.generic) else value
    return plain.decode() if isinstance(plain, bytes) else plain


def _ensembles_in(group: h5py.Group, labels: list[str], depth: int) -> Iterator[h5py.Group]:
    """An ensemble's path has a part for each label. Users may have added anything beside them."""
    if depth == 0:
        is_labelled = all(name in group.attrs for name in [*labels, "samples"])
        if is_labelled and group.name.split("/")[1] == _plain(group.attrs[labels[0]]):
            yield group
        return
    for name in group:
        is_own = isinstance(group.get(name, getlink=True), h5py.HardLink)
        if is_own and group.get(name, getclass=True) is h5py.Group:
            yield from _ensembles_in(group[name], labels, depth - 1)
