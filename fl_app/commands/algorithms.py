"""``fl-lab algorithms``"""

import argparse

import fl_core
from fl_app.commands import flags, output


def register(subparsers: flags.Subparsers) -> None:
    parser = subparsers.add_parser("algorithms", help="list the algorithms and their options")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    if arguments.json:
        output.print_json([entry.to_dict() for entry in fl_core.list_algorithms()])
        return
    for entry in fl_core.list_algorithms():
        print(f"{entry.id}: {entry.title}\n  problems: {', '.join(entry.problems)}")
        for option in entry.options:
            values = " | ".join(option.choices) or option.type
            default = "" if option.default is None else f", default {option.default}"
            print(f"  {option.name} ({values}{default}): {option.help or option.label}")
