"""An exercise that is listed twice, and then moved or dropped."""

import itertools
import json

import pytest

from fl_core import InputError
from fl_core.course.homework import grade_class, read_sheet
from fl_core.formats.source import NamedBytes
from tests.course.homework.handing_in import ADA, answer_file, sheet_of


def twins(*points, turns=()):
    entries = [{"id": "best-move", "points": worth} for worth in points]
    for entry, turn in zip(entries, turns, strict=False):
        entry["turn"] = turn
    return sheet_of(*entries)


def right_only_in(sheet, place):
    task = sheet.tasks[place]
    return answer_file(sheet, ADA, {task.slot: sheet.draw(ADA.id, task).answer})


def without_points(file):
    """As the pages of earlier releases save it."""
    content = json.loads(file)
    del content["points"], content["points_seal"]
    return json.dumps(content).encode()


def grade(sheet, file):
    (only,) = grade_class(sheet, [NamedBytes("ada.json", file)], [ADA]).grades
    return only


ASSIGNED = twins(1, 5)
SECOND_RIGHT = right_only_in(ASSIGNED, 1)


def test_every_way_to_drop_and_reorder_three_keeps_each_answer_with_its_exercise():
    assigned = twins(1, 2, 4)
    file = right_only_in(assigned, 1)
    for size in (1, 2, 3):
        for points in itertools.permutations((1, 2, 4), size):
            assert grade(twins(*points), file).points == [2 if worth == 2 else 0 for worth in points]


def test_an_unchanged_sheet_needs_no_note():
    marked = grade(ASSIGNED, SECOND_RIGHT)
    assert (marked.total, marked.notes) == (5, [])


def test_points_that_changed_places_are_taken_for_a_reordering_and_the_note_says_so():
    marked = grade(twins(5, 1), SECOND_RIGHT)
    assert marked.points == [5, 0]
    assert "told apart by their points" in marked.notes[0]


@pytest.mark.parametrize("file", [SECOND_RIGHT, without_points(SECOND_RIGHT)], ids=["now", "released"])
@pytest.mark.parametrize(
    ("points", "turns", "earned"),
    [
        ((5,), (2,), [5]),
        ((5,), (1,), [0]),
        ((5, 1), (2, 1), [5, 0]),
        ((5, 1), (1, 2), [0, 1]),
        ((7, 3), (2,), [7, 0]),
    ],
)
def test_stated_turns_settle_it(file, points, turns, earned):
    marked = grade(twins(*points, turns=turns), file)
    assert (marked.points, marked.notes) == (earned, [])


@pytest.mark.parametrize(
    ("file", "points"),
    [(without_points(SECOND_RIGHT), 5), (SECOND_RIGHT, 7), (right_only_in(twins(1, 1), 1), 1)],
    ids=["released", "new points", "worth the same"],
)
def test_where_nothing_tells_which_was_dropped_there_is_no_guess(file, points):
    marked = grade(twins(points), file)
    assert (marked.total, marked.status) == (None, "unclear")
    assert "put turn = 1 under the one that came first" in marked.notes[0]


@pytest.mark.parametrize(
    ("file", "points", "total"),
    [
        (without_points(SECOND_RIGHT), (1, 5), 5),
        (without_points(SECOND_RIGHT), (5, 1), 1),
        (SECOND_RIGHT, (1, 9), 9),
    ],
    ids=["released", "released and reordered", "new points"],
)
def test_where_nothing_tells_the_order_it_is_the_sheets_and_the_note_says_so(file, points, total):
    marked = grade(twins(*points), file)
    assert (marked.total, marked.status) == (total, "marked")
    assert "wrong if you have reordered them" in marked.notes[0]


def test_a_doubt_that_cannot_change_the_mark_is_not_raised():
    both_right = without_points(answer_file(ASSIGNED, ADA))
    for sheet in (twins(5), twins(5, 1)):
        marked = grade(sheet, both_right)
        assert (marked.total, marked.notes) == (sheet.points, [])


@pytest.mark.parametrize("points", [[5, 1], None, "51", [10**400, 1]])
def test_a_student_cannot_move_the_points(points):
    edited = json.dumps(json.loads(right_only_in(ASSIGNED, 0)) | {"points": points}).encode()
    marked = grade(ASSIGNED, edited)
    assert (marked.total, marked.status) == (None, "edited")


def test_a_turn_that_the_page_lacked_is_named():
    assert "lacks turn 3 of best-move" in grade(twins(5, turns=[3]), SECOND_RIGHT).notes[0]
    assert grade(twins(1, 5, 2), SECOND_RIGHT).status == "other sheet"


def test_stated_turns_are_saved_and_checked():
    sheet = twins(5, 1, turns=[2])
    assert read_sheet(NamedBytes("week.toml", sheet.to_toml().encode())) == sheet
    with pytest.raises(InputError, match="Exercise 2: It has turn = 2, as exercise 1 has"):
        twins(5, 1, turns=[2, 2])
    with pytest.raises(InputError, match="Exercise 1: Its turn must be a whole number"):
        twins(5, turns=[0])
