"""``fl-lab generate``"""

import argparse
import sys
from pathlib import Path

import fl_core
from fl_app.commands import destinations, flags, output
from fl_app.commands.parsing import given, warn_unused
from fl_core.instances.catalogue import list_generators


def register(subparsers: flags.Subparsers) -> None:
    parser = subparsers.add_parser("generate", help="write a generated instance", allow_abbrev=False)
    generators = parser.add_subparsers(dest="generator", metavar="GENERATOR", required=True)
    for entry in list_generators():
        summary = _for_help(entry.summary)
        # A generator's own --min-load takes the place of the problem's.
        own = generators.add_parser(
            entry.id, help=summary, description=summary, allow_abbrev=False, conflict_handler="resolve"
        )
        own.add_argument("--out", type=Path, required=True, metavar="FILE", help="a .json or .csv file")
        own.add_argument("--seed", type=int, metavar="N", help="what to draw from (0)")
        own.add_argument(
            "--option", action="append", default=[], metavar="KEY=VALUE", help="any option below"
        )
        flags.add_problem_flags(own)
        for option in entry.options:
            own.add_argument(
                f"--{option.name.replace('_', '-')}",
                metavar="|".join(option.choices) or "X",
                help=_for_help(f"{option.help or option.label} ({option.default})"),
            )
        settings = ["seed", *flags.PROBLEM_FLAGS, *(option.name for option in entry.options)]
        own.set_defaults(run=run, settings=settings)


def run(arguments: argparse.Namespace) -> None:
    destinations.require_safe(arguments, [], {"--out": arguments.out})
    options = flags.named_options("--option", arguments.option)
    warn_unused(arguments, options.keys() & set(arguments.settings), "beside an --option of that name")
    instance = fl_core.generate(arguments.generator, **given(arguments, arguments.settings) | options)
    output.warn(instance.notices)
    fl_core.save(instance, arguments.out)
    size = f"{instance.n_sites} sites, {instance.n_clients} clients"
    print(f"Wrote {arguments.out}: {instance.kind}, {size}.", file=sys.stderr)


def _for_help(text: str) -> str:
    """argparse takes a per cent sign for the start of a placeholder."""
    return text.replace("%", "%%")
