"""What the files became, and where to go next."""

import streamlit as st

from fl_app.paths import page_file
from fl_app.ui.text import plain
from fl_app.ui.upload.questions import offer_buttons
from fl_app.workspace.session import adopt, workspace
from fl_app.workspace.upload import Upload
from fl_core import Instance
from fl_core.formats import FORMATS
from fl_core.formats.reading import Reading
from fl_core.model.words import count, listing, number

_MANY_TOWNS = 10  # from here their table scrolls
_TOWNS_HEIGHT = 360


def show_summary(upload: Upload, instance: Instance) -> None:
    assert upload.reading
    formats = listing(FORMATS[name] for name in dict.fromkeys(upload.reading.formats))
    problem = instance.problem
    rules = problem.rules
    given = [f"{name} = {number(value)}" for name, value in problem.stated.items() if rules.takes(name)]
    posed = f"{rules.title} with {listing(given)}" if given else rules.title
    files = listing(file.name for file in upload.files)
    sizes = f"{count(instance.n_sites, 'site')}, {count(instance.n_clients, 'client')}"
    st.success(plain(f"Read {files} ({formats}): {sizes}, demand {number(instance.total_demand)}. {posed}."))
    source = workspace().source
    with st.container(horizontal=True):
        if source.kind != "own" or source.own is not instance:
            st.button("Use it again", on_click=adopt, args=(instance,), type="primary")
        else:
            if st.button("Solve it step by step", type="primary", icon=":material/play_arrow:"):
                st.switch_page(page_file("explore"))
            if st.button("Compare algorithms"):
                st.switch_page(page_file("compare"))


def show_notices(upload: Upload) -> None:
    """What was assumed or left unused, and the corrections that take one click."""
    if upload.reading is None or upload.preview is None:
        return
    if upload.preview.notices:
        st.info("\n".join(f"- {plain(notice)}" for notice in upload.preview.notices))
    offer_buttons(upload, upload.reading.offers, "upload-offer")


def show_towns(reading: Reading) -> None:
    if reading.towns:
        st.markdown("**Are these the places you mean?** If not, set the country under *Other choices*.")
        rows = [
            {"Your name": name, "Found in GeoNames": str(town), "People": f"{town.population:,}"}
            for name, town in reading.towns.items()
        ]
        st.dataframe(rows, hide_index=True, height="content" if len(rows) < _MANY_TOWNS else _TOWNS_HEIGHT)


def show_guide() -> None:
    """What to bring, shown until there is a map."""
    st.markdown(
        """
| Bring | With |
|---|---|
| A table of places | latitude and longitude, x and y, or just names of towns; any demands, costs and capacities |
| Sites and clients | two such tables or sheets, or one with a *type* column |
| Your own distances | a matrix with names along its top and side, or a row for each pair |
| A map | GeoJSON, a GeoPackage or a zipped shapefile, of points or polygons |
| A network | GraphML, lines or a list of edges, alone or with tables of places |
| A benchmark | OR-Library, Holmberg, UflLib, TSPLIB, Daskin or Rocketfuel, as published |

Save tables as CSV, XLSX, XLS or ODS, in any language's style.
Where the data leaves a doubt, we ask, or say what we assumed.
"""
    )
