"""The player's script and style, and plotly.js: inlined in one page, or as files that many pages share."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import plotly

from fl_core.formats.destination import make_folder, write_file
from fl_core.viz.bundle import NAMESPACE, bundle
from fl_core.viz.colours import css_variables
from fl_core.viz.glossary import glossary_json
from fl_core.viz.templating import inert_json, render_str

PLAYER_FOLDER = Path(__file__).with_name("web")
PLOTLY_JS = Path(plotly.__file__).with_name("package_data") / "plotly.min.js"


class InlineAssets(NamedTuple):
    style: str
    scripts: list[str]


def stylesheet() -> str:
    return css_variables() + "".join(path.read_text("utf-8") for path in sorted(PLAYER_FOLDER.glob("*.css")))


@cache
def script(*modules: Path) -> str:
    """The player, the glossary and further ES ``modules`` as one classic script.

    It puts their exports on ``window.FacilityLab``, and starts every player that ``embedding.embed`` wrote.
    """
    start = f"{NAMESPACE}.learnTerms({inert_json(glossary_json())});\n{NAMESPACE}.mountAll();\n"
    return bundle(PLAYER_FOLDER / "embed.js", *modules) + start


def inline_head(*modules: Path, plotly_js: bool = True) -> str:
    """All that a page with players needs in its ``<head>``.

    Parameters
    ----------
    *modules
        Further ES modules, as for ``script``.
    plotly_js
        False leaves out its 5 MB, which plain maps do without.

    Examples
    --------
    >>> inline_head(plotly_js=False)
    '<style>...</style>\\n<script>...</script>\\n'
    """
    return render_str("fl_core.viz:inline_head.html", assets=inline_assets(*modules, plotly_js=plotly_js))


def inline_assets(*modules: Path, plotly_js: bool = True) -> InlineAssets:
    """What the template ``inline_head.html`` holds. The arguments are those of ``inline_head``."""
    scripts = []
    if plotly_js:
        scripts.append(PLOTLY_JS.read_text("utf-8"))
    # In JavaScript's strings the backslash changes nothing, and it keeps the element from ending there.
    scripts.append(script(*modules).replace("</script", "<\\/script"))
    return InlineAssets(stylesheet(), scripts)


def write_assets(folder: Path, *modules: Path) -> None:
    """Write the three files that ``linked_head`` refers to.

    Parameters
    ----------
    folder
        Where to write them. It is made if it is missing.
    *modules
        Further ES modules, as for ``inline_head``.

    Examples
    --------
    >>> write_assets(Path("assets"))
    >>> sorted(path.name for path in Path("assets").iterdir())
    ['player.css', 'player.js', 'plotly.min.js']
    """
    make_folder(folder)
    write_file(folder / PLOTLY_JS.name, PLOTLY_JS.read_bytes())
    write_file(folder / "player.js", script(*modules).encode())
    write_file(folder / "player.css", stylesheet().encode())


def linked_head(folder: str, plotly_js: bool = True) -> str:
    """The tags that load the files of ``write_assets`` from the relative address ``folder``.

    Examples
    --------
    >>> print(linked_head("assets", plotly_js=False))
    <link rel="stylesheet" href="assets/player.css">
    <script defer src="assets/player.js"></script>
    """
    return render_str("fl_core.viz:linked_head.html", folder=folder.rstrip("/"), plotly_js=plotly_js)
