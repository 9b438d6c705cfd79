"""What the Homework page keeps for a lecturer."""

import pytest

from fl_app.features.homework.desk import Desk, Tray
from fl_app.features.homework.draft import Draft
from fl_app.workspace.session import Workspace
from fl_app.workspace.store import WorkspaceStore
from fl_core.course.homework import grade_class, read_sheet
from fl_core.formats.source import NamedBytes
from tests.course.homework.handing_in import ADA, answer_file

FILE = NamedBytes("a.json", b"1")
WORK = {
    "a title": lambda desk: setattr(desk.draft, "title", "Week 3"),
    "a note": lambda desk: setattr(desk.draft, "note", "Due on Friday"),
    "a row": lambda desk: desk.draft.add_row(),
    "a level": lambda desk: desk.draft.set_level(desk.draft.rows[0], 2),
    "a saved sheet": lambda desk: desk.note_saved(desk.draft.sheet()),
    **{
        name: lambda desk, name=name: getattr(desk, name).receive({"1": FILE}, holds_several=False)
        for name, held in vars(Desk()).items()
        if isinstance(held, Tray)
    },
}


@pytest.mark.parametrize("work", WORK)
def test_any_work_counts_as_begun_and_comes_back_after_a_reload(work):
    desk = Desk()
    space = Workspace(work={"homework": desk})
    assert not space.has_work
    WORK[work](desk)
    assert space.has_work
    store = WorkspaceStore()
    store.put("tab", space)
    restored = store.take("tab").work["homework"]
    assert restored == desk
    assert restored.draft.sheet() == desk.draft.sheet()


def test_removing_the_first_of_two_twins_leaves_the_second_its_answers():
    draft = Draft()
    first, _, second = draft.rows
    draft.set_kind(second, first.id)
    assigned = draft.sheet()
    right = assigned.draw(ADA.id, assigned.tasks[2]).answer
    file = NamedBytes("ada.json", answer_file(assigned, ADA, {assigned.tasks[2].slot: right}))
    draft.remove_row(first.key)
    saved = read_sheet(NamedBytes("week.toml", draft.sheet().to_toml().encode()))
    (grade,) = grade_class(saved, [file]).grades
    assert (grade.points, grade.notes) == ([0, 1], [])


def test_a_file_given_again_after_a_reload_counts_once():
    other = NamedBytes("a.json", b"2")
    tray = Tray(shown={"1": FILE, "2": other})
    tray.set_aside()
    tray.receive({"3": FILE}, holds_several=True)
    assert list(tray.files.values()) == [other, FILE]
    tray.receive({"3": FILE}, holds_several=False)
    assert list(tray.files.values()) == [FILE]
