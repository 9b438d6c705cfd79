"""Running a page without a browser."""

import time


def settled(app):
    """Rerun until no job shows its progress, as the browser's polling would."""
    for _ in range(600):
        app.run(timeout=120)
        if not any(button.label == "Cancel" for button in app.button):
            assert not app.exception
            return app
        time.sleep(0.2)
    raise AssertionError("The page never finished.")
