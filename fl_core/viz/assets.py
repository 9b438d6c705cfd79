"""The player's script and style, and plotly.js: inlined in one page, or as files that many pages share."""

import html
import json
from functools import cache
from pathlib import Path

import plotly

from fl_core.formats.destination import make_folder, write_file
from fl_core.viz.bundle import NAMESPACE, bundle
from fl_core.viz.colours import css_variables
from fl_core.viz.glossary import glossary_json

PLAYER_FOLDER = Path(__file__).with_name("web")
PLOTLY_JS = Path(plotly.__file__).with_name("package_data") / "plotly.min.js"


def stylesheet() -> str:
    return css_variables() + "".join(path.read_text("utf-8") for path in sorted(PLAYER_FOLDER.glob("*.css")))


@cache
def script(*modules: Path) -> str:
    """The player, the glossary and further ES ``modules`` as one classic script.

    It puts their exports on ``window.FacilityLab``, and starts every player that ``embedding.embed`` wrote.
    """
    start = f"{NAMESPACE}.learnTerms({json.dumps(glossary_json())});\n{NAMESPACE}.mountAll();\n"
    return bundle(PLAYER_FOLDER / "embed.js", *modules) + start


def inline_head(*modules: Path, plotly_js: bool = True) -> str:
    """All that a page with players needs in its ``<head>``. Plain maps do without the 5 MB of plotly.js."""
    scripts = [PLOTLY_JS.read_text("utf-8")] if plotly_js else []
    scripts.append(script(*modules).replace("</script", "<\\/script"))
    return f"<style>{stylesheet()}</style>\n" + "".join(f"<script>{text}</script>\n" for text in scripts)


def write_assets(folder: Path, *modules: Path) -> None:
    """Write the three files that ``linked_head`` refers to."""
    make_folder(folder)
    write_file(folder / PLOTLY_JS.name, PLOTLY_JS.read_bytes())
    write_file(folder / "player.js", script(*modules).encode())
    write_file(folder / "player.css", stylesheet().encode())


def linked_head(folder: str, plotly_js: bool = True) -> str:
    """The tags that load the files of ``write_assets`` from the relative address ``folder``."""
    folder = html.escape(folder.rstrip("/"))
    names = [PLOTLY_JS.name] * plotly_js + ["player.js"]
    scripts = "".join(f'<script defer src="{folder}/{name}"></script>\n' for name in names)
    return f'<link rel="stylesheet" href="{folder}/player.css">\n{scripts}'
