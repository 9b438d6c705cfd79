import subprocess
import sys

import numpy as np
import pytest

import fl_core
from fl_core import InputError, Instance, viz
from fl_core.model.distances import point_distances
from fl_core.model.reference import Reference
from fl_core.viz.geometry import geometry_of
from fl_core.viz.outline import outline


@pytest.mark.slow
def test_the_library_loads_neither_plotly_nor_streamlit():
    code = """import sys, fl_core
fl_core.solve(fl_core.load_sample('five_towns'))
print({'plotly', 'streamlit'} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_figure_shows_the_state_after_a_step():
    result = fl_core.solve(fl_core.load_sample("full_site"))
    start, end = ({trace.name: trace for trace in viz.map_figure(result, step).data} for step in (0, None))
    assert [text.split("<")[0] for text in start["Open site"].hovertext] == ["Far", "Farther"]
    assert end["Open site"].hovertext[0] == "Near<br>load 10 of 10"
    assert len(end["Serves a part"].x) == 2 * 3
    assert list(viz.cost_figure(result).data[0].y) == [step.cost for step in result.steps]


def test_a_layout_from_costs_recovers_the_distances_and_says_so():
    plane = fl_core.generate("uniform")
    where = geometry_of(Instance(plane.distances))
    assert (
        np.corrcoef(point_distances(where.sites, where.clients).ravel(), plane.distances.ravel())[0, 1] > 0.95
    )
    assert "laid out" in where.note
    assert geometry_of(plane).note == ""


@pytest.mark.parametrize("costs", [[[0.0]], [[0, 0], [0, 0]], [[1, None], [None, 1]], [[1e30, 1e-9, 3]]])
def test_odd_matrices_still_get_positions(costs):
    where = geometry_of(Instance(costs))
    assert np.isfinite([*where.sites.ravel(), *where.clients.ravel(), where.unit]).all()


def test_points_across_the_date_line_are_neighbours_with_land_near_them():
    where = geometry_of(Instance(facility_xy=[[179, -17]], client_xy=[[-179, -17]], geographic=True))
    assert where.clients[0, 0] - where.sites[0, 0] == pytest.approx(2 * np.cos(np.radians(17)))
    assert np.nanmin(np.hypot(*(outline(where) - where.sites[0]).T)) < 0.5


def test_a_bound_is_never_called_the_optimum():
    assert Reference(100).verdict(110) == "This is at most 10 % above the optimum, which is at least 100."
    assert Reference(100).gap_text(110) == "≤ 10 %"


def test_results_of_different_instances_are_not_set_side_by_side():
    results = [fl_core.solve(Instance([[cost]])) for cost in (1, 2)]
    with pytest.raises(InputError, match="same instance"):
        viz.to_html(*results)
