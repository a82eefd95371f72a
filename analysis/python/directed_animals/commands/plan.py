"""`plan`: the config of a large job, from a pilot and a budget or a wanted error."""

from __future__ import annotations

import argparse
import json
import sys

from ..planning.plan import plan
from ..results.export import replacing
from ..results.files import ResultError
from . import options


def add_to(commands: options.Commands) -> None:
    command = commands.add_parser("plan", help="choose the sizes and samples of a large job")
    command.set_defaults(act=_plan)
    aim = command.add_mutually_exclusive_group(required=True)
    aim.add_argument("--core-hours", type=float, help="the budget, on a machine like the pilot's")
    aim.add_argument("--error", type=float, help="the wanted total error of the exponent")
    command.add_argument("--observable", help="default: height, or else the only one")
    options.add_output(command, "the config to write; default: the standard output")
    command.add_argument("--overwrite", action="store_true", help="replace that file")
    command.add_argument("--result", help="the job's output; default: the config's name, with .h5")
    command.add_argument("--seed", type=_seed, help="default: one made from the pilot and the plan")
    command.add_argument("--max-size", type=options.size, help="take no larger size")
    command.add_argument(
        "--memory-gb", type=float, default=2, help="what each core may use (default: 2)"
    )
    command.add_argument("--jointly", action="store_true", help="plan for `fit --jointly`")
    command.add_argument(
        "--json", action="store_true", help="print the config, the error and the cost as JSON"
    )
    options.add_fit_options(command)
    options.add_files(command, "the pilot: one result, or several that are pooled")


def _seed(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**64:
        raise argparse.ArgumentTypeError("give a whole number from 0 to 2^64 - 1")
    return int(text)


def _plan(arguments: argparse.Namespace) -> int:
    output = arguments.output
    if output and output.suffix.lower() not in (".yaml", ".yml"):
        raise ResultError(f"the plan is a config, so {output} should end in .yaml")
    if output and output.exists() and not arguments.overwrite:
        raise ResultError(
            f"{output} exists, and a job may have begun with it; choose another name, or pass "
            "--overwrite"
        )
    pilot = options.read_results(arguments)
    found = plan(
        pilot,
        options.observables_among(pilot.observables, arguments.observable)[0],
        core_hours=arguments.core_hours,
        error=arguments.error,
        max_size=arguments.max_size,
        min_size=8 if arguments.min_size is None else arguments.min_size,
        memory_gb=arguments.memory_gb,
        delta=arguments.delta,
        jointly=arguments.jointly,
        control=not arguments.no_control,
        seed=arguments.seed,
        output=arguments.result,
        against=arguments.against,
        where=options.chosen_labels(arguments),
    )
    if output:
        with replacing(output) as stream:
            stream.write(found.as_yaml())
        print(f"wrote {output}", file=sys.stderr)
    if arguments.json:
        names = ("config", "error", "core_hours", "machine", "notes")
        print(json.dumps({name: getattr(found, name) for name in names}, indent=1))
    else:
        print(found if output else found.as_yaml().rstrip())
    return 0
