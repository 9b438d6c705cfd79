"""Glossary: every term and symbol."""

from fl_app.ui import course_page, frame
from fl_core.course.pages.glossary import glossary_page

frame.enter()
course_page.show(glossary_page())
