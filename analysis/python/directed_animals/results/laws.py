"""What `Result.distribution`, `Result.means_at` and `Result.derive_at` compute."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .bins import Places, are_whole, levels_of
from .estimates import Formula, names_read, value_of
from .files import Array, Label, ResultError
from .formulas import StateFormula, is_formula
from .frequencies import Frequencies
from .histograms import HistogramMethods
from .labels import Where, as_stored, listing, name_of, with_labels
from .pooled_files import PooledFiles
from .reweighting import Chains, JoinedBetas, jackknife_error
from .reweighting_checks import LEAST_CHAINS, about_chains, about_join, within_reach
from .states import States, read_states
from .warning_codes import Finding, issue

#: A whole number with more values than this is put in bins, as a real number is.
_MOST_VALUES = 1 << 16


def families(result: PooledFiles, where: Where) -> list[dict[str, Label]]:
    """The labels of each set of ensembles that differ only in the beta of a weight."""
    names = [name for name in result.labels if name != "beta" or not result.weight]
    found: list[dict[str, Label]] = (
        result.matching(where=where)[names].drop_duplicates().to_dict("records")
    )
    return found


def distribution(
    result: HistogramMethods, name: str, beta: float, bins: int, where: Where
) -> pd.DataFrame:
    findings: list[Finding] = []
    if beta != 0 and not result.weight:
        raise ResultError("this result has no weight, so it has only beta = 0")
    if result.weight or any(part.is_of_chain_means for part in result.parts_of(where)):
        family = _Family.of(result, [name], [beta], where)
        findings = family.findings([beta])
        values, places, width = _binned(family.values(name), bins)
        logs, errors = family.joined.law(places, beta)
        # A chain is one independent sample, however often it visits a value.
        visits = pd.unique(family.joined.chain * len(values) + places)
        counts = np.bincount(visits % len(values)).astype(float)
    else:
        values, counts, width = _counted(result, name, bins, where)
        logs = np.log(counts / counts.sum())
        errors = np.sqrt(1 / counts - 1 / counts.sum())
    if len(rare := values[counts < LEAST_CHAINS]):
        text = (
            f"the probabilities are rough where {name} is {listing(rare)}, which fewer than "
            f"{LEAST_CHAINS} independent samples reached"
        )
        findings.append(Finding("rare-values", text))
    table = {
        "value": values.astype(np.int64) if are_whole(values) else values,
        "log10_probability": logs / np.log(10),
        "error": errors / np.log(10),
    }
    law = pd.DataFrame(table)
    law.attrs.update(bin_width=width, rough_values=rare.tolist())
    return with_findings(law, findings)


def means_at(result: PooledFiles, name: str, betas: Sequence[float], where: Where) -> pd.DataFrame:
    if not result.weight:
        raise ResultError("this result has no weight; its means are in `summary`")
    family = _Family.of(result, [name], betas, where)
    means = family.joined.subset_means(family.values(name), betas)
    table = pd.DataFrame({"beta": betas, "mean": means[0], "stderr": jackknife_error(means)})
    return with_findings(table, family.findings(betas))


def derive_at(
    result: PooledFiles, formula: Formula, betas: Sequence[float], where: Where
) -> pd.DataFrame:
    if not result.weight:
        raise ResultError("this result has no weight, so it cannot be reweighted; see `derive_all`")
    if not betas:
        raise ResultError("give at least one beta")
    tables, findings = [], []
    for labels in families(result, where):
        table, found = _curve(result, formula, betas, labels, {**where, **labels})
        tables.append(with_labels(labels, table))
        findings += [one.about(name_of(labels)) for one in found]
    return with_findings(pd.concat(tables, ignore_index=True), findings)


class _Family(NamedTuple):
    """The stored states at all betas, for one choice of the other labels."""

    by_beta: dict[float, States]
    runs: list[Chains]
    joined: JoinedBetas
    #: Those about the chains themselves, whichever betas are wanted.
    own_findings: list[Finding]

    @classmethod
    def of(
        cls, result: PooledFiles, names: list[str], wanted: Sequence[float], where: Where
    ) -> _Family:
        """Without a weight, the one ensemble is at beta 0."""
        _require_joinable(result, names, where)
        weight, by_beta, runs, stored = result.weight, {}, [], []
        for labels in result.matching(where=where)[result.labels].to_dict("records"):
            parts = result.parts_of(labels)
            states = read_states(parts, [weight, *names] if weight else names)
            values = states.values[names[0]]
            if len(values) < 2:
                raise ResultError(f"{parts[0].group} has one chain, and errors need more")
            beta = labels["beta"] if weight else 0.0
            by_beta[beta] = states
            runs.append(Chains(beta, states.values[weight] if weight else 0 * values, values))
            stored += [one.about(part.group) for part in parts for one in part.findings]
        found = about_chains(by_beta, parts[0].file)
        return cls(by_beta, runs, JoinedBetas(runs, wanted), [*found, *stored])

    def values(self, name: str) -> Array:
        return np.concatenate([states.values[name].ravel() for states in self.by_beta.values()])

    def findings(self, wanted: Sequence[float]) -> list[Finding]:
        return [*self.own_findings, *about_join(self.runs, self.joined, wanted)]


def _require_joinable(result: PooledFiles, names: list[str], where: Where) -> None:
    if len(choices := families(result, where)) > 1:
        labels = [label for label in choices[0] if label != "experiment"] or ["experiment"]
        example = ", ".join(f"{label}={choices[0][label]!r}" for label in labels)
        raise ResultError(f"choose one {' and one '.join(labels)}, as in {example}")
    for name in filter(is_formula, set(names) - set(result.observables)):
        if result.weight and "beta" in StateFormula(name).names:
            raise ResultError(
                f"{name!r} cannot be reweighted, since it changes with beta; take m['beta'] out of "
                "it, as in m['beta'] * m['bonds']"
            )


def _curve(
    result: PooledFiles,
    formula: Formula,
    betas: Sequence[float],
    labels: dict[str, Label],
    where: Where,
) -> tuple[pd.DataFrame, list[Finding]]:
    """Of one family: the columns beta, value and error."""
    #: For each name that the formula reads: a row for each subset, and a column for each beta.
    means: dict[str, Array] = {}

    def arguments(subset: int, place: int) -> tuple[dict[str, float], dict[str, Label]]:
        own = {name: float(found[subset, place]) for name, found in means.items()}
        return own, labels | {"beta": betas[place]}

    def names_wanted() -> list[str]:
        each = (names_read(formula, *arguments(0, place)) for place in range(len(betas)))
        read = (as_stored(name, result.names) for names in each for name in names)
        return list(dict.fromkeys([*means, *read]))

    if not (names := names_wanted()):
        value_of(formula, *arguments(0, 0))  # which says what is wrong, if that is more
        raise ResultError("the formula reads no mean; write it like lambda m: m['height'] / 2")
    while names != list(means):  # a formula with branches may read more once it has some means
        family = _Family.of(result, names, betas, where)
        means = {name: family.joined.subset_means(family.values(name), betas) for name in names}
        names = names_wanted()

    is_reached = within_reach(family.runs, family.joined, betas)
    values = np.full(means[names[0]].shape, np.nan)
    for place in np.flatnonzero(is_reached).tolist():
        values[0, place] = value_of(formula, *arguments(0, place))
        with contextlib.suppress(ValueError):  # so near a singularity, the error is unknown
            for subset in range(1, len(values)):
                values[subset, place] = value_of(formula, *arguments(subset, place))
    findings = family.findings(np.compress(is_reached, betas).tolist())
    if missed := np.compress(~is_reached, betas).tolist():
        text = (
            f"beta {listing(missed)} is out of reach of the runs at {listing(family.by_beta)}, and "
            "gets NaN; add betas near it"
        )
        findings.append(Finding("beta-out-of-range", text))
    table = {"beta": betas, "value": values[0], "error": jackknife_error(values)}
    return pd.DataFrame(table), findings


def with_findings(table: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    table.attrs["warnings"] = [finding.text for finding in findings]
    table.attrs["warning_codes"] = [finding.code for finding in findings]
    issue(findings)
    return table


def _binned(values: Array, bins: int) -> tuple[Array, Places, float | None]:
    return levels_of(values, _MOST_VALUES if are_whole(values) else bins)


def _counted(
    result: HistogramMethods, name: str, bins: int, where: Where
) -> tuple[Array, Array, float | None]:
    """The values of independent samples, how often each occurs, and the width of any bins."""
    if name in result.available("histograms", where=where):
        law = Frequencies.of_histogram(result.histogram(name, where=where))
        return law.values, law.counts, float(law.bin_width) if law.bin_width > 1 else None
    values, places, width = _binned(result.rows(name, where=where)[name].to_numpy(float), bins)
    return values, np.bincount(places).astype(float), width
