"""``fl-lab site``"""

import argparse
import os
import sys
from pathlib import Path

from fl_app.commands import flags
from fl_core import InputError


def register(subparsers: flags.Subparsers) -> None:
    parser = subparsers.add_parser("site", help="write the course as static files", allow_abbrev=False)
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="your own files in it are kept"
    )
    parser.add_argument("--lessons", metavar="DIR", help="a folder of your own lessons (FL_LAB_LESSONS)")
    parser.add_argument("--title", metavar="TEXT", help="the name at the top of every page")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    # Every command's module is imported at start, and only this one needs these.
    from fl_core.course.site.build import DEFAULT_TITLE, site_files
    from fl_core.course.site.output import write_site

    own = arguments.lessons or os.environ.get("FL_LAB_LESSONS")
    if own and not Path(own).is_dir():
        raise InputError(f"There is no folder of lessons {own}.")
    if arguments.out.is_file():
        raise InputError(f"{arguments.out} is a file, and the site needs a folder.")
    print("Solving every lesson and sample…", file=sys.stderr)
    lessons = Path(own) if own else None
    files = site_files(lessons, arguments.title or DEFAULT_TITLE, _show_page)
    write_site(arguments.out, files)
    _show_page("")
    megabytes = sum(map(len, files.values())) / 1e6
    print(
        f"Wrote {len(files)} files, {megabytes:.0f} MB. Open {arguments.out / 'index.html'}", file=sys.stderr
    )


def _show_page(name: str) -> None:
    """On a terminal, in one line that each name overwrites."""
    if sys.stderr.isatty():
        print(f"{name:<78.78}", end="\r", file=sys.stderr, flush=True)
