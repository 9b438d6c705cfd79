"""One visit by a real browser, recorded, and then made again by many visitors that draw nothing."""

import http.client
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import cast
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, Request, WebSocket
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect
from websockets.typing import Subprotocol

from tests.browser.driver import PATIENCE_MS, wait_until_drawn

_QUIET_MS = 2500


@dataclass
class Visit:
    """What a browser with an empty cache asked for. ``polls`` counts its requests for a job's progress."""

    paths: list[str] = field(default_factory=list)
    messages: list[bytes] = field(default_factory=list)
    polls: int = 0


@dataclass(frozen=True)
class Outcome:
    seconds: float
    megabytes: float
    faults: int


def record(browser: Browser, address: str, visitor: Callable[[Page], None]) -> Visit:
    """Open a page, do there what the ``visitor`` does, and wait for the server to fall quiet."""
    visit = Visit()
    context = browser.new_context(viewport={"width": 1366, "height": 768})

    def listen(socket: WebSocket) -> None:
        socket.on("framesent", lambda frame: visit.messages.append(cast(bytes, frame)))

    def note(request: Request) -> None:
        if request.url.startswith("http"):
            visit.paths.append(_path(request.url))

    page = context.new_page()
    page.set_default_timeout(PATIENCE_MS)
    page.on("websocket", listen)
    page.on("request", note)
    page.goto(address)
    visitor(page)
    heard = None
    while heard != len(visit.messages) + len(visit.paths):
        heard = len(visit.messages) + len(visit.paths)
        page.wait_for_timeout(_QUIET_MS)
        wait_until_drawn(page)
    context.close()
    visit.polls = sum(BackMsg.FromString(sent).rerun_script.is_auto_rerun for sent in visit.messages)
    return visit


def replay(visit: Visit, server: str) -> Outcome:
    """Fetch every file and send every message, each time waiting for the whole answer."""
    started = time.perf_counter()
    size = 0
    faults = 0
    host = urlsplit(server).netloc
    files = http.client.HTTPConnection(host, timeout=300)
    for path in visit.paths:
        files.request("GET", path, headers={"Accept-Encoding": "gzip, deflate"})
        response = files.getresponse()
        size += len(response.read())
        # On a deep link Streamlit first looks for its server under the page's own path.
        faults += response.status != 200 and "/_stcore/" not in path
    files.close()
    protocols = [Subprotocol("streamlit")]
    with connect(
        f"ws://{host}/_stcore/stream", subprotocols=protocols, max_size=None, proxy=None, open_timeout=300
    ) as socket:
        for message in visit.messages:
            socket.send(message)
            running = BackMsg.FromString(message).HasField("rerun_script")
            while running:
                answer = ForwardMsg.FromString(frame := socket.recv(300, decode=False))
                size += len(frame)
                faults += answer.delta.new_element.HasField("exception")
                running = not answer.HasField("script_finished")
    return Outcome(time.perf_counter() - started, size / 1e6, faults)


def _path(address: str) -> str:
    return urlsplit(address)._replace(scheme="", netloc="").geturl()
