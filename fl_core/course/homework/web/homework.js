// A student's page: the homework, whose progress it keeps, or the feedback on it.

import { exercise } from "../../../exercises/web/exercise.js";
import { keep, recall } from "../../../exercises/web/storage.js";
import { unanswered, usable } from "../../../exercises/web/values.js";
import { element, escapeHtml, find, number } from "../../../viz/web/text.js";
import { readAnswerFile, saveAnswerFile } from "./answer_file.js";
import { Pager } from "./pager.js";

/**
 * @typedef {import("../../../exercises/web/types.js").Drawn &
 *   {slot: string, title: string, points: number, earned: number, answer?: object}} Task
 * @typedef {{heading: import("./answer_file.js").Heading, savedAs: string, tasks: Task[]}} Data
 */

/**
 * @typedef {object} Work  What the browser keeps.
 * @property {Record<string, object>} [answers]  By slot.
 * @property {string} [filed]  The answers as they were last saved or opened, in JSON.
 * @property {string} [opened]  The name of that file, if it was opened.
 * @property {number} [at]  The exercise on show.
 */

/** @param {HTMLElement} holder @param {Task} task @param {number} place @param {string} worth @param {object} options */
function showTask(holder, task, place, worth, options) {
  holder.append(element(`<h2>${place + 1}. ${escapeHtml(task.title)} <small>${worth}</small></h2>`));
  return exercise(holder, task, options);
}

/** @param {number} points */
const pointsText = (points) => `${number(points)} point${points === 1 ? "" : "s"}`;

class Homework {
  isKept = true;

  /** @param {HTMLElement} root @param {Data} data */
  constructor(root, data) {
    this.data = data;
    this.store = `homework/${data.heading.seal}/${data.heading.sheet}`;
    /** @type {Work} */
    this.work = recall(this.store);
    this.status = root.appendChild(element('<p class="fl-sheet-status" role="status"></p>'));
    this.pager = new Pager(
      root,
      data.tasks.map((task, place) => this.#leaf(task, place)),
      (at) => this.#note({ at }),
    );
    this.#addButtons(find(root, "header"));
    this.pager.turnTo(this.work.at ?? 0);
    // Another tab of this page has gone on.
    addEventListener("storage", () => {
      const before = JSON.stringify(this.answers);
      this.work = recall(this.store);
      if (JSON.stringify(this.answers) !== before) this.pager.turnTo(this.pager.at);
    });
    addEventListener("beforeunload", (event) => {
      if (!this.isKept && this.isBegun && !this.isFiled) event.preventDefault();
    });
  }

  get answers() {
    return this.#usableOf(this.work.answers ?? {});
  }

  /** Without blanks, and without what fits no field. @param {Record<string, object>} answers */
  #usableOf(answers) {
    const all = this.data.tasks.map(({ slot, fields }) => [slot, usable(fields, answers[slot])]);
    return Object.fromEntries(all.filter(([, answer]) => Object.keys(answer).length));
  }

  get isBegun() {
    return Object.keys(this.answers).length > 0;
  }

  get isFiled() {
    return this.work.filed === JSON.stringify(this.answers);
  }

