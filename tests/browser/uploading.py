"""Giving files to the app, and reading what it says about them."""

from playwright.sync_api import expect


def drop(page, **files):
    """Upload texts as CSV files."""
    payloads = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        for name, text in files.items()
    ]
    hand_over(page, payloads)


def hand_over(page, files):
    box = page.locator("input[type=file]")
    expect(box).to_have_count(1)  # the used box stays until the rerun ends
    box.set_input_files(files)


def message(page, text):
    return page.get_by_test_id("stAlert").filter(has_text=text)
