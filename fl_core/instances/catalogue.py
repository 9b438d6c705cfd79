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
    """A family of instances. ``build`` takes a random generator and then the options as keywords.

    ``seeded`` is False for a fixed construction, on which the seed has no effect. ``size`` takes the options
    as keywords, and gives the most sites and clients that ``build`` would make, so that a limit can refuse first.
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
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        found += getattr(importlib.import_module(f"{__package__}.{module.name}"), "GENERATORS", ())
    return {entry.id: entry for entry in sorted(found, key=lambda entry: entry.rank)}


def list_generators() -> list[Generator]:
    """Every family of instances that ``generate`` can make, in menu order.

    Examples
    --------
    >>> import fl_core
    >>> uniform = next(entry for entry in fl_core.list_generators() if entry.id == "uniform")
    >>> [option.name for option in uniform.options][:2]
    ['sites', 'clients']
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
        The id of one of ``list_generators()``.
    seed
        Which of the family's instances to make.
    **options
        The generator's own. Besides those, ``problem`` and the parameters of ``Problem``, such as ``k``,
        pose another problem on the instance.

    Examples
    --------
    >>> import fl_core
    >>> instance = fl_core.generate("uniform", seed=1, sites=10, clients=40, k=3)
    >>> instance.kind, instance.n_sites, instance.n_clients
    ('k-median', 10, 40)
    """
    entry = get_generator(generator)
    own = {option.name for option in entry.options}
    posed = {name: options.pop(name, None) for name in ("problem", *PARAMETERS) if name not in own}
    chosen = read_options(entry.id, (*entry.options, SEED), options | {"seed": seed})
    rng = np.random.default_rng(chosen.pop("seed"))
    require_size(*entry.size(**chosen))
    instance = entry.build(rng, **chosen)
    return instance.posed_as(**posed)
