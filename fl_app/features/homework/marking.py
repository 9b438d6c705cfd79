"""Marking homework: the answer files, the gradebook and the feedback."""

import streamlit as st

from fl_app.features.homework.desk import desk, upload_class_list, upload_sheet
from fl_app.ui import background
from fl_app.ui.downloads import download_button
from fl_app.ui.text import file_stem, plain
from fl_core import Progress
from fl_core.course import homework
from fl_core.course.homework.output import zipped
from fl_core.formats.source import NamedBytes
from fl_core.formats.spreadsheets import csv_bytes, xlsx_bytes


def show_marking() -> None:
    first, second, third = st.columns(3)
    with first:
        sheet = upload_sheet("mark-sheet", desk().saved)
    with second:
        files = st.file_uploader(
            "Answer files, or a zip of them", accept_multiple_files=True, key="mark-answers"
        )
    with third:
        students = upload_class_list("mark-class", "Class list, to learn who is missing")
    if sheet is None or not files:
        st.caption("Give the sheet that you saved, and the answers as your learning platform delivers them.")
        return

    def work(progress: Progress) -> homework.Report | None:
        sources = [NamedBytes(file.name, file.getvalue()) for file in files]
        report = homework.grade_class(sheet, sources, students, progress=progress)
        return None if progress.cancelled else report

    key = ("homework", sheet, tuple(students), tuple(file.file_id for file in files))
    if report := background.compute("homework", key, work, "Marking"):
        _show_report(report)


def _show_report(report: homework.Report) -> None:
    st.subheader(plain(report.summary), anchor=False)
    rows, stem = homework.gradebook_rows(report), file_stem(report.sheet.title)
    downloads = {
        "Gradebook (CSV)": (f"{stem}-marks.csv", lambda: csv_bytes(rows)),
        "Gradebook (Excel)": (f"{stem}-marks.xlsx", lambda: xlsx_bytes({"Marks": rows})),
        "Feedback pages": (f"{stem}-feedback.zip", lambda: zipped(homework.feedback_pages(report))),
    }
    with st.container(horizontal=True):
        for label, (name, make) in downloads.items():
            download_button(label, make, name, disabled=not report.grades)
    if findings := report.findings:
        with st.expander(f"{len(findings):,} to look at", expanded=True, icon=":material/warning:"):
            st.text("\n".join(findings))
    if report.grades:
        st.dataframe(
            [dict(zip(rows[0], row, strict=True)) for row in rows[1:]], hide_index=True, placeholder=""
        )
