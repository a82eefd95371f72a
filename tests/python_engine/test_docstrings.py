"""Every public name is documented in NumPy's form, and its example gives what it shows."""

import doctest
import inspect
import re
import warnings

import directed_animals as da
import matplotlib
import numpy as np
import pytest

matplotlib.use("agg")
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def public(module):
    for name in module.__all__:
        member, path = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.ismodule(member):
            yield from public(member)
        elif callable(member):
            yield path, member
        for part, value in inspect.getmembers(member) if inspect.isclass(member) else ():
            is_code = inspect.isfunction(value) or isinstance(value, property)
            if is_code and part[0] != "_" and ":meta private:" not in (value.__doc__ or ""):
                yield f"{path}.{part}", value


PUBLIC = dict(public(da))
EXAMPLES = {"da": da, "da.plot": da.plot} | {
    name: member for name, member in PUBLIC.items() if not isinstance(member, property)
}


def faults_of(member):
    text = inspect.cleandoc(member.__doc__ or "")
    summary, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", text, flags=re.MULTILINE)
    sections = dict(zip(rest[::2], rest[1::2]))

    def names_in(section):
        entries = re.findall(r"^(\S.*?)(?: : .*)?$", sections.get(section, ""), re.MULTILINE)
        return {name.lstrip("*") for entry in entries for name in entry.split(", ")}

    needed = {"summary": summary.strip()}
    if not isinstance(member, property):
        needed["example"] = ">>>" in sections.get("Examples", "")
    if inspect.isclass(member) and (fields := inspect.get_annotations(member)):
        needed["attributes"] = names_in("Attributes") == set(fields)
    elif inspect.isfunction(code := member.__init__ if inspect.isclass(member) else member):
        signature = inspect.signature(code)
        arguments = set(signature.parameters) - {"self"}
        needed["parameters"] = names_in("Parameters") == arguments
        needed["result"] = signature.return_annotation == "None" or "Returns" in sections
        cannot_fail = not arguments or member in (
            da.Picture,
            da.ResultWarning,
            da.Result.is_built_in,
        )
        needed["errors"] = cannot_fail or "Raises" in sections
    return [what for what, is_there in needed.items() if not is_there]


@pytest.mark.parametrize("name", PUBLIC)
def test_it_documents_its_parameters_result_and_errors(name):
    assert faults_of(PUBLIC[name]) == []


def test_a_poor_docstring_is_noticed():
    def renamed(size, seed) -> int:
        """Does something.

        Parameters
        ----------
        size, sead : int
            Numbers.
        """

    assert faults_of(renamed) == ["example", "parameters", "result", "errors"]
    assert "directed_animals.Result.table" in PUBLIC


class Checker(doctest.OutputChecker):
    """An exception is shown without its module, and with its message."""

    def check_output(self, want, got, flags):
        return super().check_output(want, re.sub(r"^directed_animals[a-z_.]*", "", got), flags)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Examples that make the same run share its file."""
    return tmp_path_factory.mktemp("examples")


@pytest.mark.parametrize("name", EXAMPLES)
def test_its_example_gives_what_it_shows(name, folder, monkeypatch):
    from matplotlib import pyplot

    monkeypatch.chdir(folder)
    text, said = EXAMPLES[name].__doc__, []
    test = doctest.DocTestParser().get_doctest(text, {"da": da, "np": np}, name, name, 0)
    with warnings.catch_warnings():
        warnings.simplefilter("error", da.ResultWarning)
        failed, tried = doctest.DocTestRunner(Checker(), optionflags=FLAGS).run(
            test, out=said.append
        )
    pyplot.close("all")
    assert (failed, tried > 0) == (0, True), "".join(said)
