"""The means of one observable by size, as the fits take them.

A *family* is the ensembles that differ only in their size, and its *size series* is their means.
"""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..results.covariances import state_means
from ..results.estimates import Estimate, Formula, derived, value_of
from ..results.files import Array, Label, NotMeasured, ResultError, require_known
from ..results.labels import Where, as_stored, listed, name_of, one_name, places_of, select
from ..results.result import Result
from .origins import Origin, origin_of
from .user_tables import summarise

Observable = str | Formula
#: Every label but the size.
Family: TypeAlias = dict[str, Label]

#: With fewer samples, a mean's error is itself too uncertain to weigh it by.
MIN_SAMPLES = 30


class TooLittleData(ResultError):
    """The data do not allow a fit. The message says what is lacking.

    Examples
    --------
    >>> da.fit(da.run({"sizes": [16, 64], "samples": 1000, "seed": 1}))
    Traceback (most recent call last):
    TooLittleData: too little data: the fit takes at least 6 sizes, and has 2
    """


@dataclass(frozen=True, eq=False)
class SizeSeries:
    """Of every family that has the observable."""

    observable: Observable
    #: The label that plays the size.
    against: str
    #: The other labels.
    labels: list[str]
    #: A row for each ensemble: its labels, its samples and, unless for a formula, mean and stderr.
    lines: pd.DataFrame
    #: None for a user's own values.
    result: Result | None

    @classmethod
    def of(cls, data: Data, observable: Observable, against: str = "size") -> SizeSeries:
        if isinstance(data, SizeSeries):
            return data
        # A plug-in's function stands for its name, and is no formula.
        if not callable(observable) or getattr(observable, "role", None) == "observable":
            observable = one_name(observable, data.names if isinstance(data, Result) else ())
        if not isinstance(data, Result):
            lines, labels = summarise(data, observable, against)
            return cls(observable, against, labels, lines, None)
        against = as_stored(against, data.labels)
        _require_sizes(data, against)
        lines = data.ensembles
        if isinstance(observable, str):
            _require_scalar(data, observable)
            lines = select(data.summary, observable=observable)
        labels = family_labels(data, against)
        return cls(observable, against, labels, with_all_labels(data, lines), data)

    @property
    def built_in_name(self) -> str:
        """Empty for a formula or a plug-in, whose name tells nothing about its growth."""
        if not isinstance(self.observable, str):
            return ""
        if self.result is None:  # a table has only its columns to go by
            return "" if "experiment" in self.labels else self.observable
        return self.observable if self.result.is_built_in(self.observable) else ""

    def families(self, where: Where | None = None) -> list[Family]:
        every: list[Family] = self.lines[self.labels].drop_duplicates().to_dict("records")
        if self.against in (where or {}):
            raise ResultError(f"the fit is against {self.against}, and takes all from min_size up")
        return [every[place] for place in places_of(every, where or {})]

    def family(self, where: Where) -> Family:
        if len(chosen := self.families(where)) == 1:
            return chosen[0]
        choices = chosen or self.families()
        free = [name for name in self.labels if len({one[name] for one in choices}) > 1]
        shown = "; ".join(map(name_of, choices[:12])) + ("; ..." if len(choices) > 12 else "")
        advice = "" if self.result else ". To pool a column's values, drop it from the table"
        raise ResultError(
            f"choose a {' and a '.join(free or where)}, as keywords or in the dict `where`, from: "
            f"{shown}{advice}"
        )

    def lattices_to_join(self, where: Where) -> dict[str, Family]:
        every = [family["lattice"] for family in self.families(where) if "lattice" in family]
        names = list(dict.fromkeys(listed(where["lattice"]) if "lattice" in where else every))
        if len(names) < 2:
            raise TooLittleData(f"a joint fit takes two lattices or more, and has {names}")
        return {str(name): self.family({**where, "lattice": name}) for name in names}

    def means(self, family: Family, control: bool) -> pd.DataFrame:
        """With the columns size, samples, mean, stderr and controlled."""
        found = []
        for line in select(self.lines, **family).to_dict("records"):
            if isinstance(self.observable, str):
                samples, best = line["samples"], Estimate(line["mean"], line["stderr"])
            else:
                samples, best = self._estimate(line, control=False)
            is_controlled = False
            if control and self.result:
                with contextlib.suppress(NotMeasured):
                    with_width, better = self._estimate(line, control=True)
                    if 0 < better.error <= best.error:
                        samples, best, is_controlled = with_width, better, True
            found.append([line[self.against], samples, *best, is_controlled])
        return pd.DataFrame(found, columns=["size", "samples", "mean", "stderr", "controlled"])

    def points(self, family: Family, control: bool, min_size: float, needed: int) -> pd.DataFrame:
        """At least `needed` means fit for fitting, or else an error that says what left too few."""
        if not isinstance(min_size, numbers.Real):
            raise TypeError(f"min_size must be one number, not {min_size!r}")
        points = self.means(family, control)
        name = self.observable if isinstance(self.observable, str) and self.result else "the value"
        is_sampled = points["samples"] >= MIN_SAMPLES
        if is_sampled.any() and points["mean"].nunique() == 1 and points["stderr"].max() == 0:
            raise TooLittleData(
                f"{name} is {points['mean'].iloc[0]:g} in every sample, so it has no exponent"
            )
        reasons = []
        for reason, keeps in {
            f"below the smallest size to fit, {min_size}": points["size"] >= min_size,
            f"with fewer than {MIN_SAMPLES} samples": is_sampled,
            "whose samples are all equal": points["stderr"] > 0,
        }.items():
            if lost := (~keeps[points.index]).sum():
                reasons.append(f"{lost} {reason}")
            points = points[keeps[points.index]]
        if len(points) < needed:
            raise TooLittleData(
                f"too little data: the fit takes at least {needed} sizes, and has {len(points)}"
                + (f" after leaving out {' and '.join(reasons)}" if reasons else "")
            )
        return points

    def origin(self, labels: Where, **options: Any) -> Origin:
        """Of a fit to the ensembles with these labels. Its options are keywords of `fit`."""
        about = {"observable": self.observable, "against": self.against, "where": dict(labels)}
        return origin_of(self.result, **about, **options)

    def factor(self, family: Family) -> float:
        """The k of a formula that is n^k times a function of the means alone, or else 0."""
        if isinstance(self.observable, str):
            return 0
        lines = select(self.lines, **family)
        labels, means, _ = self._ensemble(lines.tail(1).to_dict("records")[0])
        sizes = [size for size in lines[self.against].tolist() if size > 0]
        try:
            values = [value_of(self.observable, means, labels | {self.against: n}) for n in sizes]
        except (ValueError, ArithmeticError):  # these means make no sense at another size
            return 0
        with np.errstate(all="ignore"):
            powers = np.diff(np.log(np.abs(values))) / np.diff(np.log(sizes))
            return float(powers[0]) if np.ptp(powers) < 1e-9 else 0

    def _ensemble(self, line: Family) -> tuple[Family, dict[str, float], dict[str, float]]:
        """Its labels, its means, and those that are known exactly."""
        assert self.result
        labels = {name: line[name] for name in self.result.labels}
        own = select(self.result.summary, **labels).set_index("observable")
        means = own["mean"].to_dict()
        if not isinstance(self.observable, str):
            means |= state_means(self.result, self.observable, means, labels)
        return labels, means, own["exact"].dropna().to_dict()

    def _estimate(self, line: Family, control: bool) -> tuple[int, Estimate]:
        """With the number of samples that it rests on."""
        result, observable = self.result, self.observable
        labels, means, exact = self._ensemble(line)

        def moments_of(names: list[str]) -> tuple[int, Array, Array]:
            assert result
            if control:
                return _controlled_moments(result, names, labels, exact)
            return result.moments(names, where=labels)

        if not isinstance(observable, str):
            return derived(observable, means, labels, moments_of)
        count, mean, covariance = moments_of([observable])
        return count, Estimate(mean[0], np.sqrt(covariance[0, 0] / count))


