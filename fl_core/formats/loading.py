"""Read any supported files into an instance."""

from pathlib import Path
from typing import Any

from fl_core.formats import graphs, instance_json, json_text, warehouse
from fl_core.formats.request import Request
from fl_core.formats.source import gather
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance


def load(source: Any, **keywords: Any) -> Instance:
    """Read an instance from a path, an open file, ``NamedBytes``, or a list of related tables."""
    request, file = Request(**keywords), gather(source)[0]
    text = file.data.decode("utf-8-sig", "replace").rstrip("\0\x1a \r\n")
    if text.lstrip().startswith("{"):
        draft = instance_json.read(json_text.parse(text))
    elif warehouse.looks_like_cap(text):
        draft = warehouse.read_cap(text, request)[1]
    elif warehouse.looks_like_ufllib(text):
        draft = warehouse.read_ufllib(text)
    elif graphs.looks_like_pmed(text):
        draft = graphs.read_pmed(text, request)
    elif graphs.looks_like_edges(text):
        draft = graphs.read_edges(text, request)
    else:
        raise InputError(f"{file.name} is in no format that can be read.")
    return draft.pose(request, Path(file.name).stem)
