"""Read files into instances, and write instances and results.

The modules at this level are the ways in and out. The sub-packages do the work: ``text`` and ``grids`` turn bytes
into words and cells, ``readers``, ``tables`` and ``gis`` find what they mean with the help of ``vocabulary``, and
``drafting`` makes an instance of it.
"""

from fl_core.formats.loading import from_frames, load
from fl_core.formats.request import FORMATS, Question
from fl_core.formats.samples import Sample, list_samples, load_sample
from fl_core.formats.saving import export, save
from fl_core.formats.source import NamedBytes
from fl_core.formats.vocabulary.headings import ROLES

__all__ = [
    "FORMATS",
    "ROLES",
    "NamedBytes",
    "Question",
    "Sample",
    "export",
    "from_frames",
    "list_samples",
    "load",
    "load_sample",
    "save",
]
