"""Marking homework: the answer files, the gradebook and the feedback."""

import streamlit as st

from fl_app.features.homework.desk import Desk
from fl_app.features.homework.uploads import upload, upload_class_list, upload_sheet
from fl_app.ui import background
from fl_app.ui.downloads import download_button
from fl_app.ui.text import file_stem, plain
from fl_core import Progress
from fl_core.course import homework
from fl_core.course.homework.output import zipped
from fl_core.formats.spreadsheets import csv_bytes, xlsx_bytes


def show_marking(desk: Desk) -> None:
    first, second, third = st.columns(3)
    with first:
        sheet = upload_sheet(desk.sheet_to_mark, "mark-sheet", desk.saved)
    with second:
        files = upload(desk.answers, "mark-answers", "Answer files, or a zip of them", holds_several=True)
    with third:
        label = "Class list, to learn who is missing"
        students = upload_class_list(desk.class_to_mark, "mark-class", label, desk.students)
    if sheet is None or not files:
        st.caption("Give the sheet that you saved, and the answers as your learning platform delivers them.")
        return

    def work(progress: Progress) -> homework.Report | None:
        report = homework.grade_class(sheet, files, students, progress=progress)
        return None if progress.cancelled else report

    key = ("homework", sheet, tuple(students), tuple(desk.answers.files))
    report = background.compute("homework", key, work, "Marking")
    if report:
        _show_report(report)


def _show_report(report: homework.Report) -> None:
    st.subheader(plain(report.summary), anchor=False)
    rows = homework.gradebook_rows(report)
    stem = file_stem(report.sheet.title)
    downloads = {
        "Gradebook (CSV)": (f"{stem}-marks.csv", lambda: csv_bytes(rows)),
        "Gradebook (Excel)": (f"{stem}-marks.xlsx", lambda: xlsx_bytes({"Marks": rows})),
        "Feedback pages": (f"{stem}-feedback.zip", lambda: zipped(homework.feedback_pages(report))),
    }
    with st.container(horizontal=True):
        for label, (name, make) in downloads.items():
            download_button(label, make, name, disabled=not report.grades)
    findings = report.findings
    if findings:
        with st.expander(f"{len(findings):,} to look at", expanded=True, icon=":material/warning:"):
            st.text("\n".join(findings))
    if report.grades:
        headings, *students = rows
        table = [dict(zip(headings, student, strict=True)) for student in students]
        st.dataframe(table, hide_index=True, placeholder="")
