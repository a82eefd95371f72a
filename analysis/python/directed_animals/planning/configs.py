"""The config of a planned job: the pilot's own, with other sizes, samples and seed."""

from __future__ import annotations

import hashlib
import itertools
import json
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from ..fits.size_series import Family, as_size
from ..results.files import Label, ResultError
from ..results.result import Result
from .design import Design

#: Rows are kept if they come to fewer bytes than this.
MAX_ROW_BYTES = 250e6
#: The plan sets these keys itself, or drops them.
_PLANNED = {"plugins", "sampler", "parameters", "sizes", "samples", "record", "precision"}
_PLANNED |= {"seed", "output"}
#: A drawn seed has fifteen digits too, which come through R and spreadsheets.
_SEEDS = 10**15


def config_for(
    pilot: Result, families: Sequence[Family], against: str, design: Design
) -> dict[str, Any]:
    """With no seed and no output."""
    stored = pilot.files[0].settings
    config = _plugin_files(pilot)
    config |= {key: _parsed(text) for key, text in stored.items() if key not in _PLANNED}
    choices = _choices(families)
    sizes = [as_size(size) for size in design.sizes]
    samples = [int(count) for count in design.samples]
    if pilot.kind == "custom":
        config["parameters"], samples = _grid(pilot, choices | {against: sizes}, against, samples)
        if pilot.weight:
            config["beta"] = choices["beta"]
    else:
        config |= {name: values for name, values in choices.items() if name in config}
        config["sizes"] = sizes
    values = design.samples.sum() * len(families) * len(pilot.observables)
    is_affordable = 8 * values * (1 + pilot.files[0].states) <= MAX_ROW_BYTES
    config |= {"samples": samples, "record": "samples" if is_affordable else "summary"}
    return config


def seed_for(pilot: Result, config: Mapping[str, Any]) -> int:
    """The same request gets the same seed, and any other gets other samples."""
    request = json.dumps([sorted(file.seed for file in pilot.files), config])
    return int(hashlib.sha256(request.encode()).hexdigest(), 16) % _SEEDS


def with_functions(config: Mapping[str, Any], functions: Mapping[str, Any]) -> dict[str, Any]:
    """Puts each function in the place of its name, as `run` takes it."""

    def meant(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(meant, value))
        function = functions.get(value, value)
        return function.code if getattr(function, "role", "") == "chain" else function  # its class

    keys = config.keys() & {"experiment", "observables", "weight"}
    return {**config, **{key: meant(config[key]) for key in keys}}


def as_yaml(config: Mapping[str, Any], comments: Sequence[str]) -> str:
    printable = ("".join(c if c.isprintable() else " " for c in text) for text in comments)
    lines = [f"# {line}".rstrip() for text in printable for line in textwrap.wrap(text, 98) or [""]]
    lines.append("")
    for key, value in config.items():
        line = f"{key}: {_spelled(value)}"
        is_long_list = key in ("sizes", "samples")
        lines += textwrap.wrap(line, 100, subsequent_indent="  ") if is_long_list else [line]
    return "\n".join(lines) + "\n"


def _plugin_files(pilot: Result) -> dict[str, Any]:
    latest = pilot.plugins.drop_duplicates("name", keep="last")
    files = [file.replace("$", "$$") for file in latest["file"].unique() if file]
    return {"plugins": files} if files else {}


def _choices(families: Sequence[Family]) -> dict[str, list[Label]]:
    """A config runs every combination of its labels' values."""
    choices = {name: list(dict.fromkeys(one[name] for one in families)) for name in families[0]}
    if len(list(itertools.product(*choices.values()))) != len(families):
        free = " and ".join(name for name, values in choices.items() if len(values) > 1)
        raise ResultError(f"the pilot lacks some combinations of {free}; choose among them")
    return choices


def _grid(
    pilot: Result, choices: Mapping[str, list[Any]], against: str, samples: list[int]
) -> tuple[dict[str, list[Any]], list[int]]:
    """The parameters of a user's experiment, and a count for each combination of their values."""
    names = [name for name in pilot.labels if name != "experiment"]  # in the ensembles' order
    if pilot.weight:
        names.remove("beta")  # which is no parameter: all betas get the same counts
    declared = pilot.plugins["parameters"].iloc[-1].split()
    parameters = {
        name: list(map(bool, choices[name])) if f"{name}:boolean" in declared else choices[name]
        for name in names
    }
    count_at = dict(zip(choices[against], samples))
    points = itertools.product(*parameters.values())
    return parameters, [count_at[point[names.index(against)]] for point in points]


def _parsed(text: str) -> Any:
    """A name, a number or a list of those, as the program spells it."""
    if text.startswith("["):
        return [_parsed(item) for item in text[1:-1].split(", ")]
    return json.loads(text) if re.match(r'["\d-]', text) else text


def _spelled(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_spelled(key)}: {_spelled(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_spelled, value))}]"
    if isinstance(value, int) and value >= 1e5 and float(f"{value:.3g}") == value:
        return re.sub(r"\.?0*e\+0?", "e", f"{value:.2e}")
    value = getattr(value, "__name__", value)  # a function stands for its name
    is_word = isinstance(value, str) and re.fullmatch(r"[a-z][a-z0-9_./-]*", value)
    if is_word and value not in ("null", "true", "false"):
        return str(value)
    return json.dumps(value, ensure_ascii=False)
