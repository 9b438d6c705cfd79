"""The sentences of a student's run: their own, followed by what the change did."""

from fl_core.algorithms.run import Run
from fl_core.algorithms.search.position import Position, describe_change
from fl_core.model.arrays import Bools
from fl_core.model.solution import Solution
from fl_core.model.words import number


def record_yield(run: Run, before: Position | None, after: Position, sentence: str, line: int | None) -> None:
    if not run.recording:
        return
    earlier = before.solution if before else Solution.empty(run.instance)
    change = describe_change(run.instance, earlier.is_open, after.solution.is_open)
    said = sentence.strip() or change[0].upper() + change[1:]
    if said[-1] not in ".!?":
        said += "."
    kind = _kind_of_move(earlier.is_open, after.solution.is_open) if before else "start"
    run.record(kind, f"{said} {_effect(before, after)}", after.solution, line=line)


def _kind_of_move(was_open: Bools, is_open: Bools) -> str:
    opens = (is_open & ~was_open).any()
    closes = (was_open & ~is_open).any()
    if opens and closes:
        return "swap"
    if opens:
        return "add"
    if closes:
        return "drop"
    return "note"


def ending(last: Position, best: Position) -> str:
    text = f"The function has ended, at a cost of {number(last.solution.cost)}."
    if number(best.solution.cost) == number(last.solution.cost):
        return text
    return f"{text} The last sites yielded are its answer, though earlier ones cost {number(best.solution.cost)}."


def _effect(before: Position | None, after: Position) -> str:
    if after.fault:
        return f"This is not a solution. {after.fault}"
    cost = after.solution.cost
    if before is None or before.fault or number(cost) == number(before.solution.cost):
        return f"The cost is {number(cost)}."
    change = cost - before.solution.cost
    return f"The cost {'rises' if change > 0 else 'falls'} by {number(abs(change))}, to {number(cost)}."
