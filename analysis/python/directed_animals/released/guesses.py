"""What the files of earlier releases do not say about themselves.

The constants here are those of the releases, and stay as they are whatever today's programs use.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import h5py
import pandas as pd

#: The keys that only chose ensembles, up to version 1.1.
LABEL_KEYS = ["lattice", "source", "sizes", "side", "activities"]
_BUILT_IN_KINDS = ("animals", "pyramids", "gas")
_MOST_WEIGHTED_STATES = 4096
_CODE_OF_PHRASE = {
    "have not equilibrated": "not-equilibrated",
    "did not check them for drift": "drift-unchecked",
    "from its exact value": "far-from-exact",
    "reached a precision of": "precision-not-reached",
}


def contents(settings: Mapping[str, str]) -> dict[str, Any]:
    """Up to version 1.2, only the stored config shows what a file holds."""
    experiment = settings.get("experiment")
    weight, moves = settings.get("weight", ""), int(settings.get("moves", 1))
    keeps_states = weight and moves > 1 and settings["record"] == "samples"
    return {
        "kind": experiment if experiment in _BUILT_IN_KINDS else "custom",
        "weight": weight,
        "chain_means": moves > 1,
        "states": min(moves, _MOST_WEIGHTED_STATES) if keeps_states else 0,
    }


def labels(summary: h5py.Group, value_columns: Collection[str]) -> list[str]:
    """Versions up to 1.1 list none. A path has names first, then whole numbers, then reals."""

    def place_in_path(name: str) -> tuple[int, str]:
        return {"i": 1, "f": 2}.get(summary[name].dtype.kind, 0), name

    return sorted(set(summary) - set(value_columns), key=place_in_path)


def starts(indices: Any) -> Any:
    """Up to version 1.2, weighted chains did not store their starts. Odd ones had the second."""
    return indices % 2


def timings(ensembles: pd.DataFrame, work: Any, runs: pd.DataFrame) -> pd.DataFrame:
    """Versions up to 1.2 timed only whole runs. That time is shared out by each sample's `work`."""
    total = (runs["seconds"] * runs["threads"]).sum()
    shares = ensembles["samples"] * work
    return ensembles.assign(seconds=total * shares / shares.sum())


def warning_code(text: str) -> str:
    """Version 1.1 stored no codes. This is the only place that goes by a warning's words."""
    return next((code for phrase, code in _CODE_OF_PHRASE.items() if phrase in text), "other")


def unstored_warnings(ensemble: h5py.Group, kind: str) -> list[tuple[str, str]]:
    """The code and the text of each, for an ensemble that stores no warnings."""
    if kind != "gas" or "stages" in ensemble:
        return []
    return [("drift-unchecked", "version 1.0 made these samples, and did not check them for drift")]
