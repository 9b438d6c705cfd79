"""``fl-lab experiment``"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fl_core
from fl_app.commands import destinations, flags, output
from fl_app.commands.parsing import given, warn_unused
from fl_core.model.errors import InputError, LimitError
from fl_core.model.words import count

if TYPE_CHECKING:
    from fl_core.experiments import Experiment, Results

_LOG_SECONDS = 5.0
_PROGRESS_WIDTH = 40  # the last line must cover the line of progress
_USUAL_INSTANCES = 5
_MAX_INSTANCES = 10_000
_LISTED = "ID[:KEY=VALUE]...,ID"
_IN_THE_NAME = ("size", "sites", "clients")  # the options that a generated instance's name already shows


def register(subparsers: flags.Subparsers) -> None:
    parser = subparsers.add_parser(
        "experiment", help="run algorithms × instances × seeds in parallel", allow_abbrev=False
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="an instance in each file")
    add("--generators", metavar=_LISTED, help="such as thesis-a:size=50,cdn")
    add("--instances", type=int, metavar="N", help=f"instances from each generator ({_USUAL_INSTANCES})")
    flags.add_problem_flags(parser)
    add(
        "--preset", choices=["thesis", "figure-3a"], help="Bansal's Tables 5.1 to 5.3, or Zhang et al.'s plot"
    )
    add("--sizes", metavar="N,N", help="some of the preset's sizes: 50,100,200 or 200,400,600,800,1000")
    add("--algorithms", metavar=_LISTED, help="such as greedy-add,add-drop-swap:start=random")
    add("--seeds", type=int, default=1, metavar="N", help="runs of each, with the seeds from 0 up (1)")
    add("--time-limit", type=float, metavar="S", help="the most that one run may take")
    add("--reference-seconds", type=float, metavar="S", help="time to prove each optimum (10); 0 skips it")
    add("--workers", type=int, metavar="N", help="worker processes (one for each core)")
    add("--out", type=Path, metavar="CSV", help="a row for each run, saved as the runs end")
    add("--resume", action="store_true", help="keep the runs that --out already holds")
    add("--html", type=Path, metavar="OUT", help="write the charts as one HTML file")
    add("--json", action="store_true", help="print the rows as JSON, in place of the summary")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from fl_core.experiments import run_experiment
    from fl_core.experiments.pool import WorkerPool

    out = arguments.out
    if arguments.resume and out is None:
        raise InputError("--resume needs --out, the CSV to continue.")
    destinations.require_safe(arguments, arguments.files, {"--out": out, "--html": arguments.html})
    if out is not None and out.is_file() and not arguments.resume:
        raise InputError(f"{out} exists. Add --resume to continue it, or name another file.")
    experiment = _experiment(arguments)
    try:
        with WorkerPool(arguments.workers) as pool:
            results = run_experiment(experiment, pool, journal=out, on_update=_progress_printer())
    except KeyboardInterrupt:
        kept = "--out would keep the runs."
        if out:
            kept = f"The runs that ended are in {out}; add --resume to go on."
        print(f"\nInterrupted. {kept}", file=sys.stderr)
        raise
    _print(results, arguments)
    if arguments.html:
        _write_charts(results, arguments)


def _experiment(arguments: argparse.Namespace) -> "Experiment":
    from fl_core.experiments import Experiment, Setup
    from fl_core.experiments.presets import PRESETS

    settings = given(arguments, ("seeds", "time_limit", "reference_seconds"))
    if arguments.algorithms:
        settings["algorithms"] = [Setup(*entry) for entry in _entries("--algorithms", arguments.algorithms)]
    if not arguments.generators:
        warn_unused(arguments, ["instances"], "without --generators")
    posed = given(arguments, flags.PROBLEM_FLAGS)
    if arguments.preset:
        if arguments.files or arguments.generators or posed:
            raise InputError("The preset has its own instances, so it takes no files, generators or problem.")
        if arguments.sizes is not None:
            settings["sizes"] = _sizes(arguments.sizes)
        return PRESETS[arguments.preset].build(**settings)
    if arguments.sizes is not None:
        raise InputError("--sizes belongs to --preset. A generator takes its size as in thesis-a:size=50.")
    if not arguments.algorithms or not (arguments.files or arguments.generators):
        raise InputError("Give --algorithms with files or --generators, or give a --preset.")
    instances = [fl_core.load(file, **posed) for file in arguments.files]
    if arguments.generators:
        instances += _generated(arguments, posed)
    notices = (f"{instance.name}: {notice}" for instance in instances for notice in instance.notices)
    output.warn(dict.fromkeys(notices))
    return Experiment(instances, **settings)


def _sizes(text: str) -> list[int]:
    """What is no number becomes 0, which the preset refuses with a list of its sizes."""
    return [int(size) if size.strip().isdecimal() else 0 for size in text.split(",")]


def _generated(arguments: argparse.Namespace, posed: dict[str, Any]) -> "list[fl_core.Instance]":
    each = _USUAL_INSTANCES if arguments.instances is None else arguments.instances
    if each > _MAX_INSTANCES:
        raise LimitError(f"--instances is at most {_MAX_INSTANCES:,}, not {each:,}.")
    if each < 1 and arguments.files:
        output.warn([f"--generators has no effect with --instances {each}."])
    instances = []
    for generator, options in _entries("--generators", arguments.generators):
        if "seed" in options or "generator" in options:
            raise InputError("A generator gets the seeds from 0 up; --instances says how many.")
        # Options that the name does not show must still keep two families apart.
        shown = [f"{key}={value}" for key, value in options.items() if key not in _IN_THE_NAME]
        for seed in range(each):
            instance = fl_core.generate(generator, seed, **posed | options)
            if shown:
                instance = instance.replace(name=" ".join([instance.name, *shown]))
            instances.append(instance)
    return instances


def _entries(flag: str, text: str) -> list[tuple[str, dict[str, str]]]:
    """``a:x=1:y=2,b`` is a with two options, and b."""
    entries = []
    for entry in text.split(","):
        if entry.strip():
            name, *options = entry.strip().split(":")
            entries.append((name, flags.named_options(f"An option in {flag}", options)))
    return entries


def _progress_printer() -> Callable[["Results"], None]:
    """One line that rewrites itself on a terminal; in a log, a line now and then."""
    is_terminal = sys.stderr.isatty()
    next_line_at = 0.0

    def show(results: "Results") -> None:
        nonlocal next_line_at
        if is_terminal or time.monotonic() >= next_line_at:
            next_line_at = time.monotonic() + _LOG_SECONDS
            line = f"{results.tasks - results.remaining:,} of {count(results.tasks, 'task')} done"
            print(line, end="\r" if is_terminal else "\n", file=sys.stderr, flush=True)

    return show


def _print(results: "Results", arguments: argparse.Namespace) -> None:
    from fl_core.experiments.presets import PRESETS

    preset = PRESETS.get(arguments.preset)
    saved = f", saved in {arguments.out}" if arguments.out else ""
    print(f"Finished {count(len(results), 'run')}{saved}.".ljust(_PROGRESS_WIDTH), file=sys.stderr)
    if preset:
        output.warn([preset.caveat])
    output.warn(results.notes())
    if arguments.json:
        output.print_json({"format": "fl-experiment", "version": 1, "rows": results.to_dicts()})
        return
    details = preset.table(results) if preset else _by_family(results)
    if details:
        output.print_rows(details)
        print()
    output.print_rows(results.summary())


def _by_family(results: "Results") -> list[dict[str, str]]:
    """Nothing, unless there are several families and some have several instances."""
    families = {row.family for row in results}
    instances = {row.instance_key for row in results}
    if 1 < len(families) < len(instances):
        return results.summary(by_family=True)
    return []


def _write_charts(results: "Results", arguments: argparse.Namespace) -> None:
    from fl_core.experiments.presets import PRESETS
    from fl_core.formats.destination import write_file
    from fl_core.viz.experiment_figures import all_figures, figures_page

    preset = PRESETS.get(arguments.preset)
    published = preset.chart_data(results) if preset else {}
    figures = all_figures(results, **published)
    title = preset.title if preset else "Experiment"
    write_file(arguments.html, figures_page(title, figures).encode())
