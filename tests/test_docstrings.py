"""The examples in the library's docstrings run, and every public function and class has one."""

import doctest
import importlib
import re
from pathlib import Path

import pytest

import fl_core
from fl_app.paths import SITE

DOCS = SITE / "docs"
PACKAGE = Path(fl_core.__file__).parent
MODULES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_examples_print_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = importlib.import_module(name)
    outcome = doctest.testmod(module, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert outcome.failed == 0


def reference():
    """The public names of each module, as ``docs/reference`` lists them: those given, or else its ``__all__``."""
    pages = "".join(page.read_text("utf-8") for page in sorted((DOCS / "reference").glob("*.rst")))
    listed = re.findall(r"automodule:: (\S+)\n +:members:(.*)", pages)
    return {
        module: re.findall(r"\w+", names) or importlib.import_module(module).__all__
        for module, names in listed
    }


def test_every_public_function_and_class_has_an_example():
    lacking = []
    for module, names in reference().items():
        for name in names:
            value = getattr(importlib.import_module(module), name)
            has_example = re.search(r"Examples\n *-{8}\n.*>>> ", value.__doc__ or "", re.DOTALL)
            if callable(value) and not has_example:
                lacking.append(f"{module}.{name}")
    assert lacking == []


def test_the_reference_has_whatever_the_manual_imports_or_promises():
    public = reference()
    manual = "".join(page.read_text("utf-8") for page in DOCS.rglob("*.md"))
    imported = {
        f"{module}.{name}"
        for module, names in re.findall(r"from (fl_core[\w.]*) import (.*)", manual)
        for name in names.split(", ")
    }
    listed = {f"{module}.{name}" for module, names in public.items() for name in names}
    assert imported - listed - set(public) == set()
    promise = re.search(r"the `__all__` of (.*)", (DOCS / "library.md").read_text("utf-8"))[1]
    for module in re.findall(r"`(.+?)`", promise):
        assert public[module] == importlib.import_module(module).__all__


def test_public_values_print_short():
    instance = fl_core.generate("transit-stub")
    result = fl_core.solve(fl_core.load_sample("european_cities"), "greedy-add")
    values = [
        *fl_core.list_algorithms(),
        *fl_core.list_generators(),
        *fl_core.list_samples(),
        *result.steps,
        instance,
        instance.problem,
        instance.network,
        result,
        result.solution,
        result.solution.flows,
    ]
    assert [repr(value) for value in values if len(repr(value)) > 120] == []
