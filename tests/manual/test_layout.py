"""The map in docs/code.md is true."""

import ast
import graphlib
import re
import shutil
from importlib.util import resolve_name
from pathlib import Path

import pytest
from programs import ROOT

PYTHON = "analysis/python/directed_animals"


def listed_under(top):
    """The names in the first column of its table, in order."""
    section = (ROOT / "docs/code.md").read_text().split(f"# `{top}`")[1].split("##")[0]
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    return re.findall(r"`([\w/]+)`", " ".join(cells))


@pytest.mark.parametrize(
    ("top", "prefix"),
    [
        ("engine/animals", "animals/"),
        ("experiments", ""),
        ("experiments/framework", "framework/"),
        ("experiments/tools", "tools/"),
    ],
)
def test_each_folder_includes_only_those_listed_before_it(top, prefix):
    folders = listed_under(top)
    assert sorted(folders) == sorted(path.name for path in (ROOT / top).iterdir() if path.is_dir())
    for place, folder in enumerate(folders):
        for source in (ROOT / top / folder).rglob("*.[ch]pp"):
            included = set(re.findall(rf'#include "{prefix}(\w+)/', source.read_text())) - {
                "animals"
            }
            assert included <= set(folders[: place + 1]), source


def test_the_framework_takes_from_the_engine_nothing_about_animals():
    for source in (ROOT / "experiments/framework").rglob("*.[ch]pp"):
        for header in re.findall(r'#include "animals/(\S+)"', source.read_text()):
            assert re.match(
                "statistics/|chains/|series/|random/sha256|sampling/heartbeat", header
            ), source


def test_the_engine_knows_no_input_or_output():
    for source in (ROOT / "engine").rglob("*.[ch]pp"):
        headers = " ".join(re.findall(r"#include (\S+)", source.read_text()))
        assert not re.search(
            r"<\w*stream>|stdio|filesystem|unistd|yaml|hdf5|mpi|fmt|CLI", headers
        ), source


def imports_in(package):
    """What each module, such as "results/rows", imports of the package, anywhere in its text."""
    sources = {
        path.relative_to(package).with_suffix("").as_posix(): path
        for path in [*package.rglob("*.py"), *package.rglob("*.pyi")]
    }

    def module_with(dotted):
        """The module of this name, or else the one that it is a member of."""
        path = Path(*dotted.split(".")[1:])
        places = [path, path / "__init__", path.parent, path.parent / "__init__"]
        found = [place.as_posix() for place in places if place.as_posix() in sources]
        assert found, f"the package has no {dotted}"
        return found[0]

    def imported_by(module):
        parent = ".".join([package.name, *module.split("/")[:-1]])
        for node in ast.walk(ast.parse(sources[module].read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                origin = resolve_name("." * node.level + (node.module or ""), parent)
                yield from (f"{origin}.{alias.name}" for alias in node.names)

    return {
        module: {
            module_with(name) for name in imported_by(module) if name.split(".")[0] == package.name
        }
        for module in sources
    }


def upward_imports(imports, folder):
    """Among the modules of one folder of the package, by its table."""
    layers = [folder + name for name in listed_under(f"{PYTHON}/{folder}".rstrip("/"))]
    places = {}
    for module in imports:
        if module.startswith(folder) and not (folder and module == f"{folder}__init__"):
            layer = module if module in layers else module.split("/")[0]
            assert layer in layers, f"docs/code.md does not list {module}"
            places[module] = layers.index(layer)
    assert len(set(places.values())) == len(layers), "docs/code.md lists what does not exist"
    return [
        (module, other)
        for module in places
        for other in imports[module] & places.keys()
        if places[other] > places[module]
    ]


@pytest.mark.parametrize("folder", ["", "results/"])
def test_each_python_module_imports_only_those_listed_before_it(folder):
    assert upward_imports(imports_in(ROOT / PYTHON), folder) == []


def imports_after_adding(module, statement):
    package = Path(shutil.copytree(ROOT / PYTHON, "directed_animals"))
    with (package / f"{module}.py").open("a") as source:
        source.write(statement)
    return imports_in(package)


@pytest.mark.parametrize(
    ("folder", "statement", "imported"),
    [
        ("", "def late():\n    from ..fits import shape", "fits/shape"),
        ("", "import directed_animals.plot", "plot/__init__"),
        ("", "from .. import Result", "__init__"),
        ("results/", "if TYPE_CHECKING:\n    from .result import Result", "results/result"),
    ],
)
def test_an_import_upwards_is_noticed(folder, statement, imported):
    imports = imports_after_adding("results/rows", statement)
    assert upward_imports(imports, folder) == [("results/rows", imported)]


def circle_in(imports):
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        return set(error.args[1])
    return set()


def test_no_python_modules_import_each_other_in_a_circle():
    assert circle_in(imports_in(ROOT / PYTHON)) == set()


def test_a_circle_within_one_folder_is_noticed():
    imports = imports_after_adding("plot/legend", "if TYPE_CHECKING:\n    from . import style")
    assert circle_in(imports) == {"plot/legend", "plot/style"}
