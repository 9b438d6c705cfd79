"""Keeps Streamlit off the internet."""

from streamlit import net_util


def forbid_address_lookups() -> None:
    """Streamlit asks a web service for its public address, and has no setting against it."""
    net_util.get_external_ip = lambda: None
    net_util.get_internal_ip = lambda: None
