"""``fl-lab generate``"""

import argparse
import sys

import fl_core
from fl_app.commands import flags, output
from fl_core.instances.catalogue import list_generators


def register(subparsers: flags.Subparsers) -> None:
    parser = subparsers.add_parser("generate", help="write a generated instance", allow_abbrev=False)
    generators = parser.add_subparsers(dest="generator", metavar="GENERATOR", required=True)
    for entry in list_generators():
        summary = entry.summary.replace("%", "%%")
        own = generators.add_parser(
            entry.id, help=summary, description=summary, allow_abbrev=False, conflict_handler="resolve"
        )
        own.add_argument("--out", required=True, metavar="FILE", help="a .json or .csv file")
        own.add_argument("--seed", type=int, default=0, metavar="N")
        own.add_argument(
            "--option", action="append", default=[], metavar="KEY=VALUE", help="any option below"
        )
        flags.add_problem_flags(own)
        for option in entry.options:
            described = f"{option.help or option.label} ({option.default})".replace("%", "%%")
            own.add_argument(
                f"--{option.name.replace('_', '-')}", metavar="|".join(option.choices) or "X", help=described
            )
        own.set_defaults(run=run, settings=[*flags.PROBLEM_FLAGS, *(option.name for option in entry.options)])


def run(arguments: argparse.Namespace) -> None:
    options = {name: value for name in arguments.settings if (value := getattr(arguments, name)) is not None}
    options |= flags.named_options("--option", arguments.option)
    instance = fl_core.generate(arguments.generator, **{"seed": arguments.seed} | options)
    output.warn(instance.notices)
    fl_core.save(instance, arguments.out)
    print(
        f"Wrote {arguments.out}: {instance.kind}, {instance.n_sites} sites, {instance.n_clients} clients.",
        file=sys.stderr,
    )
