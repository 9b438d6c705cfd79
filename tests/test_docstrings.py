"""The examples in the library's docstrings run, and every public function and class has one."""

import doctest
import importlib
from pathlib import Path

import pytest

import fl_core
from fl_core import formats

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


@pytest.mark.parametrize("package", [fl_core, formats], ids=lambda package: package.__name__)
def test_every_public_function_and_class_has_an_example(package):
    public = {name: getattr(package, name) for name in package.__all__}
    lacking = [
        name
        for name, value in public.items()
        if callable(value) and ">>> " not in (value.__doc__ or "").partition("Examples\n")[2]
    ]
    assert lacking == []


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
