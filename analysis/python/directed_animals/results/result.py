"""`Result`, which inherits each group of its methods from the module of that name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, cast

from .. import released
from ..arguments import whole_number
from ..ensembles import Cells, Ensemble, require_sampler
from .covariances import CovarianceMethods
from .distributions import DistributionMethods
from .files import PathLike, ResultError, ResultFile
from .histograms import HistogramMethods
from .labels import Choice, Where, combined, counted
from .moments import MomentMethods
from .pooled_files import PooledFiles
from .pooling import by_seed
from .profiles import ProfileMethods
from .quantiles import QuantileMethods
from .rows import RowMethods
from .tables import TableMethods


class Result(
    TableMethods,  # table
    DistributionMethods,  # distribution, means_at, derive_at
    QuantileMethods,  # quantiles
    ProfileMethods,  # profile, stages
    MomentMethods,  # spread, skewness, kurtosis
    HistogramMethods,  # histogram, joint_histogram
    RowMethods,  # rows, rows_by_seed
    CovarianceMethods,  # moments, covariance, derive, derive_all
    PooledFiles,  # the constructor, the properties, matching, available, is_built_in
):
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
        Each file's path, seed, sampler, config, version and commit, and what it holds: kind,
        weight, chain_means, states, sweeps and state_stride.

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

    #: The plug-ins that `run` was given as functions, by name, for `plan`. No file has them.
    functions = cast(Mapping[str, Any], MappingProxyType({}))

    def __init__(
        self, *paths: PathLike | Iterable[PathLike], accept_changed_code: bool = False
    ) -> None:
        super().__init__(*paths, accept_changed_code=accept_changed_code)
        if len(weights := {file.weight for file in self.files}) > 1:  # no label tells them apart
            raise ResultError(f"these files have different weights: {', '.join(sorted(weights))}")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "functions"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_place_of" not in state:
            released.read_again(self)

    def __repr__(self) -> str:
        samples = self.ensembles["samples"]
        facts = [counted(len(samples), "ensemble"), counted(samples.sum(), "sample")]
        if self.is_partial:
            facts.append("partial")
        if self.warnings:
            facts.append(counted(len(self.warnings), "warning"))
        return f"<Result: {', '.join(facts)}>"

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
            this is the state at the end of the burn-in.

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
        if self.kind not in ("animals", "pyramids"):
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


def rebuild(file: ResultFile, index: int, labels: Mapping[str, Any]) -> Cells:
    """The animal of a stored sample."""
    require_sampler(file.sampler)
    burn_in = float(file.settings["burn_in"]) if file.kind == "pyramids" else None
    source, beta = labels.get("source", "point"), labels.get("beta", 0)
    weight = file.weight or None
    ensemble = Ensemble(labels["lattice"], source, labels["size"], burn_in, weight, beta)
    return ensemble.animal(file.seed, index)