#: A result; a value for each animal, by size or in a table with a column `size`; or a summary.
Data: TypeAlias = Result | Mapping[Any, Iterable[float] | pd.DataFrame] | pd.DataFrame | SizeSeries


def as_points(sizes: ArrayLike, means: ArrayLike, errors: ArrayLike) -> pd.DataFrame:
    columns = {"size": np.asarray(sizes), "mean": np.asarray(means), "stderr": np.asarray(errors)}
    if len(shapes := {column.shape for column in columns.values()} - {()}) != 1:
        raise ResultError(f"give a mean and an error for each size, and not the shapes {shapes}")
    return pd.DataFrame(columns)


def as_size(size: float) -> float:
    """A whole number if it is one."""
    return int(size) if float(size).is_integer() else float(size)


def _require_scalar(result: Result, name: str) -> None:
    if name not in result.observables:
        first = result.ensembles[result.labels].head(1).to_dict("records")
        if any(name in result.available("profiles", where=labels) for labels in first):
            raise ResultError(f"{name} is a profile, and has no one mean to fit; see `profile`")
    require_known(name, result.observables, "scalar observables measured")


def with_all_labels(result: Result, table: pd.DataFrame) -> pd.DataFrame:
    """For a part of the summary or of `ensembles`. Pyramids store no source, which is a point."""
    return table.assign(source="point") if result.kind == "pyramids" else table


def family_labels(result: Result, against: str = "size") -> list[str]:
    """The labels that tell a result's families apart, in a table from `with_all_labels`."""
    columns = with_all_labels(result, result.ensembles.head(0))
    return [name for name in columns if name not in ("samples", against)]


def controlled_means(
    result: Result, observable: str, lattice: str, source: str, control: bool = True
) -> pd.DataFrame:
    """An observable's means by size, corrected by how far the mean width is from exact."""
    series = SizeSeries.of(result, observable)
    return series.means(series.family({"lattice": lattice, "source": source}), control)


def _require_sizes(result: Result, against: str) -> None:
    numeric = list(result.ensembles[result.labels].select_dtypes("number"))
    if against not in numeric:
        raise ResultError(
            f"there is no label {against!r} to play the size in a fit; name one with against=, or "
            f"--against on the command line, from: {', '.join(numeric) or 'none'}"
        )


def _controlled_moments(
    result: Result, names: list[str], labels: Family, exact: dict[str, float]
) -> tuple[int, Array, Array]:
    """What is left after a regression on the width, taken at the width's exact mean."""
    # An observable whose own mean is known is one of the widths, and would be corrected to it.
    if "width" not in exact or exact.keys() & set(names):
        raise NotMeasured("there is no control variate")
    count, means, covariance = result.moments([*names, "width"], where=labels)
    if count < MIN_SAMPLES or not covariance[-1, -1] > 0:
        raise NotMeasured("too few widths differ")
    slopes = covariance[:-1, -1] / covariance[-1, -1]
    rest = covariance[:-1, :-1] - np.outer(slopes, covariance[:-1, -1])
    np.fill_diagonal(rest, rest.diagonal().clip(0))
    return count, means[:-1] - slopes * (means[-1] - exact["width"]), rest
