"""Lessons: a course with worked examples, live players and exercises."""

from fl_app.ui import address, background, course_page, frame
from fl_core import InputError
from fl_core.course.lesson_format.files import contents, read_lesson
from fl_core.course.pages.lesson import faulty_lesson_page, lesson_html, lesson_page

frame.enter()
entries = contents()
wanted = course_page.chosen("lesson", [entry.name for entry in entries], "lesson")
entry = next((entry for entry in entries if entry.name == wanted), entries[0])
address.write_address({"lesson": entry.name})

try:
    lesson = read_lesson(entry.path)
    key = ("lesson", entry.path, lesson.stamp())
    content = background.compute("lesson", key, lambda progress: lesson_html(lesson, progress), entry.title)
except InputError as error:
    course_page.show(faulty_lesson_page(entries, entry.name, error))
else:
    if content is not None:
        course_page.show(lesson_page(entries, entry.name, content, has_player=bool(lesson.players)))
