import json

import fl_core
from fl_core import exercises
from fl_core.course import homework

one = exercises.draw("price-solution", 7, level=1)
print(json.dumps(one.answer), one.mark({"opening": 36, "total": 45}).score, one.instance.n_sites)


def first_two(instance):
    yield instance.facility_names[:2], "Take the first two."


towns = fl_core.load("towns.csv")
print(round(fl_core.price(towns, ["Arle", "Coll"]), 4), round(fl_core.solve(towns, first_two).cost, 4))
for keywords in (
    {"problem": "k-center", "k": 2},
    {"radius": 6},
    {"radius": 6, "k": 1},
    {"max_sites": 2, "rate": 3},
):
    posed = fl_core.load("towns.csv", **keywords)
    print(posed.kind, round(fl_core.solve(posed, "exact").cost, 4))

sheet = homework.read_sheet("week.toml")
students = homework.read_class_list("class.csv").students
print(list(dict(homework.homework_pages(sheet, students))))
report = homework.grade_class(sheet, ["answers.json"], students)
print([(grade.student.id, grade.status, grade.points) for grade in report.grades])
print(homework.gradebook_rows(report)[0], list(dict(homework.feedback_pages(report))))
