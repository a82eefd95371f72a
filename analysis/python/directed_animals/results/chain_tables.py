"""The tables "chains" and "states" of one ensemble."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .files import NotMeasured, Part, members, table_in
from .labels import labelled, unused
from .pooling import independent
from .states import seed_states

_STATES_AT_ONCE = 1 << 20


def chains_table(parts: Sequence[Part], names: Sequence[str]) -> pd.DataFrame:
    """Pooled files count by their chains. What is unknown for one of them is unknown."""
    stored = {
        part: table_in(group).set_index("observable") for part, group in members(parts, "chains")
    }
    lines = []
    for name in names:
        if not (pooled := independent(stored, name)):
            continue
        chains = np.array([part.samples for part in pooled], float)
        means = np.array([part.lines[name]["mean"] for part in pooled])
        variances, taus, errors = (
            np.array([stored[part][column][name] for part in pooled])
            for column in ("variance", "tau", "tau_error")
        )
        shares = chains / chains.sum()
        variance = shares @ (variances + (means - shares @ means) ** 2)
        tau, error = shares @ taus, np.linalg.norm(shares * errors)
        lines.append([name, variance, tau, error, chains.sum() * pooled[0].file.sweeps / (2 * tau)])
    columns = ["observable", "variance", "tau", "tau_error", "effective_samples"]
    return pd.DataFrame(lines, columns=columns)


def states_tables(
    parts: Sequence[Part], names: Sequence[str], columns: Sequence[str], has_seeds: bool
) -> Iterator[pd.DataFrame]:
    """With the labels, and a few chains at a time. Any of `columns` not in `names` is empty."""
    if not (parts[0].file.chain_means or parts[0].file.weight):
        raise NotMeasured(
            f"each sample of {parts[0].group} is a single state, so see the table of rows; chains "
            "with `sweeps` store more"
        )
    labels = parts[0].labels
    for seed in seed_states(parts, names):
        at_once = max(_STATES_AT_ONCE // seed.per_chain, 1)
        for first in range(0, len(seed.indices), at_once):
            chains = slice(first, first + at_once)
            indices = np.repeat(seed.indices[chains].to_numpy(), seed.per_chain)
            added: dict[str, Any] = {}
            if has_seeds:  # those of mixed types would be joined as floats, and lose digits
                added["seed"] = np.full(len(indices), seed.file.seed, np.uint64)
            added |= {"index": indices, "sweep": np.resize(seed.sweeps(), len(indices))}
            table = {unused(name, [*labels, *columns]): one for name, one in added.items()}
            for name in columns:
                table[name] = seed.read(name, chains).ravel() if name in names else np.nan
            yield labelled(pd.DataFrame(table), labels)
