"""One user's files, their answers about them, and what came of reading them."""

from dataclasses import dataclass, field
from typing import Any

from fl_app.workspace.session import adopt, kept, stop_if_overtaken
from fl_core import Instance
from fl_core.formats import NamedBytes
from fl_core.formats.reading import Reading, read
from fl_core.formats.request import Request

_SHARED_ROLES = ("ignore", "status")  # which several columns of a table may have
_MAX_JOINED_FILES = 6


@dataclass
class Upload:
    """``answers`` are keywords of ``load``. ``earlier`` are the tables that these files replaced.

    ``pasted`` holds the text of each Paste box as it was last read.
    ``preview`` is what the map shows: the instance, or the data while a number is asked for.
    ``batch`` counts the uploads. It is part of the widgets' keys, so that new files start afresh.
    Callbacks only mark the files ``unread``: a click cuts a slow callback short, and it is never called again.
    """

    files: list[NamedBytes] = field(default_factory=list)
    earlier: list[NamedBytes] = field(default_factory=list)
    answers: dict[str, Any] = field(default_factory=dict)
    pasted: dict[str, str] = field(default_factory=dict)
    reading: Reading | None = None
    preview: Instance | None = None
    batch: int = 0
    unread: bool = False

    @property
    def begun(self) -> bool:
        return bool(self.files)

    def receive(self, files: list[NamedBytes]) -> None:
        """Start again with these files."""
        self.earlier = []
        # A file that comes alone may be the next of several related tables.
        if len(files) == 1 and self.reading and self.reading.joinable:
            others = [file for file in self.files if file.name != files[0].name]
            if len(others) < _MAX_JOINED_FILES:
                self.earlier = others
        self.files = files
        self.answers = {}
        self.batch += 1
        self.unread = True

    def paste(self, texts: dict[str, str]) -> None:
        """Start again with the boxes that are not blank, each as a file of the box's name."""
        self.pasted = texts
        filled = {name: text for name, text in texts.items() if text.strip()}
        if filled:
            self.receive([NamedBytes(name, text.encode(errors="replace")) for name, text in filled.items()])

    def join_earlier(self) -> None:
        self.receive([*self.earlier, *self.files])

    def answer(self, **keywords: Any) -> None:
        """Read again with these keywords changed; None withdraws one."""
        self.answers = {key: value for key, value in (self.answers | keywords).items() if value is not None}
        self.unread = True

    def accept(self, keywords: dict[str, Any]) -> None:
        """Take a reader's offer or one of its choices, which add to the roles and switches given so far."""
        request = Request(**self.answers).answered(keywords)
        self.answer(**{key: getattr(request, key) for key in keywords})

    def role_given(self, table: str, heading: str) -> str | None:
        return self.answers.get("columns", {}).get(f"{table}: {heading}")

    def give_role(self, table: str, heading: str, role: str) -> None:
        """A role moves to this column from any other of the table that the user had given it."""
        roles = dict(self.answers.get("columns", {}))
        if role not in _SHARED_ROLES:
            for column, given in list(roles.items()):
                if given == role and column.startswith(f"{table}: "):
                    del roles[column]
        roles[f"{table}: {heading}"] = role
        self.answer(columns=roles)

    def forget_answers(self) -> None:
        self.answers = {}
        self.unread = True

    def catch_up(self) -> None:
        """Read what is unread, and adopt its instance. If this run is overtaken, the next one does it."""
        if not self.unread:
            return
        try:
            reading = read(self.files, Request(**self.answers))
            preview = reading.instance or reading.preview()
        except Exception:
            self.unread = False  # or every later page would fail the same way
            raise
        stop_if_overtaken()
        if reading.instance is not None:
            adopt(reading.instance)
        self.reading = reading
        self.preview = preview
        self.unread = False


def current_upload() -> Upload:
    return kept("upload", Upload)
