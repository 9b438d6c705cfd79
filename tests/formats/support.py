"""Files made in memory, and what to compare once they are read."""

import io
import textwrap
import zipfile

import numpy as np
import pytest
from openpyxl import Workbook

from fl_core import load
from fl_core.formats import NamedBytes, Question, reading
from fl_core.formats.request import Request


def file(content, name="data.csv"):
    return NamedBytes(
        name, textwrap.dedent(content).lstrip("\n").encode() if isinstance(content, str) else content
    )


def read(*contents, **keywords):
    """Load texts under names that give nothing away."""
    return load([file(content, f"{place}.txt") for place, content in enumerate(contents, 1)], **keywords)


def workbook(change=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def facts(instance):
    """Everything that decides the answer."""
    arrays = ("distances", "demands", "opening_costs", "capacities", "facility_xy", "client_xy")
    named = ("facility_names", "client_names", "problem", "status", "cost_curves", "rate", "cost_unit")
    return {
        name: np.nan_to_num(getattr(instance, name), nan=-7, posinf=np.inf).tolist() for name in arrays
    } | {name: getattr(instance, name) for name in named}


def noticed(instance, words):
    return any(words in notice for notice in instance.notices)


def question(*contents, **keywords):
    with pytest.raises(Question) as caught:
        read(*contents, **keywords)
    return caught.value


def answers(*contents, **keywords):
    """The instance that each of a question's choices leads to."""
    asked = question(*contents, **keywords)
    return {choice: read(*contents, **keywords, **asked.answer(choice)) for choice in asked.choices}


def offers(*contents, **keywords):
    files = [file(content, f"{place}.txt") for place, content in enumerate(contents, 1)]
    return reading.read(files, Request(**keywords)).offers


def zipped(**members):
    """An archive; in a member's name, the last underscore stands for the point."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(".".join(name.rsplit("_", 1)), data)
    return content.getvalue()


def cells(text):
    return [
        [int(cell) if cell.isdigit() else cell or None for cell in line.split(",")]
        for line in text.splitlines()
    ]


def rewritten(content, old, new):
    """A workbook with a change in its sheet's XML."""
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return result.getvalue()
