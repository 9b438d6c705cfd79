"""The tables of sites and clients, which are typed in like a spreadsheet.

The grid is our own. Streamlit's ``data_editor`` drops keys that are typed while a cell opens, and starts afresh
whenever its data changes. Edits reach the editor through the outbox; see ``ui/reloads.py``.
"""

import json
from dataclasses import asdict
from pathlib import Path

from fl_app.paths import WEB
from fl_app.ui import scripts
from fl_app.workspace.edit_table import STATUSES
from fl_app.workspace.editor import open_editor
from fl_app.workspace.session import workspace
from fl_core.instances.editing import Noun, has_free_geometry

UNDO_KEY = "fl-undo"
"""The key of the Undo button, whose clicks the tables send in turn with their own edits."""

_FOLDER = Path(__file__).with_name("web")
_STYLE = (_FOLDER / "grid.css").read_text("utf-8")
_HINTS = {
    "opening cost": "What it costs to have the site open.",
    "capacity": "The most demand that the site can serve. Blank means unlimited.",
    "status": "Free leaves the choice to the algorithm.",
    "demand": "How much the client needs.",
}


def show_table(noun: Noun) -> None:
    space = workspace()
    # All in one go: the browser shows again on top of these rows whatever it sent after this message.
    with open_editor() as editor:
        table = editor.table(noun)
        version = editor.version
        last_message = space.last_message
    data = {
        "noun": noun,
        "origin": version.origin,
        "lastMessage": last_message,
        "columns": [_described(heading) for heading in table.columns],
        "rows": json.dumps(list(zip(*table.columns.values(), strict=True))),
        "canAdd": has_free_geometry(version.instance),
        "fault": asdict(table.fault) if table.fault else None,
        "undoKey": UNDO_KEY,
        "outbox": scripts.served(WEB / "outbox.js"),
    }
    scripts.mount(_FOLDER / "tables.js", f"fl-table-{noun}", data, css=_STYLE)


def _described(heading: str) -> dict[str, object]:
    return {
        "heading": heading,
        "hint": _HINTS.get(heading, ""),
        "isNumber": heading not in ("name", "status"),
        "choices": STATUSES if heading == "status" else (),
    }
