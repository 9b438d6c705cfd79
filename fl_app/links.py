"""The page's address carries what is shown, so that a link opens on the same picture."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import streamlit as st

import fl_core
from fl_app.paths import PACKAGE
from fl_app.selection import PARAMETERS, Choice, Source
from fl_app.session import workspace
from fl_app.text import plain
from fl_core import FacilityLocationError, InputError, Instance
from fl_core.instances.catalogue import get_generator
from fl_core.model.options import SEED, Option, read_options
from fl_core.model.words import quoted
from fl_core.viz.export import MAX_RUNS

_STEP = Option("step", "integer", 0, "Step", minimum=0)
_OURS = ("sample", "generator", "algorithm", "algorithms", "problem")
_ADDRESS_JS = (PACKAGE / "web" / "address.js").read_text("utf-8")


@dataclass
class Link:
    source: Source
    choices: list[Choice]
    step: int = 0


def read_link(address: str | Mapping[str, str], source: Source | None = None) -> Link:
    """Validate an address or its parameters. ``source`` stands in if they name no instance."""
    query = dict(parse_qsl(urlsplit(address).query or address)) if isinstance(address, str) else address
    source = (
        _read_source(query) if source is None or query.keys() & {"sample", "generator", "problem"} else source
    )
    instance = source.instance()
    if "algorithms" in query:
        names = query["algorithms"].split(",")
        if len(names) > MAX_RUNS:
            raise InputError(f"At most {MAX_RUNS} algorithms can be compared, not {len(names)}.")
        choices = [_read_choice(query, name, f"o{place}.", instance) for place, name in enumerate(names, 1)]
        for place, choice in enumerate(choices[1:], 2):
            choice.chained = str(place) in query.get("chain", "").split(",")
    else:
        seed = {"o.seed": query["seed"]} if "seed" in query and "generator" not in query else {}
        choices = [_read_choice({**seed, **query}, query.get("algorithm"), "o.", instance)]
    return Link(source, choices, _STEP.read(query.get("step")))


def parameters(source: Source, choices: Sequence[Choice]) -> dict[str, str]:
    """The inverse of ``read_link``; empty for an instance that only this user has."""
    if source.kind == "own":
        return {}
    query: dict[str, Any] = {"sample": source.sample}
    if source.kind == "generator":
        query = {"generator": source.generator, "seed": source.seed} | {
            f"g.{k}": v for k, v in source.options.items()
        }
    query |= {"problem" if name == "kind" else name: value for name, value in source.posed.items()}
    instance, several = source.instance(), len(choices) > 1
    if choices:
        query["algorithms" if several else "algorithm"] = ",".join(
            choice.entry(instance).id for choice in choices
        )
    for place, choice in enumerate(choices, 1):
        query |= {
            f"o{place if several else ''}.{name}": value for name, value in choice.settings(instance).items()
        }
    if chained := [str(place) for place, choice in enumerate(choices, 1) if choice.chained]:
        query["chain"] = ",".join(chained)
    return {
        name: json.dumps(value) if isinstance(value, tuple | bool) else str(value)
        for name, value in query.items()
    }


def publish(choices: Sequence[Choice] = (), **more: str) -> None:
    """Put the current instance and these runs in the address; the player adds the step by itself."""
    query = parameters(workspace().source, choices)
    write_address(query | more, keep_step=bool(query))


def linked_step(choices: Sequence[Choice]) -> int:
    """The step that a link asked for, for as long as the page still shows the runs that the link named."""
    query = parameters(workspace().source, choices)
    step, named = st.session_state.get("link-step", (0, None))
    st.session_state["link-step"] = (step if named in (None, query) else 0, query)
    return st.session_state["link-step"][0]


def write_address(query: Mapping[str, str], keep_step: bool = False, scroll_to_top: bool = False) -> None:
    write = st.components.v2.component("fl_address", js=_ADDRESS_JS, isolate_styles=False)
    write(key="address", data={"query": dict(query), "keepStep": keep_step, "scrollToTop": scroll_to_top})


def follow(page: str) -> None:
    """Take up the address on arriving at a page. After that the page leads, and the address follows."""
    state, query = st.session_state, st.query_params.to_dict()
    if state.get("link-page") == page:
        return
    state["link-page"], state["link-step"], state["link-query"] = page, (0, None), query
    if not query.keys() & set(_OURS):
        return
    space = workspace()
    try:
        link = read_link(query, space.source)
    except FacilityLocationError as error:
        st.error(f"This link cannot be opened. {plain(str(error))}", icon=":material/link_off:")
        return
    link.source.own, space.source, space.uploading = space.source.own, link.source, False
    if "algorithms" in query:
        space.compared = link.choices
    else:
        space.choice = link.choices[0]
    state["link-step"] = (link.step, None)


def take(name: str) -> str | None:
    """A page's own parameter from the address it was reached by, once."""
    return st.session_state.get("link-query", {}).pop(name, None)


def _read_source(query: Mapping[str, str]) -> Source:
    source = Source(sample=query.get("sample", Source.sample))
    if "generator" in query:
        entry = get_generator(query["generator"])
        source.kind, source.generator, source.seed = "generator", entry.id, SEED.read(query.get("seed"))
        source.options = _read_options(entry.id, entry.options, query, "g.")
    source.posed = {name: option.read(query[name]) for name, option in PARAMETERS.items() if name in query}
    if "problem" in query:
        source.posed["kind"] = query["problem"]
    return source


def _read_choice(query: Mapping[str, str], name: str | None, prefix: str, instance: Instance) -> Choice:
    entry = Choice().entry(instance) if name is None else fl_core.get_algorithm(name, instance.kind)
    options = _read_options(
        entry.id, [one for one in entry.all_options if one.name != "record"], query, prefix
    )
    for value in options.values():
        if isinstance(value, tuple):
            instance.sites_named(value)
    return Choice(entry.id, options)


def _read_options(
    owner: str, options: Sequence[Option], query: Mapping[str, str], prefix: str
) -> dict[str, Any]:
    given = {
        name.removeprefix(prefix): _value(text) for name, text in query.items() if name.startswith(prefix)
    }
    checked = read_options(owner, options, given)
    return {name: checked[name] for name in given}


def _value(text: str) -> Any:
    if not text.startswith("["):
        return text
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"{quoted(text)} is not a list of site names.") from None
