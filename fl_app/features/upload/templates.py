"""Small files in each layout, to download and fill in, or to try at once."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from fl_app.ui.downloads import download_button
from fl_app.workspace.upload import Upload
from fl_core.formats import NamedBytes
from fl_core.formats.spreadsheets import csv_bytes, xlsx_bytes

_Rows = list[tuple[Any, ...]]
_SITES: _Rows = [("North", 2, 8, 300, 60), ("Centre", 5, 5, 450, 120), ("South", 7, 1, 280, 60)]
_CLIENTS: _Rows = [("Ash", 1, 7, 25), ("Birch", 4, 9, 20), ("Cedar", 6, 4, 35), ("Elm", 9, 2, 15)]
_COSTS = [(2, 3, 7, 11), (6, 5, 2, 6), (10, 10, 4, 3)]


@dataclass(frozen=True)
class Template:
    """One sheet is offered as CSV, several as a workbook."""

    stem: str
    summary: str
    sheets: dict[str, _Rows]

    @property
    def file_name(self) -> str:
        return f"{self.stem}.{'xlsx' if len(self.sheets) > 1 else 'csv'}"

    def content(self) -> bytes:
        return xlsx_bytes(self.sheets) if len(self.sheets) > 1 else csv_bytes(*self.sheets.values())


TEMPLATES = (
    Template(
        "towns",
        "Towns, each a client and a site",
        {
            "Towns": [
                ("name", "latitude", "longitude", "demand", "opening cost"),
                ("Leeds", 53.8, -1.55, 80, 3000),
                ("York", 53.96, -1.08, 20, 2000),
                ("Hull", 53.74, -0.34, 27, 1500),
                ("Sheffield", 53.38, -1.47, 56, 3000),
                ("Manchester", 53.48, -2.24, 55, 3500),
            ]
        },
    ),
    Template(
        "sites-and-clients",
        "Sites and clients in one table",
        {
            "Points": [
                ("type", "name", "x", "y", "demand", "opening cost", "capacity"),
                *(("site", *site[:3], None, *site[3:]) for site in _SITES),
                *(("client", *client, None, None) for client in _CLIENTS),
            ]
        },
    ),
    Template(
        "cost-matrix",
        "Sites, clients and a cost matrix",
        {
            "Sites": [("site", "opening cost", "capacity"), *((site[0], *site[3:]) for site in _SITES)],
            "Clients": [("client", "demand"), *((client[0], client[3]) for client in _CLIENTS)],
            "Costs": [
                ("site \\ client", *(client[0] for client in _CLIENTS)),
                *((site[0], *row) for site, row in zip(_SITES, _COSTS, strict=True)),
            ],
        },
    ),
    Template(
        "pairs",
        "A row for each site and client",
        {
            "Pairs": [
                ("site", "client", "distance", "demand", "opening cost"),
                *(
                    (site[0], client[0], cost, client[3], site[3])
                    for site, row in zip(_SITES, _COSTS, strict=True)
                    for client, cost in zip(_CLIENTS, row, strict=True)
                ),
            ]
        },
    ),
)


def show_templates(upload: Upload) -> None:
    for template in TEMPLATES:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(template.summary, width="stretch")
            extension = template.file_name.rpartition(".")[2].upper()
            download_button(extension, template.content, template.file_name, key=template.stem, width=90)
            st.button("Try", f"upload-try-{template.stem}", on_click=partial(_try, upload, template))


def _try(upload: Upload, template: Template) -> None:
    upload.receive([NamedBytes(template.file_name, template.content())])
    upload.earlier = []
