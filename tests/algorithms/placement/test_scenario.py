"""The demand and the accidents of a day."""

import numpy as np
import pytest

from fl_core.algorithms.placement.scenario import clock, draw_scenario
from tests.algorithms.placement.networks import on_a_line


def drawn(demands, swing=0.0, crowd=1.0, failures=0):
    return draw_scenario(
        on_a_line([0], np.arange(len(demands)), demands=demands), 0, swing, crowd, 12, failures
    )


def test_demand_swings_to_its_peak_at_eight_in_the_evening_within_five_per_cent():
    daily = 1 + 0.5 * np.cos((np.arange(49) / 2 - 20) * np.pi / 12)
    noise = drawn([1] * 400, swing=0.5).demands / daily[:, None]
    assert (noise.min(), noise.max()) == pytest.approx((0.95, 1.05), abs=1e-4)


def test_the_crowd_multiplies_the_nearest_clients_for_two_hours():
    rise = drawn([1] * 10, crowd=1.5).demands / drawn([1] * 10).demands
    assert np.argwhere(rise > 1).tolist() == [[tick, client] for tick in range(24, 28) for client in (0, 1)]
    assert rise.max() == pytest.approx(1.5)
    assert not drawn([1] * 10).crowded.any()


@pytest.mark.parametrize(("demands", "whole"), [([9, 11], True), ([9, 10], False), ([20, 20.5], False)])
def test_whole_demands_stay_whole_if_they_are_large_enough_to_swing(demands, whole):
    assert (drawn(demands).demands % 1 == 0).all() == whole


def test_accidents_strike_from_half_past_midnight_to_half_past_eleven():
    minutes = [accident.minute for accident in drawn([1], failures=20_000).accidents]
    assert (clock(min(minutes)), clock(max(minutes))) == ("00:30", "23:29")
