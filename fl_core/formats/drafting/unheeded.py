"""Notices of the keywords on how to read a file that found nothing in it to act on."""

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.request import Request
from fl_core.model.unused import SettingNotice


def unheeded(request: Request, draft: Draft, formats: list[str], from_tables: bool) -> list[str]:
    """``formats`` are those of the files. Ask before distances are measured, which may add costs."""
    has_costs = from_tables and "costs" in draft.arguments
    has_coordinates = from_tables and "facility_xy" in draft.arguments
    has_graph = "network" in draft.arguments and "json" not in formats
    has_text = not set(formats) <= {"xlsx", "gis"}
    purposes = {
        "decimal": (from_tables, "numbers in tables"),
        "units": (from_tables, "units in the headings of tables"),
        "no_route": (has_costs, "a table of costs"),
        "crs": (has_coordinates, "x and y in tables"),
        "country": (bool(draft.towns), "towns that have no coordinates"),
        "largest_component": (has_graph, "a list of edges or a file of roads"),
        "encoding": (has_text, "text files"),
    }
    notices: list[str] = []
    for keyword, (applies, purpose) in purposes.items():
        value = getattr(request, keyword)
        is_given = value is not None and value is not False  # a no_route of 0 is given
        if is_given and not applies:
            notices.append(SettingNotice(f"The setting {keyword} is not used: it is for {purpose}."))
    return notices
