"""The benchmark layouts that list a cost for every site and client: OR-Library cap, Holmberg and UflLib.

OR-Library's and Holmberg's files have the same header and equally many numbers, in a different order. So the
numbers are cut up both ways, and the layout is the one whose rows end where the file's lines do, or else the only
one in which the demand fits the capacities. Here m counts the sites and n the clients.
"""

from dataclasses import dataclass

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.request import Question, Request
from fl_core.formats.text.tokens import Tokens, first_lines, whole_numbers
from fl_core.model.arrays import Floats
from fl_core.model.errors import InputError
from fl_core.model.kinds import KINDS
from fl_core.model.limits import require_size
from fl_core.model.problem import implied_kind
from fl_core.model.words import count, number

_DISTANCES = "The file's costs, each of which covers all of a client's demand, divided by that demand."


@dataclass(frozen=True)
class _Layout:
    """One way to read the numbers after the sites. ``breaks`` are the places where its lines should end."""

    demands: Floats
    totals: Floats
    breaks: range


def looks_like_cap(text: str) -> bool:
    head = first_lines(text, 1)
    sizes = whole_numbers(head[0]) if head else None
    return sizes is not None and len(sizes) == 2 and all(sizes)


def looks_like_ufllib(text: str) -> bool:
    head = first_lines(text, 2)
    if head and head[0][0].upper().startswith("FILE:"):
        return True
    sizes = whole_numbers(head[0]) if len(head) == 2 else None
    return sizes is not None and len(sizes) == 3 and sizes[2] == 0


def read_cap(text: str, request: Request) -> tuple[str, Draft]:
    """Read OR-Library's or Holmberg's layout, and say which it was."""
    m, n = _sizes(text.split(None, 2)[:2])
    tokens = Tokens(text, placeholder="capacity")
    start = 2 + 2 * m  # after the header, and each site's capacity and opening cost
    end = start + n + m * n
    if len(tokens) != end and not request.format and _has_two_to_a_line(tokens):
        raise Question(
            "Each line has two numbers. An OR-Library file begins so, but then goes on to its costs; was it cut "
            "off? If these are points, add the headings x and y, or set the format to table.",
            "format",
            choices=["table"],
        )
    tokens.require(end, f"{count(m, 'site')} and {count(n, 'client')}")
    capacities, opening_costs = tokens.values[2:start].reshape(m, 2).T
    rest = tokens.values[start:end]
    by_client = rest.reshape(n, m + 1)
    layouts = {
        "orlib-cap": _Layout(by_client[:, 0], by_client[:, 1:].T, range(start, end + 1, m + 1)),
        "holmberg": _Layout(rest[:n], rest[n:].reshape(m, n), range(start + n, end + 1, n)),
    }
    notices = _surplus(tokens, end)
    chosen = request.format or _by_lines(layouts, tokens) or _by_demand(layouts, capacities, notices)
    arguments = {"opening_costs": opening_costs} | _per_unit(layouts[chosen])
    draft = Draft(arguments, _DISTANCES, notices)
    if np.isnan(capacities).any():
        _ask_capacity(request)
    elif capacities.any():  # UflLib writes 0 throughout for "no capacity"
        arguments["capacities"] = capacities
    if chosen == "holmberg" and "capacities" in arguments:
        arguments["problem"] = {"kind": "single-source"}
    return chosen, draft


def read_ufllib(text: str, request: Request) -> Draft:
    skipped = 0
    if text.lstrip()[:5].upper() == "FILE:":
        skipped = text.count("\n", 0, text.index(":")) + 1
        text = text.lstrip().partition("\n")[2]
    m, n = _sizes(text.split(None, 2)[:2])
    tokens = Tokens(text, first_line=skipped + 1)
    end = 3 + m * (n + 2)
    tokens.require(end, f"{count(m, 'site')} and {count(n, 'client')}")
    rows = tokens.values[3:end].reshape(m, n + 2)
    astray = np.flatnonzero(rows[:, 0] != np.arange(1, m + 1))
    if astray.size:
        site = int(astray[0])
        raise InputError(
            f"Line {tokens.line_of(3 + site * (n + 2)):,} has {rows[site, 0]:g} where site {site + 1} should "
            f"begin. Each site has its number, its opening cost and {count(n, 'cost')}."
        )
    arguments = {"costs": rows[:, 2:], "opening_costs": rows[:, 1]}
    return Draft(arguments, "The file's costs.", _surplus(tokens, end))


