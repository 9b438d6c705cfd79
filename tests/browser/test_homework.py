"""A student's page from disk, and the lecturer's page in the app."""

import csv
import zipfile

import pytest
from playwright.sync_api import expect

from fl_core import exercises
from fl_core.course import homework
from fl_core.course.homework.output import write_pages, zipped
from tests.browser.answering import give
from tests.browser.driver import Player, go_to, wait_until_drawn
from tests.course.homework.handing_in import ADA, BEN, answer_file, sheet_of

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
KINDS = [kind.id for kind in exercises.list_exercises()]
EACH_INPUT = [
    "price-swap",
    "run-greedy",
    "fool-greedy",
    "alternate-round",
    "assign-capacities",
    "price-curves",
]


def open_page(page, folder, pages):
    ((name, content),) = pages
    write_pages(folder, [(name, content)])
    page.goto((folder / name).as_uri())


def download(page, folder, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).first.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


@pytest.mark.parametrize(
    ("page", "kinds", "level"),
    [({}, KINDS, 2), (PHONE, EACH_INPUT, 3)],
    indirect=["page"],
    ids=["desk", "phone"],
)
def test_answers_given_on_the_map_earn_full_marks(page, kinds, level, tmp_path):
    sheet, student = (
        sheet_of(*({"id": kind, "level": level} for kind in kinds)),
        homework.Student("é/1", "<b>조</b> 🎓"),
    )
    open_page(page, tmp_path, homework.homework_pages(sheet, [student]))
    expect(page.get_by_text("For <b>조</b> 🎓 (é/1)")).to_be_visible()
    for place, task in enumerate(sheet.tasks):
        page.locator("nav button").nth(place).click()
        one = sheet.draw(student.id, task)
        give(
            page.locator(".fl-ex"), one, one.answer, page.touchscreen.tap if level == 3 else page.mouse.click
        )
        assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"], task.id
    expect(page.get_by_role("button", name="Check")).to_have_count(0)
    (grade,) = homework.grade_class(sheet, [download(page, tmp_path, "Save answer file")]).grades
    assert (grade.student, grade.status, grade.points) == (student, "marked", [1] * len(kinds))


def test_work_survives_a_reload_and_travels_in_its_file_to_feedback(page, tmp_path):
    sheet, root, status = (
        sheet_of("assign-minimum", "price-solution"),
        page.locator(".fl-ex"),
        page.locator(".fl-sheet-status"),
    )
    first, second = (sheet.draw(ADA.id, task) for task in sheet.tasks)
    open_page(page, tmp_path, homework.homework_pages(sheet, [ADA]))
    give(root, first, first.answer)
    page.get_by_role("button", name="Next", exact=True).click()
    give(root, second, {"total": second.board.service(second.open)})
    page.reload()
    expect(status).to_contain_text("1 of 2 answered")
    expect(root.get_by_role("textbox").last).to_have_value(str(second.board.service(second.open)))
    saved = download(page, tmp_path, "Save answer file")
    expect(status).to_contain_text("Hand in that file")
    give(root, second, {"opening": 1})
    expect(status).to_contain_text("You have made changes since you saved")

    page.evaluate("localStorage.clear()")
    page.reload()
    page.set_input_files(
        "input[type=file]", {"name": "b.json", "mimeType": "", "buffer": answer_file(sheet, BEN)}
    )
    expect(status).to_contain_text("b.json is not an answer file of yours")
    page.set_input_files("input[type=file]", saved)
    expect(status).to_contain_text("1 of 2 answered")

    open_page(page, tmp_path, homework.feedback_pages(homework.grade_class(sheet, [saved])))
    expect(page.get_by_role("heading", name="Your mark is 1 of 2")).to_be_visible()
    page.get_by_role("button", name="2. Price this solution, 0 of 1 point").click()
    expect(root).to_contain_text("it looks as if you left out the opening costs")
    expect(root.get_by_role("textbox").last).to_be_disabled()
    root.get_by_role("button", name="Worked solution").click()
    assert Player(page).play_through() == [step.text for step in second.steps]


def test_an_older_file_replaces_newer_answers_only_with_leave(page, tmp_path):
    sheet = sheet_of("best-move", "price-solution")
    first, second = (sheet.draw(ADA.id, task) for task in sheet.tasks)
    older = tmp_path / "older.json"
    older.write_bytes(answer_file(sheet, ADA, {sheet.tasks[0].slot: first.answer}))
    status = page.locator(".fl-sheet-status")
    open_page(page, tmp_path, homework.homework_pages(sheet, [ADA]))
    page.set_input_files("input[type=file]", older)
    expect(status).to_contain_text("1 of 2 answered. They are in older.json.")
    page.get_by_role("button", name="Next", exact=True).click()
    give(page.locator(".fl-ex"), second, second.answer)
    download(page, tmp_path, "Save answer file")

    questions = []

    def open_older(reply):
        def on_dialog(dialog):
            questions.append(dialog.message)
            getattr(dialog, reply)()

        page.once("dialog", on_dialog)
        page.set_input_files("input[type=file]", older)
        page.wait_for_function("document.querySelector('input[type=file]').value === ''")

    open_older("dismiss")
    expect(status).to_contain_text("2 of 2 answered")
    open_older("accept")
    expect(status).to_contain_text("1 of 2 answered")
    assert len(questions) == 2
    assert "replaces what this page has for exercise 2," in questions[0]


