"""Every `>>>` example, in a docstring or in the manual, gives the output that it shows."""

import doctest
import importlib
import pkgutil
import re
import shutil
from pathlib import Path

import pytest

import matchcore

ROOT = Path(__file__).parents[1]
MODULES = ["matchcore", *(module.name for module in pkgutil.walk_packages(matchcore.__path__, "matchcore."))]
PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if ">>>" in page.read_text("utf-8")]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def failures(tests):
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for test in tests:
        runner.run(test, out=report.append)
    return "".join(report)


def examples_of(name):
    return [test for test in doctest.DocTestFinder().find(importlib.import_module(name)) if test.examples]


def has_examples(name):
    origin = Path(matchcore.__path__[0], *name.split(".")[1:])
    source = origin / "__init__.py" if origin.is_dir() else origin.with_suffix(".py")
    return source.exists() and ">>> " in source.read_text("utf-8")


@pytest.mark.parametrize("name", list(filter(has_examples, MODULES)))
def test_docstring_examples_give_what_they_show(name):
    tests = examples_of(name)
    assert tests
    report = failures(tests)
    assert not report, report


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_in_the_manual_give_what_they_show(page):
    if (ROOT / "examples").is_dir():
        shutil.copytree(ROOT / "examples", "examples")
    # A fence ends an example's output, as an empty line does.
    lines = ("" if line.lstrip().startswith("```") else line for line in page.read_text("utf-8").splitlines())
    report = failures([doctest.DocTestParser().get_doctest("\n".join(lines), {}, page.name, str(page), 0)])
    assert not report, report


def test_every_link_in_the_manual_leads_to_a_file():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [(page, to) for page in pages for to in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", page.read_text("utf-8"))]
    assert links
    assert [f"{page.name}: {to}" for page, to in links if not (page.parent / to).exists()] == []


def test_a_wrong_example_is_reported():
    assert "Expected" in failures([doctest.DocTestParser().get_doctest(">>> 1 + 1\n3", {}, "wrong", "wrong", 0)])


def test_every_public_name_loads():
    assert all(getattr(matchcore, name) is not None for name in matchcore.__all__)
