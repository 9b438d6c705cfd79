"""The examples in the README and the docs run, and their links lead somewhere."""

import doctest
import re
import shlex

import pytest

import fl_core
from fl_app.cli import main
from fl_app.paths import SITE
from fl_core.course.addresses.links import read_link
from fl_core.course.lesson_format.blocks import PlayerBlock
from fl_core.course.lesson_format.files import read_lesson

PAGES = [SITE / "README.md", SITE / "CONTRIBUTING.md", *sorted((SITE / "docs").rglob("*.md"))]


def blocks(page, language, fence="```"):
    return re.findall(
        rf"^{fence}{language}\n(.*?)^{fence}$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    )


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.stem
    )


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pages_with("pycon")
def test_python_examples_print_what_they_show(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0
    )
    assert (
        doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
        .run(examples)
        .failed
        == 0
    )


@pytest.mark.slow
@pages_with("console")
def test_commands_succeed(page):
    commands = re.findall(
        r"^\$ fl-lab (.*)$", "".join(blocks(page, "console")).replace("\\\n", ""), re.MULTILINE
    )
    assert commands
    for command in commands:
        assert main(shlex.split(command, comments=True)) == 0, command


def test_the_example_lesson_and_addresses_are_valid(tmp_path):
    (tmp_path / "example.md").write_text(blocks(SITE / "docs/teaching.md", "markdown", "````")[0], "utf-8")
    (player,) = (
        block for block in read_lesson(tmp_path / "example.md").blocks if isinstance(block, PlayerBlock)
    )
    addresses = [player.link, *blocks(SITE / "docs/app.md", "")[0].split()]
    assert len(addresses) > 1
    assert all(read_link(address).choices for address in addresses)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([\w./-]*)#?([\w-]*)\)", re.sub(r"`[^`\n]*`", "", page.read_text("utf-8"))
    ):
        linked = page.parent / target if target else page
        assert linked.is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)$", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_docs_name_every_public_name_and_algorithm():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [name for name in fl_core.__all__ if getattr(fl_core, name).__name__ not in manual] == []
    readme = PAGES[0].read_text("utf-8")
    assert [entry.id for entry in fl_core.list_algorithms() if f"`{entry.id}`" not in readme] == []
    assert f"{len(fl_core.list_algorithms())} algorithms" in readme
