from pathlib import Path

import fl_app
from fl_app.paths import page_file


def test_every_download_goes_through_the_button_that_waits_for_typing():
    folders = (Path(fl_app.__file__).parent, page_file("home").parent)
    scripts = [script for folder in folders for script in folder.rglob("*.py")]
    assert [script.name for script in scripts if ".download_button" in script.read_text("utf-8")] == [
        "downloads.py"
    ]
