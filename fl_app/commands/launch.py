"""Starts the Streamlit server."""

import importlib

from streamlit.web import cli

from fl_app import patches
from fl_app.jobs import warm_up
from fl_app.paths import SITE
from fl_core import InputError


def launch(address: str, port: int | None) -> None:
    if port is not None and not 0 < port < 65536:
        raise InputError(f"The port must be from 1 to 65535, not {port}.")
    patches.apply_all()
    warm_up.start(first=lambda: importlib.import_module("fl_app.ui.frame"))
    ports = [] if port is None else ["--server.port", str(port)]
    try:
        cli.main(["run", str(SITE / "app.py"), "--server.address", address, *ports], "fl-lab")
    except OSError as error:
        raise InputError(f"The app cannot listen on {address}: {error.strerror or error}.") from None
