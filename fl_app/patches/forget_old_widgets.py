"""Frees a widget that has left the page.

Streamlit keeps every widget's callback for as long as the tab is open, and a callback may hold a whole instance.
"""

import time
from typing import Any

from streamlit.runtime.state.session_state import WStates, _is_stale_widget

LAG_SECONDS = 10.0
"""A lagging browser may still report a change to a widget that has gone, so each is kept for this long."""


class _Widgets(dict[str, Any]):
    """Streamlit's record of a session's widgets, which also notes when each left the page."""

    def __init__(self, widgets: dict[str, Any]) -> None:
        super().__init__(widgets)
        self.gone_since: dict[str, float] = {}


def apply() -> None:
    remove_values = WStates.remove_stale_widgets

    def remove_values_and_callbacks(states: Any, shown: frozenset[str], fragments: list[str] | None) -> None:
        remove_values(states, shown, fragments)
        if not isinstance(states.widget_metadata, _Widgets):
            states.widget_metadata = _Widgets(states.widget_metadata)
        widgets = states.widget_metadata
        now = time.monotonic()
        for widget_id, widget in list(widgets.items()):
            # The run of one fragment says nothing about the widgets outside it.
            if widget_id in shown:
                widgets.gone_since.pop(widget_id, None)
            elif _is_stale_widget(widget, shown, fragments):
                widgets.gone_since.setdefault(widget_id, now)
        for widget_id, left_at in list(widgets.gone_since.items()):
            if now - left_at >= LAG_SECONDS:
                widgets.pop(widget_id, None)
                del widgets.gone_since[widget_id]

    # A Streamlit whose insides have changed fails here, and not at the end of every run.
    remove_values_and_callbacks(WStates(), frozenset(), None)
    _is_stale_widget(None, frozenset(), None)
    WStates.remove_stale_widgets = remove_values_and_callbacks  # type: ignore[method-assign, assignment]
