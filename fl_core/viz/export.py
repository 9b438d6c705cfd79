"""The player as one HTML file that needs no network."""

import base64
import html
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from string import Template

from fl_core.model.errors import InputError
from fl_core.model.result import Result
from fl_core.model.step import Detail
from fl_core.viz.assets import PLAYER_FOLDER, PLOTLY_JS, stylesheet
from fl_core.viz.commentary import commentary, comparison_rows, distinct_titles
from fl_core.viz.payload import dumps, show_json
from fl_core.viz.reference import Reference
from fl_core.viz.replay import Replay

MAX_RUNS = 4


def to_html(*results: Result, optimum: Result | None = None) -> str:
    """A self-contained page that plays one result, or up to four on the same instance side by side.

    ``optimum`` is a result of ``exact``, against which the page measures the others.
    """
    return page(results, Reference.among([*results, *filter(None, [optimum])]))


def page(results: Sequence[Result], reference: Reference | None, explanation: Sequence[Detail] = ()) -> str:
    if not 1 <= len(results) <= MAX_RUNS:
        raise InputError(f"A page shows 1 to {MAX_RUNS} results, not {len(results)}.")
    instance, titles = results[0].instance, distinct_titles(results)
    if any(result.instance.fingerprint != instance.fingerprint for result in results):
        raise InputError("Results shown side by side must be of the same instance.")
    replays = [Replay.of(result, title) for result, title in zip(results, titles, strict=True)]
    return Template((PLAYER_FOLDER / "page.html").read_text("utf-8")).substitute(
        title=html.escape(f"{instance.name}: {' · '.join(titles)}"),
        description=html.escape(instance.description),
        table=_table(comparison_rows(results, titles, reference)) if len(results) > 1 else "",
        style=stylesheet(),
        plotly=PLOTLY_JS.read_text("utf-8"),
        imports=_import_map(),
        show=_inert(show_json(replays)),
        live=_inert(dumps(commentary(results, replays, reference, explanation))),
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


def _inert(document: str) -> str:
    """JSON in which a name such as ``</script>`` cannot end the element that holds it."""
    return document.replace("<", "\\u003c")


def _import_map() -> str:
    # A module in a data: URL cannot import by relative path, so each gets a bare name.
    modules = {}
    for path in sorted(PLAYER_FOLDER.glob("*.js")):
        source = path.read_text("utf-8").replace('from "./', 'from "fl/')
        modules[f"fl/{path.name}"] = (
            f"data:text/javascript;base64,{base64.b64encode(source.encode()).decode()}"
        )
    return json.dumps({"imports": modules})


def _table(rows: list[dict[str, str]]) -> str:
    head = "".join(f"<th>{html.escape(column)}</th>" for column in rows[0])
    body = "".join(
        f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row.values())}</tr>" for row in rows
    )
    return f"<table><tr>{head}</tr>{body}</table>"
