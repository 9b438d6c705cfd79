"""What users wrote and saved with release 0c31848 keeps working.

That release wrote the files in ``saved/``, and ``facts.json`` and ``program.txt`` from them. They never change.
"""

import importlib
import json
import runpy
import shlex
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import fl_core
from fl_app.cli import main
from fl_app.paths import page_file
from fl_core.course.addresses.links import read_link
from fl_core.course.lesson_format.files import lesson_files, read_lesson
from fl_core.course.pages.lesson import lesson_html
from fl_core.experiments import Experiment, Results, Setup, run_experiment

SAVED = Path(__file__).with_name("saved")
FACTS = json.loads((SAVED / "facts.json").read_text("utf-8"))


@pytest.fixture(autouse=True)
def among_the_saved_files(tmp_path, monkeypatch):
    shutil.copytree(SAVED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def lines(name):
    return Path(name).read_text("utf-8").splitlines()


def assert_is(instance, facts):
    arrays = (instance.costs, instance.demands, instance.site_costs, instance.max_loads)
    sums = [np.nan_to_num(array, posinf=-1).ravel() @ np.arange(1, array.size + 1) for array in arrays]
    assert (instance.kind, instance.n_sites, instance.n_clients) == (
        facts["kind"],
        facts["sites"],
        facts["clients"],
    )
    assert sums == pytest.approx(facts["sums"], rel=1e-9)


@pytest.mark.slow
def test_a_program_prints_what_it_did(capsys):
    runpy.run_path("program.py")
    assert capsys.readouterr().out.splitlines() == lines("program.txt")


@pytest.mark.slow
def test_commands_give_what_they_gave(capsys):
    Path("experiment.csv").unlink()
    for command, costs in zip(lines("commands.txt"), FACTS["commands"], strict=True):
        assert main(shlex.split(command)) == 0, command
        printed = json.loads(capsys.readouterr().out or "[]")
        runs = printed if isinstance(printed, list) else printed.get("rows", [printed])
        assert [run["cost"] for run in runs] == pytest.approx(costs, abs=1e-4), command


def test_links_open_on_the_same_runs():
    for address, facts in zip(lines("links.txt"), FACTS["links"], strict=True):
        link = read_link(address)
        instance, runs = link.source.instance(), []
        for choice in link.choices:
            result = fl_core.solve(instance, choice.entry(instance).id, **choice.settings(instance))
            runs.append([result.algorithm, choice.chained, pytest.approx(result.cost, abs=1e-4)])
        assert (link.step, runs) == (facts["step"], facts["runs"])


@pytest.mark.parametrize("name", FACTS["files"])
def test_saved_instances_open_whole(name):
    instance = fl_core.load(name)
    assert_is(instance, FACTS["files"][name])
    assert instance.name == FACTS["files"][name]["name"]


def test_a_result_keeps_every_field():
    saved = json.loads(Path("result.json").read_text("utf-8"))
    now = fl_core.solve(fl_core.load("instance.json")).to_dict()
    free = {"seconds", "guarantee_note", "steps"}
    assert {name: now[name] for name in saved.keys() - free} == {
        name: saved[name] for name in saved.keys() - free
    }
    assert now.keys() >= saved.keys()
    assert [step.keys() - new.keys() for step, new in zip(saved["steps"], now["steps"], strict=True)] == [
        set()
    ] * len(now["steps"])


def test_a_saved_experiment_resumes_with_nothing_left_to_run():
    made = [fl_core.generate("uniform", seed, sites=4, clients=6) for seed in range(2)]
    setups = ["greedy-add", Setup("add-drop-swap", {"start": "random"})]
    experiment, saved = (
        Experiment([fl_core.load("instance.json"), *made], setups, 2, 30),
        Results.load("experiment.csv"),
    )
    with ThreadPoolExecutor(1) as executor:
        assert run_experiment(experiment, executor, journal="experiment.csv").rows == saved.rows


@pytest.mark.parametrize("name", ["lesson.md", "lesson-with-figures.md"])
def test_saved_lessons_open_whole(name):
    text, shown = Path(name).read_text("utf-8"), lesson_html(read_lesson(Path(name)))
    assert shown.count('class="fl-embed"') == text.count("```player") - text.count("hidden = true") > 0
    assert shown.count('data-kind="question"') == text.count("```question") > 0
    assert "<strong>Try it.</strong>" in shown
    assert "{{" not in shown


@pytest.mark.parametrize("generator", FACTS["generators"])
def test_a_seed_gives_the_same_instance(generator):
    assert_is(fl_core.generate(generator, 7), FACTS["generators"][generator])


def test_every_released_name_is_still_there():
    for module, names in FACTS["names"].items():
        assert set(importlib.import_module(module).__all__) >= set(names)
    assert {sample.id for sample in fl_core.list_samples()} >= set(FACTS["samples"])
    assert lesson_files().keys() >= set(FACTS["lessons"])
    assert all(page_file(page).is_file() for page in FACTS["pages"])
    assert set(fl_core.formats.FORMATS) >= set(FACTS["formats"])
    assert set(fl_core.formats.ROLES) >= set(FACTS["roles"])


@pytest.mark.parametrize("algorithm", FACTS["algorithms"])
def test_algorithms_keep_their_problems_options_and_defaults(algorithm):
    entry, facts = fl_core.get_algorithm(algorithm), FACTS["algorithms"][algorithm]
    assert set(entry.problems) >= set(facts["problems"])
    options = {option.name: option for option in entry.all_options}
    for name, (default, *choices) in facts["options"].items():
        assert options[name].default == default
        assert set(options[name].choices) >= set(choices)
