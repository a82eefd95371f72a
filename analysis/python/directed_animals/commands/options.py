"""The options that several commands share, and the results that they name."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import h5py

from ..fits.size_series import Family, SizeSeries, as_size
from ..results.files import ResultError, expanded
from ..results.labels import Names, Where, name_of, names_in, no_match, spelled_as
from ..results.quantiles import checked_probabilities
from ..results.result import Result
from ..results.warning_codes import ResultWarning

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction["Parser"]
else:
    Commands = Any

_LABELS: dict[str, Callable[[str], Any]] = {
    "lattice": str.lower,
    "source": str.lower,
    "size": int,
    "side": int,
    "activity": float,
    "beta": float,
}
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")


class Parser(argparse.ArgumentParser):
    """It warns when an option that takes one value is given two."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.register("action", None, _StoreOne)


class _StoreOne(argparse.Action):
    def __call__(self, parser: Any, given: Any, value: Any, option: str | None = None) -> None:
        seen = vars(given).setdefault("seen", set())
        if self.dest in seen and getattr(given, self.dest) != value:
            print(f"warning: {option} takes one value, and the last counts", file=sys.stderr)
        seen.add(self.dest)
        setattr(given, self.dest, value)


def path(text: str) -> Path:
    try:
        return expanded(text)
    except ResultError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _output(text: str) -> Path | None:
    """None for the standard output."""
    return None if (file := path(text)) == Path("-") else file


def size(text: str) -> float:
    """Also as a power, such as 2^20."""
    base, caret, power = text.replace("**", "^").partition("^")
    try:
        return as_size(float(base) ** float(power) if caret else float(base))
    except (ValueError, TypeError, ArithmeticError) as error:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from error


def probabilities(text: str) -> list[float]:
    try:
        return list(checked_probabilities([float(one) for one in text.split(",")]))
    except ValueError as error:
        raise argparse.ArgumentTypeError(
            f"give probabilities above 0 and below 1, as in 0.1,0.5,0.9; not {text!r}"
        ) from error


def _delta(text: str) -> float:
    if not 0 < (value := float(text)) < 10:
        raise argparse.ArgumentTypeError("give a number between 0 and 10")
    return value


def _label(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("give a label and its value, as in bias=0.5")
    return name.strip(), value


def add_files(command: Parser, meaning: str = "results, whose samples are pooled") -> None:
    command.add_argument(
        "--accept-changed-code",
        action="store_true",
        help="pool files although a plug-in's code differs between them",
    )
    command.add_argument("files", type=path, nargs="+", metavar="FILE", help=meaning)


def add_labels(command: Parser) -> None:
    """The built-in labels have options of their own."""
    for name, kind in _LABELS.items():
        command.add_argument(
            f"--{name}",
            type=kind,
            action="append",
            help=f"only the ensembles with this {name}; may be repeated",
        )
    command.add_argument(
        "--where",
        type=_label,
        action="append",
        default=[],
        metavar="LABEL=VALUE",
        help="only the ensembles with this label; may be repeated",
    )


def add_observables(command: Parser) -> None:
    command.add_argument(
        "--observable",
        action="append",
        help="may be repeated; default: height, or else the only one",
    )


def add_output(command: Parser, meaning: str = "default: the standard output") -> None:
    command.add_argument("--output", type=_output, help=meaning)


def add_delta(command: Parser) -> None:
    command.add_argument(
        "--delta", type=_delta, help="fix the exponent D of the leading correction"
    )


def add_against(command: Parser, default: str | None = "size") -> None:
    command.add_argument(
        "--against",
        default=default,
        metavar="LABEL",
        help="the label that plays the size (default: size)",
    )


def add_fit_options(command: Parser, has_control: bool = True) -> None:
    add_labels(command)
    add_against(command)
    add_delta(command)
    command.add_argument("--min-size", type=size, help="leave out smaller sizes (default: 8)")
    if has_control:
        command.add_argument(
            "--no-control",
            action="store_true",
            help="do not use the exact mean width as a control variate",
        )


def is_table(file: Path) -> bool:
    return file.suffix.lower() in _TABLE_SUFFIXES and not h5py.is_hdf5(file)


def read_results(arguments: argparse.Namespace, where: Where | None = None) -> Result:
    """All that the files hold, or only the ensembles with some labels."""
    for file in filter(is_table, arguments.files):
        raise ResultError(
            f"{file} is a table; only `fit` and `fit-limit` take those, and not beside results"
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)
        result = Result(*arguments.files, accept_changed_code=arguments.accept_changed_code)
        result = result.narrowed(where) if where else result
    for text in result.warnings:
        print(f"warning: {text}", file=sys.stderr)
    if result.is_partial:
        print("this is a snapshot of an unfinished job", file=sys.stderr)
    return result


def chosen_labels(arguments: argparse.Namespace) -> dict[str, Any]:
    """A label that is given several values chooses each."""
    values = {name: list(given) for name in _LABELS if (given := getattr(arguments, name, None))}
    for name, value in arguments.where:
        values.setdefault(name, []).append(value)
    return {name: given if given[1:] else given[0] for name, given in values.items()}


def observables_among(known: list[str], given: Names) -> list[str]:
    """By default the height, or else the only one."""
    names = names_in(given) or [known[0] if len(known) == 1 else "height"]
    return list(dict.fromkeys(spelled_as(name, known) for name in names))


def families(
    every: Sequence[SizeSeries], where: Where, jointly: bool
) -> list[tuple[SizeSeries, Family]]:
    """Those that the labels choose, for each observable. A joint one has "all lattices"."""
    found = []
    for series in every:
        if not (chosen := series.families(where)):
            raise no_match(where, series.lines)
        if jointly:
            joined = ({**family, "lattice": "all lattices"} for family in chosen)
            chosen = list({name_of(family): family for family in joined}.values())
        found += [(series, family) for family in chosen]
    return found
