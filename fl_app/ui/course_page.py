"""Shows a page of the course, with the very script and style that the static site has."""

import tempfile
from functools import cache
from pathlib import Path

import streamlit as st

from fl_app.paths import WEB
from fl_app.ui import scripts
from fl_app.workspace.session import workspace
from fl_core.course.page import Page, asset_files
from fl_core.viz.assets import PLOTLY_JS


def show(page: Page) -> None:
    plotly = scripts.served(PLOTLY_JS) if page.needs_plotly else None
    data = {"body": page.body, "assets": scripts.served(Path(_assets().name) / "course"), "plotly": plotly}
    scripts.mount(WEB / "course_page.js", "course-player", data)


def chosen(name: str, default: str = "") -> str:
    """The address's parameter, else its value at this user's last visit. Links and Back both change it."""
    settings = workspace().settings
    settings[name] = st.query_params.get(name) or settings.get(name, default)
    return str(settings[name])


@cache
def _assets() -> tempfile.TemporaryDirectory[str]:
    """Streamlit serves only folders. This one is removed when the server ends."""
    holder = tempfile.TemporaryDirectory(prefix="fl-lab-")
    folder = Path(holder.name) / "course"
    folder.mkdir()
    for name, content in asset_files().items():
        (folder / name).write_bytes(content)
    return holder
