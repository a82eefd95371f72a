"""Result files as pandas objects. Only the summary is read at first, and no file is kept open."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from .. import released
from ..arguments import whole_number
from ..simulation.animals import Cells, rebuild
from . import covariances, distributions, histograms, profiles, tables
from .checks import findings_about
from .files import VALUES, Label, Part, Reader, ResultError, members, require_known, table_in
from .labels import Choice, Where, combined, counted, no_match, places_of
from .pooling import by_seed, check_poolable, check_same_code, independent, summary_lines
from .rows import rows, rows_by_seed
from .warning_codes import Finding, issue

PathLike = str | os.PathLike[str]


class Result:
    """The contents of one result file, or of several.

    Samples with different seeds are pooled, and different observables of one seed's animals are
    joined. An *ensemble* is one combination of *labels*, such as a lattice, a source and a size.
    Methods choose ensembles by keywords, as in ``size=1024``. A label that has only one value may
    be left out.

    Parameters
    ----------
    *paths : path-like
        Files that ``run_experiment`` or `run` wrote, or lists of them.
    accept_changed_code : bool
        Whether to pool files although their plug-ins of one name differ.

    Attributes
    ----------
    summary : DataFrame
        A row for each ensemble and scalar observable, with samples, mean, stderr and exact mean.
    ensembles : DataFrame
        A row for each ensemble, with its labels and its number of samples.
    labels : list of str
        The names of the labels.
    warnings, warning_codes : list of str
        A sentence for each reason to doubt a number, and its code.
    files : list
        Each file's path, seed, sampler, config, version and commit.

    Raises
    ------
    ResultError
        If a file is missing, unfinished or damaged, or the files cannot be pooled.

    Warns
    -----
    ResultWarning
        Once for each code in ``warning_codes``.

    Examples
    --------
    >>> _ = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1}, output="first.h5")
    >>> da.Result("first.h5").summary[["size", "observable", "mean"]]
       size observable    mean
    0    16      width   6.195
    1    16     height  11.690
    2    64      width  14.321
    3    64     height  37.294
    """

    # The methods that read more than the summary live in modules of their own.
    table = tables.table
    rows = rows
    rows_by_seed = rows_by_seed
    histogram = histograms.histogram
    joint_histogram = histograms.joint_histogram
    spread = histograms.spread
    skewness = histograms.skewness
    kurtosis = histograms.kurtosis
    distribution = distributions.distribution
    means_at = distributions.means_at
    profile = profiles.profile
    stages = profiles.stages
    derive = covariances.derive
    derive_all = covariances.derive_all
    covariance = covariances.covariance
    moments = covariances.moments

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
        by_group: dict[str, list[Part]] = {}
        for reader in self._readers:
            if reader.labels != self.labels:
                raise ResultError(
                    f"{reader.file.path} and {self.files[0].path} are different kinds of experiment"
                )
            for part in reader.parts:
                by_group.setdefault(part.group, []).append(part)
        if not accept_changed_code:
            check_same_code(self._readers)
        #: The parts of each ensemble, in the order of `ensembles`.
        self._parts = sorted(by_group.values(), key=_order)
        self._place_of = {
            tuple(parts[0].labels.values()): place for place, parts in enumerate(self._parts)
        }

        lines: list[list[Any]] = []
        ensembles = []
        findings: list[Finding] = []
        for parts in self._parts:
            check_poolable(parts)
            lines += summary_lines(parts)
            ensembles.append(
                [*parts[0].labels.values(), sum(p.samples for p in independent(parts))]
            )
            findings += findings_about(parts, names_files=len(self.files) > 1)
        self.summary = pd.DataFrame(lines, columns=self.labels + VALUES)
        self.ensembles = pd.DataFrame(ensembles, columns=[*self.labels, "samples"])
        self.warnings = [finding.text for finding in findings]
        self.warning_codes = [finding.code for finding in findings]
        issue(findings)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_place_of" not in state:
            released.read_again(self)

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
        """The names of the scalar observables: those with one value for each sample."""
        return list(self.summary["observable"].unique())

    @property
    def provenance(self) -> pd.DataFrame:
        """A row for each run that added samples: when, where, and for how long it ran."""
        tables = []
        for reader in self._readers:
            with reader.opened() as file:
                tables.append(table_in(file["provenance"]).assign(file=str(reader.file.path)))
        return pd.concat(tables, ignore_index=True)

    @property
    def plugins(self) -> pd.DataFrame:
        """A row for each version of each user's function, with its digest and its source."""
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

    def animal(
        self,
        index: int,
        seed: int | str | None = None,
        *,
        where: Where | None = None,
        **labels: Choice,
    ) -> Cells:
        """Rebuild the animal behind one row. This needs the engine.

        Parameters
        ----------
        index : int
            The number of the sample, from 0.
        seed : int or str, optional
            Needed if files with several seeds are pooled.
        where : dict, optional
            Labels as a dict, which also works for one that is called like an argument.
        **labels
            Enough labels to choose one ensemble, such as ``size=64``.

        Returns
        -------
        ndarray
            Its cells, as from `directed_animals.animal`. For a sample that is a mean over a chain,
            this is the first state.

        Raises
        ------
        ResultError
            If the labels do not choose one ensemble, or it has no such sample or no animals.

        Examples
        --------
        >>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
        >>> tallest = result.rows(size=64)["height"].idxmax()
        >>> print(result.animal(tallest, size=64)[:, 1].max() + 1)
        55
        """
        if "size" not in self.labels or "experiment" in self.labels:
            raise ResultError(f"{self.files[0].path} holds no animals")
        if isinstance(seed, str) and seed.isdecimal():
            seed = int(seed)
        seed = None if seed is None else whole_number("seed", seed, 0)
        parts = self.parts_of(combined(where, labels))
        same = [part for part in parts if seed in (None, part.file.seed)]
        if len(by_seed(same)) != 1:
            raise ResultError(f"give seed=, one of {sorted({part.file.seed for part in parts})}")
        part = by_seed(same)[0][0]
        index = whole_number("index", index, 0)
        if index >= part.samples and not any(one.file.is_partial for one in same):
            raise ResultError(
                f"{part.group} has {counted(part.samples, 'sample')}, numbered from 0"
            )
        return rebuild(part.file, index, part.labels)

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
            groups = [self._parts[place][0].group for place in places or range(len(self._parts))]
            raise ResultError(
                f"{len(places)} ensembles match {where}; give {', '.join(self.labels)}, as "
                f"keywords or in the dict `where`, to choose one of {', '.join(groups[:8])}"
                + (", ..." if groups[8:] else "")
            )
        parts = self._parts[places[0]]
        for name in scalars:
            measured = {name for part in parts for name in part.lines}
            require_known(name, measured, "scalar observables measured")
        return parts


def _order(parts: Sequence[Part]) -> list[tuple[bool, Label]]:
    return [(isinstance(value, str), value) for value in parts[0].labels.values()]
