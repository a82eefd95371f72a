"""What `Result.distribution` and `Result.means_at` compute."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..results.files import Array, Label, Part, ResultError, members
from ..results.labels import Where, listing
from ..results.pooling import independent
from ..results.warning_codes import Finding, issue
from . import checks
from .reweighting import Chains, JoinedBetas, Places, levels_of

if TYPE_CHECKING:
    from ..results.result import Result

#: A whole number with more values than this is put in bins, as a real number is.
_MOST_VALUES = 1 << 16


def weight_of(result: Result) -> str | None:
    return result.files[0].settings.get("weight")


def families(result: Result, where: Where) -> list[dict[str, Label]]:
    """The labels of each set of ensembles that differ only in the beta of a weight."""
    names = [name for name in result.labels if name != "beta" or weight_of(result) is None]
    found: list[dict[str, Label]] = (
        result.matching(where=where)[names].drop_duplicates().to_dict("records")
    )
    return found


def distribution(result: Result, name: str, beta: float, bins: int, where: Where) -> pd.DataFrame:
    findings: list[Finding] = []
    if weight_of(result) is None:
        if beta != 0:
            raise ResultError("this result has no weight, so it has only beta = 0")
        values, counts, width = _counted(result, name, bins, where)
        logs = np.log(counts / counts.sum())
        errors = np.sqrt(1 / counts - 1 / counts.sum())
    else:
        joined, findings = _join(result, name, [beta], where)
        values, places, width = _binned(joined.values, bins)
        logs, errors = joined.law(places, beta)
        visits = np.unique(joined.chain * len(values) + places)
        counts = np.bincount(visits % len(values)).astype(float)
    if len(rare := values[counts < checks.LEAST_CHAINS]):
        text = (
            f"the probabilities are rough where {name} is {listing(rare)}, which fewer than "
            f"{checks.LEAST_CHAINS} independent samples reached"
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


def means_at(result: Result, name: str, betas: Sequence[float], where: Where) -> pd.DataFrame:
    if weight_of(result) is None:
        raise ResultError("this result has no weight; its means are in `summary`")
    joined, findings = _join(result, name, betas, where)
    means, errors = joined.means(betas)
    return _with_findings(pd.DataFrame({"beta": betas, "mean": means, "stderr": errors}), findings)


def states_of(parts: Iterable[Part], name: str) -> Array:
    """A row for each chain, and a column for each of its measured states."""
    found = []
    for part in parts:
        group = "states" if part.is_of_chain_means else "samples"
        for _, column in members([part], f"{group}/{name}"):
            found.append(column[()].reshape(part.samples, -1))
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
    return levels_of(values, _MOST_VALUES if np.array_equal(values, np.round(values)) else bins)


def _counted(
    result: Result, name: str, bins: int, where: Where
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
        return values + (widths - 1) / 2, counts, float(widths[0]) if widths[0] > 1 else None
    values, places, width = _binned(result.rows(name, where=where)[name].to_numpy(), bins)
    return values, np.bincount(places).astype(float), width


def _join(
    result: Result, name: str, wanted: Sequence[float], where: Where
) -> tuple[JoinedBetas, list[Finding]]:
    chosen = result.matching(where=where)[result.labels]
    if len(families(result, where)) > 1:
        raise ResultError("choose one lattice and one size, as in lattice='square', size=256")
    runs, findings, weights = [], [], set()
    for labels in chosen.sort_values("beta").to_dict("records"):
        parts = result.parts_of(labels, [name])
        weights |= {part.file.settings["weight"] for part in parts}
        if len(weights) > 1:
            raise ResultError(f"these files have different weights: {', '.join(sorted(weights))}")
        parts = independent(parts, name)
        run = Chains(labels["beta"], states_of(parts, min(weights)), states_of(parts, name))
        if len(run.weights) < 2:
            raise ResultError(f"{parts[0].group} has one chain, and errors need more")
        runs.append(run)
        findings += [one.about(part.group) for part in parts for one in part.findings]
    joined = JoinedBetas(runs)
    return joined, [*checks.about_join(runs, joined, wanted), *findings]
