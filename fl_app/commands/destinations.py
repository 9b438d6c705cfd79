"""Checks the files that a command is to write, before it does any work."""

import argparse
from collections.abc import Iterable, Mapping
from pathlib import Path

from fl_core.model.errors import InputError

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")  # read with it, though no argument names them


def require_safe(
    arguments: argparse.Namespace,
    inputs: Iterable[str | Path],
    outputs: Mapping[str, Path | None],
    makes_folders: bool = False,
) -> None:
    """Each output must be writable, and neither an input nor another output, however its path is spelt.

    Parameters
    ----------
    arguments
        The command's, whose plugins are inputs too.
    inputs
        The files that it reads.
    outputs
        The file that each flag names, if it was given.
    makes_folders
        Whether the command makes an output's folder where it is missing.
    """
    from fl_core.formats.destination import require_writable

    read = [Path(name) for name in (*inputs, *arguments.plugins)]
    shapefiles = [path for path in read if path.suffix.lower() == ".shp"]
    read += [path.with_suffix(ending) for path in shapefiles for ending in _SHAPEFILE_PARTS]
    flag_of: dict[str, str] = {}
    for flag, output in outputs.items():
        if output is None:
            continue
        for path in read:
            if is_same_file(output, path):
                raise InputError(
                    f"{flag} would overwrite {path}, which is one of the inputs. Name another file."
                )
        if not makes_folders or output.parent.exists():
            require_writable(output)
        # Neither file need exist yet, so there is no asking the disk whether it ignores case.
        other_flag = flag_of.setdefault(str(output.resolve()).casefold(), flag)
        if other_flag != flag:
            raise InputError(f"{other_flag} and {flag} both name {output}. Give each a file of its own.")


def is_same_file(output: Path, other: Path) -> bool:
    """The disk is asked, since it alone knows of links and of whether it ignores case."""
    try:
        target = output.resolve()
        return target.is_file() and target.samefile(other)
    except (OSError, RuntimeError):  # the second is a loop of links
        return False
