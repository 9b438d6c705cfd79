"""Where the player's own files and plotly.js are."""

from pathlib import Path

import plotly

from fl_core.viz.colours import css_variables

PLAYER_FOLDER = Path(__file__).with_name("web")
PLOTLY_JS = Path(plotly.__file__).with_name("package_data") / "plotly.min.js"


def stylesheet() -> str:
    return css_variables() + "".join(path.read_text("utf-8") for path in sorted(PLAYER_FOLDER.glob("*.css")))
