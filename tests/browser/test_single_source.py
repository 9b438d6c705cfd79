import pytest
from playwright.sync_api import expect

from tests.browser.driver import Player


@pytest.mark.parametrize(
    ("link", "stages"),
    [
        ("sample=one_server_each", ["binary", "Class the clients", "Join", "crosses each edge", "slots"]),
        ("sample=giants_and_dwarfs", ["powers of 1.5", "At the root", "stopped counting"]),
    ],
)
def test_a_tree_program_plays_through_to_a_marked_overload(page, server, link, stages):
    page.goto(f"{server}/explore?{link}")
    player = Player(page)
    sentences = " ".join(player.play_through())
    assert all(stage in sentences for stage in stages)
    expect(player.sentence).to_contain_text("over capacity")
    expect(player.root.locator("tr").filter(has_text="%")).to_have_count(1)
    expect(page.get_by_text("Capacities are exceeded")).to_be_visible()
