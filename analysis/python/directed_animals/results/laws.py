"""What `Result.distribution` and `Result.means_at` compute."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from .files import Array, Label, Part, ResultError, members
from .histograms import HistogramMethods
from .labels import Where, listing
from .pooled_files import PooledFiles
from .pooling import independent
from .reweighting import Chains, JoinedBetas, Places, levels_of
from .reweighting_checks import LEAST_CHAINS, about_join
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
    if not result.weight:
        if beta != 0:
            raise ResultError("this result has no weight, so it has only beta = 0")
        values, counts, width = _counted(result, name, bins, where)
        logs = np.log(counts / counts.sum())
        errors = np.sqrt(1 / counts - 1 / counts.sum())
    else:
        joined, findings = _join(result, name, [beta], where)
        values, places, width = _binned(joined.values, bins)
        logs, errors = joined.law(places, beta)
        # A chain is one independent sample, however often it visits a value.
        visits = np.unique(joined.chain * len(values) + places)
        counts = np.bincount(visits % len(values)).astype(float)
    if len(rare := values[counts < LEAST_CHAINS]):
        text = (
            f"the probabilities are rough where {name} is {listing(rare)}, which fewer than "
            f"{LEAST_CHAINS} independent samples reached"
        )
        findings.append(Finding("rare-values", text))
    is_whole = np.array_equal(values, np.round(values))
    table = {
        "value": values.astype(np.int64) if is_whole else values,
        "log10_probability": logs / np.log(10),
        "error": errors / np.log(10),
    }
    law = pd.DataFrame(table)
    law.attrs.update(bin_width=width, rough_values=rare.tolist())
    return _with_findings(law, findings)


def means_at(result: PooledFiles, name: str, betas: Sequence[float], where: Where) -> pd.DataFrame:
    if not result.weight:
        raise ResultError("this result has no weight; its means are in `summary`")
    joined, findings = _join(result, name, betas, where)
    means, errors = joined.means(betas)
    return _with_findings(pd.DataFrame({"beta": betas, "mean": means, "stderr": errors}), findings)


def states_of(parts: Iterable[Part], name: str) -> Array:
    """A row for each chain, and a column for each of its measured states."""
    found = []
    for part in parts:
        group, per_chain = ("states", part.file.states) if part.file.chain_means else ("samples", 1)
        for _, column in members([part], f"{group}/{name}"):
            if len(column) != part.samples * per_chain:
                raise ResultError(
                    f"{part.file.path} is not a readable result: {column.name} has "
                    f"{len(column):,} values, and not {per_chain:,} for each sample"
                )
            found.append(column[()].reshape(part.samples, per_chain))
    if not found:
        raise ResultError(f"the states of {name} were not kept; run with `record: samples`")
    states: Array = np.concatenate(found).astype(float)
    return states


def _with_findings(table: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    table.attrs["warnings"] = [finding.text for finding in findings]
    table.attrs["warning_codes"] = [finding.code for finding in findings]
    issue(findings)
    return table


def _binned(values: Array, bins: int) -> tuple[Array, Places, float | None]:
    is_whole = np.array_equal(values, np.round(values))
    return levels_of(values, _MOST_VALUES if is_whole else bins)


def _counted(
    result: HistogramMethods, name: str, bins: int, where: Where
) -> tuple[Array, Array, float | None]:
    """The values of independent samples, how often each occurs, and the width of any bins."""
    parts = result.parts_of(where, [name])
    if any(part.is_of_chain_means for part in parts):
        raise ResultError(
            f"each sample is a mean over a chain, and not the {name} of one animal; run with "
            f"`moves: 1`, or with `weight: {name}` and `beta: 0`"
        )
    if name in result.available("histograms", where=where):
        table = result.histogram(name, where=where)
        values, counts, widths = table[["value", "count", "width"]].to_numpy(float).T
        middles = values + (widths - 1) / 2
        return middles, counts, float(widths[0]) if widths[0] > 1 else None
    values, places, width = _binned(result.rows(name, where=where)[name].to_numpy(), bins)
    return values, np.bincount(places).astype(float), width


def _join(
    result: PooledFiles, name: str, wanted: Sequence[float], where: Where
) -> tuple[JoinedBetas, list[Finding]]:
    chosen = result.matching(where=where)[result.labels]
    if len(choices := families(result, where)) > 1:
        names = [label for label in choices[0] if label != "experiment"]
        example = ", ".join(f"{label}={choices[0][label]!r}" for label in names)
        raise ResultError(f"choose one {' and one '.join(names)}, as in {example}")
    runs, findings, weights = [], [], set()
    for labels in chosen.sort_values("beta").to_dict("records"):
        parts = result.parts_of(labels, [name])
        weights |= {part.file.weight for part in parts}
        if len(weights) > 1:
            raise ResultError(f"these files have different weights: {', '.join(sorted(weights))}")
        parts = independent(parts, name)
        run = Chains(labels["beta"], states_of(parts, min(weights)), states_of(parts, name))
        if len(run.weights) < 2:
            raise ResultError(f"{parts[0].group} has one chain, and errors need more")
        runs.append(run)
        findings += [one.about(part.group) for part in parts for one in part.findings]
    joined = JoinedBetas(runs)
    return joined, [*about_join(runs, joined, wanted), *findings]