def _has_two_to_a_line(tokens: Tokens) -> bool:
    return set(np.diff(tokens.line_ends()).tolist()) <= {0, 2}


def _sizes(words: list[str]) -> tuple[int, int]:
    sizes = whole_numbers(words)
    if not sizes or len(sizes) < 2 or 0 in sizes:
        raise InputError("The file must begin with the numbers of sites and of clients, each at least 1.")
    require_size(*sizes)
    return sizes[0], sizes[1]


def _by_lines(layouts: dict[str, _Layout], tokens: Tokens) -> str | None:
    """The layouts have the same header and length, but their lines end in different places."""
    if layouts["holmberg"].demands.size == 1:  # with one client they are the same
        return "orlib-cap"
    ends = set(tokens.line_ends().tolist())
    clients = layouts["orlib-cap"].breaks
    ends_among_costs = sorted(end for end in ends if clients[0] <= end <= clients[-1])
    widths = set(np.diff(ends_among_costs).tolist())
    lined = [name for name, layout in layouts.items() if ends.issuperset(layout.breaks)]
    if "orlib-cap" in lined and widths != {1} and ends.issuperset(start + 1 for start in clients[:-1]):
        return "orlib-cap"  # each demand has a line of its own
    # A stream wrapped at one width may end its lines at a layout's breaks by chance.
    if len(lined) == 1 and (len(widths) > 1 or widths == {layouts[lined[0]].breaks.step}):
        return lined[0]
    return None


def _by_demand(layouts: dict[str, _Layout], capacities: Floats, notices: list[str]) -> str:
    """Read the wrong way, costs become demands, which then overflow the capacities."""
    with np.errstate(all="ignore"):
        totals = {name: float(layout.demands.sum()) for name, layout in layouts.items()}
        fitting = [name for name, total in totals.items() if total <= capacities.sum()]
    if len(fitting) == 1:
        notices.append(f"Read as {fitting[0]}, the only layout in which the demand fits the capacities.")
        return fitting[0]
    raise Question(
        "The numbers fit two layouts: orlib-cap (each client's demand, then its costs; total demand "
        f"{number(totals['orlib-cap'])}) and holmberg (all demands, then each site's costs; total demand "
        f"{number(totals['holmberg'])}). Set the format to one of them.",
        "format",
        choices=layouts,
    )


def _per_unit(layout: _Layout) -> dict[str, object]:
    idle = np.flatnonzero((layout.demands == 0) & layout.totals.any(axis=0))
    if idle.size:
        raise InputError(
            f"Client {idle[0] + 1} has no demand but has costs. In this format a cost covers all of a "
            "client's demand, so give it a demand or costs of 0."
        )
    with np.errstate(all="ignore"):  # Instance names any demand or cost that is out of range
        costs = layout.totals / np.where(layout.demands > 0, layout.demands, 1)
    return {"demands": layout.demands, "costs": costs}


def _ask_capacity(request: Request) -> None:
    rules = KINDS.get(request.problem or implied_kind(**request.parameters) or "")
    if request.capacity is None and (rules is None or rules.capacities):
        raise Question(
            "The file has the word 'capacity' in place of a number. "
            "Set a capacity for every site, or set the problem to uncapacitated.",
            "capacity",
            "problem",
            choices=["uncapacitated"],
        )


def _surplus(tokens: Tokens, end: int) -> list[str]:
    extra = len(tokens) - end
    if not extra:
        return []
    return [f"Left out {count(extra, 'number')} after the last cost, from line {tokens.line_of(end):,}."]
