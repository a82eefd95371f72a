"""The reference pages, for Python and the command lines, from docstrings and from each --help."""

import inspect
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import directed_animals
from sources import fenced

_PROGRAMS = Path(directed_animals.__file__).parent / "bin"
_COMMANDS = {
    "run_experiment": [str(_PROGRAMS / "run_experiment")],
    "animals": [str(_PROGRAMS / "animals")],
    "python -m directed_animals": [sys.executable, "-B", "-m", "directed_animals"],
}
#: Of autodoc, for each kind of name. `Result` inherits its methods.
_OPTIONS = {
    "function": "",
    "class": "   :members:\n   :inherited-members: tuple\n",
    "exception": "   :members:\n",
}


def python_page() -> str:
    return "Python package\n==============\n\n" + "\n".join(_module(directed_animals))


def _module(module: ModuleType) -> Iterator[str]:
    """Everything in its `__all__`, and in that of the modules there."""
    members = {name: getattr(module, name) for name in module.__all__}
    kinds: dict[str, list[str]] = {"Functions": [], "Classes": [], "Errors and warnings": []}
    for name, member in members.items():
        if inspect.isclass(member):
            kinds["Errors and warnings" if issubclass(member, Exception) else "Classes"] += [name]
        elif callable(member):
            kinds["Functions"] += [name]

    yield f"{module.__name__}\n{'-' * len(module.__name__)}\n"
    yield f".. automodule:: {module.__name__}\n"
    yield ".. autosummary::\n   :nosignatures:\n"
    yield "".join(f"   {name}\n" for names in kinds.values() for name in names)
    for (title, names), kind in zip(kinds.items(), _OPTIONS):
        if names:
            yield f"{title}\n{'~' * len(title)}\n"
        for name in names:
            yield f".. auto{kind}:: {name}\n{_OPTIONS[kind]}"
    for member in filter(inspect.ismodule, members.values()):
        yield from _module(member)


def commands_page() -> str:
    helps = (part for title, words in _COMMANDS.items() for part in _helps(title, words, 2))
    return "# Command lines\n\nThis is what each command prints for `--help`.\n\n" + "\n".join(
        helps
    )


def _helps(title: str, words: list[str], level: int) -> Iterator[str]:
    text = subprocess.check_output(
        [*words, "--help"], encoding="utf-8", env={**os.environ, "COLUMNS": "88", "NO_COLOR": "1"}
    )
    yield f"{'#' * level} {title}\n\n{fenced(text.strip(), 'text')}"
    for name in subcommands(text):
        yield from _helps(f"{title} {name}", [*words, name], level + 1)


def subcommands(text: str) -> list[str]:
    """Those in a help of argparse, or of CLI11."""
    if found := re.search(r"^  \{([\w,-]+)\}", text, re.MULTILINE):
        return found[1].split(",")
    found = re.search(r"^subcommands:\n((?: .*\n)+)", text, re.MULTILINE | re.IGNORECASE)
    return re.findall(r"^  (\S+)", found[1], re.MULTILINE) if found else []