def test_a_page_that_cannot_keep_work_says_so_and_still_saves(page, tmp_path):
    page.add_init_script(
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error('forbidden'); }})"
    )
    sheet = sheet_of("best-move")
    one = sheet.draw(ADA.id, sheet.tasks[0])
    open_page(page, tmp_path, homework.homework_pages(sheet, [ADA]))
    give(page.locator(".fl-ex"), one, one.answer)
    expect(page.locator(".fl-sheet-status")).to_contain_text("will not keep your work")
    assert homework.grade_class(sheet, [download(page, tmp_path, "Save answer file")]).grades[0].total == 1


def upload(page, label, name, content):
    box = page.get_by_test_id("stFileUploader").filter(has_text=label)
    box.locator("input").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )


def test_a_lecturer_sets_and_marks_from_the_page(page, server, tmp_path):
    page.goto(f"{server}/homework")
    page.get_by_role("button", name="Add an exercise").click()
    expect(page.get_by_role("combobox", name="Exercise 4")).to_be_visible()
    upload(page, "Class list, with", "class.csv", "id;name\n1001;Ada Lovelace\n1002;Ben *Öztürk*\n".encode())
    expect(page.get_by_text("2 students: Ada Lovelace (1001) and Ben *Öztürk* (1002)").first).to_be_visible()
    expect(page.get_by_role("button", name="Download the students' pages")).to_be_disabled()
    sheet = homework.read_sheet(download(page, tmp_path, "Save the sheet"))
    expect(page.get_by_text("A zip of 2 pages")).to_be_visible()
    wait_until_drawn(page)
    with zipfile.ZipFile(download(page, tmp_path, "Download the students' pages")) as pages:
        assert pages.read("1001-Ada-Lovelace.html") == next(homework.homework_pages(sheet, [ADA]))[1]

    page.get_by_role("tab", name="Mark answers").click()
    upload(
        page,
        "Answer files",
        "all.zip",
        zipped([("a/1.json", answer_file(sheet, ADA)), ("<i>x.pdf", b"%PDF")]),
    )
    expect(page.get_by_text("Marked 1 of 2 students, with a mean of 4.00 out of 4.")).to_be_visible()
    expect(page.get_by_text("all.zip/<i>x.pdf is not an answer file")).to_be_visible()
    wait_until_drawn(page)
    rows = csv.DictReader(download(page, tmp_path, "Gradebook (CSV)").read_text("utf-8-sig").splitlines())
    assert [(row["id"], row["total"], row["status"]) for row in rows] == [
        ("1001", "4", "marked"),
        ("1002", "", "missing"),
    ]


def test_a_corrected_title_marks_the_same_pages_and_a_reload_or_another_page_loses_nothing(
    page, server, tmp_path
):
    title = page.get_by_role("textbox", name="Title")
    page.goto(f"{server}/homework")
    title.fill("Weak 3")
    first = homework.read_sheet(download(page, tmp_path, "Save the sheet"))
    title.fill("Week 3")
    corrected = homework.read_sheet(download(page, tmp_path, "Save the sheet"))
    assert (corrected.title, corrected.secret) == ("Week 3", first.secret)

    page.get_by_role("tab", name="Mark answers").click()
    upload(page, "Answer files", "ada.json", answer_file(first, ADA))
    expect(
        page.get_by_text("Marked 1 student, with a mean of 3.00 out of 3. With no class list")
    ).to_be_visible()
    upload(page, "Class list, to", "class.csv", b"id,name\n1001,Ada\n1002,Ben\n1003,Cho\n")
    expect(page.get_by_text("Marked 1 of 3 students")).to_be_visible()
    page.reload()
    expect(page.get_by_text("Kept from before: ada.json")).to_be_visible()
    expect(page.get_by_text("Marked 1 of 3 students")).to_be_visible()

    upload(page, "Answer files", "ben.json", answer_file(first, BEN))
    expect(page.get_by_text("Marked 2 of 3 students")).to_be_visible()
    go_to(page, "Glossary")
    expect(page.get_by_role("heading", name="Glossary")).to_be_visible()
    go_to(page, "Homework")
    expect(page.get_by_text("Kept from before: ada.json and ben.json")).to_be_visible()
    expect(page.get_by_text("Marked 2 of 3 students")).to_be_visible()
    page.locator(".st-key-mark-answers-remove").get_by_role("button").click()
    expect(page.get_by_text("Give the sheet that you saved")).to_be_visible()

    page.get_by_role("tab", name="Set homework").click()
    expect(title).to_have_value("Week 3")
    page.get_by_role("button", name="Make it a new homework").click()
    assert homework.read_sheet(download(page, tmp_path, "Save the sheet")).secret != first.secret
