"""Every generator, gathered from the ``GENERATORS`` of each module in this package."""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.limits import require_size
from fl_core.model.options import SEED, Option, read_options
from fl_core.model.parameters import PARAMETERS
from fl_core.model.words import did_you_mean, quoted


def _sites_by_clients(sites: int = 1, clients: int = 1, **_: Any) -> tuple[int, int]:
    return sites, clients


@dataclass(frozen=True)
class Generator:
    """A family of instances, as ``list_generators`` describes it.

    Attributes
    ----------
    id
        What ``generate`` calls it.
    title, summary
        What a student reads.
    rank
        Its place in lists; the lowest comes first.
    build
        Takes a random generator, and then the options as keywords. Links name an instance by its seed, so
        neither the ranges nor the order of its draws may change.
    options
        Its settings, with their defaults and limits.
    seeded
        False for a fixed construction, on which the seed has no effect.
    size
        Takes the options as keywords, and gives the most sites and clients that ``build`` would make, so that a
        limit can refuse first.

    Examples
    --------
    >>> import fl_core
    >>> uniform = fl_core.list_generators()[0]
    >>> [option.name for option in uniform.options]
    ['sites', 'clients', 'opening_scale', 'capacity_ratio']
    >>> uniform.size_with(sites=4)
    (4, 80)
    """

    id: str
    title: str
    rank: int
    summary: str
    build: Callable[..., Instance]
    options: tuple[Option, ...] = ()
    seeded: bool = True
    size: Callable[..., tuple[int, int]] = _sites_by_clients

    def __repr__(self) -> str:
        return f"<Generator {self.id}: {self.title}>"

    def size_with(self, **options: Any) -> tuple[int, int]:
        """The most sites and clients for these options, with defaults for the rest. It builds nothing."""
        return self.size(**read_options(self.id, self.options, options))


@cache
def _entries() -> dict[str, Generator]:
    found: list[Generator] = []
    for file in pkgutil.iter_modules([str(Path(__file__).parent)]):
        module = importlib.import_module(f"{__package__}.{file.name}")
        found += getattr(module, "GENERATORS", ())
    return {entry.id: entry for entry in sorted(found, key=lambda entry: entry.rank)}


def list_generators() -> list[Generator]:
    """List the families of instances that ``generate`` can make, the simplest first.

    Returns
    -------
    list of Generator
        Each has an ``id``, a ``title``, a ``summary`` and its ``options``.

    Examples
    --------
    >>> import fl_core
    >>> [generator.id for generator in fl_core.list_generators()[:3]]
    ['uniform', 'clustered', 'grid']
    """
    return list(_entries().values())


def get_generator(generator: str) -> Generator:
    if generator not in _entries():
        raise InputError(
            f"There is no generator {quoted(generator)}. Choose from {', '.join(_entries())}."
            + did_you_mean(generator, _entries())
        )
    return _entries()[generator]


def generate(generator: str, seed: int = 0, **options: Any) -> Instance:
    """Make an instance; the same seed and options always give the same one.

    Parameters
    ----------
    generator
        An ``id`` from ``list_generators``.
    seed
        The seed of the random draws. A fixed construction, such as a paper's example, ignores it.
    **options
        The generator's own options, such as ``sites`` and ``clients``. A problem's parameters, such as
        ``problem``, ``k`` and ``radius``, pose another problem on the instance, unless the generator has an
        option of that name.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        There is no such generator, or an option is unknown or out of range.
    LimitError
        The instance would be too large.

    Examples
    --------
    >>> import fl_core
    >>> towns = fl_core.generate("clustered", seed=3, sites=6, clients=20)
    >>> towns.name, towns.problem.kind
    ('Clustered 6×20', 'uncapacitated')
    >>> fl_core.generate("uniform", problem="k-median", k=2).max_open
    2
    """
    entry = get_generator(generator)
    own = {option.name for option in entry.options}
    posed = {name: options.pop(name, None) for name in ("problem", *PARAMETERS) if name not in own}
    chosen = read_options(entry.id, (*entry.options, SEED), options | {"seed": seed})
    rng = np.random.default_rng(chosen.pop("seed"))
    require_size(*entry.size(**chosen))
    instance = entry.build(rng, **chosen)
    return instance.posed_as(**posed)
