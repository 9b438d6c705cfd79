"""Our own format, and the samples kept in it."""

import io
import json

import numpy as np
import pytest

import fl_core
from fl_core import InputError, Instance, Problem, list_samples, load, load_sample, solve
from fl_core.formats import export
from tests.formats.sound_files import FROZEN, SMALL
from tests.formats.support import noticed, read


def test_the_frozen_version_1_file():
    instance = load(FROZEN)
    assert instance.problem == Problem("universal", 2, 1.5, 300, 10, 0.25, 2)
    assert (instance.facility_names, instance.client_names) == (("A", "B", "01"), ("p", "NA"))
    assert instance.distances.tolist() == [[1, 0.1], [np.inf, 2], [3, 4]]
    assert (instance.opening_costs.tolist(), instance.capacities.tolist()) == (
        [10, 0, 0],
        [5, np.inf, np.inf],
    )
    assert (instance.demands.tolist(), instance.status) == ([2.5, 1], ("open", None, "closed"))
    assert (instance.start, instance.algorithm) == (("A",), "exact")
    assert instance.notices == tuple(
        f"The universal problem does not use {name}." for name in instance.problem.stated
    )
    assert (instance.geographic, instance.client_xy[0].tolist()) == (True, [-1.08, 53.96])
    assert (instance.network.nodes, instance.network.edges) == (("u", "island", "v"), (("u", "v", 7.25),))
    assert (instance.facility_nodes, instance.cost_curves[1](20)) == (("u", "v", None), 100)
    assert read(export(instance, "json")).fingerprint == instance.fingerprint


def test_a_source_may_be_an_open_file_and_a_missing_one_is_named(tmp_path):
    for opened in (io.BytesIO(json.dumps(SMALL).encode()), io.StringIO(json.dumps(SMALL))):
        assert solve(load(opened), "exact").cost == 10 + 2 * 5
    for source, message in (
        (tmp_path / "nope.csv", "no file .*nope.csv"),
        (tmp_path, "is a folder"),
        ([], "No file"),
    ):
        with pytest.raises(InputError, match=message):
            load(source)
    with pytest.raises(InputError, match="give it without other files"):
        load([FROZEN, FROZEN])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "format version 2, and this release reads version 1"),
        ({"format": "fl-result"}, "a result, not an instance"),
        ({"clients": []}, "at least one client"),
        ({"clients": [{"x": 0, "y": 0, "demands": 3}]}, "Did you mean 'demand'"),
        ({"clients": [{"x": 0, "y": 0, "demand": True}]}, "must be a number"),
        ({"clients": [{"lat": 0, "lon": 0}]}, "mix x and y with lat and lon"),
        ({"costs": [[1, 2]]}, "is 1×2, but 1 site and 1 client need 1×1"),
        ({"costs": [["1"]]}, "Row 1 of \"costs\" holds '1'"),
        ({"edges": [["u", "v", True]]}, "Edge 1"),
        ({"problem": {"kind": "k-median"}}, "needs k"),
        ({"edges": [], "nodes": [{"name": "u", "x": 1}]}, "The position of node 'u'"),
        ({"name": "\ud83d"}, "half of a character"),
    ],
)
def test_a_wrong_file_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        read(json.dumps(SMALL | change))


def test_broken_json_is_refused_with_its_line():
    text = json.dumps(SMALL, indent=1)
    for content, message in (
        (text[:-30], "stops short"),
        (text.replace("1,", "1", 1), "Line 4, column 2"),
        (text.replace('"y"', '"x"'), "gives 'x' twice"),
        ("// mine\n" + text, "Line 1, column 1 is not valid JSON"),
    ):
        with pytest.raises(InputError, match=message):
            read(content)


def test_an_extra_key_is_noticed_and_k_may_come_from_the_user():
    assert noticed(read(json.dumps(SMALL | {"author": "me"})), "'author'")
    assert read(json.dumps(SMALL | {"problem": {"kind": "k-median"}}), k=1).problem == Problem("k-median", 1)


def test_a_site_or_client_has_a_line_of_its_own():
    lines = (
        export(Instance(facility_xy=[[0, 0.5]], client_xy=[[3, 4]], opening_costs=2), "json")
        .decode()
        .splitlines()
    )
    assert '  {"name": "F1", "x": 0, "y": 0.5, "opening_cost": 2}' in lines


def test_every_sample_loads_as_listed_and_an_unknown_id_is_refused():
    samples = list_samples()
    assert samples
    for sample in samples:
        instance = load_sample(sample.id)
        assert (instance.name, instance.description, instance.kind) == (
            sample.name,
            sample.description,
            sample.kind,
        )
    for wrong in ("nope", f"../sample_data/{samples[0].id}", ""):
        with pytest.raises(InputError, match="There is no sample"):
            load_sample(wrong)


def test_a_setting_that_has_no_effect_is_noticed_and_keeps_the_fingerprint(tmp_path):
    """Saved experiments know their instances by the fingerprint."""
    path = tmp_path / "towns.json"
    fl_core.save(fl_core.load_sample("five_towns"), path)
    idle = fl_core.load(path, largest_component=True)
    assert "largest_component is not used" in idle.notices[0]
    assert idle.fingerprint == fl_core.load(path).fingerprint
    assert idle.replace(k=2).fingerprint == fl_core.load(path).replace(k=2).fingerprint
