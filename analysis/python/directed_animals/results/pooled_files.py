"""The pooled ensembles of some files. Only the summary is read at first, and no file stays open."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from .checks import findings_about
from .files import (
    VALUES,
    Label,
    Part,
    PathLike,
    Reader,
    ResultError,
    members,
    require_known,
    table_in,
)
from .labels import Choice, Where, combined, no_match, places_of, unused
from .pooling import check_poolable, check_same_code, check_same_kind, independent, summary_lines
from .warning_codes import Finding, issue

_Self = TypeVar("_Self", bound="PooledFiles")


class PooledFiles:
    """What every method of `Result` builds on: the summary, and the choice of ensembles."""

    def __init__(
        self, *paths: PathLike | Iterable[PathLike], accept_changed_code: bool = False
    ) -> None:
        self._readers = [
            Reader(path)
            for given in paths
            for path in ([given] if isinstance(given, str | os.PathLike) else given)
        ]
        if not self._readers:
            raise ResultError("name at least one result file")
        self.files = [reader.file for reader in self._readers]
        self.labels = self._readers[0].labels
        check_same_kind(self._readers)
        if not accept_changed_code:
            check_same_code(self._readers)
        by_group: dict[str, list[Part]] = {}
        for reader in self._readers:
            for part in reader.parts:
                by_group.setdefault(part.group, []).append(part)
        self._pool(sorted(by_group.values(), key=_order))

    def _pool(self, by_ensemble: list[list[Part]]) -> None:
        #: The parts of each ensemble, in the order of `ensembles`.
        self._parts = by_ensemble
        self._place_of = {
            tuple(parts[0].labels.values()): place for place, parts in enumerate(self._parts)
        }

        lines: list[list[Any]] = []
        ensembles = []
        findings: list[Finding] = []
        for parts in self._parts:
            check_poolable(parts)
            lines += summary_lines(parts)
            samples = sum(part.samples for part in independent(parts))
            ensembles.append([*parts[0].labels.values(), samples])
            findings += findings_about(parts, names_files=len(self.files) > 1)
        self.summary = pd.DataFrame(lines, columns=self.labels + VALUES)
        self.ensembles = pd.DataFrame(ensembles, columns=[*self.labels, "samples"])
        self.warnings = [finding.text for finding in findings]
        self.warning_codes = [finding.code for finding in findings]
        issue(findings)

    @property
    def kind(self) -> str:
        """What was run: ``"animals"``, ``"pyramids"``, ``"gas"``, or a ``"custom"`` experiment."""
        return self.files[0].kind

    @property
    def weight(self) -> str:
        """The observable that beta multiplies in the weight, or ``""`` if there is no weight."""
        return self.files[0].weight

    @property
    def is_partial(self) -> bool:
        """True if a file is a snapshot of an unfinished job."""
        return any(file.is_partial for file in self.files)

    @property
    def observables(self) -> list[str]:
        """The names of the scalar observables: those with one value for each sample."""
        return list(self.summary["observable"].unique())

    @cached_property
    def names(self) -> frozenset[str]:
        """Of all observables, with the profiles.

        :meta private:
        """
        return frozenset().union(*(part.observables for parts in self._parts for part in parts))

    @property
    def provenance(self) -> pd.DataFrame:
        """A row for each run that added samples: when, where, and for how long it ran."""
        tables = []
        for reader in self._readers:
            with reader.opened() as file:
                tables.append(table_in(file["provenance"]).assign(file=str(reader.file.path)))
        return pd.concat(tables, ignore_index=True)

    @property
    def timings(self) -> pd.DataFrame:
        """A row for each timed ensemble: its labels, and how many samples took how many seconds.

        The seconds are those of one thread. Both columns are summed over the files. Versions up to
        1.2 timed nothing, so their files add nothing.
        """
        by_reader = {reader: reader.timings() for reader in self._readers}
        lines = []
        for parts in self._parts:
            timed = [part for part in parts if part.group in by_reader[part.reader]]
            if timed:
                samples, seconds = zip(*(by_reader[part.reader][part.group] for part in timed))
                lines.append([*parts[0].labels.values(), sum(samples), sum(seconds)])
        added = [unused(name, self.labels) for name in ("samples", "seconds")]
        return pd.DataFrame(lines, columns=[*self.labels, *added])

    @property
    def plugins(self) -> pd.DataFrame:
        """A row for each version of each user's function, with its digest and its source.

        The column ``versions`` names each Python, NumPy and Numba that the job has run on.
        """
        tables = [reader.plugins.assign(result=str(reader.file.path)) for reader in self._readers]
        return pd.concat(tables, ignore_index=True)

    def is_built_in(self, observable: str) -> bool:
        """Tell a built-in observable from one that a plug-in gives, whatever it is called.

        Parameters
        ----------
        observable : str
            Its name.

        Returns
        -------
        bool
            False for what a user's own function gives.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.is_built_in("height")
        True
        """
        return all(reader.is_built_in(observable) for reader in self._readers)

    def available(self, kind: str, *, where: Where | None = None, **labels: Choice) -> list[str]:
        """List the observables for which one ensemble has some kind of data.

        Parameters
        ----------
        kind : str
            ``"samples"`` (which are the rows), ``"histograms"``, ``"profiles"`` or ``"stages"``.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        list of str
            In alphabetical order.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.available("histograms", size=64)
        ['height', 'width']
        """
        parts = self.parts_of(combined(where, labels))
        return sorted({name for _, group in members(parts, kind) for name in group})

    def matching(self, *, where: Where | None = None, **labels: Choice) -> pd.DataFrame:
        """Give the rows of ``ensembles`` that have some labels.

        Parameters
        ----------
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Labels that choose ensembles, such as ``size=[64, 128]``. By default, all are taken.

        Returns
        -------
        DataFrame
            The labels of each, and its number of samples.

        Raises
        ------
        ResultError
            If there are none, or a label is unknown.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> result.matching(size=64)
          lattice source  size  samples
        0  square  point    64     1000
        """
        chosen = combined(where, labels)
        if not (places := self._places(chosen)):
            raise no_match(chosen, self.ensembles)
        return self.ensembles.iloc[places].reset_index(drop=True)

    def narrowed(self: _Self, where: Where) -> _Self:
        """As if the files held only the ensembles with these labels.

        :meta private:
        """
        if not (places := self._places(where)):
            raise no_match(where, self.ensembles)
        part = copy.copy(self)
        part._pool([self._parts[place] for place in places])
        return part

    def _places(self, where: Where) -> list[int]:
        # A loop over the ensembles gives every label, and must not search them all each time.
        key: tuple[Any, ...] = tuple(where.get(name) for name in self.labels)
        is_whole = len(where) == len(key) and all(isinstance(one, str | int | float) for one in key)
        if is_whole and key in self._place_of:
            return [self._place_of[key]]
        return places_of([parts[0].labels for parts in self._parts], where)

    def parts_of(self, where: Where, scalars: Iterable[str] = ()) -> list[Part]:
        """One ensemble in each file that has it. Among them they must have these observables.

        :meta private:
        """
        if len(places := self._places(where)) != 1:
            candidates = places or range(len(self._parts))
            groups = [self._parts[place][0].group for place in candidates]
            shown = groups if len(groups) <= 8 else [*groups[:8], "..."]
            raise ResultError(
                f"{len(places)} ensembles match {where}; give {', '.join(self.labels)}, as "
                f"keywords or in the dict `where`, to choose one of {', '.join(shown)}"
            )
        parts = self._parts[places[0]]
        for name in scalars:
            measured = {name for part in parts for name in part.lines}
            require_known(name, measured, "scalar observables measured")
        return parts


def _order(parts: Sequence[Part]) -> list[tuple[bool, Label]]:
    return [(isinstance(value, str), value) for value in parts[0].labels.values()]
