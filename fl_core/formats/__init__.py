"""Readers and writers, one module a format."""

from fl_core.formats.loading import load
from fl_core.formats.request import Question
from fl_core.formats.samples import Sample, list_samples, load_sample
from fl_core.formats.saving import export, save
from fl_core.formats.source import NamedBytes

__all__ = ["NamedBytes", "Question", "Sample", "export", "list_samples", "load", "load_sample", "save"]
