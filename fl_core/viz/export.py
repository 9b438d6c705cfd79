"""The player as one HTML file that needs no network."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from string import Template
from typing import Any

from fl_core.model.reference import Reference
from fl_core.model.result import Result
from fl_core.model.step import Detail
from fl_core.viz.assets import PLAYER_FOLDER, inline_head
from fl_core.viz.embedding import embed, picture_document
from fl_core.viz.picture import MAX_RUNS, Picture, runs_picture

__all__ = ["MAX_RUNS", "NotebookPlayer", "page", "picture_page", "player", "to_html"]


def to_html(*results: Result, optimum: Result | None = None, step: int = 0) -> str:
    """A self-contained page that plays one result, or up to four on the same instance side by side.

    ``optimum`` is a result of ``exact``, against which the page measures the others. It opens on ``step``.
    """
    return page(results, Reference.among([*results, *filter(None, [optimum])]), step=step)


def page(
    results: Sequence[Result],
    reference: Reference | None,
    explanation: Sequence[Detail] = (),
    **settings: Any,
) -> str:
    """``settings`` are the player's, such as ``step``."""
    return picture_page(runs_picture(results, reference, explanation), **settings)


def picture_page(picture: Picture, **settings: Any) -> str:
    """Any picture as a self-contained page. ``settings`` are the player's, such as the ``bookmark`` to open on."""
    parts = []
    if picture.replays:
        parts.append(embed(picture_document(picture, hash=True, **settings)))
    if picture.chart is not None:
        config = {"displayModeBar": False}
        parts.append(picture.chart.to_html(config=config, full_html=False, include_plotlyjs=False))
    if picture.rows:
        parts.append(_table(picture.rows))
    parts += [f"<p>{html.escape(sentence)}</p>" for sentence in (*picture.captions, *picture.notices)]
    return Template((PLAYER_FOLDER / "page.html").read_text("utf-8")).substitute(
        title=html.escape(f"{picture.instance.name}: {picture.title}"),
        description=html.escape(picture.instance.description),
        head=inline_head(),
        body="\n".join(parts),
    )


@dataclass(frozen=True)
class NotebookPlayer:
    """Shown by Jupyter as a frame with the player in it."""

    html: str = field(repr=False)
    height: int

    def _repr_html_(self) -> str:
        style = f"width:100%;height:{self.height}px;border:0"
        return f'<iframe title="Player" allow="fullscreen" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


def player(*results: Result, optimum: Result | None = None, height: int = 680) -> NotebookPlayer:
    """The player for a notebook cell; the arguments are those of ``to_html``."""
    return NotebookPlayer(to_html(*results, optimum=optimum), int(height))


def _table(rows: Sequence[Mapping[str, str]]) -> str:
    head = "".join(f"<th>{html.escape(column)}</th>" for column in rows[0])
    body = "".join(
        f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row.values())}</tr>" for row in rows
    )
    return f"<table><tr>{head}</tr>{body}</table>"
