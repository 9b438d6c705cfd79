"""The light part of what a player shows, which may arrive later: charts, and the verdict on each run."""

from collections.abc import Sequence

from fl_core.model.result import Result, is_overload
from fl_core.model.step import Detail
from fl_core.model.words import number
from fl_core.viz.charts import cost_chart
from fl_core.viz.payload import Json, details_json, figure_json
from fl_core.viz.reference import Reference
from fl_core.viz.replay import Replay


def commentary(
    results: Sequence[Result],
    replays: Sequence[Replay],
    reference: Reference | None,
    explanation: Sequence[Detail] = (),
    pending: bool = False,
) -> Json:
    """``pending`` says that the optimum is still being computed."""
    unknown = "Looking for the optimum…" if pending else ""
    return {
        "charts": [figure_json(cost_chart(replays, reference))],
        "timeCharts": [figure_json(cost_chart(replays, reference, by_time=True))]
        if len(replays) > 1
        else None,
        "verdicts": [reference.verdict(result.cost) if reference else unknown for result in results],
        "guarantees": [guarantee_sentence(result) for result in results],
        "explanation": details_json(explanation),
    }


def guarantee_sentence(result: Result) -> str:
    if result.guarantee is None:
        return f"No guarantee here. {result.guarantee_note}"
    return f"Worst-case ratio: {number(result.guarantee)}. {result.guarantee_note}"


def comparison_rows(
    results: Sequence[Result], titles: Sequence[str], reference: Reference | None
) -> list[dict[str, str]]:
    """One row of text for each run."""
    return [
        {
            "Algorithm": title,
            "Cost": number(result.cost),
            "Gap": reference.gap_text(result.cost) if reference else "–",
            "Guarantee": "none" if result.guarantee is None else f"{number(result.guarantee)} ×",
            "Open": f"{len(result.open):,}",
            "Moves": f"{result.moves:,}",
            "Time": f"{number(1000 * result.seconds)} ms"
            if result.seconds < 1
            else f"{number(result.seconds)} s",
            "Status": result.status + ", overloaded" * is_overload(result.max_load_ratio),
        }
        for result, title in zip(results, titles, strict=True)
    ]


def distinct_titles(results: Sequence[Result]) -> list[str]:
    """Each run's title, with the options that tell it from other runs of the same algorithm."""
    titles = []
    for result in results:
        twins = [other for other in results if other.algorithm == result.algorithm]
        differing = [
            f"{name} {', '.join(value) if isinstance(value, tuple) else 'default' if value is None else value}"
            for name, value in result.options.items()
            if any(other.options.get(name) != value for other in twins)
        ]
        titles.append(f"{result.title} ({'; '.join(differing)})" if differing else result.title)
    return [
        f"{title} #{place + 1}" if titles.count(title) > 1 else title for place, title in enumerate(titles)
    ]
