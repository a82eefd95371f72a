"""Names and values reach a plug-in as they were written."""

import unicodedata
from pathlib import Path

import directed_animals as da
import pytest
from plugin_files import complaint, library, script
from programs import run


def attempt(parameters, *options, plugin="mine.py", name="mine", status=0):
    Path("a.yaml").write_text(
        f"plugins: {plugin}\nexperiment: {name}\nparameters: {parameters}\nsamples: 2\nseed: 1"
    )
    return run("a.yaml", "--overwrite", "--threads", 1, *options, status=status)


def mean(parameters, **options):
    attempt(parameters, **options)
    return da.Result("a.h5").summary["mean"].item()


def test_values_arrive_as_they_are_written():
    cases = {
        "a": ("", '"01"', "01"),
        "b": ("", "'true'", "true"),
        "c": ("", "'null'", "null"),
        "d": ("", "no", "no"),
        "e": ("", "1", 1),
        "f": (": Literal['01', '02']", "01", "01"),
        "g": (": Literal['yes', 'no'] | None", "yes", "yes"),
        "h": (": Literal[True, False]", "false", False),
        "i": (": Literal[1, 'auto']", "1", 1),
        "j": (": int", '"3"', 3),
    }
    declared = ", ".join(name + annotation for name, (annotation, _, _) in cases.items())
    script(f"""
        from typing import Literal
        @da.experiment
        def mine(rng, {declared}, k=5):
            with open("given", "w") as file: file.write(repr([{", ".join(cases)}, k]))
            return 1
    """)
    given = "{" + ", ".join(f"{name}: {text}" for name, (_, text, _) in cases.items()) + "}"
    warnings = [line for line in attempt(given).stderr.splitlines() if "passed as text" in line]
    assert len(warnings) == 1 and "parameters.d: 'no'" in warnings[0]
    assert Path("given").read_text() == repr([*(value for _, _, value in cases.values()), 5])
    assert "is empty" in complaint(attempt(given.replace("'null'", "null"), status=2))
    assert "choose from" in complaint(attempt(given.replace("false", "no"), status=2))


def test_parameters_that_differ_only_in_case():
    script("@da.experiment\ndef mine(rng, T=1, t=2, size=3): return 100 * T + 10 * t + size")
    assert mean("{t: 5, T: 4, SIZE: 6}") == 456
    result = da.Result("a.h5")
    assert list(result.summary.loc[0, ["T", "t"]]) == [4, 5] and len(result.rows(T=4, t=5)) == 2
    run("a.yaml", "--samples", 4)
    assert mean("{t: 5}") == 153
    assert mean("{<<: {T: 4, Size: 9}, t: 5, size: 6}") == 456
    assert "'size' is repeated" in complaint(attempt("{size: 1, Size: 2}", status=2))


def test_outputs_that_differ_only_in_case_are_refused():
    script("@da.experiment\ndef mine(rng, n): return {'m': 1, 'M': 2}")
    assert "gives both 'm' and 'M'" in complaint(attempt("{n: 1}", status=2))


@pytest.mark.parametrize(("in_code", "in_config"), [("NFC", "NFD"), ("NFD", "NFC")])
def test_a_name_is_found_however_it_was_typed(in_code, in_config):
    code = "@da.experiment\ndef durée(rng, \u00b5, größe): return \u00b5 + größe\n"
    script(unicodedata.normalize(in_code, code + "@da.observable\ndef côté(cells): return 7"))
    name, given, observable = (
        unicodedata.normalize(in_config, text)
        for text in ["durée", "{\u00b5: 1, Größe: 2}", "côté"]
    )
    assert mean(given, name=name) == 3
    assert da.measure(5, 1, observable, plugins="mine.py").iloc[0, 0] == 7


def test_letters_are_taken_apart_as_unicode_does_it():
    codes = [*range(0xC0, 0x530), *range(0x1E00, 0x1F00), *range(0x3041, 0x30FF), 0x2126, 0x212B]
    letters = [chr(code) for code in [*codes, *range(0xAC00, 0xD7A4, 97)] if chr(code).isalpha()]
    letters = [c for c in letters if c != unicodedata.normalize("NFD", c) and c != "\u0374"]
    names = ["".join(letters[start : start + 30]) for start in range(0, len(letters), 30)]
    declared = " ".join(f"{name}:integer" for name in names)
    built = library(f"""
        static const char* mine(animals_call* call) {{ call->values[0] = 1; return NULL; }}
        static const animals_function functions[] = {{{{"mine", "{declared}", "x:real", mine}}}};
        ANIMALS_PLUGIN(functions);""")
    given = ", ".join(f"{unicodedata.normalize('NFD', name)}: 1" for name in names)
    attempt(f"{{{given}}}", "--dry-run", plugin=built)
