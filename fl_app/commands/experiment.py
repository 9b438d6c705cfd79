"""``fl-lab experiment``"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fl_core
from fl_app.commands import flags, output
from fl_core.model.errors import InputError, LimitError
from fl_core.model.words import count

if TYPE_CHECKING:
    from fl_core.experiments import Experiment, Results

_LOG_SECONDS = 5.0
_MAX_INSTANCES = 10_000


def register(subparsers: flags.Subparsers) -> None:
    parser = subparsers.add_parser(
        "experiment", help="run algorithms × instances × seeds in parallel", allow_abbrev=False
    )
    add, listed = parser.add_argument, "ID[:KEY=VALUE]...,ID"
    add("files", nargs="*", metavar="FILE", help="an instance in each file")
    add("--generators", metavar=listed, help="such as thesis-a:size=50,cdn")
    add("--instances", type=int, default=5, metavar="N", help="instances from each generator (5)")
    flags.add_problem_flags(parser)
    add(
        "--preset", choices=["thesis", "figure-3a"], help="Bansal's Tables 5.1 to 5.3, or Zhang et al.'s plot"
    )
    add("--sizes", metavar="N,N", help="some of the preset's sizes: 50,100,200 or 200,400,600,800,1000")
    add("--algorithms", metavar=listed, help="such as greedy-add,add-drop-swap:start=random")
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
    if out is not None and out.exists() and not arguments.resume:
        raise InputError(f"{out} exists. Add --resume to continue it, or name another file.")
    if arguments.html and (arguments.html.is_dir() or not arguments.html.parent.is_dir()):
        raise InputError(f"{arguments.html} cannot be written: name a file in a folder that exists.")
    experiment = _experiment(arguments)
    try:
        with WorkerPool(arguments.workers) as pool:
            results = run_experiment(experiment, pool, journal=out, on_update=_progress_printer())
    except KeyboardInterrupt:
        kept = (
            f"The runs that ended are in {out}; add --resume to go on."
            if out
            else "--out would keep the runs."
        )
        print(f"\nInterrupted. {kept}", file=sys.stderr)
        raise
    _print(results, arguments)
    if arguments.html:
        _write_charts(results, arguments)


def _experiment(arguments: argparse.Namespace) -> "Experiment":
    from fl_core.experiments import Experiment, Setup
    from fl_core.experiments.presets import PRESETS

    names = ("seeds", "time_limit", "reference_seconds")
    settings = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if arguments.algorithms:
        settings["algorithms"] = [Setup(*entry) for entry in _entries("--algorithms", arguments.algorithms)]
    posed = {name: value for name in flags.PROBLEM_FLAGS if (value := getattr(arguments, name)) is not None}
    if arguments.preset:
        if arguments.files or arguments.generators or posed:
            raise InputError("The preset has its own instances, so it takes no files, generators or problem.")
        if arguments.sizes is not None:
            settings["sizes"] = [
                int(size) if size.strip().isdecimal() else 0 for size in arguments.sizes.split(",")
            ]
        return PRESETS[arguments.preset].build(**settings)
    if arguments.sizes is not None:
        raise InputError("--sizes belongs to --preset. A generator takes its size as in thesis-a:size=50.")
    if not arguments.algorithms or not (arguments.files or arguments.generators):
        raise InputError("Give --algorithms with files or --generators, or give a --preset.")
    return Experiment(_instances(arguments, posed), **settings)


def _instances(arguments: argparse.Namespace, posed: dict[str, Any]) -> "list[fl_core.Instance]":
    if arguments.instances > _MAX_INSTANCES:
        raise LimitError(f"--instances is at most {_MAX_INSTANCES:,}, not {arguments.instances:,}.")
    instances = [fl_core.load(file, **posed) for file in arguments.files]
    for generator, options in _entries("--generators", arguments.generators or ""):
        if "seed" in options or "generator" in options:
            raise InputError("A generator gets the seeds from 0 up; --instances says how many.")
        # Options that the name does not show must still keep two families apart.
        shown = [
            f"{key}={value}" for key, value in options.items() if key not in ("size", "sites", "clients")
        ]
        for seed in range(arguments.instances):
            made = fl_core.generate(generator, seed, **posed | options)
            instances.append(made.replace(name=" ".join([made.name, *shown])) if shown else made)
    notices = (f"{instance.name}: {notice}" for instance in instances for notice in instance.notices)
    output.warn(dict.fromkeys(notices))
    return instances


def _entries(flag: str, text: str) -> list[tuple[str, dict[str, str]]]:
    """``a:x=1:y=2,b`` is a with two options, and b."""
    split = [entry.strip().split(":") for entry in text.split(",") if entry.strip()]
    return [(name, flags.named_options(f"An option in {flag}", given)) for name, *given in split]


def _progress_printer() -> Callable[["Results"], None]:
    """One line that rewrites itself on a terminal; in a log, a line now and then."""
    live, due = sys.stderr.isatty(), 0.0

    def show(results: "Results") -> None:
        nonlocal due
        if live or time.monotonic() >= due:
            due = time.monotonic() + _LOG_SECONDS
            line = f"{results.tasks - results.remaining:,} of {count(results.tasks, 'task')} done"
            print(line, end="\r" if live else "\n", file=sys.stderr, flush=True)

    return show


def _print(results: "Results", arguments: argparse.Namespace) -> None:
    from fl_core.experiments.presets import PRESETS

    preset = PRESETS.get(arguments.preset)
    saved = f", saved in {arguments.out}" if arguments.out else ""
    print(f"Finished {count(len(results), 'run')}{saved}.".ljust(40), file=sys.stderr)
    output.warn([*([preset.caveat] if preset else []), *results.notes()])
    if arguments.json:
        output.print_json({"format": "fl-experiment", "version": 1, "rows": results.to_dicts()})
        return
    families = len({row.family for row in results})
    grouped = 1 < families < len({row.instance_key for row in results})
    if lines := preset.table(results) if preset else results.summary(by_family=True) if grouped else []:
        output.print_rows(lines)
        print()
    output.print_rows(results.summary())


def _write_charts(results: "Results", arguments: argparse.Namespace) -> None:
    from fl_core.experiments.presets import PRESETS
    from fl_core.formats.destination import write_file
    from fl_core.viz.experiment_figures import all_figures, figures_page

    preset = PRESETS.get(arguments.preset)
    figures = all_figures(results, **preset.chart_data(results) if preset else {})
    title = preset.title if preset else "Experiment"
    write_file(arguments.html, figures_page(title, figures).encode())
