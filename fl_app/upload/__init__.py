"""Bringing your own data: the sidebar's uploader, and the parts of the Your data page."""

from fl_app.upload.intake import quick_upload

__all__ = ["quick_upload"]
