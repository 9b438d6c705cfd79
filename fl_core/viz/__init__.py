"""Plotly figures of results, and the player as one HTML file or a notebook cell."""

from fl_core.viz.charts import cost_figure
from fl_core.viz.export import player, to_html
from fl_core.viz.map_figure import map_figure

__all__ = ["cost_figure", "map_figure", "player", "to_html"]
