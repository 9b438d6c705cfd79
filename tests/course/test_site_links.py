"""What a page declares to the site: where it links, whether it has a player, and a sample's other runs."""

import re

import pytest

from fl_core.course.addresses.links import read_link
from fl_core.course.lesson_format.files import read_lesson
from fl_core.course.pages.lesson import lesson_html
from fl_core.course.site.linker import SiteLinker
from fl_core.course.site.suggested_runs import SUGGESTED_RUNS

PLAYER = "```player\nlink = 'sample=full_site'\n{}\n```"


def lesson_of(folder, text):
    (folder / "mine.md").write_text(text, "utf-8")
    return read_lesson(folder / "mine.md")


def test_a_link_leads_to_a_file_even_from_the_reply_to_an_answer(tmp_path):
    question = (
        "```question\nask = '?'\nright = 'a'\nwrong = ['b']\nwhy = 'See [it](algorithms?about=exact).'\n```"
    )
    linker = SiteLinker()
    shown = lesson_html(lesson_of(tmp_path, f"[Words](glossary#k)\n{question}"), linker=linker)
    assert re.findall(r'href=\\?"([^"\\]*)', shown) == ["glossary.html#k", "algorithms-exact.html"]
    assert linker.targets == ["glossary", "algorithms?about=exact"]


def test_what_only_the_app_has_is_no_link_on_the_site(tmp_path):
    lesson = lesson_of(tmp_path, f"[Your *data*](data) and [runs](explore).\n{PLAYER.format('')}")
    in_app = lesson_html(lesson)
    on_site = lesson_html(lesson, linker=SiteLinker())
    assert re.findall(r'<a href="(\w+)', in_app) == ["data", "explore", "explore"]
    assert "<a " not in on_site
    assert "<p>Your <em>data</em> (in the app) and runs (in the app).</p>" in on_site


@pytest.mark.parametrize("setting", ["", "play = true", "hidden = true", "table = true"])
def test_a_lesson_declares_the_players_that_it_shows(tmp_path, setting):
    lesson = lesson_of(tmp_path, PLAYER.format(setting))
    assert len(lesson.players) == lesson_html(lesson).count('class="fl-embed"')


@pytest.mark.parametrize("sample", SUGGESTED_RUNS)
def test_a_suggested_run_can_be_made_and_is_not_the_samples_own(sample):
    def run_of(query):
        link = read_link({"sample": sample, **query})
        instance = link.source.instance()
        (choice,) = link.choices
        entry = choice.entry(instance)
        defaults = {option.name: option.default for option in entry.all_options}
        return entry.id, defaults | choice.settings(instance)

    for run in SUGGESTED_RUNS[sample]:
        assert run_of(run.query) != run_of({})
