"""The CSV that an experiment keeps up to date. A spreadsheet that locks it costs no run."""

import contextlib
import os
from pathlib import Path

from fl_core.experiments.design import Experiment
from fl_core.experiments.results import Results
from fl_core.experiments.rows import Row
from fl_core.formats.destination import is_stream
from fl_core.model.errors import InputError
from fl_core.model.words import count


class Journal:
    """While ``path`` cannot be replaced, the rows go to ``spare`` beside it, which resuming reads too."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        if self.path.exists() and is_stream(self.path):
            raise InputError(f"{path} cannot keep the runs as they end: it is not a regular file.")
        self.spare = self.path.parent / f"{self.path.stem}.latest{self.path.suffix}"

    def rows(self, experiment: Experiment) -> list[Row]:
        """The runs that have been saved, all of which must be this experiment's."""
        planned = {row.key for row in experiment.blank_rows()}
        rows: list[Row] = []
        for path in filter(Path.exists, (self.path, self.spare)):
            found = Results.load(path).rows
            foreign = sum(row.key not in planned for row in found)
            if foreign:
                raise InputError(
                    f"{path.name} holds {count(foreign, 'run')} that this experiment lacks, and saving would "
                    "lose them. Use the settings that made the file, or another file."
                )
            rows += found
        return rows

    def save(self, results: Results) -> tuple[str, ...]:
        """Save the rows, and return a notice if they are not where they were asked for."""
        try:
            results.save(self.path)
        except InputError:
            if not self.path.is_file():
                raise
            results.save(self.spare)
            return (
                f"{self.path.name} cannot be replaced; is it open in a spreadsheet? All the runs are in "
                f"{self.spare.name}. Close it and resume to bring them over.",
            )
        with contextlib.suppress(OSError):
            self.spare.unlink(missing_ok=True)
        return ()
