"""Which of a student's answers belong to which entry of the sheet, where an exercise is listed twice.

Entries with the same exercise, level and version are twins. A page numbers them in order, by their ``turn``.
If the sheet states no turns and one twin has since been moved or dropped, its place no longer says which it
is. The points that an answer file records often do. Where nothing does and the mark depends on it, we say so.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from fl_core.course.homework.answer_file import AnswerFile
from fl_core.course.homework.sheet import Sheet, Task

_HOW_TO_TELL = (
    "In the sheet, put turn = 1 under the one that came first on the pages, turn = 2 under the second, "
    "and so on."
)


class UnclearError(Exception):
    """A twin was dropped, the mark depends on which, and nothing tells."""


@dataclass
class Matching:
    """The sheet's tasks, each with the turn that it had on the student's page, and what was assumed."""

    tasks: list[Task]
    notes: list[str] = field(default_factory=list)


def match_tasks(sheet: Sheet, file: AnswerFile, score: Callable[[Task], float]) -> Matching:
    """``score`` marks the student's answer to a task. It is called only where there is doubt."""
    matching = Matching(list(sheet.tasks))
    stated = {task.slot for task in sheet.tasks if task.is_turn_stated}
    for family in dict.fromkeys(task.family for task in sheet.tasks):
        places = [
            place
            for place, task in enumerate(sheet.tasks)
            if task.family == family and not task.is_turn_stated
        ]
        if not places:
            continue
        listed = [sheet.tasks[place] for place in places]
        on_page = [task for task in file.tasks if task.family == family and task.slot not in stated]
        chosen, note = _choose(listed, on_page, file.has_points, score)
        for place, original in zip(places, chosen, strict=True):
            matching.tasks[place] = replace(sheet.tasks[place], turn=original.turn)
        if note:
            matching.notes.append(note)
    return matching


def _choose(
    listed: list[Task], on_page: list[Task], has_points: bool, score: Callable[[Task], float]
) -> tuple[list[Task], str]:
    """For each twin that is listed now, the one on the page that it stands for; and a note, if any."""
    if len(on_page) == 1:
        return on_page, ""
    is_one_dropped = len(listed) < len(on_page)
    by_points = _by_points(listed, on_page) if has_points else None
    if by_points == on_page:
        return on_page, ""

    chosen = by_points or on_page[: len(listed)]
    are_worth_the_same = len({task.points for task in listed}) == 1
    if are_worth_the_same and not is_one_dropped:
        return chosen, ""
    if len({score(task) for task in on_page}) == 1:
        return chosen, ""

    doubt = f"The page had {listed[0].id} {len(on_page)} times"
    if by_points:
        return chosen, f"{doubt}, and they are told apart by their points. To overrule that: {_HOW_TO_TELL}"
    if is_one_dropped:
        raise UnclearError(f"{doubt}, and the mark depends on which was dropped. {_HOW_TO_TELL}")
    warning = "they are taken in the sheet's order, so the mark is wrong if you have reordered them"
    return chosen, f"{doubt}, and {warning}. {_HOW_TO_TELL}"


def _by_points(listed: list[Task], on_page: list[Task]) -> list[Task] | None:
    """None if points were changed, or if a dropped twin was worth the same as one that is kept."""
    left = list(on_page)
    chosen = []
    for task in listed:
        same = [original for original in left if original.points == task.points]
        if not same:
            return None
        chosen.append(same[0])
        left.remove(same[0])
    kept_points = {task.points for task in listed}
    if any(dropped.points in kept_points for dropped in left):
        return None
    return chosen
