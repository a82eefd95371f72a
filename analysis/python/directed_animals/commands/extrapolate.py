"""`extrapolate`: the height exponent from tables of eigenvalues."""

from __future__ import annotations

import argparse
import json

from ..fits.cylinders import extrapolate, read_gaps
from ..fits.origins import origin_of, table_input
from ..fits.size_series import TooLittleData
from ..results.estimates import with_error
from ..results.files import ResultError
from . import options


def add_to(commands: options.Commands) -> None:
    command = commands.add_parser(
        "extrapolate", help="find the height exponent from the tables of `animals cylinder`"
    )
    command.set_defaults(act=_extrapolate)
    command.add_argument("files", type=options.path, nargs="+", metavar="FILE")
    command.add_argument(
        "--json", action="store_true", help="print a list, with an object for each file"
    )
    options.add_delta(command)


def _extrapolate(arguments: argparse.Namespace) -> int:
    found = []
    for path in arguments.files:
        try:
            one = extrapolate(read_gaps(path), arguments.delta)
        except TooLittleData as error:
            raise ResultError(f"{path}: {error}") from error
        names = ("exponent", "error", "delta", "delta_error")
        numbers = {name: getattr(one, name) for name in names}
        origin = origin_of(None, delta=arguments.delta) | {"inputs": [table_input(path)]}
        found.append({"file": str(path), **numbers, **origin})
        if not arguments.json:
            print(
                f"{path}: the height has the exponent {with_error(one.exponent, one.error)}, and "
                f"its leading correction D = {with_error(one.delta, one.delta_error)}"
            )
    if arguments.json:
        print(json.dumps(found, indent=1))
    return 0
