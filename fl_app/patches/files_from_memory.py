"""Answers requests for scripts, styles and fonts from memory.

Streamlit reads each of some sixty files afresh for every visitor, through worker threads, and compresses
plotly.js every time. That would be most of what a visitor costs.
Its own routes still decide what is served.
"""

import asyncio
import gzip
import re
import zlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.web.server.starlette.starlette_gzip_middleware import SelectiveGZipMiddleware

from fl_core.caching import MEGABYTE, SizedCache

_FILE = re.compile(r"/static/.+|/component/(?P<component>[^/]+)/(?P<name>.+)")
_COMPRESSIBLE = re.compile("text|javascript|json|svg")
_GZIP_LEVEL = 5  # the first visitor waits for it


@dataclass
class _Response:
    status: int = 0
    headers: list[tuple[bytes, bytes]] = field(default_factory=list)
    body: bytes = b""
    tag: str = ""


_responses: SizedCache[_Response] = SizedCache(40 * MEGABYTE)
_fetching: WeakValueDictionary[Hashable, asyncio.Lock] = WeakValueDictionary()


def apply() -> None:
    """The compressing middleware is the last before the routes, so every check of a path still runs."""
    original = SelectiveGZipMiddleware.__call__

    async def call(self: Any, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            key = _key(scope)
            routes = self.app
        except Exception:  # a Streamlit whose insides have changed must still serve its files
            key = None
        if key is None or not await _answer(key, routes, scope, receive, send):
            await original(self, scope, receive, send)

    SelectiveGZipMiddleware.__call__ = call  # type: ignore[method-assign]


def _key(scope: Scope) -> Hashable | None:
    """All that the answer depends on; None for a request that is not for a whole file."""
    if scope["type"] != "http" or scope["method"] != "GET":
        return None
    base = st.get_option("server.baseUrlPath").strip("/")
    headers = Headers(scope=scope)
    file = _FILE.fullmatch(scope["path"].removeprefix(f"/{base}" if base else ""))
    if not file or "range" in headers or "gzip" not in headers.get("accept-encoding", ""):
        return None
    changed = 0
    if file["component"]:  # ours are edited while the server runs
        folder = st.runtime.get_instance().component_registry.get_component_path(file["component"])
        changed = Path(str(folder), file["name"]).stat().st_mtime_ns
    return scope["path"], changed, headers.get("origin")


async def _answer(key: Hashable, routes: ASGIApp, scope: Scope, receive: Receive, send: Send) -> bool:
    response = _responses.get(key, _Response)
    if response.status != 200:
        # A class arrives at once, and only the first of them should compress plotly.js.
        async with _fetching.setdefault(key, asyncio.Lock()):
            if response.status != 200:
                vars(response).update(vars(await _fetch(routes, scope, receive)))
    if response.status != 200:
        return False
    known = Headers(scope=scope).get("if-none-match") == response.tag
    # A copy, since the middleware above adds a visitor's own headers to this list.
    await send(
        {"type": "http.response.start", "status": 304 if known else 200, "headers": [*response.headers]}
    )
    await send({"type": "http.response.body", "body": b"" if known else response.body})
    return True


async def _fetch(routes: ASGIApp, scope: Scope, receive: Receive) -> _Response:
    messages: list[Message] = []

    async def collect(message: Message) -> None:
        messages.append(message)

    unconditional = [(name, value) for name, value in scope["headers"] if not name.startswith(b"if-")]
    await routes({**scope, "headers": unconditional, "extensions": {}}, receive, collect)
    start, *parts = messages
    headers = MutableHeaders(scope=start)
    body = b"".join(part.get("body", b"") for part in parts)
    # A visitor who leaves cuts a file short.
    if start["status"] != 200 or headers.get("content-length") != str(len(body)):
        return _Response()
    headers["etag"] = f'"{zlib.crc32(body):x}-{len(body):x}"'
    if _COMPRESSIBLE.search(headers.get("content-type", "")):
        body = await asyncio.to_thread(gzip.compress, body, _GZIP_LEVEL)
        headers.update({"content-encoding": "gzip", "content-length": str(len(body))})
        headers.add_vary_header("Accept-Encoding")
    return _Response(200, headers.raw, body, headers["etag"])
