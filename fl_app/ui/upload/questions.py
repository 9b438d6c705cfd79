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
from fl_core.model.parameters import DECLARATIONS

_NUMBERS = {
    **{name: declaration.label for name, declaration in DECLARATIONS.items()},
    "opening_cost": "Opening cost of every site",
    "capacity": "Capacity of every site",
    "max_sites": "Most sites open, with their costs",
    "rate": "Cost of a unit of demand for a unit of distance",
}
_WHOLE_NUMBERS = [name for name, declaration in DECLARATIONS.items() if declaration.type == "integer"]
_OPTIONAL_NUMBERS = ("k", "max_sites", "radius", "opening_cost", "capacity", "rate")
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
_LISTS = {
    "format": ("Format", FORMATS),
    "decimal": ("Decimal mark", _ANSWERS["decimal"]),
    "encoding": ("Encoding", {name: name for name in ("utf-8", *CODE_PAGES)}),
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
    if question.role == "ignore":
        return f"Leave out {choice}"
    if question.role:
        return f"Use {choice} as the {ROLES[question.role]}"
    keyword = question.keywords[-1]
    if keyword == "no_route":
        return f"{choice} means no route"
    return _ANSWERS.get(keyword, {}).get(choice, choice)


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
    for keyword, column in zip(_OPTIONAL_NUMBERS, [*st.columns(3), *st.columns(3)], strict=True):
        with column:
            widget = partial(_number_input, keyword)
            change = partial(_answer_one, upload, keyword)
            bound(widget, f"typed-upload-set-{keyword}", upload.answers.get(keyword), change)
    for keyword, column in zip(_LISTS, st.columns(3), strict=True):
        with column:
            label, titles = _LISTS[keyword]
            value = upload.answers.get(keyword, _AUTOMATIC)
            change = partial(_answer_one, upload, keyword)
            picker(f"upload-set-{keyword}", label, value, {_AUTOMATIC: _AUTOMATIC} | titles, change)
    for keyword, column in zip(_TEXTS, st.columns(3), strict=False):
        with column:
            _text_input(upload, keyword, "upload-set")
    st.button("Forget my answers", on_click=upload.forget_answers, disabled=not upload.answers)


def distance_picker(upload: Upload) -> None:
    """The keyword ``distance`` holds a way to measure and the switches that are on, with commas between."""
    assert upload.reading
    ways = upload.reading.distance_choices
    request = Request(**upload.answers)
    switched_on = [switch for switch in upload.reading.switches if request.switched(switch)]

    def measure(way: str | None, switches: list[str]) -> None:
        words = [way, *switches] if way else switches
        upload.answer(distance=",".join(words) or None)

    def flip(switch: str, on: bool) -> None:
        switches = [other for other in switched_on if other != switch]
        if on:
            switches.append(switch)
        measure(request.measure, switches)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(ways) > 1:
            current = request.measure if request.measure and request.measure in ways else ways[0]
            names = {way: _DISTANCES.get(way, way) for way in ways}
            pick = partial(measure, switches=switched_on)
            picker("upload-set-distance", "Measure by", current, names, pick, width=240)
        for switch in upload.reading.switches:
            is_on = switch in switched_on
            bound(st.toggle, f"upload-set-{switch}", is_on, partial(flip, switch), label=_SWITCHES[switch])


def _text_input(upload: Upload, keyword: str, key: str) -> None:
    label, example = _TEXTS[keyword]
    value = upload.answers.get(keyword, "")
    change = partial(_answer_one, upload, keyword)
    bound(st.text_input, f"typed-{key}-{keyword}", value, change, label=label, placeholder=example)


def _answer_one(upload: Upload, keyword: str, value: Any) -> None:
    upload.answer(**{keyword: None if value in (_AUTOMATIC, "") else value})


def _ask_numbers(upload: Upload, keywords: list[str], key: str) -> None:
    def submit() -> None:
        upload.answer(**{keyword: st.session_state[f"typed-{key}-{keyword}"] for keyword in keywords})

    with st.form(f"{key}-form", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        for keyword in keywords:
            _number_input(keyword, key=f"typed-{key}-{keyword}")
        st.form_submit_button("Load", on_click=submit, type="primary")


def _number_input(keyword: str, value: Any = None, **more: Any) -> None:
    label = _NUMBERS[keyword]
    if keyword in _WHOLE_NUMBERS:
        st.number_input(label, min_value=1, value=value, **more)
    else:
        st.number_input(label, min_value=0.0, value=value, step=1.0, format="%g", **more)
