"""Draws a ``Picture`` in the app. ``fl_core.viz.export.picture_page`` writes the same one as a file."""

from typing import Any

import streamlit as st

from fl_app.ui import address, player, text
from fl_core.viz.picture import Picture


def show(picture: Picture, key: str, **settings: Any) -> None:
    """Draw the picture, and let the address follow its player.

    ``settings`` are those of ``player.show`` that only the app needs, such as the room ``reserved`` for the page.
    """
    if picture.replays:
        player.show(picture.replays, key, live=picture.live, link=True, **picture.settings, **settings)
    else:
        address.has_no_player()
    if picture.chart is not None:
        st.plotly_chart(picture.chart, theme=None, config={"displayModeBar": False}, key=f"{key}-chart")
    if picture.rows:
        text.table([dict(row) for row in picture.rows])
    for caption in picture.captions:
        text.prose(caption, "caption")
    for notice in dict.fromkeys([*picture.instance.notices, *picture.notices]):
        text.prose(notice, "notice")
