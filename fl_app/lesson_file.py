"""Lessons are Markdown files with fenced blocks of TOML for players and questions. See docs/teaching.md."""

import os
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fl_app.paths import PACKAGE
from fl_core import InputError, Result
from fl_core.model.words import listing, number
from fl_core.viz.reference import Reference

_BLOCK = re.compile(r"^```(player|question)[ \t]*\n(.*?)^```[ \t]*$", re.MULTILINE | re.DOTALL)
_FIGURE = re.compile(r"\{\{\s*(.*?)\s*\}\}")


@dataclass(frozen=True)
class Prose:
    line: int
    text: str


@dataclass(frozen=True)
class PlayerBlock:
    """``link`` is an address from Explore or Compare; ``names`` call its runs by name in the text."""

    line: int
    link: str
    names: list[str] = field(default_factory=list)
    predict: bool = False
    hidden: bool = False


@dataclass(frozen=True)
class Question:
    line: int
    ask: str
    right: str
    wrong: list[str]
    why: str = ""


Block = Prose | PlayerBlock | Question

_TYPES: dict[str, type] = {"names": list, "wrong": list, "predict": bool, "hidden": bool}


@dataclass(frozen=True)
class Lesson:
    path: Path
    title: str
    blocks: list[Block]

    def error(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.path.name}, line {line}: {cause}")


def lesson_files() -> dict[str, Path]:
    """Ours, then those in the folder ``FL_LAB_LESSONS``, by file name less any leading number."""
    folders = [PACKAGE / "lessons", *map(Path, filter(None, [os.environ.get("FL_LAB_LESSONS")]))]
    return {
        re.sub(r"^\d+[-_ ]", "", path.stem): path
        for folder in folders
        for path in sorted(folder.glob("*.md"))
    }


def lesson_title(path: Path) -> str:
    heading = re.search(r"^# (.+)$", _text(path), re.MULTILINE)
    return heading[1].strip() if heading else path.stem


def read_lesson(path: Path) -> Lesson:
    text, lesson, end = _text(path), Lesson(path, lesson_title(path), []), 0
    for match in _BLOCK.finditer(text):
        lesson.blocks.append(Prose(text.count("\n", 0, end) + 1, text[end : match.start()]))
        lesson.blocks.append(_block(lesson, match[1], match[2], text.count("\n", 0, match.start()) + 1))
        end = match.end()
    lesson.blocks.append(Prose(text.count("\n", 0, end) + 1, text[end:]))
    return lesson


def _text(path: Path) -> str:
    raw = path.read_bytes()
    return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace").replace(
        "\r\n", "\n"
    )


def _block(lesson: Lesson, kind: str, body: str, line: int) -> Block:
    shape, needs = (PlayerBlock, "link") if kind == "player" else (Question, "ask, right and wrong")
    try:
        values = tomllib.loads(body)
        block = shape(line, **values)
    except tomllib.TOMLDecodeError as error:
        raise lesson.error(line, f"this {kind} block is not valid TOML: {error}.") from None
    except TypeError:
        raise lesson.error(line, f"a {kind} block needs {needs}, and has {listing(values, 9)}.") from None
    for key, value in values.items():
        wanted = _TYPES.get(key, str)
        if not isinstance(value, wanted) or (
            isinstance(value, list) and not all(isinstance(one, str) for one in value)
        ):
            described = {str: "text in quotes", list: "a list of texts in quotes", bool: "true or false"}[
                wanted
            ]
            raise lesson.error(line, f"{key} must be {described}.")
    return block


_OF_RUN: dict[str, Callable[[Result], Any]] = {
    "cost": lambda run: run.cost,
    "opening_cost": lambda run: run.opening_cost,
    "service_cost": lambda run: run.service_cost,
    "start_cost": lambda run: run.steps[0].cost,
    "moves": lambda run: run.moves,
    "open": lambda run: listing(run.open, 8),
    "open_count": lambda run: len(run.open),
    "guarantee": lambda run: run.guarantee,
    "lower_bound": lambda run: run.lower_bound,
    "load_ratio": lambda run: run.max_load_ratio,
    "sites": lambda run: run.instance.n_sites,
    "clients": lambda run: run.instance.n_clients,
    "demand": lambda run: run.instance.total_demand,
    "min_load": lambda run: run.instance.min_load,
}
_AGAINST_OPTIMUM: dict[str, Callable[[Result, Reference], Any]] = {
    "optimum": lambda _, optimum: optimum.value,
    "gap": lambda run, optimum: optimum.gap_text(run.cost),
    "ratio": lambda run, optimum: run.cost / optimum.value if optimum.value else None,
}


def fill(
    text: str, runs: Mapping[str, tuple[Result, Reference | None]], escape: Callable[[str], str] = str
) -> str:
    """Replace each ``{{run.figure}}`` by its computed value. An optimum not yet known shows as an ellipsis."""

    def value(match: re.Match[str]) -> str:
        name, _, figure = match[1].partition(".")
        if name not in runs:
            raise InputError(f"{match[0]} names no run; the runs are {listing(runs, 9)}.")
        run, reference = runs[name]
        if figure in _AGAINST_OPTIMUM:
            found = _AGAINST_OPTIMUM[figure](run, reference) if reference and reference.proved else "…"
        elif figure in _OF_RUN:
            found = _OF_RUN[figure](run)
        else:
            raise InputError(
                f"{match[0]} is no figure; choose from {', '.join([*_OF_RUN, *_AGAINST_OPTIMUM])}."
            )
        return "none" if found is None else escape(found) if isinstance(found, str) else number(found)

    return _FIGURE.sub(value, text)
