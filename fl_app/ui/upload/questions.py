"""The widgets that answer a reader's question, and those that change an answer later."""

from functools import partial
from typing import Any

import streamlit as st

from fl_app.ui.text import plain
from fl_app.ui.widgets import bound, picker
from fl_app.workspace.upload import Upload
from fl_core.formats import FORMATS, ROLES, Question
from fl_core.formats.request import Request
from fl_core.formats.text.decoding import CODE_PAGES

_NUMBERS = {
    "k": "k, the most sites open",
    "opening_cost": "Opening cost of every site",
    "capacity": "Capacity of every site",
    "min_load": "Minimum load",
    "radius": "Radius",
    "max_sites": "Most sites open, with their costs",
    "rate": "Cost of a unit of demand for a unit of distance",
}
_TEXTS = {"crs": ("Coordinate system of x and y", "EPSG:27700"), "country": ("Country of the towns", "any")}
_SWITCHES = {"one-way": "One-way streets", "miles": "In miles"}
_ANSWERS = {
    "format": {name: f"Read as {title}" for name, title in FORMATS.items()},
    "units": {"as-written": "Take the numbers as written"},
    "problem": {"uncapacitated": "Use no capacities"},
    "decimal": {"point": "Decimal point: 1,234.5", "comma": "Decimal comma: 1.234,5"},
    "distance": {"paths": "Shortest paths", "listed": "Only the listed pairs", "hops": "Count edges"},
}
_DISTANCES = {
    "euclidean": "straight lines",
    "floor": "straight lines, rounded down",
    "round": "straight lines, rounded",
    "ceil": "straight lines, rounded up",
    "manhattan": "city blocks",
    "tsplib": "TSPLIB's own rule",
    "great-circle": "great circles",
    "paths": "shortest paths",
    "listed": "the listed pairs only",
    "hops": "the number of edges",
}
_AUTOMATIC = "automatic"


def ask(upload: Upload, question: Question, place: str) -> None:
    key = f"upload-{place}-{upload.batch}"
    if numbers := [keyword for keyword in question.keywords if keyword in _NUMBERS]:
        _ask_numbers(upload, numbers, key)
    if "crs" in question.keywords:
        _text_input(upload, "crs", key)
    with st.container(horizontal=True):
        if "largest_component" in question.keywords:
            st.button(
                "Keep the largest part",
                f"{key}-part",
                on_click=partial(upload.answer, largest_component=True),
            )
        for choice in question.choices:
            pick = partial(upload.accept, question.answer(choice))
            st.button(
                plain(_choice_label(question, choice)), f"{key}-choice-{choice}", on_click=pick, wrap=True
            )
    offer_buttons(upload, question.offers, f"{key}-other")


def _choice_label(question: Question, choice: str) -> str:
    if choice in question.labels:
        return question.labels[choice]
    if question.role:
        return (
            f"Leave out {choice}"
            if question.role == "ignore"
            else f"Use {choice} as the {ROLES[question.role]}"
        )
    keyword = question.keywords[-1]
    return (
        f"{choice} means no route" if keyword == "no_route" else _ANSWERS.get(keyword, {}).get(choice, choice)
    )


def offer_buttons(upload: Upload, offers: dict[str, dict[str, Any]], key: str) -> None:
    if offers:
        with st.container(horizontal=True, gap="xsmall"):
            for label, keywords in offers.items():
                take = partial(upload.accept, keywords)
                st.button(
                    plain(label), f"{key}-{label}", on_click=take, icon=":material/auto_fix_high:", wrap=True
                )


def reading_options(upload: Upload) -> None:
    """Every keyword of ``load`` that the sidebar's problem picker does not cover."""
    lists = {
        "format": ("Format", FORMATS),
        "decimal": ("Decimal mark", _ANSWERS["decimal"]),
        "encoding": ("Encoding", {name: name for name in ("utf-8", *CODE_PAGES)}),
    }
    numbers = ("k", "max_sites", "radius", "opening_cost", "capacity", "rate")
    for keyword, column in zip(numbers, [*st.columns(3), *st.columns(3)], strict=True):
        with column:
            change = partial(_answer_one, upload, keyword)
            bound(
                partial(_number_input, keyword), f"upload-set-{keyword}", upload.answers.get(keyword), change
            )
    for (keyword, (label, titles)), column in zip(lists.items(), st.columns(3), strict=True):
        with column:
            shown = {_AUTOMATIC: _AUTOMATIC} | titles
            value, change = upload.answers.get(keyword, _AUTOMATIC), partial(_answer_one, upload, keyword)
            bound(
                st.selectbox,
                f"upload-set-{keyword}",
                value,
                change,
                label=label,
                options=shown,
                format_func=shown.get,
            )
    for keyword, column in zip(_TEXTS, st.columns(3), strict=False):
        with column:
            _text_input(upload, keyword, "upload-set")
    st.button("Forget my answers", on_click=upload.forget_answers, disabled=not upload.answers)


def distance_picker(upload: Upload) -> None:
    assert upload.reading
    choices, request = upload.reading.distance_choices, Request(**upload.answers)
    switches = [switch for switch in upload.reading.switches if request.switched(switch)]

    def measure(way: str | None, chosen: list[str]) -> None:
        upload.answer(distance=",".join(filter(None, [way, *chosen])) or None)

    def flip(switch: str, on: bool) -> None:
        measure(request.measure, [other for other in switches if other != switch] + [switch] * on)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(choices) > 1:
            way, names = (
                request.measure if request.measure in choices else choices[0],
                {c: _DISTANCES.get(c, c) for c in choices},
            )
            picker(
                "upload-set-distance",
                "Measure by",
                way or "",
                names,
                partial(measure, chosen=switches),
                width=240,
            )
        for switch in upload.reading.switches:
            bound(
                st.toggle,
                f"upload-set-{switch}",
                switch in switches,
                partial(flip, switch),
                label=_SWITCHES[switch],
            )


def _text_input(upload: Upload, keyword: str, key: str) -> None:
    (label, example), change = _TEXTS[keyword], partial(_answer_one, upload, keyword)
    bound(
        st.text_input,
        f"{key}-{keyword}",
        upload.answers.get(keyword, ""),
        change,
        label=label,
        placeholder=example,
    )


def _answer_one(upload: Upload, keyword: str, value: Any) -> None:
    upload.answer(**{keyword: None if value in (_AUTOMATIC, "") else value})


def _ask_numbers(upload: Upload, keywords: list[str], key: str) -> None:
    def submit() -> None:
        upload.answer(**{keyword: st.session_state[f"{key}-{keyword}"] for keyword in keywords})

    with st.form(f"{key}-form", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        for keyword in keywords:
            _number_input(keyword, key=f"{key}-{keyword}")
        st.form_submit_button("Load", on_click=submit, type="primary")


def _number_input(keyword: str, **more: Any) -> None:
    style: dict[str, Any] = (
        {"min_value": 1} if keyword in ("k", "max_sites") else {"min_value": 0.0, "step": 1.0, "format": "%g"}
    )
    options: dict[str, Any] = {"value": None} | style | more
    st.number_input(_NUMBERS[keyword], **options)
