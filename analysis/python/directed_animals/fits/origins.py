"""What a number was made from: all that it takes to make it again."""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..results.result import Result
from ..version import __version__

Origin = dict[str, Any]


def origin_of(result: Result | None, **options: Any) -> Origin:
    """In the types that JSON has. A seed is a text, since many readers would round it."""
    inputs = [
        {
            "path": str(file.path),
            "seed": str(file.seed),
            "sampler": file.sampler,
            "version": file.version,
            "commit": file.commit,
            "partial": file.is_partial,
            "config": file.config,
        }
        for file in (result.files if result else [])
    ]
    plain = {name: _plain(value) for name, value in options.items()}
    return {"version": __version__, "inputs": inputs, "options": plain}


def table_input(path: Path, table: pd.DataFrame | None = None) -> dict[str, Any]:
    """A table may be edited, so it is known by its digest."""
    seeds = table["seed"].unique() if table is not None and "seed" in table else []
    digest = hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
    return {"path": str(path), "sha256": digest, "seeds": [str(seed) for seed in seeds]}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if callable(value):
        return getattr(value, "__name__", repr(value))
    return value.item() if isinstance(value, np.generic) else value