  /** @param {Task} task */
  #isDone({ slot, fields }) {
    return !unanswered(fields, this.answers[slot] ?? {}).length;
  }

  /** @param {Task} task */
  #progress(task) {
    if (this.#isDone(task)) return { sign: " ●", state: "answered" };
    if (this.answers[task.slot]) return { sign: " ◐", state: "begun" };
    return { sign: "", state: "not begun" };
  }

  /** @param {Task} task @param {number} place @returns {import("./pager.js").Leaf} */
  #leaf(task, place) {
    const onAnswer = (/** @type {object} */ answer) =>
      this.#note({ answers: { ...this.answers, [task.slot]: answer } });
    return {
      label: () => {
        const { sign, state } = this.#progress(task);
        return { text: `${place + 1}${sign}`, spoken: `${place + 1}. ${task.title}, ${state}` };
      },
      show: (holder) =>
        showTask(holder, task, place, pointsText(task.points), { answer: this.answers[task.slot], onAnswer }),
    };
  }

  /** @param {HTMLElement} header */
  #addButtons(header) {
    const { savedAs, heading } = this.data;
    const picker = /** @type {HTMLInputElement} */ (header.appendChild(element('<input type="file" hidden>')));
    const button = (/** @type {string} */ text) => element(`<button class="fl-sheet-button">${text}</button>`);
    const open = button("Open an answer file");
    const save = button("Save answer file");
    const saveAtEnd = button("Save answer file");
    for (const one of [save, saveAtEnd]) {
      one.classList.add("fl-ex-primary");
      one.addEventListener("click", () => {
        saveAnswerFile(savedAs, heading, this.answers);
        this.#note({ filed: JSON.stringify(this.answers), opened: "" });
        this.status.scrollIntoView({ block: "nearest" });
      });
    }
    this.pager.ending = [saveAtEnd];
    header.append(open, save);
    open.addEventListener("click", () => picker.click());
    picker.addEventListener("change", async () => {
      if (picker.files?.length) await this.#open(picker.files[0]);
      picker.value = "";
    });
  }

  /** @param {File} file */
  async #open(file) {
    const found = await readAnswerFile(file, this.data.heading);
    if (!found) {
      this.#say("fault", `${file.name} is not an answer file of yours for this sheet. Nothing has changed.`);
      return;
    }
    const answers = this.#usableOf(found.answers);
    if (!this.#mayReplace(answers, file.name, found.saved)) return;
    this.#note({ answers, filed: JSON.stringify(answers), opened: file.name });
    this.pager.turnTo(this.pager.at);
  }

  /**
   * Asks if any answer would be lost. A saved one counts too, since its file may be gone or on another device.
   * @param {Record<string, object>} answers @param {string} name @param {Date} saved
   */
  #mayReplace(answers, name, saved) {
    const lost = [];
    for (const [place, { slot }] of this.data.tasks.entries()) {
      const mine = this.answers[slot];
      if (mine && JSON.stringify(mine) !== JSON.stringify(answers[slot])) lost.push(place + 1);
    }
    if (!lost.length) return true;
    const exercises = `${lost.length === 1 ? "exercise" : "exercises"} ${lost.join(", ")}`;
    return confirm(
      `${name} was saved on ${saved.toLocaleString()}. Opening it replaces what this page has for ${exercises}, ` +
        "which may be newer. Replace your answers?",
    );
  }

  /** @param {Work} change */
  #note(change) {
    this.work = { ...this.work, ...change };
    this.isKept = keep(this.store, this.work);
    this.pager.relabel();
    this.#sayWhatIsLeft();
  }

  #sayWhatIsLeft() {
    const { tasks, savedAs } = this.data;
    const tally = `${tasks.filter((task) => this.#isDone(task)).length} of ${tasks.length} answered.`;
    const whenDone = "When you are done, save the answer file and hand it in.";
    if (this.isFiled) {
      const where = this.work.opened || `${savedAs}, among your downloads`;
      this.#say("saved", `${tally} They are in ${where}. Hand in that file, not this page.`);
    } else if (this.work.filed) {
      this.#say("fault", `${tally} You have made changes since you saved. Save again, and hand in the new file.`);
    } else if (this.isKept) {
      this.#say("", `${tally} This browser keeps your work. ${whenDone}`);
    } else {
      this.#say("fault", `${tally} This browser will not keep your work when you leave. ${whenDone}`);
    }
  }

  /** @param {string} state @param {string} text */
  #say(state, text) {
    this.status.dataset.state = state;
    if (this.status.textContent !== text) this.status.textContent = text;
  }
}

/** @param {number} score */
function scoreSign(score) {
  if (score >= 1) return "✓";
  return score > 0 ? "◐" : "✗";
}

/** @param {HTMLElement} root @param {Task[]} tasks */
function showFeedback(root, tasks) {
  const summary = find(root, ".fl-sheet-summary");
  const leaves = tasks.map((task, place) => {
    const worth = `${number(task.earned)} of ${pointsText(task.points)}`;
    return {
      label: () => ({
        text: `${place + 1} ${scoreSign(task.mark?.score ?? 0)}`,
        spoken: `${place + 1}. ${task.title}, ${worth}`,
      }),
      show: (/** @type {HTMLElement} */ holder) => showTask(holder, task, place, worth, { answer: task.answer }),
    };
  });
  const first = {
    label: () => ({ text: "Summary", spoken: "Summary" }),
    show: (/** @type {HTMLElement} */ holder) => {
      holder.append(summary);
      return { destroy: () => summary.remove() };
    },
  };
  new Pager(root, [first, ...leaves]).turnTo(0);
}

/** @param {HTMLElement} root */
export function startSheet(root) {
  const data = JSON.parse(root.firstElementChild?.textContent ?? "");
  if (data.heading) new Homework(root, data);
  else if (data.tasks.length) showFeedback(root, data.tasks);
}
