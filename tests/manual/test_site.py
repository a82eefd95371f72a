"""The builder of the manual's site, on a small manual. `./quickstart docs` builds the real one."""

import re
import sys
from pathlib import Path

import pytest
from directed_animals import Result
from programs import BUILD, ROOT, call, run

for module in ("myst_parser", "nbclient", "sphinx_copybutton", "sphinx_rtd_theme"):
    pytest.importorskip(module, reason=f"needs {module}")
sys.path.append(str(ROOT / "docs/site"))

from build_site import add_pages, render  # noqa: E402
from checking import faults_of  # noqa: E402
from header import header_page  # noqa: E402
from notebooks import ExampleWarned, executed  # noqa: E402
from reference import python_page, subcommands  # noqa: E402
from sources import Sources  # noqa: E402

README = "# Top\n\nSee [a part](docs/a.md#a-part).\n\n## Manual\n\n| All | [a](docs/a.md) |\n"
PAGE = r"""# A

[Home](../README.md#manual), [below](#a-part), [the folder](../examples), and `2^3 [b](b.c)`.

## A part

The fugacity is $t^\nu$, and the error n^(1/2).
"""


@pytest.fixture(autouse=True)
def _package(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "analysis/python"))


def built(page):
    for name, text in {"README.md": README, "docs/a.md": page, "examples/b.c": "int b;"}.items():
        Path("root", name).parent.mkdir(parents=True, exist_ok=True)
        Path("root", name).write_text(text)
    sources = Sources(Path("root"), Path("copy").absolute())
    add_pages(sources, [])
    return render(sources, Path("site"))


def test_a_site_has_its_linked_files_and_works_in_a_browser_with_no_network():
    assert built(PAGE)
    html = Path("site/docs/a.html").read_text()
    assert "n<sup>1/2</sup>" in html and "2^3" in html and "[b](b.c)" in html
    assert 'href="b.c.html"' in Path("site/examples/folder.html").read_text()
    assert [file.read_text() for file in Path("site").rglob("b.c")] == ["int b;"]

    from browser import opened
    from selenium.webdriver.support.ui import WebDriverWait

    with opened("site/docs/a.html") as browser:
        wait = WebDriverWait(browser, 60, poll_frequency=0.1)
        wait.until(lambda _: browser.find_elements("css selector", ".math svg"))
        browser.find_element("name", "q").send_keys("fugacity\n")
        found = wait.until(lambda _: browser.find_elements("css selector", "ul.search a"))
        assert [link.text for link in found] == ["A"]


def test_each_broken_link_is_named_and_fails_the_build(capfd):
    links = ["no-page.md", "../examples/no-file.c", "../README.md#no-anchor", "#no-heading"]
    assert not built(PAGE + " ".join(f"[x]({link})" for link in links) + " ![x](no-image.png)")
    messages = capfd.readouterr().err
    for name in ("no-page", "no-file", "no-anchor", "no-heading", "no-image"):
        assert name in messages


def test_a_fault_that_sphinx_cannot_see_fails_it_too():
    assert not built(PAGE + '\n<a href="../index.html#nowhere">x</a>\n')
    assert list(faults_of(Path("site"))) == [
        "docs/a.html: ../index.html#nowhere has no such anchor"
    ]


def test_a_page_may_link_to_another_site_but_not_load_from_it():
    Path("a.html").write_text(
        '<a href="https://a.invalid"></a><script src="//b.invalid/c.js"></script><img src="d.png">'
    )
    assert list(faults_of(Path())) == [
        "a.html: //b.invalid/c.js needs the network",
        "a.html: d.png is not in the site",
    ]


def test_a_pages_python_is_run_and_must_not_warn():
    Path("a.md").write_text("A\n```python\nx = 6\n```\nB\n```python\nprint(x * 7)\n```\n")
    assert "print(x * 7)\n```\n\n\n```text\n42\n```" in executed(Path("a.md"), Path())
    Path("a.md").write_text("```python\nimport warnings\nwarnings.warn('doubtful')\n```\n")
    with pytest.raises(ExampleWarned, match="doubtful"):
        executed(Path("a.md"), Path())


def test_the_reference_shows_the_methods_that_result_inherits():
    entry = re.search(r"^\.\. autoclass:: Result\n(   .*\n)*", python_page(), re.MULTILINE)[0]
    assert built(f"{PAGE}\n```{{eval-rst}}\n.. module:: directed_animals\n\n{entry}```\n")
    shown = re.findall(
        r'id="directed_animals\.Result\.(\w+)"', Path("site/docs/a.html").read_text()
    )
    internal = {"names", "narrowed", "parts_of"}
    assert set(shown) == {name for name in dir(Result) if name[0] != "_"} - internal


def test_subcommands_are_found_in_both_kinds_of_help():
    assert {"status", "heap"} < set(subcommands(call(BUILD / "animals", "--help").stdout))
    assert subcommands(run("--help").stdout) == []
    text = call(sys.executable, "-B", "-m", "directed_animals", "--help").stdout
    assert {"fit", "report"} < set(subcommands(text))


def test_the_headers_page_has_all_its_words_and_each_comment_with_its_members():
    header = (ROOT / "engine/animals/plugin.h").read_text()
    page = header_page(header)
    for comment in re.findall(r"/\*.*?\*/", header, re.DOTALL):
        for line in comment.splitlines():
            assert line.strip("/* ") in page
    for name in re.findall(r"(\w+)(?:;|\)\()", header.split("#include")[-1].split("__attr")[0]):
        assert name.isdigit() or name in page
    assert re.search(r"\* cells\s+int64_t size\s[^:]+lattice\s+For an observable", page)
