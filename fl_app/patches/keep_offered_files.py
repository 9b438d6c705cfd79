"""Keeps a download button working for a moment after a rerun has replaced it.

Streamlit forgets how to make a button's file as soon as the next run ends. A browser that lags still asks for that
file, and would be told "Deferred file not found".
"""

import time
from typing import Any

from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

GRACE_SECONDS = 30
_HOLDER = "fl-lab-recent-files"  # stands for a session that still shows them


def apply() -> None:
    remove_all_orphans = MediaFileManager._remove_orphaned_deferred_callables

    def remove_old_orphans(manager: Any) -> None:
        now = time.monotonic()
        recent = {}
        for file_id, entry in manager._deferred_callables.items():
            if now - entry.setdefault("first_seen", now) < GRACE_SECONDS:
                recent[file_id] = file_id
        manager._files_by_session_and_coord[_HOLDER] = recent
        remove_all_orphans(manager)
        del manager._files_by_session_and_coord[_HOLDER]

    # A Streamlit whose insides have changed fails here, and not at the end of every run.
    remove_old_orphans(MediaFileManager(MemoryMediaFileStorage("/media")))
    MediaFileManager._remove_orphaned_deferred_callables = remove_old_orphans  # type: ignore[method-assign, assignment]
